//! A `~` whose operand Verilog first widens to its context, so that the added bits come out as ones.

use crate::source::Source;
use circuit::{Binary, Circuit, NodeId, Op, Unary, mask};
use diagnostics::{Code, Finding};
use text::words::count;

pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let nodes = source.nodes.iter().copied();
    let mut widened = Vec::from_iter(nodes.filter(|&node| {
        let (op, operands) = circuit.shape(node);
        op == Op::Unary(Unary::Not) && own_width(circuit, operands[0]) < circuit.nodes[node].width
    }));
    widened.retain(|&node| circuit.constant(node).is_none());
    if widened.is_empty() {
        return Vec::new();
    }
    // `flags & ~bit` and `~x + 1` need the ones, and a second `~` takes them away again.
    let used = source.bits_used(|op, operands| match op {
        Op::Binary(Binary::Add) => {
            let added: u128 = operands.iter().map(|&it| excess(circuit, it)).sum();
            let cancels = added > 0 && added & mask(circuit.nodes[operands[0]].width) == 0;
            cancels || operands.iter().any(|&it| circuit.constant(it) == Some(1))
        }
        _ => matches!(op, Op::Binary(Binary::And) | Op::Unary(Unary::Not)),
    });
    let fault = |node: NodeId| {
        let operand = circuit.nodes[node].operands[0];
        let (own, used) = (own_width(circuit, operand), *used.get(&node)?);
        let name = circuit.signal_in(operand).map(|id| circuit.name(id));
        let what = name.map_or("this operand".to_owned(), |name| format!("`{name}`"));
        let message = format!(
            "{what} has {}, but is widened to {} before `~` inverts it, so the added bits are ones",
            count(own.into(), "bit"),
            circuit.nodes[node].width
        );
        let name = name.unwrap_or("...");
        let help = format!("invert it within braces, which keep its width: `{{~{name}}}`");
        let finding = Finding::warning(Code::Width, message).help(help);
        (own < used).then(|| source.fault(finding, circuit.place(node), &[]))
    };
    widened.into_iter().filter_map(fault).collect()
}

/// By how much the added ones lessen a sum. In a sum of many, that may come to a whole turn.
fn excess(circuit: &Circuit, node: NodeId) -> u128 {
    match circuit.shape(node) {
        (Op::Binary(Binary::Add), &[left, right]) => excess(circuit, left) + excess(circuit, right),
        (Op::Unary(Unary::Not), &[operand]) => 1 << own_width(circuit, operand).min(64),
        _ => 0,
    }
}

/// The width that an expression has before its context widens it.
fn own_width(circuit: &Circuit, node: NodeId) -> u32 {
    match circuit.shape(node) {
        (Op::Extend, &[narrow]) => circuit.nodes[narrow].width,
        (Op::Binary(Binary::And | Binary::Or | Binary::Xor), &[left, right]) => {
            own_width(circuit, left).max(own_width(circuit, right))
        }
        _ => circuit.nodes[node].width,
    }
}
