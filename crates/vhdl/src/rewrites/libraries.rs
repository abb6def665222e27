//! Libraries, `use` clauses and names.

use super::components::PACKAGE;
use crate::Request;
use crate::WORDS;
use crate::source::{Edits, Kind, Syntax};

pub fn merge(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let is_a_package = |at: usize| request.named(Kind::Package, syntax.key(at)).is_some();
    for at in syntax.uses(&syntax.whole()) {
        if syntax.lacks_its_library(at) && is_a_package(at) {
            edits.replace(at, &format!("work.{}", syntax.key(at)));
        }
    }
    let mut libraries = vec!["xil_defaultlib"];
    for clause in syntax.each(&["library"]) {
        for at in clause + 1..syntax.end_of(clause) {
            if syntax.is_word(at) && !WORDS.has("standard libraries", syntax.key(at)) {
                libraries.push(syntax.key(at));
                edits.replace(at, "work");
            }
        }
    }
    for at in syntax.whole() {
        let name = syntax.key(at);
        if syntax.key(at + 1) != "." || syntax.before(at) == "." || !libraries.contains(&name) {
            continue;
        }
        edits.replace(at, "work");
        let names_a_package = syntax.before(at) != "entity" && syntax.key(at + 2) != "all";
        if WORDS.has("vendor libraries", name) && names_a_package && !is_a_package(at + 2) {
            edits.replace(at + 2, PACKAGE);
            // It holds only what is instantiated.
            if syntax.before(at) == "use" && syntax.key(at + 3) == "." {
                edits.replace(at + 4, "all");
            }
        }
    }
}

pub fn use_logic(syntax: &Syntax, line: usize, edits: &mut Edits) {
    if let Some(unit) = syntax.unit_on(line) {
        let clause = "library ieee; use ieee.std_logic_1164.all;";
        edits.wrap(unit.keyword..unit.name, clause, "");
    }
}

/// The types are `numeric_std`'s if any of its functions is called. Of the other package one function is left.
pub fn choose_package(syntax: &Syntax, edits: &mut Edits) {
    let (package, kept) = if syntax.has(syntax.whole(), WORDS.get("only in numeric_std")) {
        ("std_logic_arith", "conv_std_logic_vector")
    } else {
        ("numeric_std", "std_match")
    };
    for at in syntax.each(&[package, ".", "all"]) {
        edits.replace(at + 2, kept);
    }
}

pub fn rename_keywords(blamed: &Syntax, line: usize, edits: &mut Edits) {
    for word in WORDS.get("new keywords") {
        if blamed.has(blamed.on_line(line), &[word]) {
            edits.rename(word);
        }
    }
}
