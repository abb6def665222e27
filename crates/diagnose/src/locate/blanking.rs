//! The statement that lets colour into the blanking: back from a lit pin, along the branches that
//! are taken at that moment.

use super::line_of;
use anyhow::Result;
use circuit::{
    AssignmentId, Binary, BlockKind, Circuit, Cone, Follow, Machine, NodeId, Op, Place, SignalId,
};
use diagnostics::{Finding, Lead, Mismatch, Odds};
use driver::mode::Mode;
use driver::waves::Replay;
use signal::units::Ticks;
use simulation::design::Elaboration;

/// The moments that are looked at, in halves of a pixel from a lit one. Its cause may be a
/// few registers back.
const MOMENTS: std::ops::Range<i64> = -6..8;
/// So many of the last of them cover every phase of a pixel enable.
const LAST_PIXELS: f64 = 2.0;
/// A comparison with a constant this near to an end of the picture is meant as video-on.
const NEAR: i128 = 8;
const LONGEST_WAY: usize = 10_000;

/// How a bit came by its value, from the pin backwards.
#[derive(Default)]
struct Way {
    /// Those of the statements on it that do more than copy.
    places: Vec<Place>,
    /// The first of them that decides.
    nearest: Option<Place>,
    /// The conditions that chose it.
    tests: Vec<NodeId>,
    /// The register or latch at its end, if that only keeps what it has.
    holder: Option<SignalId>,
    is_black: bool,
}

/// Gives the finding its line, and its help if the colour is only held.
pub fn place_spill(elaboration: &Elaboration, replay: &Replay, found: &mut Finding) -> Result<()> {
    let (Some(mode), Some(tick), Some(first)) = (&replay.mode, found.tick, found.pixel) else {
        return Ok(());
    };
    let (circuit, (width, height)) = (&elaboration.circuit, mode.timing.size());
    let pixel = found
        .mismatch
        .as_deref()
        .and_then(typical_pixel)
        .unwrap_or(first);
    let tick_of = |(x, y): (u32, u32), later: f64| {
        let across = (f64::from(x) - f64::from(first.0)) * mode.grid.pixel;
        let down = (f64::from(y) - f64::from(first.1)) * mode.lock.line.mean_period;
        (tick as f64 + across + down + later) as Ticks & !1
    };
    let clock = elaboration.connected.simulator.clock_ticks() as f64;
    let step = clock.max(mode.grid.pixel / 8.0);
    let steps = |halves: i64| (halves as f64 * mode.grid.pixel / 2.0 / step) as i64;
    let mut ticks = Vec::from_iter(
        (steps(MOMENTS.start)..steps(MOMENTS.end)).map(|at| tick_of(pixel, at as f64 * step)),
    );
    let in_the_middle = tick_of((width / 2, height / 2), 0.0);
    let middle_at = ticks.partition_point(|&tick| tick < in_the_middle);
    ticks.insert(middle_at, in_the_middle);
    let probe = elaboration.probe(&elaboration.slices(&elaboration.colour_bits()));
    let mut states = probe.states(&replay.script, &ticks)?;
    states.iter_mut().for_each(Machine::rest);
    let mut middle = states.remove(middle_at);

    let colour = elaboration.video().colour.concat();
    let lit_pin = |state: &Machine| {
        let mut pins = colour.iter().map(|&bit| elaboration.slice(bit));
        pins.find(|pin| {
            state
                .get(pin.signal)
                .is_some_and(|value| value >> pin.bits.start & 1 == 1)
        })
    };
    let first_pin = colour.first().map(|&bit| elaboration.slice(bit));
    let Some(pin) = states.iter().rev().find_map(lit_pin).or(first_pin) else {
        return Ok(());
    };
    let mut ways = Vec::from_iter(
        states
            .iter_mut()
            .rev()
            .map(|state| way(circuit, state, pin.signal, pin.bits.start)),
    );
    let last = (LAST_PIXELS * mode.grid.pixel / step).ceil() as usize;
    if !ways.iter().take(last).all(|way| way.holder.is_some()) {
        ways.retain(|way| way.holder.is_none() && !way.is_black);
    }
    let Some(way) = ways.first() else {
        return Ok(());
    };

    let state = &mut states.swap_remove(states.len() - 1);
    let place = if let Some(holder) = way.holder {
        if circuit.signals[holder].is_named() {
            found.help = Some(format!(
                "nothing assigns `{}` there, so it keeps its last colour; give it 0 in an `else`",
                circuit.signals[holder].name
            ));
        }
        way.places.last().copied()
    } else {
        let axis = usize::from(pixel.0 < width);
        let gates = way
            .tests
            .iter()
            .flat_map(|&test| gates_in(elaboration, mode, test, [state, &mut middle]));
        match gates.min_by_key(|gate| (gate.axis != axis, gate.is_exact, gate.is_shut)) {
            // Video-on is right, and the colour goes round it.
            Some(gate) if gate.is_exact && gate.is_shut => way.places.last().copied(),
            Some(gate) => Some(gate.place),
            None => way.nearest,
        }
    };
    // A stand-in has no lines, so there it is the nearest statement of the user's.
    let mut places = place.into_iter().chain(way.places.iter().copied());
    if let Some(location) = places.find_map(|place| circuit.location(place)) {
        let lead = Lead {
            location: location.clone(),
            column: None,
            by: None,
            odds: Odds::Likely,
        };
        found.leads.insert(
            found
                .leads
                .partition_point(|lead| lead.odds != Odds::Remote),
            lead,
        );
        found.location = Some(location);
    }
    Ok(())
}

