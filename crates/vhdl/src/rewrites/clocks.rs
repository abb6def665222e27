//! Tests of a clock's edge that GHDL cannot take as they are written, and those that no tool can.

use crate::source::{Edits, Kind, Node, Span, Syntax};
use itertools::Itertools;

/// The name of a signal that stands for an edge.
pub const HIDDEN_EDGE: &str = "vgabench_edge";
/// The words that give a process a clock.
pub const CLOCKING: [&str; 5] = ["rising_edge", "falling_edge", "event", "stable", "wait"];

/// Puts a plain signal in place of the one edge that a process tests, so that GHDL infers no register
/// from it. The process is that of `line`, or else any that `may_crash`.
pub fn hide_edge(syntax: &Syntax, line: Option<usize>, edits: &mut Edits) {
    for process in syntax.all(Kind::Process) {
        let whole = process.keyword..process.body.end;
        let tests = Vec::from_iter(whole.clone().filter_map(|at| edge_at(syntax, at, &whole)));
        let Some((first, edge)) = tests.first() else {
            continue;
        };
        let is_blamed = match line {
            Some(line) => syntax.covers(process, line),
            None => may_crash(syntax, process, first),
        };
        if is_blamed && tests.iter().all(|(_, other)| other == edge) {
            let block = format!(
                "vgabench_process_{} : block signal {HIDDEN_EDGE} : boolean; \
                 begin {HIDDEN_EDGE} <= true when {edge};",
                process.keyword
            );
            edits.wrap(&process.extent, &block, "end block;");
            for (test, _) in &tests {
                edits.omit(test, &format!(" {HIDDEN_EDGE} "));
            }
        }
    }
}

/// Whether a process resets a part of a signal before it tests its edge, has other branches after its
/// clock's, or goes on there with its variables.
fn may_crash(syntax: &Syntax, process: &Node, test: &Span) -> bool {
    let is_clocked = |it: &&Node| it.head.end >= test.end && syntax.key(it.head.end) == "then";
    let mut branches = syntax.all_in(&process.extent, Kind::Branch).into_iter();
    let end = process.body.end;
    let after = branches.find(is_clocked).map_or(end, |it| it.body.end)..end;
    (process.keyword..test.start).any(|at| syntax.reads(at, &[")", "<="]))
        || syntax.has(&after, &["else", "elsif"])
        || syntax.has(&after, &[":=", "<="]) && syntax.has(test.end..end, &[":="])
}

/// The tokens of `rising_edge(clk)` or `clk'event`, if that is at `at`, and the edge that it tests.
fn edge_at(syntax: &Syntax, at: usize, process: &Span) -> Option<(Span, String)> {
    let (tokens, clock, is_rising) = match syntax.key(at) {
        "rising_edge" => (at..syntax.skip(at + 1), syntax.inside(at + 1), true),
        "falling_edge" => (at..syntax.skip(at + 1), syntax.inside(at + 1), false),
        "event" if syntax.before(at) == "'" && syntax.is_word(at - 2) => {
            let has = |words: &[&str]| process.clone().any(|at| syntax.reads(at, words));
            let clock = syntax.key(at - 2);
            let rises = has(&[clock, "=", "'1'"]) || has(&["rising_edge", "(", clock]);
            let falls = has(&[clock, "=", "'0'"]) || has(&["falling_edge", "(", clock]);
            let is_rising = (rises != falls).then_some(rises)?;
            (at - 2..at + 1, at - 2..at - 1, is_rising)
        }
        _ => return None,
    };
    let (clock, level) = (syntax.keys(clock).concat(), u8::from(is_rising));
    Some((tokens, format!("{clock}'event and {clock} = '{level}'")))
}

