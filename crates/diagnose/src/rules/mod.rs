//! The rules that need no picture. Each is one file, with a function `check`, and one entry here.

mod dac_blank;
mod dac_clock;
mod dac_depth;
mod drivers;
mod edges;
mod enable;
mod latches;
mod lists;
mod nets;
mod pins;
mod plls;
mod reset_held;
mod reset_idle;
mod swapped_syncs;
mod tools;
mod widths;

use crate::board::Board;
use crate::source::Source;
use anyhow::Result;
use diagnostics::Finding;

/// A rule, by what it needs.
pub enum Rule {
    /// Only the circuit, so that it can be tested on a `circuit::Sketch`.
    Source(fn(&Source) -> Vec<Finding>),
    /// The constraints, or a run of its own.
    Board(fn(&Board) -> Result<Vec<Finding>>),
    /// The same, and its findings take the place of the symptoms that they explain.
    Cause(fn(&Board) -> Result<Vec<Finding>>, Explains),
}

pub type Explains = fn(cause: &Finding, symptom: &Finding) -> bool;

/// In the order of their findings.
pub const RULES: &[Rule] = &[
    Rule::Source(drivers::check),
    Rule::Source(edges::check),
    Rule::Source(nets::check),
    Rule::Source(widths::check),
    Rule::Source(latches::check),
    Rule::Source(lists::check),
    Rule::Board(tools::check),
    Rule::Board(pins::check),
    Rule::Cause(plls::check, plls::explains),
    Rule::Cause(swapped_syncs::check, swapped_syncs::explains),
    Rule::Board(reset_held::check),
    Rule::Cause(enable::check, enable::explains),
    Rule::Cause(dac_blank::check, dac_blank::explains),
    Rule::Board(dac_clock::check),
    Rule::Board(dac_depth::check),
    Rule::Board(reset_idle::check),
];
