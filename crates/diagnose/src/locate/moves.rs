//! The statement that leaves a register, such as a position, at the wrong value.

use super::Suspect;
use super::guesses::{Guess, Prior};
use super::samples::Samples;
use anyhow::Result;
use circuit::{Circuit, Machine, Place, SignalId, mask};
use signal::units::Ticks;
use simulation::design::Probe;
use std::ops::Range;

/// Time for an input to pass its synchroniser and its edge detector.
const REACTION: Ticks = 64;

/// `register` should be greater `by` so much in the samples' frame.
pub(super) fn suspects(samples: &Samples, register: SignalId, by: i128) -> Result<Vec<Suspect>> {
    let (circuit, script, until) = (
        &samples.elaboration.circuit,
        &samples.script,
        samples.all[0].tick,
    );
    let probe = samples.elaboration.probe(&[circuit.whole(register)]);
    let value = samples.all[0].state.get(register);
    let with_its_measure = |place| Suspect {
        place,
        by: Some(by),
    };
    let last_input = script
        .events
        .iter()
        .map(|(tick, _)| *tick)
        .rfind(|tick| *tick <= until);
    // It made a wrong move since the inputs last changed, or none where it should have.
    let moved = last_change(samples, &probe, register, last_input.unwrap_or(0)..until)?;
    let window = match (&moved, last_input) {
        (Some(window), _) => window.start.saturating_sub(REACTION)..window.end + REACTION,
        (None, Some(tick)) => tick.saturating_sub(2)..tick + REACTION,
        (None, None) => {
            return Ok(Vec::from_iter(
                first_writer(circuit, register, value).map(with_its_measure),
            ));
        }
    };
    let before = probe.states(script, &[window.start])?.remove(0);
    let run = |prepare: &dyn Fn(&mut Machine)| {
        let mut machine = before.clone();
        machine.rest();
        prepare(&mut machine);
        probe.run(&mut machine, script, window.clone());
        machine
    };
    let as_it_is = run(&|machine| {
        machine.watch_nodes(None);
        machine.log = Some(Vec::new());
    });
    let live = circuit.live_cone(
        &[circuit.whole(register)],
        as_it_is.seen.as_deref().unwrap_or_default(),
    );
    let wanted =
        value.map(|value| value.wrapping_add_signed(by) & mask(circuit.signals[register].width));
    let mut guesses = Guess::all(
        circuit,
        &samples.outside_the_scan(&live),
        &[1, -1, by, -by],
        &[],
    );
    guesses.retain(|guess| {
        guess.prior(circuit) != Prior::Omitted
            && run(&|machine| machine.alter(guess.node, guess.change)).get(register) == wanted
    });
    if guesses.is_empty() {
        return Ok(Vec::from_iter(
            last_writer(circuit, register, &as_it_is).map(with_its_measure),
        ));
    }
    Ok(guesses
        .into_iter()
        .map(|guess| guess.suspect(circuit))
        .collect())
}

/// The few ticks of `window` in which a register took its last value, if it changed at all.
fn last_change(
    samples: &Samples,
    probe: &Probe,
    register: SignalId,
    mut window: Range<Ticks>,
) -> Result<Option<Range<Ticks>>> {
    while window.end - window.start > REACTION {
        let step = ((window.end - window.start) / 512).max(REACTION) & !1;
        let ticks = Vec::from_iter(window.clone().step_by(step as usize).chain([window.end]));
        let states = probe.states(&samples.script, &ticks)?;
        let Some(at) = states
            .windows(2)
            .rposition(|pair| pair[0].get(register) != pair[1].get(register))
        else {
            return Ok(None);
        };
        window = ticks[at]..ticks[at + 1];
    }
    Ok(Some(window))
}

/// The statement that last changed a register, by a machine's log.
fn last_writer(circuit: &Circuit, register: SignalId, machine: &Machine) -> Option<Place> {
    let log = machine.log.as_ref()?;
    let changed = log.iter().rposition(|write| {
        write.is_new && circuit.assignments[write.assignment].signal == register
    })?;
    let mut assignment = &circuit.assignments[log[changed].assignment];
    // In two-process style the register only copies a wire, so that wire's statement counts.
    if let Some(next) = circuit
        .signal_in(assignment.value)
        .filter(|&next| !circuit.is_register(next))
    {
        let write = log[..changed]
            .iter()
            .rfind(|write| circuit.assignments[write.assignment].signal == next)?;
        assignment = &circuit.assignments[write.assignment];
    }
    Some(assignment.place)
}

/// The last statement that gives a register this constant, which it has had from the start.
fn first_writer(circuit: &Circuit, register: SignalId, value: Option<u128>) -> Option<Place> {
    let mut writers = circuit.signals[register]
        .writers
        .iter()
        .map(|&id| &circuit.assignments[id]);
    let writer =
        writers.rfind(|writer| value.is_some() && circuit.constant(writer.value) == value)?;
    Some(circuit.nodes[writer.value].place)
}
