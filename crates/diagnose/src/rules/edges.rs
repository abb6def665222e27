//! Lists of edges that simulate, but describe no flip-flop.

use crate::source::Source;
use circuit::{Block, BlockKind, Circuit, Follow, Machine, NodeId, Slice, Statement};
use diagnostics::{Code, Finding};
use std::collections::BTreeSet;
use text::words::{level, list};

/// A signal that a block waits for, and whether for its rise.
type Edge = (NodeId, bool);
/// What is wrong, its remedy, and the expression at fault.
type Fault = (String, String, NodeId);

/// The tools refuse these in any module that is instantiated, whatever it drives.
pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let fault = |(id, block): (usize, &Block)| {
        let BlockKind::Clocked(edges) = &block.kind else {
            return None;
        };
        // A name with no edge comes as both edges, at one place.
        let place = |edge: &Edge| circuit.place(edge.0);
        let is_level = |edge: &&Edge| edges.iter().filter(|e| place(e) == place(edge)).count() > 1;
        let is_idle = circuit.assignments_in(id).is_empty();
        let is_plain = edges.len() < 2 || edges.iter().all(|edge| is_level(&edge));
        if is_idle || is_plain || circuit.is_converted(block.place) {
            return None;
        }
        let (message, help, node) = match edges.iter().find(is_level) {
            Some(&(node, _)) => mixed(circuit, node),
            None => both_edges(circuit, edges)
                .or_else(|| two_clocks(circuit, edges, id))
                .or_else(|| against_its_edge(circuit, edges, &block.body))?,
        };
        let finding = Finding::error(Code::Synthesis, message).help(help);
        // It spoils nothing in the simulation, so no other finding is put down to it.
        Some(source.fault(finding, circuit.place(node), &[]))
    };
    Vec::from_iter(circuit.blocks.iter().enumerate().filter_map(fault))
}

fn bits_of(circuit: &Circuit, node: NodeId) -> Vec<Slice> {
    circuit.expression(node).bits_read(circuit)
}

fn name(circuit: &Circuit, node: NodeId) -> String {
    match circuit.reads(node).first() {
        Some(&signal) => format!("`{}`", circuit.name(signal)),
        None => "a constant".to_owned(),
    }
}

fn mixed(circuit: &Circuit, node: NodeId) -> Fault {
    let name = name(circuit, node);
    let message = format!(
        "this block waits for an edge and also for any change of {name}, which no flip-flop can"
    );
    let help =
        format!("take {name} out of the list or, if it is a reset, give it `posedge` or `negedge`");
    (message, help, node)
}

fn both_edges(circuit: &Circuit, edges: &[Edge]) -> Option<Fault> {
    let bits = |&(node, _): &Edge| bits_of(circuit, node);
    let rising = Vec::from_iter(edges.iter().filter(|(_, rises)| *rises).map(bits));
    let mut falling = edges.iter().filter(|(_, rises)| !rises);
    let &(node, _) = falling.find(|edge| !bits(edge).is_empty() && rising.contains(&bits(edge)))?;
    let name = name(circuit, node);
    let message = format!("this block waits for both edges of {name}, which no flip-flop can");
    let help = "use one edge; for twice the rate, use a clock that is twice as fast";
    Some((message, help.to_owned(), node))
}

/// Every edge but the clock must be a reset, which the block tests.
fn two_clocks(circuit: &Circuit, edges: &[Edge], block: usize) -> Option<Fault> {
    let is_register = |signal| circuit.is_register(signal);
    let mut reads = BTreeSet::new();
    for &id in circuit.assignments_in(block) {
        let assignment = &circuit.assignments[id];
        let parts = circuit.conditions_of(assignment).chain([assignment.value]);
        reads.extend(parts.flat_map(|part| circuit.reads(part)));
    }
    let wires = reads.iter().filter(|&&signal| !is_register(signal));
    let wires = Vec::from_iter(wires.map(|&signal| circuit.whole(signal)));
    let further = circuit.cone_until(&wires, Follow::Everything, is_register);
    let is_read = |signal| reads.contains(&signal) || further.has(signal);
    let mut clocks = Vec::from_iter(edges.iter().map(|edge| edge.0));
    clocks.retain(|&node| {
        let behind = circuit.back_to_registers(node, Follow::Everything);
        !behind.signals.into_iter().any(is_read)
    });
    let names = Vec::from_iter(clocks.iter().map(|&node| name(circuit, node)));
    let names = list(&names);
    let message = format!("this block is clocked by {names}, but a flip-flop has one clock");
    let help = "keep the clock's edge, and test the other inside the block; only a reset may stand beside it, and the first `if` must test that";
    Some((message, help.to_owned(), *clocks.get(1)?))
}

/// An `if` that picks the reset's values at the level that the reset's edge leaves behind.
fn against_its_edge(circuit: &Circuit, edges: &[Edge], body: &[Statement]) -> Option<Fault> {
    let [Statement::If(test, _, otherwise), ..] = body else {
        return None;
    };
    let tested = bits_of(circuit, *test);
    let is_tested = |edge: &&Edge| bits_of(circuit, edge.0) == tested;
    let &(edge, rises) = edges.iter().find(is_tested)?;
    let [Slice { signal, .. }] = tested[..] else {
        return None;
    };
    let mut machine = Machine::new(circuit, &[]);
    let is_taken = [0, u128::MAX].into_iter().find_map(|value| {
        machine.set(signal, Some(value));
        (machine.evaluate(edge)? & 1 == rises.into()).then(|| machine.evaluate(*test))?
    })? != 0;
    if is_taken {
        return against_its_edge(circuit, edges, otherwise);
    }
    let (name, active) = (name(circuit, edge), level(!rises));
    let [written, meant] = [rises, !rises].map(|rises| ["negedge", "posedge"][usize::from(rises)]);
    let message =
        format!("{name} is listed with `{written}`, but tested as a reset that is active {active}");
    let help = format!("write `{meant}` if it is active {active}, and otherwise invert the test");
    // With the reset's values in the `else`, the test is only written the other way round.
    computes(circuit, otherwise).then_some((message, help, *test))
}

/// Whether these do more than give constants.
fn computes(circuit: &Circuit, statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Assign(id) => circuit.constant(circuit.assignments[*id].value).is_none(),
        Statement::If(..) | Statement::Case(..) => true,
        Statement::While(..) => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn a_second_edge_must_be_tested() {
        let design = |is_tested: bool| {
            let mut top = Sketch::default();
            let (clk, rst, q) = (top.input("clk", 1), top.input("rst", 1), top.output("q", 1));
            let edges = BlockKind::Clocked(vec![(clk, true), (rst, true)]);
            top.block(edges, &[(is_tested.then_some(rst), q, q)]);
            Source::messages(check, &top.finish(), &[])
        };
        let expected = "this block is clocked by `clk` and `rst`, but a flip-flop has one clock";
        assert_eq!(design(false), expected);
        assert!(design(true).is_empty());
    }
}
