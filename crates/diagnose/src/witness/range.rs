//! A read outside a memory that reaches a visible pixel, or a write outside it.

use super::scene::{PIXELS, Scene};
use super::{Suspect, Suspects, Verdict};
use crate::source::Source;
use circuit::{
    AssignmentId, Binary, BlockKind, Change, Circuit, Machine, NodeId, Op, SignalId, mask,
};
use diagnostics::{Code, Finding};
use itertools::Itertools;
use std::cmp::Reverse;

/// Through which a bound is followed.
const MOST_LEVELS: u32 = 10;

#[derive(Clone, Copy)]
struct Access<'a> {
    source: &'a Source<'a>,
    /// What is read, or the value that is written.
    data: NodeId,
    write: Option<AssignmentId>,
    /// `None` for some bits of a word.
    memory: Option<SignalId>,
    /// It must stay below `count`.
    index: NodeId,
    count: u128,
}

pub fn suspects<'a>(source: &'a Source) -> Suspects<'a> {
    let (circuit, mut all) = (source.circuit, Suspects::new());
    let mut add = |data: NodeId, write, memory: Option<SignalId>, address| {
        let size = match memory {
            // A long `case` is rewritten as a table of our own.
            Some(id) if circuit.name(id).starts_with("vgabench_") => None,
            Some(id) => circuit.signals[id].words,
            None => Some(circuit.nodes[circuit.nodes[data].operands[0]].width as usize),
        };
        for (index, count) in size.map_or(Vec::new(), |it| indices(circuit, address, it as u128)) {
            if largest(circuit, index, MOST_LEVELS) >= count && !is_of_a_loop(circuit, index) {
                all.push(Box::new(Access {
                    source,
                    data,
                    write,
                    memory,
                    index,
                    count,
                }));
            }
        }
    };
    for &node in &source.nodes {
        match circuit.shape(node) {
            (Op::Word(memory), &[index]) => add(node, None, Some(memory), index),
            (Op::Select, &[_, offset]) => add(node, None, None, offset),
            _ => {}
        }
    }
    for &id in &source.cone.assignments {
        let write = &circuit.assignments[id];
        if let (Some(index), BlockKind::Clocked(_)) = (write.word, circuit.kind_of(id)) {
            add(write.value, Some(id), Some(write.signal), index);
        }
    }
    all
}

/// Each index as it was written, before the tools fitted it to the memory, and its number of values.
fn indices(circuit: &Circuit, address: NodeId, size: u128) -> Vec<(NodeId, u128)> {
    if circuit.constant(address).is_some() {
        return Vec::new();
    } else if !circuit.is_converted(circuit.place(address)) {
        return vec![(circuit.cast_from(address).unwrap_or(address), size)];
    }
    // The conversion from VHDL writes a sum, with each index times its stride.
    let term = |node| match circuit.shape(node) {
        (Op::Binary(Binary::Multiply), &[index, stride]) => {
            Some((index, circuit.constant(stride)?.max(1)))
        }
        _ => None,
    };
    let terms = circuit
        .expression(address)
        .nodes()
        .into_iter()
        .filter_map(term);
    let terms = terms.sorted_by_key(|it| Reverse(it.1));
    let index = |outer: &mut u128, (index, stride): (NodeId, u128)| {
        let count = std::mem::replace(outer, stride) / stride;
        let inner = |&node: &NodeId| match circuit.shape(node) {
            (Op::Extend, &[narrow]) => Some(narrow),
            (Op::Signal(wire), _) if !circuit.signals[wire].is_named() => circuit.sole_value(wire),
            // The first of `0 to 15` is in the highest bits.
            (Op::Binary(Binary::Subtract), &[last, index])
                if circuit.constant(last) == count.checked_sub(1) =>
            {
                Some(index)
            }
            _ => None,
        };
        let fitted = std::iter::successors(Some(index), inner).take(8).last()?;
        Some((circuit.cast_from(fitted).unwrap_or(fitted), count))
    };
    terms.scan(size, index).filter(|it| it.1 > 1).collect()
}

