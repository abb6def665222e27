//! The registers that keep something of how they powered up.

use anyhow::Result;
use circuit::{Follow, SignalId};
use diagnostics::Finding;
use driver::waves::Replay;
use simulation::design::Elaboration;
use simulation::sim::Script;
use text::words::list;

const MOST_NAMED: usize = 3;
/// For a design with no frames to count.
const A_WHILE: u64 = 1_000_000;

pub(super) fn name_the_register(
    elaboration: &Elaboration,
    replay: &Replay,
    found: &mut Finding,
) -> Result<()> {
    let (circuit, cone) = (&elaboration.circuit, elaboration.video_cone());
    let probe = elaboration.probe(&elaboration.slices(&elaboration.video_bits()));
    // What reset leaves undefined is harmless if it is soon overwritten.
    let ticks = [
        0,
        replay
            .mode
            .as_ref()
            .map_or(A_WHILE, |mode| mode.tick_before(1)),
    ];
    let usual = Script {
        seed: 0,
        skips_reset: false,
        ..replay.script.clone()
    };
    let (usual, own) = (
        probe.states(&usual, &ticks)?,
        probe.states(&replay.script, &ticks)?,
    );
    let differs = |signal: SignalId| {
        if replay.script.skips_reset {
            usual[0].get(signal) != Some(0) && own.iter().all(|own| own.get(signal) == Some(0))
        } else {
            (usual.iter().zip(&own)).all(|(usual, own)| usual.get(signal) != own.get(signal))
        }
    };
    let mut registers = cone.signals.clone();
    registers.retain(|&signal| {
        circuit.is_register(signal) && circuit.signals[signal].is_named() && differs(signal)
    });
    let feeds = |from: SignalId, to: SignalId| {
        circuit
            .cone(&[circuit.whole(to)], Follow::Everything)
            .has(from)
    };
    let is_first = |&signal: &SignalId| {
        registers
            .iter()
            .all(|&other| !feeds(other, signal) || feeds(signal, other))
    };
    let first = Vec::from_iter(registers.iter().copied().filter(is_first).take(MOST_NAMED));
    let Some(&signal) = first.first() else {
        return Ok(());
    };
    let names = Vec::from_iter(
        first
            .iter()
            .map(|&signal| format!("`{}`", circuit.signals[signal].name)),
    );
    let (ending, pronoun) = if names.len() == 1 {
        ("s", "it")
    } else {
        ("", "each")
    };
    let names = list(&names);
    found.help = Some(if replay.script.skips_reset {
        format!(
            "{names} stay{ending} at 0 until then; give {pronoun} its reset value as an initial value too"
        )
    } else {
        format!(
            "{names} keep{ending} a random value through reset; give {pronoun} an initial value, or a reset that reaches it"
        )
    });
    let place = circuit.signals[signal].place;
    (found.location, found.column) = (circuit.location(place), circuit.column(place));
    Ok(())
}
