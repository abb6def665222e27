//! The step or the comparison behind an object that moves wrongly.

use super::{Suspect, Suspects};
use circuit::{Binary, Circuit, Follow, NodeId, Op, SignalId};
use diagnostics::Clue;
use signal::Timing;
use simulation::design::Elaboration;

pub(super) fn suspects(elaboration: &Elaboration, timing: &Timing, clue: Clue) -> Suspects {
    let (circuit, mut suspects) = (&elaboration.circuit, Suspects::default());
    let [Some(across), Some(down)] = elaboration.counters() else {
        return suspects;
    };
    let [Some(x), Some(y)] = [across, down].map(|counter| position(elaboration, counter)) else {
        return suspects;
    };
    let (positions, steps) = ([x, y], [x, y].map(|position| steps(circuit, position)));
    let suspect = |node: NodeId| Suspect::from(circuit.nodes[node].place);
    let odd = odd_steps(circuit, &steps);
    match clue {
        _ if !odd.is_empty() => suspects.add_best(odd),
        Clue::Edge { axis, is_far } => {
            let middle = u128::from(<[u32; 2]>::from(timing.size())[axis] / 2);
            let limits = circuit.limits_of(positions[axis]).into_iter();
            let limits = limits.filter(|limit| (limit.limit > middle) == is_far);
            suspects.add_best(limits.map(|limit| suspect(limit.node)));
        }
        Clue::Pace => {
            let cone = circuit.cone_to_counters(circuit.whole(x));
            let moments = [across, down].map(|counter| circuit.comparisons_of(counter, &cone));
            suspects.add_best(moments.concat().iter().map(|moment| suspect(moment.node)));
        }
        _ => {}
    }
    for position in positions {
        let cone = circuit.cone_to_counters(circuit.whole(position));
        suspects.involved.extend(cone.places(circuit));
    }
    suspects
}

/// The one counter that the picture holds against this counter of the scan.
fn position(elaboration: &Elaboration, scan: SignalId) -> Option<SignalId> {
    let circuit = &elaboration.circuit;
    let counters = |node: NodeId| {
        let mut signals = circuit
            .cone_of_node(node, Follow::Data, |signal| circuit.is_counter(signal))
            .signals;
        signals.retain(|&signal| circuit.is_counter(signal));
        signals
    };
    let mut found = Vec::new();
    for node in elaboration.cone(&elaboration.colour_bits()).nodes() {
        let node = &circuit.nodes[node];
        if let (Op::Compare(..) | Op::Binary(Binary::Subtract), &[left, right]) =
            (node.op, &node.operands[..])
            && let (&[left], &[right]) = (&counters(left)[..], &counters(right)[..])
            && (left == scan) != (right == scan)
        {
            found.push(if left == scan { right } else { left });
        }
    }
    found.retain(|&other| !elaboration.counters().contains(&Some(other)));
    found
        .first()
        .copied()
        .filter(|first| found.iter().all(|other| other == first))
}

/// Each sum that moves a position by a constant, and how far.
fn steps(circuit: &Circuit, position: SignalId) -> Vec<(NodeId, i128)> {
    let next = circuit.cone_until(&[circuit.whole(position)], Follow::Data, |signal| {
        circuit.is_register(signal)
    });
    let step = |node: NodeId| Some((node, circuit.step_size(node)?));
    next.nodes().into_iter().filter_map(step).collect()
}

/// The step that is not the size of the three others, or the two of one axis that go the same way.
fn odd_steps(circuit: &Circuit, steps: &[Vec<(NodeId, i128)>; 2]) -> Vec<Suspect> {
    let all = steps.concat();
    let suspect = |node: NodeId, by| Suspect {
        place: circuit.nodes[node].place,
        by,
    };
    for &(node, size) in &all {
        let others = Vec::from_iter(
            all.iter()
                .map(|(_, other)| other.abs())
                .filter(|other| *other != size.abs()),
        );
        if all.len() == 4 && others == [others.first().copied().unwrap_or_default(); 3] {
            return vec![suspect(node, Some(others[0] - size.abs()))];
        }
    }
    let one_way = steps
        .iter()
        .filter(|pair| matches!(pair[..], [(_, one), (_, other)] if one == other));
    one_way
        .flatten()
        .map(|(node, _)| suspect(*node, None))
        .collect()
}
