//! Liberties in the order of a process's statements, and in subprograms.

use super::numbers::declare_zero;
use crate::source::edits::Edits;
use crate::source::syntax::{Object, Syntax};
use std::ops::Range;

pub(super) fn move_into_processes(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let all = 0..syntax.tokens.len();
    let opens = |at: usize, word| syntax.key(at) == word && syntax.before(at) != "end";
    let Some(start) = all
        .clone()
        .rfind(|&at| opens(at, "procedure") && syntax.tokens[at].line <= line)
    else {
        return;
    };
    let begin = syntax.find(start..all.end, &["begin"]);
    let whole = start..(syntax.end_of(syntax.end_of_branch(begin + 1)) + 1).min(all.end);
    for process in (whole.end..all.end).filter(|&at| opens(at, "process")) {
        let end = syntax.find(process + 1..all.end, &["process"]);
        if (process..end).any(|at| syntax.key(at) == syntax.key(start + 1)) {
            let mut heading = if syntax.key(process + 1) == "(" {
                syntax.skip(process + 1)
            } else {
                process + 1
            };
            heading += usize::from(syntax.key(heading) == "is");
            edits.wrap(heading..heading + 1, &syntax.spell(whole.clone()), "");
        }
    }
    edits.omit(whole, String::new());
}

pub(super) fn clock_defaults(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let all = 0..syntax.tokens.len();
    let Some(test) = all.clone().find(|&at| {
        syntax.key(at) == "if" && syntax.before(at) == ";" && syntax.tokens[at].line == line
    }) else {
        return;
    };
    let then = syntax.find(test..all.end, &["then"]);
    let clocked = then + 1..syntax.end_of_branch(then + 1);
    let begin = (0..test)
        .rfind(|&at| syntax.key(at) == "begin")
        .unwrap_or(test);
    let statements = syntax.split(begin + 1..test, ";");
    if syntax.key(clocked.end) != "end"
        || statements
            .iter()
            .any(|statement| syntax.key(statement.start + 1) != "<=")
    {
        return;
    }
    for statement in statements {
        if clocked
            .clone()
            .any(|at| syntax.reads(at, &[syntax.key(statement.start), "<="]))
        {
            edits.wrap(
                then..then + 1,
                "",
                &syntax.spell(statement.start..statement.end + 1),
            );
            edits.omit(statement.start..statement.end + 1, String::new());
        }
    }
}

/// A reset in an `if` of its own goes after the clock's, where it overrides that as an asynchronous one does.
pub(super) fn reset_last(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let mut all = 0..syntax.tokens.len();
    let Some(test) = all.find(|&at| {
        syntax.key(at) == "if" && syntax.before(at) == ";" && syntax.tokens[at].line == line
    }) else {
        return;
    };
    let only_branch_end = |start: usize| {
        let then = syntax.find(start..syntax.tokens.len(), &["then"]);
        let end = syntax.end_of_branch(then + 1);
        (syntax.key(start) == "if" && syntax.reads(end, &["end", "if", ";"])).then_some(end + 3)
    };
    let first = (0..test)
        .rfind(|&at| syntax.before(at) == "begin")
        .unwrap_or(test);
    if only_branch_end(first) == Some(test)
        && let Some(end) = only_branch_end(test)
    {
        edits.wrap(test..end, "", &syntax.spell(first..test));
        edits.omit(first..test, String::new());
    }
}

/// A process is a loop, so what comes before its one `wait` also comes after its last statement.
/// With no `wait`, or only a `wait on` or a `wait;`, it needs a sensitivity list, and any will do.
pub(super) fn wait_first(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_begin = |&at: &usize| syntax.key(at) == "begin" && syntax.tokens[at].line <= line;
    let Some(begin) = (0..syntax.tokens.len()).rfind(is_begin) else {
        return;
    };
    let end = syntax.end_of_branch(begin + 1);
    let waits = Vec::from_iter((begin..end).filter(|&at| syntax.key(at) == "wait"));
    let process = (0..begin).rfind(|&at| syntax.key(at) == "process");
    let unit = syntax
        .units
        .iter()
        .find(|unit| unit.extent.contains(&begin));
    let is_a_list = |&wait: &usize| {
        let end = syntax.end_of(wait);
        ["on", ";"].contains(&syntax.key(wait + 1))
            && syntax.find(wait..end, &["until", "for"]) == end
    };
    if let (Some(process), Some(unit)) = (process, unit)
        && waits.len() < 2
        && waits.iter().all(is_a_list)
    {
        for &wait in &waits {
            edits.omit(wait..syntax.end_of(wait), " null".into());
        }
        declare_zero(unit, edits);
        edits.wrap(process..process + 1, "", "(vgabench_zero)");
    } else if let [wait] = waits[..]
        && wait > begin + 1
        && syntax.end_of_branch(wait) == end
    {
        edits.wrap(end - 1..end, "", &syntax.spell(begin + 1..wait));
        edits.omit(begin + 1..wait, String::new());
    }
}

