//! The signs of a `case`'s subject and labels.

use super::Pass;
use crate::tree::{Process, Tree};
use std::collections::BTreeSet;
use std::ops::Range;

const SIGNED: [&str; 5] = ["signed", "integer", "int", "byte", "shortint"];

/// A value that may be signed becomes one arm of a `?:`, which is unsigned if its other arm is.
pub(super) fn compare_without_signs(tree: &Tree, pass: &mut Pass) {
    let is_based = |word: &str| word.starts_with('\'');
    let has_wildcards = |label: &Range<usize>| {
        let is_wild = |word| word == "?" || is_based(word) && word.contains(['x', 'X', 'z', 'Z']);
        tree.words(label.clone()).any(is_wild)
    };
    for module in tree.modules() {
        let signed = (module.declarations.iter()).filter(|each| tree.is_declared(each, &SIGNED));
        let mut signed = BTreeSet::from_iter(signed.flat_map(|each| tree.scalar_names(each)));
        signed.insert("$signed");
        let may_be_signed = |value: &Range<usize>| {
            tree.words(value.clone()).any(|word| {
                signed.contains(word) || word.starts_with("'s") || word.starts_with("'S")
            })
        };
        for (_, case) in module.processes.iter().flat_map(Process::cases) {
            let labels = || case.arms.iter().flat_map(|arm| &arm.labels);
            let has_unsigned = labels().any(|label| {
                tree.words(label.clone()).take(2).any(is_based) && !may_be_signed(label)
            });
            let other = if has_unsigned {
                "1'b0".to_owned()
            } else {
                tree.spell(case.subject.clone())
            };
            let exact = labels().filter(|label| !has_wildcards(label));
            let values = exact.chain(has_unsigned.then_some(&case.subject));
            for value in values.filter(|value| may_be_signed(value)) {
                let chosen = format!("(1'b1 ? ({}) : ({other}))", tree.spell(value.clone()));
                pass.replace(tree.span(value.clone()), chosen);
            }
        }
    }
}
