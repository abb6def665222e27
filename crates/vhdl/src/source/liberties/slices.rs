//! Slices whose place or length is not constant.

use super::vectors::{bounds, span};
use crate::source::edits::Edits;
use crate::source::syntax::Syntax;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::Wrapping;
use std::ops::Range;

/// `at` may start `a(0 to n) = b(0 to n)`, whose length varies. The bits are compared one by one.
pub(super) fn compare_slices(syntax: &Syntax, at: usize, edits: &mut Edits) {
    let operator = syntax.skip(at + 1);
    let (other, end) = (operator + 1, syntax.skip(operator + 2));
    let is_whole_operand = ["if", "elsif", "when", "and", "or", "("].contains(&syntax.before(at))
        && ["then", "else", "and", "or", ")"].contains(&syntax.key(end));
    let is_comparison = syntax.key(at + 1) == "(" && ["=", "/="].contains(&syntax.key(operator));
    let keys = |range: Range<usize>| range.map(|at| syntax.key(at));
    if is_whole_operand
        && is_comparison
        && keys(at + 1..operator).eq(keys(other + 1..end))
        && bounds(syntax, at + 2..operator - 1).is_some()
    {
        let (left, right) = (syntax.key(at), syntax.key(other));
        let (span, operator) = (span(syntax, at + 2..operator - 1), syntax.key(operator));
        let call = format!(
            "work.vgabench_helpers.agree(std_logic_vector({left}), std_logic_vector({right}), {span})"
        );
        edits.replace_all(at..end, &format!("({call} {operator} true)"));
    }
}

/// `at` may open a slice such as `(y * w + 2 downto y * w)`, whose length is
/// constant. It is read by a function, or written bit by bit.
pub(super) fn fix_length(syntax: &Syntax, at: usize, edits: &mut Edits) {
    let Some((low, length)) = low_and_length(syntax, at) else {
        return;
    };
    let (name, end) = (start_of_name(syntax, at), syntax.skip(at));
    let starts_a_statement =
        [";", "begin", "then", "else", "loop", "=>"].contains(&syntax.before(name));
    if !starts_a_statement || !["<=", ":="].contains(&syntax.key(end)) {
        edits.replace(
            name,
            &format!(
                "work.vgabench_helpers.part({}",
                syntax.spell(name..name + 1)
            ),
        );
        edits.replace_all(at..end, &format!(", {low}, {length})"));
    } else if is_rising(syntax, at) {
        let last = syntax.end_of(end).min(syntax.tokens.len() - 1);
        edits.wrap(
            name..last + 1,
            &format!("for vgabench_bit in 0 to {length} - 1 loop"),
            "end loop;",
        );
        edits.replace_all(at..end, &format!("({low} + vgabench_bit)"));
        edits.wrap(end..end + 1, "", "work.vgabench_helpers.nth(vgabench_bit,");
        edits.insert_before(last, ")");
    }
}

/// GHDL crashes, and does not say where, on a slice whose place varies: if it has `to`, or if a
/// function takes it. Joined to nothing, it becomes a vector like any other.
pub(super) fn fix_varying(syntax: &Syntax, edits: &mut Edits) {
    let ports = syntax
        .units
        .iter()
        .flat_map(|unit| syntax.interface(unit.name, "port"));
    let is_a_heading = |&at: &usize| {
        ["function", "procedure"].contains(&syntax.before(at)) && syntax.key(at + 1) == "("
    };
    let headings = (0..syntax.tokens.len()).filter(is_a_heading);
    let parameters = headings
        .flat_map(|at| syntax.split(at + 2..syntax.skip(at + 1) - 1, ";"))
        .flat_map(|each| syntax.objects(each));
    let objects = syntax
        .declarations()
        .into_iter()
        .filter(|object| syntax.before(object.name) != "constant");
    let varying = HashSet::<_>::from_iter(
        ports
            .chain(parameters)
            .chain(objects)
            .map(|object| syntax.key(object.name)),
    );
    let varies = |mut bound: Range<usize>| {
        bound.any(|at| varying.contains(syntax.key(at)) && syntax.key(at + 1) != "'")
    };
    for at in (1..syntax.tokens.len()).filter(|&at| syntax.key(at) == "(") {
        let (name, end) = (
            start_of_name(syntax, at),
            syntax.skip(at).min(syntax.tokens.len()),
        );
        let direction = syntax.find(at + 1..end, &["to", "downto"]);
        let is_a_range = [":", "is", "of", "in", "out"].contains(&syntax.before(name))
            || syntax.key(end) == "loop";
        let is_a_list = syntax.find(at + 1..end, &[":", ",", "=>"]) < end;
        if is_a_range || is_a_list || !varies(at..direction) || !varies(direction..end) {
            continue;
        }
        let starts_a_statement =
            [";", "begin", "then", "else", "loop", "=>"].contains(&syntax.before(name));
        let is_assigned = starts_a_statement && ["<=", ":="].contains(&syntax.key(end));
        let is_a_whole_value =
            ["<=", ":="].contains(&syntax.before(name)) && [";", "when"].contains(&syntax.key(end));
        if is_rising(syntax, at) && low_and_length(syntax, at).is_some() {
            fix_length(syntax, at, edits);
        } else if !is_assigned
            && !is_a_whole_value
            && syntax.is_word(name)
            && !["(", "'"].contains(&syntax.key(end))
        {
            edits.wrap(name..end, "(", "& \"\")");
        }
    }
}