/// Gives a subprogram's declaration the parameters of its body, if they differ only in their ranges.
pub(super) fn conform(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let opens = |&at: &usize| {
        ["function", "procedure"].contains(&syntax.key(at)) && syntax.key(at + 2) == "("
    };
    let headings = Vec::from_iter((0..syntax.tokens.len()).filter(opens));
    let Some(&body) = headings.iter().rfind(|&&at| syntax.tokens[at].line <= line) else {
        return;
    };
    let list = |at: usize| at + 2..syntax.skip(at + 2);
    let names = |at: usize| {
        let parameters = syntax.split(at + 3..list(at).end - 1, ";").into_iter();
        let parameters = parameters.flat_map(|each| syntax.objects(each));
        Vec::from_iter(
            parameters.map(|each| (syntax.key(each.name), syntax.key(each.subtype.start))),
        )
    };
    let declares = |&&at: &&usize| {
        at < body && syntax.key(at + 1) == syntax.key(body + 1) && names(at) == names(body)
    };
    if let Some(&declaration) = headings.iter().find(declares) {
        edits.omit(list(declaration), syntax.spell(list(body)));
    }
}

/// The two ports of a RAM are two processes that write one shared variable. If they start alike, and
/// so have one clock, the second's statements join the first's.
pub(super) fn join_ports(syntax: &Syntax, name: &str, edits: &mut Edits) {
    let all = 0..syntax.tokens.len();
    let Some(declared) = all
        .clone()
        .find(|&at| syntax.reads(at, &["shared", "variable", name]))
    else {
        return;
    };
    // The test of its clock, and what depends on that.
    let clocked = |process: usize| {
        let begin =
            syntax.skip(process + 1) + usize::from(syntax.key(syntax.skip(process + 1)) == "is");
        let then = syntax.find(begin..all.end, &["then"]);
        let end = syntax.end_of_branch(then + 1);
        let is_plain = syntax.reads(begin, &["begin", "if"])
            && syntax.reads(end, &["end", "if", ";", "end", "process"]);
        (is_plain && (then..end).any(|at| syntax.key(at) == name))
            .then_some((begin..then, then + 1..end))
    };
    let processes = (declared..all.end).filter(|&at| syntax.reads(at, &["process", "("]));
    let keys = |range: &Range<usize>| Vec::from_iter(range.clone().map(|at| syntax.key(at)));
    if let [(edge, first), (other_edge, second)] =
        &Vec::from_iter(processes.filter_map(clocked))[..]
        && keys(edge) == keys(other_edge)
    {
        edits.wrap(first.clone(), "", &syntax.spell(second.clone()));
        edits.omit(second.clone(), " null;".into());
    }
}

/// Drops `signal <= idle;`, where nothing else mentions `idle`, so that it drives nothing.
pub(super) fn drop_idle_driver(syntax: &Syntax, signal: &str, edits: &mut Edits) {
    let all = 0..syntax.tokens.len();
    for at in all
        .clone()
        .filter(|&at| syntax.reads(at, &[signal, "<="]) && syntax.key(at + 3) == ";")
    {
        let mentions = all
            .clone()
            .filter(|&other| syntax.key(other) == syntax.key(at + 2));
        let is_unset = |object: &Object| {
            object.name == mentions.clone().next().unwrap_or(0) && object.value.is_empty()
        };
        if [";", "begin"].contains(&syntax.before(at))
            && mentions.clone().count() == 2
            && syntax.declarations().iter().any(is_unset)
        {
            edits.omit(at..at + 4, String::new());
        }
    }
}
