//! Blocks with no clock that leave a signal as it was, for some values of what they read.
//!
//! Such values are looked for by trying, so a `case` or a chain of `if`s that covers everything
//! with no `default` or `else` is not taken for a latch.

use super::Sources;
use circuit::{AssignmentId, BlockKind, Circuit, Cone, Follow, Machine, Op, SignalId, mask};
use diagnostics::{Code, Finding};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use text::words::list;

const TRIALS: usize = 200;
/// Nodes evaluated for one block.
const MOST_WORK: u64 = 500_000;

pub(super) fn faults(sources: &Sources) -> Vec<Finding> {
    let circuit = sources.circuit;
    let (by_block, mut machine) = (circuit.assignments_by_block(), Machine::new(circuit, &[]));
    let conditional = sources.cone.assignments.iter().filter(|&&id| {
        *circuit.kind_of(id) == BlockKind::Combinational && circuit.assignments[id].guard.is_some()
    });
    let mut faults = Vec::new();
    for block in BTreeSet::from_iter(conditional.map(|&id| circuit.assignments[id].block)) {
        let is_read_elsewhere = |signal: SignalId| {
            let mut others = by_block
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != block);
            circuit.signals[signal].is_of_the_top && circuit.signals[signal].direction.is_some()
                || others.any(|(_, other)| circuit.reads_of_block(other).contains(&signal))
        };
        let mut signals = Vec::from_iter(held(circuit, &mut machine, block, &by_block[block]));
        signals.retain(|&signal| {
            sources.cone.has(signal)
                && circuit.signals[signal].is_named()
                && is_read_elsewhere(signal)
        });
        let names = list(&Vec::from_iter(
            signals
                .iter()
                .map(|&signal| format!("`{}`", sources.name(signal))),
        ));
        let (statement, pronoun) = match signals.len() {
            1 => (
                format!("{names} is not assigned on every path, so a latch holds its last value"),
                "it",
            ),
            _ => (
                format!(
                    "{names} are not assigned on every path, so latches hold their last values"
                ),
                "each",
            ),
        };
        let help = format!(
            "give {pronoun} a value before the conditions, or in a last branch that takes every other case"
        );
        let found = Finding::warning(Code::Latch, statement).help(help);
        if let Some(&first) = signals.first() {
            faults.push(Finding {
                spoils: signals,
                ..sources.fault(found, circuit.blocks[block].place, first)
            });
        }
    }
    faults
}

enum Values {
    OneOf(Vec<u128>),
    UpTo(u128),
}

/// A state takes only its constants, and a count stops at its end.
fn values_of(circuit: &Circuit, signal: SignalId) -> Values {
    if let Some(constants) = circuit.constants_of(signal) {
        return Values::OneOf(Vec::from_iter(constants));
    }
    let copies = circuit
        .sole_value(signal)
        .map_or(Vec::new(), |value| circuit.copies_behind(value));
    let end = circuit.end_of_count(copies.last().copied().unwrap_or(signal));
    Values::UpTo(
        end.unwrap_or(u128::MAX)
            .min(mask(circuit.signals[signal].width)),
    )
}

/// A wire that the conversion from VHDL made of part of an expression, or a bit that says something
/// of one other signal. Two such may be opposites, so they are worked out and not tried.
fn is_part_of_a_condition(circuit: &Circuit, signal: SignalId) -> bool {
    let wire = &circuit.signals[signal];
    circuit.sole_value(signal).is_some_and(|value| {
        !wire.is_named()
            || wire.width == 1
                && (circuit.is_converted(wire.place) || circuit.reads(value).len() == 1)
    })
}

/// The blocks that drive these wires, each after those that it reads.
fn in_order(circuit: &Circuit, wires: &[SignalId]) -> Vec<usize> {
    let (mut unseen, mut blocks) = (BTreeSet::from_iter(wires.iter().copied()), Vec::new());
    let mut pending = Vec::from_iter(wires.iter().map(|&wire| (wire, false)));
    while let Some((wire, is_ready)) = pending.pop() {
        if is_ready {
            blocks.push(circuit.assignments[circuit.signals[wire].writers[0]].block);
        } else if unseen.remove(&wire) {
            pending.push((wire, true));
            let reads = circuit
                .sole_value(wire)
                .map_or(Vec::new(), |value| circuit.reads(value));
            pending.extend(reads.into_iter().map(|read| (read, false)));
        }
    }
    blocks
}

/// The signals of which the block writes some bit at times, and at times not.
fn held(
    circuit: &Circuit,
    machine: &mut Machine,
    block: usize,
    assignments: &[AssignmentId],
) -> BTreeSet<SignalId> {
    let mut writable = BTreeMap::<SignalId, u128>::new();
    for &id in assignments {
        let signal = circuit.assignments[id].signal;
        if let (Some(bits), None) = (circuit.bits_written(id), circuit.signals[signal].words) {
            *writable.entry(signal).or_default() |=
                mask(bits.len() as u32).unbounded_shl(bits.start);
        }
    }
    let guards = assignments
        .iter()
        .filter_map(|&id| circuit.assignments[id].guard);
    let conditions = guards
        .flat_map(|guard| &circuit.guards[guard].conditions)
        .take(TRIALS);
    let is_free = |signal| !is_part_of_a_condition(circuit, signal);
    let cones = Vec::from_iter(
        conditions.map(|&test| circuit.cone_of_node(test, Follow::WholeWords, is_free)),
    );
    let parts = cones.iter().flat_map(Cone::nodes);
    let behind = BTreeSet::from_iter(cones.iter().flat_map(|cone| cone.signals.iter().copied()));
    let (free, wires): (Vec<_>, Vec<_>) = behind.into_iter().partition(|&signal| is_free(signal));
    let inputs = BTreeSet::from_iter(circuit.reads_of_block(assignments).into_iter().chain(free));
    let inputs = Vec::from_iter(
        inputs
            .into_iter()
            .map(|signal| (signal, values_of(circuit, signal))),
    );
    let wires = in_order(circuit, &wires);
    let mut notable = vec![0, u128::MAX];
    notable.extend(parts.filter_map(|node| circuit.constant(node)));

    let (mut held, limit) = (BTreeSet::new(), machine.work + MOST_WORK);
    for trial in 0..TRIALS {
        for (signal, values) in &inputs {
            let mut hasher = DefaultHasher::new();
            (trial, signal).hash(&mut hasher);
            let random = hasher.finish();
            let one_of = |values: &[u128]| {
                values
                    .get((random >> 1) as usize % values.len().max(1))
                    .copied()
            };
            let value = match values {
                Values::OneOf(values) => one_of(values).or(Some(0)),
                Values::UpTo(most) if random & 1 == 0 => {
                    one_of(&notable).map(|value| value.min(*most))
                }
                Values::UpTo(most) => Some(u128::from(random >> 1) % most.saturating_add(1)),
            };
            machine.set(*signal, value);
        }
        for &wire in &wires {
            machine.run_block(wire);
        }
        machine.log = Some(Vec::new());
        machine.run_block(block);
        let mut unwritten = writable.clone();
        for write in machine.log.take().unwrap_or_default() {
            let assignment = &circuit.assignments[write.assignment];
            if circuit.nodes[assignment.value].op != Op::Signal(assignment.signal) {
                *unwritten.entry(assignment.signal).or_default() &= !write.bits;
            }
        }
        held.extend(
            unwritten
                .into_iter()
                .filter(|(_, bits)| *bits != 0)
                .map(|(signal, _)| signal),
        );
        if machine.work > limit {
            break;
        }
    }
    held
}
