//! The options that the command line, `vgabench.toml` and the library share.

use crate::waves::Aim;
use anyhow::{Context, Result, ensure};
use diagnostics::Fix;
use host::files::as_shown;
use host::journal::Journal;
use host::output::Kind;
use itertools::Itertools;
use lab::{Lab, LabFile};
use signal::Timing;
use signal::units::Frames;
use simulation::Rtl;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

const DEFAULT_TIMEOUT_SECONDS: f64 = 20.0;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct Settings {
    #[command(flatten)]
    pub test: Test,
    #[command(flatten)]
    pub design: DesignFacts,
    /// A file to read in place of the design's own vgabench.toml, such as one that `view` saved
    #[arg(long = "settings", value_name = "FILE", help_heading = "Your design")]
    pub file: Option<PathBuf>,
    #[arg(skip)]
    pub outputs: Outputs,
    /// Where settings came from that the command line did not give.
    #[arg(skip)]
    pub notes: Vec<String>,
    #[arg(skip)]
    pub built_in: BuiltIn,
    /// What `test.lab` names, once it is known.
    #[arg(skip)]
    pub loaded_lab: Option<Arc<Lab>>,
    /// The design is being marked. Its `vgabench.toml` may say what it is, but not how it is to be
    /// tested, and it reads nothing outside itself.
    #[arg(skip)]
    pub is_a_submission: bool,
    /// Hears of every path that the design's check depends on.
    #[arg(skip)]
    pub journal: Option<Journal>,
}

/// The labs that the program carries, and their RTL.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    /// The first is the default.
    pub labs: &'static [fn() -> Lab],
    pub rtl: Rtl,
}

impl Default for BuiltIn {
    fn default() -> Self {
        let (labs, rtl) = (&[], Rtl::default());
        Self { labs, rtl }
    }
}

impl BuiltIn {
    pub fn lab_named(&self, name: &str) -> Result<Lab> {
        let labs = || self.labs.iter().map(|make| make());
        let lab = labs().find(|lab| lab.name.eq_ignore_ascii_case(name));
        lab.with_context(|| {
            let names = labs().map(|lab| lab.name).join(", ");
            format!(
                "there is no lab `{name}`; the labs are {names}, or give the path of a lab file"
            )
        })
    }
}

/// What the design is held to, and under which stimulus.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct Test {
    /// A lab from `vgabench list`, or the path of a lab file [default for our own RTL: the first]
    #[arg(long, value_name = "NAME")]
    pub lab: Option<String>,

    /// A timing's name (see `vgabench list`) or an X11 modeline
    #[arg(long, value_name = "NAME")]
    pub timing: Option<String>,

    /// Drive an input from the start, or from just before a frame; decimal, 0x or 0b
    #[arg(long, value_name = "PORT=VALUE[@FRAME]")]
    pub set: Vec<String>,

    /// Press a key of a PS/2 keyboard before a frame, and release it four frames later; or move it one way
    #[arg(long, value_name = "NAME[=down|up]@FRAME", allow_hyphen_values = true)]
    pub key: Vec<String>,

    /// Move a PS/2 mouse right and down before a frame; or left, right or middle as for --key; or wheel=N
    #[arg(long, value_name = "X,Y@FRAME", allow_hyphen_values = true)]
    pub mouse: Vec<String>,

    /// Send text on the serial line from a frame on; it may have \n, \r, \t, \\ and \xNN
    #[arg(long, value_name = "TEXT@FRAME", allow_hyphen_values = true)]
    pub uart: Vec<String>,

    /// The serial line's speed [default: 115200]
    #[arg(long, value_name = "N")]
    pub baud: Option<u32>,

    /// How many frames
    #[arg(long, value_name = "N")]
    pub frames: Option<Frames>,

    /// After how many frames
    #[arg(long, value_name = "N", overrides_with = "skip")]
    pub skip: Option<Frames>,

    /// Approved frames to compare with.
    #[arg(skip)]
    pub golden: Option<PathBuf>,
    /// Make warnings errors.
    #[arg(skip)]
    pub strict: bool,
    /// Also run from two random power-up states.
    #[arg(skip)]
    pub power_up: bool,
    /// Look for a change to one line that removes each error.
    #[arg(skip)]
    pub explain: bool,
    /// How many of the first entries of `set` are from the design's own file, which cannot narrow a lab.
    #[arg(skip)]
    pub sets_from_file: usize,
    /// The entries of `set`, `key`, `mouse` and `uart` that are from that file, or from the golden frames.
    #[arg(skip)]
    pub stored_inputs: Vec<String>,
    /// How the golden frames' stimulus differs from this one, if it does.
    #[arg(skip)]
    pub other_stimulus: Option<String>,
    /// Whether `frames` or `skip` is from the design's own file.
    #[arg(skip)]
    pub frames_are_from_file: bool,
    /// The design's own file names a `golden` outside its folder, which `approve` must not write to.
    #[arg(skip)]
    pub golden_is_elsewhere: bool,
}

