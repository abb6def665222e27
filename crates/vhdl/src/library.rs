//! The files of one conversion, and finding things in them.

use super::File;
use crate::source::syntax::{Syntax, UnitKind};
use diagnostics::Location;
use hdl::SourceMap;
use std::path::Path;

pub(super) struct ParsedFile<'a> {
    pub path: &'a Path,
    pub label: String,
    pub syntax: Syntax<'a>,
}

impl ParsedFile<'_> {
    /// The line of the token at `at`.
    pub fn locate(&self, at: usize) -> Location {
        Location::new(self.path, self.syntax.tokens[at].line)
    }
}

/// What our copy of the source at this position is called.
pub(super) fn copy_name(source: usize) -> String {
    format!("{source}.vhd")
}

/// Reads `3.vhd:12:5`, which is how GHDL refers to a line of a copy.
pub(super) fn place_in_copy(text: &str) -> Option<Location> {
    let (source, rest) = text.split_once(".vhd:")?;
    let line = rest.split(':').next()?.parse().ok()?;
    Some(Location::new(copy_name(source.parse().ok()?), line))
}

pub(super) struct WorkLibrary<'a> {
    pub sources: Vec<ParsedFile<'a>>,
    source_map: SourceMap,
}

impl<'a> WorkLibrary<'a> {
    pub fn new(files: &[File<'a>]) -> Self {
        let source = |file: &File<'a>| ParsedFile {
            path: file.path,
            label: file.label.clone(),
            syntax: Syntax::new(file.text),
        };
        let mut source_map = SourceMap::default();
        for (index, file) in files.iter().enumerate() {
            source_map.add(copy_name(index), file.path);
        }
        Self {
            source_map,
            sources: files.iter().map(source).collect(),
        }
    }

    pub fn syntaxes(&self) -> impl Iterator<Item = &Syntax<'a>> {
        self.sources.iter().map(|source| &source.syntax)
    }

    /// The file that declares a unit, and the position of its name there.
    pub fn unit(&self, kind: UnitKind, name: &str) -> Option<(&Syntax<'a>, usize)> {
        self.syntaxes().find_map(|syntax| {
            let mut units = syntax.units.iter().filter(|unit| unit.kind == kind);
            let unit = units.find(|unit| syntax.key(unit.name).eq_ignore_ascii_case(name))?;
            Some((syntax, unit.name))
        })
    }

    /// The file that a line of a copy is of.
    pub fn source_of(&self, in_copy: &Location) -> Option<&ParsedFile<'a>> {
        let is_it = |index: &usize| in_copy.file.as_os_str() == copy_name(*index).as_str();
        self.sources.get((0..self.sources.len()).find(is_it)?)
    }

    /// Whether a line of a copy opens a unit, which is where our own functions are put.
    pub fn is_heading(&self, in_copy: &Location) -> bool {
        self.source_of(in_copy)
            .is_some_and(|ParsedFile { syntax, .. }| {
                let mut headings = syntax
                    .units
                    .iter()
                    .filter_map(|unit| syntax.tokens.get(unit.name + 1));
                headings.any(|token| token.line == in_copy.line)
            })
    }

    /// A line of a copy, with its file's label.
    pub fn labelled(&self, in_copy: Option<&Location>) -> Option<Location> {
        let Location { file, line } = self.locate(in_copy)?;
        let source = self.sources.iter().find(|source| source.path == file)?;
        Some(Location::new(&source.label, line))
    }

    /// A message with the user's places for those in the copies.
    pub fn in_users_terms(&self, message: &str) -> String {
        let word = |word: &str| {
            self.locate(place_in_copy(word).as_ref())
                .map_or(word.to_owned(), |place| place.to_string())
        };
        Vec::from_iter(message.split(' ').map(word)).join(" ")
    }

    /// The user's line for one of a copy.
    pub fn locate(&self, in_copy: Option<&Location>) -> Option<Location> {
        self.source_map.original(in_copy?)
    }
}
