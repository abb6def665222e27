//! Listing a file's entities and packages, and what each needs.

use super::{Binding, Instance, Interface, Kind, Node, Syntax};
use crate::WORDS;
use hdl::outline::{self, Unit, unescaped};
use itertools::Itertools;

impl Syntax {
    /// One unit for each entity or package that the file declares or gives a body.
    pub fn outline(&self) -> Vec<Unit> {
        let key = |node: &&Node| self.key(node.name);
        let groups = self.units().into_group_map_by(key).into_values();
        let groups = groups.sorted_by_key(|nodes| nodes[0].id);
        groups.map(|nodes| self.outline_unit(&nodes)).collect()
    }

    /// The file's code without the units of these names, and with the rest on its own lines.
    pub fn text_without(&self, names: &[String]) -> String {
        let is_named = |node: &&Node| names.iter().any(|name| name == self.key(node.name));
        let left_out = Vec::from_iter(self.units().filter(is_named));
        let (mut text, mut line) = (String::new(), 1);
        for at in self.whole() {
            if !left_out.iter().any(|unit| unit.extent.contains(&at)) {
                text += &"\n".repeat(self.line(at) - line);
                text += &self.spell(at..at + 1);
                line = self.line(at);
            }
        }
        text
    }

    fn outline_unit(&self, nodes: &[&Node]) -> Unit {
        let (first, mut imports) = (nodes[0], Vec::new());
        let mut unit = Unit {
            name: self.spelling(first.name).to_owned(),
            line: self.line(first.name),
            is_package: matches!(first.kind, Kind::Package | Kind::PackageBody),
            is_only_a_body: first.kind == Kind::PackageBody,
            ..Unit::default()
        };
        for &node in nodes {
            match node.kind {
                Kind::Entity => unit.ports = Interface { syntax: self, node }.port_names(),
                Kind::Architecture => unit.has_body |= !self.is_a_stub(node),
                Kind::PackageBody => unit.has_body = true,
                _ => {}
            }
            let mut bindings = Vec::from_iter(&self.bindings);
            bindings.retain(|binding| node.extent.contains(&binding.component));
            let outline = |instance| self.outline_instance(instance, &bindings);
            unit.instances.extend(self.instances_in(node).map(outline));
            imports.extend(bindings.iter().map(|binding| self.key(binding.entity)));
            imports.extend(self.packages(node));
        }
        unit.imports = Vec::from_iter(imports.into_iter().sorted().dedup().map(str::to_owned));
        unit
    }

    /// A vendor tool's stub is an architecture with no statements.
    fn is_a_stub(&self, Node { extent, .. }: &Node) -> bool {
        let last_begin = self.each_in(extent, &["begin"]).pop();
        last_begin.is_some_and(|at| self.key(at + 1) == "end" && self.end_of(at) + 1 >= extent.end)
    }

    fn outline_instance(&self, instance: &Instance, bindings: &[&Binding]) -> outline::Instance {
        let labels = ["all", "others", self.key(instance.extent.start)];
        let binding = bindings.iter().find(|binding| {
            self.key(binding.component) == self.key(instance.name)
                && self.has(binding.extent.start..binding.component, &labels)
        });
        let ports = self.formals(&instance.ports);
        let name = binding.map_or(instance.name, |binding| binding.entity);
        outline::Instance {
            of: self.key(name).to_owned(),
            line: self.line(instance.extent.start),
            positional: instance.ports.len() - ports.len(),
            ports: ports
                .into_iter()
                .dedup()
                .map(|it| unescaped(it).to_owned())
                .collect(),
            ..outline::Instance::default()
        }
    }

    /// The user's own packages that a unit names.
    fn packages(&self, unit: &Node) -> Vec<&str> {
        // `work.package.item` needs no `use` clause.
        let mut selected = self.each_in(&unit.extent, &["work", "."]);
        selected.retain(|&at| self.key(at + 3) == "." && self.before(at) != "use");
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
