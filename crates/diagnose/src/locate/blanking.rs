//! The statement that lets colour into the blanking.

use super::Run;
use crate::lead;
use anyhow::Result;
use circuit::{Assignment, Cause, Circuit, Follow, Machine, NodeId, Op, Place, SignalId, Slice};
use diagnostics::{Finding, Mismatch, Odds};
use driver::mode::Mode;
use itertools::Itertools;
use signal::units::Ticks;

/// The pixels before a lit one that are followed, and those after it in which it may be lit.
const PIXELS: (f64, f64) = (8.0, 2.0);
/// A comparison with a constant this near to an end of the picture is meant as video-on.
const NEAR: u128 = 8;

/// Gives the finding its line, and its help if the colour is only held.
pub fn place(run: Run, finding: &mut Finding) -> Result<()> {
    let (elaboration, circuit, replay) = (run.elaboration, run.circuit, run.replay);
    let (Some(mode), Some(tick), Some(first)) = (&replay.mode, finding.tick, finding.pixel) else {
        return Ok(());
    };
    let ((width, height), mismatch) = (mode.timing.size(), finding.mismatch.as_deref());
    let pixel = mismatch.and_then(typical_pixel).unwrap_or(first);
    let tick_of = |(x, y): (u32, u32), later: f64| {
        let across = (f64::from(x) - f64::from(first.0) + later) * mode.grid.pixel;
        let down = (f64::from(y) - f64::from(first.1)) * mode.lock.line.mean_period;
        (tick as f64 + across + down) as Ticks & !1
    };
    let ticks = [
        tick_of(pixel, -PIXELS.0),
        tick_of((width / 2, height / 2), 0.0),
    ];
    let probe = elaboration.probe(&elaboration.colour_pins());
    let mut states = probe.at_rest(&replay.script, &ticks.into_iter().sorted().collect_vec())?;
    let mut outside = states.remove(usize::from(ticks[0] > ticks[1]));
    outside.keep_history();
    outside.rest();
    probe.run(&mut outside, &replay.script, tick_of(pixel, -PIXELS.1));

    // Where in its pixel the monitor looks depends on the design, so the last lit moment is taken.
    let colour = elaboration.video().colour.concat().into_iter();
    let pins = Vec::from_iter(colour.map(|bit| (elaboration.signal(bit.port), bit.position)));
    let mut lit = None;
    while outside.now() < tick_of(pixel, PIXELS.1) {
        outside.tick(1);
        let pin = pins.iter().find(|at| outside.bit(at.0, at.1) == Some(true));
        lit = pin.map(|pin| (pin, outside.now())).or(lit);
    }
    let Some((&(signal, bit), moment)) = lit.or(pins.first().map(|pin| (pin, outside.now())))
    else {
        return Ok(());
    };
    let bits = bit..bit + 1;
    let causes = outside.clone().causes(
        (&[Slice { signal, bits }], moment),
        &|id| !circuit.signals[id].is_named(),
        &|id| is_a_position(circuit, id),
        &|slice, _| slice.bits,
    );
    // The signals that hand the bit on, from the pin backwards.
    let source = |cause: &&Cause| Some(&causes[*cause.causes.iter().exactly_one().ok()?]);
    let way = std::iter::successors(causes.first(), source).take(causes.len());
    let way = Vec::from_iter(way.skip(1).filter(|it| !is_a_position(circuit, it.signal)));
    let tests = |cause: &Cause| {
        let nodes = cause.parts.iter().map(|&(node, _)| node);
        Vec::from_iter(nodes.filter(|&node| circuit.nodes[node].width == 1))
    };
    let places = Vec::from_iter(way.iter().filter_map(|cause| cause.place));
    let is_held = |cause: &&&Cause| {
        let is_a_memory = circuit.signals[cause.signal].words.is_some();
        cause.place.is_none() && !is_a_memory && !circuit.is_constant(cause.signal)
    };

    let place = if let Some(holder) = way.last().filter(is_held).map(|cause| cause.signal) {
        if circuit.signals[holder].is_named() {
            finding.help = Some(format!(
                "nothing assigns `{}` there, so it keeps its last colour; give it 0 in an `else`",
                circuit.name(holder)
            ));
        }
        let gives_it = |it: &&Assignment| {
            let own = (circuit.nodes[it.value].op == Op::Choose).then_some(it.value);
            let own = own.map(|choice| circuit.nodes[choice].operands[0]);
            let mut tests = circuit.conditions_of(it).chain(own);
            circuit.constant(it.value) != Some(0) && tests.any(|test| chooses(circuit, test))
        };
        let cone = circuit.cone(&[circuit.whole(holder)], Follow::Data);
        cone.statements(circuit).find(gives_it).map(|it| it.place)
    } else {
        let axis = usize::from(pixel.0 < width);
        let gates_of = |test| gates_in(run, mode, test, [&mut outside, &mut states[0]]);
        let gates = way.iter().flat_map(|cause| tests(cause)).flat_map(gates_of);
        match gates.min_by_key(|gate| (gate.axis != axis, gate.is_exact, gate.is_shut)) {
            // Video-on is right, and the colour goes round it.
            Some(gate) if gate.is_exact && gate.is_shut => places.last().copied(),
            Some(gate) => Some(gate.place),
            None => {
                let decides =
                    |it: &&&Cause| it.conditions.iter().any(|it| chooses(circuit, it.test));
                way.iter()
                    .find(decides)
                    .or(way.last())
                    .and_then(|it| it.place)
            }
        }
    };
    // A stand-in has no lines, so there it is the nearest statement of the user's.
    let mut places = place.into_iter().chain(places);
    if let Some(mut lead) = places.find_map(|place| lead(circuit, place, None, Odds::Likely)) {
        (finding.location, lead.column) = (Some(lead.location.clone()), None);
        let leads = &mut finding.leads;
        leads.insert(leads.partition_point(|one| one.odds != Odds::Remote), lead);
    }
    Ok(())
}