/// The middle wrong pixel of the middle wrong line. The first may be only a shifted picture's.
fn typical_pixel(
    Mismatch {
        expected, actual, ..
    }: &Mismatch,
) -> Option<(u32, u32)> {
    let middle = |all: Vec<u32>| all.get(all.len() / 2).copied();
    let y = middle(
        (0..actual.height())
            .filter(|&y| expected.row(y) != actual.row(y))
            .collect(),
    )?;
    let x = middle(
        (0..actual.width())
            .filter(|&x| expected.pixel(x, y) != actual.pixel(x, y))
            .collect(),
    )?;
    Some((x, y))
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
fn gates_in(
    elaboration: &Elaboration,
    mode: &Mode,
    test: NodeId,
    [outside, inside]: [&mut Machine; 2],
) -> Vec<Gate> {
    let circuit = &elaboration.circuit;
    let is_counter = |signal| circuit.is_counter(signal);
    let cone = circuit.cone_of_node(test, Follow::Everything, is_counter);
    let mut gates = Vec::new();
    for (axis, counter) in elaboration.counters().into_iter().enumerate() {
        let timing = mode.axes()[axis].1;
        // A count may start at the picture, the pulse or the front porch.
        let starts = [
            timing.pulse + timing.back_porch,
            timing.total() - timing.visible,
        ];
        let ends = starts
            .into_iter()
            .flat_map(|start| [start, start + timing.visible])
            .chain([timing.visible]);
        for comparison in
            counter.map_or(Vec::new(), |counter| circuit.comparisons_of(counter, &cone))
        {
            let dut = circuit
                .cone_of_node(comparison.subject, Follow::Data, is_counter)
                .nodes();
            let is_a_sum = dut
                .iter()
                .any(|&node| matches!(circuit.nodes[node].op, Op::Binary(_)));
            let off = ends
                .clone()
                .map(|end| (comparison.threshold() as i128 - i128::from(end)).abs());
            let (Some(off @ ..=NEAR), false) = (off.min(), is_a_sum) else {
                continue;
            };
            let place = circuit.nodes[comparison.node].place;
            let mut assignments = cone.assignments.iter().map(|&id| &circuit.assignments[id]);
            let own = assignments.find(|assignment| line_of(assignment.place) == line_of(place));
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

fn way(circuit: &Circuit, state: &mut Machine, mut signal: SignalId, mut bit: u32) -> Way {
    let (mut way, mut visited) = (Way::default(), Vec::new());
    while !visited.contains(&(signal, bit)) && visited.len() < LONGEST_WAY {
        visited.push((signal, bit));
        let mut writers = circuit.signals[signal].writers.clone();
        writers.retain(|&id| {
            *circuit.kind_of(id) != BlockKind::Initial
                && circuit
                    .bits_written(id)
                    .is_none_or(|bits| bits.contains(&bit))
        });
        let Some(id) = last_to_run(circuit, state, &writers) else {
            let is_lit =
                |&&id: &&AssignmentId| circuit.constant(circuit.assignments[id].value) != Some(0);
            let Some(&id) = writers.iter().find(is_lit) else {
                return way;
            };
            way.places.push(circuit.assignments[id].place);
            break;
        };
        let assignment = &circuit.assignments[id];
        let tests_before = way.tests.len();
        way.tests.extend(circuit.conditions_of(assignment));
        let start = circuit.bits_written(id).map_or(0, |bits| bits.start);
        let (source, source_bit) = descend(
            circuit,
            state,
            assignment.value,
            bit - start,
            &mut way.tests,
        );
        let copied = match circuit.nodes[source].op {
            Op::Signal(signal) => Some(signal),
            _ => None,
        };
        // A reset or a pixel enable chooses no colour, but an `else` that gives black does.
        let chooses = way.tests[tests_before..].iter().any(|&test| {
            let cone = circuit.cone_of_node(test, Follow::Everything, |signal| {
                circuit.is_counter(signal)
            });
            cone.signals
                .iter()
                .any(|&read| circuit.is_counter(read) && circuit.signals[read].width > 4)
        });
        if copied.is_none() || chooses {
            way.places.push(assignment.place);
            // In converted VHDL, an `if` that is not taken hands on what came before it.
            let hands_on = circuit.is_converted(assignment.place)
                && copied.is_some_and(|next| !circuit.signals[next].is_named());
            way.nearest = way.nearest.or((!hands_on).then_some(assignment.place));
        }
        match copied {
            Some(next) => (signal, bit) = (next, source_bit),
            None => {
                way.is_black = state
                    .evaluate(source)
                    .is_some_and(|value| value.unbounded_shr(source_bit) & 1 == 0);
                return way;
            }
        }
    }
    way.holder = Some(signal);
    way
}

/// Which of a signal's assignments has the last word, if their blocks run now.
fn last_to_run(
    circuit: &Circuit,
    state: &Machine,
    writers: &[AssignmentId],
) -> Option<AssignmentId> {
    let mut machine = state.clone();
    machine.log = Some(Vec::new());
    machine.run_block(circuit.assignments[*writers.first()?].block);
    let written = machine.log?.into_iter().map(|write| write.assignment);
    written.rev().find(|id| writers.contains(id))
}

/// The part of an expression, and the bit of it, that one of its bits is taken from.
fn descend(
    circuit: &Circuit,
    state: &mut Machine,
    mut id: NodeId,
    mut bit: u32,
    tests: &mut Vec<NodeId>,
) -> (NodeId, u32) {
    let width = |node: NodeId| circuit.nodes[node].width.max(1);
    let is_mask = |node: NodeId| {
        circuit.nodes[node].op == Op::Repeat && width(circuit.nodes[node].operands[0]) == 1
    };
    loop {
        (id, bit) = match (circuit.nodes[id].op, &circuit.nodes[id].operands[..]) {
            (Op::Select, &[from, offset]) => match circuit.constant(offset) {
                Some(offset) => (from, bit.saturating_add(offset as u32)),
                None => return (id, bit),
            },
            (Op::Concat, &[high, low]) if bit >= width(low) => (high, bit - width(low)),
            (Op::Concat, &[_, low]) => (low, bit),
            (Op::Repeat, &[part]) => (part, bit % width(part)),
            (Op::Extend, &[narrow]) if bit < width(narrow) => (narrow, bit),
            (Op::Choose, &[test, yes, no]) => {
                tests.push(test);
                match state.evaluate(test) {
                    Some(value) => (if value == 0 { no } else { yes }, bit),
                    None => return (id, bit),
                }
            }
            (Op::Binary(Binary::And), &[left, right])
                if is_mask(left) || is_mask(right) || width(id) == 1 =>
            {
                tests.extend(
                    [left, right]
                        .into_iter()
                        .filter(|&side| is_mask(side) || width(id) == 1),
                );
                return (id, bit);
            }
            _ => return (id, bit),
        }
    }
}

/// What feeds the conditions under which the colour is 0.
pub fn behind_the_blanking(elaboration: &Elaboration) -> Cone {
    let circuit = &elaboration.circuit;
    let data = circuit.cone(
        &elaboration.slices(&elaboration.colour_bits()),
        Follow::Data,
    );
    let is_zero = |node: NodeId| circuit.constant(node) == Some(0);
    let mut tests = Vec::new();
    for node in data.nodes().into_iter().map(|node| &circuit.nodes[node]) {
        match (node.op, &node.operands[..]) {
            (Op::Choose, &[test, yes, no]) if is_zero(yes) || is_zero(no) => tests.push(test),
            (Op::Binary(Binary::And), operands) => tests.extend(operands),
            _ => {}
        }
    }
    for assignment in data.assignments.iter().map(|&id| &circuit.assignments[id]) {
        if let Some(guard) = assignment.guard.filter(|_| is_zero(assignment.value)) {
            tests.extend(circuit.guards[guard].conditions.first());
        }
    }
    let read = tests.into_iter().flat_map(|test| circuit.reads(test));
    circuit.cone(
        &Vec::from_iter(read.map(|signal| circuit.whole(signal))),
        Follow::Everything,
    )
}
