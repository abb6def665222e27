//! Places in a user's files.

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
