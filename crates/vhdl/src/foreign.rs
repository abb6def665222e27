//! Components that have no entity: what they are, and the generics of each instance.

use super::library::WorkLibrary;
use super::netlist::NetlistModule;
use crate::source::outline;
use crate::source::syntax::Syntax;
use anyhow::Result;
use diagnostics::BuildError;
use hdl::outline::Unit;
use ports::Direction;
use std::collections::HashMap;
use vendor::components;
use vendor::parts::{self, Part};
use verilog::names::identifier;

/// The Verilog parameter list of each instance, by its module's name and its place among the cells.
pub(super) type Parameters = HashMap<(String, usize), String>;

/// The vendor's part that a component is, if it is one.
pub(super) fn part_of(component: &NetlistModule) -> Option<&'static Part> {
    let ports = component.inputs.iter().chain(&component.outputs);
    parts::fitting(
        &component.name,
        &Vec::from_iter(ports.map(String::as_str)),
        0,
    )
}

/// VHDL does not record the letter case of a part's names.
pub(super) fn spelt(part: Option<&'static Part>, name: &str) -> String {
    part.and_then(|part| part.spelling(name))
        .unwrap_or(name)
        .to_owned()
}

/// The components' names and ports, spelled as the Verilog spells them.
pub(super) fn units(project: &WorkLibrary, modules: &[NetlistModule]) -> Vec<Unit> {
    let mut units: Vec<Unit> = Vec::new();
    for module in modules.iter().filter(|module| module.boundary.is_none()) {
        let part = part_of(module);
        let name = spelt(part, &module.name);
        if units.iter().any(|unit| unit.name == name) {
            continue;
        }
        let declared = project.syntaxes().find_map(|syntax| {
            Some(outline::ports(
                syntax,
                syntax.declaration_of("component", &module.name)?,
            ))
        });
        let ports = declared.unwrap_or_else(|| {
            let inputs = module
                .inputs
                .iter()
                .map(|port| (port.clone(), Direction::Input));
            inputs
                .chain(
                    module
                        .outputs
                        .iter()
                        .map(|port| (port.clone(), Direction::Output)),
                )
                .collect()
        });
        units.push(Unit {
            name,
            ports: ports
                .into_iter()
                .map(|(port, way)| (spelt(part, &port), way))
                .collect(),
            ..Unit::default()
        });
    }
    units
}

/// Takes the values of the generics, which a dump lacks, from the same netlist written as VHDL.
pub(super) fn parameters(
    project: &WorkLibrary,
    modules: &[NetlistModule],
    vhdl: &str,
) -> Result<Parameters> {
    let mut parameters = Parameters::new();
    for parent in modules {
        let body = vhdl.split_once(&format!("architecture rtl of {} is\n", parent.name));
        let mut maps = body
            .map_or("", |(_, body)| body)
            .split(" generic map (\n")
            .skip(1);
        for (index, cell) in parent.cells.iter().enumerate() {
            let Some(component) = cell.definition(modules).filter(|m| !m.generics.is_empty())
            else {
                continue;
            };
            let list = maps
                .next()
                .and_then(|map| parameter_list(project, component, map));
            let list = list.ok_or_else(|| {
                let message = format!("cannot convert the generics of `{}`", cell.kind);
                BuildError::at(project.locate(cell.place.as_ref()), message)
            })?;
            parameters.insert((parent.name.clone(), index), list);
        }
    }
    Ok(parameters)
}

fn parameter_list(project: &WorkLibrary, component: &NetlistModule, map: &str) -> Option<String> {
    let part = part_of(component);
    let ours = part.map_or(String::new(), |part| components::declaration(part, &[]));
    let vendor = &Syntax::new(&ours);
    let declared_in = |syntax| {
        Some((
            syntax,
            Syntax::declaration_of(syntax, "component", &component.name)?,
        ))
    };
    let by_user = project.syntaxes().find_map(declared_in);
    let declaration = by_user.or_else(|| declared_in(vendor));
    let mut list = Vec::new();
    let mut lines = map.lines();
    for (index, (name, kind)) in component.generics.iter().enumerate() {
        let bits = lines.next()?.split('"').nth(1)?;
        if by_user.is_none() && part.is_some() && !is_mapped(project, &component.name, name) {
            continue;
        }
        let is_boolean = declaration.is_some_and(|(syntax, at)| {
            let generics = syntax.interface(at, "generic");
            generics
                .get(index)
                .is_some_and(|g| syntax.key(g.subtype.start) == "boolean")
        });
        let value = match (is_boolean && part.is_some_and(|part| part.is_xilinx), bits) {
            (true, "1") => "\"TRUE\"".to_owned(),
            (true, _) => "\"FALSE\"".to_owned(),
            _ => value(kind, bits)?,
        };
        list.push(format!(".{}({value})", identifier(&spelt(part, name))));
    }
    Some(list.join(", "))
}

fn is_mapped(project: &WorkLibrary, component: &str, generic: &str) -> bool {
    project.syntaxes().any(|syntax| {
        let is = |at: usize, name| syntax.key(at).eq_ignore_ascii_case(name);
        let instances = syntax.instantiations(0..syntax.tokens.len());
        let mut formals = instances
            .iter()
            .filter(|i| is(i.name, component))
            .flat_map(|i| &i.generics);
        formals.any(|formal| formal.is_none_or(|at| is(at, generic)))
    })
}

fn value(kind: &str, bits: &str) -> Option<String> {
    let number = |bits: &str| u64::from_str_radix(bits, 2).ok();
    // Later versions of GHDL spell `pval.real` in other ways.
    Some(
        match kind
            .rsplit(['.', '_'])
            .find(|word| *word != "ps")?
            .to_lowercase()
            .as_str()
        {
            "real" => format!("{:?}", f64::from_bits(number(bits)?)),
            "integer" if bits.len() == 32 => (number(bits)? as i32).to_string(),
            "integer" | "time" => number(bits)?.to_string(),
            "string" => {
                let mut text = String::new();
                for start in (0..bits.len()).step_by(8) {
                    match number(bits.get(start..start + 8)?)? as u8 {
                        byte @ (b'"' | b'\\' | ..b' ' | 127..) => {
                            text.push_str(&format!("\\{byte:03o}"))
                        }
                        byte => text.push(byte.into()),
                    }
                }
                format!("\"{text}\"")
            }
            _ if bits.is_empty() => "\"\"".to_owned(),
            _ => format!("{}'b{bits}", bits.len()),
        },
    )
}
