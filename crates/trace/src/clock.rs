//! Giving real time to a trace. A Verilator testbench usually counts a step for each half clock, and
//! one with no `timescale` counts seconds.

use super::{Probe, Trace};
use anyhow::Result;
use itertools::Itertools;
use signal::levels::Levels;
use std::ops::Range;
use text::words::{duration, megahertz};

/// No screen has lines that take less, or more.
const LINE_SECONDS: Range<f64> = 2e-6..2e-3;
/// Edges enough to be past start-up, and to average a period that is not a whole number of ticks.
const EDGES: usize = 40;
const UNRECORDED: &str = "the clock, which was not recorded and is taken to last two steps,";
const NO_EFFECT: &str =
    "--clock has no effect, since the trace has times of its own and records no clock";

impl Trace {
    /// Rescales its time so that its clock runs at `given_hz`, or at the lab's if its own time cannot be real.
    pub fn retime(&mut self, given_hz: Option<f64>, labs_hz: Option<f64>) -> Result<()> {
        let mut line = self.period_of(&self.pins, Levels::HSYNC)?;
        // A line that seems too long may be a frame, with the syncs swapped.
        if let Some(ticks) = line
            && ticks * self.tick_seconds >= LINE_SECONDS.end
            && let Some(other) = self.period_of(&self.pins, Levels::VSYNC)?
        {
            line = Some(ticks.min(other));
        }
        let line = line.map(|ticks| ticks * self.tick_seconds);
        let unreal_line = line.filter(|seconds| !LINE_SECONDS.contains(seconds));
        let (hz, from) = match (given_hz, labs_hz, unreal_line) {
            (Some(hz), ..) => (hz, "--clock"),
            (None, Some(hz), Some(_)) => (hz, "the lab"),
            (None, None, Some(seconds)) => {
                self.notes.push(format!("a line takes {} here, so the trace counts steps and not time; give the clock's frequency with --clock, or the testbench a `timescale 1ns / 1ps", duration(seconds)));
                return Ok(());
            }
            (None, _, None) => return Ok(()),
        };
        let mut clock = unreal_line.and(Some((UNRECORDED, 2.0)));
        if let Some((name, probe)) = &self.clock
            && let Some(ticks) = self.period_of(probe, Levels::HSYNC)?
        {
            clock = Some((name, ticks));
        }
        let Some((name, ticks)) = clock else {
            self.notes.push(NO_EFFECT.to_owned());
            return Ok(());
        };
        self.tick_seconds = 1.0 / (hz * ticks);
        let rate = megahertz(hz);
        let note = format!("time is scaled so that {name} runs at {rate}, from {from}");
        self.notes.push(note);
        Ok(())
    }

    /// The mean ticks between the last few of the first rising edges of what reads as this sync.
    fn period_of(&self, probe: &Probe, sync: u32) -> Result<Option<f64>> {
        // A fault in the file is reported when it is played.
        let batches = self.read(probe)?.map_while(Result::ok);
        let changes = batches.flat_map(|batch| batch.timed().collect_vec());
        let pairs = changes.tuple_windows();
        let rises = pairs.filter(|((_, before), (_, after))| after.has(sync) && !before.has(sync));
        let edges = rises.map(|(_, (tick, _))| tick).take(EDGES).collect_vec();
        let [first, ref between @ .., last] = edges[edges.len() / 2..] else {
            return Ok(None);
        };
        Ok(Some((last - first) as f64 / (between.len() + 1) as f64))
    }
}