fn is_a_position(circuit: &Circuit, signal: SignalId) -> bool {
    circuit.is_counter(signal) && circuit.signals[signal].width > 4
}

/// A reset or a pixel enable chooses no colour.
fn chooses(circuit: &Circuit, test: NodeId) -> bool {
    let cone = circuit.back_to_counters(test, Follow::Everything);
    cone.signals.iter().any(|&id| is_a_position(circuit, id))
}

/// The middle wrong pixel of the middle wrong line. The first may be only a shifted picture's.
fn typical_pixel(mismatch: &Mismatch) -> Option<(u32, u32)> {
    let (expected, actual) = (&mismatch.expected, &mismatch.actual);
    let middle = |all: Vec<u32>| all.get(all.len() / 2).copied();
    let rows = (0..actual.height()).filter(|&y| expected.row(y) != actual.row(y));
    let y = middle(rows.collect())?;
    let columns = (0..actual.width()).filter(|&x| expected.pixel(x, y) != actual.pixel(x, y));
    Some((middle(columns.collect())?, y))
}

/// A comparison that is meant as video-on.
struct Gate {
    axis: usize,
    place: Place,
    /// Its constant is just at an end of the picture.
    is_exact: bool,
    /// What its line works out is another value in the blanking than in the picture.
    is_shut: bool,
}

/// The gates behind a condition, given a state in the blanking and one in the picture.
fn gates_in(run: Run, mode: &Mode, test: NodeId, states: [&mut Machine; 2]) -> Vec<Gate> {
    let (circuit, [outside, inside]) = (run.circuit, states);
    let cone = circuit.back_to_counters(test, Follow::Everything);
    let is_a_sum = |node: NodeId| matches!(circuit.nodes[node].op, Op::Binary(_));
    let mut gates = Vec::new();
    for (axis, counter) in run.elaboration.counters().into_iter().enumerate() {
        let (Some(counter), timing) = (counter, mode.axes()[axis].1) else {
            continue;
        };
        // A count may start at the picture, the pulse or the front porch.
        let (visible, total) = (timing.visible, timing.total());
        let start = timing.pulse + timing.back_porch;
        let ends = [visible, start, start + visible, total - visible, total];
        for comparison in circuit.comparisons_of(counter, &cone) {
            let subject = circuit.back_to_counters(comparison.subject, Follow::Data);
            let (place, threshold) = (comparison.place, comparison.threshold());
            let offs = ends.map(|end| threshold.abs_diff(end.into()));
            let off = offs.into_iter().fold(u128::MAX, u128::min);
            if off > NEAR || subject.nodes().into_iter().any(is_a_sum) {
                continue;
            }
            let mut statements = cone.statements(circuit);
            let own = statements.find(|one| one.place.is_on_the_line_of(place));
            let result = own.map_or(test, |assignment| assignment.value);
            gates.push(Gate {
                axis,
                place,
                is_exact: off == 0,
                is_shut: outside.evaluate(result) != inside.evaluate(result),
            });
        }
    }
    gates
}
