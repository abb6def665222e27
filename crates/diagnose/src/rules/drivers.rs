//! Bits that two blocks drive.

use crate::source::Source;
use circuit::{AssignmentId, BlockKind, Circuit, Follow, Op, SignalId};
use diagnostics::{Code, Finding};
use itertools::Itertools;
use ports::Direction;
use std::collections::BTreeSet;
use std::ops::Range;

/// The vendors' tools refuse these wherever they reach an output, and not only the monitor.
pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let cone = circuit.cone(&circuit.outputs(), Follow::Everything);
    let bits_read = cone.bits_read(circuit);
    let fault = |&signal: &SignalId| {
        let is_read = |bits: Range<u32>| {
            let mut reads = bits_read.iter().filter(|read| read.signal == signal);
            circuit.is_output(signal)
                || !cone.has(signal)
                || reads.any(|read| !overlap(&read.bits, &bits).is_empty())
        };
        let [first, second] =
            rivals(circuit, signal, is_read)?.map(|id| circuit.assignments[id].place);
        let other = if first.line == second.line {
            "both on this line".to_owned()
        } else {
            format!("here and on line {}", first.line)
        };
        let message = format!("`{}` has two drivers, {other}", circuit.name(signal));
        let help = "the vendors' tools refuse that, or keep only one; let one block or one `assign` decide its value";
        let finding = Finding::error(Code::Drivers, message).help(help);
        Some(source.fault(finding, second, &[signal]))
    };
    // An instance's output and the net that it is connected to are one, whichever of them is read.
    let joined = circuit.assignments.iter().filter(|port| {
        let inner = circuit.signal_in(port.value);
        circuit.blocks[port.block].kind == BlockKind::Port(Direction::Output)
            && !cone.has(port.signal)
            && inner.is_some_and(|inner| cone.has(inner))
    });
    let joined = BTreeSet::from_iter(joined.map(|port| port.signal));
    let signals = cone.signals.iter().chain(&joined);
    signals.filter_map(fault).collect()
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
    let harmless = [
        BlockKind::Initial,
        BlockKind::Port(Direction::Input),
        BlockKind::Port(Direction::Either),
    ];
    writers.retain(|&id| !harmless.contains(circuit.kind_of(id)));
    let block = |id: AssignmentId| circuit.assignments[id].block;
    if declared.is_obscure || writers.iter().map(|&id| block(id)).all_equal() {
        return None;
    }
    writers.retain(|&id| drives(circuit, id));
    // A memory may be written through two ports.
    let target = |id: AssignmentId| {
        let word = circuit.assignments[id].word;
        let word = word.map_or(Some(0), |word| circuit.constant(word));
        Some((id, word?, circuit.bits_written(id)?))
    };
    let mut targets = Vec::from_iter(writers.iter().copied().filter_map(target));
    targets.sort_by_key(|&(id, word, _)| (word, circuit.assignments[id].place));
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
    let has_a_z = |node: usize| matches!(circuit.nodes[node].op, Op::Constant { ignored: 1.., .. });
    let parts = circuit.back_to_registers(value, Follow::Data).nodes();
    let is_undriven = |port| circuit.writers(port).next().is_none();
    let is_idle_port = matches!(circuit.kind_of(id), BlockKind::Port(_))
        && circuit.reads(value).into_iter().all(is_undriven);
    !parts.into_iter().any(has_a_z) && !is_idle_port
}

/// A loop's index, or the like, which several blocks each set for their own use.
fn is_scratch(circuit: &Circuit, signal: SignalId, writers: &[AssignmentId]) -> bool {
    let is_blocking = |&id: &AssignmentId| {
        let kind = circuit.kind_of(id);
        !circuit.assignments[id].is_delayed
            && matches!(kind, BlockKind::Clocked(_) | BlockKind::Combinational)
    };
    let is_run = |&block: &usize| circuit.blocks[block].kind != BlockKind::Initial;
    let blocks = BTreeSet::from_iter(writers.iter().map(|&id| circuit.assignments[id].block));
    writers.iter().all(is_blocking) && circuit.readers(signal).filter(is_run).eq(blocks)
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn two_assigns_conflict_unless_they_are_the_same() {
        let design = |is_the_same| {
            let mut top = Sketch::default();
            let (a, b, y) = (top.input("a", 1), top.input("b", 1), top.output("y", 1));
            top.assign(y, a);
            top.assign(y, if is_the_same { a } else { b });
            Source::messages(check, &top.finish(), &[])
        };
        let expected = "`y` has two drivers, here and on line 8";
        assert_eq!(design(false), expected);
        assert!(design(true).is_empty());
    }
}
