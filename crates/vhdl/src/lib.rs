//! VHDL. In: a user's files. Out: their outlines, and the design as Verilog, by way of GHDL's netlist.
//!
//! `docs/vhdl.md` explains the route.

mod assertions;
pub mod data_files;
mod declarations;
mod drivers;
mod foreign;
mod ghdl;
mod host_access;
mod initial_files;
mod library;
mod lints;
mod lost_bits;
mod netlist;
mod objections;
mod operators;
mod packages;
mod prepare;
pub mod source;
#[cfg(test)]
mod tests;
mod version;
mod workarounds;
mod writer;

pub use data_files::DataFiles;
pub use ghdl::check_syntax;
pub use version::Version;

use crate::source::syntax::{Object, Syntax, UnitKind};
use anyhow::{Context, Result, bail};
use assertions::Assertions;
use diagnostics::{BuildError, Location};
use hdl::Tool;
use hdl::lints::Lint;
use hdl::outline::Unit;
use library::WorkLibrary;
use netlist::NetlistModule;
use ports::Port;
use std::path::Path;
use verilog::scan::ScannedModule;

/// A source file.
pub struct File<'a> {
    /// The user's own path, for messages and for finding the files that it reads.
    pub path: &'a Path,
    pub text: &'a str,
    /// What the Verilog's `` `line `` markers, and the lints, call it.
    pub label: String,
}

/// What to convert.
pub struct Request<'a> {
    /// In any order.
    pub files: &'a [File<'a>],
    pub top: &'a str,
    /// What the Verilog is to call it. Every other module's name starts with this.
    pub module: &'a str,
    pub version: &'a Version,
    pub generics: &'a [(String, String)],
    /// The texts that declare entities which have no body here.
    pub stubs: &'a [&'a str],
    /// The project's Verilog, which may be instantiated as entities are.
    pub modules: &'a [&'a ScannedModule],
    pub tool: Tool,
    /// Files that the design may read, found by their names.
    pub data_files: &'a dyn DataFiles,
    pub allow_host_access: bool,
    /// An empty scratch folder.
    pub work: &'a Path,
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
    let project = WorkLibrary::new(request.files);
    let mut assertions = Assertions::of(&project);
    loop {
        let is_final = |error: &anyhow::Error| {
            error
                .downcast_ref::<BuildError>()
                .is_some_and(|error| error.fault.is_some())
        };
        match convert_with(request, &project, &assertions) {
            // The vendors' tools do not synthesise assertions, so none may keep a design from being built.
            Err(error) if !is_final(&error) && assertions.give_up(&error) => {}
            result => return result,
        }
    }
}

fn convert_with(
    request: &Request,
    project: &WorkLibrary,
    assertions: &Assertions,
) -> Result<Converted> {
    let (syntax, entity) = project
        .unit(UnitKind::Entity, request.top)
        .with_context(|| {
            format!(
                "no VHDL file declares an entity `{}`; name the top with --top",
                request.top
            )
        })?;
    let generics = generic_options(request, syntax, entity)?;
    let synthesis = ghdl::Synthesis {
        project,
        assertions,
        request,
        generics,
    };
    let dump = synthesis.dump()?;
    let modules = netlist::parse(&dump.text)?;
    if let Some(signal) = dump
        .contested
        .iter()
        .find(|signal| signal.matters(&modules))
    {
        bail!(signal.error(project));
    }
    if request.version.has_old_faults() {
        lost_bits::refuse(project, &modules)?;
    }
    let mut parameters = foreign::Parameters::new();
    if modules.iter().any(|module| !module.generics.is_empty()) {
        parameters = foreign::parameters(project, &modules, &synthesis.vhdl(&dump)?)?;
    }
    let top = modules.first().context("GHDL printed no netlist")?;
    let ports = (syntax.interface(entity, "port").iter())
        .map(|declared| ports(syntax, declared, top))
        .collect::<Result<Vec<_>>>()?
        .concat();
    let design = writer::Design {
        project,
        assertions,
        modules: &modules,
        has_old_faults: request.version.has_old_faults(),
        parameters,
        top: request.module,
        ports: &ports,
        generics: request.generics,
    };
    Ok(Converted {
        verilog: design.write()?,
        unchecked: assertions.unchecked(&modules),
        foreign: foreign::units(project, &modules),
        lints: lints::of(project, &modules),
        ports,
    })
}

fn generic_options(request: &Request, syntax: &Syntax, entity: usize) -> Result<Vec<String>> {
    let generics = syntax.interface(entity, "generic");
    let known: Vec<_> = generics
        .iter()
        .map(|g| syntax.tokens[g.name].spelling)
        .collect();
    let mut options = Vec::new();
    for (name, value) in request.generics {
        if !known.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            let known = if known.is_empty() {
                "none".to_owned()
            } else {
                known.join(", ")
            };
            bail!("`{}` has no generic `{name}`; it has {known}", request.top);
        }
        let value = value.trim_matches('"');
        let copy = data_files::copy(value, request.files[0].path, request)?;
        options.push(format!("-g{name}={}", copy.as_deref().unwrap_or(value)));
    }
    Ok(options)
}

/// A record gives a port for each of its fields, such as `rgb_r` for `rgb.r`.
fn ports(syntax: &Syntax, declared: &Object, top: &NetlistModule) -> Result<Vec<Port>> {
    let record = format!("{}.", syntax.key(declared.name));
    let fields = (top.inputs.iter().chain(&top.outputs))
        .filter(|name| name.to_lowercase().starts_with(&record));
    let fields = Vec::from_iter(fields.map(String::as_str));
    let whole = [syntax.tokens[declared.name].spelling];
    let names = if fields.is_empty() {
        &whole[..]
    } else {
        &fields
    };
    names
        .iter()
        .map(|name| port(syntax, name, declared, top))
        .collect()
}

/// The netlist knows a port's width, and only the source how its bits are numbered.
fn port(syntax: &Syntax, name: &str, declared: &Object, top: &NetlistModule) -> Result<Port> {
    let width = top.boundary.as_ref().and_then(|boundary| {
        let position = |ports: &[String]| {
            ports
                .iter()
                .position(|port| port.eq_ignore_ascii_case(name))
        };
        match position(&top.inputs) {
            Some(input) => boundary.outputs.get(input).copied(),
            None => boundary.input(position(&top.outputs)?),
        }
    });
    let width = width.map(|net| net.width).filter(|&width| width > 0).with_context(|| {
        format!("port `{name}` of `{}` is not a bit, a vector or a number; wrap the entity in one whose ports are", top.name)
    })?;
    let mut port = Port::new(&name.replace('.', "_"), declared.direction, width);
    let (open, close) = (declared.subtype.start + 1, declared.subtype.end - 1);
    let direction = syntax.find(open + 1..close, &["to", "downto"]);
    if syntax.key(open) == "(" && direction < close {
        let bound = |range| syntax.spell(range).trim().parse::<i32>().ok();
        let span = width as i32 - 1;
        port.ascending = syntax.key(direction) == "to";
        let step = if port.ascending { span } else { -span };
        let from_left = bound(open + 1..direction).map(|left| left.saturating_add(step));
        port.lsb_index = bound(direction + 1..close)
            .or(from_left)
            .unwrap_or(step.max(0));
    }
    Ok(port)
}
