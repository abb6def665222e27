//! Liberties with numbers and initial values.

use super::assigned_values;
use crate::source::edits::Edits;
use crate::source::lexer::Kind;
use crate::source::syntax::{DesignUnit, Object, Syntax, UnitKind};

/// At power-up a signal has its own initial value. If it has none, neither has what is made of it.
pub(super) fn use_initial_values(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_constant = |object: &Object| {
        let start =
            (0..object.name).rfind(|&at| syntax.key(at) != "," && syntax.key(at + 1) != ",");
        start.is_some_and(|at| syntax.key(at) == "constant")
    };
    for object in syntax.declarations() {
        if !object
            .value
            .clone()
            .any(|at| syntax.tokens[at].line == line)
            && syntax.tokens[object.name].line != line
        {
            continue;
        }
        let named = object
            .value
            .clone()
            .filter_map(|at| Some((at, syntax.declaration(at)?)));
        let signals = Vec::from_iter(named.filter(|(_, other)| !is_constant(other)));
        let is_known =
            |(at, other): &(usize, Object)| !other.value.is_empty() && syntax.key(at + 1) != "(";
        if signals.iter().all(is_known) {
            for (at, other) in signals {
                edits.replace(at, &format!("({})", syntax.spell(other.value)));
            }
        } else if !is_constant(&object) {
            edits.replace_all(object.value.start - 1..object.value.end, "");
        }
    }
}

pub(super) fn spell_out_bound(syntax: &Syntax, at: usize, edits: &mut Edits) {
    let attribute = syntax.key(at + 2);
    if syntax.key(at + 1) != "'" || !["high", "low", "left", "right"].contains(&attribute) {
        return;
    }
    let Some(Object { subtype, .. }) = syntax.declaration(at) else {
        return;
    };
    let direction = syntax.find(subtype.clone(), &["to", "downto"]);
    if subtype.len() == 1 {
        edits.replace(at, syntax.key(subtype.start));
    } else if syntax.key(subtype.start + 1) == "range" && direction < subtype.end {
        let is_left = matches!(
            (attribute, syntax.key(direction)),
            ("left", _) | ("low", "to") | ("high", "downto")
        );
        let bound = if is_left {
            subtype.start + 2..direction
        } else {
            direction + 1..subtype.end
        };
        edits.replace_all(at..at + 3, &format!("({})", syntax.spell(bound)));
    }
}

/// `at` may be the `<=` or `:=` of an assignment of constant numbers. Adding a signal that is zero
/// keeps GHDL from checking them, so that they lose their upper bits as any other number does.
pub(super) fn wrap_constants(syntax: &Syntax, at: usize, even_alone: bool, edits: &mut Edits) {
    let unit = syntax.units.iter().find(|unit| unit.extent.contains(&at));
    let Some(unit) = unit.filter(|unit| unit.kind == UnitKind::Architecture) else {
        return;
    };
    let mut declared = syntax.declarations().into_iter();
    if let Some(object) = declared.find(|each| each.subtype.end == at) {
        if even_alone {
            widen_for_initial_value(syntax, object, edits);
        }
        return;
    }
    for value in assigned_values(syntax, at) {
        let is_aggregate = syntax.key(value.start) == "(" && syntax.skip(value.start) == value.end;
        let elements = if is_aggregate {
            syntax.split(value.start + 1..value.end - 1, ",")
        } else {
            vec![value]
        };
        if elements.len() < 2 && !even_alone {
            continue;
        }
        for element in elements {
            if element.clone().all(|at| {
                !["(", "=>"].contains(&syntax.key(at)) && syntax.tokens[at].kind != Kind::String
            }) {
                declare_zero(unit, edits);
                edits.wrap(element, "vgabench_zero + (", ")");
            }
        }
    }
}

/// In `n : integer range 0 to 800 := 950`, the range becomes all that its bits hold.
fn widen_for_initial_value(syntax: &Syntax, object: Object, edits: &mut Edits) {
    let Object { subtype, value, .. } = object;
    if !syntax.reads(subtype.start + 1, &["range", "0", "to"]) {
        return;
    }
    let high = subtype.start + 4..subtype.end;
    let count = format!(
        "work.vgabench_helpers.power_above({})",
        syntax.spell(high.clone())
    );
    edits.replace_all(high, &format!("{count} - 1"));
    edits.wrap(value, "(", &format!(") mod {count}"));
}

/// Quartus keeps the low 32 bits of a longer number.
pub(super) fn cut_literal(syntax: &Syntax, at: usize, edits: &mut Edits) {
    if let Ok(number) = syntax.key(at).replace('_', "").parse::<u64>()
        && number > 1 << 31
    {
        edits.replace(at, &format!("({})", number as i32));
    }
}

/// A signal, so that GHDL cannot fold what is made of it.
pub fn declare_zero(architecture: &DesignUnit, edits: &mut Edits) {
    let heading = architecture.name..architecture.name + 2;
    edits.wrap(heading, "", "signal vgabench_zero : integer := 0;");
}

/// The types are `numeric_std`'s if any of its functions is called. Of the other package one function is left.
pub(super) fn choose_package(syntax: &Syntax, edits: &mut Edits) {
    let own = [
        "to_integer",
        "to_unsigned",
        "to_signed",
        "resize",
        "shift_left",
        "shift_right",
    ];
    let (package, kept) = if syntax
        .tokens
        .iter()
        .any(|token| own.contains(&token.key.as_str()))
    {
        ("std_logic_arith", "conv_std_logic_vector")
    } else {
        ("numeric_std", "std_match")
    };
    for at in (0..syntax.tokens.len()).filter(|&at| syntax.reads(at, &[package, ".", "all"])) {
        edits.replace(at + 2, kept);
    }
}
