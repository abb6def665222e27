//! What the second build of a design knows: how its dividers count through a pixel.

use super::Simulator;
use anyhow::{Context, Result};
use signal::units::Clocks;
use std::ops::RangeInclusive;
use verilator::{Fact, Generated, Glue};

/// So many pixels are looked at, and so far apart: a prime, which leaves no bit of a counter alike.
const SAMPLES: (u64, u64) = (40, 10_007);
const MOST_FACTS: usize = 32;
const CLOCKS_A_PIXEL: RangeInclusive<Clocks> = 2..=8;

/// The bits that change within a pixel, and alike in every one. Resets are taken to be at rest.
/// It is empty for a design without such a divider.
pub(super) fn phases(
    model: &Generated,
    glue: &Glue,
    simulator: &Simulator,
    clocks: Clocks,
) -> Result<Vec<Vec<Fact>>> {
    let members = glue.movable_members(model).context("a run cannot move")?;
    if !CLOCKS_A_PIXEL.contains(&clocks) || !glue.can_have_phases(model) {
        return Ok(Vec::new());
    }
    let is_a_member = |signal: &usize| members.contains(glue.signals[*signal].as_str());
    let signals = Vec::from_iter((0..glue.signals.len()).filter(is_a_member));
    let mut simulation = simulator.start()?;
    let mut pixel = |sample: u64| {
        let tick = |phase: u64| (sample * SAMPLES.1 * clocks + phase) * simulator.clock_ticks();
        (0..clocks)
            .map(|phase| simulation.signals_at(tick(phase), &signals))
            .collect::<Result<Vec<_>>>()
    };
    let usual = pixel(1)?;
    let varying = |at: usize| {
        let differences = usual.iter().map(|values| values[at] ^ usual[0][at]);
        differences.fold(0, |mask, bits| mask | bits)
    };
    let mut masks = Vec::from_iter((0..signals.len()).map(varying));
    let mut ever_set = usual[0].clone();
    for sample in 2..=SAMPLES.0 {
        for (values, usual) in pixel(sample)?.iter().zip(&usual) {
            for (at, mask) in masks.iter_mut().enumerate() {
                *mask &= !(values[at] ^ usual[at]);
                ever_set[at] |= values[at];
            }
        }
    }
    if masks.iter().all(|&mask| mask == 0) {
        return Ok(Vec::new());
    }
    for reset in &simulator.resets {
        if let Ok(at) = signals.binary_search(&reset.bit.port) {
            masks[at] |= 1 << reset.bit.position;
        }
    }
    // The compiler does far more with a whole value than with some of its bits.
    for (mask, ever_set) in masks.iter_mut().zip(ever_set) {
        if *mask != 0 && ever_set & !*mask == 0 {
            *mask = u64::MAX;
        }
    }
    let facts = |values: &Vec<u64>| {
        let known = (0..signals.len()).filter(|&at| masks[at] != 0);
        Vec::from_iter(known.take(MOST_FACTS).map(|at| Fact {
            signal: signals[at],
            mask: masks[at],
            value: values[at] & masks[at],
        }))
    };
    Ok(usual.iter().map(facts).collect())
}
