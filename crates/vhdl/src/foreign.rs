//! Components that have no entity: what they are, and the generics of each instance.

use crate::Request;
use crate::netlist::Module;
use crate::source::{Interface, Kind, Syntax};
use anyhow::{Result, bail};
use diagnostics::BuildError;
use hdl::outline::Unit;
use itertools::Itertools;
use vendor::components;
use vendor::parts::{self, Part};
use verilog::names::identifier;

/// The vendor's part that a component is, if it is one.
pub fn part_of(component: &Module) -> Option<&'static Part> {
    let ports = component.ports().map(|(name, _)| name).collect_vec();
    parts::fitting(&component.name, &ports, 0)
}

/// VHDL does not record the letter case of a part's names.
pub fn spelt(part: Option<&'static Part>, name: &str) -> String {
    let spelling = part.and_then(|part| part.spelling(name));
    spelling.unwrap_or(name).to_owned()
}

/// The components' names and ports, spelled as the Verilog spells them.
pub fn units(request: &Request, modules: &[Module]) -> Vec<Unit> {
    let unit = |module: &Module| {
        let part = part_of(module);
        let declared = request.named(Kind::Component, &module.name);
        let in_netlist = module.ports().map(|(name, way)| (name.to_owned(), way));
        let ports = declared.map_or(in_netlist.collect(), Interface::port_names);
        Unit {
            name: spelt(part, &module.name),
            ports: Vec::from_iter(ports.iter().map(|(name, way)| (spelt(part, name), *way))),
            ..Unit::default()
        }
    };
    let components = modules.iter().filter(|module| module.boundary.is_none());
    Vec::from_iter(components.map(unit).unique_by(|unit| unit.name.clone()))
}

/// Takes the values of the generics, which a dump lacks, from the same netlist written as VHDL.
pub fn set_generics(request: &Request, modules: &mut [Module], vhdl: &str) -> Result<()> {
    for parent in 0..modules.len() {
        let heading = format!("architecture rtl of {} is\n", modules[parent].name);
        let (_, body) = vhdl.split_once(&heading).unwrap_or_default();
        let mut maps = body.split(" generic map (\n").skip(1);
        for index in 0..modules[parent].cells.len() {
            let cell = &modules[parent].cells[index];
            if let Some(component) = cell.definition(modules).filter(|m| !m.generics.is_empty()) {
                let Some(list) = parameter_list(request, component, maps.next().unwrap_or(""))
                else {
                    let message = format!("cannot convert the generics of `{}`", cell.kind);
                    bail!(BuildError::at(request.locate(cell.place), message));
                };
                modules[parent].cells[index].generics = list;
            }
        }
    }
    Ok(())
}

fn parameter_list(request: &Request, component: &Module, map: &str) -> Option<String> {
    let part = part_of(component);
    let ours = part.map_or(String::new(), |part| components::declaration(part, &[]));
    let ours = Syntax::parse(&format!("package ours is {ours}"));
    let by_user = request.named(Kind::Component, &component.name);
    let declaration = by_user.or_else(|| ours.named(Kind::Component, &component.name));
    let (mut list, mut lines) = (Vec::new(), map.lines());
    for (index, (name, kind)) in component.generics.iter().enumerate() {
        let bits = lines.next()?.split('"').nth(1)?;
        if by_user.is_none() && part.is_some() && !is_mapped(request, &component.name, name) {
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

fn is_mapped(request: &Request, component: &str, generic: &str) -> bool {
    request.syntaxes().any(|syntax| {
        let is = |at: usize, name| syntax.key(at).eq_ignore_ascii_case(name);
        let instances = syntax.instances.iter().filter(|it| is(it.name, component));
        let mut associations = instances.flat_map(|instance| &instance.generics);
        associations.any(|each| each.name.is_none_or(|at| is(at, generic)))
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
