//! Numbers and initial values.

use crate::source::{Class, Edits, Kind, Node, Object, Span, Syntax, TokenKind};

/// A signal, so that GHDL cannot fold what is made of it.
pub fn declare_zero(architecture: &Node, edits: &mut Edits) {
    edits.declare(architecture, "signal vgabench_zero : integer := 0;");
}

/// At power-up a signal has its own initial value. If it has none, neither has what is made of it.
pub fn use_initial_values(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for Object {
        name, class, value, ..
    } in syntax.declarations()
    {
        if !value
            .clone()
            .chain([*name])
            .any(|at| syntax.line(at) == line)
        {
            continue;
        }
        let named = value
            .clone()
            .filter_map(|at| Some((at, syntax.declaration(at)?)));
        let signals = Vec::from_iter(named.filter(|(_, other)| other.class != Class::Constant));
        if signals
            .iter()
            .all(|(at, other)| !other.value.is_empty() && syntax.key(at + 1) != "(")
        {
            for (at, other) in signals {
                edits.replace(at, &format!("({})", syntax.spell(&other.value)));
            }
        } else if *class != Class::Constant {
            edits.replace_all(value.start - 1..value.end, "");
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
        for node in syntax
            .all(Kind::Assignment)
            .filter(|node| is_here(node.head.end))
        {
            for value in syntax.arms(&node.body) {
                hide_numbers(syntax, unit, value, even_alone, edits);
            }
        }
    }
    for at in here.filter(|&at| syntax.reads(at, &["to_unsigned", "("])) {
        edits.replace(at, "ieee.numeric_std.unsigned(ieee.numeric_std.to_signed");
        edits.insert_after(syntax.skip(at + 1) - 1, ")");
    }
}

/// Adding a signal that is zero keeps GHDL from checking a number.
fn hide_numbers(syntax: &Syntax, unit: &Node, value: Span, even_alone: bool, edits: &mut Edits) {
    let elements = match syntax.unwrapped(&value) {
        Some(aggregate) => syntax.split(aggregate, ","),
        None => vec![value],
    };
    for element in elements.iter().filter(|_| even_alone || elements.len() > 1) {
        let mut tokens = syntax.tokens[element.clone()].iter();
        if !syntax.has(element, &["(", "=>"]) && tokens.all(|token| token.kind != TokenKind::String)
        {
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
