//! The comparison behind a wrong total or pulse: the one whose constant agrees with what was measured.

use super::{Suspect, Suspects, line_of};
use circuit::{Circuit, Comparison, Follow, Op, Place, Relation, SignalId};
use diagnostics::{Clue, Code, Finding};
use driver::mode::Mode;
use driver::waves::Replay;
use simulation::design::Elaboration;

pub(super) fn suspects(
    elaboration: &Elaboration,
    replay: &Replay,
    mode: &Mode,
    axis: usize,
    found: &Finding,
) -> Suspects {
    let code = found.code;
    let (circuit, counters) = (&elaboration.circuit, elaboration.counters());
    let mut suspects = Suspects::default();
    let Some(counter) = counters[axis] else {
        return suspects;
    };
    let (measured, expected) = mode.axes()[axis];
    // One counter may run through the whole frame.
    let unit = if axis == 1 && counters[0] == counters[1] {
        mode.axes()[0].0.total
    } else {
        1.0
    };
    let [total, pulse, usual_total, usual_pulse, usual_start] = [
        measured.total,
        measured.pulse,
        expected.total().into(),
        expected.pulse.into(),
        expected.pulse_start().into(),
    ]
    .map(|length| (length * unit).round() as i128);
    let decoder = circuit.cone_to_counters(elaboration.slice(elaboration.sync(axis)));
    let mut edges = circuit.comparisons_of(counter, &decoder);
    edges.sort_by_key(Comparison::threshold);
    let is_total_right = total == usual_total && mode.near() == [true; 2];
    match code {
        Code::HTotal | Code::VTotal => {
            suspects.add_best(wrap(circuit, counter, total, usual_total))
        }
        Code::PixelClock => suspects.add_best(divider(elaboration, replay, mode, counter)),
        // The pulse is nowhere near its place, so all of it is wrong.
        Code::Offset if found.clue == Clue::Form => suspects.add_best(
            edges
                .iter()
                .map(|edge| circuit.nodes[edge.node].place.into()),
        ),
        Code::HPulse | Code::VPulse | Code::Offset if is_total_right => {
            let lengths = [pulse, usual_pulse, usual_start];
            match seen_to_be_wrong(circuit, &edges, lengths, total, found.clue) {
                Some(wrong) => suspects.add_best([wrong]),
                None => suspects.add_best(wrong_edges(circuit, &edges, lengths, code)),
            }
        }
        Code::HPolarity | Code::VPolarity => {
            suspects.add_best(
                edges
                    .iter()
                    .map(|edge| circuit.nodes[edge.node].place.into()),
            );
            let assignments = decoder
                .assignments
                .iter()
                .map(|&id| circuit.assignments[id].place);
            let others = assignments.filter(|place| {
                edges
                    .iter()
                    .all(|edge| line_of(*place) != line_of(circuit.nodes[edge.node].place))
            });
            suspects.involved.extend(others);
        }
        _ => {}
    }
    let steps = counters
        .into_iter()
        .flatten()
        .rev()
        .skip(1 - axis)
        .filter_map(|counter| step(circuit, counter));
    let compared = edges
        .iter()
        .chain(&circuit.limits_of(counter))
        .map(|edge| circuit.nodes[edge.node].place)
        .collect::<Vec<_>>();
    suspects
        .likely
        .extend(compared.into_iter().chain(steps).map(Suspect::from));
    suspects
}

pub(super) fn step(circuit: &Circuit, counter: SignalId) -> Option<Place> {
    Some(circuit.nodes[circuit.step_of(counter)?].place)
}

fn suspect(circuit: &Circuit, comparison: &Comparison, by: i128) -> Suspect {
    Suspect {
        place: circuit.nodes[comparison.node].place,
        by: Some(by),
    }
}

/// How many values a count from 0 takes, if this comparison ends it.
fn period(limit: &Comparison) -> i128 {
    limit.threshold() as i128 + 1
}

/// The limit that gives the measured total. If the limit is right, the count's start or step is not.
fn wrap(circuit: &Circuit, counter: SignalId, total: i128, usual: i128) -> Vec<Suspect> {
    let limits = circuit.limits_of(counter);
    let giving = |length: i128| limits.iter().filter(move |limit| period(limit) == length);
    if giving(total).next().is_some() {
        return giving(total)
            .map(|limit| suspect(circuit, limit, usual - total))
            .collect();
    }
    let is_reversed = |limit: &&Comparison| limit.relation == Relation::Unequal;
    match giving(usual).next() {
        Some(limit) if is_reversed(&limit) && total < 3 => {
            vec![circuit.nodes[limit.node].place.into()]
        }
        Some(_) => odd_step(circuit, counter)
            .map_or_else(|| starts_but_zero(circuit, counter), |step| vec![step]),
        None => Vec::new(),
    }
}

