//! The statement that lets colour into the blanking.

use super::{Run, way::way};
use crate::lead;
use anyhow::Result;
use circuit::{Follow, Machine, NodeId, Op, Place};
use diagnostics::{Finding, Mismatch, Odds};
use driver::mode::Mode;
use signal::units::Ticks;

/// The moments that are looked at, in halves of a pixel from a lit one. Its cause may be a
/// few registers back.
const MOMENTS: std::ops::Range<i64> = -6..8;
/// So many of the last of them cover every phase of a pixel enable.
const LAST_PIXELS: f64 = 2.0;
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
        let across = (f64::from(x) - f64::from(first.0)) * mode.grid.pixel;
        let down = (f64::from(y) - f64::from(first.1)) * mode.lock.line.mean_period;
        (tick as f64 + across + down + later) as Ticks & !1
    };
    let clock = elaboration.connected.simulator.clock_ticks() as f64;
    let step = clock.max(mode.grid.pixel / 8.0);
    let steps = |halves: i64| (halves as f64 * mode.grid.pixel / 2.0 / step) as i64;
    let moments = steps(MOMENTS.start)..steps(MOMENTS.end);
    let mut ticks = Vec::from_iter(moments.map(|at| tick_of(pixel, at as f64 * step)));
    let in_the_middle = tick_of((width / 2, height / 2), 0.0);
    let middle_at = ticks.partition_point(|&tick| tick < in_the_middle);
    ticks.insert(middle_at, in_the_middle);
    let probe = elaboration.probe(&elaboration.colour_pins());
    let mut states = probe.at_rest(&replay.script, &ticks)?;
    let mut middle = states.remove(middle_at);
    states.reverse();

    let colour = elaboration.video().colour.concat().into_iter();
    let pins = Vec::from_iter(colour.map(|bit| (elaboration.signal(bit.port), bit.position)));
    let lit_pin = |state: &Machine| pins.iter().find(|at| state.bit(at.0, at.1) == Some(true));
    let Some(&(pin, bit)) = states.iter().find_map(lit_pin).or(pins.first()) else {
        return Ok(());
    };
    let mut ways = Vec::from_iter(states.iter_mut().map(|state| way(circuit, state, pin, bit)));
    let last = (LAST_PIXELS * mode.grid.pixel / step).ceil() as usize;
    if !ways.iter().take(last).all(|way| way.holder.is_some()) {
        ways.retain(|way| way.holder.is_none() && !way.is_black);
    }
    let Some(way) = ways.first() else {
        return Ok(());
    };

    let place = if let Some(holder) = way.holder {
        if circuit.signals[holder].is_named() {
            finding.help = Some(format!(
                "nothing assigns `{}` there, so it keeps its last colour; give it 0 in an `else`",
                circuit.name(holder)
            ));
        }
        way.places.last().copied()
    } else {
        let axis = usize::from(pixel.0 < width);
        let gates_of = |&test| gates_in(run, mode, test, [&mut states[0], &mut middle]);
        let gates = way.tests.iter().flat_map(gates_of);
        match gates.min_by_key(|gate| (gate.axis != axis, gate.is_exact, gate.is_shut)) {
            // Video-on is right, and the colour goes round it.
            Some(gate) if gate.is_exact && gate.is_shut => way.places.last().copied(),
            Some(gate) => Some(gate.place),
            None => way.nearest,
        }
    };
    // A stand-in has no lines, so there it is the nearest statement of the user's.
    let mut places = place.into_iter().chain(way.places.iter().copied());
    if let Some(mut lead) = places.find_map(|place| lead(circuit, place, None, Odds::Likely)) {
        (finding.location, lead.column) = (Some(lead.location.clone()), None);
        let leads = &mut finding.leads;
        leads.insert(leads.partition_point(|one| one.odds != Odds::Remote), lead);
    }
    Ok(())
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
