//! Finding the reset and its polarity by what they do: a reset is what stops the syncs.

use crate::sim::{Drive, Script, Simulation, Simulator};
use anyhow::Result;
use pinout::Pinout;
use ports::{ActiveBit, Bit};
use signal::levels::Levels;
use signal::units::Clocks;
use std::ops::Range;
use text::words::level;

/// Clocks in which any running design scans several lines.
const A_FEW_LINES: Clocks = 40_000;
/// Clocks for a design that counts before it starts, or to draw a whole frame.
pub(super) const A_WHILE: Clocks = 5_000_000;
const MAX_BITS_TRIED: usize = 64;

/// Corrects the simulator's resets and idle levels, and says what it found.
pub(super) fn confirm(simulator: &mut Simulator, pinout: &Pinout) -> Result<Vec<String>> {
    let named = simulator.clone();
    let mut variants = vec![named.clone()];
    if !pinout.polarity_is_given {
        variants.extend((0..named.resets.len()).map(|index| inverted(&named, index..index + 1)));
        if named.resets.len() > 1 {
            variants.push(inverted(&named, 0..named.resets.len()));
        }
    }
    let by_name = variants.len();
    let spare_bits = spare_bits(&named, pinout);
    // An input that must be flipped for anything to happen is a reset at its idle level.
    variants.extend(spare_bits.iter().map(|&bit| with_reset(&named, bit, false)));

    if variants.len() == 1 {
        variants.clear();
    }
    let attempts = (variants.iter().map(|v| (v, A_FEW_LINES)))
        .chain(variants.iter().take(by_name).map(|v| (v, A_WHILE)));
    for (variant, clocks) in attempts {
        if pulses(variant, &Script::default(), clocks)? {
            *simulator = variant.clone();
            if clocks == A_FEW_LINES {
                refine(simulator, &spare_bits, pinout)?;
            }
            break;
        }
    }

    let describe = |reset: &ActiveBit| {
        let how = match named.resets.iter().find(|by_name| by_name.bit == reset.bit) {
            Some(by_name) if by_name == reset => "",
            Some(_) => ", although its name suggests the opposite",
            None => ", found by its stopping the syncs",
        };
        let (name, level) = (reset.bit.name(&simulator.ports), level(reset.active_high));
        format!("reset = {name} (active {level}{how})")
    };
    Ok(match simulator.resets[..] {
        [] => vec!["no reset, so registers start at zero as on an FPGA".to_owned()],
        _ => simulator.resets.iter().map(describe).collect(),
    })
}

/// For a design that runs: finds a reset that has no telling name, or the polarity of one that
/// blanks the picture and leaves the syncs alone.
fn refine(simulator: &mut Simulator, spare_bits: &[Bit], pinout: &Pinout) -> Result<()> {
    if simulator.resets.is_empty() {
        let mut simulation = simulator.start()?;
        for &bit in spare_bits {
            let idle = simulator.idle_level(bit);
            simulation.drive(&Drive::bit(bit, !idle))?;
            if !pulses_within(&mut simulation, A_FEW_LINES)? {
                *simulator = with_reset(simulator, bit, true);
                break;
            }
            simulation.drive(&Drive::bit(bit, idle))?;
        }
    } else if simulator.resets == pinout.resets && !pinout.polarity_is_given {
        let other = inverted(simulator, 0..1);
        if pulses(&other, &Script::default(), A_FEW_LINES)?
            && !lights_up(simulator)?
            && lights_up(&other)?
        {
            *simulator = other;
        }
    }
    Ok(())
}

/// The inputs that may be a reset though no name says so, those of narrow ports first.
fn spare_bits(simulator: &Simulator, pinout: &Pinout) -> Vec<Bit> {
    let mut inputs = Vec::from_iter(simulator.inputs().filter(|_| !pinout.reset_is_given));
    inputs.sort_by_key(|(_, port)| port.width);
    let bits_of = |(port, _)| Bit::all_of(port, &simulator.ports).into_iter().rev();
    let is_spare = |bit: &Bit| !simulator.is_reset(*bit) && !simulator.wires.contains(bit);
    let spare = inputs.into_iter().flat_map(bits_of).filter(is_spare);
    spare.take(MAX_BITS_TRIED).collect()
}

/// The simulator as it is and, if it has any resets, with all of them the other way round.
pub(super) fn either_way(simulator: Simulator) -> Vec<Simulator> {
    let resets = simulator.resets.len();
    let other = (resets > 0).then(|| inverted(&simulator, 0..resets));
    [simulator].into_iter().chain(other).collect()
}

fn inverted(simulator: &Simulator, resets: Range<usize>) -> Simulator {
    let mut changed = simulator.clone();
    for reset in &mut changed.resets[resets] {
        reset.active_high ^= true;
    }
    changed
}

fn with_reset(simulator: &Simulator, bit: Bit, active_when_flipped: bool) -> Simulator {
    let mut changed = simulator.clone();
    let active_high = simulator.idle_level(bit) != active_when_flipped;
    changed.resets.push(ActiveBit { bit, active_high });
    changed
}

/// Whether a sync makes a few edges in the first `clocks` of a run.
pub(super) fn pulses(simulator: &Simulator, script: &Script, clocks: Clocks) -> Result<bool> {
    pulses_within(&mut Simulation::start(simulator, script)?, clocks)
}

/// The same in the next `clocks` of a run that is under way.
fn pulses_within(simulation: &mut Simulation, clocks: Clocks) -> Result<bool> {
    let (mut edges, mut last) = (0, None);
    comes_within(simulation, clocks, |levels| {
        let syncs = levels.0 & (Levels::HSYNC | Levels::VSYNC);
        edges += u32::from(last.replace(syncs).is_some_and(|last| last != syncs));
        edges >= 4
    })
}

fn lights_up(simulator: &Simulator) -> Result<bool> {
    let is_lit = |levels: Levels| levels.has(Levels::COLOUR | Levels::COLOUR_MISSING);
    comes_within(&mut simulator.start()?, A_WHILE, is_lit)
}

fn comes_within(
    simulation: &mut Simulation,
    clocks: Clocks,
    mut is_awaited: impl FnMut(Levels) -> bool,
) -> Result<bool> {
    // A serialiser's clock is five or ten times the pixel clock.
    let clocks = clocks * if simulation.receiver.is_some() { 4 } else { 1 };
    let end = simulation.now() + clocks * simulation.clock_ticks;
    while simulation.now() < end {
        let batch = simulation.advance(simulation.now() + clocks / 8 * simulation.clock_ticks)?;
        if batch.changes.iter().any(|change| is_awaited(change.levels)) {
            return Ok(true);
        }
    }
    Ok(false)
}
