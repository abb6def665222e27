//! Running a design at no more than its own speed, as the keys say.

use crate::keyboard::Keyboard;
use crate::keys::{self, Input};
use crate::{Control, Live};
use anyhow::{Context, Result, ensure};
use minifb::Key;
use signal::Frame;
use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

const NOTICE_TIME: Duration = Duration::from_secs(4);
/// How far back the frame rate looks.
const RATE_TIME: Duration = Duration::from_secs(1);

pub struct Player<'a> {
    live: &'a mut dyn Live,
    screenshots: &'a Path,
    pub inputs: Vec<Input<'a>>,
    keyboard: Keyboard,
    /// Whether keys go to the design's keyboard, if it has one.
    pub typing: Option<bool>,
    pub picture: Frame,
    frames: u64,
    /// While it is paused, how many single frames were asked for.
    steps: Option<u32>,
    ended: bool,
    /// The next frame starts no earlier than this.
    due: Instant,
    /// When the latest frames were finished.
    recent: VecDeque<Instant>,
    notice: Option<(String, Instant)>,
}

impl<'a> Player<'a> {
    /// Runs the first frame.
    pub fn start(
        live: &'a mut dyn Live,
        controls: &'a [Control],
        screenshots: &'a Path,
    ) -> Result<Self> {
        let mut player = Self {
            typing: live.has_a_keyboard().then_some(true),
            keyboard: Keyboard::default(),
            live,
            screenshots,
            inputs: keys::assign(controls),
            picture: Frame::from_pixels(0, 0, Vec::new()),
            frames: 0,
            steps: None,
            ended: false,
            due: Instant::now(),
            recent: VecDeque::new(),
            notice: None,
        };
        player.run_frame()?;
        ensure!(
            !player.ended,
            "there is no whole frame to show; `vgabench check` says why"
        );
        Ok(player)
    }

    pub fn key_moved(&mut self, key: Key, down: bool) {
        let (name, is_typing) = (format!("{key:?}"), self.typing == Some(true));
        match key {
            Key::F12 if down => self.screenshot(),
            Key::F8 if down => self.typing = self.typing.map(|typing| !typing),
            _ if down && is_typing => self.keyboard.key_moved(&name, down),
            Key::Space if down => {
                self.steps = self.steps.is_none().then_some(0);
                self.recent.clear();
            }
            Key::Enter if down => *self.steps.get_or_insert(0) += 1,
            _ => {
                // A key is released wherever it was pressed.
                if !down {
                    self.keyboard.key_moved(&name, down);
                }
                for input in &mut self.inputs {
                    input.key_moved(name.trim_start_matches("Key"), down);
                }
            }
        }
    }

    /// How long until the next frame may run, unless none is wanted.
    fn wait(&self) -> Option<Duration> {
        let wanted = !self.ended && self.steps != Some(0);
        wanted.then(|| self.due.saturating_duration_since(Instant::now()))
    }

    /// Waits for the next frame's time and runs it, or else waits for `limit`.
    pub fn run_frame_if_due_within(&mut self, limit: Duration) -> Result<()> {
        let wait = self.wait().filter(|wait| *wait <= limit);
        thread::sleep(wait.unwrap_or(limit));
        wait.map_or(Ok(()), |_| self.run_frame())
    }

    fn run_frame(&mut self) -> Result<()> {
        let start = Instant::now();
        for (index, input) in self.inputs.iter_mut().enumerate() {
            if let Some(value) = input.advance() {
                self.live.set(index, value)?;
            }
        }
        if let Some((key, is_down)) = self.keyboard.advance() {
            self.live.move_key(key, is_down)?;
        }
        let Some(shown) = self.live.next()? else {
            self.ended = true;
            return Ok(());
        };
        // A frame that was late is made up for, but a pause is not.
        self.due = start.max(self.due + shown.measured.showing_time());
        self.picture = shown.picture;
        self.frames += 1;
        self.steps = self.steps.map(|steps| steps.saturating_sub(1));
        self.recent.push_back(Instant::now());
        while self.recent.len() > 2 && self.recent[0].elapsed() > RATE_TIME {
            self.recent.pop_front();
        }
        Ok(())
    }

