//! What the rules need to know of a design's text, and the last round of rewrites takes out of it.

use crate::lexer::Kind;
use crate::rewrites::sensitivity::{feedback, is_level_sensitive};
use crate::tree::{DIRECTIONS, Level, Process, Scope, Tree};
use hdl::lints::LintKind;
use std::collections::BTreeSet;

/// Each thing comes after its line in the preprocessed text.
pub struct Noticed {
    /// The sensitivity lists that name no edge.
    pub lists: Vec<(usize, LintKind)>,
    /// Each `reg` or `logic` that has a declaration of its own, even one that repeats a port.
    pub variables: Vec<(usize, String)>,
    /// Each assignment in a process to a header's output that is a wire. Verilator says nothing of
    /// one that follows an `output reg`.
    pub wires_in_processes: Vec<(usize, LintKind)>,
}

impl Noticed {
    pub(crate) fn of(tree: &Tree) -> Self {
        let placed = |at: usize| (tree.line(at), tree.word(at).to_owned());
        let lists = (tree.processes()).filter(|process| is_level_sensitive(tree, process));
        let variables = tree.declarations().filter(|each| {
            let keyword = tree.find(each.prefix.clone(), &["reg", "logic"]);
            keyword < each.prefix.end && !DIRECTIONS.contains(&tree.before(keyword))
        });
        let variables = variables.flat_map(|each| each.scalars());
        let wires = (tree.modules())
            .flat_map(|module| wires_in_processes(tree, module))
            .map(placed);
        Self {
            lists: lists.map(|process| list(tree, process)).collect(),
            variables: variables.map(|each| placed(each.name)).collect(),
            wires_in_processes: wires
                .map(|(line, name)| (line, LintKind::NetInProcess(name)))
                .collect(),
        }
    }
}

fn list(tree: &Tree, process: &Process) -> (usize, LintKind) {
    let names = process.events.clone().filter(|&at| tree.is(at, Kind::Word));
    let what = match feedback(tree, process) {
        Some(name) => LintKind::FeedsBack(name.to_owned()),
        None => LintKind::Listed(names.map(|at| tree.word(at).to_owned()).collect()),
    };
    (tree.line(process.extent.start), what)
}

fn wires_in_processes(tree: &Tree, module: &Scope) -> Vec<usize> {
    let mut wires = BTreeSet::new();
    for declaration in &module.declarations {
        let keyword = declaration.prefix.start;
        let is_a_wire = ["[", "signed", "wire"].contains(&tree.word(keyword + 1))
            || [",", ")"].contains(&tree.word(keyword + 2));
        if declaration.level == Level::Header && tree.word(keyword) == "output" && is_a_wire {
            wires.extend(tree.scalar_names(declaration));
        } else if declaration.level != Level::Header && tree.is_declared(declaration, &DIRECTIONS) {
            // A task's argument may be a namesake.
            for name in tree.scalar_names(declaration) {
                wires.remove(name);
            }
        }
    }
    let is_always = |process: &Process| tree.word(process.extent.start).starts_with("always");
    let processes = tree.with_called_tasks(module, is_always);
    let assigned = processes.into_iter().flat_map(Process::assigned);
    assigned
        .filter(|&at| wires.contains(tree.word(at)))
        .collect()
}
