//! A task's output may be of another width than the variable that takes it.

use super::code::{Edits, Parsed};
use std::collections::BTreeSet;

/// Verilator refuses that, so each output passes through a variable of its own width.
pub fn buffer_outputs(code: &Parsed) -> Edits {
    let (mut edits, mut called) = (Edits::new(), BTreeSet::new());
    let all = 0..code.tokens.len();
    for task in all.clone().filter(|&at| code.text(at) == "task") {
        let name = task + 1 + usize::from(code.text(task + 1) == "automatic");
        let outputs = vector_outputs(code, name);
        let module = code
            .modules
            .iter()
            .find(|module| module.extent.contains(&task));
        let is_call = |&at: &usize| {
            code.text(at) == code.text(name)
                && code.text(at + 1) == "("
                && ![".", "task", "automatic"].contains(&code.before(at))
        };
        for call in module
            .map_or(all.clone(), |module| module.extent.clone())
            .filter(is_call)
        {
            if called.insert(call) {
                edits.extend(buffered(code, call, &outputs));
            }
        }
    }
    edits
}

/// For each argument, its sign and its range if it is an output of plain bits.
fn vector_outputs(code: &Parsed, name: usize) -> Vec<Option<String>> {
    let body =
        (name..code.tokens.len()).take_while(|&at| !["begin", "endtask"].contains(&code.text(at)));
    let mut arguments = Vec::new();
    for at in body.filter(|&at| ["input", "output", "inout"].contains(&code.text(at))) {
        let declared = code.declared(at);
        for _ in &declared {
            let first = declared[0].0;
            let start = at + 1 + usize::from(["reg", "logic"].contains(&code.text(at + 1)));
            let is_plain = ["[", "signed"].contains(&code.text(start)) || start == first;
            arguments
                .push((code.text(at) == "output" && is_plain).then(|| code.spell(start..first)));
        }
    }
    arguments
}

fn buffered(code: &Parsed, call: usize, outputs: &[Option<String>]) -> Edits {
    let (end, mut edits) = (code.skip(call + 1), Edits::new());
    if code.text(end) != ";" || code.text(call + 2) == "." {
        return edits;
    }
    let (mut before, mut after, mut start) = (String::new(), String::new(), call + 2);
    for shape in outputs {
        let actual = start..code.find(start, &[","]);
        start = (actual.end + 1).min(end - 1);
        if let Some(shape) = shape.as_ref().filter(|_| !actual.is_empty()) {
            let buffer = format!("vgabench_output_{}", actual.start);
            before += &format!("reg {shape} {buffer}; ");
            after += &format!("{} = {buffer}; ", code.spell(actual.clone()));
            edits.push((code.span(actual), buffer));
        }
    }
    if !edits.is_empty() {
        edits.push((
            code.tokens[call].span(),
            format!("begin {before}{}", code.text(call)),
        ));
        edits.push((code.tokens[end].span(), format!("; {after}end ")));
    }
    edits
}
