//! Tests of a clock's edge that GHDL cannot take as they are written.

use super::edits::Edits;
use super::syntax::Syntax;
use std::ops::Range;

/// The name of a signal that stands for an edge.
pub const HIDDEN_EDGE: &str = "vgabench_edge";

/// Puts a plain signal in place of the one edge that a process tests, so that GHDL infers no register
/// from it. The process is that of `line`, or else any that resets a part of a signal, has other
/// branches after its clock's, or goes on there with its variables.
pub fn hide_edge(syntax: &Syntax, line: Option<usize>, edits: &mut Edits) {
    let all = 0..syntax.tokens.len();
    for process in all
        .clone()
        .filter(|&at| syntax.key(at) == "process" && syntax.before(at) != "end")
    {
        let start = if syntax.before(process) == ":" {
            process - 2
        } else {
            process
        };
        let last = (process..all.end).find(|&at| syntax.reads(at, &["end", "process"]));
        let Some(last) = last.filter(|&last| syntax.end_of(last) < all.end) else {
            continue;
        };
        let tests =
            Vec::from_iter((process..last).filter_map(|at| edge_at(syntax, at, process..last)));
        let Some((first, edge)) = tests.first() else {
            continue;
        };
        let is_blamed = match line {
            Some(line) => (syntax.tokens[start].line..=syntax.tokens[last].line).contains(&line),
            None => {
                let after =
                    syntax.end_of_branch(syntax.find(first.end..last, &["then"]).max(first.end));
                let has =
                    |start, words: &[&str]| (start..last).any(|at| words.contains(&syntax.key(at)));
                let resets_a_part = (process..first.start).any(|at| syntax.reads(at, &[")", "<="]));
                resets_a_part
                    || has(after, &["else", "elsif"])
                    || has(after, &[":=", "<="]) && has(first.end, &[":="])
            }
        };
        if is_blamed && tests.iter().all(|(_, other)| other == edge) {
            let block = format!(
                "vgabench_process_{process} : block signal {HIDDEN_EDGE} : boolean; \
                 begin {HIDDEN_EDGE} <= true when {edge};"
            );
            edits.wrap(start..syntax.end_of(last) + 1, &block, "end block;");
            for (test, _) in &tests {
                edits.omit(test.clone(), format!(" {HIDDEN_EDGE} "));
            }
        }
    }
}

/// The tokens of `rising_edge(clk)` or `clk'event`, if that is at `at`, and the edge that it tests.
fn edge_at(syntax: &Syntax, at: usize, process: Range<usize>) -> Option<(Range<usize>, String)> {
    let (tokens, clock, is_rising) = match syntax.key(at) {
        function @ ("rising_edge" | "falling_edge") => {
            let end = syntax.skip(at + 1);
            (at..end, at + 2..end - 1, function == "rising_edge")
        }
        "event" if syntax.before(at) == "'" && syntax.is_word(at - 2) => {
            let has = |words: &[&str]| process.clone().any(|at| syntax.reads(at, words));
            let clock = syntax.key(at - 2);
            let rises = has(&[clock, "=", "'1'"]) || has(&["rising_edge", "(", clock]);
            let falls = has(&[clock, "=", "'0'"]) || has(&["falling_edge", "(", clock]);
            (
                at - 2..at + 1,
                at - 2..at - 1,
                (rises != falls).then_some(rises)?,
            )
        }
        _ => return None,
    };
    let clock = String::from_iter(clock.map(|at| syntax.key(at)));
    let level = u8::from(is_rising);
    Some((tokens, format!("{clock}'event and {clock} = '{level}'")))
}

/// The `else` of the test of an edge in the statement of `line`, if it gives something that the edge
/// assigns a value other than its own.
pub fn else_after_edge(syntax: &Syntax, line: usize) -> Option<usize> {
    let all = 0..syntax.tokens.len();
    let on_line = all.clone().rfind(|&at| syntax.tokens[at].line <= line)?;
    let opener = (0..=on_line).rfind(|&at| {
        syntax.key(at) == "process" && (syntax.before(at) != "end" || syntax.tokens[at].line < line)
    });
    let start = match opener {
        Some(process) if syntax.before(process) != "end" => process,
        _ => all.clone().find(|&at| syntax.tokens[at].line == line)?,
    };
    // A later test may lie within the first, where its `else` is clocked.
    let edge = (start..all.end)
        .find(|&at| ["rising_edge", "falling_edge", "event"].contains(&syntax.key(at)))?;
    let keyword =
        (0..edge).rfind(|&at| ["if", "elsif", "when", "until"].contains(&syntax.key(at)))?;
    let same = |a: Range<usize>, b: Range<usize>| {
        a.map(|at| syntax.key(at)).eq(b.map(|at| syntax.key(at)))
    };
    if syntax.key(keyword) == "when" {
        let (first, end) = (
            (0..keyword).rfind(|&at| [";", "begin", "then", ":"].contains(&syntax.key(at)))? + 1,
            syntax.end_of(keyword),
        );
        let otherwise = syntax.find(keyword..end, &["else"]);
        let is_last =
            otherwise < end && syntax.find(otherwise..end, &["when", "unaffected"]) == end;
        return (is_last && !same(first..syntax.find(first..end, &["<="]), otherwise + 1..end))
            .then_some(otherwise);
    }
    let then = syntax.find(keyword..all.end, &["then", ";"]);
    let otherwise = syntax.end_of_branch(then + 1);
    if syntax.key(then) != "then" || syntax.key(otherwise) != "else" {
        return None;
    }
    let branch = otherwise + 1..syntax.end_of_branch(otherwise + 1);
    let plain = syntax.split(
        branch.start..syntax.find(branch, &["if", "case", "loop"]),
        ";",
    );
    let overrides = |statement: Range<usize>| {
        let operator = syntax.find(statement.clone(), &["<="]);
        let target = statement.start..operator;
        let is_clocked = |at: usize| {
            same(at..at + target.len() + 1, target.start..operator + 1)
                && [";", "then", "else", "=>", "loop"].contains(&syntax.before(at))
        };
        operator < statement.end
            && !same(target.clone(), operator + 1..statement.end)
            && (then..otherwise).any(is_clocked)
    };
    plain.into_iter().any(overrides).then_some(otherwise)
}

