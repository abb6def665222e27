//! The expression that draws a figure of the wrong form, when nothing says what the right one is.

use super::samples::Samples;
use super::{Suspect, Suspects};
use circuit::{Binary, Circuit, Follow, Machine, NodeId, Op, Seen, SignalId};

/// Each value of an input is tried if it has no more bits.
const WIDEST_SELECTOR: u32 = 4;

pub(super) fn suspects(samples: &Samples) -> Suspects {
    let (circuit, mut suspects) = (&samples.elaboration.circuit, Suspects::default());
    let (nodes, _) = samples.live_nodes(usize::MAX, |_| {});
    let suspect = |&node: &NodeId| Suspect::from(circuit.nodes[node].place);
    suspects
        .involved
        .extend(nodes.iter().rev().map(|node| suspect(node).place));
    let Some(drawing) = outline(samples, |_| {}) else {
        return suspects;
    };
    let mut inputs = Vec::from_iter(nodes.iter().filter_map(|&node| circuit.signal_in(node)));
    inputs.retain(|&signal| {
        circuit.is_input(signal) && circuit.signals[signal].width <= WIDEST_SELECTOR
    });
    inputs.sort_unstable();
    inputs.dedup();
    match inputs
        .into_iter()
        .find(|&input| selects_twice(samples, input, drawing))
    {
        Some(input) => {
            let tests = nodes.iter().filter(|&&node| {
                circuit
                    .comparison(node)
                    .is_some_and(|test| circuit.copies_behind(test.subject).contains(&input))
            });
            suspects.add_best(tests.map(suspect));
        }
        None => suspects.add_best(
            [drawing]
                .iter()
                .chain(&own_sums(circuit, drawing))
                .map(suspect),
        ),
    }
    suspects
}

/// The node nearest to the pins at which a figure's outline is made, and not merely passed on.
fn outline(samples: &Samples, prepare: impl Fn(&mut Machine)) -> Option<NodeId> {
    let (nodes, seen) = samples.live_nodes(usize::MAX, prepare);
    nodes.into_iter().find(|&id| {
        let node = &samples.elaboration.circuit.nodes[id];
        seen[id] == Seen::Various
            && match node.op {
                Op::Compare(..) => true,
                Op::Binary(Binary::And | Binary::Or | Binary::Xor) => node
                    .operands
                    .iter()
                    .all(|&operand| seen[operand] == Seen::Various),
                _ => false,
            }
    })
}

/// Whether some values of an input, though not all, show the same figure. It may then be a right
/// figure in the wrong place.
fn selects_twice(samples: &Samples, input: SignalId, drawing: NodeId) -> bool {
    let values = 1 << samples.elaboration.circuit.signals[input].width;
    let shows_it = |&value: &u128| {
        outline(samples, |machine| machine.set(input, Some(value))) == Some(drawing)
    };
    (2..values).contains(&((0..values).filter(shows_it).count() as u128))
}

/// The sums with constants in the wires that feed only this expression's statement, and so are part of it.
fn own_sums(circuit: &Circuit, drawing: NodeId) -> Vec<NodeId> {
    let readers = |signal| {
        let assignments = 0..circuit.assignments.len();
        assignments
            .filter(|&id| circuit.reads_of_block(&[id]).contains(&signal))
            .count()
    };
    let own = circuit
        .reads(drawing)
        .into_iter()
        .filter(|&signal| readers(signal) == 1);
    let values = own.filter_map(|signal| circuit.sole_value(signal));
    let parts = values.flat_map(|value| {
        circuit
            .cone_of_node(value, Follow::Everything, |_| true)
            .nodes()
    });
    parts
        .filter(|&part| circuit.step_size(part).is_some())
        .collect()
}
