//! What is being done, once the work turns out long: a bar on a terminal, and elsewhere a line for each step.

use host::activity;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::collections::BTreeSet;
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use text::words::one_line;

const QUIET: Duration = Duration::from_millis(500);
const QUIET_IN_A_LOG: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

pub struct Progress {
    bar: ProgressBar,
    /// The thread that reveals and redraws the bar until the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Writes to standard error.
    pub fn shown() -> Self {
        let (bar, painter) = (ProgressBar::hidden(), None);
        let mut progress = Self { bar, painter };
        progress.stage("working", None);
        let ((stop, stopped), bar) = (mpsc::channel(), progress.bar.clone());
        progress.painter = Some((stop, thread::spawn(move || paint(&bar, &stopped))));
        progress
    }

    /// Starts on `what`, which takes `total` steps if that is known.
    pub fn stage(&self, what: &str, total: Option<u64>) {
        let template = match total {
            Some(_) => "{msg} [{bar:30}] {pos}/{len}, {eta} left",
            None => "{msg}{prefix} {spinner} {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        (self.bar).set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
        self.bar.set_message(one_line(what));
        self.bar.set_length(total.unwrap_or(0));
        self.bar.reset();
    }

    pub fn advance(&self) {
        self.bar.inc(1);
    }
}

/// Shows the bar, after a quiet start, until the work is `stopped`.
fn paint(bar: &ProgressBar, stopped: &Receiver<()>) {
    let outlasts = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let is_terminal = stderr().is_terminal();
    if !outlasts(if is_terminal { QUIET } else { QUIET_IN_A_LOG }) {
        return;
    }
    if is_terminal {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    let mut said = BTreeSet::new();
    while outlasts(TICK) {
        let step = activity::latest().map_or(String::new(), |step| format!(": {step}"));
        let mut line = bar.message() + &step;
        // A log gets a line for each tenth of the way.
        if let Some(tenths @ 1..) = (10 * bar.position()).checked_div(bar.length().unwrap_or(0)) {
            line += &format!(", {}%", 10 * tenths);
        }
        bar.set_prefix(step);
        if !is_terminal && said.insert(line.clone()) {
            let _ = writeln!(stderr(), "... {line}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            // A bar that could not be drawn is no reason to fail the work.
            painter.join().ok();
        }
        self.bar.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_share_a_stage_and_the_next_starts_afresh() {
        let progress = Progress::shown();
        progress.stage("checking", Some(2));
        thread::scope(|scope| {
            scope.spawn(|| progress.advance());
            progress.advance();
        });
        assert_eq!(progress.bar.position(), 2);
        progress.stage("saving", Some(5));
        assert_eq!(progress.bar.position(), 0);
        assert_eq!(progress.bar.length(), Some(5));
    }
}