/// A bound on an expression's value.
fn largest(circuit: &Circuit, node: NodeId, levels: u32) -> u128 {
    let (all, (op, operands)) = (mask(circuit.nodes[node].width), circuit.shape(node));
    let of = |node| {
        levels
            .checked_sub(1)
            .map_or(u128::MAX, |levels| largest(circuit, node, levels))
    };
    all.min(match (op, operands) {
        (Op::Constant { value, .. }, _) => value,
        (Op::Signal(wire), _) => circuit.sole_value(wire).map_or(all, of),
        (Op::Extend, &[narrow]) => of(narrow),
        (Op::Select | Op::Binary(Binary::ShiftRight), &[from, by]) => {
            of(from) >> circuit.constant(by).unwrap_or(0).min(127)
        }
        (Op::Choose, &[_, yes, no]) => of(yes).max(of(no)),
        (Op::Binary(Binary::Add), &[a, b]) => of(a).saturating_add(of(b)),
        (Op::Binary(Binary::Subtract), &[a, b]) => {
            circuit.constant(a).filter(|&a| a >= of(b)).unwrap_or(all)
        }
        (Op::Binary(Binary::Multiply), &[a, b]) => of(a).saturating_mul(of(b)),
        (Op::Binary(Binary::And), &[a, b]) => of(a).min(of(b)),
        (Op::Binary(Binary::Remainder), &[_, b]) => of(b).saturating_sub(1),
        _ => all,
    })
}

/// A loop's variable has no one value in a clock, and it ends past the last word.
fn is_of_a_loop(circuit: &Circuit, index: NodeId) -> bool {
    let counts = |signal| {
        let mut steps = circuit.writers(signal).filter(|it| !it.is_delayed);
        steps.any(|step| {
            let mut reads = circuit.conditions_of(step).take(1).chain([step.value]);
            step.guard.is_some() && reads.all(|it| circuit.reads(it).contains(&signal))
        })
    };
    circuit.reads(index).into_iter().any(counts)
}

impl Access<'_> {
    /// The first state that shows what is read or written while the index is among these.
    fn harm(&self, scene: &Scene, among: [u128; 2]) -> Option<usize> {
        let changes = [(0, self.data, Change::InvertedWhere(self.index, among))];
        let Some(id) = self.write else {
            return scene.first_recoloured(&changes);
        };
        let written = |state: &mut Machine| {
            let log = state.log.replace(Vec::new()).into_iter().flatten();
            log.filter(|it| it.assignment == id)
                .map(|it| it.value)
                .collect_vec()
        };
        let [old, new] = [&[][..], &changes].map(|it| scene.replay(PIXELS.1, it, written));
        (0..old.len()).find(|&at| old[at] != new[at])
    }

    /// As a person would read it: one below 0 is not four thousand million.
    fn signed(&self, index: u128) -> i128 {
        let all = mask(self.source.circuit.nodes[self.index].width);
        let is_negative = all >> 30 != 0 && index > all / 2;
        index as i128 - if is_negative { all as i128 + 1 } else { 0 }
    }
}

impl Suspect for Access<'_> {
    fn nodes(&self) -> Vec<NodeId> {
        let circuit = self.source.circuit;
        let tests = self
            .write
            .iter()
            .flat_map(|&id| circuit.conditions_of(&circuit.assignments[id]));
        [self.data, self.index].into_iter().chain(tests).collect()
    }

    fn needs_a_pixel(&self) -> bool {
        self.write.is_none()
    }

    fn is_alarming(&self, state: &mut Machine) -> Option<bool> {
        Some(
            state.evaluate(self.index) >= Some(self.count)
                && !self.source.is_of_the_beam(self.index),
        )
    }

    fn examine(&self, scene: &Scene) -> Option<Verdict> {
        let (circuit, count) = (self.source.circuit, self.count);
        let values = scene.values(self.index).into_iter().flatten().dedup();
        let outside = values.filter(|&it| it >= count).collect_vec();
        outside.first()?;
        self.harm(scene, [count, u128::MAX])?;
        let (index, at) = outside
            .iter()
            .find_map(|&it| Some((it, self.harm(scene, [it; 2])?)))?;
        // The tools drop an index's high bits, and a pattern that is to repeat relies on that.
        let all = mask(circuit.nodes[self.index].width);
        if count.is_power_of_two() && (index - count).min(all - index) >= count / 2 {
            return Some(Verdict::Meant);
        }

        let place = self
            .write
            .map_or(circuit.place(self.data), |id| circuit.assignments[id].place);
        let (what, unit) = match self.memory {
            _ if circuit.is_converted(place) => ("this array".to_owned(), "elements"),
            Some(memory) => (format!("`{}`", circuit.name(memory)), "words"),
            None => ("this vector".to_owned(), "bits"),
        };
        let (verb, help) = match self.write {
            Some(_) => (
                "written",
                "write only while the index is in range; the board may drop the write, or spoil another word",
            ),
            None => (
                "read",
                "show it only while the index is in range, and look for a window that is too large; the board may give any value there",
            ),
        };
        let offset = self.signed(index);
        let message = format!("{what} has {count} {unit}, but is {verb} at offset {offset}");
        let finding = Finding::warning(Code::Range, message).help(help);
        let fault = self.source.fault(finding, place, &[]);
        scene.witness(fault, at, self.write.is_none())
    }
}