/// The `else` of the test of an edge in the statement of `line`, if it gives something that the edge
/// assigns a value other than its own.
pub fn else_after_edge(syntax: &Syntax, line: usize) -> Option<usize> {
    let mut processes = syntax.all(Kind::Process);
    let process = processes.rfind(|node| syntax.covers(node, line));
    let start = process.map_or(syntax.on_line(line).start, |process| process.keyword);
    // A later test may lie within the first, where its `else` is clocked.
    let edge = (start..syntax.tokens.len()).find(|&at| syntax.is(at, &CLOCKING[..3]))?;
    let test = syntax.around(edge).next()?;
    if test.kind == Kind::Assignment {
        let when = syntax.each_in(test.body.start..edge, &["when"]).pop()?;
        let end = test.body.end;
        let otherwise = syntax.find(when..end, &["else"]);
        let is_last = syntax.find(otherwise..end, &["when", "unaffected"]) == end;
        let holds = syntax.keys(&test.head) == syntax.keys(otherwise + 1..end);
        return (otherwise < end && is_last && !holds).then_some(otherwise);
    }
    let otherwise = syntax.around(test.extent.end).next()?;
    let is_its_else = syntax.key(test.head.end) == "then"
        && syntax.key(otherwise.keyword) == "else"
        && otherwise.parent == test.parent;
    let clocked = syntax.within(&test.body).iter();
    let clocked = clocked.filter(|it| syntax.assigns_signal(it));
    let targets = clocked.map(|it| syntax.keys(&it.head)).collect_vec();
    let overrides = |it: &Node| {
        let target = syntax.keys(&it.head);
        syntax.assigns_signal(it) && target != syntax.keys(&it.body) && targets.contains(&target)
    };
    let is_plain = |node: &&Node| !matches!(node.kind, Kind::If | Kind::Case | Kind::Loop);
    let mut plain = syntax.children(otherwise).into_iter().take_while(is_plain);
    (is_its_else && plain.any(overrides)).then_some(otherwise.keyword)
}

/// The clock of a `clk'event` in a process that never looks at its level.
pub fn event_alone(syntax: &Syntax) -> Option<usize> {
    let ticks = syntax.each(&["'", "event"]).into_iter();
    let mut clocks = ticks.filter_map(|tick| tick.checked_sub(1));
    clocks.find(|&clock| {
        let begin = (0..clock).rfind(|&at| syntax.key(at) == "begin");
        let is_a_body = |node: &&Node| [Kind::Process, Kind::Subprogram].contains(&node.kind);
        let body = syntax.around(clock).find(is_a_body);
        let end = body.map_or(syntax.tokens.len(), |node| node.body.end);
        let reads_level = |at| syntax.key(at) == syntax.key(clock) && syntax.key(at + 1) != "'";
        syntax.is_word(clock) && !(begin.unwrap_or(0)..end).any(reads_level)
    })
}

/// Turns `if enable and rising_edge(clk) then ... end if` into one `if` inside another.
pub fn nest_enables(syntax: &Syntax, edits: &mut Edits) {
    for Node { head, body, .. } in syntax.all(Kind::Branch) {
        if syntax.key(head.end) != "then" || !syntax.reads(body.end, &["end", "if"]) {
            continue;
        }
        let event = head.clone().find(|&at| syntax.key(at) == "event");
        let mut words = vec!["rising_edge", "falling_edge"];
        words.extend(event.map(|at| syntax.key(at - 2)));
        let terms = conjunction(syntax, head.clone()).into_iter();
        let (edge, enables): (Vec<_>, Vec<_>) = terms.partition(|term| syntax.has(term, &words));
        if edge.is_empty() || enables.is_empty() || head.clone().any(|at| edits.omits(at)) {
            continue;
        }
        let term = |term: &Span| format!("({})", syntax.spell(term));
        let [edge, enables] = [edge, enables].map(|terms| terms.iter().map(term).join(" and "));
        edits.replace_all(head, &format!("{edge} then if {enables}"));
        edits.insert_before(body.end, "end if;");
    }
}

/// The terms that are joined by `and`, through any parentheses.
fn conjunction(syntax: &Syntax, span: Span) -> Vec<Span> {
    let (mut pending, mut terms) = (vec![span], Vec::new());
    while let Some(span) = pending.pop() {
        match (syntax.unwrapped(&span), syntax.split(&span, "and")) {
            (Some(inside), _) => pending.push(inside),
            (_, parts) if parts.len() > 1 => pending.extend(parts.into_iter().rev()),
            _ => terms.push(span),
        }
    }
    terms
}

pub fn spell_out_waits(syntax: &Syntax, edits: &mut Edits) {
    for wait in syntax.all(Kind::Wait) {
        let condition = syntax.find(&wait.body, &["until"]) + 1..wait.body.end;
        if condition.is_empty() || syntax.has(&condition, &CLOCKING) {
            continue;
        }
        let first = conjunction(syntax, condition).remove(0);
        let equals = syntax.find(&first, &["="]);
        if equals + 2 == first.end && syntax.is(equals + 1, &["'0'", "'1'"]) {
            let clock = syntax.spell(first.start..equals);
            edits.wrap(first, &format!("({clock}'event and"), ")");
        }
    }
}
