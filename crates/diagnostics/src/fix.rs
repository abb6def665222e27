//! Where to look for a fault, and the change that mends it.

use super::Location;
use std::path::PathBuf;

/// A change to one line, which was simulated and removes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// As a path from the working folder.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// The whole line as it is.
    pub old: String,
    /// The whole line as it should be.
    pub new: String,
    /// The change and what it does, in a sentence.
    pub summary: String,
}

/// A line that may hold the fault.
#[derive(Clone, Debug)]
pub struct Lead {
    pub location: Location,
    pub column: Option<usize>,
    /// How much the measured difference says that a constant must change.
    pub by: Option<i128>,
    pub odds: Odds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Odds {
    /// No other place is likelier.
    Best,
    Likely,
    /// The line merely feeds the pin.
    Remote,
}

/// What a rule knows of a fault, which decides how its line is looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Clue {
    /// The picture as it should be.
    #[default]
    Expected,
    /// Nothing that leads to a line.
    Nothing,
    /// Only that the figure, or the pulse, has the wrong form.
    Form,
    /// A moving object does not turn as it should at this edge. The top and the left are near.
    Edge { axis: usize, is_far: bool },
    /// Its steps are not alike.
    Steps,
    /// It steps too often, or too seldom.
    Pace,
    /// Only one end of a sync pulse is out of place against the picture.
    PulseEnd { is_its_start: bool },
}
