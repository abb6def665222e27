//! Processes with no clock whose lists miss a signal that they read.

use super::syntax::{Syntax, UnitKind};
use std::collections::BTreeSet;
use std::ops::Range;

const CLOCKING: [&str; 5] = ["rising_edge", "falling_edge", "event", "stable", "wait"];

pub struct IncompleteList {
    pub lines: Range<usize>,
    pub missing: Vec<String>,
}

/// `ports_of` gives an entity's ports in lower case.
pub fn incomplete_lists(
    syntax: &Syntax,
    ports_of: impl Fn(&str) -> Vec<String>,
) -> Vec<IncompleteList> {
    let mut found = Vec::new();
    for unit in (syntax.units.iter()).filter(|unit| unit.kind == UnitKind::Architecture) {
        let mut signals = changing_signals(syntax, unit.extent.clone());
        signals.extend(ports_of(syntax.key(unit.name)));
        for at in unit
            .extent
            .clone()
            .filter(|&at| syntax.reads(at, &["process", "("]))
        {
            let is_end = |&end: &usize| syntax.reads(end, &["end", "process"]);
            let Some(end) = (at..unit.extent.end).find(is_end) else {
                continue;
            };
            let (list, body) = (at + 1..syntax.skip(at + 1), syntax.skip(at + 1)..end);
            if syntax.key(at + 2) == "all"
                || body.clone().any(|at| CLOCKING.contains(&syntax.key(at)))
            {
                continue;
            }
            // What the process declares, counts with or assigns cannot wake it from outside.
            let is_own =
                |&at: &usize| [":", "in"].contains(&syntax.key(at + 1)) || is_target(syntax, at);
            let own = body.clone().filter(is_own);
            let mut known: BTreeSet<&str> = list.chain(own).map(|at| syntax.key(at)).collect();
            let is_missing = |&at: &usize| {
                signals.contains(syntax.key(at))
                    && syntax.before(at) != "."
                    && !["'", "=>"].contains(&syntax.key(at + 1))
                    && known.insert(syntax.key(at))
            };
            let missing = body
                .filter(is_missing)
                .map(|at| syntax.tokens[at].spelling.to_owned());
            let missing: Vec<String> = missing.collect();
            if !missing.is_empty() {
                let lines = syntax.tokens[at].line..syntax.tokens[end].line + 1;
                found.push(IncompleteList { lines, missing });
            }
        }
    }
    found
}

/// An architecture's signals, but for those that nothing assigns and so serve as constants.
fn changing_signals(syntax: &Syntax, extent: Range<usize>) -> BTreeSet<String> {
    let maps = extent
        .clone()
        .filter(|&at| syntax.reads(at, &["port", "map"]));
    let connected = maps.flat_map(|at| at..syntax.skip(at + 2));
    let assigned = extent.clone().filter(|&at| is_target(syntax, at));
    let driven: BTreeSet<&str> = connected.chain(assigned).map(|at| syntax.key(at)).collect();
    let declarations = extent.filter(|&at| syntax.key(at) == "signal");
    let declared = declarations.flat_map(|at| syntax.objects(at..syntax.end_of(at)));
    let names = declared.map(|object| syntax.key(object.name));
    names
        .filter(|name| driven.contains(name))
        .map(str::to_owned)
        .collect()
}

fn is_target(syntax: &Syntax, at: usize) -> bool {
    let starts = [
        "begin", ";", "then", "else", "loop", "=>", ":", "select", "generate",
    ];
    if !syntax.is_word(at) || !starts.contains(&syntax.before(at)) {
        return false;
    }
    let mut after = at + 1;
    while ["(", "."].contains(&syntax.key(after)) {
        after = syntax.skip(after) + usize::from(syntax.key(after) == ".");
    }
    syntax.key(after) == "<="
}
