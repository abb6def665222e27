use super::{Bench, Report};
use crate::run::{BUILT_IN, save_pictures};
use anyhow::Result;
use driver::Input;
use driver::settings::Settings;
use std::fmt::Display;
use std::path::PathBuf;

/// A check to run. A method that is named like a command-line option does what that does.
#[derive(Clone, Debug)]
#[must_use]
pub struct Check(Settings);

impl Check {
    /// Our own RTL for a lab, or the reference of a lab file.
    pub fn lab(name: &str) -> Self {
        Self(Settings::default()).against_lab(name)
    }

    /// Your design: a folder, a source file or a trace. A `vgabench.toml` beside it is read too.
    pub fn design(path: impl Into<PathBuf>) -> Self {
        let mut settings = Settings::default();
        settings.design.paths.push(path.into());
        Self(settings)
    }

    /// `--lab`: holds the design to a lab, given by its name or the path of its file.
    pub fn against_lab(mut self, name: &str) -> Self {
        self.0.test.lab = Some(name.to_owned());
        self
    }

    /// Holds the design to a timing, given by name or as a modeline.
    pub fn timing(mut self, timing: &str) -> Self {
        self.0.test.timing = Some(timing.to_owned());
        self
    }

    /// Drives an input from the start.
    pub fn set(mut self, port: &str, value: u64) -> Self {
        self.0.test.set.push(format!("{port}={value}"));
        self
    }

    /// Drives an input from just before a frame. The first frame is 0.
    pub fn set_at(mut self, frame: u64, port: &str, value: u64) -> Self {
        self.0.test.set.push(format!("{port}={value}@{frame}"));
        self
    }

    /// `--key`: presses a key of a PS/2 keyboard before a frame, and releases it four frames later.
    /// `"up=down"` and `"up=up"` move it one way.
    pub fn key_at(mut self, frame: u64, name: &str) -> Self {
        self.0.test.key.push(format!("{name}@{frame}"));
        self
    }

    /// `--mouse`: moves a PS/2 mouse before a frame, as `"20,-5"`, `"left"`, `"left=down"` or `"wheel=1"`.
    pub fn mouse_at(mut self, frame: u64, action: &str) -> Self {
        self.0.test.mouse.push(format!("{action}@{frame}"));
        self
    }

    /// `--uart`: sends bytes on the serial line, from a frame on.
    pub fn uart_at(mut self, frame: u64, bytes: impl AsRef<[u8]>) -> Self {
        self.0.test.add(Input::text(bytes.as_ref(), frame));
        self
    }

    /// The serial line's speed, if it is not 115,200.
    pub fn baud(mut self, baud: u32) -> Self {
        self.0.test.baud = Some(baud);
        self
    }

    /// How many frames to check.
    pub fn frames(mut self, frames: u64) -> Self {
        self.0.test.frames = Some(frames);
        self
    }

    /// After how many frames.
    pub fn skip(mut self, frames: u64) -> Self {
        self.0.test.skip = Some(frames);
        self
    }

    /// Makes warnings errors.
    pub fn strict(mut self) -> Self {
        self.0.test.strict = true;
        self
    }

    /// Looks for a change to one line that removes each error, and gives it as the finding's `fix`.
    pub fn explain(mut self) -> Self {
        self.0.test.explain = true;
        self
    }

    /// The top module or entity.
    pub fn top(mut self, name: &str) -> Self {
        self.0.design.top = Some(name.to_owned());
        self
    }

    /// Which port has a role, as in `.pin("reset", "!KEY[0]")`.
    pub fn pin(mut self, role: &str, port: &str) -> Self {
        self.0.design.pin.push(format!("{role}={port}"));
        self
    }

    /// The input clock's frequency, such as `"50MHz"` or `50e6`.
    pub fn clock(mut self, frequency: impl Display) -> Self {
        self.0.design.clock = Some(frequency.to_string());
        self
    }

    /// A parameter or generic of the top.
    pub fn param(mut self, name: &str, value: impl Display) -> Self {
        self.0.design.param.push(format!("{name}={value}"));
        self
    }

    /// A Verilog macro, as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: &str) -> Self {
        self.0.design.define.push(definition.to_owned());
        self
    }

    /// The seconds that a simulation may make no progress for. `explain` searches for three times as long.
    pub fn timeout(mut self, seconds: f64) -> Self {
        self.0.design.timeout = Some(seconds);
        self
    }

    /// Uses a changed copy of `rtl/` in place of the built-in one.
    pub fn rtl(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.design.rtl = Some(folder.into());
        self
    }

    /// Also compares with approved frames.
    pub fn golden(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.test.golden = Some(path.into());
        self
    }

    /// Where failing frames go, instead of `vgabench-out`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.outputs.out = Some(folder.into());
        self
    }

    /// Runs the check. An error means that it could not be done; a wrong design is in the report.
    pub fn run(self) -> Result<Report> {
        let mut settings = self.load()?;
        check::approved::recall(&mut settings)?;
        let (mut report, _) = check::check(&settings, &())?;
        save_pictures(&mut report, &settings)?;
        Ok(Report(report))
    }

    /// Starts the design with these settings, to drive it by hand instead.
    pub fn bench(self) -> Result<Bench> {
        // A `skip` in `vgabench.toml` is for the check alone.
        let skip = self.0.test.skip.unwrap_or(0);
        let mut bench = Bench::start(&self.load()?)?;
        bench.skip(skip)?;
        Ok(bench)
    }

    fn load(mut self) -> Result<Settings> {
        self.0.built_in = BUILT_IN;
        check::load(self.0)
    }
}
