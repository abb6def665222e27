//! Blocks with no clock that leave a signal as it was, for some values of what they read.
//!
//! Such values are looked for by trying, so a `case` or a chain of `if`s that covers everything
//! with no `default` or `else` is not taken for a latch.

use crate::names;
use crate::source::Source;
use circuit::{BlockKind, Circuit, Follow, Machine, Op, SignalId, mask};
use diagnostics::{Code, Finding};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

const TRIALS: usize = 200;
/// Nodes evaluated for one block.
const MOST_WORK: u64 = 500_000;

pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let mut machine = Machine::new(circuit, &[]);
    let conditional = source.cone.assignments.iter().filter(|&&id| {
        *circuit.kind_of(id) == BlockKind::Combinational && circuit.assignments[id].guard.is_some()
    });
    let mut faults = Vec::new();
    for block in BTreeSet::from_iter(conditional.map(|&id| circuit.assignments[id].block)) {
        let is_read_elsewhere = |id: SignalId| {
            let mut readers = circuit.readers(id);
            circuit.is_input(id) || circuit.is_output(id) || readers.any(|other| other != block)
        };
        let mut signals = Vec::from_iter(held(circuit, &mut machine, block));
        signals.retain(|&id| {
            source.cone.has(id) && circuit.signals[id].is_named() && is_read_elsewhere(id)
        });
        let (verb, latch, pronoun) = match signals.len() {
            0 => continue,
            1 => ("is", "a latch holds its last value", "it"),
            _ => ("are", "latches hold their last values", "each"),
        };
        let names = names(circuit, &signals);
        let message = format!("{names} {verb} not assigned on every path, so {latch}");
        let help = format!(
            "give {pronoun} a value before the conditions, or in a last branch that takes every other case"
        );
        let finding = Finding::warning(Code::Latch, message).help(help);
        faults.push(source.fault(finding, circuit.blocks[block].place, &signals));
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
    let origin = circuit.copied_by(signal).pop().unwrap_or(signal);
    let end = circuit.end_of_count(origin).unwrap_or(u128::MAX);
    Values::UpTo(end.min(mask(circuit.signals[signal].width)))
}

impl Values {
    /// One of them, which half of the time is a `notable` one.
    fn pick(&self, random: u64, notable: &[u128]) -> u128 {
        let one_of = |values: &[u128]| values[(random >> 1) as usize % values.len()];
        match self {
            Self::OneOf(values) if values.is_empty() => 0,
            Self::OneOf(values) => one_of(values),
            Self::UpTo(most) if random & 1 == 0 => one_of(notable).min(*most),
            Self::UpTo(most) => u128::from(random >> 1) % most.saturating_add(1),
        }
    }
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
            let values = circuit.sole_value(wire).into_iter();
            let reads = values.flat_map(|value| circuit.reads(value));
            pending.extend(reads.map(|read| (read, false)));
        }
    }
    blocks
}

/// The signals of which the block writes some bit at times, and at times not.
fn held(circuit: &Circuit, machine: &mut Machine, block: usize) -> BTreeSet<SignalId> {
    let assignments = circuit.assignments_in(block);
    let (mut writable, mut guards) = (BTreeMap::<SignalId, u128>::new(), Vec::new());
    for &id in assignments {
        let signal = circuit.assignments[id].signal;
        guards.extend(circuit.assignments[id].guard.map(|id| &circuit.guards[id]));
        if let (Some(bits), None) = (circuit.bits_written(id), circuit.signals[signal].words) {
            *writable.entry(signal).or_default() |=
                mask(bits.len() as u32).unbounded_shl(bits.start);
        }
    }
    let conditions = guards.iter().flat_map(|guard| &guard.conditions);
    let is_free = |signal| !is_part_of_a_condition(circuit, signal);
    let (mut behind, mut notable) = (BTreeSet::new(), vec![0, u128::MAX]);
    for &test in conditions.take(TRIALS) {
        let cone = circuit.cone_of_node(test, Follow::WholeWords, is_free);
        notable.extend(cone.nodes().iter().flat_map(|&node| circuit.constant(node)));
        behind.extend(cone.signals);
    }
    let (free, wires): (Vec<_>, Vec<_>) = behind.into_iter().partition(|&signal| is_free(signal));
    let inputs = BTreeSet::from_iter(circuit.reads_of(assignments).into_iter().chain(free));
    let inputs = Vec::from_iter(inputs.into_iter().map(|id| (id, values_of(circuit, id))));
    let wires = in_order(circuit, &wires);

    let (mut held, limit) = (BTreeSet::new(), machine.work() + MOST_WORK);
    for trial in 0..TRIALS {
        for (signal, values) in &inputs {
            let mut hasher = DefaultHasher::new();
            (trial, signal).hash(&mut hasher);
            machine.set(*signal, Some(values.pick(hasher.finish(), &notable)));
        }
        for &wire in &wires {
            machine.run_block(wire);
        }
        let mut unwritten = writable.clone();
        for write in machine.writes_of(block) {
            let assignment = &circuit.assignments[write.assignment];
            if circuit.nodes[assignment.value].op != Op::Signal(assignment.signal) {
                *unwritten.entry(assignment.signal).or_default() &= !write.bits;
            }
        }
        unwritten.retain(|_, bits| *bits != 0);
        held.extend(unwritten.into_keys());
        if machine.work() > limit {
            break;
        }
    }
    held
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn an_if_needs_a_value_before_it() {
        let design = |has_a_default: bool| {
            let mut top = Sketch::default();
            let (on, a, y) = (top.input("on", 1), top.input("a", 1), top.output("y", 1));
            let mut statements = Vec::from_iter(has_a_default.then_some((None, y, on)));
            statements.push((Some(on), y, a));
            top.block(BlockKind::Combinational, &statements);
            Source::messages(check, &top.finish(), &[])
        };
        let expected = "`y` is not assigned on every path, so a latch holds its last value";
        assert_eq!(design(false), expected);
        assert!(design(true).is_empty());
    }
}
