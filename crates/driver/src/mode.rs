//! Locking on to a source's signal, and choosing the timing to compare it with.

use super::dut::Dut;
use super::framing::Placement;
use anyhow::Result;
use diagnostics::{Measured, MeasuredAxis};
use signal::monitor::{Grid, Lock, Pulses, Scanner, Search, SyncActivity};
use signal::units::{Clocks, Frames, NO_END, Ticks};
use signal::{Axis, Timing};
use simulation::sim::Script;

/// How long to wait for a first sign of life, and how long for a frame once there is one.
const CLOCKS_UNTIL_DEAD: Clocks = 20_000_000;
const CLOCKS_UNTIL_GIVING_UP: Clocks = 200_000_000;
/// How far, as a share, a total may be from a timing's for a monitor to show it as that timing.
pub(super) const NEAR: f64 = 0.06;
const MAX_RASTER_PIXELS: u64 = 20_000_000;

#[derive(Clone, Debug)]
pub struct Mode {
    pub lock: Lock,
    pub grid: Grid,
    /// The one specified, or else the nearest known.
    pub timing: Timing,
    /// No known timing is near, so `timing` only frames the picture.
    pub is_unknown: bool,
    pub clock_ticks: Option<Ticks>,
    pub tick_seconds: Option<f64>,
}

pub fn search(dut: &Dut, script: &Script) -> Result<Result<Lock, Box<SyncActivity>>> {
    let clock = dut
        .source
        .simulator()
        .map(|simulator| simulator.clock_ticks());
    let after = |clocks: Clocks| clock.map_or(NO_END, |ticks| clocks * ticks);
    let mut search = Search::default();
    for batch in dut.source.play(script, after(CLOCKS_UNTIL_GIVING_UP))? {
        let batch = batch?;
        search.feed(&batch);
        if search.is_done() || batch.end > after(CLOCKS_UNTIL_DEAD) && !search.is_alive() {
            break;
        }
    }
    Ok(search.finish())
}

pub(super) fn fit(
    line: &Pulses,
    grain: Ticks,
    clock_ticks: Option<Ticks>,
    timing: &Timing,
    keeps_time: bool,
) -> Grid {
    let across = timing.horizontal;
    Grid::fit(
        line,
        grain,
        clock_ticks,
        (across.total(), across.pulse),
        keeps_time,
    )
}

impl Mode {
    pub fn new(dut: &Dut, lock: Lock) -> Self {
        let (clock_ticks, tick_seconds) = (dut.source.clock_ticks(), dut.source.tick_seconds);
        let timing = dut.presumed_timing();
        let mode = Self {
            grid: fit(&lock.line, lock.grain, clock_ticks, &timing, false),
            lock,
            timing,
            is_unknown: false,
            clock_ticks,
            tick_seconds,
        };
        if dut.specified.is_some() {
            mode
        } else {
            mode.nearest().or_unknown()
        }
    }

    /// Measured and expected, across and then down.
    pub fn axes(&self) -> [(MeasuredAxis, Axis); 2] {
        let Lock { line, frame, .. } = self.lock;
        let axis = |(total, pulse), pulses: Pulses, visible| MeasuredAxis {
            visible,
            total,
            pulse,
            pulse_high: pulses.high,
            picture_start: None,
            edges_were_seen: false,
        };
        let lines = (
            self.lines(frame.period as f64),
            self.lines(frame.width as f64),
        );
        [
            (
                axis(self.grid.line(&line), line, self.timing.size().0),
                self.timing.horizontal,
            ),
            (
                axis(lines, frame, self.timing.size().1),
                self.timing.vertical,
            ),
        ]
    }

    /// Designs move vsync a clock or a pixel to either side of a line's start, and all are right.
    pub fn leeway(&self) -> f64 {
        self.grid
            .pixel
            .max(2.0 * self.clock_ticks.unwrap_or(0) as f64)
            + self.grid.jitter as f64
    }

