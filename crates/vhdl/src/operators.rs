//! Replacements for the operators that GHDL 2.0 fails on without a word of where.
//!
//! A function declared in an architecture hides the one that a `use` clause brings in.

use super::library::WorkLibrary;
use super::packages;
use crate::source::edits::Edits;
use crate::source::syntax::{DesignUnit, Syntax, UnitKind};

pub(super) fn insert(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    for unit in &syntax.units {
        if !matches!(unit.kind, UnitKind::Architecture | UnitKind::PackageBody) {
            continue;
        }
        edits.insert_before(unit.keyword, "library ieee;");
        for function in packages::in_place_of("always") {
            let name = function.split(' ').nth(1).unwrap_or_default();
            if mentions(syntax, unit, name.trim_matches('"'))
                && !is_overloaded(project, name, function)
            {
                edits.insert_after(unit.name + 1, function);
            }
        }
    }
}

fn mentions(syntax: &Syntax, unit: &DesignUnit, key: &str) -> bool {
    unit.extent.clone().any(|at| syntax.key(at) == key)
}

/// Whether the user has a function that ours could hide: one whose parameters' types ours names.
fn is_overloaded(project: &WorkLibrary, name: &str, ours: &str) -> bool {
    project.syntaxes().any(|syntax| {
        let mut theirs =
            (0..syntax.tokens.len()).filter(|&at| syntax.reads(at, &["function", name, "("]));
        theirs.any(|at| {
            let mut types = (at + 2..syntax.skip(at + 2)).filter(|&at| syntax.before(at) == ":");
            types.all(|at| {
                let kind = syntax.key(at + usize::from(syntax.key(at) == "in"));
                let mut words = ours.split(|c: char| !c.is_alphanumeric() && c != '_');
                kind == "natural" || words.any(|word| word == kind)
            })
        })
    })
}
