//! Lists of edges that simulate, but describe no flip-flop.

use super::Sources;
use circuit::{
    AssignmentId, Block, BlockKind, Circuit, Follow, Machine, NodeId, Op, SignalId, Slice,
    Statement,
};
use diagnostics::{Code, Finding};
use std::collections::BTreeSet;
use text::words::{level, list};

/// A signal that a block waits for, and whether for its rise.
type Edge = (NodeId, bool);
/// What is wrong, its remedy, and the expression at fault.
type Fault = (String, String, NodeId);

/// The tools refuse these in any module that is instantiated, whatever it drives.
pub(super) fn faults(sources: &Sources) -> Vec<Finding> {
    let circuit = sources.circuit;
    let blocks = circuit.blocks.iter().zip(circuit.assignments_by_block());
    let fault = |(block, assignments): (&Block, Vec<AssignmentId>)| {
        let BlockKind::Clocked(edges) = &block.kind else {
            return None;
        };
        let signal = circuit.assignments[*assignments.first()?].signal;
        // A name with no edge comes as both edges, at one place.
        let place = |edge: &Edge| circuit.nodes[edge.0].place;
        let is_level = |edge: &&Edge| {
            edges
                .iter()
                .filter(|other| place(other) == place(edge))
                .count()
                > 1
        };
        if edges.len() < 2
            || circuit.is_converted(block.place)
            || edges.iter().all(|edge| is_level(&edge))
        {
            return None;
        }
        let (statement, help, node) = match edges.iter().find(is_level) {
            Some(&(node, _)) => mixed(sources, node),
            None => both_edges(sources, edges)
                .or_else(|| two_clocks(sources, edges, &assignments))
                .or_else(|| against_its_edge(sources, edges, &block.body))?,
        };
        let found = Finding::error(Code::Synthesis, statement).help(help);
        // It spoils nothing in the simulation, so no other finding is put down to it.
        Some(Finding {
            spoils: Vec::new(),
            ..sources.fault(found, circuit.nodes[node].place, signal)
        })
    };
    blocks.filter_map(fault).collect()
}

/// The bits that an expression names.
fn bits_of(circuit: &Circuit, node: NodeId) -> Vec<Slice> {
    let pieces = circuit
        .cone_of_node(node, Follow::Everything, |_| true)
        .pieces;
    let named = |(node, bits): (NodeId, _)| match circuit.nodes[node].op {
        Op::Signal(signal) | Op::Word(signal) => Some(Slice { signal, bits }),
        _ => None,
    };
    pieces.into_iter().filter_map(named).collect()
}

fn name(sources: &Sources, node: NodeId) -> String {
    let first = sources.circuit.reads(node).first().copied();
    first.map_or("a constant".to_owned(), |signal| {
        format!("`{}`", sources.name(signal))
    })
}

fn mixed(sources: &Sources, node: NodeId) -> Fault {
    let name = name(sources, node);
    (
        format!(
            "this block waits for an edge and also for any change of {name}, which no flip-flop can"
        ),
        format!("take {name} out of the list or, if it is a reset, give it `posedge` or `negedge`"),
        node,
    )
}

fn both_edges(sources: &Sources, edges: &[Edge]) -> Option<Fault> {
    let bits = |node| bits_of(sources.circuit, node);
    let is_also_rising = |falling: NodeId| {
        let mut rising = edges.iter().filter(|(_, rises)| *rises);
        !bits(falling).is_empty() && rising.any(|&(node, _)| bits(node) == bits(falling))
    };
    let &(node, _) = edges
        .iter()
        .find(|&&(node, rises)| !rises && is_also_rising(node))?;
    Some((
        format!(
            "this block waits for both edges of {}, which no flip-flop can",
            name(sources, node)
        ),
        "use one edge; for twice the rate, use a clock that is twice as fast".to_owned(),
        node,
    ))
}

/// Every edge but the clock must be a reset, which the block tests.
fn two_clocks(sources: &Sources, edges: &[Edge], assignments: &[AssignmentId]) -> Option<Fault> {
    let circuit = sources.circuit;
    let is_register = |signal: SignalId| circuit.is_register(signal);
    let mut parts = Vec::new();
    for assignment in assignments.iter().map(|&id| &circuit.assignments[id]) {
        parts.extend(circuit.conditions_of(assignment).chain([assignment.value]));
    }
    let mut reads = BTreeSet::from_iter(parts.into_iter().flat_map(|part| circuit.reads(part)));
    let wires = reads.iter().filter(|&&signal| !is_register(signal));
    let wires = Vec::from_iter(wires.map(|&signal| circuit.whole(signal)));
    reads.extend(
        circuit
            .cone_until(&wires, Follow::Everything, is_register)
            .signals,
    );
    let is_tested = |node: NodeId| {
        let behind = circuit.cone_of_node(node, Follow::Everything, is_register);
        behind.signals.iter().any(|signal| reads.contains(signal))
    };
    let clocks = Vec::from_iter(
        edges
            .iter()
            .map(|edge| edge.0)
            .filter(|&node| !is_tested(node)),
    );
    let names = list(&Vec::from_iter(
        clocks.iter().map(|&node| name(sources, node)),
    ));
    Some((
        format!("this block is clocked by {names}, but a flip-flop has one clock"),
        "keep the clock's edge, and test the other inside the block; only a reset may stand beside it, and the first `if` must test that".to_owned(),
        *clocks.get(1)?,
    ))
}

/// An `if` that picks the reset's values at the level that the reset's edge leaves behind.
fn against_its_edge(sources: &Sources, edges: &[Edge], body: &[Statement]) -> Option<Fault> {
    let circuit = sources.circuit;
    let [Statement::If(test, _, otherwise), ..] = body else {
        return None;
    };
    let tested = bits_of(circuit, *test);
    let &(edge, rises) = edges
        .iter()
        .find(|edge| bits_of(circuit, edge.0) == tested)?;
    let [Slice { signal, .. }] = tested[..] else {
        return None;
    };
    let mut machine = Machine::new(circuit, &[]);
    let is_taken = [0, u128::MAX].into_iter().find_map(|value| {
        machine.set(signal, Some(value));
        (machine.evaluate(edge)? & 1 == rises.into()).then(|| machine.evaluate(*test))?
    })? != 0;
    if is_taken {
        return against_its_edge(sources, edges, otherwise);
    }
    // With the reset's values in the `else`, the test is only written the other way round.
    let name = name(sources, edge);
    let [written, meant] = [rises, !rises].map(|rises| ["negedge", "posedge"][usize::from(rises)]);
    computes(circuit, otherwise).then(|| {
        (
            format!(
                "{name} is listed with `{written}`, but tested as a reset that is active {}",
                level(!rises)
            ),
            format!(
                "write `{meant}` if it is active {}, and otherwise invert the test",
                level(!rises)
            ),
            *test,
        )
    })
}

/// Whether these do more than give constants.
fn computes(circuit: &Circuit, statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Assign(id) => circuit.constant(circuit.assignments[*id].value).is_none(),
        Statement::If(..) | Statement::Case(..) => true,
        Statement::While(..) => false,
    })
}
