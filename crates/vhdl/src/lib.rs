//! VHDL. In: a user's files. Out: their outlines, and the design as Verilog.
//!
//! `source` parses each file into a tree. `rewrites` makes copies that GHDL can synthesise, `ghdl` runs
//! it, `netlist` reads what it prints, and `writer` writes that as Verilog.

mod assertions;
mod data_files;
mod foreign;
mod ghdl;
mod host_access;
mod library;
mod lints;
mod lost_bits;
mod netlist;
mod packages;
mod rewrites;
pub mod source;
#[cfg(test)]
mod tests;
mod top;
mod version;
mod writer;

pub use data_files::{DataFiles, data_files_of};
pub use ghdl::check_syntax;
pub use library::File;
pub use source::Syntax;
pub use version::Version;

use anyhow::{Context, Result, bail};
use assertions::Assertions;
use diagnostics::{BuildError, Location};
use hdl::Tool;
use hdl::lints::Lint;
use hdl::outline::Unit;
use library::Library;
use ports::Port;
use source::Kind;
use std::path::Path;
use text::lists::Lists;
use verilog::scan::ScannedModule;

static WORDS: Lists = Lists::new(include_str!("words.txt"));

/// What to convert.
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
    /// Files that the design may read, found by their names.
    pub data_files: &'a dyn DataFiles,
    pub allow_host_access: bool,
    /// An empty scratch folder.
    pub work: &'a Path,
}

impl<'a> Request<'a> {
    fn library(&self) -> Library<'a> {
        Library(self.files)
    }
}

/// A design as SystemVerilog.
pub struct Converted {
    pub verilog: String,
    /// As the author wrote them. The Verilog has them in this order, in lower case.
    pub ports: Vec<Port>,
    /// What the Verilog instantiates but does not define.
    pub foreign: Vec<Unit>,
    pub lints: Vec<Lint>,
    /// The assertions that GHDL can make no gates of.
    pub unchecked: Vec<Location>,
}

/// Converts a design, or says where and why it cannot be converted faithfully.
pub fn convert(request: &Request) -> Result<Converted> {
    let mut assertions = Assertions::of(request.library());
    loop {
        let error = match convert_with(request, &assertions) {
            Ok(converted) => return Ok(converted),
            Err(error) => error,
        };
        // The vendors' tools do not synthesise assertions, so none may keep a design from being built.
        let known = error.downcast_ref::<BuildError>();
        let findings = known.map_or(&[][..], |known| &known.findings);
        if known.is_some_and(|known| known.fault.is_some()) || !assertions.give_up(findings) {
            return Err(error);
        }
    }
}

fn convert_with(request: &Request, assertions: &Assertions) -> Result<Converted> {
    let (library, name) = (request.library(), request.top);
    let Some(entity) = library.named(Kind::Entity, name) else {
        bail!("no VHDL file declares an entity `{name}`; name the top with --top");
    };
    let generics = top::generic_options(request, entity)?;
    let synthesis = ghdl::Synthesis {
        request,
        assertions,
        generics,
    };
    let dump = synthesis.dump()?;
    let modules = netlist::parse(&dump.text)?;
    if let Some(signal) = dump.contested.iter().find(|each| each.matters(&modules)) {
        bail!(signal.error(library));
    }
    if request.version.has_old_faults() {
        lost_bits::refuse(library, &modules)?;
    }
    let mut parameters = foreign::Parameters::new();
    if modules.iter().any(|module| !module.generics.is_empty()) {
        parameters = foreign::parameters(library, &modules, &synthesis.vhdl(&dump)?)?;
    }
    let ports = top::ports(entity, modules.first().context("GHDL printed no netlist")?)?;
    let design = writer::Design {
        request,
        assertions,
        modules: &modules,
        parameters,
        ports: &ports,
    };
    Ok(Converted {
        verilog: design.write()?,
        unchecked: assertions.unchecked(&modules),
        foreign: foreign::units(library, &modules),
        lints: lints::of(library, &modules),
        ports,
    })
}
