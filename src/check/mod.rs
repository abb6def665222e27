//! Comparing what the monitor saw with what the model expects.

mod examination;
mod finding;
mod framing;
mod golden;
mod judge;
mod lockstep;
mod no_signal;
mod outcome;
mod plan;
mod playback;
mod requirements;
mod resets;
mod run;
mod screen;
mod subject;
mod summary;
mod syncs;
mod tuning;
mod wiring;
mod words;

pub(crate) use examination::{Observer, check};
pub(crate) use finding::Mismatch;
pub use finding::{Finding, Severity};
pub(crate) use judge::difference;
pub use outcome::Report;
pub(crate) use outcome::{Measured, MeasuredAxis, Requirement, Shown, Status};
pub(crate) use plan::Plan;
pub(crate) use playback::{NoPicture, Playback};
pub(crate) use subject::Subject;