    pub fn status(&self) -> String {
        let state = match (self.recent.front(), self.recent.back()) {
            _ if self.ended => "the end".to_owned(),
            _ if self.steps.is_some() => "paused".to_owned(),
            (Some(&first), Some(&last)) if first < last => {
                let rate = (self.recent.len() - 1) as f64 / (last - first).as_secs_f64();
                format!("{rate:.1} frames/s")
            }
            _ => "running".to_owned(),
        };
        let notice = match &self.notice {
            Some((notice, since)) if since.elapsed() < NOTICE_TIME => notice,
            _ => "",
        };
        format!("frame {}   {state}   {notice}", self.frames - 1)
    }

    /// A failure is told, but does not end what may be a long game.
    fn screenshot(&mut self) {
        let notice = match save_screenshot(&self.picture, self.screenshots) {
            Ok(path) => {
                eprintln!("saved {}", path.display());
                format!("saved {}", path.file_name().unwrap_or_default().display())
            }
            Err(error) => {
                eprintln!("error: {error:#}");
                "not saved: the terminal says why".to_owned()
            }
        };
        self.notice = Some((notice, Instant::now()));
    }
}

fn save_screenshot(picture: &Frame, folder: &Path) -> Result<PathBuf> {
    let cannot_save = || format!("cannot save a screenshot in {}", folder.display());
    fs::create_dir_all(folder).with_context(cannot_save)?;
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(format!("screenshot-{number}.png"));
        // Creating the file claims its name, even against another window.
        match File::create_new(&path) {
            Ok(_) => return picture.save(&path).map(|()| path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error).with_context(cannot_save),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::control;
    use diagnostics::{Measured, Shown};
    use signal::{Colour, Timing};

    /// A design whose colour is `sw`, for so many frames.
    struct Recording {
        frames_left: u32,
        sw: u64,
    }

    impl Live for Recording {
        fn has_a_keyboard(&self) -> bool {
            false
        }

        fn move_key(&mut self, _: signal::typing::Key, _: bool) -> Result<()> {
            anyhow::bail!("it has no keyboard")
        }

        fn set(&mut self, _: usize, value: u64) -> Result<()> {
            self.sw = value;
            Ok(())
        }

        fn next(&mut self) -> Result<Option<Shown>> {
            let Some(left) = self.frames_left.checked_sub(1) else {
                return Ok(None);
            };
            self.frames_left = left;
            Ok(Some(Shown {
                picture: picture(self.sw as u32),
                raster: None,
                measured: Measured::ideal(&Timing::standard()),
            }))
        }
    }

    fn design(frames_left: u32) -> Recording {
        Recording { frames_left, sw: 7 }
    }

    #[test]
    fn a_frame_is_not_due_before_the_last_has_had_its_time() {
        let (start, mut live) = (Instant::now(), design(9));
        let player = Player::start(&mut live, &[], Path::new("")).unwrap();
        assert!(player.due >= start + Measured::ideal(&Timing::standard()).showing_time());
    }

    #[test]
    fn a_paused_design_runs_one_frame_for_each_step() {
        let (mut live, controls) = (design(9), [control("sw", 2, false)]);
        let mut player = Player::start(&mut live, &controls, Path::new("")).unwrap();
        assert_eq!(player.picture, picture(0));
        player.key_moved(Key::Space, true);
        assert_eq!(player.wait(), None);
        player.key_moved(Key::Key1, true);
        player.key_moved(Key::Enter, true);
        assert!(player.wait().is_some());
        player.run_frame().unwrap();
        assert_eq!((player.wait(), &player.picture), (None, &picture(2)));
        assert_eq!(player.status().trim(), "frame 1   paused");
    }

    #[test]
    fn the_last_frame_of_a_trace_stays_and_an_empty_one_is_an_error() {
        let mut live = design(1);
        let mut player = Player::start(&mut live, &[], Path::new("")).unwrap();
        player.run_frame().unwrap();
        assert_eq!((player.wait(), player.picture), (None, picture(7)));
        let error = Player::start(&mut live, &[], Path::new("")).err().unwrap();
        assert!(error.to_string().contains("no whole frame"));
    }

    #[test]
    fn a_screenshot_overwrites_nothing() {
        let (mut live, folder) = (design(1), tempfile::tempdir().unwrap());
        let path = |number| folder.path().join(format!("screenshot-{number}.png"));
        fs::write(path(1), "mine").unwrap();
        let mut player = Player::start(&mut live, &[], folder.path()).unwrap();
        player.key_moved(Key::F12, true);
        assert_eq!(fs::read(path(1)).unwrap(), b"mine");
        assert_eq!(Frame::open(path(2)).unwrap(), player.picture);
    }

    fn picture(sw: u32) -> Frame {
        Frame::filled((4, 4), Colour(sw))
    }
}
