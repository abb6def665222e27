//! Repeating a run to record its waves.

use super::dut::Dut;
use super::mode::Mode;
use anyhow::Result;
use diagnostics::{Code, Finding};
use signal::Timing;
use signal::units::Ticks;
use simulation::sim::Script;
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
        match &self.mode {
            Some(mode) => mode.timing.clone(),
            None => self.dut.presumed_timing(),
        }
    }

    /// Writes a few lines around the error, or around the first vsync, as a VCD file.
    pub fn write_waves(&self, path: &Path) -> Result<()> {
        let source = &self.dut.source;
        let clock = source
            .simulator()
            .map_or(1, |simulator| simulator.clock_ticks());
        let tick_seconds = match (source.tick_seconds, &self.mode) {
            (Some(seconds), _) => seconds,
            (None, Some(mode)) => 1.0 / (self.dut.usual_pixel_hz(&mode.timing) * mode.grid.pixel),
            (None, None) => USUAL_CLOCK_SECONDS / clock as f64,
        };
        let line = match &self.mode {
            Some(mode) => mode.lock.line.period,
            None => (USUAL_LINE_SECONDS / tick_seconds) as Ticks,
        };
        let middle = self.moment();
        let window = (middle.saturating_sub(2 * line), middle + 2 * line);
        source.record(&self.script, window, tick_seconds, path)
    }

    fn moment(&self) -> Ticks {
        match (&self.error, &self.mode) {
            (
                Some(Finding {
                    tick: Some(tick), ..
                }),
                _,
            ) => *tick,
            (Some(error), _) if error.code == Code::Stopped => {
                self.dut.source.last_tick(&self.script)
            }
            (_, Some(mode)) => mode.lock.start + mode.lock.frame.width / 2,
            (_, None) => 0,
        }
    }
}
