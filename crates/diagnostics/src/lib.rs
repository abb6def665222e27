//! What a check has to say. In: a code, a place and what was measured. Out: findings, and the report
//! that holds them.

mod aspect;
mod code;
pub mod display;
pub mod excerpt;
mod fix;
mod location;
mod measured;
mod observation;
mod report;
mod score;

pub use aspect::Aspect;
pub use code::Code;
pub use fix::Fix;
pub use fix::{Clue, Excerpt, Lead, Odds};
pub use location::Location;
pub use location::{BuildError, Complaint};
pub use measured::Shown;
pub use measured::{Measured, MeasuredAxis};
pub use observation::{Awakening, Mismatch, Observation};
pub use report::{Report, Requirement, Status, Verdict};
pub use score::{Mark, Score};

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The design fails.
    Error,
    /// Something is amiss, but a monitor would show the design.
    Warning,
    /// Something that was assumed.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// One cause of failure, one warning or one assumption.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Its kind, such as `h-pulse`. `docs/findings.md` explains each.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The requirements that it concerns, such as `S4`, the chief one first.
    pub requirements: Vec<&'static str>,
    /// What was measured and what was expected. For a lab it starts with the requirement.
    pub message: String,
    /// The likely cause.
    pub help: Option<String>,
    /// The expected, actual and diff PNG files, if it is about a frame.
    pub pictures: Vec<PathBuf>,
    /// The line of your files that it is about, if one is known.
    pub location: Option<Location>,
    /// A change that removes it, if one was looked for and found.
    pub fix: Option<Fix>,
    pub excerpt: Option<Excerpt>,
    /// It is a fault in the source that lies behind an error, and so is shown first.
    pub is_cause: bool,
    pub mismatch: Option<Arc<Mismatch>>,
    pub awakening: Option<Arc<Awakening>>,
    /// The first wrong pixel.
    pub pixel: Option<(u32, u32)>,
}

impl Finding {
    /// If the picture is black: the options that light it, as words to add to the command.
    pub fn options_to_try(&self) -> Option<&[String]> {
        Some(&self.awakening.as_ref()?.options)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
