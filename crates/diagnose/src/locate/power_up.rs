//! The registers that keep something of how they powered up.

use super::Run;
use crate::names;
use anyhow::Result;
use circuit::{Follow, SignalId};
use diagnostics::Finding;

const MOST_NAMED: usize = 3;
/// For a design with no frames to count.
const A_WHILE: u64 = 1_000_000;

pub fn place(run: Run, finding: &mut Finding) -> Result<()> {
    let (elaboration, circuit, replay) = (run.elaboration, run.circuit, run.replay);
    let probe = elaboration.probe(&elaboration.slices(&elaboration.video_bits()));
    // What reset leaves undefined is harmless if it is soon overwritten.
    let mode = replay.mode.as_ref();
    let ticks = [0, mode.map_or(A_WHILE, |mode| mode.tick_before(1))];
    let mut usual = replay.script.clone();
    (usual.seed, usual.skips_reset) = (0, false);
    let usual = probe.states(&usual, &ticks)?;
    let own = probe.states(&replay.script, &ticks)?;
    let differs = |signal: SignalId| {
        if replay.script.skips_reset {
            usual[0].get(signal) != Some(0) && own.iter().all(|own| own.get(signal) == Some(0))
        } else {
            (usual.iter().zip(&own)).all(|(usual, own)| usual.get(signal) != own.get(signal))
        }
    };
    let mut registers = elaboration.video_cone().signals;
    registers
        .retain(|&id| circuit.is_register(id) && circuit.signals[id].is_named() && differs(id));
    let behind = |signal| circuit.cone(&[circuit.whole(signal)], Follow::Everything);
    let is_first = |&signal: &SignalId| {
        let cone = behind(signal);
        let mut feeding = registers.iter().filter(|&&other| cone.has(other));
        feeding.all(|&other| behind(other).has(signal))
    };
    let first = Vec::from_iter(registers.iter().copied().filter(is_first).take(MOST_NAMED));
    let Some(&signal) = first.first() else {
        return Ok(());
    };
    let names = names(circuit, &first);
    let (ending, pronoun) = match first.len() {
        1 => ("s", "it"),
        _ => ("", "each"),
    };
    finding.help = Some(if replay.script.skips_reset {
        format!(
            "{names} stay{ending} at 0 until then; give {pronoun} its reset value as an initial value too"
        )
    } else {
        format!(
            "{names} keep{ending} a random value through reset; give {pronoun} an initial value, or a reset that reaches it"
        )
    });
    let place = circuit.signals[signal].place;
    (finding.location, finding.column) = (circuit.location(place), circuit.column(place));
    Ok(())
}
