//! Slices that GHDL refuses or gets wrong.

use super::vectors::low_and_high;
use crate::Request;
use crate::source::{Class, Edits, Kind, Node, Object, Span, Syntax};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::Wrapping;

/// Gives the value of each operand of a polynomial.
type Operands<'a> = &'a mut dyn FnMut(Span) -> Wrapping<u64>;

/// The standard lets only a function's result be sliced, so the conversion passes through one.
pub fn slice_conversions(syntax: &Syntax, edits: &mut Edits) {
    for at in syntax.each(&["std_logic_vector", "("]) {
        if syntax.before(at) != "." && syntax.key(syntax.skip(at + 1)) == "(" {
            edits.insert_before(at, "work.vgabench_helpers.same(");
            edits.insert_before(syntax.skip(at + 1), ")");
        }
    }
}

/// GHDL's mistake is made while it analyses a file. A call in a bound puts the slice off until synthesis.
pub fn slice_constants_late(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let mut constants = HashSet::new();
    for other in request.syntaxes() {
        let is_constant = |it: &&Object| other.key(it.start) == "constant";
        constants.extend(other.objects.iter().filter(is_constant).map(|it| &*it.key));
    }
    let is_fixed = |at: usize| {
        !syntax.is_word(at) || syntax.before(at) == "'" || constants.contains(syntax.key(at))
    };
    for open in syntax.each(&["("]) {
        if constants.contains(syntax.before(open))
            && let Some(bounds) = syntax.bounds(syntax.inside(open))
            && !bounds.left.is_empty()
            && bounds.left.clone().chain(bounds.right).all(is_fixed)
        {
            edits.wrap(bounds.left, "work.vgabench_helpers.wrapped(", ", 32)");
        }
    }
}

/// The bits of `a(0 to n) = b(0 to n)` are compared one by one.
pub fn compare(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for at in syntax.on_line(line).filter(|at| syntax.key(at + 1) == "(") {
        let operator = syntax.skip(at + 1);
        let (other, end) = (operator + 1, syntax.skip(operator + 2));
        if ["if", "elsif", "when", "and", "or", "("].contains(&syntax.before(at))
            && syntax.is(end, &["then", "else", "and", "or", ")"])
            && let operator @ ("=" | "/=") = syntax.key(operator)
            && syntax.keys(at + 1..other - 1) == syntax.keys(other + 1..end)
            && syntax.bounds(syntax.inside(at + 1)).is_some()
        {
            let (left, right) = (syntax.key(at), syntax.key(other));
            let indices = low_and_high(syntax, syntax.inside(at + 1));
            let call = format!(
                "work.vgabench_helpers.agree(std_logic_vector({left}), std_logic_vector({right}), {indices})"
            );
            edits.replace_all(at..end, &format!("({call} {operator} true)"));
        }
    }
}

pub fn fix_lengths(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for open in syntax.on_line(line) {
        fix_length(syntax, open, edits);
    }
}

/// The assignment whose target ends at `end`.
fn assignment_to(syntax: &Syntax, end: usize) -> Option<&Node> {
    syntax.all(Kind::Assignment).find(|it| it.head.end == end)
}

/// A slice of a constant length is read by a function, or written bit by bit. False if it is no such slice.
fn fix_length(syntax: &Syntax, open: usize, edits: &mut Edits) -> bool {
    let Some((low, length)) = low_and_length(syntax, open) else {
        return false;
    };
    let (name, end) = (syntax.start_of_name(open), syntax.skip(open));
    let Some(assignment) = assignment_to(syntax, end) else {
        let first = syntax.spell(name..name + 1);
        edits.replace(name, &format!("work.vgabench_helpers.part({first}"));
        edits.replace_all(open..end, &format!(", {low}, {length})"));
        return true;
    };
    let bounds = syntax.bounds(syntax.inside(open));
    if bounds.is_some_and(|bounds| bounds.is_rising) {
        let heading = format!("for vgabench_bit in 0 to {length} - 1 loop");
        edits.wrap(name..assignment.extent.end, &heading, "end loop;");
        edits.replace_all(open..end, &format!("({low} + vgabench_bit)"));
        edits.wrap(end..end + 1, "", "work.vgabench_helpers.nth(vgabench_bit,");
        edits.insert_before(assignment.body.end, ")");
    }
    true
}

