//! Edits that change nothing in simulation, but keep GHDL from losing what a signal or a variable holds.

use super::clocks::CLOCKING;
use super::numbers::is_rising;
use crate::Request;
use crate::WORDS;
use crate::source::{Class, Edits, Kind, Node, Object, Span, Syntax};
use std::collections::HashSet;

/// A signal, so that GHDL cannot fold a condition on it. The writer does.
pub const ALWAYS: &str = "vgabench_always";

pub fn declare_always(syntax: &Syntax, edits: &mut Edits) {
    for unit in syntax.all(Kind::Architecture) {
        let declaration = format!("signal {ALWAYS} : boolean := true;");
        edits.insert_before(unit.declarations.start, &declaration);
    }
}

/// The types and subtypes whose definition, given by its first two words, passes `test`.
fn type_names<'a>(request: &Request<'a>, test: fn([&str; 2]) -> bool) -> HashSet<&'a str> {
    let name = |(syntax, Node { name, body, .. }): (&'a Syntax, &Node)| {
        test([syntax.key(body.start), syntax.key(body.start + 1)]).then(|| syntax.key(*name))
    };
    request.all(Kind::Type).filter_map(name).collect()
}

/// Each declaration of signals or variables with no initial value, and its left bound if it is of numbers
/// with a range.
fn unset<'a>(request: &Request, syntax: &'a Syntax) -> Vec<(&'a Object, Option<String>)> {
    let ranged = type_names(request, |definition| definition.contains(&"range"));
    let left_bound = |Object { subtype, mark, .. }: &Object| match syntax.range_of(subtype) {
        Some(bounds) => Some(syntax.spell(bounds.left)),
        None if subtype.len() > 1 || mark == "natural" => None,
        None => match is_rising(request, syntax, subtype.start) {
            Some(true) => Some(format!("{mark}'low")),
            Some(false) => Some(format!("{mark}'high")),
            None => ranged
                .contains(mark.as_str())
                .then(|| format!("{mark}'left")),
        },
    };
    let objects = syntax.declarations().filter(|each| {
        each.value.is_empty() && each.class != Class::Constant && syntax.key(each.name + 1) == ":"
    });
    objects.map(|object| (object, left_bound(object))).collect()
}

pub fn start_at_left_bounds(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    for (object, left_bound) in unset(request, syntax) {
        if let Some(left) = left_bound {
            edits.insert_before(object.subtype.end, &format!(":= {left}"));
        }
    }
}

/// A function's variable has the default value of any type.
pub fn start_shared_variables(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    for (object, left_bound) in unset(request, syntax) {
        if object.class != Class::Shared || left_bound.is_some() {
            continue;
        }
        let mut value = "0".to_owned();
        if object.mark != "integer" {
            value = format!("vgabench_default_{}", object.start);
            let function = format!(
                "subtype {value}_type is {}; \
                 function {value} return {value}_type is variable v : {value}_type; begin return v; end;",
                syntax.spell(&object.subtype)
            );
            edits.insert_before(object.start, &function);
        }
        edits.insert_before(object.subtype.end, &format!(":= {value}"));
    }
}

/// Reads each signal, and each variable that may be a latch, before anything assigns it.
pub fn keep_latches(syntax: &Syntax, edits: &mut Edits) {
    let read = |object: &Object| {
        let name = syntax.spelling(object.name);
        match object.mark.as_str() {
            // A design may use two packages that each have an `=` for this type.
            "std_logic_vector" => {
                format!("if ieee.std_logic_1164.\"=\"({name}, {name}) then null; end if; ")
            }
            _ => format!("if {name} = {name} then null; end if; "),
        }
    };
    let has_begin = |node: &&Node| syntax.before(node.body.start) == "begin";
    for node in syntax.nodes.iter().filter(has_begin) {
        let objects = syntax.objects.iter().filter(|it| it.owner == node.id);
        let signals = objects.filter(|it| matches!(it.class, Class::Signal | Class::Shared));
        let reads = String::from_iter(signals.map(read));
        if !reads.is_empty() {
            let process = format!("process ({ALWAYS}) begin {reads} end process;");
            edits.insert_before(node.body.start, &process);
        }
    }
    for process @ Node { body, .. } in syntax.all(Kind::Process) {
        let is_a_clock = |at| CLOCKING.contains(&syntax.key(at)) && !edits.omits(at);
        let is_clocked = body.clone().any(is_a_clock);
        for variable in syntax.objects_of(process, Class::Variable) {
            if !is_clocked && may_be_held(syntax, &variable.key, body) {
                edits.insert_before(body.start, &read(variable));
            }
        }
    }
}

