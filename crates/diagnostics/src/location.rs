//! Places in a user's files, and faults that have one.

use super::Code;
use std::fmt;
use std::path::PathBuf;

/// A line of a source or a constraint file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// As a path from the working folder.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
}

impl Location {
    pub fn new(file: impl Into<PathBuf>, line: usize) -> Self {
        Self {
            file: file.into(),
            line,
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.line)
    }
}

/// What a tool, or vgabench, has against a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Complaint {
    pub location: Option<Location>,
    /// Counted from 1.
    pub column: Option<usize>,
    pub message: String,
}

impl Complaint {
    pub fn new(location: Option<Location>, message: impl Into<String>) -> Self {
        Self {
            location,
            column: None,
            message: message.into(),
        }
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// The error for sources that cannot be made into a simulation.
#[derive(Debug)]
pub struct BuildError {
    /// What the complaints have in common, such as "the design does not compile".
    pub heading: Option<String>,
    pub complaints: Vec<Complaint>,
    /// Set if no vendor's tool would build the design either, so that it fails under this code.
    pub fault: Option<Code>,
    /// The design may be right, and only a file of it absent.
    pub lacks_a_file: bool,
}

impl BuildError {
    pub fn at(location: Option<Location>, message: impl Into<String>) -> Self {
        Self {
            heading: None,
            fault: None,
            lacks_a_file: false,
            complaints: vec![Complaint::new(location, message)],
        }
    }

    pub fn several(heading: impl Into<String>, complaints: Vec<Complaint>) -> Self {
        Self {
            heading: Some(heading.into()),
            fault: None,
            lacks_a_file: false,
            complaints,
        }
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let heading = self.heading.iter().map(|heading| format!("{heading}:"));
        let complaints = self.complaints.iter().map(ToString::to_string);
        f.write_str(&Vec::from_iter(heading.chain(complaints)).join("\n"))
    }
}

impl std::error::Error for BuildError {}
