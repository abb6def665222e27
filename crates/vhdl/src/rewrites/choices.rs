//! `case` statements, selected assignments and conditional expressions.

use crate::source::{Edits, Kind, Node, Span, Syntax};
use itertools::Itertools;

/// Each `case` or selected assignment that starts on `line` or has a choice there, with its branches.
fn selections_on(syntax: &Syntax, line: usize) -> Vec<(&Node, Vec<&Node>)> {
    let (here, mut found) = (syntax.on_line(line), Vec::new());
    for node in syntax.all(Kind::Case).chain(syntax.all(Kind::Select)) {
        let mut branches = syntax.children(node);
        branches.retain(|child| child.kind == Kind::Branch);
        let mut choices = branches.iter().flat_map(|branch| branch.head.clone());
        if here.contains(&node.keyword) || choices.any(|at| here.contains(&at)) {
            found.push((node, branches));
        }
    }
    found
}

/// Makes a chain of conditions of each selection.
pub fn as_conditions(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for (node, branches) in selections_on(syntax, line) {
        let subject = syntax.spell(&node.head);
        edits.replace_all(node.keyword..node.head.end + 1, "");
        for (number, Node { keyword, head, .. }) in branches.into_iter().enumerate() {
            let text = match (node.kind, condition(syntax, &subject, head)) {
                (Kind::Case, Some(test)) if number == 0 => format!(" if {test} then "),
                (Kind::Case, Some(test)) => format!(" elsif {test} then "),
                (Kind::Case, None) => " else ".to_owned(),
                (_, Some(test)) => format!(" when {test} "),
                (_, None) => String::new(),
            };
            edits.replace_all(*keyword..head.end, &text);
            match syntax.key(head.end) {
                "=>" => edits.replace(head.end, ""),
                "," => edits.replace(head.end, " else "),
                _ => {}
            }
        }
        if node.kind == Kind::Case {
            edits.replace(node.body.end + 1, "if");
        }
    }
}

/// When `subject` matches these choices; nothing for `others`.
fn condition(syntax: &Syntax, subject: &str, choices: &Span) -> Option<String> {
    let test = |choice: Span| {
        let Some(bounds) = syntax.bounds(&choice) else {
            return format!("({subject}) = ({})", syntax.spell(choice));
        };
        let (left, right) = (syntax.spell(bounds.left), syntax.spell(bounds.right));
        if bounds.is_rising {
            return format!("(({subject}) >= ({left}) and ({subject}) <= ({right}))");
        }
        format!("(({subject}) <= ({left}) and ({subject}) >= ({right}))")
    };
    let mut tests = syntax.split(choices, "|").into_iter().map(test);
    (syntax.key(choices.start) != "others").then(|| tests.join(" or "))
}

/// If a selection's choices are every pattern of ones and zeros, the last becomes `others`.
pub fn end_with_others(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for (_, branches) in selections_on(syntax, line) {
        let words = branches.iter().flat_map(|branch| syntax.keys(&branch.head));
        let patterns = words.filter(|word| *word != "|").unique().collect_vec();
        let is_complete = patterns.iter().all(|pattern| {
            let bits = match pattern.strip_prefix("x\"") {
                Some(digits) => 4 * digits.len().saturating_sub(1),
                None => pattern.matches(['0', '1']).count(),
            };
            pattern.ends_with(['"', '\''])
                && 1_usize.checked_shl(bits as u32) == Some(patterns.len())
        });
        if let Some(last) = branches.last().filter(|_| is_complete) {
            edits.replace_all(&last.head, "others");
        }
    }
}

/// Makes a call of each `(a when c else b)`.
pub fn call_for_operands(syntax: &Syntax, edits: &mut Edits) {
    for open in syntax.each(&["("]) {
        let inside = syntax.inside(open);
        let mut arms = syntax.split(&inside, "else");
        arms.pop();
        for arm in arms.iter().filter(|_| syntax.key(inside.end) == ")") {
            edits.insert_before(arm.start, "work.vgabench_helpers.choose(");
            edits.replace(syntax.find(arm, &["when"]), ",");
            edits.replace(arm.end, ",");
            edits.insert_before(inside.end, ")");
        }
    }
}
