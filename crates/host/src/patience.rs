//! Time limits that a busy machine does not shorten.

use std::fs;
use std::time::Duration;

const STEP: Duration = Duration::from_millis(200);
/// The unit of the times in `/proc`.
const TICK: Duration = Duration::from_millis(10);
/// Where nothing is known of a process, the wall clock counts for this much less. A check that
/// `grade` confines cannot read `/proc`, and leaves the real limit to `grade`.
const UNSEEN: u32 = if cfg!(target_os = "linux") { 10 } else { 1 };

/// Calls `wait` with short times until it gives something. `None` once `process` and all below it have
/// spent `limit`: on a processor, or all asleep, but not waiting for a processor.
pub fn within<T>(
    limit: Duration,
    process: u32,
    mut wait: impl FnMut(Duration) -> Option<T>,
) -> Option<T> {
    let (mut spent, mut most) = (Duration::ZERO, None);
    while spent < limit {
        if let Some(done) = wait(STEP) {
            return Some(done);
        }
        if fs::read("/proc/thread-self/children").is_err() {
            spent += STEP / UNSEEN;
            continue;
        }
        let mut usage = Usage::default();
        usage.add(&process.to_string());
        // The first look only finds where to count from, so that a short wait costs nothing.
        let before = most.unwrap_or(usage.time);
        if usage.time > before {
            spent += usage.time - before;
        } else if !usage.is_awake {
            spent += STEP;
        }
        most = Some(usage.time.max(before));
    }
    None
}

#[derive(Default)]
struct Usage {
    time: Duration,
    is_awake: bool,
}

impl Usage {
    /// Adds a process, its children, and those that have ended. Any of them may vanish meanwhile.
    fn add(&mut self, process: &str) {
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let stat = read(format!("/proc/{process}/stat").into()).unwrap_or_default();
        // utime, stime, cutime and cstime.
        let times = fields(&stat).skip(11).take(4);
        self.time += TICK * times.filter_map(|time| time.parse::<u32>().ok()).sum();
        for thread in crate::files::entries(format!("/proc/{process}/task").as_ref()) {
            let [stat, children] =
                ["stat", "children"].map(|name| read(thread.path().join(name)).unwrap_or_default());
            // It runs, or waits for a processor or for a disk.
            self.is_awake |= matches!(fields(&stat).next(), Some("R" | "D"));
            for child in children.split_whitespace() {
                self.add(child);
            }
        }
    }
}

/// Those after the program's name, which may hold anything.
fn fields(stat: &str) -> impl Iterator<Item = &str> {
    let (_, after) = stat.rsplit_once(')').unwrap_or_default();
    after.split_whitespace()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::tool::Group;
    use std::process::Command;

    /// How many waits a script is given, if each lasts `pause` whatever was asked for.
    fn waits(script: &str, pause: Duration) -> u32 {
        let group = Group::new().unwrap();
        let mut command = Command::new("sh");
        let mut child = group.spawn(command.args(["-c", script]), None).unwrap();
        let mut waits = 0;
        let ended = within(2 * STEP, child.id(), |_| {
            std::thread::sleep(pause);
            waits += 1;
            child.try_wait().unwrap()
        });
        group.kill();
        child.wait().unwrap();
        assert_eq!(ended, None);
        waits
    }

    #[test]
    fn a_process_that_sleeps_runs_out_of_time() {
        assert!(waits("sleep 9999; :", STEP) >= 2);
    }

    #[test]
    fn a_busy_process_is_charged_only_what_it_gets() {
        // As on a busy machine, it has next to no time between two looks.
        let waits = waits("(while :; do :; done); :", STEP / 100);
        assert!(waits > 2, "{waits}");
    }
}
