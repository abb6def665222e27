//! Liberties with the lengths and aggregates of vectors.

use super::assigned_values;
use super::slices::start_of_name;
use crate::source::edits::Edits;
use crate::source::syntax::{Syntax, UnitKind};
use std::ops::Range;

/// Vivado lets `std_logic_vector(n)(3 downto 0)` slice a conversion. The standard lets only a
/// function's result be sliced, so the conversion passes through one.
pub fn slice_conversions(syntax: &Syntax, edits: &mut Edits) {
    for at in 0..syntax.tokens.len() {
        let is_call = syntax.reads(at, &["std_logic_vector", "("]) && syntax.before(at) != ".";
        if is_call && syntax.key(syntax.skip(at + 1)) == "(" {
            edits.insert_before(at, "work.vgabench_helpers.same(");
            edits.insert_before(syntax.skip(at + 1), ")");
        }
    }
}

/// Declares `functions` in each architecture that has no package which takes vectors for numbers.
pub(super) fn declare_order(
    syntax: &Syntax,
    functions: &[&str],
    all: &[&Syntax],
    edits: &mut Edits,
) {
    let packages = [
        "std_logic_unsigned",
        "std_logic_signed",
        "numeric_std_unsigned",
    ];
    for unit in syntax
        .units
        .iter()
        .filter(|unit| unit.kind == UnitKind::Architecture)
    {
        let has_numbers = |other: &&Syntax| {
            let halves = other
                .units
                .iter()
                .filter(|half| other.key(half.name) == syntax.key(unit.name));
            halves
                .flat_map(|half| half.extent.clone())
                .any(|at| packages.contains(&other.key(at)))
        };
        if !all.iter().any(has_numbers) {
            for function in functions {
                edits.wrap(unit.name..unit.name + 2, "", function);
            }
        }
    }
}

/// Gives each vector that is declared on `line` the range that a constant of its initial value has.
pub(super) fn constrain(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for object in syntax.declarations() {
        let start = (0..object.name)
            .rfind(|&at| syntax.declares_object(at))
            .unwrap_or(0);
        let is_bare = object.subtype.len() == 1 && !object.value.is_empty();
        if is_bare && syntax.tokens[object.name].line == line {
            let model = format!("vgabench_shape_{start}");
            let rest = syntax.spell(object.subtype.start..object.value.end);
            edits.wrap(
                start..object.subtype.end,
                &format!("constant {model} : {rest};"),
                &format!("({model}'range)"),
            );
        }
    }
}

/// They take the length of what the function returned last.
pub(super) fn size_zeros(syntax: &Syntax, at: usize, edits: &mut Edits) {
    let is_zeros = |at: usize| syntax.reads(at, &["return", "(", "others", "=>", "'0'", ")", ";"]);
    let body = (0..at).rev().take_while(|&at| syntax.key(at) != "begin");
    let mut others = body.filter(|&at| syntax.key(at) == "return" && !is_zeros(at));
    if is_zeros(at)
        && let Some(other) = others.next()
    {
        let value = format!(
            "std_logic_vector'({})",
            syntax.spell(other + 1..syntax.end_of(other))
        );
        edits.replace_all(at + 1..at + 6, &format!("{value} xor {value}"));
    }
}

/// `at` may be the `<=` or `:=` of an assignment.
pub(super) fn fit(syntax: &Syntax, at: usize, length: Option<usize>, edits: &mut Edits) {
    for value in assigned_values(syntax, at) {
        let target = || format!("{}'length", syntax.spell(start_of_name(syntax, at)..at));
        let length = length.map_or_else(target, |length| length.to_string());
        if !syntax.reads(value.start, &["(", "others"]) {
            edits.wrap(value, "work.vgabench_helpers.fit(", &format!(", {length})"));
        }
    }
}

/// Builds by calls each aggregate of bits that has `others` and is assigned on `line`.
pub(super) fn build_aggregates(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let on_line = (0..syntax.tokens.len()).find(|&at| syntax.tokens[at].line == line);
    let Some(first) = on_line else { return };
    let start = (0..first).rfind(|&at| syntax.key(at) == ";").unwrap_or(0);
    for operator in (start..syntax.tokens.len()).take_while(|&at| syntax.tokens[at].line <= line) {
        for value in assigned_values(syntax, operator) {
            if let Some(bounds) = target_bounds(syntax, operator)
                && let Some(calls) = as_calls(syntax, value.clone(), &bounds)
            {
                edits.replace_all(value, &calls);
            }
        }
    }
}

/// The left and the right bound of what is assigned or declared before `operator`.
fn target_bounds(syntax: &Syntax, operator: usize) -> Option<String> {
    if syntax.before(operator) != ")" {
        let name = syntax.before(operator);
        return (syntax.before(operator.wrapping_sub(1)) != ".")
            .then(|| format!("{name}'left, {name}'right"));
    }
    let open = (0..operator).rfind(|&at| syntax.key(at) == "(" && syntax.skip(at) == operator)?;
    let (left, right) = bounds(syntax, open + 1..operator - 1)?;
    Some(format!("{left}, {right}"))
}

/// The left and the right bound, if these tokens are a range.
pub(super) fn bounds(syntax: &Syntax, range: Range<usize>) -> Option<(String, String)> {
    let direction = syntax.find(range.clone(), &["to", "downto"]);
    (direction < range.end).then(|| {
        (
            syntax.spell(range.start..direction),
            syntax.spell(direction + 1..range.end),
        )
    })
}

/// The lowest and the highest index of a range, or of a single one.
pub(super) fn span(syntax: &Syntax, range: Range<usize>) -> String {
    match bounds(syntax, range.clone()) {
        Some((left, right)) if syntax.find(range.clone(), &["to"]) < range.end => {
            format!("{left}, {right}")
        }
        Some((left, right)) => format!("{right}, {left}"),
        None => format!("{0}, {0}", syntax.spell(range)),
    }
}

fn as_calls(syntax: &Syntax, aggregate: Range<usize>, bounds: &str) -> Option<String> {
    if syntax.key(aggregate.start) != "(" || syntax.skip(aggregate.start) != aggregate.end {
        return None;
    }
    let mut elements = syntax.split(aggregate.start + 1..aggregate.end - 1, ",");
    let others = elements
        .pop()
        .filter(|last| syntax.reads(last.start, &["others", "=>"]) && !elements.is_empty())?;
    let rest = syntax.spell(others.start + 2..others.end);
    let mut calls = format!("work.vgabench_helpers.fill({bounds}, {rest})");
    for element in elements {
        let arrow = Some(syntax.find(element.clone(), &["=>"])).filter(|&at| at < element.end)?;
        let bit = syntax.spell(arrow + 1..element.end);
        for choice in syntax.split(element.start..arrow, "|") {
            calls = format!(
                "work.vgabench_helpers.put({calls}, {}, {bit})",
                span(syntax, choice)
            );
        }
    }
    Some(calls)
}
