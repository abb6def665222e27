//! Declaring what the sources instantiate and do not declare: vendors' parts, and generated cores.

use super::Request;
use super::library::WorkLibrary;
use crate::source::bindings::Binding;
use crate::source::edits::Edits;
use crate::source::syntax::{DesignUnit, Instantiation, Syntax, UnitKind};
use ports::Direction;
use std::collections::BTreeMap;
use vendor::components;
use vendor::idle_settings::{Idle, idleness};
use vendor::parts::{self, Part};
use verilog::scan::ScannedModule;

/// It also takes the place of every vendor's package.
pub(super) const PACKAGE: &str = "vgabench_vendor";

/// Components, by their names. Instances of one Verilog module may each need their own, and the
/// further ones then stand in further packages.
#[derive(Default)]
pub(super) struct Declarations(BTreeMap<String, Vec<String>>);

impl Declarations {
    /// Points a file's instances at the components that they need.
    pub fn add(
        &mut self,
        project: &WorkLibrary,
        request: &Request,
        syntax: &Syntax,
        edits: &mut Edits,
    ) {
        drop_idle_bindings(project, syntax, edits);
        for instance in syntax.instantiations(0..syntax.tokens.len()) {
            let name = syntax.key(instance.name);
            let is_component = is_declared(project, syntax, &instance);
            if project.unit(UnitKind::Entity, name).is_some() {
                // The vendors' tools do without the keyword, the library and the component.
                let is_implied = !instance.is_direct
                    && (!is_component || syntax.reads(instance.label + 2, &["work", ".", name]));
                if is_implied
                    || syntax.before(instance.name) == "entity"
                    || bypass_component(project, syntax, &instance, edits)
                {
                    edits.replace_all(
                        instance.label + 2..instance.name + 1,
                        &format!("entity work.{name}"),
                    );
                }
                continue;
            }
            if is_component && !instance.is_direct {
                continue;
            }
            let ports = Vec::from_iter(instance.ports.iter().flatten().map(|&at| syntax.key(at)));
            let part = parts::fitting(name, &ports, 0);
            let declaration = request
                .stubs
                .iter()
                .find_map(|text| as_component(&Syntax::new(text), name));
            let module = request
                .modules
                .iter()
                .find(|module| module.unit.name.eq_ignore_ascii_case(name));
            let part = part.filter(|_| module.is_none());
            let declaration = declaration
                .or(module.map(|module| of_verilog(module, syntax, &instance)))
                .or(part.map(|part| {
                    components::declaration(part, &further_generics(syntax, &instance, part))
                }));
            let Some(declaration) = declaration.or_else(|| {
                components::guess_clock_block(syntax.tokens[instance.name].spelling, &ports)
            }) else {
                continue;
            };
            if let Some(part) = part {
                drop_generics(syntax, &instance, edits, |generic| {
                    part.spelling(generic).is_none() && idleness(part.name, generic) == Idle::Always
                });
            }
            let end = if syntax.key(instance.name + 1) == "(" {
                syntax.skip(instance.name + 1)
            } else {
                instance.name + 1
            };
            let variants = self.0.entry(name.to_owned()).or_default();
            let known = variants.iter().position(|other| *other == declaration);
            let package = package_name(known.unwrap_or(variants.len()));
            if known.is_none() {
                variants.push(declaration);
            }
            edits.replace_all(instance.label + 2..end, &format!("work.{package}.{name}"));
        }
    }

    pub fn packages(&self) -> String {
        let count = self.0.values().map(Vec::len).max().unwrap_or(1);
        let package = |number: usize| {
            let components = self.0.values().filter_map(|variants| variants.get(number));
            format!(
                "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\npackage {} is {}\n{}\nend;\n",
                package_name(number),
                components::TYPES,
                String::from_iter(components.map(String::as_str))
            )
        };
        (0..count).map(package).collect()
    }
}

fn package_name(number: usize) -> String {
    match number {
        0 => PACKAGE.to_owned(),
        _ => format!("{PACKAGE}_{number}"),
    }
}

/// Declares the generics that an instance sets, that its stand-in lacks, and that may have to be refused.
fn further_generics(syntax: &Syntax, instance: &Instantiation, part: &'static Part) -> Vec<String> {
    let declaration = |&at: &usize| {
        let (name, value) = (
            syntax.key(at),
            syntax.tokens.get(at + 2)?.spelling.to_lowercase(),
        );
        let is_a_number = value.starts_with(|c: char| c == '-' || c.is_ascii_digit());
        let kind = match value.as_str() {
            _ if value.starts_with('\'') || name.ends_with("_inverted") => "bit",
            "true" | "false" => "boolean",
            _ if is_a_number && value.contains('.') => "real",
            _ if is_a_number => "integer",
            _ => "string",
        };
        let is_further = part.spelling(name).is_none() && idleness(part.name, name) != Idle::Always;
        is_further.then(|| format!("{name} : {kind}"))
    };
    instance
        .generics
        .iter()
        .flatten()
        .filter_map(declaration)
        .collect()
}

/// Whether its own unit, or a package, declares an instance's component.
fn is_declared(project: &WorkLibrary, syntax: &Syntax, instance: &Instantiation) -> bool {
    let declares = |other: &Syntax, unit: &DesignUnit| {
        unit.extent.clone().any(|at| {
            other.reads(at, &["component", syntax.key(instance.name)]) && other.before(at) != ":"
        })
    };
    let is_in_a_package = |other: &Syntax| {
        other
            .units
            .iter()
            .any(|unit| unit.kind == UnitKind::Package && declares(other, unit))
    };
    syntax
        .units
        .iter()
        .any(|unit| unit.extent.contains(&instance.label) && declares(syntax, unit))
        || project.syntaxes().any(is_in_a_package)
}

