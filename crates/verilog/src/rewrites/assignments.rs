//! Assignments that synthesis reads otherwise than a simulator does.

use super::Pass;
use crate::lexer::Kind;
use crate::tree::{Assignment, Declaration, Process, Scope, Tree};
use std::collections::BTreeSet;
use std::ops::Range;

/// Each `x = ...;` is followed by `x <= x;`.
pub(super) fn keep_blocking_writes(tree: &Tree, pass: &mut Pass) {
    for module in tree.modules() {
        let (blocking, delayed): (Vec<_>, Vec<_>) =
            clocked_assignments(tree, module).partition(|(_, each)| each.is_blocking);
        let delayed = delayed.iter().flat_map(|(_, each)| &each.targets);
        let delayed = BTreeSet::from_iter(delayed.map(|target| tree.word(target.start)));
        // Verilator makes no copy of an array.
        let copied = &delayed - &arrays(tree, module);
        for (statement, assignment) in blocking {
            let targets = assignment.targets.iter();
            let mixed = targets.filter(|target| copied.contains(tree.word(target.start)));
            let repeats: String = mixed
                .map(|target| format!("{0} <= {0};", tree.spell(target.clone())))
                .collect();
            if !repeats.is_empty() {
                let Range { start, end } = tree.span(statement);
                pass.replace(start..start, " begin ");
                pass.replace(end - 1..end, format!(";{repeats} end "));
            }
        }
    }
}

pub(super) fn follow_initial_values(tree: &Tree, pass: &mut Pass) {
    let is_of_signals = |each: &&Declaration| {
        tree.is_declared(each, &["input", "output", "wire", "logic", "reg"])
            && !tree.is_declared(each, &["parameter", "localparam", "typedef", "enum"])
    };
    for module in tree.modules() {
        let declarations = || module.outer_declarations().filter(is_of_signals);
        let signals = BTreeSet::from_iter(declarations().flat_map(|each| tree.scalar_names(each)));
        let assigned = module.processes.iter().flat_map(Process::assigned);
        let assigned = BTreeSet::from_iter(assigned.map(|at| tree.word(at)));
        let variables = declarations().filter(|each| {
            tree.is_declared(each, &["logic", "reg"])
                && !tree.is_declared(each, &["wire"])
                && tree.word(each.end) == ";"
        });
        for declaration in variables {
            let mut wires = String::new();
            for each in declaration.scalars() {
                let reads_a_signal = (tree.words(each.value.clone()))
                    .any(|word| signals.contains(word))
                    && !tree.has(each.value.clone(), &["$bits"]);
                if reads_a_signal && !assigned.contains(tree.word(each.name)) {
                    wires += &format!(" assign {};", tree.spell(each.name..each.value.end));
                    pass.replace(tree.span(each.name + 1..each.value.end), "");
                }
            }
            if !wires.is_empty() {
                pass.replace(tree.span_of(declaration.end), format!(";{wires}"));
            }
        }
    }
}

pub(super) fn assign_arrays_of_wires(tree: &Tree, pass: &mut Pass) {
    for declaration in tree.declarations() {
        if let [only] = &declaration.names[..]
            && only.is_array
            && !only.value.is_empty()
            && tree.is_declared(declaration, &["wire"])
            && tree.word(declaration.end) == ";"
        {
            let assignment = format!("; assign {} =", tree.word(only.name));
            pass.replace(tree.span_of(only.value.start - 1), assignment);
        }
    }
}

pub(super) fn ground_floating_registers(tree: &Tree, pass: &mut Pass) {
    for module in tree.modules() {
        let arrays = arrays(tree, module);
        let all = module.processes.iter().flat_map(Process::assignments);
        let of_arrays = all.filter(|(_, each)| {
            let mut targets = each.targets.iter();
            targets.any(|target| arrays.contains(tree.word(target.start)))
        });
        let assignments = clocked_assignments(tree, module).chain(of_arrays);
        for at in assignments.flat_map(|(statement, _)| statement) {
            if tree.is(at, Kind::Number) && tree.word(at).contains(['z', 'Z']) {
                pass.replace(tree.span_of(at), tree.word(at).replace(['z', 'Z'], "0"));
            }
        }
    }
}

/// Those of a module's processes that wait for an edge, and of the tasks that they call.
fn clocked_assignments<'s>(
    tree: &Tree,
    module: &'s Scope,
) -> impl Iterator<Item = (Range<usize>, &'s Assignment)> {
    let is_clocked = |each: &Process| tree.has(each.events.clone(), &["posedge", "negedge"]);
    let processes = tree.with_called_tasks(module, is_clocked);
    processes.into_iter().flat_map(Process::assignments)
}

/// The names of a module's arrays of variables.
fn arrays<'t>(tree: &'t Tree, module: &Scope) -> BTreeSet<&'t str> {
    let types = ["reg", "logic", "bit", "integer", "int"];
    let variables = (module.declarations.iter()).filter(|each| tree.is_declared(each, &types));
    let arrays = variables
        .flat_map(|each| &each.names)
        .filter(|each| each.is_array);
    arrays.map(|each| tree.word(each.name)).collect()
}
