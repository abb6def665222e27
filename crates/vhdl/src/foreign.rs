//! Components that have no entity: what they are, and the generics of each instance.

use crate::library::Library;
use crate::netlist::Module;
use crate::source::{Kind, Syntax};
use anyhow::{Result, bail};
use diagnostics::BuildError;
use hdl::outline::Unit;
use ports::Direction;
use std::collections::HashMap;
use vendor::components;
use vendor::parts::{self, Part};
use verilog::names::identifier;

/// The Verilog parameter list of each instance, by its module's name and its place among the cells.
pub type Parameters = HashMap<(String, usize), String>;

/// The vendor's part that a component is, if it is one.
pub fn part_of(component: &Module) -> Option<&'static Part> {
    let ports = component.inputs.iter().chain(&component.outputs);
    let ports = Vec::from_iter(ports.map(String::as_str));
    parts::fitting(&component.name, &ports, 0)
}

/// VHDL does not record the letter case of a part's names.
pub fn spelt(part: Option<&'static Part>, name: &str) -> String {
    let spelling = part.and_then(|part| part.spelling(name));
    spelling.unwrap_or(name).to_owned()
}

/// The components' names and ports, spelled as the Verilog spells them.
pub fn units(library: Library, modules: &[Module]) -> Vec<Unit> {
    let mut units: Vec<Unit> = Vec::new();
    for module in modules.iter().filter(|module| module.boundary.is_none()) {
        let inputs = module
            .inputs
            .iter()
            .map(|it| (it.clone(), Direction::Input));
        let outputs = module
            .outputs
            .iter()
            .map(|it| (it.clone(), Direction::Output));
        let mut ports = match library.named(Kind::Component, &module.name) {
            Some(component) => component.port_names(),
            None => inputs.chain(outputs).collect(),
        };
        let part = part_of(module);
        for (port, _) in &mut ports {
            *port = spelt(part, port);
        }
        let name = spelt(part, &module.name);
        if units.iter().all(|unit| unit.name != name) {
            units.push(Unit {
                name,
                ports,
                ..Unit::default()
            });
        }
    }
    units
}

/// Takes the values of the generics, which a dump lacks, from the same netlist written as VHDL.
pub fn parameters(library: Library, modules: &[Module], vhdl: &str) -> Result<Parameters> {
    let mut parameters = Parameters::new();
    for parent in modules {
        let heading = format!("architecture rtl of {} is\n", parent.name);
        let (_, body) = vhdl.split_once(&heading).unwrap_or_default();
        let mut maps = body.split(" generic map (\n").skip(1);
        for (index, cell) in parent.cells.iter().enumerate() {
            let Some(component) = cell.definition(modules).filter(|m| !m.generics.is_empty())
            else {
                continue;
            };
            let Some(list) = parameter_list(library, component, maps.next().unwrap_or("")) else {
                let message = format!("cannot convert the generics of `{}`", cell.kind);
                bail!(BuildError::at(library.locate(cell.place), message));
            };
            parameters.insert((parent.name.clone(), index), list);
        }
    }
    Ok(parameters)
}

fn parameter_list(library: Library, component: &Module, map: &str) -> Option<String> {
    let part = part_of(component);
    let ours = part.map_or(String::new(), |part| components::declaration(part, &[]));
    let ours = Syntax::parse(&format!("package ours is {ours}"));
    let by_user = library.named(Kind::Component, &component.name);
    let declaration = by_user.or_else(|| ours.named(Kind::Component, &component.name));
    let (mut list, mut lines) = (Vec::new(), map.lines());
    for (index, (name, kind)) in component.generics.iter().enumerate() {
        let bits = lines.next()?.split('"').nth(1)?;
        if by_user.is_none() && part.is_some() && !is_mapped(library, &component.name, name) {
            continue;
        }
        let generic = declaration.and_then(|declaration| declaration.generics().nth(index));
        let is_boolean = generic.is_some_and(|generic| generic.mark == "boolean");
        let value = match (is_boolean && part.is_some_and(|part| part.is_xilinx), bits) {
            (true, "1") => "\"TRUE\"".to_owned(),
            (true, _) => "\"FALSE\"".to_owned(),
            _ => value(kind, bits)?,
        };
        list.push(format!(".{}({value})", identifier(&spelt(part, name))));
    }
    Some(list.join(", "))
}

fn is_mapped(library: Library, component: &str, generic: &str) -> bool {
    library.syntaxes().any(|syntax| {
        let is = |at: usize, name| syntax.key(at).eq_ignore_ascii_case(name);
        let instances = syntax.instances.iter().filter(|it| is(it.name, component));
        let mut associations = instances.flat_map(|instance| &instance.generics);
        associations.any(|each| each.name().is_none_or(|at| is(at, generic)))
    })
}

fn value(kind: &str, bits: &str) -> Option<String> {
    let number = |bits: &str| u64::from_str_radix(bits, 2).ok();
    // Later versions of GHDL spell `pval.real` in other ways.
    let kind = kind.rsplit(['.', '_']).find(|word| *word != "ps")?;
    Some(match kind.to_lowercase().as_str() {
        "real" => format!("{:?}", f64::from_bits(number(bits)?)),
        "integer" if bits.len() == 32 => (number(bits)? as i32).to_string(),
        "integer" | "time" => number(bits)?.to_string(),
        "string" => {
            let mut text = String::new();
            for start in (0..bits.len()).step_by(8) {
                match number(bits.get(start..start + 8)?)? as u8 {
                    byte @ (b'"' | b'\\' | ..b' ' | 127..) => text += &format!("\\{byte:03o}"),
                    byte => text.push(byte.into()),
                }
            }
            format!("\"{text}\"")
        }
        _ if bits.is_empty() => "\"\"".to_owned(),
        _ => format!("{}'b{bits}", bits.len()),
    })
}
