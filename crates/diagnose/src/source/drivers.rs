//! Bits that two blocks drive.

use super::Sources;
use circuit::{AssignmentId, BlockKind, Circuit, Follow, Op, SignalId};
use diagnostics::{Code, Finding};
use ports::Direction;
use std::collections::BTreeSet;
use std::ops::Range;

/// The vendors' tools refuse these wherever they reach an output, and not only the monitor.
pub(super) fn faults(sources: &Sources) -> Vec<Finding> {
    let circuit = sources.circuit;
    let is_output = |&id: &SignalId| {
        circuit.signals[id].is_of_the_top
            && circuit.signals[id].direction == Some(Direction::Output)
    };
    let outputs = (0..circuit.signals.len())
        .filter(is_output)
        .map(|id| circuit.whole(id));
    let cone = circuit.cone(&Vec::from_iter(outputs), Follow::Everything);
    let fault = |&signal: &SignalId| {
        let is_read = |bits: Range<u32>| {
            let mut pieces = cone.pieces.iter();
            is_output(&signal) || !cone.has(signal) || pieces.any(|(node, read)| {
                matches!(circuit.nodes[*node].op, Op::Signal(other) | Op::Word(other) if other == signal)
                    && !overlap(read, &bits).is_empty()
            })
        };
        let [first, second] =
            rivals(circuit, signal, is_read)?.map(|id| circuit.assignments[id].place);
        let other = if first.line == second.line {
            "both on this line".to_owned()
        } else {
            format!("here and on line {}", first.line)
        };
        let statement = format!("`{}` has two drivers, {other}", sources.name(signal));
        let found = Finding::error(Code::Drivers, statement).help(
            "the vendors' tools refuse that, or keep only one; let one block or one `assign` decide its value",
        );
        Some(sources.fault(found, second, signal))
    };
    // An instance's output and the net that it is connected to are one, whichever of them is read.
    let joined = circuit.assignments.iter().filter(|port| {
        circuit.blocks[port.block].kind == BlockKind::Port(Direction::Output)
            && !cone.has(port.signal)
            && circuit
                .signal_in(port.value)
                .is_some_and(|inner| cone.has(inner))
    });
    let joined = BTreeSet::from_iter(joined.map(|port| port.signal));
    cone.signals
        .iter()
        .chain(&joined)
        .filter_map(fault)
        .collect()
}

fn overlap(a: &Range<u32>, b: &Range<u32>) -> Range<u32> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Two assignments in different blocks that surely write a bit which is read, the earlier first.
fn rivals(
    circuit: &Circuit,
    signal: SignalId,
    is_read: impl Fn(Range<u32>) -> bool,
) -> Option<[AssignmentId; 2]> {
    let declared = &circuit.signals[signal];
    let mut writers = declared.writers.clone();
    writers.retain(|&id| {
        !matches!(
            circuit.kind_of(id),
            BlockKind::Initial | BlockKind::Port(Direction::Input)
        )
    });
    let block = |id: AssignmentId| circuit.assignments[id].block;
    if declared.is_obscure || writers.iter().all(|&id| block(id) == block(writers[0])) {
        return None;
    }
    writers.retain(|&id| drives(circuit, id));
    writers.sort_by_key(|&id| circuit.assignments[id].place);
    // A memory may be written through two ports.
    let target = |id: AssignmentId| {
        let word = circuit.assignments[id]
            .word
            .map_or(Some(0), |word| circuit.constant(word));
        Some((id, word?, circuit.bits_written(id)?))
    };
    let mut targets = Vec::from_iter(writers.iter().copied().filter_map(target));
    targets.sort_by_key(|(_, word, _)| *word);
    let mut pairs = targets.chunk_by(|a, b| a.1 == b.1).flat_map(|of_a_word| {
        let later = of_a_word.iter().enumerate();
        later.flat_map(|(at, later)| of_a_word[..at].iter().map(move |earlier| (earlier, later)))
    });
    let ((first, ..), (second, ..)) = pairs.find(|((a, _, a_bits), (b, _, b_bits))| {
        !overlap(a_bits, b_bits).is_empty()
            && block(*a) != block(*b)
            && !are_one_wire(circuit, [*a, *b])
            && is_read(overlap(a_bits, b_bits))
    })?;
    (!is_scratch(circuit, signal, &writers)).then_some([*first, *second])
}

/// The same `assign` or the same plain register twice over, which synthesis merges.
fn are_one_wire(circuit: &Circuit, pair: [AssignmentId; 2]) -> bool {
    let [first, second] = pair.map(|id| {
        let edge = match circuit.kind_of(id) {
            BlockKind::Continuous => None,
            BlockKind::Clocked(edges) if circuit.assignments[id].guard.is_none() => {
                Some((circuit.signal_in(edges.first()?.0)?, edges[0].1))
            }
            _ => return None,
        };
        Some((circuit.signal_in(circuit.assignments[id].value)?, edge))
    });
    first.is_some() && first == second
}

/// Not so an output that its module leaves undriven, or a value that may be `z`.
fn drives(circuit: &Circuit, id: AssignmentId) -> bool {
    let value = circuit.assignments[id].value;
    let cone = circuit.cone_of_node(value, Follow::Data, |signal| circuit.is_register(signal));
    let may_float = cone
        .nodes()
        .into_iter()
        .any(|node| matches!(circuit.nodes[node].op, Op::Constant { ignored, .. } if ignored != 0));
    let is_idle_port = matches!(circuit.kind_of(id), BlockKind::Port(_))
        && circuit
            .reads(value)
            .iter()
            .all(|&port| circuit.signals[port].writers.is_empty());
    !may_float && !is_idle_port
}

/// A loop's index, or the like, which several blocks each set for their own use.
fn is_scratch(circuit: &Circuit, signal: SignalId, writers: &[AssignmentId]) -> bool {
    let is_blocking = |&id: &AssignmentId| {
        !circuit.assignments[id].is_delayed
            && matches!(
                circuit.kind_of(id),
                BlockKind::Clocked(_) | BlockKind::Combinational
            )
    };
    writers.iter().all(is_blocking)
        && circuit.assignments_by_block().iter().all(|block| {
            let writes = block.iter().any(|id| writers.contains(id));
            let is_initial = block
                .first()
                .is_some_and(|&id| *circuit.kind_of(id) == BlockKind::Initial);
            is_initial || writes == circuit.reads_of_block(block).contains(&signal)
        })
}
