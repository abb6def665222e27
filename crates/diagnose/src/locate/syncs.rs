//! The comparison behind a wrong total or pulse: the one whose constant agrees with what was measured.

use super::{Run, Suspect, Suspects, all_of};
use circuit::{Circuit, Comparison, Follow, Op, Place, Relation, SignalId};
use diagnostics::{Clue, Code, Finding};
use driver::mode::Mode;

/// In counts: what was measured, and what the timing has.
#[derive(Clone, Copy)]
struct Lengths {
    total: i128,
    pulse: i128,
    usual_pulse: i128,
    usual_start: i128,
}

pub fn suspects(run: Run, mode: &Mode, axis: usize, finding: &Finding) -> Option<Suspects> {
    let (circuit, counters, code) = (run.circuit, run.elaboration.counters(), finding.code);
    let (counter, (measured, expected)) = (counters[axis]?, mode.axes()[axis]);
    // One counter may run through the whole frame.
    let is_shared = axis == 1 && counters[0] == counters[1];
    let (line, mut suspects) = (mode.axes()[0].0.total, Suspects::default());
    let unit = if is_shared { line } else { 1.0 };
    let counts = |length: f64| (length * unit).round() as i128;
    let lengths = Lengths {
        total: counts(measured.total),
        pulse: counts(measured.pulse),
        usual_pulse: counts(expected.pulse.into()),
        usual_start: counts(expected.pulse_start().into()),
    };
    let decoder = circuit.cone_to_counters(run.elaboration.sync_pin(axis));
    let mut edges = circuit.comparisons_of(counter, &decoder);
    edges.sort_by_key(Comparison::threshold);
    let (total, usual_total) = (lengths.total, counts(expected.total().into()));
    let is_total_right = total == usual_total && mode.near() == [true; 2];
    suspects.best = match code {
        Code::HTotal | Code::VTotal => wrap(circuit, counter, total, usual_total),
        Code::PixelClock => divider(run, mode, counter),
        // The pulse is nowhere near its place, so all of it is wrong.
        Code::Offset if finding.clue == Clue::Form => all_of(&edges),
        Code::HPulse | Code::VPulse | Code::Offset if is_total_right => {
            match seen_to_be_wrong(&edges, lengths, finding.clue) {
                Some(wrong) => vec![wrong],
                None => wrong_edges(&edges, lengths, code == Code::Offset),
            }
        }
        Code::HPolarity | Code::VPolarity => {
            let has_no_edge = |&at: &Place| !edges.iter().any(|e| e.place.is_on_the_line_of(at));
            let places = decoder.statements(circuit).map(|one| one.place);
            suspects.involved.extend(places.filter(has_no_edge));
            all_of(&edges)
        }
        _ => Vec::new(),
    };
    let feeding = counters.into_iter().flatten().rev().skip(1 - axis);
    let steps = all_of(feeding.filter_map(|counter| step(circuit, counter)));
    suspects.likely = [all_of(&edges), all_of(&circuit.limits_of(counter)), steps].concat();
    Some(suspects)
}

pub fn step(circuit: &Circuit, counter: SignalId) -> Option<Place> {
    Some(circuit.place(circuit.step_of(counter)?))
}

fn at(edge: &Comparison) -> i128 {
    edge.threshold() as i128
}

/// The limit that gives the measured total. If the limit is right, the count's start or step is not.
fn wrap(circuit: &Circuit, counter: SignalId, total: i128, usual: i128) -> Vec<Suspect> {
    let limits = circuit.limits_of(counter);
    // A count from 0 takes one value more than its last.
    let giving = |length: i128| limits.iter().filter(move |limit| at(limit) + 1 == length);
    let ends = Vec::from_iter(giving(total).map(|end| Suspect::off_by(end.place, usual - total)));
    match (giving(usual).next(), odd_step(circuit, counter)) {
        _ if !ends.is_empty() => ends,
        (None, _) => Vec::new(),
        (Some(limit), _) if limit.relation == Relation::Unequal && total < 3 => all_of([limit]),
        (_, Some(step)) => all_of([step]),
        (_, None) => starts_but_zero(circuit, counter),
    }
}