/// False if a variable is plainly given a value before anything reads it. Reading such a one first
/// would make GHDL look for a latch in it, which can take for ever.
fn may_be_held(syntax: &Syntax, name: &str, body: &Span) -> bool {
    let mut mentions = syntax.each_in(body, &[name]).into_iter().peekable();
    while let Some(at) = mentions.next() {
        let is_read_there = mentions.peek().is_some_and(|&it| it < syntax.end_of(at));
        if syntax.key(at + 1) != ":=" || is_read_there {
            return true;
        }
        let end = syntax.around(at).nth(1).map_or(at, |it| it.body.end);
        while mentions.next_if(|&next| next < end).is_some() {}
    }
    false
}

/// Keeps a vector from being a constant, if a process or a subprogram also assigns a part of it.
pub fn unfold_constants(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let mut vectors = type_names(request, |[mark, _]| WORDS.has("vectors", mark));
    vectors.extend(WORDS.get("vectors"));
    // Whether the name at `at` is a vector, and `value` could differ from its mirror image.
    let at_risk = |at: usize, value: &Span| {
        let is_it = |each: &&Object| each.name <= at && each.key == syntax.key(at);
        let declared = syntax.objects.iter().rfind(is_it);
        declared.is_some_and(|object| vectors.contains(object.mark.as_str()))
            && !value.is_empty()
            && !syntax.reads(value.start, &["(", "others"])
    };
    let touch = |name: &str| {
        format!("if {name}'length > 1 then {name}({name}'left) := {name}({name}'left); end if;")
    };
    let depth = |node: &Node| syntax.suffixes(node.head.start).count();
    for node in syntax.all_of(&[Kind::Process, Kind::Subprogram]) {
        let mut assignments = syntax.all_in(&node.body, Kind::Assignment);
        assignments
            .retain(|it| syntax.is_word(it.keyword) && syntax.before(it.keyword) != "select");
        let is_assigned_below = |name: &str, level: usize| {
            let mut others = assignments.iter();
            others.any(|other| syntax.key(other.keyword) == name && depth(other) > level)
        };
        let is_process = node.kind == Kind::Process;
        for variable @ Object { key, value, .. } in syntax.objects_of(node, Class::Variable) {
            if !is_process && is_assigned_below(key, 0) && at_risk(variable.name, value) {
                edits.insert_before(node.body.start, &touch(key));
            }
        }
        for assignment @ Node { head, body, .. } in &assignments {
            let name = syntax.key(head.start);
            let is_zeros = syntax.reads(body.start, &["(", "others", "=>", "'0'"]);
            // The vector may lie within a record or an array.
            if is_process && !is_zeros && is_assigned_below(name, depth(assignment).max(1)) {
                edits.insert_before(head.start, &format!("if {ALWAYS} then"));
                edits.insert_before(body.end, "; end if");
            } else if head.len() == 1 && is_assigned_below(name, 0) && at_risk(head.start, body) {
                if syntax.key(head.end) == ":=" {
                    edits.insert_before(body.end, &format!("; {} null", touch(name)));
                } else if is_process {
                    let otherwise = format!("; else {name} <= (others => '0'); end if");
                    edits.insert_before(head.start, &format!("if {ALWAYS} then"));
                    edits.insert_before(body.end, &otherwise);
                }
            }
        }
    }
}
