//! The expression that draws a figure of the wrong form, when nothing says what the right one is.

use super::{Samples, Suspects, all_of};
use circuit::{Binary, Circuit, Machine, NodeId, Op, Seen, SignalId};
use std::collections::BTreeSet;

/// Each value of an input is tried if it has no more bits.
const WIDEST_SELECTOR: u32 = 4;

pub fn suspects(samples: &Samples) -> Suspects {
    let (circuit, mut suspects) = (samples.circuit, Suspects::default());
    let (nodes, _) = samples.live_nodes(usize::MAX, |_| {});
    let place = |&node: &NodeId| circuit.place(node);
    suspects.involved.extend(nodes.iter().rev().map(place));
    let Some(drawing) = outline(samples, |_| {}) else {
        return suspects;
    };
    let mut inputs = BTreeSet::from_iter(nodes.iter().filter_map(|&node| circuit.signal_in(node)));
    inputs.retain(|&id| circuit.is_input(id) && circuit.signals[id].width <= WIDEST_SELECTOR);
    let is_at_fault = |&&input: &&SignalId| selects_twice(samples, input, drawing);
    if let Some(input) = inputs.iter().find(is_at_fault) {
        let tests = nodes.iter().filter_map(|&node| circuit.comparison(node));
        let tests = tests.filter(|test| circuit.copies_behind(test.subject).contains(input));
        suspects.best = all_of(tests.map(|test| test.place));
    } else {
        let sums = own_sums(circuit, drawing);
        suspects.best = all_of([drawing].iter().chain(&sums).map(place));
    }
    suspects
}

/// The node nearest to the pins at which a figure's outline is made, and not merely passed on.
fn outline(samples: &Samples, prepare: impl Fn(&mut Machine)) -> Option<NodeId> {
    let (nodes, seen) = samples.live_nodes(usize::MAX, prepare);
    let varies = |&node: &NodeId| seen[node] == Seen::Various;
    let is_made_here = |&node: &NodeId| match samples.circuit.shape(node) {
        (Op::Compare(..), _) => true,
        (Op::Binary(Binary::And | Binary::Or | Binary::Xor), parts) => parts.iter().all(varies),
        _ => false,
    };
    nodes.into_iter().filter(varies).find(is_made_here)
}

/// Whether some values of an input, though not all, show the same figure. It may then be a right
/// figure in the wrong place.
fn selects_twice(samples: &Samples, input: SignalId, drawing: NodeId) -> bool {
    let values = 1 << samples.circuit.signals[input].width;
    let shows_it = |&value: &u128| {
        outline(samples, |machine| machine.set(input, Some(value))) == Some(drawing)
    };
    (2..values).contains(&((0..values).filter(shows_it).count() as u128))
}

/// The sums with constants in the wires that feed only this expression's statement, and so are part of it.
fn own_sums(circuit: &Circuit, drawing: NodeId) -> Vec<NodeId> {
    let has_one_reader = |signal: &SignalId| {
        let reads_it = |&id: &usize| circuit.reads_of(&[id]).contains(signal);
        (0..circuit.assignments.len()).filter(reads_it).count() == 1
    };
    let wires = circuit.reads(drawing).into_iter().filter(has_one_reader);
    let values = wires.filter_map(|wire| circuit.sole_value(wire));
    let parts = values.flat_map(|value| circuit.expression(value).nodes());
    Vec::from_iter(parts.filter(|&part| circuit.step_size(part).is_some()))
}
