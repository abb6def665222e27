//! Finding the syncs by behaviour alone, when no name gives them away.

use crate::sim::{Script, Simulation, Simulator};
use anyhow::Result;
use ports::{Bit, Direction, Port, VideoPins};
use signal::units::Clocks;

/// Two frames at a 100 MHz clock, and some.
const CLOCKS_WATCHED: Clocks = 6_000_000;

/// The output bits that have no role yet, those of narrow ports first.
pub(super) fn candidates(ports: &[Port], video: &VideoPins) -> Vec<Bit> {
    let mut outputs: Vec<usize> = (0..ports.len())
        .filter(|&port| ports[port].direction != Direction::Input)
        .collect();
    outputs.sort_by_key(|&port| ports[port].width);
    let colour = video.colour.concat();
    let bits = outputs
        .into_iter()
        .flat_map(|port| Bit::all_of(port, ports));
    bits.filter(|bit| !colour.contains(bit)).take(32).collect()
}

/// hsync and vsync among the `bits` that the simulator watches: a steady short pulse, and one
/// that comes once in a frame's worth of those.
pub(super) fn syncs(simulator: &Simulator, bits: &[Bit]) -> Result<[Option<Bit>; 2]> {
    let mut simulation = Simulation::start(simulator, &Script::default())?;
    // The last four edges of each bit.
    let mut edges = vec![[0u64; 4]; bits.len()];
    let mut last = 0;
    let end = CLOCKS_WATCHED * simulator.clock_ticks();
    while simulation.now() < end {
        for (tick, levels) in simulation.advance(end)?.timed() {
            let changed = std::mem::replace(&mut last, levels.0) ^ levels.0;
            for (_, recent) in edges
                .iter_mut()
                .rev()
                .enumerate()
                .filter(|(bit, _)| changed >> bit & 1 == 1)
            {
                *recent = [recent[1], recent[2], recent[3], tick];
            }
        }
    }
    let pulse = |&[a, b, c, d]: &[u64; 4]| {
        let (period, short) = (c - a, (b - a).min(c - b));
        (a > 0 && d - b == period && short > 1)
            .then_some((period as f64, short as f64 / period as f64))
    };
    let pulses: Vec<_> = bits
        .iter()
        .zip(&edges)
        .filter_map(|(&bit, edges)| Some((bit, pulse(edges)?)))
        .collect();
    // Blanking lasts longer than a pulse: a sixth of a line or more, and a fortieth of a frame.
    let lines = pulses
        .iter()
        .filter(|(_, (_, share))| (0.015..0.14).contains(share));
    let pairs = lines.flat_map(|&(hsync, (line, _))| {
        let is_frame = move |&&(_, (period, share)): &&(Bit, (f64, f64))| {
            (200.0..2300.0).contains(&(period / line)) && share < 0.015
        };
        pulses
            .iter()
            .filter(is_frame)
            .map(move |&(vsync, (frame, _))| ([Some(hsync), Some(vsync)], frame % line != 0.0))
    });
    // A game pad's latch pulses at a frame's rate too, but not in step with the lines.
    let best = pairs.min_by_key(|&(_, drifts)| drifts);
    Ok(best.map(|(pair, _)| pair).unwrap_or_default())
}
