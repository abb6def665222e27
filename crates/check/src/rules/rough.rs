//! A run of our own RTL that is as awkward as a board can be: registers start at random, inputs
//! change in mid-line and within clocks of a frame's end, and reset comes in mid-frame, once for a
//! whole frame and once briefly.
//!
//! If the pins are the model's throughout, all is well. If not, that may be for a fault in the
//! picture, so reset and power-up are then judged against the design's own ordinary run.

use super::Setup;
use super::black_in_reset::colour_between;
use crate::run::lockstep::{Lockstep, SYNCHRONISER_CLOCKS};
use crate::run::{RunResult, ahead};
use anyhow::{Context, Result};
use diagnostics::Aspect::{BlackInReset, PowerUp, Reset};
use diagnostics::{Code, Finding};
use driver::Dut;
use itertools::chain;
use signal::levels::Batches;
use signal::units::{Clocks, Ticks};
use simulation::sim::{Script, Simulator};
use std::ops::Range;

const SEED: u32 = 1;
/// A reset takes this long to pass the synchroniser and the output register.
const LATENCY: Ticks = 2 * (SYNCHRONISER_CLOCKS + 2);

struct Rough<'a> {
    dut: &'a Dut,
    script: Script,
    /// A run that starts with the inputs as they are left, before the first reset.
    ordinary: Script,
    resets: [Range<Ticks>; 2],
    end: Ticks,
}

/// A run, from a tick on.
type Stretch<'a> = (&'a Script, Ticks);

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let dut = setup.dut;
    let simulator = dut.source.simulator().filter(|_| setup.is_routine());
    let (Some(build), Some(simulator)) = (&dut.own, simulator) else {
        return Ok(None);
    };
    let rough = Rough::new(dut, simulator, build.clocks_a_frame());
    let (script, mut result) = (rough.script.clone(), RunResult::default());
    let mut model = Lockstep::new(dut, &script).context("our own RTL has a lab")?;
    let feed = |batches: Batches| {
        ahead(batches, |mut batches| {
            batches.try_for_each(|batch| batch.map(|batch| model.feed(&batch)))
        })
    };
    if let Err(error) = dut.source.play(&script, rough.end).and_then(feed) {
        result.take_stop(error, Some(0))?;
        return Ok(Some(RunResult { script, ..result }));
    }
    if let Some(mut found) = model.first_difference {
        let held = rough.resets[0].start + LATENCY..rough.resets[0].end;
        let aspect = if dut.requires(BlackInReset) {
            BlackInReset
        } else {
            Reset
        };
        let findings = &mut result.findings;
        findings.extend(rough.unsettled_register()?);
        findings.extend(colour_between(dut, &script, held, aspect)?);
        let lead = "with inputs and resets that come in mid-frame, ";
        found.message.insert_str(0, lead);
        result.unexplained.push(found);
    }
    result.tested.extend([Reset, PowerUp, BlackInReset]);
    Ok(Some(RunResult { script, ..result }))
}

impl<'a> Rough<'a> {
    fn new(dut: &'a Dut, simulator: &Simulator, frame: Clocks) -> Self {
        let mut state = u64::from(SEED);
        let mut random = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005);
            state = state.wrapping_add(1_442_695_040_888_963_407);
            state >> 33
        };
        let (mut script, mut ordinary) = (Script::default(), Script::default());
        for (number, skew) in (1..=6).zip(-4..) {
            let mid_frame = (number - 1) * frame + frame / 8 + random() % (frame / 2);
            let at_end = (number * frame + SYNCHRONISER_CLOCKS - 1).saturating_add_signed(skew);
            for clock in [mid_frame, at_end] {
                for input in dut.inputs() {
                    let drive = dut.wiring.drive(&input.name, random() % (1 << input.width));
                    ordinary.initial.extend(drive.clone());
                    script.events.extend(drive.map(|drive| (2 * clock, drive)));
                }
            }
        }
        let long = 6 * frame + frame / 2 + random() % 1000;
        let short = long + 2 * frame + frame / 3 + random() % 1000;
        let resets = [2 * long..2 * (long + frame), 2 * short..2 * (short + 2)];
        for reset in &resets {
            let at = |tick, is_held| simulator.reset_drives(is_held).map(move |it| (tick, it));
            script.events.extend(at(reset.start, true));
            script.events.extend(at(reset.end, false));
        }
        script.seed = SEED;
        Self {
            dut,
            script,
            ordinary,
            resets,
            end: 2 * (short + frame + frame / 2),
        }
    }

    /// One finding, since a register with no reset spoils both the power-up and a later reset.
    fn unsettled_register(&self) -> Result<Option<Finding>> {
        let mut zeroed = self.script.clone();
        zeroed.seed = 0;
        let at_power_up = self.parting((&self.script, 0), (&zeroed, 0), self.end)?;
        let after = |reset: &Range<Ticks>, until: Ticks| {
            let from = reset.end + LATENCY;
            self.parting((&zeroed, from), (&self.ordinary, LATENCY), until - from)
        };
        let [long, short] = &self.resets;
        let after_reset = match after(long, short.start)? {
            None => after(short, self.end)?,
            tick => tick,
        };
        let power_up = "the pins depend on how the registers power up";
        let reset = "a reset in mid-frame does not restart the picture as the first reset does";
        let both = &format!("{power_up}, and {reset}");
        let (code, statement, aspects, tick): (_, &str, &[_], _) = match (at_power_up, after_reset)
        {
            (None, None) => return Ok(None),
            (Some(tick), None) => (Code::PowerUp, power_up, &[PowerUp], tick),
            (None, Some(tick)) => (Code::Pixel, reset, &[Reset], tick),
            (Some(tick), Some(_)) => (Code::PowerUp, both, &[PowerUp, Reset], tick),
        };
        let help = "every register that matters needs a reset";
        let found = Finding::error(code, statement).about(aspects);
        Ok(Some(found.help(help).when(tick)))
    }

    /// The tick of the first run at which its pins part from the second's.
    fn parting(&self, first: Stretch, second: Stretch, length: Ticks) -> Result<Option<Ticks>> {
        let watch = |(script, from): Stretch| self.dut.source.watch(script, from..from + length);
        let (mut ours, mut theirs) = (watch(first)?, watch(second)?);
        loop {
            let (one, other) = (ours.next().transpose()?, theirs.next().transpose()?);
            if one != other || one.is_none() {
                return Ok(chain(one, other).map(|(tick, _)| first.1 + tick).min());
            }
        }
    }
}
