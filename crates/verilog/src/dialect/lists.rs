//! Sensitivity lists, which synthesis ignores unless they name an edge.

use super::code::{Edits, Parsed};
use super::statements::Effects;
use std::collections::BTreeSet;

/// A block that waits for changes of some signals, and for no edge.
pub struct List {
    /// Of its `always`, in the text.
    pub line: usize,
    pub names: Vec<String>,
    /// A variable that it computes from its own last value, as if it had a clock.
    pub feeds_back: Option<String>,
}

/// Each list becomes `@*`. One that feeds back stays, since `@*` would never settle.
pub(super) fn complete(code: &Parsed) -> (Edits, Vec<List>) {
    let (mut edits, mut lists) = (Edits::new(), Vec::new());
    for at in (0..code.tokens.len()).filter(|&at| code.text(at) == "always") {
        let events = at + 2..code.skip(at + 2);
        let is_edge = |at| ["posedge", "negedge", "edge", "*", "iff"].contains(&code.text(at));
        if code.text(at + 1) != "@"
            || events.end >= code.tokens.len()
            || events.clone().any(is_edge)
        {
            continue;
        }
        let feeds_back = feedback(code, events.end);
        if feeds_back.is_none() {
            edits.push((code.span(events.clone()), "* ".to_owned()));
        }
        let names = events.filter(|&at| code.is_word(at));
        lists.push(List {
            line: code.tokens[at].line,
            names: names.map(|at| code.text(at).to_owned()).collect(),
            feeds_back,
        });
    }
    (edits, lists)
}

/// The first variable whose first assignment does something to its old value.
fn feedback(code: &Parsed, body: usize) -> Option<String> {
    let (mut assigned, mut effects) = (BTreeSet::new(), Effects::default());
    effects.add(code, body);
    for assignment in effects.assignments {
        let value =
            code.find(assignment.statement.start, &["=", ";"]) + 1..assignment.statement.end - 1;
        for name in assignment
            .targets
            .iter()
            .map(|target| code.text(target.start))
        {
            // `v[1] = v[0]` may be a chain, and `v = v` or `v = c ? a : v` is a latch.
            let is_changed = |at: usize| {
                let is_operator = |text| ["+", "-", "~", "!", "*", "<", ">"].contains(&text);
                code.text(at) == name
                    && (is_operator(code.before(at)) || is_operator(code.text(at + 1)))
            };
            if assigned.insert(name) && value.clone().any(is_changed) {
                return Some(name.to_owned());
            }
        }
    }
    None
}
