//! Running a design at no more than its own speed, as the keys say.

use super::keyboard::Keyboard;
use super::keys::{self, KeyedInput};
use super::screen::Keys;
use super::{Control, Live};
use anyhow::{Context, Result};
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

pub(super) struct Player<'a> {
    live: &'a mut dyn Live,
    screenshots: &'a Path,
    inputs: Vec<KeyedInput<'a>>,
    keyboard: Keyboard,
    /// Whether keys go to the design's keyboard, if it has one.
    typing: Option<bool>,
    /// What each input was last set to.
    values: Vec<Option<u64>>,
    pub picture: Frame,
    frames: u64,
    paused: bool,
    steps_asked: u32,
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
            values: vec![None; controls.len()],
            picture: Frame::from_pixels(0, 0, Vec::new()),
            frames: 0,
            paused: false,
            steps_asked: 0,
            ended: false,
            due: Instant::now(),
            recent: VecDeque::new(),
            notice: None,
        };
        player.run_frame()?;
        anyhow::ensure!(
            !player.ended,
            "there is no whole frame to show; `vgabench check` says why"
        );
        Ok(player)
    }

    pub fn keys(&self) -> Keys<'_> {
        Keys {
            inputs: &self.inputs,
            typing: self.typing,
        }
    }

    pub fn key_moved(&mut self, key: Key, down: bool) {
        match key {
            // A key is released wherever it was pressed.
            _ if !down => {
                self.keyboard.key_moved(key, down);
                self.tell_inputs(key, down);
            }
            Key::F12 => self.screenshot(),
            Key::F8 => self.typing = self.typing.map(|typing| !typing),
            _ if self.typing == Some(true) => self.keyboard.key_moved(key, down),
            Key::Space => {
                (self.paused, self.steps_asked) = (!self.paused, 0);
                self.recent.clear();
            }
            Key::Enter => (self.paused, self.steps_asked) = (true, self.steps_asked + 1),
            _ => self.tell_inputs(key, down),
        }
    }

    fn tell_inputs(&mut self, key: Key, down: bool) {
        for input in &mut self.inputs {
            input.key_moved(key, down);
        }
    }

    /// How long until the next frame may run, unless none is wanted.
    fn wait(&self) -> Option<Duration> {
        let wanted = !self.ended && (!self.paused || self.steps_asked > 0);
        wanted.then(|| self.due.saturating_duration_since(Instant::now()))
    }

    /// Waits for the next frame's time and runs it, or else waits for `limit`.
    pub fn run_frame_if_due_within(&mut self, limit: Duration) -> Result<()> {
        let wait = self.wait().filter(|wait| *wait <= limit);
        thread::sleep(wait.unwrap_or(limit));
        if wait.is_some() {
            self.run_frame()?;
        }
        Ok(())
    }

    fn run_frame(&mut self) -> Result<()> {
        let start = Instant::now();
        for (index, input) in self.inputs.iter_mut().enumerate() {
            let value = input.advance();
            if self.values[index].replace(value) != Some(value) {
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
        self.steps_asked = self.steps_asked.saturating_sub(1);
        self.recent.push_back(Instant::now());
        while self.recent.len() > 2 && self.recent[0].elapsed() > RATE_TIME {
            self.recent.pop_front();
        }
        Ok(())
    }

    pub fn status(&self) -> String {
        let state = match (self.recent.front(), self.recent.back()) {
            _ if self.ended => "the end".to_owned(),
            _ if self.paused => "paused".to_owned(),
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

    fn play(frames_left: u32, test: impl FnOnce(&mut Player, &Path)) -> Result<()> {
        let folder = tempfile::tempdir()?;
        let controls = [control("sw", 2, false)];
        let mut live = Recording { frames_left, sw: 7 };
        let mut player = Player::start(&mut live, &controls, folder.path())?;
        test(&mut player, folder.path());
        Ok(())
    }

    #[test]
    fn a_frame_is_not_due_before_the_last_has_had_its_time() {
        let start = Instant::now();
        let frame_time = Measured::ideal(&Timing::standard()).showing_time();
        play(9, |player, _| assert!(player.due >= start + frame_time)).unwrap();
    }

    #[test]
    fn a_paused_design_runs_one_frame_for_each_step() {
        let test = |player: &mut Player, _: &Path| {
            player.key_moved(Key::Space, true);
            assert_eq!(player.wait(), None);
            player.key_moved(Key::Key1, true);
            player.key_moved(Key::Enter, true);
            assert!(player.wait().is_some());
            player.run_frame().unwrap();
            assert_eq!(player.wait(), None);
            assert_eq!(player.picture, picture(2));
            assert_eq!(player.status().trim(), "frame 1   paused");
        };
        play(9, test).unwrap();
    }

    #[test]
    fn the_last_frame_of_a_trace_stays_and_an_empty_one_is_an_error() {
        let test = |player: &mut Player, _: &Path| {
            player.run_frame().unwrap();
            assert_eq!(player.wait(), None);
            assert_eq!(player.picture, picture(0));
        };
        play(1, test).unwrap();
        let error = play(0, test).unwrap_err();
        assert!(error.to_string().contains("no whole frame"));
    }

    #[test]
    fn a_screenshot_overwrites_nothing() {
        let test = |player: &mut Player, folder: &Path| {
            fs::write(folder.join("screenshot-1.png"), "mine").unwrap();
            player.key_moved(Key::F12, true);
            assert_eq!(fs::read(folder.join("screenshot-1.png")).unwrap(), b"mine");
            let saved = Frame::open(folder.join("screenshot-2.png")).unwrap();
            assert_eq!(saved, player.picture);
        };
        play(1, test).unwrap();
    }

    fn picture(sw: u32) -> Frame {
        Frame::filled((4, 4), Colour(sw))
    }
}
