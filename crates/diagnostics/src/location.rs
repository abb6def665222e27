//! Places in a user's files.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use text::words::printable;

/// A line of a source or a constraint file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    /// As a path from the working folder.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
}

impl Location {
    pub fn new(file: impl Into<PathBuf>, line: usize) -> Self {
        let file = file.into();
        Self { file, line }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.line)
    }
}

/// The text of a finding's line.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    /// The bytes that it is about, if that is known.
    pub span: Option<Range<usize>>,
}

impl Excerpt {
    /// The text with nothing in it that a terminal would obey, and the span within that.
    pub fn printable(&self) -> (String, Option<Range<usize>>) {
        let at = |end: usize| printable(&self.text[..end]).len();
        let span = self.span.as_ref().map(|span| at(span.start)..at(span.end));
        (printable(&self.text), span)
    }
}
