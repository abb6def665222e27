//! Repeating a run, to record its waves or to see one of its frames.

use crate::plan::MAX_FRAMES;
use crate::{Dut, Mode, Plan, Screen, Test, unless_dark};
use anyhow::{Context, Result, bail, ensure};
use diagnostics::{Code, Finding};
use signal::monitor::Raster;
use signal::units::{Frames, Ticks};
use signal::{Frame, Timing};
use simulation::sim::{Script, Simulator};
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use text::pattern::regex;

/// For a design whose clock and lines are both unknown.
const USUAL_CLOCK_SECONDS: f64 = 10e-9;
const USUAL_LINE_SECONDS: f64 = 32e-6;

/// What the waves are to show: a pixel, or else a whole frame.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pixel: Option<(u32, u32)>,
    frame: Option<Frames>,
}

impl FromStr for Aim {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = regex(r"^(?:(\d{1,6}),(\d{1,6})(?:@|$))?(\d{1,18})?$").captures(text);
        let numbers = numbers.filter(|_| !text.is_empty() && !text.ends_with('@'));
        let numbers =
            numbers.context("give a frame or a pixel, such as 12, 320,240 or 320,240@12")?;
        let [x, y, frame] = [1, 2, 3].map(|at| numbers.get(at)?.as_str().parse::<u64>().ok());
        ensure!(frame < Some(MAX_FRAMES), "the limit is {MAX_FRAMES} frames");
        let pixel = x.zip(y).map(|(x, y)| (x as u32, y as u32));
        Ok(Self { pixel, frame })
    }
}

/// What it takes to repeat a run.
pub struct Replay {
    pub dut: Arc<Dut>,
    pub mode: Option<Mode>,
    pub plan: Plan,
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

    /// The number and the picture of the frame that a tick falls in, or else of the last before the design stops.
    pub fn frame_at(&self, tick: Ticks) -> Result<Option<(Frames, Frame)>> {
        let Some(mode) = self.mode.as_ref().filter(|it| it.lock.start <= tick) else {
            return Ok(None);
        };
        let last = mode.place_of(tick).0 + 1;
        let scanned = self.scan(&self.plan, &self.script, last, |it| {
            it.scanner.start() > tick
        })?;
        Ok(scanned.map(|(screen, raster)| (screen.scene.frame, screen.picture(&raster))))
    }

    /// Shows frames, up to the `last`, until it is enough.
    fn scan(
        &self,
        plan: &Plan,
        script: &Script,
        last: Frames,
        is_enough: impl Fn(&Screen) -> bool,
    ) -> Result<Option<(Screen, Raster)>> {
        let Some(mode) = self.mode.as_ref().filter(|mode| mode.can_be_scanned()) else {
            return Ok(None);
        };
        let mut batches = self.dut.source.play(script, mode.tick_before(last + 2))?;
        let (mut screen, mut latest) = (Screen::new(&self.dut, mode, plan), None);
        while (latest.is_none() || screen.scene.frame < last && !is_enough(&screen))
            && let Some(raster) = unless_dark(screen.next(|| batches.next()))?.flatten()
        {
            latest = Some(raster);
        }
        Ok(latest.map(|raster| (screen, raster)))
    }

    /// The ticks of a frame, or of two lines on each side of a pixel.
    fn window(
        &self,
        plan: &Plan,
        script: &Script,
        frame: Frames,
        pixel: Option<(u32, u32)>,
    ) -> Result<(Ticks, Ticks)> {
        let scanned = self.scan(plan, script, frame, |_| false)?;
        let (screen, raster) =
            scanned.context("the run has no whole frame to aim at; leave out --waves-at")?;
        let (lock, last) = (screen.mode.lock, screen.scene.frame);
        let ((width, height), margin) = (raster.size(), 2 * lock.line.period);
        // The frame in which a design stops is worth seeing.
        let start = if last == frame {
            raster.start
        } else {
            screen.scanner.start()
        };
        ensure!(
            frame <= last + 1,
            "the run's last whole frame is {last}; aim --waves-at no later"
        );
        match pixel {
            None => Ok((start, start + lock.frame.period)),
            Some((x, y)) if x < width && y < height => {
                let tick = start + screen.tick_of(&raster, (x, y)) - raster.start;
                Ok((tick.saturating_sub(margin), tick + margin))
            }
            Some(_) => bail!("--waves-at takes a pixel of the raster, which is {width}x{height}"),
        }
    }

    /// Writes a VCD file of what is aimed at, or else of a few lines around the error, or around the
    /// first vsync after `--skip`.
    pub fn write_waves(&self, path: &Path, test: &Test, aim: Option<Aim>) -> Result<()> {
        let (mut plan, mut script) = (self.plan.clone(), self.script.clone());
        let skip = test.skip.unwrap_or(0);
        // Without an error, this may be a lab's run, and not the one that the options describe.
        if let (Some(mode), None) = (&self.mode, &self.error)
            && (skip > 0 || aim.is_some())
        {
            plan = Plan::requested(&self.dut, test, None)?;
            script = plan.script(&self.dut, mode);
        }
        let (source, mode) = (&self.dut.source, self.mode.as_ref());
        let clock = source.simulator().map_or(1, Simulator::clock_ticks);
        let tick_seconds = source.tick_seconds.unwrap_or(match mode {
            Some(mode) => mode.seconds_a_tick(&self.dut),
            None => USUAL_CLOCK_SECONDS / clock as f64,
        });
        let usual_line = (USUAL_LINE_SECONDS / tick_seconds) as Ticks;
        let line = mode.map_or(usual_line, |mode| mode.lock.line.period);
        let middle = match self.error.as_ref().map(|error| (error.tick, error.code)) {
            Some((Some(tick), _)) => tick,
            Some((None, Code::Stopped)) => source.last_tick(&script),
            _ => mode.map_or(0, |mode| {
                mode.lock.start + skip * mode.lock.frame.period + mode.lock.frame.width / 2
            }),
        };
        let window = match aim {
            Some(Aim { pixel, frame }) => {
                self.window(&plan, &script, frame.unwrap_or(skip), pixel)?
            }
            None => (middle.saturating_sub(2 * line), middle + 2 * line),
        };
        source.record(&script, window, tick_seconds, path)
    }
}
