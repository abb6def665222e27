//! What the rules need to know of a design's text, and the last round of rewrites takes out of it.

use crate::lexer::Kind;
use crate::markers::Markers;
use crate::tree::{DIRECTIONS, Level, Process, Scope, Tree};
use hdl::lints::{Lint, LintKind};
use std::collections::BTreeSet;

pub struct Noticed {
    /// The sensitivity lists that name no edge.
    lists: Vec<Lint>,
    /// Each assignment in a process to a header's output that is a wire. Verilator says nothing of
    /// one that follows an `output reg`.
    wires: Vec<Lint>,
    /// What cannot be so in its file, since the net is declared again as a variable.
    refuted: Vec<Lint>,
}

impl Noticed {
    pub(crate) fn of(tree: &Tree) -> Self {
        let markers = Markers::of(tree.text());
        let lint = |at: usize, what| Lint::new(markers.locate(tree.line(at)), what);
        let list = |it: &Process| Some(lint(it.extent.start, sensitivity(tree, it)?));
        let net = |at: usize| lint(at, LintKind::NetInProcess(tree.word(at).to_owned()));
        let wires = tree.modules().flat_map(|each| assigned_wires(tree, each));
        let variables = tree.declarations().filter(|each| {
            let keyword = tree.find(each.prefix.clone(), &["reg", "logic"]);
            keyword < each.prefix.end && !DIRECTIONS.contains(&tree.before(keyword))
        });
        let variables = variables.flat_map(|each| each.scalars());
        Self {
            lists: tree.processes().filter_map(list).collect(),
            wires: wires.map(net).collect(),
            refuted: variables.map(|each| net(each.name)).collect(),
        }
    }

    /// All the lints, given those that are Verilator's warnings.
    pub fn with(self, warnings: Vec<Lint>) -> Vec<Lint> {
        let mut lints = [self.lists, warnings, self.wires].concat();
        for refuted in self.refuted {
            lints.retain(|lint| lint.what != refuted.what || lint.file != refuted.file);
        }
        lints
    }
}

/// What is to be said of a process that waits for changes of the signals that it lists, and for no edge.
pub(crate) fn sensitivity(tree: &Tree, process: &Process) -> Option<LintKind> {
    let others = ["posedge", "negedge", "edge", "*", "iff"];
    let list = process.events.clone();
    if process.keyword != "always" || list.is_empty() || tree.has(list.clone(), &others) {
        return None;
    }
    // It feeds back if a variable's first assignment does something to its old value, as if it had a
    // clock. `v[1] = v[0]` may be a chain, and `v = v` or `v = c ? a : v` is a latch.
    let is_operator = |word| ["+", "-", "~", "!", "*", "<", ">"].contains(&word);
    let is_operand = |&at: &usize| is_operator(tree.before(at)) || is_operator(tree.word(at + 1));
    let mut assigned = BTreeSet::new();
    for assignment in &process.assignments {
        for name in tree.targets(assignment) {
            let mut operands = assignment.value.clone().filter(is_operand);
            if assigned.insert(name) && operands.any(|at| tree.word(at) == name) {
                return Some(LintKind::FeedsBack(name.to_owned()));
            }
        }
    }
    let names = list.filter(|&at| tree.is(at, Kind::Word));
    let names = names.map(|at| tree.word(at).to_owned());
    Some(LintKind::Listed(names.collect()))
}

fn assigned_wires(tree: &Tree, module: &Scope) -> Vec<usize> {
    let mut wires = BTreeSet::new();
    for declaration in &module.declarations {
        let keyword = declaration.prefix.start;
        let is_a_wire = ["[", "signed", "wire"].contains(&tree.word(keyword + 1))
            || [",", ")"].contains(&tree.word(keyword + 2));
        if declaration.level == Level::Header && tree.word(keyword) == "output" && is_a_wire {
            wires.extend(tree.scalar_names(declaration));
        } else if declaration.level != Level::Header && tree.is_declared(declaration, &DIRECTIONS) {
            // A task's argument may be a namesake.
            wires = &wires - &tree.scalar_names(declaration).collect();
        }
    }
    let assignments = tree.assignments(module, |each| each.keyword.starts_with("always"));
    let targets = assignments.iter().flat_map(|each| &each.targets);
    let names = targets.map(|target| target.start);
    names.filter(|&at| wires.contains(tree.word(at))).collect()
}
