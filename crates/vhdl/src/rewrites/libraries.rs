//! Libraries, `use` clauses and names.

use super::components::PACKAGE;
use crate::library::{Library, STANDARD_LIBRARIES, VENDOR_LIBRARIES};
use crate::source::{Edits, Kind, Syntax};

const NEW_KEYWORDS: &str = "assume context cover default force parameter property protected \
    release restrict sequence small_int strong";
const ONLY_IN_NUMERIC_STD: &str = "to_integer to_unsigned to_signed resize shift_left shift_right";

pub fn merge(library: Library, syntax: &Syntax, edits: &mut Edits) {
    let is_a_package = |at: usize| library.named(Kind::Package, syntax.key(at)).is_some();
    for at in syntax.uses(&syntax.whole()) {
        if syntax.lacks_its_library(at) && is_a_package(at) {
            edits.replace(at, &format!("work.{}", syntax.key(at)));
        }
    }
    let mut libraries = vec!["xil_defaultlib"];
    for clause in syntax.each(&["library"]) {
        for at in clause + 1..syntax.end_of(clause) {
            if syntax.is_word(at) && !STANDARD_LIBRARIES.contains(&syntax.key(at)) {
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
        if VENDOR_LIBRARIES.contains(&name) && names_a_package && !is_a_package(at + 2) {
            edits.replace(at + 2, PACKAGE);
            // It holds only what is instantiated.
            if syntax.before(at) == "use" && syntax.key(at + 3) == "." {
                edits.replace(at + 4, "all");
            }
        }
    }
}

pub fn use_logic(syntax: &Syntax, line: usize, edits: &mut Edits) {
    if let Some(unit) = syntax
        .units()
        .rfind(|unit| syntax.line(unit.keyword) <= line)
    {
        let clause = "library ieee; use ieee.std_logic_1164.all;";
        edits.wrap(unit.keyword..unit.name, clause, "");
    }
}

/// The types are `numeric_std`'s if any of its functions is called. Of the other package one function is left.
pub fn choose_package(syntax: &Syntax, edits: &mut Edits) {
    let mut functions = ONLY_IN_NUMERIC_STD.split(' ');
    let (package, kept) = if functions.any(|name| syntax.mentions(name)) {
        ("std_logic_arith", "conv_std_logic_vector")
    } else {
        ("numeric_std", "std_match")
    };
    for at in syntax.each(&[package, ".", "all"]) {
        edits.replace(at + 2, kept);
    }
}

pub fn rename_keywords(blamed: &Syntax, line: usize, edits: &mut Edits) {
    for word in NEW_KEYWORDS.split(' ') {
        if blamed.has(blamed.on_line(line), &[word]) {
            edits.rename(word);
        }
    }
}
