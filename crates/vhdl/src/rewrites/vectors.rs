//! The lengths and aggregates of vectors.

use crate::source::{Edits, Kind, Object, Span, Syntax};

/// What each assignment or declaration assigns to, and what it gives. The operator follows the first.
fn targets_and_values(syntax: &Syntax) -> impl Iterator<Item = (&Span, &Span)> {
    let assignments = syntax.all(Kind::Assignment).map(|it| (&it.head, &it.body));
    assignments.chain(syntax.objects.iter().map(|it| (&it.subtype, &it.value)))
}

/// Gives each vector that is declared on `line` the range that a constant of its initial value has.
pub fn constrain(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for object @ Object { subtype, value, .. } in syntax.declarations() {
        if subtype.len() == 1 && !value.is_empty() && syntax.line(object.name) == line {
            let model = format!("vgabench_shape_{}", object.start);
            let rest = syntax.spell(subtype.start..value.end);
            let constant = format!("constant {model} : {rest};");
            let range = format!("({model}'range)");
            edits.wrap(object.start..subtype.end, &constant, &range);
        }
    }
}

/// They take the length of what the function returned last.
pub fn size_zeros(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_zeros = |at: usize| syntax.reads(at, &["return", "(", "others", "=>", "'0'", ")", ";"]);
    for at in syntax.on_line(line).filter(|&at| is_zeros(at)) {
        let mut body = (0..at).rev().take_while(|&at| syntax.key(at) != "begin");
        if let Some(other) = body.find(|&at| syntax.key(at) == "return" && !is_zeros(at)) {
            let other = syntax.spell(other + 1..syntax.end_of(other));
            let value = format!("std_logic_vector'({other})");
            edits.replace_all(at + 1..at + 6, &format!("{value} xor {value}"));
        }
    }
}

/// Gives what is assigned on `line` this length or, if that is empty, its target's.
pub fn fit(syntax: &Syntax, line: usize, length: &str, edits: &mut Edits) {
    let here = targets_and_values(syntax).filter(|(target, _)| syntax.line(target.end) == line);
    for (target, value) in here {
        let length = match length {
            "" => format!("{}'length", syntax.spell(target)),
            _ => length.to_owned(),
        };
        for arm in syntax.arms(value) {
            if !syntax.reads(arm.start, &["(", "others"]) {
                edits.wrap(arm, "work.vgabench_helpers.fit(", &format!(", {length})"));
            }
        }
    }
}

/// Builds by calls each aggregate of bits that has `others` and is assigned on `line`.
pub fn build_aggregates(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for (target, value) in targets_and_values(syntax) {
        if (syntax.line(target.end)..=syntax.line(value.end)).contains(&line)
            && let Some(bounds) = bounds_of(syntax, target)
        {
            for arm in syntax.arms(value) {
                if let Some(calls) = as_calls(syntax, &arm, &bounds) {
                    edits.replace_all(arm, &calls);
                }
            }
        }
    }
}

/// The left and the right bound of a target or a subtype.
fn bounds_of(syntax: &Syntax, target: &Span) -> Option<String> {
    let Some(open) = syntax.opener(target.end) else {
        let name = syntax.key(target.start);
        return (target.len() == 1).then(|| format!("{name}'left, {name}'right"));
    };
    let bounds = syntax.bounds(syntax.inside(open))?;
    Some([syntax.spell(bounds.left), syntax.spell(bounds.right)].join(", "))
}

/// The lowest and the highest index of a range, or of a single one.
pub fn low_and_high(syntax: &Syntax, choice: Span) -> String {
    let bounds = syntax.low_and_high(&choice);
    let [low, high] = bounds.unwrap_or([choice.clone(), choice]);
    format!("{}, {}", syntax.spell(low), syntax.spell(high))
}

fn as_calls(syntax: &Syntax, aggregate: &Span, bounds: &str) -> Option<String> {
    let mut elements = syntax.split(syntax.unwrapped(aggregate)?, ",");
    let others = elements.pop()?;
    if elements.is_empty() || !syntax.reads(others.start, &["others", "=>"]) {
        return None;
    }
    let rest = syntax.spell(others.start + 2..others.end);
    let mut calls = format!("work.vgabench_helpers.fill({bounds}, {rest})");
    for element in elements {
        let arrow = Some(syntax.find(&element, &["=>"])).filter(|&at| at < element.end)?;
        let bit = syntax.spell(arrow + 1..element.end);
        for choice in syntax.split(element.start..arrow, "|") {
            let indices = low_and_high(syntax, choice);
            calls = format!("work.vgabench_helpers.put({calls}, {indices}, {bit})");
        }
    }
    Some(calls)
}