/// GHDL leaves the `inout` ports of a component unconnected. If it has one, this spells out what the
/// instance takes from the component, so that it can be of the entity itself.
fn bypass_component(
    project: &WorkLibrary,
    syntax: &Syntax,
    instance: &Instantiation,
    edits: &mut Edits,
) -> bool {
    let mut all = [syntax].into_iter().chain(project.syntaxes());
    let component = all.find_map(|other| {
        Some((
            other,
            other.declaration_of("component", syntax.key(instance.name))?,
        ))
    });
    let Some((theirs, heading)) = component.filter(|_| !instance.is_direct) else {
        return false;
    };
    if theirs
        .interface(heading, "port")
        .iter()
        .all(|port| port.direction != Direction::Either)
    {
        return false;
    }
    for list in ["generic", "port"] {
        let mut defaults = Vec::new();
        for (position, formal) in theirs.interface(heading, list).into_iter().enumerate() {
            let name = theirs.key(formal.name);
            match syntax.actual(instance, list, name, position) {
                Some(actual) if syntax.before(actual.start) != "=>" => {
                    edits.insert_before(actual.start, &format!("{name} =>"))
                }
                None if list == "generic" && !formal.value.is_empty() => {
                    defaults.push(format!("{name} => {}", theirs.spell(formal.value)))
                }
                _ => {}
            }
        }
        if !defaults.is_empty() && instance.generics.is_empty() {
            edits.insert_after(
                instance.name,
                &format!("generic map ({})", defaults.join(", ")),
            );
        } else if !defaults.is_empty() {
            edits.insert_before(
                syntax.skip(instance.name + 3) - 1,
                &format!(", {}", defaults.join(", ")),
            );
        }
    }
    true
}

/// A component that is bound to an entity with no source, such as a generated core, takes its name.
fn drop_idle_bindings(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    for unit in &syntax.units {
        for binding in Binding::all(syntax, unit.extent.clone()) {
            let (component, entity) = (syntax.key(binding.component), syntax.key(binding.entity));
            if project.unit(UnitKind::Entity, entity).is_some() {
                continue;
            }
            let mentions = unit
                .extent
                .clone()
                .filter(|&at| syntax.key(at) == component);
            for at in mentions.filter(|_| component != entity) {
                edits.replace(at, entity);
            }
            edits.replace_all(binding.extent, "");
        }
    }
}

fn as_component(syntax: &Syntax, name: &str) -> Option<String> {
    let at = syntax.declaration_of("entity", name)?;
    let mut end = at + 2;
    while ["generic", "port"].contains(&syntax.key(end)) {
        end = syntax.end_of(end) + 1;
    }
    Some(format!(
        "component {} end component;\n",
        syntax.spell(at..end)
    ))
}

/// A vector takes its width from what it is connected to. Only the generics that are set are declared.
fn of_verilog(module: &ScannedModule, syntax: &Syntax, instance: &Instantiation) -> String {
    let is_connected = |port: &str| {
        instance
            .ports
            .iter()
            .any(|formal| formal.is_none_or(|at| syntax.key(at).eq_ignore_ascii_case(port)))
    };
    let port = |(name, direction): &(String, Direction)| {
        let mode = match direction {
            Direction::Input => "in",
            Direction::Output => "out",
            Direction::Either => "inout",
        };
        let position = module
            .unit
            .ports
            .iter()
            .position(|(own, _)| own == name)
            .unwrap_or_default();
        let actual = syntax
            .actual(instance, "port", &name.to_lowercase(), position)
            .and_then(|actual| syntax.declaration(actual.start));
        let subtype = match actual.map(|actual| syntax.key(actual.subtype.start)) {
            _ if !module.vectors.contains(name) => "std_logic",
            Some(numeric @ ("unsigned" | "signed")) => numeric,
            _ => "std_logic_vector",
        };
        format!("{name} : {mode} {subtype}")
    };
    let ports = Vec::from_iter(
        module
            .unit
            .ports
            .iter()
            .filter(|(name, _)| is_connected(name))
            .map(port),
    );
    let generics = Vec::from_iter(
        instance
            .generics
            .iter()
            .flatten()
            .map(|&at| format!("{} : integer", syntax.key(at))),
    );
    components::component(&module.unit.name, &generics, &ports)
}

/// A stand-in has only the generics that change what it does.
fn drop_generics(
    syntax: &Syntax,
    instance: &Instantiation,
    edits: &mut Edits,
    is_idle: impl Fn(&str) -> bool,
) {
    let start = syntax.find(instance.name..syntax.end_of(instance.name), &["generic"]);
    if !syntax.reads(start, &["generic", "map", "("]) {
        return;
    }
    let (end, mut has_kept_one) = (syntax.skip(start + 2), false);
    for association in syntax.split(start + 3..end - 1, ",") {
        let is_dropped =
            syntax.key(association.start + 1) == "=>" && is_idle(syntax.key(association.start));
        if (is_dropped || !has_kept_one) && syntax.before(association.start) == "," {
            edits.replace(association.start - 1, "");
        }
        if is_dropped {
            edits.replace_all(association, "");
        }
        has_kept_one |= !is_dropped;
    }
    if !has_kept_one {
        edits.replace_all(start..end, "");
    }
}
