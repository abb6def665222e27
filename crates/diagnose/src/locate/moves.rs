//! The statement that leaves a register, such as a position, at the wrong value.

use super::{Samples, Suspect, edits};
use anyhow::Result;
use circuit::{Circuit, Machine, Place, SignalId, mask};
use signal::units::Ticks;
use simulation::design::Probe;
use simulation::sim::Script;
use std::ops::Range;

/// The clocks for an input to pass its synchroniser and its edge detector.
const REACTION: u64 = 32;

/// `register` should be greater `by` so much in the samples' frame.
pub fn suspects(samples: &Samples, register: SignalId, by: i128) -> Result<Vec<Suspect>> {
    let (circuit, script) = (samples.circuit, &samples.script);
    let (until, value) = (samples.all[0].tick, samples.all[0].state.get(register));
    let whole = [circuit.whole(register)];
    let probe = samples.elaboration.probe(&whole);
    let reaction = REACTION * samples.all[0].state.period().next_multiple_of(2);
    let writer = |place: Option<Place>| Vec::from_iter(place.map(|at| Suspect::off_by(at, by)));
    let mut inputs = script.events.iter().map(|(tick, _)| *tick);
    let last_input = inputs.rfind(|tick| *tick <= until);
    // It made a wrong move since the inputs last changed, or none where it should have.
    let moved = last_change(
        &probe,
        script,
        register,
        last_input.unwrap_or(0)..until,
        reaction,
    )?;
    let window = match (&moved, last_input) {
        (Some(window), _) => window.start.saturating_sub(reaction)..window.end + reaction,
        (None, Some(tick)) => tick.saturating_sub(2)..tick + reaction,
        (None, None) => return Ok(writer(first_writer(circuit, register, value))),
    };
    let before = probe.at_rest(script, &[window.start])?.remove(0);
    let run = |prepare: &dyn Fn(&mut Machine)| {
        let mut machine = before.clone();
        prepare(&mut machine);
        probe.run(&mut machine, script, window.end);
        machine
    };
    let as_it_is = run(&|machine| {
        machine.watch_nodes(None);
        machine.log = Some(Vec::new());
    });
    let live = circuit.live_cone(&whole, as_it_is.seen.as_deref().unwrap_or_default());
    let all_ones = mask(circuit.signals[register].width);
    let wanted = value.map(|value| value.wrapping_add_signed(by) & all_ones);
    let mut edits = edits::likely(circuit, &samples.outside_the_scan(&live), &[1, -1, by, -by]);
    edits.retain(|edit| run(&|machine| edit.apply(machine)).get(register) == wanted);
    if edits.is_empty() {
        return Ok(writer(last_writer(circuit, register, &as_it_is)));
    }
    let suspects = edits.iter().filter_map(|edit| edit.suspect(circuit));
    Ok(suspects.collect())
}

/// The `few` ticks of `window` in which a register took its last value, if it changed at all.
fn last_change(
    probe: &Probe,
    script: &Script,
    register: SignalId,
    mut window: Range<Ticks>,
    few: Ticks,
) -> Result<Option<Range<Ticks>>> {
    while window.end - window.start > few {
        let step = ((window.end - window.start) / 512).max(few) & !1;
        let ticks = Vec::from_iter(window.clone().step_by(step as usize).chain([window.end]));
        let states = probe.states(script, &ticks)?;
        let differs = |pair: &[Machine]| pair[0].get(register) != pair[1].get(register);
        let Some(at) = states.windows(2).rposition(differs) else {
            return Ok(None);
        };
        window = ticks[at]..ticks[at + 1];
    }
    Ok(Some(window))
}

/// The statement that last changed a register, by a machine's log.
fn last_writer(circuit: &Circuit, register: SignalId, machine: &Machine) -> Option<Place> {
    let log = machine.log.as_ref()?;
    let assignment = |at: usize| &circuit.assignments[log[at].assignment];
    let last = (0..log.len()).rfind(|&at| log[at].is_new && assignment(at).signal == register)?;
    match circuit.signal_in(assignment(last).value) {
        // In two-process style the register only copies a wire, so that wire's statement counts.
        Some(next) if !circuit.is_register(next) => {
            let writer = (0..last).map(assignment).rfind(|one| one.signal == next)?;
            Some(writer.place)
        }
        _ => Some(assignment(last).place),
    }
}

/// The last statement that gives a register this constant, which it has had from the start.
fn first_writer(circuit: &Circuit, register: SignalId, value: Option<u128>) -> Option<Place> {
    let mut values = circuit.writers(register).map(|writer| writer.value);
    let given = values.rfind(|&node| value.is_some() && circuit.constant(node) == value)?;
    Some(circuit.place(given))
}
