//! Subprograms, and the operators and attributes that GHDL lacks.
//!
//! A function that is declared in an architecture hides the one that a `use` clause brings in.

use super::storage::ALWAYS;
use crate::packages::in_place_of;
use crate::source::{Class, Edits, Kind, Node, Syntax};
use crate::{Request, WORDS};

/// Those with a body, and those with none.
const SUBPROGRAMS: [Kind; 2] = [Kind::Subprogram, Kind::Prototype];

pub fn spell_out_attributes(syntax: &Syntax, edits: &mut Edits) {
    for tick in syntax.each(&["'"]).into_iter().filter(|&at| at > 0) {
        let (prefix, attribute) = (syntax.before(tick), syntax.key(tick + 1));
        match (prefix, attribute, syntax.key(tick + 2)) {
            (_, "succ" | "pred", "(") => {
                let step = if attribute == "succ" { "+ 1)" } else { "- 1)" };
                edits.replace(tick + 1, &format!("val({prefix}'pos"));
                edits.wrap(tick + 2..syntax.skip(tick + 2), "", step);
            }
            ("boolean", "pos", "(") => {
                edits.replace_all(tick - 1..tick + 2, "work.vgabench_helpers.one_if")
            }
            (_, "stable", next) if next != "(" && syntax.before(tick - 1) == "not" => {
                edits.replace(tick - 2, "");
                edits.replace(tick + 1, "event");
            }
            _ => {}
        }
    }
}

/// A name that any file declares for itself is left alone.
pub fn replace_reals(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let is_called = |syntax: &Syntax, at: usize| {
        syntax.key(at + 1) == "(" && !["function", "procedure"].contains(&syntax.before(at))
    };
    for name in WORDS.get("replaced reals") {
        let declares = |other: &Syntax| {
            let mut mentions = other.each(&[name]).into_iter();
            mentions.any(|at| !is_called(other, at) && other.before(at) != ".")
        };
        let mentions = syntax.each(&[name]);
        if mentions.is_empty()
            || request.syntaxes().any(declares)
            || !request.syntaxes().any(|other| other.mentions("math_real"))
        {
            continue;
        }
        for at in mentions {
            let is_selected = at >= 4 && syntax.reads(at - 4, &["ieee", ".", "math_real", "."]);
            if is_called(syntax, at) && (is_selected || syntax.before(at) != ".") {
                let start = if is_selected { at - 4 } else { at };
                edits.replace_all(start..at + 1, &format!("work.vgabench_reals.{name}"));
            }
        }
    }
}

pub fn replace_operators(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    for unit in syntax.all_of(&[Kind::Architecture, Kind::PackageBody]) {
        edits.insert_before(unit.keyword, "library ieee;");
        for ours in in_place_of("always") {
            let name = ours.split(' ').nth(1).unwrap_or_default();
            let is_overloaded = |other| could_hide(ours, name, other);
            if syntax.has(&unit.extent, &[name.trim_matches('"')])
                && !request.syntaxes().any(is_overloaded)
            {
                edits.insert_after(unit.name + 1, ours);
            }
        }
    }
}

/// Whether a file has a function of this name whose parameters' types `ours` names.
fn could_hide(ours: &str, name: &str, syntax: &Syntax) -> bool {
    let words = Vec::from_iter(ours.split(|c: char| !c.is_alphanumeric() && c != '_'));
    syntax.all_of(&SUBPROGRAMS).any(|theirs| {
        let mut parameters = syntax.objects_of(theirs, Class::Parameter);
        syntax.reads(theirs.keyword, &["function", name, "("])
            && parameters.all(|it| it.mark == "natural" || words.contains(&&*it.mark))
    })
}

/// Declares what GHDL has said, in this message, that it lacks.
pub fn declare_lacking(syntax: &Syntax, line: usize, message: &str, edits: &mut Edits) {
    if let Some(unit) = syntax.unit_on(line) {
        for function in in_place_of(message) {
            edits.declare(unit, function);
        }
    }
}

/// Declares `<` and its like in each architecture that does not take vectors for numbers.
pub fn declare_order(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let packages = WORDS.get("packages that take vectors for numbers");
    for unit in syntax.all(Kind::Architecture) {
        let has_numbers = |other: &Syntax| {
            let mut halves = other.units_named(syntax.key(unit.name));
            halves.any(|half| other.has(&half.extent, packages))
        };
        if !request.syntaxes().any(has_numbers) {
            for function in in_place_of("ARRAY_LESS_EQUAL ARRAY_GREATER_EQUAL") {
                edits.declare(unit, function);
            }
        }
    }
}

/// Gives a subprogram's declaration the parameters of its body, if they differ only in their ranges.
pub fn conform(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let signature = |node| {
        let parameters = syntax.objects_of(node, Class::Parameter);
        let parameters = parameters.map(|each| (&each.key, &each.mark));
        (syntax.key(node.name), Vec::from_iter(parameters))
    };
    let subprograms = || syntax.all_of(&SUBPROGRAMS);
    let is_blamed = |node: &&Node| !node.head.is_empty() && syntax.line(node.keyword) <= line;
    if let Some(body) = subprograms().rfind(is_blamed)
        && let Some(first) = subprograms().find(|node| signature(node) == signature(body))
        && first.id < body.id
    {
        edits.omit(&first.head, &syntax.spell(&body.head));
    }
}

/// Each function that reads signals or variables gets one more argument, which is not constant.
pub fn call_impure_late(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    for unit in syntax.all(Kind::Architecture) {
        let (mut varying, mut done) = (request.ports_of(syntax.key(unit.name)), 0);
        for node in syntax.within(&unit.extent) {
            let (keyword, name, body) = (node.keyword, node.name, &node.body);
            match syntax.key(keyword) {
                // What a function declares is its own.
                _ if keyword < done => {}
                "signal" | "variable" | "shared" => {
                    let declared = syntax.objects.iter().filter(|each| each.start == keyword);
                    varying.extend(declared.map(|object| object.key.as_str()));
                }
                "alias" if (name + 1..body.end).any(|at| varying.contains(syntax.key(at))) => {
                    varying.insert(syntax.key(name));
                }
                "function" if node.kind == Kind::Subprogram => {
                    let own = (keyword..body.start).filter(|at| syntax.is(at + 1, &[",", ":"]));
                    let own = Vec::from_iter(own.map(|at| syntax.key(at)));
                    let mut words = syntax.keys(body).into_iter();
                    if syntax.before(keyword) == "impure"
                        && syntax.is_word(name)
                        && words.any(|word| varying.contains(word) && !own.contains(&word))
                    {
                        let parameter = format!("vgabench_late : boolean := {ALWAYS}");
                        match node.head.clone().last() {
                            Some(close) => edits.insert_before(close, &format!("; {parameter}")),
                            None => edits.insert_after(name, &format!("({parameter})")),
                        }
                        varying.insert(syntax.key(name));
                    }
                    done = body.end;
                }
                _ => {}
            }
        }
    }
}
