//! Checks a VGA design on every sync edge and every pixel.

mod check;
mod files;
mod frame;
mod model;
mod monitor;
mod report;
mod source;

pub use check::{Finding, Report, Severity};
pub use frame::{Colour, Frame};
pub use model::{Axis, Timing};
