//! What a check has to say. In: a code, a place and what was measured. Out: findings, and the report
//! that holds them.

mod aspect;
mod build_error;
mod code;
pub mod display;
pub mod excerpt;
mod finding;
mod fix;
mod location;
mod measured;
mod report;
mod score;

pub use aspect::Aspect;
pub use build_error::BuildError;
pub use code::Code;
pub use finding::{Finding, Mismatch, Severity, Stimulus};
pub use fix::Fix;
pub use fix::{Clue, Excerpt, Lead, Odds};
pub use location::Location;
pub use measured::Shown;
pub use measured::{Measured, MeasuredAxis};
pub use report::{Report, Requirement, Status, Verdict};
pub use score::{Mark, Score};
