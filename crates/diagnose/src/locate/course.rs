//! The step or the comparison behind an object that moves wrongly.

use super::{Run, Suspect, Suspects, all_of};
use circuit::{Binary, Circuit, Follow, NodeId, Op, Place, SignalId};
use diagnostics::Clue;
use itertools::Itertools;
use signal::Timing;

pub fn suspects(run: Run, timing: &Timing, clue: Clue) -> Option<Suspects> {
    let (circuit, [across, down]) = (run.circuit, run.elaboration.counters());
    let (counters, mut suspects) = ([across?, down?], Suspects::default());
    let positions = [position(run, counters[0])?, position(run, counters[1])?];
    let cones = positions.map(|position| circuit.cone_to_counters(circuit.whole(position)));
    let odd = odd_steps(&positions.map(|position| steps(circuit, position)));
    suspects.best = match clue {
        _ if !odd.is_empty() => odd,
        Clue::Edge { axis, is_far } => {
            let middle = u128::from(<[u32; 2]>::from(timing.size())[axis] / 2);
            let limits = circuit.limits_of(positions[axis]);
            all_of(limits.iter().filter(|end| (end.limit > middle) == is_far))
        }
        Clue::Pace => {
            let moments = counters.map(|counter| circuit.comparisons_of(counter, &cones[0]));
            all_of(&moments.concat())
        }
        _ => Vec::new(),
    };
    suspects.involved = cones.map(|cone| cone.places(circuit)).concat();
    Some(suspects)
}

/// The one counter that the picture holds against this counter of the scan.
fn position(run: Run, scan: SignalId) -> Option<SignalId> {
    let (elaboration, circuit) = (run.elaboration, run.circuit);
    let counters = |node| circuit.counters_in(&circuit.back_to_counters(node, Follow::Data));
    let mut others = Vec::new();
    for node in elaboration.cone(&elaboration.colour_bits()).nodes() {
        if let (Op::Compare(..) | Op::Binary(Binary::Subtract), &[left, right]) =
            circuit.shape(node)
            && let (&[left], &[right]) = (&counters(left)[..], &counters(right)[..])
            && (left == scan) != (right == scan)
        {
            others.push(if left == scan { right } else { left });
        }
    }
    let scan_counters = elaboration.counters();
    others.retain(|&other| !scan_counters.contains(&Some(other)));
    others.into_iter().all_equal_value().ok()
}

/// Each sum that moves a position by a constant, and how far.
fn steps(circuit: &Circuit, position: SignalId) -> Vec<(Place, i128)> {
    let step = |node: NodeId| Some((circuit.place(node), circuit.step_size(node)?));
    let parts = circuit.next_value(position).nodes();
    parts.into_iter().filter_map(step).collect()
}

/// The step that is not the size of the three others, or the two of one axis that go the same way.
fn odd_steps(steps: &[Vec<(Place, i128)>; 2]) -> Vec<Suspect> {
    let all = steps.concat();
    for &(place, size) in &all {
        let sizes = all.iter().map(|(_, other)| other.abs());
        let others = Vec::from_iter(sizes.filter(|other| *other != size.abs()));
        if all.len() == 4 && others.len() == 3 && others == [others[0]; 3] {
            return vec![Suspect::off_by(place, others[0] - size.abs())];
        }
    }
    let go_one_way = |pair: &&Vec<(Place, i128)>| pair.len() == 2 && pair[0].1 == pair[1].1;
    all_of(steps.iter().filter(go_one_way).flatten().map(|step| step.0))
}