    pub fn lines(&self, ticks: f64) -> f64 {
        let line = self.lock.line.mean_period;
        let lines = ticks / line;
        // A jittering line's mean is known to a fraction of a clock, and that error adds up.
        let mut slack = self.leeway();
        if self.grid.jitter > 0 {
            slack += line / 50.0;
        }
        let is_whole = (lines - lines.round()).abs() * line <= slack && lines > 0.5;
        if is_whole { lines.round() } else { lines }
    }

    pub fn pixel_hz(&self) -> Option<f64> {
        Some(1.0 / (self.grid.pixel * self.tick_seconds?))
    }

    pub fn measured(&self, dut: &Dut, placement: Option<Placement>) -> Measured {
        let [(mut horizontal, _), (mut vertical, _)] = self.axes();
        if let Some(placement) = placement {
            for (index, axis) in [&mut horizontal, &mut vertical].into_iter().enumerate() {
                axis.picture_start = Some(placement.start[index].into());
                axis.edges_were_seen = placement.is_pinned[index];
            }
        }
        Measured {
            pixel_hz: self.pixel_hz().unwrap_or(dut.usual_pixel_hz(&self.timing)),
            pixel_hz_is_assumed: self.tick_seconds.is_none(),
            horizontal,
            vertical,
        }
    }

    /// Whether the line's total, and the frame's, are near the timing's.
    pub fn near(&self) -> [bool; 2] {
        self.axes().map(|(measured, expected)| {
            (measured.total / f64::from(expected.total()) - 1.0).abs() <= NEAR
        })
    }

    /// Whether every count and polarity is the timing's.
    pub fn is_exact(&self) -> bool {
        self.axes().iter().all(|(measured, expected)| {
            (measured.total, measured.pulse, measured.pulse_high)
                == (
                    expected.total().into(),
                    expected.pulse.into(),
                    expected.pulse_high,
                )
        })
    }

    pub fn can_be_scanned(&self) -> bool {
        let (width, height) = Scanner::size(&self.lock, &self.grid);
        u64::from(width) * u64::from(height) <= MAX_RASTER_PIXELS
    }

    /// Whether the rasters hold a picture that is worth judging.
    pub fn shows_a_picture(&self) -> bool {
        let (width, height) = Scanner::size(&self.lock, &self.grid);
        let (visible_width, visible_height) = self.timing.size();
        let is_other_mode = self.near() != [true; 2] && self.nearest().is_exact();
        !self.is_unknown
            && width > visible_width
            && height > visible_height
            && self.lock.line.typical
            && self.lock.frame.typical
            && !is_other_mode
    }

    /// Whether the design came out of reset at its sync pulses, so that its counters start there.
    pub fn counts_from_pulse(&self) -> bool {
        let Lock {
            start, frame, line, ..
        } = self.lock;
        let into_frame = start % frame.period;
        into_frame.min(frame.period - into_frame) <= 2 * line.period
    }

    /// The moment at which inputs change for a frame: in the blanking, as its raster begins.
    pub fn tick_before(&self, frame: Frames) -> Ticks {
        let start = self.lock.start as f64 + frame as f64 * self.lock.frame.mean_period;
        (start as u64).saturating_add(self.lock.line.period / 16) & !1
    }

    /// So many ticks, spread evenly over frame 0. A prime number of them falls all over the lines.
    pub fn moments(&self, count: u64) -> Vec<Ticks> {
        let Lock { start, frame, .. } = self.lock;
        Vec::from_iter((0..count).map(|moment| start + moment * frame.period / count))
    }

    /// The frame, and the place in the timing's own counts, that a tick falls on.
    pub fn place_of(&self, tick: Ticks) -> (Frames, u32, u32) {
        let since = tick.saturating_sub(self.lock.start);
        let (width, height) = Scanner::size(&self.lock, &self.grid);
        let (across, down) = (self.timing.horizontal, self.timing.vertical);
        let pixels = ((since % self.lock.frame.period) as f64 / self.grid.pixel) as u64;
        let first =
            u64::from(down.pulse_start() - 1) * u64::from(width) + u64::from(across.pulse_start());
        let count = pixels + first;
        let line = count / u64::from(width) % u64::from(height);
        (
            since / self.lock.frame.period,
            (count % u64::from(width)) as u32,
            line as u32,
        )
    }
}
