//! Declarations of ports.

use super::code::{Edits, InstanceTokens, ModuleTokens, Parsed};
use super::statements::Effects;
use crate::lexer::{Kind, items};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// `input [7:0] level = 3` counts only where nothing is connected, so the value moves to those
/// instances. If it cannot, the declaration stays as it is, and Verilator names it.
pub fn move_input_defaults(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let inputs = code
            .outer_level(module)
            .filter(|&at| code.text(at) == "input");
        let defaults = inputs.flat_map(|at| code.declared(at));
        for (name, value) in defaults.filter(|(_, value)| !value.is_empty()) {
            let instances = code.instances_of(module.name);
            let supplied = instances.map(|instance| supply(code, module, instance, name, &value));
            if let Some(supplied) = supplied.collect::<Option<Vec<_>>>() {
                edits.extend(supplied.concat());
                edits.push((code.span(name + 1..value.end), String::new()));
            }
        }
    }
    edits
}

/// What makes an instance connect the port at `name`, if anything can.
fn supply(
    code: &Parsed,
    module: &ModuleTokens,
    instance: &InstanceTokens,
    name: usize,
    value: &Range<usize>,
) -> Option<Edits> {
    let (name, named) = (code.text(name), code.named_in(instance.ports));
    if named.is_empty() {
        let mut ports = items(&code.tokens, module.ports).into_iter();
        let position = ports.position(|item| item.iter().any(|token| token.text == name))?;
        let is_connected = position < items(&code.tokens, instance.ports).len();
        return is_connected.then(Edits::new);
    }
    if named.iter().any(|port| [name, "*"].contains(&port.text)) {
        return Some(Edits::new());
    }
    // A name in the value would mean something else outside its module.
    let is_literal = !value.clone().any(|at| code.is_word(at));
    let start = code.tokens[instance.ports].span().end;
    is_literal.then(|| {
        vec![(
            start..start,
            format!(".{name}({}), ", code.spell(value.clone())),
        )]
    })
}

/// Xilinx's tools accept a `reg` or a `wire` that repeats a port of the header, or that comes
/// before the port's direction. The port alone will do, since `LENIENT` lets it serve as either.
pub fn drop_redeclarations(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let body = code.skip(module.ports);
        let mut ports = BTreeMap::new();
        for at in code
            .outer_level(module)
            .filter(|&at| is_direction(code, at))
        {
            let names = code.declared(at).into_iter();
            ports.extend(names.map(|(name, _)| (code.text(name), at)));
        }
        let is_variable =
            |&at: &usize| ["reg", "wire", "logic"].contains(&code.text(at)) && at > body;
        for at in code.outer_level(module).filter(is_variable) {
            let (declared, end) = (code.declared(at), code.find(at, &[";"]));
            let repeats = |name: usize| {
                ports.get(code.text(name)).is_some_and(|&port| {
                    (port < body || port > at) && shape(code, port) == shape(code, at)
                })
            };
            let is_plain = !is_direction(code, at - 1);
            // A statement that also declares an array is left alone.
            let has_all = declared.len() == commas(code, at..end) + 1;
            if !is_plain || !has_all || !declared.iter().any(|(name, _)| repeats(*name)) {
                continue;
            }
            let statements = declared.iter().map(|(name, value)| {
                let item = code.spell(*name..value.end);
                match (repeats(*name), value.is_empty(), code.text(at)) {
                    (false, ..) => format!("{} {item};", code.spell(at..declared[0].0)),
                    (true, true, _) => String::new(),
                    (true, false, "wire") => format!("assign {item};"),
                    (true, false, _) => format!("initial {item};"),
                }
            });
            if code.text(end) == ";" {
                edits.push((code.span(at..end + 1), statements.collect()));
            }
        }
    }
    edits
}

/// The line and the name of each assignment in a process to a header's output that is a wire.
/// Verilator says nothing of one that follows an `output reg`.
pub fn wires_in_processes(code: &Parsed) -> Vec<(usize, String)> {
    let mut found = Vec::new();
    for module in &code.modules {
        let header = module.ports..code.skip(module.ports);
        let is_a_wire = |&at: &usize| {
            code.text(at) == "output"
                && (["[", "signed", "wire"].contains(&code.text(at + 1))
                    || [",", ")"].contains(&code.text(at + 2)))
        };
        let names = |at: usize| {
            code.declared(at)
                .into_iter()
                .map(|(name, _)| code.text(name))
        };
        let mut wires = BTreeSet::from_iter(header.clone().filter(is_a_wire).flat_map(names));
        // A task's argument may be a namesake.
        for name in (header.end..module.extent.end)
            .filter(|&at| is_direction(code, at))
            .flat_map(names)
        {
            wires.remove(name);
        }
        let processes = Effects::of(code, module, |at| code.text(at).starts_with("always"));
        let targets = processes.assignments.iter().flat_map(|each| &each.targets);
        let targets = targets
            .map(|target| code.tokens[target.start])
            .filter(|name| wires.contains(name.text));
        found.extend(targets.map(|name| (name.line, name.text.to_owned())));
    }
    found
}