/// Joined to nothing, a slice whose place varies becomes a vector like any other. GHDL 4 crashes on
/// the joining too, so there it is inverted twice.
pub fn fix_varying(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    let (prefix, suffix) = match request.version.major {
        4 => ("(not (not", "))"),
        _ => ("(", "& \"\")"),
    };
    let parameters = syntax.of_class(Class::Parameter);
    let objects = syntax.declarations_and_ports().chain(parameters);
    let objects = objects.filter(|object| object.class != Class::Constant);
    let varying = HashSet::<_>::from_iter(objects.map(|object| object.key.as_str()));
    let varies = |mut bound: Span| {
        bound.any(|at| varying.contains(syntax.key(at)) && syntax.key(at + 1) != "'")
    };
    for open in syntax.each(&["("]) {
        let (name, inside) = (syntax.start_of_name(open), syntax.inside(open));
        let (before, end) = (syntax.before(name), inside.end + 1);
        let is_a_range =
            [":", "is", "of", "in", "out"].contains(&before) || syntax.key(end) == "loop";
        let is_a_list = syntax.find(&inside, &[":", ",", "=>"]) < inside.end;
        let Some(bounds) = syntax.bounds(inside).filter(|_| !is_a_range && !is_a_list) else {
            continue;
        };
        if !varies(bounds.left)
            || !varies(bounds.right)
            || bounds.is_rising && fix_length(syntax, open, edits)
        {
            continue;
        }
        let is_a_whole_value = ["<=", ":="].contains(&before) && syntax.is(end, &[";", "when"]);
        if assignment_to(syntax, end).is_none()
            && !is_a_whole_value
            && syntax.is_word(name)
            && !syntax.is(end, &["(", "'"])
        {
            edits.wrap(name..end, prefix, suffix);
        }
    }
}

/// Of the slice that opens at `open`, if some operand moves both of its bounds alike.
fn low_and_length(syntax: &Syntax, open: usize) -> Option<(String, String)> {
    let inside = Some(syntax.inside(open)).filter(|it| open > 0 && syntax.key(it.end) == ")")?;
    let [low, high] = syntax.low_and_high(inside)?;
    // Each operand stands for some large number. Those that the length does not change with become 0.
    let difference = |changed: &str| {
        let mut value = |operand: Span| {
            let (text, mut hasher) = (syntax.keys(operand).join(" "), DefaultHasher::new());
            (&text, text == changed).hash(&mut hasher);
            Wrapping(text.parse().unwrap_or(hasher.finish()))
        };
        polynomial(syntax, &high, 0, &mut value) - polynomial(syntax, &low, 0, &mut value)
    };
    let mut cancels = false;
    let mut without_those = |bound: &Span| {
        let (mut text, mut done) = (String::new(), bound.start);
        polynomial(syntax, bound, 0, &mut |operand| {
            let key = syntax.keys(&operand).join(" ");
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

/// The value of a sum of products, given that of each operand that is neither.
fn polynomial(syntax: &Syntax, span: &Span, depth: usize, operand: Operands) -> Wrapping<u64> {
    const DEEPEST: usize = 8;
    let (mut sum, mut start) = (Wrapping(0), span.start);
    while start < span.end {
        let term = start..syntax.find(start..span.end, &["+", "-"]);
        let mut factors = syntax.split(&term, "*");
        let divides = syntax.find(&term, &["/", "mod", "rem", "abs"]) < term.end;
        if divides || factors.iter().any(Span::is_empty) {
            factors = vec![term.clone()];
        }
        let mut product = Wrapping(u64::from(!term.is_empty()));
        for factor in factors {
            product *= match syntax.unwrapped(&factor) {
                Some(inside) if depth < DEEPEST => polynomial(syntax, &inside, depth + 1, operand),
                _ => operand(factor),
            };
        }
        let is_subtracted = start > span.start && syntax.before(start) == "-";
        sum += if is_subtracted { -product } else { product };
        start = term.end + 1;
    }
    sum
}
