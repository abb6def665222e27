//! A `case` compares without signs unless its subject and all its labels have one. Verilator may extend each by its own.

use super::code::{Edits, Parsed};
use super::statements::Effects;
use std::collections::BTreeSet;
use std::ops::Range;

/// A value that may be signed becomes one arm of a `?:`, which is unsigned if its other arm is.
pub fn compare_without_signs(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let declarations = module.extent.clone().filter(|&at| {
            ["signed", "integer", "int", "byte", "shortint"].contains(&code.text(at))
        });
        let names = BTreeSet::from_iter(
            declarations
                .flat_map(|at| code.declared(at))
                .map(|(name, _)| code.text(name)),
        );
        let may_be_signed = |value: &Range<usize>| {
            let is_signed = |word: &str| {
                names.contains(word)
                    || word == "$signed"
                    || word.starts_with("'s")
                    || word.starts_with("'S")
            };
            value.clone().any(|at| is_signed(code.text(at)))
        };
        let is_unsigned_number = |label: &Range<usize>| {
            let based = (label.start..label.end.min(label.start + 2))
                .find(|&at| code.text(at).starts_with('\''));
            based.is_some() && !may_be_signed(label)
        };
        for case in Effects::of(code, module, |_| true).cases {
            let has_unsigned = case.labels.iter().any(is_unsigned_number);
            let other = if has_unsigned {
                "1'b0".to_owned()
            } else {
                code.spell(case.subject.clone())
            };
            let has_wildcards = |label: &Range<usize>| {
                label.clone().any(|at| {
                    code.text(at) == "?"
                        || code.text(at).starts_with('\'')
                            && code.text(at).contains(['x', 'X', 'z', 'Z'])
                })
            };
            let labels = case.labels.iter().filter(|label| !has_wildcards(label));
            for value in labels
                .chain(has_unsigned.then_some(&case.subject))
                .filter(|value| may_be_signed(value))
            {
                let chosen = format!("(1'b1 ? ({}) : ({other}))", code.spell(value.clone()));
                edits.push((code.span(value.clone()), chosen));
            }
        }
    }
    edits
}
