//! An instance of an entity that nothing defines or declares. It becomes one of a component whose
//! outputs are the signals that nothing else drives.

use super::instances::interface_of;
use crate::Request;
use crate::source::{Class, Instance, Interface, Kind, Object, Span, Syntax};
use ports::Direction;
use vendor::{components, parts};

/// Between the entity's name and a number, in such a component's name.
pub const UNDECLARED: &str = "_vgabench_undeclared_";

/// A block to take its place. `None` if its outputs, or their types, cannot be told.
pub fn block(request: &Request, syntax: &Syntax, instance: &Instance) -> Option<String> {
    let (mut ports, mut actuals) = (Vec::new(), Vec::new());
    for actual in instance.ports.iter().map(|it| &it.actual) {
        let name = syntax.key(actual.start);
        let Some(object) = syntax.declaration(actual.start) else {
            let mut signals = request.syntaxes().flat_map(|it| it.of_class(Class::Signal));
            if signals.any(|it| it.key == name) || !syntax.each(&["alias", name]).is_empty() {
                return None;
            }
            continue;
        };
        let can_be_driven = object.class == Class::Signal
            || object.class == Class::Port && object.direction != Direction::Input;
        if !can_be_driven || !is_a_name(syntax, actual) {
            continue;
        }
        let others = other_drivers(request, syntax, instance, name)?;
        let overlaps = Vec::from_iter(others.iter().map(|other| overlap(syntax, actual, other)));
        if overlaps.contains(&Some(true)) {
            continue;
        } else if overlaps.contains(&None) {
            return None;
        }
        let subtype = subtype(request, syntax, object, actual)?;
        ports.push(format!("vgabench_{} : out {subtype}", ports.len()));
        actuals.push(syntax.spell(actual));
    }
    let name = format!("{}{UNDECLARED}{}", syntax.key(instance.name), instance.name);
    let component = components::component(&name, &[], &ports);
    let map = match actuals[..] {
        [] => String::new(),
        _ => format!("port map ({})", actuals.join(", ")),
    };
    let (label, component) = (syntax.key(instance.extent.start), component.trim_end());
    Some(format!(
        " {label} : block {component} begin vgabench_box : {name} {map}; end block;"
    ))
}

/// Whether it is a signal or a part of one, and no expression.
fn is_a_name(syntax: &Syntax, actual: &Span) -> bool {
    syntax
        .suffixes(actual.start)
        .last()
        .unwrap_or(actual.start + 1)
        == actual.end
}

/// Whether two names in one signal share anything, if their indices are plain numbers.
fn overlap(syntax: &Syntax, one: &Span, other: &Span) -> Option<bool> {
    if one.len() == 1 || other.len() == 1 {
        return Some(true);
    }
    let ends = |name: &Span| {
        let index = syntax.unwrapped(&(name.start + 1..syntax.skip(name.start + 1)))?;
        let ends = syntax
            .low_and_high(&index)
            .unwrap_or([index.clone(), index]);
        let [low, high] = ends.map(|end| syntax.spell(end).trim().parse::<u32>().ok());
        low.zip(high)
    };
    let (one, other) = (ends(one)?, ends(other)?);
    Some(one.0 <= other.1 && other.0 <= one.1)
}

fn subtype(request: &Request, syntax: &Syntax, object: &Object, actual: &Span) -> Option<String> {
    if actual.len() == 1 {
        return Some(syntax.spell(&object.subtype));
    }
    let index = syntax.unwrapped(&(actual.start + 1..actual.end))?;
    if syntax.bounds(&index).is_some() {
        return Some(format!("{}({})", object.mark, syntax.spell(index)));
    }
    if ["std_logic_vector", "unsigned", "signed"].contains(&&*object.mark) {
        return Some("std_logic".to_owned());
    }
    let Interface { syntax, node } = request.named(Kind::Type, &object.mark)?;
    Some(syntax.spell(syntax.find(&node.body, &["of"]) + 1..node.body.end))
}

/// Each target or actual by which something else drives a signal. Of two such instances, the first
/// does. `None` if a procedure might.
fn other_drivers(
    request: &Request,
    syntax: &Syntax,
    instance: &Instance,
    name: &str,
) -> Option<Vec<Span>> {
    let unit = syntax.around(instance.name).last()?;
    let assignments = syntax.all_in(&unit.extent, Kind::Assignment).into_iter();
    let mut drivers = Vec::from_iter(assignments.map(|it| it.head.clone()));
    for other in syntax
        .instances_in(unit)
        .filter(|it| it.name != instance.name)
    {
        let known = ports_of(request, syntax, other);
        for (position, association) in other.ports.iter().enumerate() {
            let formal = association.name.map(|at| syntax.key(at));
            let is_it =
                |port: &&(String, _)| formal.is_some_and(|it| port.0.eq_ignore_ascii_case(it));
            let port = known
                .iter()
                .find(is_it)
                .or(known.get(position).filter(|_| formal.is_none()));
            if port.map_or(other.name < instance.name, |port| {
                port.1 != Direction::Input
            }) {
                drivers.push(association.actual.clone());
            }
        }
    }
    drivers.retain(|driver| syntax.key(driver.start) == name);
    let mut calls = syntax.all_in(&unit.body, Kind::Other).into_iter();
    let is_a_call = |it: &Span| {
        syntax
            .instances
            .iter()
            .all(|other| !it.contains(&other.name))
    };
    let may_be_passed = calls.any(|it| is_a_call(&it.extent) && syntax.has(&it.extent, &[name]));
    (!drivers.is_empty() || !may_be_passed).then_some(drivers)
}

/// Empty if they are not known.
fn ports_of(request: &Request, syntax: &Syntax, instance: &Instance) -> Vec<(String, Direction)> {
    let name = syntax.key(instance.name);
    let stub = || {
        request
            .stubs
            .iter()
            .find_map(|it| it.named(Kind::Entity, name))
    };
    if let Some(interface) = interface_of(request, name, instance.is_direct).or_else(stub) {
        return interface.port_names();
    }
    let mut modules = request.modules.iter().map(|module| &module.unit);
    if let Some(module) = modules.find(|it| it.name.eq_ignore_ascii_case(name)) {
        return module.ports.clone();
    }
    let formals = syntax.formals(&instance.ports);
    let ours = parts::fitting(name, &formals, 0).map(|part| components::declaration(part, &[]));
    let ours = ours.or_else(|| components::guess_clock_block(name, &formals));
    let ours = Syntax::parse(&format!("package ours is {}", ours.unwrap_or_default()));
    let component = ours.named(Kind::Component, name);
    component.map_or(Vec::new(), |it| it.port_names())
}
