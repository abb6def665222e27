//! What was noticed in the sources while they were compiled. The rules decide whether it matters.

use diagnostics::Location;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lint {
    pub file: PathBuf,
    pub lines: Range<usize>,
    pub what: LintKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum LintKind {
    Implicit(String),
    NetInProcess(String),
    /// The bits selected and the bits there are, each as `high:low`.
    OutOfRange(String, String),
    /// A Verilog sensitivity list with these names.
    Listed(Vec<String>),
    /// The same, where this variable is computed from itself.
    FeedsBack(String),
    /// A VHDL sensitivity list without these names.
    NotListed(Vec<String>),
    /// A VHDL vector of some width is compared with a number that it cannot hold.
    OutOfReach {
        name: String,
        width: u32,
        limit: u128,
    },
}

impl Lint {
    pub fn new(Location { file, line }: Location, what: LintKind) -> Self {
        Self {
            file,
            lines: line..line + 1,
            what,
        }
    }

    pub fn location(&self) -> Location {
        Location::new(&self.file, self.lines.start)
    }
}
