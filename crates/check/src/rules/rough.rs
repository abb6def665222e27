//! A run of our own RTL that is as awkward as a board can be: registers start at random, inputs
//! change in mid-line and within clocks of a frame's end, and reset comes in mid-frame, once for a
//! whole frame and once briefly.
//!
//! If the pins are the model's throughout, all is well. If not, that may be for a fault in the
//! picture, so reset and power-up are then judged against the design's own ordinary run.

use super::Setup;
use super::black_in_reset::colour_between;
use crate::run::RunResult;
use crate::run::ahead;
use crate::run::lockstep::{Lockstep, SYNCHRONISER_CLOCKS};
use anyhow::{Context, Result};
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use lab::Build;
use signal::levels::Levels;
use signal::units::{Clocks, Ticks};
use simulation::sim::{Drive, Script, Simulator};
use std::ops::Range;

const SEED: u32 = 1;
/// A reset takes this long to pass the synchroniser and the output register.
const LATENCY: Ticks = 2 * (SYNCHRONISER_CLOCKS + 2);

struct Rough<'a> {
    dut: &'a Dut,
    script: Script,
    /// Every change of the inputs. The last comes before the first reset.
    inputs: Vec<Drive>,
    resets: [Range<Ticks>; 2],
    end: Ticks,
}

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let dut = setup.dut;
    let (Some(build), Some(simulator), true) =
        (&dut.own, dut.source.simulator(), setup.is_routine())
    else {
        return Ok(None);
    };
    let rough = Rough::new(dut, simulator, build);
    let mut lockstep = Lockstep::new(dut, &rough.script).context("our own RTL has a lab")?;
    let mut result = RunResult::default();
    let played = dut
        .source
        .play(&rough.script, rough.end)
        .and_then(|batches| {
            ahead(batches, |mut batches| {
                batches.try_for_each(|batch| batch.map(|batch| lockstep.feed(&batch)))
            })
        });
    played.or_else(|error| result.take_stop(error, Some(0)))?;
    if !result.has_stopped() {
        if let Some(divergence) = lockstep.first_difference {
            result.findings.extend(rough.unsettled_register()?);
            result.findings.extend(rough.colour_in_reset()?);
            result
                .unexplained
                .push(divergence.error("with inputs and resets that come in mid-frame, "));
        }
        result
            .tested
            .extend([Aspect::Reset, Aspect::PowerUp, Aspect::BlackInReset]);
    }
    result.script = rough.script;
    Ok(Some(result))
}

impl<'a> Rough<'a> {
    fn new(dut: &'a Dut, simulator: &Simulator, build: &Build) -> Self {
        let frame = build.clocks_a_frame();
        let inputs = dut.inputs();
        let mut state = u64::from(SEED);
        let mut random = move || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            state >> 33
        };
        let mut events = Vec::new();
        for (number, skew) in (1..=6).zip(-4..) {
            let mid_frame = (number - 1) * frame + frame / 8 + random() % (frame / 2);
            for clock in [
                mid_frame,
                (number * frame).saturating_add_signed(skew + SYNCHRONISER_CLOCKS as i64 - 1),
            ] {
                let drives = inputs.iter().filter_map(|input| {
                    dut.wiring.drive(&input.name, random() % (1 << input.width))
                });
                events.extend(drives.map(|drive| (2 * clock, drive)));
            }
        }

        let inputs = events.iter().map(|(_, drive)| drive.clone()).collect();
        let long = 6 * frame + frame / 2 + random() % 1000;
        let short = long + 2 * frame + frame / 3 + random() % 1000;
        let ticks = |from: Clocks, clocks: Clocks| 2 * from..2 * (from + clocks);
        let resets = [ticks(long, frame), ticks(short, 2)];
        for reset in &resets {
            events.extend(
                simulator
                    .reset_drives(true)
                    .map(|drive| (reset.start, drive)),
            );
            events.extend(
                simulator
                    .reset_drives(false)
                    .map(|drive| (reset.end, drive)),
            );
        }
        let script = Script {
            seed: SEED,
            events,
            ..Script::default()
        };
        Self {
            dut,
            script,
            inputs,
            resets,
            end: 2 * (short + frame + frame / 2),
        }
    }

    fn zeroed(&self) -> Script {
        Script {
            seed: 0,
            ..self.script.clone()
        }
    }

    /// One finding, since a register with no reset spoils both the power-up and a later reset.
    fn unsettled_register(&self) -> Result<Option<Finding>> {
        let zeroed = self.zeroed();
        let at_power_up = self.first_difference((&self.script, 0), (&zeroed, 0), self.end)?;
        let ordinary = Script {
            initial: self.inputs.clone(),
            ..Script::default()
        };
        let [long, short] = &self.resets;
        let mut after_reset = None;
        for (released, until) in [(long.end, short.start), (short.end, self.end)] {
            let (from, length) = (released + LATENCY, until - released - LATENCY);
            if after_reset.is_none() {
                after_reset =
                    self.first_difference((&zeroed, from), (&ordinary, LATENCY), length)?;
            }
        }
        let power_up = "the pins depend on how the registers power up";
        let reset = "a reset in mid-frame does not restart the picture as the first reset does";
        let (code, statement, aspects, tick): (_, _, &[_], _) = match (at_power_up, after_reset) {
            (None, None) => return Ok(None),
            (Some(tick), None) => (Code::PowerUp, power_up.to_owned(), &[Aspect::PowerUp], tick),
            (None, Some(tick)) => (Code::Pixel, reset.to_owned(), &[Aspect::Reset], tick),
            (Some(tick), Some(_)) => (
                Code::PowerUp,
                format!("{power_up}, and {reset}"),
                &[Aspect::PowerUp, Aspect::Reset],
                tick,
            ),
        };
        let help = "every register that matters needs a reset";
        Ok(Some(
            Finding::error(code, statement)
                .about(aspects)
                .help(help)
                .when(tick),
        ))
    }

    fn colour_in_reset(&self) -> Result<Option<Finding>> {
        let from = self.resets[0].start + LATENCY;
        let aspect = if self.dut.requires(Aspect::BlackInReset) {
            Aspect::BlackInReset
        } else {
            Aspect::Reset
        };
        colour_between(self.dut, &self.script, from..self.resets[0].end, aspect)
    }

    /// The tick of the first run at which its pins part from the second's, each from its own tick on.
    fn first_difference(
        &self,
        first: (&Script, Ticks),
        second: (&Script, Ticks),
        length: Ticks,
    ) -> Result<Option<Ticks>> {
        let watch =
            |(script, from): (&Script, Ticks)| self.dut.source.watch(script, from..from + length);
        let (mut ours, mut theirs) = (watch(first)?, watch(second)?);
        loop {
            let pair: [Option<(Ticks, Levels)>; 2] =
                [ours.next().transpose()?, theirs.next().transpose()?];
            let earliest = pair.iter().flatten().map(|(tick, _)| first.1 + tick).min();
            if pair[0] != pair[1] || earliest.is_none() {
                return Ok(earliest);
            }
        }
    }
}
