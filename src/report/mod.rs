//! Showing findings and frames to people and to CI.

mod assertions;
mod canvas;
mod comparison;
mod diagram;
mod diff;
mod excerpt;
mod film;
mod gradescope;
mod json;
mod junit;
mod page;
mod progress;
#[cfg(test)]
mod samples;
mod terminal;
mod window;
mod wording;
mod zoom;

pub(crate) use diagram::timing_diagrams;
pub(crate) use diff::save_mismatches;
pub(crate) use film::Film;
pub(crate) use gradescope::gradescope;
pub(crate) use junit::junit;
pub(crate) use page::{document, html, prose};
pub(crate) use progress::Progress;
pub(crate) use terminal::{failure, finding, terminal};
pub(crate) use window::{Control, Live, require_display, view};
pub(crate) use wording::one_line;
pub(crate) use zoom::Zoom;
