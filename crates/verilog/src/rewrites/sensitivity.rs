//! Sensitivity lists, which synthesis ignores unless they name an edge.

use super::Pass;
use crate::tree::{Process, Tree};
use std::collections::BTreeSet;

pub(super) fn complete_lists(tree: &Tree, pass: &mut Pass) {
    for process in tree.processes() {
        // One that feeds back stays, since `@*` would never settle.
        if is_level_sensitive(tree, process) && feedback(tree, process).is_none() {
            pass.replace(tree.span(process.events.clone()), "* ");
        }
    }
}

/// Whether it waits for changes of the signals that it lists, and for no edge.
pub(crate) fn is_level_sensitive(tree: &Tree, process: &Process) -> bool {
    let others = ["posedge", "negedge", "edge", "*", "iff"];
    tree.word(process.extent.start) == "always"
        && !process.events.is_empty()
        && !tree.has(process.events.clone(), &others)
}

/// The first variable whose first assignment does something to its old value, as if it had a clock.
pub(crate) fn feedback<'t>(tree: &'t Tree, process: &Process) -> Option<&'t str> {
    let is_operator = |word| ["+", "-", "~", "!", "*", "<", ">"].contains(&word);
    let mut assigned = BTreeSet::new();
    for (_, assignment) in process.assignments() {
        for name in assignment.targets.iter().map(|each| tree.word(each.start)) {
            // `v[1] = v[0]` may be a chain, and `v = v` or `v = c ? a : v` is a latch.
            let is_changed = |at: usize| {
                tree.word(at) == name
                    && (is_operator(tree.before(at)) || is_operator(tree.word(at + 1)))
            };
            if assigned.insert(name) && assignment.value.clone().any(is_changed) {
                return Some(name);
            }
        }
    }
    None
}