/// The step of a counter, unless it goes up by one.
fn odd_step(circuit: &Circuit, counter: SignalId) -> Option<Place> {
    let step = circuit.step_of(counter)?;
    (circuit.step_size(step)? != 1).then(|| circuit.place(step))
}

/// The constants other than 0 from which a running count starts again.
pub fn starts_but_zero(circuit: &Circuit, counter: SignalId) -> Vec<Suspect> {
    let parts = |step| circuit.back_to_registers(step, Follow::Data).nodes();
    let of_step = circuit.step_of(counter).map_or(Vec::new(), parts);
    let mut nodes = circuit.next_value(counter).nodes();
    nodes.retain(|&node| matches!(circuit.nodes[node].op, Op::Constant { value: 1.., .. }));
    nodes.retain(|node| !of_step.contains(node));
    all_of(nodes.into_iter().map(|node| circuit.place(node)))
}

/// The end that the picture shows to be out of place. The constants of a pulse that is set and
/// cleared cannot tell, since they may or may not allow for its register.
fn seen_to_be_wrong(edges: &[Comparison], lengths: Lengths, clue: Clue) -> Option<Suspect> {
    let (Clue::PulseEnd { is_its_start }, [first, second]) = (clue, edges) else {
        return None;
    };
    let (pulse, usual, usual_start) = (lengths.pulse, lengths.usual_pulse, lengths.usual_start);
    let mut orders = [(first, second), (second, first)].into_iter();
    let (start, end) = orders.find(|(a, b)| (at(b) - at(a)).rem_euclid(lengths.total) == pulse)?;
    let constants_tell = start.relation != Relation::Equal
        && (at(start) == usual_start || at(end) == usual_start + usual);
    let (edge, sign) = if is_its_start { (start, -1) } else { (end, 1) };
    (!constants_tell).then(|| Suspect::off_by(edge.place, sign * (usual - pulse)))
}

/// The ends of the pulse that are not where the timing has them.
fn wrong_edges(edges: &[Comparison], lengths: Lengths, is_an_offset: bool) -> Vec<Suspect> {
    let (pulse, usual, usual_start) = (lengths.pulse, lengths.usual_pulse, lengths.usual_start);
    let off_by = |(edge, by): (&Comparison, i128)| Suspect::off_by(edge.place, by);
    let (start, end) = match edges {
        [start, end] if at(end) - at(start) == pulse => (start, end),
        _ if is_an_offset => return Vec::new(),
        // The pulse may start the count, or a count may run for each part of the line.
        _ => {
            let ends = edges.iter().filter(|e| [at(e), at(e) + 1].contains(&pulse));
            let ends = Vec::from_iter(ends.map(|edge| off_by((edge, usual - pulse))));
            return if ends.is_empty() { all_of(edges) } else { ends };
        }
    };
    let (early, short) = (usual_start - at(start), usual_start + usual - at(end));
    if early != 0 && short != 0 && !is_an_offset {
        return Vec::from([(end, usual - pulse), (start, pulse - usual)].map(off_by));
    }
    let errors = [(start, early), (end, short)].into_iter();
    let wrong = errors.filter(|(_, by)| *by != 0 && by.abs() < usual_start / 4);
    wrong.map(off_by).collect()
}

/// What sets how many clocks a pixel takes.
fn divider(run: Run, mode: &Mode, counter: SignalId) -> Vec<Suspect> {
    let circuit = run.circuit;
    let mut dividers = circuit.counters_in(&circuit.cone_to_counters(circuit.whole(counter)));
    dividers.retain(|&signal| signal != counter);
    let (&[divider], Some(clock), Some(hz)) = (&dividers[..], mode.clock_ticks, mode.pixel_hz())
    else {
        return Vec::new();
    };
    let clocks = mode.grid.pixel / clock as f64;
    let usual = clocks * hz / run.replay.dut.usual_pixel_hz(&mode.timing);
    let [clocks, usual] = [clocks, usual].map(|clocks| clocks.round() as i128);
    if circuit.limits_of(divider).is_empty() && 1 << circuit.signals[divider].width.min(8) == usual
    {
        return all_of(odd_step(circuit, divider));
    }
    wrap(circuit, divider, clocks, usual)
}
