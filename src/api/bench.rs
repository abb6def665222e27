use super::Check;
use anyhow::{Context, Result, bail, ensure};
use diagnostics::{Code, Mismatch};
use driver::settings::Settings;
use driver::{Input, Playback};
use lab::difference;
use signal::typing::Typing;
use signal::{Colour, Frame};
use std::sync::Arc;

/// A running design, one frame at a time. Inputs change between frames.
///
/// It looks only at the picture; [`Check`] is what judges the syncs and the blanking.
pub struct Bench {
    playback: Playback,
    frames: u64,
    settings: Settings,
    /// All that has been done to the inputs, each before its frame.
    history: Vec<(u64, Action)>,
}

type Action = Box<dyn Fn(&mut Playback) -> Result<()> + Send>;

impl Bench {
    /// Our own RTL for a lab, just out of reset. For any other design, see [`Check::bench`].
    pub fn lab(name: &str) -> Result<Self> {
        Check::lab(name).bench()
    }

    pub(super) fn start(settings: &Settings) -> Result<Self> {
        let mut settings = settings.clone();
        // It runs for as long as it is asked to.
        settings.test.frames = None;
        Ok(Self {
            playback: crate::run::play(&settings, None)?.2,
            frames: 0,
            settings,
            history: Vec::new(),
        })
    }

    fn act(&mut self, action: impl Fn(&mut Playback) -> Result<()> + Send + 'static) -> Result<()> {
        action(&mut self.playback)?;
        self.history.push((self.frames, Box::new(action)));
        Ok(())
    }

    /// A signal as the last frame's picture started, named as for `vgabench watch`. An enumeration
    /// gives its number. The first use of a name builds the design again, and repeats the run so far.
    pub fn signal(&mut self, name: &str) -> Result<i128> {
        ensure!(self.frames > 0, "run a frame before reading `{name}`");
        if !self.playback.signal_names().contains(&name) {
            self.watch(name)?;
        }
        let several = || format!("`{name}` holds several numbers; name a field or a word");
        let names = self.playback.signal_names();
        let at = names.iter().position(|it| *it == name);
        let at = at.with_context(several)?;
        let values = self.playback.signal_values();
        let values = values.context("the syncs jumped, so the last picture had no known start")?;
        let too_wide = || format!("`{name}` does not fit an i128; name a slice of it");
        values[at].decimal.parse().with_context(too_wide)
    }

    fn watch(&mut self, name: &str) -> Result<()> {
        let mut settings = self.settings.clone();
        settings.design.watched.push(name.to_owned());
        let mut playback = crate::run::play(&settings, None)?.2;
        let mut history = self.history.iter().peekable();
        for frame in 0..=self.frames {
            while let Some((_, action)) = history.next_if(|(at, _)| *at == frame) {
                action(&mut playback)?;
            }
            if frame < self.frames {
                playback.next(false)?;
            }
        }
        (self.playback, self.settings) = (playback, settings);
        Ok(())
    }

    /// Drives an input from the next frame on.
    pub fn set(&mut self, port: &str, value: u64) -> Result<()> {
        let port = port.to_owned();
        self.act(move |playback| playback.set(&port, value))
    }

    /// Holds a button for one frame, and leaves it released for another. One that rests high goes low.
    pub fn press(&mut self, button: &str) -> Result<()> {
        let released = self.playback.value_at_rest(button);
        for level in [released ^ 1, released] {
            self.set(button, level)?;
            self.skip(1)?;
        }
        Ok(())
    }

    /// Holds a key of a PS/2 keyboard for four frames, and leaves it released for another.
    /// `"up=down"` and `"up=up"` move it one way, and take one frame.
    pub fn key(&mut self, name: &str) -> Result<()> {
        self.operate(Input::Key, Typing::add_key, name)
    }

    /// Moves a PS/2 mouse, as `"20,-5"`, `"left"`, `"left=down"` or `"wheel=1"`, and lets frames go by
    /// until that has arrived. It fails if the design has not enabled the mouse.
    pub fn mouse(&mut self, action: &str) -> Result<()> {
        self.operate(Input::Mouse, Typing::add_mouse, action)
    }

    fn operate(
        &mut self,
        kind: fn(String) -> Input,
        add: fn(&mut Typing, &str) -> Result<u64>,
        action: &str,
    ) -> Result<()> {
        let frame = self.playback.first_open_frame(kind).max(self.frames + 1);
        let (entry, mut typing) = (format!("{action}@{frame}"), Typing::default());
        add(&mut typing, &entry)?;
        let (input, notes) = (kind(entry), self.playback.notes());
        self.act(move |playback| playback.give(&input))?;
        let timing = self.playback.timing();
        let end = typing.end(timing.pixel_hz / timing.pixels_a_frame() as f64);
        self.skip(end - self.frames)?;
        match self
            .playback
            .notes()
            .into_iter()
            .find(|it| !notes.contains(it))
        {
            Some(note) => bail!(note),
            None => Ok(()),
        }
    }

    /// Sends bytes on the serial line, and lets frames go by until they have all arrived.
    pub fn uart(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        if bytes.as_ref().is_empty() {
            return Ok(());
        }
        let frame = self.playback.first_open_frame(Input::Uart);
        let input = Input::text(bytes.as_ref(), frame);
        self.act(move |playback| playback.give(&input))?;
        while self.frames <= frame || self.playback.is_sending() {
            self.skip(1)?;
        }
        Ok(())
    }

    /// Lets some frames go by.
    pub fn skip(&mut self, frames: u64) -> Result<()> {
        (0..frames).try_for_each(|_| self.frame().map(drop))
    }

    /// Runs one frame, and gives its picture.
    pub fn frame(&mut self) -> Result<Frame> {
        let ends = || format!("the trace ends after {} whole frames", self.frames);
        let shown = self.playback.next(false)?.with_context(ends)?;
        self.frames += 1;
        Ok(shown.picture)
    }

    /// Runs one frame, and compares every pixel with what `expected` gives for its x and y.
    ///
    /// # Panics
    /// If they differ, after saving the expected, actual and diff pictures.
    #[track_caller]
    pub fn assert_frame(&mut self, expected: impl FnMut(u32, u32) -> Colour) {
        if let Err(failure) = self.compare(expected) {
            panic!("{failure:#}");
        }
    }

    fn compare(&mut self, expected: impl FnMut(u32, u32) -> Colour) -> Result<()> {
        let actual = self.frame()?;
        let expected = Frame::from_fn(actual.width(), actual.height(), expected);
        let Some(wrong) = difference(&expected, &actual) else {
            return Ok(());
        };
        // Tests run side by side, each on a thread with the test's name.
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("bench");
        let test = test.replace(|c: char| !c.is_alphanumeric(), "_");
        let mut finding = wrong.error(Code::Pixel, "").unlabelled();
        finding.mismatch = Some(Arc::new(Mismatch {
            name: format!("{test}-frame-{}", self.frames - 1),
            expected,
            actual,
        }));
        let out = self.settings.outputs.folder();
        bail!("{}", report::save_mismatches(&[finding], out)?[0])
    }
}
