//! Finding the syncs by behaviour alone, when no name gives them away.

use crate::sim::Simulator;
use anyhow::Result;
use ports::{Bit, Direction, Port, VideoPins};
use signal::units::Clocks;

/// Two frames at a 100 MHz clock, and some.
const CLOCKS_WATCHED: Clocks = 6_000_000;

/// The output bits that have no role yet, those of narrow ports first.
pub(super) fn candidates(ports: &[Port], video: &VideoPins) -> Vec<Bit> {
    let mut outputs = Vec::from_iter(0..ports.len());
    outputs.retain(|&port| ports[port].direction != Direction::Input);
    outputs.sort_by_key(|&port| ports[port].width);
    let colour = video.colour.concat();
    let bits = outputs.iter().flat_map(|&port| Bit::all_of(port, ports));
    bits.filter(|bit| !colour.contains(bit)).take(32).collect()
}

/// hsync and vsync among the `bits` that the simulator watches: a steady short pulse, and one
/// that comes once in a frame's worth of those.
pub(super) fn syncs(simulator: &Simulator, bits: &[Bit]) -> Result<[Option<Bit>; 2]> {
    // The last four edges of each bit.
    let (mut edges, mut last) = (vec![[0u64; 4]; bits.len()], 0);
    let end = CLOCKS_WATCHED * simulator.clock_ticks();
    simulator.start()?.for_each_change(end, |tick, levels| {
        let changed = std::mem::replace(&mut last, levels.0) ^ levels.0;
        for (bit, recent) in edges.iter_mut().rev().enumerate() {
            if changed >> bit & 1 == 1 {
                *recent = [recent[1], recent[2], recent[3], tick];
            }
        }
    })?;
    let pulse = |(&bit, [a, b, c, d]): (&Bit, [u64; 4])| {
        let (period, short) = (c - a, (b - a).min(c - b));
        let is_steady = a > 0 && d - b == period && short > 1;
        is_steady.then_some((bit, period as f64, short as f64 / period as f64))
    };
    let pulses = Vec::from_iter(bits.iter().zip(edges).filter_map(pulse));
    // Blanking lasts longer than a pulse: a sixth of a line or more, and a fortieth of a frame.
    let mut pairs = Vec::new();
    for &(hsync, line, _) in pulses.iter().filter(|one| (0.015..0.14).contains(&one.2)) {
        for &(vsync, frame, share) in &pulses {
            if (200.0..2300.0).contains(&(frame / line)) && share < 0.015 {
                pairs.push(([Some(hsync), Some(vsync)], frame % line != 0.0));
            }
        }
    }
    // A game pad's latch pulses at a frame's rate too, but not in step with the lines.
    let best = pairs.into_iter().min_by_key(|&(_, drifts)| drifts);
    Ok(best.map(|(pair, _)| pair).unwrap_or_default())
}