/// The line and the name of each `reg` or `logic` that has a declaration of its own.
pub fn variables(code: &Parsed) -> Vec<(usize, String)> {
    let is_keyword = |&at: &usize| {
        ["reg", "logic"].contains(&code.text(at)) && !is_direction(code, at.wrapping_sub(1))
    };
    let declared = (0..code.tokens.len())
        .filter(is_keyword)
        .flat_map(|at| code.declared(at));
    declared
        .map(|(name, _)| (code.tokens[name].line, code.text(name).to_owned()))
        .collect()
}

/// `input a, b, a;`, which ISE accepts.
pub fn drop_repeated_names(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for at in (0..code.tokens.len()).filter(|&at| is_direction(code, at)) {
        let mut seen = BTreeSet::new();
        let names = code.declared(at).into_iter();
        let repeats =
            names.filter(|(name, value)| !seen.insert(code.text(*name)) && value.is_empty());
        edits.extend(repeats.map(|(name, _)| (code.span(name - 1..name + 1), String::new())));
    }
    edits
}

/// `.spare()` for a port that the module lacks, and `.locked(1'b1)` for an output, which Quartus accepts.
pub fn drop_idle_connections(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let words =
            BTreeSet::from_iter(module.extent.clone().map(|at| code.text(at).to_lowercase()));
        let outputs = code
            .outer_level(module)
            .filter(|&at| code.text(at) == "output")
            .flat_map(|at| code.declared(at));
        let outputs = BTreeSet::from_iter(outputs.map(|(name, _)| code.text(name)));
        for instance in code.instances_of(module.name) {
            for at in (instance.ports..code.skip(instance.ports)).filter(|&at| {
                code.text(at) == "."
                    && outputs.contains(code.text(at + 1))
                    && code.text(at + 2) == "("
            }) {
                let value = at + 3..code.skip(at + 2) - 1;
                if !value.is_empty() && value.clone().all(|at| code.tokens[at].kind == Kind::Number)
                {
                    edits.push((code.span(value), String::new()));
                }
            }
            let is_idle = |&at: &usize| {
                [code.text(at), code.text(at + 2), code.text(at + 3)] == [".", "(", ")"]
                    && !words.contains(&code.text(at + 1).to_lowercase())
            };
            let idle = (instance.ports..code.skip(instance.ports)).filter(is_idle);
            edits.extend(idle.map(|at| (code.span(at..at + 4), String::new())));
        }
    }
    edits
}

/// How many bits an HDMI core's colours have is set in its wizard, so its stand-in is told by its instance.
pub fn pass_colour_widths(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for instance in &code.instances {
        let connections = items(&code.tokens, instance.ports);
        let connected = |port: &str| {
            let item = connections.iter().find(|item| {
                item.len() > 1 && item[0].text == "." && item[1].text.eq_ignore_ascii_case(port)
            })?;
            let value = item
                .get(2..)
                .filter(|value| !value.is_empty())
                .unwrap_or(&item[1..]);
            Some(String::from_iter(value.iter().map(|token| token.text)))
        };
        if connected("pix_clkx5").is_none()
            || code
                .modules
                .iter()
                .any(|module| module.name == instance.of.text)
        {
            continue;
        }
        let width = |port| {
            Some(format!(
                ".vgabench_bits_of_{port}($bits({}))",
                connected(port)?
            ))
        };
        let widths =
            Vec::from_iter(["red", "green", "blue"].into_iter().filter_map(width)).join(", ");
        edits.push(match instance.parameters {
            Some(open) => (code.tokens[open].span(), format!("({widths}, ")),
            None => (
                instance.of.span(),
                format!("{} #({widths})", instance.of.text),
            ),
        });
    }
    edits
}

fn is_direction(code: &Parsed, at: usize) -> bool {
    ["input", "output", "inout"].contains(&code.text(at))
}

fn commas(code: &Parsed, range: Range<usize>) -> usize {
    let next = |at: &usize| Some(code.find(at + 1, &[",", ";"])).filter(|&at| at < range.end);
    std::iter::successors(Some(range.start), next).count() - 1
}

/// The sign and the range of the declaration at `keyword`.
fn shape<'a>(code: &Parsed<'a>, keyword: usize) -> Vec<&'a str> {
    let name = code
        .declared(keyword)
        .first()
        .map_or(keyword, |(at, _)| *at);
    let words = (keyword + 1..name).map(|at| code.text(at));
    words
        .filter(|word| !["reg", "wire", "logic"].contains(word))
        .collect()
}
