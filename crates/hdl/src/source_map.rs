//! From the copies that the tools read back to the user's files. A line has the same number in both,
//! if need be through a `` `line `` marker.

use diagnostics::Location;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    originals: BTreeMap<PathBuf, PathBuf>,
}

impl SourceMap {
    pub fn add(&mut self, copy: impl Into<PathBuf>, original: &Path) {
        self.originals.insert(copy.into(), original.to_owned());
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.originals.values().map(PathBuf::as_path)
    }

    /// The user's file, unless the copy is one of our own making.
    pub fn file(&self, copy: &Path) -> Option<&Path> {
        self.originals.get(copy).map(PathBuf::as_path)
    }

    /// The same of a line.
    pub fn original(&self, in_copy: &Location) -> Option<Location> {
        Some(Location::new(self.file(&in_copy.file)?, in_copy.line))
    }

    /// The same, with any other file's name in angle brackets. A `` `line `` directive can name any
    /// file at all, and no report may then quote it.
    pub fn locate(&self, in_copy: Location) -> Location {
        let other = || Location::new(format!("<{}>", in_copy.file.display()), in_copy.line);
        self.original(&in_copy).unwrap_or_else(other)
    }
}