/// The clock of a `clk'event` in a process that never looks at its level.
pub fn event_alone(syntax: &Syntax) -> Option<usize> {
    let mut clocks = (0..syntax.tokens.len())
        .filter(|&at| syntax.is_word(at) && syntax.reads(at + 1, &["'", "event"]));
    clocks.find(|&clock| {
        let begin = (0..clock)
            .rfind(|&at| syntax.key(at) == "begin")
            .unwrap_or(0);
        let mut body = begin..syntax.end_of_branch(begin + 1).max(syntax.end_of(clock));
        !body.any(|at| syntax.key(at) == syntax.key(clock) && syntax.key(at + 1) != "'")
    })
}

/// Turns `if enable and rising_edge(clk) then ... end if` into one `if` inside another.
pub fn nest_enables(syntax: &Syntax, edits: &mut Edits) {
    let is_branch =
        |&at: &usize| ["if", "elsif"].contains(&syntax.key(at)) && syntax.before(at) != "end";
    for at in (0..syntax.tokens.len()).filter(is_branch) {
        let then = syntax.find(at..syntax.tokens.len(), &["then", "generate", ";"]);
        let terms = conjunction(syntax, at + 1..then);
        let has = |term: &Range<usize>, words: &[&str]| {
            term.clone().any(|at| words.contains(&syntax.key(at)))
        };
        let event = (at..then)
            .find(|&at| syntax.key(at) == "event")
            .map(|at| syntax.key(at - 2));
        let is_of_the_edge = |term: &Range<usize>| {
            has(term, &["rising_edge", "falling_edge"]) || has(term, event.as_slice())
        };
        let (edge, enables): (Vec<_>, Vec<_>) = terms.into_iter().partition(is_of_the_edge);
        let end = syntax.end_of_branch(then + 1);
        if edge.is_empty()
            || (at..then).any(|at| edits.omits(at))
            || enables.is_empty()
            || syntax.key(then) != "then"
            || !syntax.reads(end, &["end", "if"])
        {
            continue;
        }
        let spell = |terms: Vec<Range<usize>>| {
            Vec::from_iter(
                terms
                    .into_iter()
                    .map(|term| format!("({})", syntax.spell(term))),
            )
            .join(" and ")
        };
        edits.replace_all(
            at + 1..then,
            &format!("{} then if {}", spell(edge), spell(enables)),
        );
        edits.insert_before(end, "end if;");
    }
}

/// The terms that are joined by `and`, through any parentheses.
fn conjunction(syntax: &Syntax, range: Range<usize>) -> Vec<Range<usize>> {
    if syntax.key(range.start) == "(" && syntax.skip(range.start) == range.end {
        return conjunction(syntax, range.start + 1..range.end - 1);
    }
    match &syntax.split(range.clone(), "and")[..] {
        [] | [_] => vec![range],
        terms => terms
            .iter()
            .flat_map(|term| conjunction(syntax, term.clone()))
            .collect(),
    }
}

/// `wait until clk = '1'` waits for an edge, but GHDL would make latches.
pub fn spell_out_waits(syntax: &Syntax, edits: &mut Edits) {
    for wait in (0..syntax.tokens.len()).filter(|&at| syntax.key(at) == "wait") {
        let end = syntax.end_of(wait);
        let condition = syntax.find(wait..end, &["until"]) + 1..end;
        let edges = ["rising_edge", "falling_edge", "event", "stable"];
        if condition.is_empty() || condition.clone().any(|at| edges.contains(&syntax.key(at))) {
            continue;
        }
        let first = conjunction(syntax, condition).remove(0);
        let equals = syntax.find(first.clone(), &["="]);
        if equals + 2 == first.end && ["'0'", "'1'"].contains(&syntax.key(equals + 1)) {
            let clock = syntax.spell(first.start..equals);
            edits.wrap(first, &format!("({clock}'event and"), ")");
        }
    }
}
