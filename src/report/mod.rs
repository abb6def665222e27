//! Showing findings and frames to people and to CI.

mod assertions;
mod canvas;
mod comparison;
mod diff;
mod json;
mod junit;
mod progress;
#[cfg(test)]
mod samples;
mod terminal;
mod wording;

pub(crate) use diff::save_mismatches;
pub(crate) use json::json;
pub(crate) use junit::junit;
pub(crate) use progress::Progress;
pub(crate) use terminal::terminal;
