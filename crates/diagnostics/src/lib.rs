//! What a check has to say. In: a code, a place and what was measured. Out: findings, and the report
//! that holds them.

mod aspect;
mod build_error;
mod code;
pub mod display;
mod explanation;
mod finding;
mod fix;
mod location;
mod measured;
mod report;

pub use aspect::Aspect;
pub use build_error::BuildError;
pub use code::Code;
pub use explanation::{Condition, Explanation, Step};
pub use finding::{Finding, Mismatch, Severity, Stimulus};
pub use fix::{Clue, Fix, Lead, Odds};
pub use location::{Excerpt, Location};
pub use measured::{Measured, MeasuredAxis, Shown};
pub use report::{Mark, Report, Requirement, Score, Status, Verdict, Visibility};
