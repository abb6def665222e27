//! Listing a file's entities and packages, and what each needs.

use super::bindings::Binding;
use super::libraries;
use super::syntax::{Syntax, UnitKind};
use hdl::outline::{Instance, Unit};
use ports::Direction;
use std::collections::HashMap;

/// One unit for each entity or package that `text` declares or gives a body.
pub fn outline(text: &str) -> Vec<Unit> {
    let syntax = Syntax::new(text);
    let mut units: Vec<Unit> = Vec::new();
    let mut positions = HashMap::new();
    for part in &syntax.units {
        let name = &syntax.tokens[part.name];
        let position = *positions.entry(&name.key).or_insert_with(|| {
            units.push(Unit {
                name: name.spelling.to_owned(),
                line: name.line,
                is_package: matches!(part.kind, UnitKind::Package | UnitKind::PackageBody),
                is_only_a_body: part.kind == UnitKind::PackageBody,
                ..Unit::default()
            });
            units.len() - 1
        });
        let unit = &mut units[position];
        match part.kind {
            UnitKind::Entity => unit.ports = ports(&syntax, part.name),
            // A vendor tool's stub is an architecture with no statements.
            UnitKind::Architecture => {
                let last_begin = part.extent.clone().rfind(|&at| syntax.key(at) == "begin");
                let is_stub = last_begin.is_some_and(|at| {
                    syntax.key(at + 1) == "end" && syntax.end_of(at) + 1 >= part.extent.end
                });
                unit.has_body |= !is_stub;
            }
            UnitKind::Package => {}
            UnitKind::PackageBody => unit.has_body = true,
        }
        let bindings = Binding::all(&syntax, part.extent.clone());
        for found in syntax.instantiations(part.extent.clone()) {
            let binding = bindings.iter().find(|each| each.binds(&syntax, &found));
            let name = binding.map_or(found.name, |binding| binding.entity);
            let named = found.ports.iter().flatten();
            let mut ports: Vec<_> = named.map(|&at| syntax.key(at).to_owned()).collect();
            ports.dedup();
            unit.instances.push(Instance {
                of: syntax.key(name).to_owned(),
                line: syntax.tokens[found.label].line,
                ports,
                positional: found.ports.iter().filter(|formal| formal.is_none()).count(),
                ..Instance::default()
            });
        }
        let bound = bindings.iter().map(|binding| syntax.key(binding.entity));
        unit.imports.extend(bound.map(str::to_owned));
        // `work.package.item` needs no `use` clause.
        let selected = part.extent.clone().filter(|&at| {
            syntax.reads(at, &["work", "."])
                && syntax.key(at + 3) == "."
                && syntax.before(at) != "use"
        });
        for library in syntax.uses(part.extent.clone()).into_iter().chain(selected) {
            let package = syntax.key(if syntax.lacks_its_library(library) {
                library
            } else {
                library + 2
            });
            if !libraries::is_supplied(syntax.key(library)) && package != "all" {
                unit.imports.push(package.to_owned());
            }
        }
    }
    for unit in &mut units {
        unit.imports.sort();
        unit.imports.dedup();
    }
    units
}

/// The ports of the entity or component whose name is at `name`.
pub fn ports(syntax: &Syntax, name: usize) -> Vec<(String, Direction)> {
    let ports = syntax.interface(name, "port").into_iter();
    ports
        .map(|port| (syntax.tokens[port.name].spelling.to_owned(), port.direction))
        .collect()
}
