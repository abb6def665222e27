//! Assignments that synthesis reads otherwise than a simulator does.

use super::code::{Edits, ModuleTokens, Parsed};
use super::statements::{Assignment, Effects};
use crate::lexer::{Kind, Token};
use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::ops::Range;

const DECLARES_NO_SIGNAL: [&str; 5] = ["parameter", "localparam", "typedef", "enum", "wire"];

/// Verilator applies `<=` to a copy, which at the end overwrites whatever `=` did to the register.
/// So each `x = ...;` is followed by `x <= x;`, and the last assignment wins, as in synthesis.
pub fn keep_blocking_writes(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let assignments = clocked_assignments(code, module);
        let delayed = assignments.iter().filter(|a| !a.is_blocking);
        let delayed = delayed.flat_map(|a| &a.targets).map(|t| code.text(t.start));
        let mut delayed: BTreeSet<&str> = delayed.collect();
        // Verilator makes no copy of an array.
        for name in arrays(code, module) {
            delayed.remove(name);
        }
        for assignment in assignments.iter().filter(|a| a.is_blocking) {
            let targets = assignment.targets.iter();
            let mixed = targets.filter(|target| delayed.contains(code.text(target.start)));
            let repeats: String = mixed
                .map(|target| format!("{0} <= {0};", code.spell(target.clone())))
                .collect();
            if !repeats.is_empty() {
                let Range { start, end } = code.span(assignment.statement.clone());
                edits.push((start..start, " begin ".to_owned()));
                edits.push((end - 1..end, format!(";{repeats} end ")));
            }
        }
    }
    edits
}

/// To a simulator `logic sum = a + b;` sets `sum` once. Vivado makes a wire of it, if nothing else assigns it.
pub fn follow_initial_values(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let declarations = |keywords: &'static [&str]| {
            let starts = code.outer_level(module);
            starts.filter(move |&at| {
                keywords.contains(&code.text(at)) && !DECLARES_NO_SIGNAL.contains(&code.before(at))
            })
        };
        let signals = declarations(&["input", "output", "wire", "logic", "reg"]);
        let signals = BTreeSet::from_iter(
            signals
                .flat_map(|at| code.declared(at))
                .map(|(name, _)| code.text(name)),
        );
        let assigned = LazyCell::new(|| {
            let targets = all_assignments(code, module)
                .into_iter()
                .flat_map(|found| found.targets);
            BTreeSet::from_iter(targets.map(|target| code.text(target.start)))
        });
        for keyword in declarations(&["logic", "reg"]) {
            let end = code.find(keyword, &[";"]);
            let mut wires = String::new();
            for (name, value) in code.declared(keyword) {
                let reads_a_signal = value.clone().any(|at| signals.contains(code.text(at)))
                    && !value.clone().any(|at| code.text(at) == "$bits");
                if code.text(end) == ";" && reads_a_signal && !assigned.contains(code.text(name)) {
                    wires += &format!(" assign {};", code.spell(name..value.end));
                    edits.push((code.span(name + 1..value.end), String::new()));
                }
            }
            if !wires.is_empty() {
                edits.push((code.tokens[end].span(), format!(";{wires}")));
            }
        }
    }
    edits
}

/// Verilator lets no array of wires have a value where it is declared.
pub fn assign_arrays_of_wires(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for keyword in (0..code.tokens.len()).filter(|&at| code.text(at) == "wire") {
        let equals = code.find(keyword, &["=", ",", ";"]);
        let is_alone = code.text(code.find(keyword, &[",", ";"])) == ";";
        if code.text(equals) == "=" && code.before(equals) == "]" && is_alone {
            // The last word outside brackets.
            let (mut at, mut name) = (keyword, keyword);
            while at < equals {
                if code.is_word(at) {
                    name = at;
                }
                at = code.skip(at);
            }
            let assignment = format!("; assign {} =", code.text(name));
            edits.push((code.tokens[equals].span(), assignment));
        }
    }
    edits
}

/// Verilator has no register or array that can float. A monitor takes a floating pin for 0.
pub fn ground_floating_registers(code: &Parsed) -> Edits {
    let assignments = code.modules.iter().flat_map(|module| {
        let (mut found, arrays) = (clocked_assignments(code, module), arrays(code, module));
        let is_of_an_array = |each: &Assignment| {
            each.targets
                .iter()
                .any(|target| arrays.contains(&code.text(target.start)))
        };
        found.retain(|each| !is_of_an_array(each));
        found.extend(
            all_assignments(code, module)
                .into_iter()
                .filter(is_of_an_array),
        );
        found
    });
    let tokens = assignments.flat_map(|assignment| &code.tokens[assignment.statement]);
    let floating = tokens.filter(|token| is_floating(token));
    floating
        .map(|token| (token.span(), token.text.replace(['z', 'Z'], "0")))
        .collect()
}

fn is_floating(token: &Token) -> bool {
    token.kind == Kind::Number && token.text.contains(['z', 'Z'])
}

/// Those of a module's processes that wait for an edge, and of the tasks that they call.
fn clocked_assignments(code: &Parsed, module: &ModuleTokens) -> Vec<Assignment> {
    let is_edge = |at| ["posedge", "negedge"].contains(&code.text(at));
    let is_clocked = |at| code.text(at + 1) == "@" && (at + 2..code.skip(at + 2)).any(is_edge);
    Effects::of(code, module, is_clocked).assignments
}

fn all_assignments(code: &Parsed, module: &ModuleTokens) -> Vec<Assignment> {
    Effects::of(code, module, |_| true).assignments
}

fn arrays<'a>(code: &Parsed<'a>, module: &ModuleTokens) -> Vec<&'a str> {
    let mut names = Vec::new();
    let is_type = |at: &usize| ["reg", "logic", "bit", "integer", "int"].contains(&code.text(*at));
    for mut at in module.extent.clone().filter(is_type) {
        let end = code.find(at, &[";"]);
        while at < end {
            let is_array = code.is_word(at) && code.text(at + 1) == "[";
            names.extend(is_array.then(|| code.text(at)));
            at = match code.text(at) {
                "=" => code.find(at, &[",", ";"]),
                _ => code.skip(at),
            };
        }
    }
    names
}
