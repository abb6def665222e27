//! The order of a process's statements.

use super::declare_zero;
use crate::source::{Edits, Kind, Node, Syntax};

/// Moves the procedure of `line` into each process that calls it.
pub fn move_procedure(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_it = |at| syntax.key(at) == "procedure" && syntax.line(at) <= line;
    let Some(procedure) = syntax.all(Kind::Subprogram).rfind(|it| is_it(it.keyword)) else {
        return;
    };
    let (extent, name) = (&procedure.extent, syntax.key(procedure.name));
    for process in syntax.all(Kind::Process) {
        let first = process.declarations.start;
        if process.keyword >= extent.end && syntax.has(first..process.body.end, &[name]) {
            edits.wrap(first..first + 1, &syntax.spell(extent), "");
        }
    }
    edits.omit(extent, "");
}

/// The `if` of `line` tests the clock. Defaults that come before it go inside. A reset in an `if` of its
/// own goes after it, where it overrides the clock as an asynchronous one does.
pub fn clock_defaults_or_reset(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_it = |it: &&Node| syntax.before(it.keyword) == ";" && syntax.line(it.keyword) == line;
    if let Some(test) = syntax.all(Kind::If).find(is_it)
        && let [clocked] = syntax.children(test)[..]
        && let Some(process) = test.parent.map(|id| &syntax.nodes[id])
        && syntax.before(process.body.start) == "begin"
    {
        let mut earlier = syntax.children(process);
        earlier.retain(|node| (process.body.start..test.keyword).contains(&node.keyword));
        let is_a_default =
            |it: &&Node| syntax.assigns_signal(it) && it.head.end == it.extent.start + 1;
        if let [reset] = earlier[..]
            && reset.kind == Kind::If
            && syntax.children(reset).len() == 1
        {
            edits.wrap(&test.extent, "", &syntax.spell(&reset.extent));
            edits.omit(&reset.extent, "");
        } else if earlier.iter().all(is_a_default) {
            for Node { extent, .. } in earlier {
                let assignment = [syntax.key(extent.start), "<="];
                if clocked.body.clone().any(|at| syntax.reads(at, &assignment)) {
                    let then = clocked.head.end;
                    edits.wrap(then..then + 1, "", &syntax.spell(extent));
                    edits.omit(extent, "");
                }
            }
        }
    }
}

/// A process is a loop, so what comes before its one `wait` also comes after its last statement.
/// With no `wait`, or only a `wait on` or a `wait;`, it needs a sensitivity list, and any will do.
pub fn wait_first(syntax: &Syntax, line: usize, edits: &mut Edits) {
    let is_it = |node: &&Node| syntax.covers(node, line) && node.head.is_empty();
    let Some(process @ Node { keyword, body, .. }) = syntax.all(Kind::Process).rfind(is_it) else {
        return;
    };
    let waits = syntax.all_in(body, Kind::Wait);
    let is_a_list = |Node { body, .. }: &&Node| {
        syntax.is(body.start, &["on", ";"]) && !syntax.has(body, &["until", "for"])
    };
    if waits.len() < 2
        && waits.iter().all(is_a_list)
        && let Some(unit) = syntax.around(*keyword).last()
    {
        for wait in waits {
            edits.omit(wait.keyword..wait.body.end, " null");
        }
        declare_zero(unit, edits);
        edits.wrap(*keyword..keyword + 1, "", "(vgabench_zero)");
    } else if let [wait] = waits[..]
        && wait.extent.start > body.start
        && wait.parent == Some(process.id)
    {
        let earlier = body.start..wait.extent.start;
        edits.wrap(body.end - 1..body.end, "", &syntax.spell(&earlier));
        edits.omit(earlier, "");
    }
}

pub fn drop_end_labels(syntax: &Syntax, line: usize, edits: &mut Edits) {
    for at in syntax.on_line(line) {
        if syntax.key(at.wrapping_sub(2)) == "end" && syntax.key(at + 1) == ";" {
            edits.replace(at, "");
        }
    }
}
