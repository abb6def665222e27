//! How instances are connected to their entities.

use crate::Request;
use crate::library::Library;
use crate::source::{Class, Edits, Instance, Interface, Kind, Object, Syntax};
use ports::Direction;

fn instance_on(syntax: &Syntax, line: usize) -> Option<&Instance> {
    let mut instances = syntax.instances.iter();
    instances.rfind(|instance| syntax.line(instance.extent.start) <= line)
}

/// The component or the entity that an instance is of.
pub fn interface_of<'a>(
    library: Library<'a>,
    syntax: &Syntax,
    instance: &Instance,
) -> Option<Interface<'a>> {
    let named = |kind| library.named(kind, syntax.key(instance.name));
    // The instance of a component with an `inout` port has become one of its entity.
    let component = named(Kind::Component).filter(|it| !instance.is_direct && !it.has_inout());
    component.or_else(|| named(Kind::Entity))
}

/// An instance whose ports are to go through signals of their own.
struct Adapter<'a> {
    syntax: &'a Syntax,
    instance: &'a Instance,
    interface: Interface<'a>,
}

impl<'a> Adapter<'a> {
    fn on(library: Library<'a>, syntax: &'a Syntax, line: usize) -> Option<Self> {
        let instance = instance_on(syntax, line)?;
        let interface = interface_of(library, syntax, instance)?;
        Some(Self {
            syntax,
            instance,
            interface,
        })
    }

    fn signal(&self, port: &Object, suffix: &str) -> String {
        let label = self.syntax.key(self.instance.extent.start);
        format!("{label}_{}_{suffix}", port.key)
    }

    /// Puts the instance in a block with a signal of the port's subtype. Each link joins that signal,
    /// or a part of it, to an actual. Blocks nest, the first outermost.
    fn wrap(&self, port: &Object, signal: &str, links: &[(String, String)], edits: &mut Edits) {
        let assignments =
            String::from_iter(links.iter().map(|(part, actual)| match port.direction {
                Direction::Input => format!("{signal}{part} <= {actual};"),
                _ => format!("{actual} <= {signal}{part};"),
            }));
        let subtype = String::from_iter(port.subtype.clone().map(|at| self.with_generic(at)));
        let block =
            format!("{signal}_block : block signal {signal} : {subtype}; begin {assignments}");
        edits.wrap(&self.instance.extent, &block, "end block;");
    }

    /// A word of a port's subtype or, if it is a generic, the instance's value for it.
    fn with_generic(&self, at: usize) -> String {
        let (theirs, mut generics) = (self.interface.syntax, self.interface.generics().enumerate());
        let Some((position, generic)) = generics.find(|(_, each)| each.key == theirs.key(at))
        else {
            return theirs.spell(at..at + 1);
        };
        match self
            .syntax
            .actual(&self.instance.generics, &generic.key, position)
        {
            Some(actual) => format!("({})", self.syntax.spell(actual)),
            None => format!("({})", theirs.spell(&generic.value)),
        }
    }
}

/// Gives a signal of its own to the port that is `named`, or else to each input that has an expression.
pub fn name_actuals(
    library: Library,
    syntax: &Syntax,
    line: usize,
    named: Option<&str>,
    edits: &mut Edits,
) {
    let Some(adapter) = Adapter::on(library, syntax, line) else {
        return;
    };
    for (position, port) in adapter.interface.ports().enumerate() {
        let Some(actual) = syntax.actual(&adapter.instance.ports, &port.key, position) else {
            continue;
        };
        let has_expression = port.direction == Direction::Input && actual.len() > 1;
        if named.map_or(has_expression, |name| name == port.key) {
            let signal = adapter.signal(port, "value");
            let link = (String::new(), syntax.spell(&actual));
            adapter.wrap(port, &signal, &[link], edits);
            edits.replace_all(actual, &signal);
        }
    }
}

/// Connects the whole of a port to a signal, and the parts that are wanted to that.
pub fn connect_rest(library: Library, syntax: &Syntax, line: usize, edits: &mut Edits) {
    let reaches_line = |it: &Adapter| syntax.line(it.instance.extent.end - 1) >= line;
    let Some(adapter) = Adapter::on(library, syntax, line).filter(reaches_line) else {
        return;
    };
    for port in adapter.interface.ports() {
        let mut parts = Vec::from_iter(&adapter.instance.ports);
        parts.retain(|each| {
            each.name()
                .is_some_and(|at| syntax.reads(at, &[&port.key, "("]))
        });
        if parts.is_empty() || port.direction == Direction::Either {
            continue;
        }
        let (signal, mut links) = (adapter.signal(port, "whole"), Vec::new());
        for (number, part) in parts.iter().enumerate() {
            let (extent, actual) = (part.extent(), &part.actual);
            if syntax.key(actual.start) != "open" {
                let suffix = syntax.spell(extent.start + 1..actual.start - 1);
                links.push((suffix, syntax.spell(actual)));
            }
            match number {
                0 => edits.omit(extent, &format!(" {} => {signal}", port.key)),
                _ => edits.omit(extent.start - 1..extent.end, ""),
            }
        }
        adapter.wrap(port, &signal, &links, edits);
    }
}

/// Leaves out the entity of the component that `user` instantiates on `line`.
pub fn hide_entity(syntax: &Syntax, user: &Syntax, line: usize, edits: &mut Edits) {
    if let Some(instance) = instance_on(user, line).filter(|instance| !instance.is_direct) {
        let name = user.key(instance.name);
        for unit in syntax.units().filter(|unit| syntax.key(unit.name) == name) {
            // GHDL refuses a file with nothing in it.
            let package = format!(" package {name}_{} is end; ", unit.name);
            edits.omit(&unit.extent, &package);
        }
    }
}

pub fn default_to_zero(syntax: &Syntax, name: &str, edits: &mut Edits) {
    for port in syntax.of_class(Class::Port) {
        let zero = match port.mark.as_str() {
            _ if port.key != name || !port.value.is_empty() => continue,
            "integer" | "natural" => ":= 0",
            "boolean" => ":= false",
            _ if port.subtype.len() == 1 => ":= '0'",
            _ => ":= (others => '0')",
        };
        edits.wrap(&port.subtype, "", zero);
    }
}

pub fn separate_generics(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let top = syntax.named(Kind::Entity, request.top).into_iter();
    for generic in top.flat_map(Interface::generics) {
        if syntax.key(generic.name + 1) == "," && !request.generics.is_empty() {
            let rest = syntax.spell(generic.subtype.start..generic.value.end);
            edits.replace(generic.name + 1, &format!(" : {rest};"));
        }
    }
}

pub fn drop_attributes(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for node in syntax.within(&syntax.on_line(line)) {
        if syntax.key(node.keyword) == "attribute" && syntax.key(node.name + 1) == "of" {
            edits.omit(&node.extent, "");
        }
    }
}
