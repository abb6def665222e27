//! LEDs and seven-segment digits as the eye sees them: samples of their pins, averaged over time.

use crate::{Dut, Mode};
use anyhow::Result;
use pinout::LampPins;
use serde::Serialize;
use signal::levels::Batch;
use signal::units::Ticks;
use simulation::sim::Simulation;
use std::f64::consts::PI;
use std::sync::Arc;

/// The length of the Hann window. It passes a flicker of 30 Hz, and next to nothing from 60 Hz up.
const PERSISTENCE_SECONDS: f64 = 0.05;
/// What it passes of that, from peak to peak, as a part of the mean.
const RIPPLE: f64 = 0.05;
/// A smaller change than so many standard errors may be the sampling's own.
const SIGNIFICANT: f64 = 4.0;

/// A level is 0 for dark and 255 for fully lit, in proportion to the light.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Lamps {
    pub leds: Vec<Leds>,
    /// The leftmost first, each with its segments a to g and its point.
    pub digits: Vec<[u8; 8]>,
    /// What was assumed and is not known, in sentences.
    pub assumed: Option<String>,
}

/// A row of LEDs.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Leds {
    pub name: String,
    /// The leftmost first, which has the highest index.
    pub levels: Vec<u8>,
}

#[derive(Clone)]
struct Lamp {
    /// It is lit in a sample whose bits in `mask` are `lit`.
    mask: u128,
    lit: u128,
    /// The part of the time for which it must be lit to look fully so.
    full_duty: f64,
    brightness: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Eye {
    pins: Arc<LampPins>,
    lamps: Vec<Lamp>,
    /// The latest last.
    samples: Vec<u128>,
    /// So many are seen at once.
    window: usize,
}

impl Eye {
    pub fn new(dut: &Dut, mode: &Mode) -> Self {
        let Some((_, connected)) = dut.source.design() else {
            return Self::default();
        };
        let (pins, bits) = (&connected.lamps, &connected.glue.sampled);
        let leds = pins.all().count() - 8 * pins.digits.len();
        // A counter that scans three digits has four states.
        let turns = pins.digits.len().next_power_of_two() as f64;
        let lamp = |(at, pins_of_one): (usize, &pinout::Lamp)| {
            // No sample matches one that has no pins.
            let (mut mask, mut lit) = (0, u128::from(pins_of_one.is_empty()));
            for pin in pins_of_one {
                let place = bits.iter().rev().position(|bit| *bit == pin.bit);
                let bit = place.map_or(0, |place| 1 << place);
                mask |= bit;
                lit |= bit * u128::from(pin.active_high);
            }
            let takes_turns = pins.is_multiplexed && at >= leds;
            Lamp {
                mask,
                lit,
                full_duty: if takes_turns { 1.0 / turns } else { 1.0 },
                brightness: 0.0,
            }
        };
        let ticks = connected.simulator.sample_ticks() as f64;
        Self {
            pins: Arc::new(pins.clone()),
            lamps: pins.all().enumerate().map(lamp).collect(),
            samples: Vec::new(),
            window: (PERSISTENCE_SECONDS / mode.seconds_a_tick(dut) / ticks).ceil() as usize,
        }
    }

    /// Runs one batch, and keeps its samples.
    pub fn watch(&mut self, simulation: &mut Simulation, limit: Ticks) -> Result<Batch> {
        let batch = simulation.advance(limit)?;
        self.samples.extend(simulation.samples());
        Ok(batch)
    }

    /// After each frame.
    pub fn perceive(&mut self) {
        self.samples
            .drain(..self.samples.len().saturating_sub(self.window));
        let (count, mut at) = (self.samples.len() as f64, 0.0);
        // Each run of equal samples, with the weights of its first and of all of them.
        let mut runs = Vec::new();
        for run in self.samples.chunk_by(|a, b| a == b) {
            let weight_up_to = |at: f64| at / count - (2.0 * PI * at / count).sin() / (2.0 * PI);
            let [before, first, all] = [0, 1, run.len()].map(|n| weight_up_to(at + n as f64));
            runs.push((run[0], first - before, all - before));
            at += run.len() as f64;
        }
        for lamp in &mut self.lamps {
            let (mut duty, mut variance, mut was_lit) = (0.0, 0.0, false);
            for &(sample, first, all) in &runs {
                let is_lit = sample & lamp.mask == lamp.lit;
                duty += all * f64::from(is_lit);
                // Only where it changes does the instant of a sample matter.
                variance += first * first / 2.0 * f64::from(is_lit != was_lit);
                was_lit = is_lit;
            }
            let seen = duty / lamp.full_duty;
            let doubt = (SIGNIFICANT * variance.sqrt() + RIPPLE * duty) / lamp.full_duty;
            if (seen - lamp.brightness).abs() > doubt {
                let may_be_full = seen + doubt + RIPPLE >= 1.0;
                lamp.brightness = if may_be_full { 1.0 } else { seen };
            }
        }
    }

    pub fn lamps(&self) -> Lamps {
        let level = |lamp: &Lamp| (255.0 * lamp.brightness).round() as u8;
        let (mut levels, pins) = (self.lamps.iter().map(level), &self.pins);
        let row = |(name, row): &(String, Vec<_>)| Leds {
            name: name.clone(),
            levels: levels.by_ref().take(row.len()).collect(),
        };
        Lamps {
            leds: pins.leds.iter().map(row).collect(),
            digits: Vec::from_iter(levels).as_chunks().0.to_vec(),
            assumed: (!pins.assumed.is_empty()).then(|| pins.assumed.join(" ")),
        }
    }
}
