//! Numbers and their ranges.

use crate::Request;
use crate::source::{Edits, Kind, Node, Object, Span, Syntax, TokenKind};

/// A signal, so that GHDL cannot fold what is made of it.
pub fn declare_zero(architecture: &Node, edits: &mut Edits) {
    edits.declare(architecture, "signal vgabench_zero : integer := 0;");
}

/// Whether the range of the type that is named at `at` rises, if it is a range of numbers that says so.
pub fn is_rising<'a>(request: &Request<'a>, syntax: &'a Syntax, at: usize) -> Option<bool> {
    const DEEPEST: usize = 16;
    let (mut syntax, mut at) = (syntax, at);
    for _ in 0..DEEPEST {
        let Some((file, Node { body, .. })) = type_named(request, syntax, at) else {
            return syntax.is(at, &["natural", "positive"]).then_some(true);
        };
        if body.len() != 1 {
            let range = (body.start..body.start + 2).find(|&at| file.key(at) == "range")?;
            return Some(file.bounds(range..body.end)?.is_rising);
        }
        (syntax, at) = (file, body.start);
    }
    None
}

/// The innermost declaration of the type that is named at `at`, or else a package's.
fn type_named<'a>(
    request: &Request<'a>,
    syntax: &'a Syntax,
    at: usize,
) -> Option<(&'a Syntax, &'a Node)> {
    let is_it = |file: &Syntax, node: &Node| file.key(node.name) == syntax.key(at);
    let is_visible = |it: &Node| {
        it.parent
            .is_some_and(|id| syntax.nodes[id].extent.contains(&at))
    };
    let own = syntax
        .all(Kind::Type)
        .rfind(|it| is_it(syntax, it) && it.name < at && is_visible(it));
    let is_shared = |file: &Syntax, it: &Node| {
        it.parent
            .is_some_and(|id| file.nodes[id].kind == Kind::Package)
    };
    let shared = || {
        request
            .all(Kind::Type)
            .find(|(file, it)| is_it(file, it) && is_shared(file, it))
    };
    own.map(|it| (syntax, it)).or_else(shared)
}

pub fn spell_out_ends(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    // A vector may have a type's name, and its ends are others.
    let is_an_object = |at: usize| {
        let entity = syntax
            .around(at)
            .last()
            .map_or("", |unit| syntax.key(unit.name));
        let mut own = syntax.objects.iter();
        own.any(|it| it.key == syntax.key(at)) || request.ports_of(entity).contains(syntax.key(at))
    };
    for tick in syntax.each(&["'"]) {
        if tick > 1
            && syntax.before(tick - 1) != "."
            && syntax.is(tick + 1, &["left", "right", "ascending"])
            && let Some(is_rising) = is_rising(request, syntax, tick - 1)
            && !is_an_object(tick - 1)
        {
            match (syntax.key(tick + 1), is_rising) {
                ("left", true) | ("right", false) => edits.replace(tick + 1, "low"),
                ("left" | "right", _) => edits.replace(tick + 1, "high"),
                _ => edits.replace_all(tick - 1..tick + 2, &is_rising.to_string()),
            }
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
