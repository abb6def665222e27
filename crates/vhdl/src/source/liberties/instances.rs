//! Liberties in how instances are connected.

use crate::source::edits::Edits;
use crate::source::syntax::{DesignUnit, Instantiation, Object, Syntax, UnitKind};
use ports::Direction;
use std::ops::Range;

/// Puts the instance in a block, with a signal of the port's own subtype for each expression that
/// it is connected to, and for the port that is `named`.
pub(super) fn name_actuals(
    syntax: &Syntax,
    line: usize,
    named: Option<&str>,
    all: &[&Syntax],
    edits: &mut Edits,
) {
    let Some(instance) = instance_on(syntax, line) else {
        return;
    };
    let Some((theirs, heading)) = declaration(syntax, &instance, all) else {
        return;
    };
    let (label, end) = (syntax.key(instance.label), syntax.end_of(instance.label));
    for (position, port) in theirs.interface(heading, "port").iter().enumerate() {
        let Some(actual) = syntax.actual(&instance, "port", theirs.key(port.name), position) else {
            continue;
        };
        let is_input = port.direction == Direction::Input;
        if !named.map_or(is_input && actual.len() > 1, |name| {
            name == theirs.key(port.name)
        }) {
            continue;
        }
        let (signal, value) = (
            format!("{label}_{}_value", theirs.key(port.name)),
            syntax.spell(actual.clone()),
        );
        let subtype = with_generics(syntax, &instance, (theirs, heading), port.subtype.clone());
        let assignment = if is_input {
            format!("{signal} <= {value};")
        } else {
            format!("{value} <= {signal};")
        };
        // Blocks nest, the first outermost.
        edits.wrap(
            instance.label..end + 1,
            &format!("{signal}_block : block signal {signal} : {subtype}; begin {assignment}"),
            "end block;",
        );
        edits.replace_all(actual, &signal);
    }
}

pub(super) fn hide_entity(syntax: &Syntax, user: &Syntax, line: usize, edits: &mut Edits) {
    if let Some(instance) = instance_on(user, line).filter(|instance| !instance.is_direct) {
        for unit in syntax
            .units
            .iter()
            .filter(|unit| syntax.key(unit.name) == user.key(instance.name))
        {
            // GHDL refuses a file with nothing in it.
            edits.omit(
                unit.extent.clone(),
                format!(" package {}_{} is end; ", syntax.key(unit.name), unit.name),
            );
        }
    }
}

pub(super) fn default_to_zero(syntax: &Syntax, name: &str, edits: &mut Edits) {
    let is_heading = |&at: &usize| ["entity", "component"].contains(&syntax.before(at));
    let ports = (0..syntax.tokens.len())
        .filter(is_heading)
        .flat_map(|at| syntax.interface(at, "port"));
    for port in ports.filter(|port| syntax.key(port.name) == name && port.value.is_empty()) {
        let zero = match syntax.key(port.subtype.start) {
            "integer" | "natural" => ":= 0",
            "boolean" => ":= false",
            _ if port.subtype.len() == 1 => ":= '0'",
            _ => ":= (others => '0')",
        };
        edits.wrap(port.subtype, "", zero);
    }
}

/// Disconnects `signal` from each output that its entity never assigns, and so drives nothing.
pub(super) fn open_idle_outputs(syntax: &Syntax, signal: &str, all: &[&Syntax], edits: &mut Edits) {
    for instance in syntax.instantiations(0..syntax.tokens.len()) {
        let name = syntax.key(instance.name);
        let Some((theirs, entity)) = all
            .iter()
            .find_map(|other| Some((other, other.declaration_of("entity", name)?)))
        else {
            continue;
        };
        let is_its_body = |unit: &&DesignUnit| {
            unit.kind == UnitKind::Architecture && theirs.key(unit.name) == name
        };
        let bodies = Vec::from_iter(theirs.units.iter().filter(is_its_body));
        let Some((declarer, heading)) = declaration(syntax, &instance, all) else {
            continue;
        };
        for (position, port) in declarer.interface(heading, "port").iter().enumerate() {
            let formal = declarer.key(port.name);
            let is_unset = |own: &Object| {
                theirs.key(own.name) == formal
                    && own.direction == Direction::Output
                    && own.value.is_empty()
            };
            let mentions_it =
                |body: &&DesignUnit| body.extent.clone().any(|at| theirs.key(at) == formal);
            if let Some(actual) = syntax.actual(&instance, "port", formal, position)
                && syntax.key(actual.start) == signal
                && theirs.interface(entity, "port").iter().any(is_unset)
                && !bodies.is_empty()
                && !bodies.iter().any(mentions_it)
            {
                edits.replace_all(actual, "open");
            }
        }
    }
}

