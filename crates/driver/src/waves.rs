//! Repeating a run to record its waves.

use crate::{Dut, Mode};
use anyhow::Result;
use diagnostics::{Code, Finding};
use signal::Timing;
use signal::units::Ticks;
use simulation::sim::{Script, Simulator};
use std::path::Path;
use std::sync::Arc;

/// For a design whose clock and lines are both unknown.
const USUAL_CLOCK_SECONDS: f64 = 10e-9;
const USUAL_LINE_SECONDS: f64 = 32e-6;

/// What it takes to repeat a run.
pub struct Replay {
    pub dut: Arc<Dut>,
    pub mode: Option<Mode>,
    pub script: Script,
    /// The error to look at, if there is one.
    pub error: Option<Finding>,
}

impl Replay {
    /// The timing that the run was compared with, or would have been.
    pub fn timing(&self) -> Timing {
        let found = self.mode.as_ref().map(|mode| mode.timing.clone());
        found.unwrap_or_else(|| self.dut.presumed_timing())
    }

    /// Writes a few lines around the error, or around the first vsync, as a VCD file.
    pub fn write_waves(&self, path: &Path) -> Result<()> {
        let (source, mode) = (&self.dut.source, self.mode.as_ref());
        let clock = source.simulator().map_or(1, Simulator::clock_ticks);
        let tick_seconds = source.tick_seconds.unwrap_or(match mode {
            Some(mode) => 1.0 / (self.dut.usual_pixel_hz(&mode.timing) * mode.grid.pixel),
            None => USUAL_CLOCK_SECONDS / clock as f64,
        });
        let usual_line = (USUAL_LINE_SECONDS / tick_seconds) as Ticks;
        let line = mode.map_or(usual_line, |mode| mode.lock.line.period);
        let middle = match self.error.as_ref().map(|error| (error.tick, error.code)) {
            Some((Some(tick), _)) => tick,
            Some((None, Code::Stopped)) => source.last_tick(&self.script),
            _ => mode.map_or(0, |mode| mode.lock.start + mode.lock.frame.width / 2),
        };
        let window = (middle.saturating_sub(2 * line), middle + 2 * line);
        source.record(&self.script, window, tick_seconds, path)
    }
}
