//! Numbers and initial values.

use crate::source::{Class, Edits, Kind, Node, Object, Span, Syntax, TokenKind};

/// A signal, so that GHDL cannot fold what is made of it.
pub fn declare_zero(architecture: &Node, edits: &mut Edits) {
    edits.declare(architecture, "signal vgabench_zero : integer := 0;");
}

/// At power-up a signal has its own initial value. If it has none, neither has what is made of it.
pub fn use_initial_values(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_here = |at: usize| syntax.line(at) == line;
    let named = |at| Some((at, syntax.declaration(at)?));
    let has_one = |(at, it): &(usize, &Object)| !it.value.is_empty() && syntax.key(at + 1) != "(";
    let declarations = syntax.declarations();
    for object in declarations.filter(|it| is_here(it.name) || it.value.clone().any(is_here)) {
        let mut signals = Vec::from_iter(object.value.clone().filter_map(named));
        signals.retain(|(_, other)| other.class != Class::Constant);
        if signals.iter().all(has_one) {
            for (at, other) in signals {
                edits.replace(at, &format!("({})", syntax.spell(&other.value)));
            }
        } else if object.class != Class::Constant {
            edits.replace_all(object.value.start - 1..object.value.end, "");
        }
    }
}

pub fn spell_out_bounds(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for at in syntax.on_line(line).filter(|at| syntax.key(at + 1) == "'") {
        let attribute = syntax.key(at + 2);
        let is_a_bound = ["high", "low", "left", "right"].contains(&attribute);
        let Some(object) = syntax.declaration(at).filter(|_| is_a_bound) else {
            continue;
        };
        if object.subtype.len() == 1 {
            edits.replace(at, &object.mark);
        } else if let Some(bounds) = syntax.range_of(&object.subtype) {
            let bound = match (attribute, bounds.is_rising) {
                ("left", _) | ("low", true) | ("high", false) => bounds.left,
                _ => bounds.right,
            };
            edits.replace_all(at..at + 3, &format!("({})", syntax.spell(bound)));
        }
    }
}

/// Makes the constant numbers of `line` lose their upper bits, as any other number does: those of an
/// aggregate, and `even_alone` the others too.
pub fn cut(syntax: &Syntax, line: usize, even_alone: bool, edits: &mut Edits) {
    let here = syntax.on_line(line);
    for at in here.clone() {
        // Quartus keeps the low 32 bits of a longer number.
        if let Ok(number) = syntax.key(at).replace('_', "").parse::<u64>()
            && number > 1 << 31
        {
            edits.replace(at, &format!("({})", number as i32));
        }
    }
    for unit in syntax.all(Kind::Architecture) {
        let is_here = |operator| here.contains(&operator) && unit.extent.contains(&operator);
        for object in syntax.declarations() {
            if even_alone && !object.value.is_empty() && is_here(object.subtype.end) {
                widen_for_initial_value(syntax, object, edits);
            }
        }
        let assignments = syntax.all(Kind::Assignment);
        let assignments = assignments.filter(|it| is_here(it.head.end));
        for value in assignments.flat_map(|it| syntax.arms(&it.body)) {
            hide_numbers(syntax, unit, value, even_alone, edits);
        }
    }
    for at in syntax.each_in(here, &["to_unsigned", "("]) {
        edits.replace(at, "ieee.numeric_std.unsigned(ieee.numeric_std.to_signed");
        edits.insert_after(syntax.skip(at + 1) - 1, ")");
    }
}

/// Adding a signal that is zero keeps GHDL from checking a number.
fn hide_numbers(syntax: &Syntax, unit: &Node, value: Span, even_alone: bool, edits: &mut Edits) {
    let aggregate = syntax.unwrapped(&value).map(|it| syntax.split(it, ","));
    let elements = aggregate.unwrap_or(vec![value]);
    let is_a_string = |at: usize| syntax.tokens[at].kind == TokenKind::String;
    for element in elements.iter().filter(|_| even_alone || elements.len() > 1) {
        if !syntax.has(element, &["(", "=>"]) && !element.clone().any(is_a_string) {
            declare_zero(unit, edits);
            edits.wrap(element, "vgabench_zero + (", ")");
        }
    }
}

/// In `n : integer range 0 to 800 := 950`, the range becomes all that its bits hold.
fn widen_for_initial_value(syntax: &Syntax, object: &Object, edits: &mut Edits) {
    let Object { subtype, value, .. } = object;
    if syntax.reads(subtype.start + 1, &["range", "0", "to"]) {
        let high = subtype.start + 4..subtype.end;
        let count = format!("work.vgabench_helpers.power_above({})", syntax.spell(&high));
        edits.replace_all(high, &format!("{count} - 1"));
        edits.wrap(value, "(", &format!(") mod {count}"));
    }
}