fn is_rising(syntax: &Syntax, at: usize) -> bool {
    let close = syntax.skip(at) - 1;
    syntax.key(syntax.find(at + 1..close, &["to"])) == "to" && syntax.key(at) == "("
}

/// Of the slice that opens at `at`, if some operand moves both of its bounds alike.
fn low_and_length(syntax: &Syntax, at: usize) -> Option<(String, String)> {
    let close = syntax.skip(at) - 1;
    let direction = syntax.find(at + 1..close, &["to", "downto"]);
    if at == 0 || direction == close || syntax.key(close) != ")" {
        return None;
    }
    let (left, right) = (at + 1..direction, direction + 1..close);
    let (low, high) = if is_rising(syntax, at) {
        (left, right)
    } else {
        (right, left)
    };
    // Each operand stands for some large number. Those that the length does not change with become 0.
    let difference = |changed: &str| {
        let value = |text: &str| {
            let mut hasher = DefaultHasher::new();
            (text, text == changed).hash(&mut hasher);
            Wrapping(text.parse().unwrap_or(hasher.finish()))
        };
        polynomial(syntax, high.clone(), 0, &mut |part| {
            value(&keys(syntax, part))
        }) - polynomial(syntax, low.clone(), 0, &mut |part| {
            value(&keys(syntax, part))
        })
    };
    let mut cancels = false;
    let mut without_those = |bound: &Range<usize>| {
        let (mut text, mut done) = (String::new(), bound.start);
        polynomial(syntax, bound.clone(), 0, &mut |operand| {
            let key = keys(syntax, operand.clone());
            if key.parse::<u64>().is_err() && difference(&key) == difference("") {
                text += &(syntax.spell(done..operand.start) + " 0");
                (done, cancels) = (operand.end, true);
            }
            Wrapping(0)
        });
        text + &syntax.spell(done..bound.end)
    };
    let length = format!("({}) - ({}) + 1", without_those(&high), without_those(&low));
    cancels.then(|| (syntax.spell(low), length))
}

fn keys(syntax: &Syntax, range: Range<usize>) -> String {
    Vec::from_iter(range.map(|at| syntax.key(at))).join(" ")
}

/// The value of a sum of products, given that of each operand that is neither.
fn polynomial(
    syntax: &Syntax,
    range: Range<usize>,
    depth: usize,
    operand: &mut dyn FnMut(Range<usize>) -> Wrapping<u64>,
) -> Wrapping<u64> {
    const DEEPEST: usize = 8;
    let (mut sum, mut start) = (Wrapping(0), range.start);
    while start < range.end {
        let term = start..syntax.find(start..range.end, &["+", "-"]);
        let mut factors = syntax.split(term.clone(), "*");
        if factors.iter().any(Range::is_empty)
            || syntax.find(term.clone(), &["/", "mod", "rem", "abs"]) < term.end
        {
            factors = vec![term.clone()];
        }
        let values = factors.into_iter().map(|factor| {
            if syntax.key(factor.start) == "("
                && syntax.skip(factor.start) == factor.end
                && depth < DEEPEST
            {
                polynomial(syntax, factor.start + 1..factor.end - 1, depth + 1, operand)
            } else {
                operand(factor)
            }
        });
        let product = if term.is_empty() {
            Wrapping(0)
        } else {
            values.product()
        };
        sum += if start > range.start && syntax.before(start) == "-" {
            -product
        } else {
            product
        };
        start = term.end + 1;
    }
    sum
}

/// Where a name such as `rom(y).bits` starts, given what follows it.
pub(super) fn start_of_name(syntax: &Syntax, mut at: usize) -> usize {
    loop {
        if syntax.before(at) == ")" {
            at = (0..at)
                .rfind(|&open| syntax.key(open) == "(" && syntax.skip(open) == at)
                .unwrap_or(0);
        } else if syntax.before(at.wrapping_sub(1)) == "." {
            at -= 2;
        } else {
            return at.saturating_sub(1);
        }
    }
}