/// The step of a counter, unless it goes up by one.
fn odd_step(circuit: &Circuit, counter: SignalId) -> Option<Suspect> {
    let step = circuit.step_of(counter)?;
    (circuit.step_size(step)? != 1).then(|| circuit.nodes[step].place.into())
}

/// The constants other than 0 from which a running count starts again.
pub(super) fn starts_but_zero(circuit: &Circuit, counter: SignalId) -> Vec<Suspect> {
    let is_register = |signal| circuit.is_register(signal);
    let of_step = circuit.step_of(counter).map(|step| {
        circuit
            .cone_of_node(step, Follow::Data, is_register)
            .nodes()
    });
    let mut nodes = circuit
        .cone_until(&[circuit.whole(counter)], Follow::Data, is_register)
        .nodes();
    nodes.retain(|node| {
        matches!(circuit.nodes[*node].op, Op::Constant { value: 1.., .. })
            && !of_step.iter().flatten().any(|part| part == node)
    });
    nodes
        .into_iter()
        .map(|node| circuit.nodes[node].place.into())
        .collect()
}

/// The end that the picture shows to be out of place. The constants of a pulse that is set and
/// cleared cannot tell, since they may or may not allow for its register.
fn seen_to_be_wrong(
    circuit: &Circuit,
    edges: &[Comparison],
    [pulse, usual, usual_start]: [i128; 3],
    total: i128,
    clue: Clue,
) -> Option<Suspect> {
    let (Clue::PulseEnd { is_its_start }, [first, second]) = (clue, edges) else {
        return None;
    };
    let at = |edge: &Comparison| edge.threshold() as i128;
    let mut orders = [(first, second), (second, first)].into_iter();
    let (start, end) =
        orders.find(|(start, end)| (at(end) - at(start)).rem_euclid(total) == pulse)?;
    let constants_tell = start.relation != Relation::Equal
        && (at(start) == usual_start || at(end) == usual_start + usual);
    if constants_tell {
        None
    } else if is_its_start {
        Some(suspect(circuit, start, pulse - usual))
    } else {
        Some(suspect(circuit, end, usual - pulse))
    }
}

/// The ends of the pulse that are not where the timing has them.
fn wrong_edges(
    circuit: &Circuit,
    edges: &[Comparison],
    [pulse, usual, usual_start]: [i128; 3],
    code: Code,
) -> Vec<Suspect> {
    let at = |edge: &Comparison| edge.threshold() as i128;
    let (start, end) = match edges {
        [start, end] if at(end) - at(start) == pulse => (start, end),
        // The pulse may start the count, or a count may run for each part of the line.
        _ => {
            let ending = edges
                .iter()
                .filter(|edge| code != Code::Offset && [at(edge), period(edge)].contains(&pulse));
            let mut suspects =
                Vec::from_iter(ending.map(|edge| suspect(circuit, edge, usual - pulse)));
            if suspects.is_empty() && code != Code::Offset {
                suspects.extend(
                    edges
                        .iter()
                        .map(|edge| Suspect::from(circuit.nodes[edge.node].place)),
                );
            }
            return suspects;
        }
    };
    let errors = [
        (start, usual_start - at(start)),
        (end, usual_start + usual - at(end)),
    ];
    let is_one_right = errors.iter().any(|(_, by)| *by == 0);
    if is_one_right || code == Code::Offset {
        let wrong = errors
            .iter()
            .filter(|(_, by)| *by != 0 && by.abs() < usual_start / 4);
        return wrong
            .map(|(edge, by)| suspect(circuit, edge, *by))
            .collect();
    }
    vec![
        suspect(circuit, end, usual - pulse),
        suspect(circuit, start, pulse - usual),
    ]
}

/// What sets how many clocks a pixel takes.
fn divider(
    elaboration: &Elaboration,
    replay: &Replay,
    mode: &Mode,
    counter: SignalId,
) -> Vec<Suspect> {
    let circuit = &elaboration.circuit;
    let mut dividers = circuit.cone_to_counters(circuit.whole(counter)).signals;
    dividers.retain(|&signal| signal != counter && circuit.is_counter(signal));
    let (&[divider], Some(clock), Some(hz)) = (&dividers[..], mode.clock_ticks, mode.pixel_hz())
    else {
        return Vec::new();
    };
    let clocks = mode.grid.pixel / clock as f64;
    let usual = clocks * hz / replay.dut.usual_pixel_hz(&mode.timing);
    let [clocks, usual] = [clocks, usual].map(|clocks| clocks.round() as i128);
    let suspects = wrap(circuit, divider, clocks, usual);
    if suspects.is_empty()
        && circuit.limits_of(divider).is_empty()
        && 1 << circuit.signals[divider].width.min(8) == usual
    {
        return Vec::from_iter(odd_step(circuit, divider));
    }
    suspects
}
