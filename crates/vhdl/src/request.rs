//! What to convert. Its files all go into the library `work`.

use crate::source::{Interface, Kind, Node, Syntax};
use crate::{DataFiles, Version};
use diagnostics::{BuildError, Location};
use hdl::Tool;
use std::collections::HashSet;
use std::path::Path;
use verilog::scan::ScannedModule;

pub struct Request<'a> {
    /// In any order.
    pub files: &'a [File<'a>],
    pub top: &'a str,
    /// What the Verilog is to call it. Every other module's name starts with this.
    pub module: &'a str,
    pub version: &'a Version,
    pub generics: &'a [(String, String)],
    /// The files that declare entities which have no body here.
    pub stubs: &'a [&'a Syntax],
    /// The project's Verilog, which may be instantiated as entities are.
    pub modules: &'a [&'a ScannedModule],
    pub tool: Tool,
    /// The signals of these names are kept, whether or not anything reads them.
    pub keeps: &'a [String],
    /// Whether an `inout` pin of the top, such as `ps2_clk` or `gpio[3]`, is open-drain with a pull-up.
    pub is_pulled_up: &'a dyn Fn(&str) -> bool,
    /// Assertions and reports print their messages, and fail nothing.
    pub prints: bool,
    /// Files that the design may read, found by their names.
    pub data_files: &'a dyn DataFiles,
    pub allow_host_access: bool,
    /// An empty scratch folder.
    pub work: &'a Path,
}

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

/// A line of the file at a position in the request. GHDL knows that file as `POSITION.vhd`.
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

impl<'a> Request<'a> {
    pub(crate) fn syntaxes(&self) -> impl Iterator<Item = &'a Syntax> {
        self.files.iter().map(|file| file.syntax)
    }

    /// Every file's nodes of a kind.
    pub(crate) fn all(&self, kind: Kind) -> impl Iterator<Item = (&'a Syntax, &'a Node)> {
        let nodes = move |syntax: &'a Syntax| std::iter::repeat(syntax).zip(syntax.all(kind));
        self.syntaxes().flat_map(nodes)
    }

    /// The first unit or component of this kind and name.
    pub(crate) fn named(&self, kind: Kind, name: &str) -> Option<Interface<'a>> {
        self.syntaxes().find_map(|syntax| syntax.named(kind, name))
    }

    /// In lower case.
    pub(crate) fn ports_of(&self, entity: &str) -> HashSet<&'a str> {
        let entity = self.named(Kind::Entity, entity).into_iter();
        HashSet::from_iter(entity.flat_map(Interface::ports).map(|port| &*port.key))
    }

    pub(crate) fn opens_files(&self) -> bool {
        self.syntaxes().any(|syntax| syntax.opens_files)
    }

    pub(crate) fn locate(&self, place: Option<Place>) -> Option<Location> {
        let Place { file, line } = place?;
        Some(Location::new(self.files.get(file)?.path, line))
    }

    /// The same, with the file's label for its path.
    pub(crate) fn labelled(&self, place: Option<Place>) -> Option<Location> {
        let Place { file, line } = place?;
        Some(Location::new(&self.files.get(file)?.label, line))
    }
}
