//! Listing a file's entities and packages, and what each needs.

use super::{Binding, Instance, Interface, Kind, Node, Syntax};
use crate::WORDS;
use hdl::outline::{self, Unit};
use std::collections::HashMap;

impl Syntax {
    /// One unit for each entity or package that the file declares or gives a body.
    pub fn outline(&self) -> Vec<Unit> {
        let (mut units, mut positions) = (Vec::new(), HashMap::new());
        for node in self.units() {
            let position = *positions.entry(self.key(node.name)).or_insert(units.len());
            if position == units.len() {
                units.push(Unit {
                    name: self.spelling(node.name).to_owned(),
                    line: self.line(node.name),
                    is_package: matches!(node.kind, Kind::Package | Kind::PackageBody),
                    is_only_a_body: node.kind == Kind::PackageBody,
                    ..Unit::default()
                });
            }
            let unit = &mut units[position];
            match node.kind {
                Kind::Entity => unit.ports = Interface { syntax: self, node }.port_names(),
                Kind::Architecture => unit.has_body |= !self.is_a_stub(node),
                Kind::PackageBody => unit.has_body = true,
                _ => {}
            }
            let is_here = |at: usize| node.extent.contains(&at);
            let bindings = Vec::from_iter(self.bindings.iter().filter(|b| is_here(b.component)));
            for instance in self.instances_in(node) {
                unit.instances
                    .push(self.outline_instance(instance, &bindings));
            }
            let bound = bindings.iter().map(|binding| self.key(binding.entity));
            unit.imports
                .extend(bound.chain(self.packages(node)).map(str::to_owned));
            unit.imports.sort();
            unit.imports.dedup();
        }
        units
    }

    /// A vendor tool's stub is an architecture with no statements.
    fn is_a_stub(&self, architecture: &Node) -> bool {
        let mut extent = architecture.extent.clone();
        let last_begin = extent.rfind(|&at| self.key(at) == "begin");
        last_begin.is_some_and(|at| {
            self.key(at + 1) == "end" && self.end_of(at) + 1 >= architecture.extent.end
        })
    }

    fn outline_instance(&self, instance: &Instance, bindings: &[&Binding]) -> outline::Instance {
        let labels = ["all", "others", self.key(instance.extent.start)];
        let binding = bindings.iter().find(|binding| {
            self.key(binding.component) == self.key(instance.name)
                && self.has(binding.extent.start..binding.component, &labels)
        });
        let mut ports = self.formals(&instance.ports);
        let positional = instance.ports.len() - ports.len();
        ports.dedup();
        let name = binding.map_or(instance.name, |binding| binding.entity);
        outline::Instance {
            of: self.key(name).to_owned(),
            line: self.line(instance.extent.start),
            ports: ports.into_iter().map(str::to_owned).collect(),
            positional,
            ..outline::Instance::default()
        }
    }

    /// The user's own packages that a unit names.
    fn packages(&self, unit: &Node) -> Vec<&str> {
        // `work.package.item` needs no `use` clause.
        let selected = unit.extent.clone().filter(|&at| {
            self.reads(at, &["work", "."]) && self.key(at + 3) == "." && self.before(at) != "use"
        });
        let mut packages = Vec::new();
        for at in self.uses(&unit.extent).into_iter().chain(selected) {
            let library = self.key(at);
            let package = self.key(at + if self.lacks_its_library(at) { 0 } else { 2 });
            let is_supplied =
                WORDS.has("standard libraries", library) || WORDS.has("vendor libraries", library);
            if !is_supplied && package != "all" {
                packages.push(package);
            }
        }
        packages
    }
}
