//! Choices such as `when 0 to WIDTH - 1`, which the vendors' tools accept but VHDL forbids when
//! `WIDTH` is a generic, and lists of choices that leave out `X` and its like.

use super::edits::Edits;
use super::syntax::Syntax;
use std::collections::BTreeSet;
use std::ops::Range;

/// A `case` statement or a selected assignment.
struct Selection {
    /// From its first word to the `case` of its `end case`, or to its `;`.
    whole: Range<usize>,
    choices: Vec<Range<usize>>,
}

fn selections(syntax: &Syntax) -> Vec<Selection> {
    let end = syntax.tokens.len();
    let (mut open, mut found): (Vec<Selection>, _) = (Vec::new(), Vec::new());
    for at in 0..end {
        match (syntax.before(at), syntax.key(at)) {
            ("end", "case") => found.extend(open.pop().map(|case| Selection {
                whole: case.whole.start..at,
                ..case
            })),
            (_, "case") => open.push(Selection {
                whole: at..end,
                choices: Vec::new(),
            }),
            ("is" | ";" | "=>", "when") => {
                if let Some(case) = open.last_mut() {
                    case.choices.push(at + 1..syntax.find(at..end, &["=>"]));
                }
            }
            (_, "with") => {
                let whole = at..syntax.end_of(at);
                let whens = whole.clone().filter(|&at| syntax.key(at) == "when");
                let choices = whens
                    .map(|at| at + 1..syntax.find(at..whole.end, &[","]))
                    .collect();
                found.push(Selection { whole, choices });
            }
            _ => {}
        }
    }
    found
}

impl Selection {
    fn is_on(&self, syntax: &Syntax, line: usize) -> bool {
        let choices = self.choices.iter().flat_map(Range::clone);
        choices
            .chain([self.whole.start])
            .any(|at| syntax.tokens[at].line == line)
    }
}

/// Makes a chain of conditions of each selection that has a choice on this line.
pub(super) fn rewrite(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for Selection { whole, choices } in selections(syntax)
        .into_iter()
        .filter(|selection| selection.is_on(syntax, line))
    {
        if syntax.key(whole.start) == "case" {
            rewrite_case(syntax, whole.start, &choices, edits);
            edits.replace(whole.end, "if");
        } else {
            rewrite_selection(syntax, whole, &choices, edits);
        }
    }
}

/// If its choices are every pattern of ones and zeros, the last becomes `others`.
pub(super) fn end_with_others(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for Selection { choices, .. } in selections(syntax)
        .into_iter()
        .filter(|selection| selection.is_on(syntax, line))
    {
        let literals = choices
            .iter()
            .flat_map(Range::clone)
            .filter(|&at| syntax.key(at) != "|");
        let bits = |literal: &str| match literal.strip_prefix("x\"") {
            Some(digits) => 4 * (digits.len() - 1),
            None => literal.matches(['0', '1']).count(),
        };
        let patterns = BTreeSet::from_iter(literals.map(|at| syntax.key(at)));
        let is_complete = patterns.iter().all(|pattern| {
            pattern.ends_with(['"', '\''])
                && 1_usize.checked_shl(bits(pattern) as u32) == Some(patterns.len())
        });
        if let Some(last) = choices.last().filter(|_| is_complete) {
            edits.replace_all(last.clone(), "others");
        }
    }
}

/// Drops each `when others` that assigns `signal`, if it follows every value of an enumeration.
pub(super) fn drop_dead_others(syntax: &Syntax, signal: &str, all: &[&Syntax], edits: &mut Edits) {
    for Selection { whole, choices } in selections(syntax) {
        let Some((last, named)) = choices.split_last() else {
            continue;
        };
        let branch = last.start - 1..whole.end - 1;
        let is_suspect = syntax.key(whole.start) == "case"
            && syntax.key(last.start) == "others"
            && branch.clone().any(|at| syntax.key(at) == signal);
        let named =
            BTreeSet::from_iter(named.iter().flat_map(Range::clone).map(|at| syntax.key(at)));
        let has_their_type = |other: &&Syntax| {
            let is_enumeration =
                |&at: &usize| other.key(at) == "type" && other.reads(at + 2, &["is", "("]);
            (0..other.tokens.len()).filter(is_enumeration).any(|at| {
                (at + 4..other.skip(at + 3))
                    .step_by(2)
                    .all(|value| named.contains(other.key(value)))
            })
        };
        if is_suspect && all.iter().any(has_their_type) {
            edits.omit(branch, String::new());
        }
    }
}

/// Makes a call of each `(a when c else b)`.
pub(super) fn call_for_operands(syntax: &Syntax, edits: &mut Edits) {
    for open in (0..syntax.tokens.len()).filter(|&at| syntax.key(at) == "(") {
        let close = syntax.skip(open) - 1;
        let arms = syntax.split(open + 1..close, "else");
        if arms.len() < 2 || close >= syntax.tokens.len() {
            continue;
        }
        for arm in &arms[..arms.len() - 1] {
            edits.insert_before(arm.start, "work.vgabench_helpers.choose(");
            edits.replace(syntax.find(arm.clone(), &["when"]), ",");
            edits.replace(arm.end, ",");
            edits.insert_before(close, ")");
        }
    }
}

fn rewrite_case(syntax: &Syntax, start: usize, choices: &[Range<usize>], edits: &mut Edits) {
    let is = syntax.find(start..syntax.tokens.len(), &["is"]);
    let subject = syntax.spell(start + 1..is);
    edits.replace_all(start..is + 1, "");
    for (n, choice) in choices.iter().enumerate() {
        let text = match condition(syntax, &subject, choice.clone()) {
            Some(condition) => {
                format!(" {} {condition} then ", if n == 0 { "if" } else { "elsif" })
            }
            None => " else ".to_owned(),
        };
        edits.replace_all(choice.start - 1..choice.end + 1, &text);
    }
}

fn rewrite_selection(
    syntax: &Syntax,
    whole: Range<usize>,
    choices: &[Range<usize>],
    edits: &mut Edits,
) {
    let select = syntax.find(whole.clone(), &["select"]);
    let subject = syntax.spell(whole.start + 1..select);
    edits.replace_all(whole.start..select + 1, "");
    for choice in choices {
        let condition = condition(syntax, &subject, choice.clone());
        let text = condition
            .map(|condition| format!(" when {condition} "))
            .unwrap_or_default();
        edits.replace_all(choice.start - 1..choice.end, &text);
        if choice.end < whole.end {
            edits.replace(choice.end, " else ");
        }
    }
}

/// When `subject` matches the choices in `range`; nothing for `others`.
fn condition(syntax: &Syntax, subject: &str, range: Range<usize>) -> Option<String> {
    if syntax.key(range.start) == "others" {
        return None;
    }
    let test = |choice: Range<usize>| {
        let direction = syntax.find(choice.clone(), &["to", "downto"]);
        let (left, right) = (
            syntax.spell(choice.start..direction),
            syntax.spell(direction + 1..choice.end),
        );
        match syntax.key(direction) {
            "to" => format!("(({subject}) >= ({left}) and ({subject}) <= ({right}))"),
            "downto" => format!("(({subject}) <= ({left}) and ({subject}) >= ({right}))"),
            _ => format!("({subject}) = ({left})"),
        }
    };
    let tests: Vec<_> = syntax.split(range, "|").into_iter().map(test).collect();
    Some(tests.join(" or "))
}
