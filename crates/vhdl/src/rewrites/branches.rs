//! Processes with more paths than GHDL can walk.

use super::clocks::CLOCKING;
use crate::source::{Edits, Kind, Node, Syntax};

/// A signal that is always true. The writer sees through a `case` on it, and finds the latches itself.
pub const CURTAIN: &str = "vgabench_curtain";
const MOST_NESTED: usize = 16;

pub fn hide(syntax: &Syntax, edits: &mut Edits) {
    for unit in syntax.all(Kind::Architecture) {
        let mut processes = syntax.all_in(&unit.body, Kind::Process);
        processes.retain(|it| !syntax.has(&it.body, &CLOCKING) && has_many_paths(syntax, it));
        if !processes.is_empty() {
            let declaration = format!("signal {CURTAIN} : boolean := true;");
            edits.insert_before(unit.declarations.start, &declaration);
        }
        for Node { body, .. } in processes {
            edits.insert_before(body.start, &format!("case {CURTAIN} is when true =>"));
            edits.insert_before(body.end, "when others => null; end case;");
        }
    }
}

fn has_many_paths(syntax: &Syntax, process: &Node) -> bool {
    let nested_in = |node: &Node| {
        let ifs = syntax.all_in(&node.body, Kind::If);
        // A branch lies between an `if` and one that it holds.
        let parent = |node: &Node| syntax.nodes.get(node.parent?);
        let is_nested = |node: &&&Node| {
            parent(node)
                .and_then(parent)
                .is_some_and(|it| it.kind == Kind::If)
        };
        ifs.iter().filter(is_nested).count()
    };
    let loops = syntax.all_in(&process.body, Kind::Loop);
    nested_in(process) > MOST_NESTED || loops.into_iter().any(|each| nested_in(each) > 0)
}
