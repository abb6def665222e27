//! The files of one conversion, which all go into the library `work`.

use crate::source::{Interface, Kind, Syntax};
use diagnostics::{BuildError, Location};
use std::path::Path;

/// A source file.
pub struct File<'a> {
    /// The user's own path, for messages and for finding the files that it reads.
    pub path: &'a Path,
    pub syntax: &'a Syntax,
    /// What the Verilog's `` `line `` markers, and the lints, call it.
    pub label: String,
}

impl File<'_> {
    /// The line of the token at `at`.
    pub(crate) fn locate(&self, at: usize) -> Location {
        Location::new(self.path, self.syntax.line(at))
    }

    pub(crate) fn error(&self, at: usize, message: impl Into<String>) -> BuildError {
        BuildError::at(Some(self.locate(at)), message)
    }
}

/// A line of the file at a position in the library. GHDL knows that file as `POSITION.vhd`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: usize,
    pub line: usize,
}

impl Place {
    /// Reads `3.vhd:12:5`.
    pub fn parse(text: &str) -> Option<Self> {
        let (file, rest) = text.split_once(".vhd:")?;
        let (file, line) = (file.parse().ok()?, rest.split(':').next()?.parse().ok()?);
        Some(Self { file, line })
    }
}

#[derive(Clone, Copy)]
pub struct Library<'a>(pub &'a [File<'a>]);

impl<'a> Library<'a> {
    pub fn syntaxes(self) -> impl Iterator<Item = &'a Syntax> {
        self.0.iter().map(|file| file.syntax)
    }

    /// The first unit or component of this kind and name.
    pub fn named(self, kind: Kind, name: &str) -> Option<Interface<'a>> {
        self.syntaxes().find_map(|syntax| syntax.named(kind, name))
    }

    /// Whether a line opens a unit, which is where our own functions are put.
    pub fn is_heading(self, place: Place) -> bool {
        self.0.get(place.file).is_some_and(|File { syntax, .. }| {
            syntax
                .units()
                .any(|unit| syntax.line(unit.name + 1) == place.line)
        })
    }

    pub fn locate(self, place: Option<Place>) -> Option<Location> {
        Some(Location::new(self.0.get(place?.file)?.path, place?.line))
    }

    /// The same, with the file's label for its path.
    pub fn labelled(self, place: Option<Place>) -> Option<Location> {
        Some(Location::new(&self.0.get(place?.file)?.label, place?.line))
    }

    /// A message of GHDL's, with the user's paths.
    pub fn in_users_terms(self, message: &str) -> String {
        let word = |word: &str| match self.locate(Place::parse(word)) {
            Some(location) => location.to_string(),
            None => word.to_owned(),
        };
        Vec::from_iter(message.split(' ').map(word)).join(" ")
    }
}