fn instance_on(syntax: &Syntax, line: usize) -> Option<Instantiation> {
    let mut instances = syntax.instantiations(0..syntax.tokens.len()).into_iter();
    instances.rfind(|instance| syntax.tokens[instance.label].line <= line)
}

/// Connects the whole of a port to a signal of a block, and the parts that are wanted to that.
pub(super) fn connect_rest(syntax: &Syntax, line: usize, all: &[&Syntax], edits: &mut Edits) {
    let Some(instance) = instance_on(syntax, line) else {
        return;
    };
    let Some((theirs, heading)) = declaration(syntax, &instance, all) else {
        return;
    };
    let end = syntax.end_of(instance.label);
    if syntax.tokens[end.min(syntax.tokens.len() - 1)].line < line {
        return;
    }
    for port in theirs.interface(heading, "port") {
        let name = theirs.key(port.name);
        let is_part = |&at: &usize| syntax.reads(at, &[name, "("]);
        let parts = Vec::from_iter(instance.ports.iter().flatten().copied().filter(is_part));
        if parts.is_empty() || port.direction == Direction::Either {
            continue;
        }
        let signal = format!("{}_{name}_whole", syntax.key(instance.label));
        let mut assignments = String::new();
        for &formal in &parts {
            let arrow = syntax.skip(formal + 1);
            let actual = arrow + 1..syntax.find(arrow..end, &[",", ")"]);
            if syntax.key(actual.start) != "open" {
                let part = syntax.spell(formal + 1..arrow);
                let actual = syntax.spell(actual.clone());
                assignments += &match port.direction {
                    Direction::Input => format!("{signal}{part} <= {actual};"),
                    _ => format!("{actual} <= {signal}{part};"),
                };
            }
            if formal == parts[0] {
                edits.omit(formal..actual.end, format!(" {name} => {signal}"));
            } else {
                edits.omit(formal - 1..actual.end, String::new());
            }
        }
        let subtype = with_generics(syntax, &instance, (theirs, heading), port.subtype);
        edits.wrap(
            instance.label..end + 1,
            &format!("{signal}_block : block signal {signal} : {subtype}; begin {assignments}"),
            "end block;",
        );
    }
}

/// The file that declares what an instance is of, and where its name stands there.
fn declaration<'a>(
    syntax: &Syntax,
    instance: &Instantiation,
    all: &[&'a Syntax<'a>],
) -> Option<(&'a Syntax<'a>, usize)> {
    let declared = |keyword| {
        all.iter().find_map(|&other| {
            Some((
                other,
                other.declaration_of(keyword, syntax.key(instance.name))?,
            ))
        })
    };
    // The instance of a component with an `inout` port has become one of its entity.
    let has_inout = |(other, at): &(&Syntax, usize)| {
        let ports = other.interface(*at, "port");
        ports.iter().any(|port| port.direction == Direction::Either)
    };
    let component =
        declared("component").filter(|component| !instance.is_direct && !has_inout(component));
    component.or_else(|| declared("entity"))
}

/// A port's subtype, with the values that an instance gives to the generics in it.
fn with_generics(
    syntax: &Syntax,
    instance: &Instantiation,
    (theirs, heading): (&Syntax, usize),
    subtype: Range<usize>,
) -> String {
    let generics = theirs.interface(heading, "generic");
    let word = |at: usize| {
        let is_it = |generic: &Object| theirs.key(generic.name) == theirs.key(at);
        let Some(position) = generics.iter().position(is_it) else {
            return theirs.spell(at..at + 1);
        };
        match syntax.actual(instance, "generic", theirs.key(at), position) {
            Some(actual) => format!("({})", syntax.spell(actual)),
            None => format!("({})", theirs.spell(generics[position].value.clone())),
        }
    };
    String::from_iter(subtype.map(word))
}
