//! Comparing what the monitor saw with what the model expects.

mod finding;
mod outcome;

pub(crate) use finding::Mismatch;
pub use finding::{Finding, Severity};
pub use outcome::Report;
pub(crate) use outcome::{Measured, MeasuredAxis, Requirement, Shown, Status};