/// Where the design is, and what it takes to build and run it.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct DesignFacts {
    /// A project's folder, zip or project file, its source files, or a trace [default: the
    /// working folder, if it holds a design; otherwise our own RTL]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// A changed copy of `rtl/` to use in place of the built-in one
    #[arg(long, value_name = "DIR", conflicts_with = "paths")]
    pub rtl: Option<PathBuf>,

    /// The top module or entity
    #[arg(long, value_name = "NAME", help_heading = "Your design")]
    pub top: Option<String>,

    /// The input clock's frequency, such as 100MHz
    #[arg(long, value_name = "FREQUENCY", help_heading = "Your design")]
    pub clock: Option<String>,

    /// Which port is clock, reset, hsync, vsync, red, green, blue, rgb, bgr, blank, de, tmds, ps2_clock,
    /// ps2_data, mouse_clock, mouse_data, uart, uart_tx or a lab's input
    #[arg(long, value_name = "ROLE=PORT", help_heading = "Your design")]
    pub pin: Vec<String>,

    /// A parameter or generic of the top
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Your design")]
    pub param: Vec<String>,

    /// A Verilog macro
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = "Your design")]
    pub define: Vec<String>,

    /// Give up on a simulation that makes no progress in this much CPU time [default: 20]
    #[arg(long, value_name = "SECONDS", help_heading = "Your design")]
    pub timeout: Option<f64>,

    /// Do not confine the design: let it read any file, and use $system, DPI, embedded C++ and file writes
    #[arg(long, help_heading = "Your design")]
    pub allow_host_access: bool,

    /// Lines to try in place of the sources' own.
    #[arg(skip)]
    pub fixes: Vec<Fix>,
    /// The signals that a playback reads in each frame.
    #[arg(skip)]
    pub watched: Vec<String>,
    /// A playback keeps what the design prints.
    #[arg(skip)]
    pub prints: bool,
    /// A pixel is to be followed back through it.
    #[arg(skip)]
    pub is_followed: bool,
    /// A playback keeps what it sends on its serial line.
    #[arg(skip)]
    pub receives: bool,
    /// A playback sees its LEDs and digits.
    #[arg(skip)]
    pub shows_lamps: bool,
    /// What the design's own file said of it, which a marker should know.
    #[arg(skip)]
    pub own_word: Vec<String>,
}

/// Where a check's results go.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reports")]
pub struct Outputs {
    /// Where failing frames go [default: vgabench-out]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write the verdict, timing and findings as JSON; - is the standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub json: Option<PathBuf>,
    /// Write a JUnit test case for each requirement
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write a self-contained page to hand in
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write Gradescope's results.json, and check the design as `grade` would a submission
    #[arg(long, value_name = "FILE")]
    pub gradescope: Option<PathBuf>,
    /// Write a VCD of all signals around the first error, or the first vsync after --skip
    #[arg(long, value_name = "FILE")]
    pub waves: Option<PathBuf>,
    /// Aim the waves at a whole frame, or at a pixel [default FRAME: the first after --skip]
    #[arg(long, value_name = "FRAME|X,Y[@FRAME]", requires = "waves")]
    pub waves_at: Option<Aim>,
}

impl Settings {
    pub fn lab_file(&self) -> Option<&LabFile> {
        Some(&self.loaded_lab.as_ref()?.model.file_model()?.file)
    }
}

impl Test {
    pub fn asked_timing(&self) -> Result<Option<Timing>> {
        self.timing.as_deref().map(str::parse).transpose()
    }
}

impl DesignFacts {
    pub fn timeout(&self) -> Result<Duration> {
        let seconds = self.timeout.unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        ensure!(
            seconds > 0.0 && seconds <= 86_400.0,
            "--timeout takes seconds, above 0 and up to 86400, not {seconds}"
        );
        Ok(Duration::from_secs_f64(seconds))
    }

    /// `None` for our own RTL.
    pub fn name(&self) -> Option<String> {
        let name = |path: &PathBuf| as_shown(&path.to_string_lossy());
        (!self.paths.is_empty()).then(|| self.paths.iter().map(name).join(" "))
    }
}

impl Outputs {
    /// Each report's file, with the option that names it.
    pub fn files_by_flag(&mut self) -> [(&str, Kind, &mut Option<PathBuf>); 5] {
        [
            ("--waves", Kind::Waves, &mut self.waves),
            ("--html", Kind::Page, &mut self.html),
            ("--gradescope", Kind::Gradescope, &mut self.gradescope),
            ("--junit", Kind::Junit, &mut self.junit),
            ("--json", Kind::Report, &mut self.json),
        ]
    }

    /// The reports' files that were asked for.
    pub fn files(&self) -> Vec<(Kind, PathBuf)> {
        let mut outputs = self.clone();
        outputs.json.take_if(|path| path == Path::new("-"));
        let files = outputs.files_by_flag().into_iter();
        Vec::from_iter(files.filter_map(|(_, kind, file)| Some((kind, file.take()?))))
    }

    pub fn folder(&self) -> &Path {
        self.out.as_deref().unwrap_or(Path::new("vgabench-out"))
    }
}
