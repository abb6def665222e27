//! The outputs of tasks.

use super::Pass;
use crate::tree::{Level, List, Process, Scope, Statement, StatementKind, Tree};
use std::collections::BTreeSet;

/// Each output passes through a variable of its own width.
pub(super) fn buffer_outputs(tree: &Tree, pass: &mut Pass) {
    let mut called = BTreeSet::new();
    for scope in &tree.scopes {
        for task in (scope.processes.iter()).filter(|each| tree.word(each.extent.start) == "task") {
            let outputs = vector_outputs(tree, scope, task);
            // One that is in no module may be called from anywhere.
            let sees_it =
                |other: &&Scope| scope.keyword != "module" || other.extent == scope.extent;
            for call in tree
                .scopes
                .iter()
                .filter(sees_it)
                .flat_map(Scope::all_statements)
            {
                if let StatementKind::Call(Some(arguments)) = &call.kind
                    && (task.name)
                        .is_some_and(|name| tree.word(name) == tree.word(call.extent.start))
                    && called.insert(call.extent.start)
                {
                    buffer(tree, call, arguments, &outputs, pass);
                }
            }
        }
    }
}

/// For each argument, its sign and its range if it is an output of plain bits.
fn vector_outputs(tree: &Tree, scope: &Scope, task: &Process) -> Vec<Option<String>> {
    let mut outputs = Vec::new();
    for declaration in &scope.declarations {
        if declaration.level == Level::Argument && task.extent.contains(&declaration.end) {
            let mut shape = declaration.prefix.clone();
            shape.start += 1 + usize::from(["reg", "logic"].contains(&tree.word(shape.start + 1)));
            let is_plain = shape.is_empty() || ["[", "signed"].contains(&tree.word(shape.start));
            let is_buffered = is_plain && tree.keyword(declaration) == "output";
            for each in &declaration.names {
                outputs.push((is_buffered && !each.is_array).then(|| tree.spell(shape.clone())));
            }
        }
    }
    outputs
}

fn buffer(tree: &Tree, call: &Statement, list: &List, outputs: &[Option<String>], pass: &mut Pass) {
    let (name, end) = (call.extent.start, tree.skip(list.open));
    if tree.word(end) != ";" {
        return;
    }
    let (mut before, mut after) = (String::new(), String::new());
    for (argument, shape) in list.items.iter().zip(outputs) {
        let actual = &argument.value;
        if let Some(shape) = shape
            && argument.name.is_none()
            && !actual.is_empty()
        {
            let buffer = format!("vgabench_output_{}", actual.start);
            before += &format!("reg {shape} {buffer}; ");
            after += &format!("{} = {buffer}; ", tree.spell(actual.clone()));
            pass.replace(tree.span(actual.clone()), buffer);
        }
    }
    if !before.is_empty() {
        pass.replace(
            tree.span_of(name),
            format!("begin {before}{}", tree.word(name)),
        );
        pass.replace(tree.span_of(end), format!("; {after}end "));
    }
}
