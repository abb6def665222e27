//! Locking on to a source's signal, and measuring it against a timing.

use crate::{Dut, Placement};
use anyhow::Result;
use diagnostics::{Measured, MeasuredAxis};
use signal::monitor::{Grid, Lock, Scanner, Search, SyncActivity};
use signal::units::{Clocks, Frames, NO_END, Ticks};
use signal::{Axis, Timing};
use simulation::sim::{Script, Simulator};

/// How long to wait for a first sign of life, and how long for a frame once there is one.
const CLOCKS_UNTIL_DEAD: Clocks = 20_000_000;
const CLOCKS_UNTIL_GIVING_UP: Clocks = 200_000_000;
/// How far, as a share, a total may be from a timing's for a monitor to show it as that timing.
pub(crate) const NEAR: f64 = 0.06;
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

/// How far a measure is from what was expected, as a share of that.
pub fn off(measured: f64, expected: impl Into<f64>) -> f64 {
    (measured / expected.into() - 1.0).abs()
}

/// What a line's grid is fitted to.
pub(crate) fn line_counts(timing: &Timing) -> (u32, u32) {
    (timing.horizontal.total(), timing.horizontal.pulse)
}

impl Mode {
    /// The mode, or else what the syncs did.
    pub fn find(dut: &Dut, script: &Script) -> Result<Result<Self, Box<SyncActivity>>> {
        if let Some((design, _)) = dut.source.design() {
            design.require_its_syncs()?;
        }
        let clock = dut.source.simulator().map(Simulator::clock_ticks);
        let after = |clocks: Clocks| clock.map_or(NO_END, |ticks| clocks * ticks);
        let mut search = Search::default();
        for batch in dut.source.play(script, after(CLOCKS_UNTIL_GIVING_UP))? {
            let batch = batch?;
            search.feed(&batch);
            if search.is_done() || batch.end > after(CLOCKS_UNTIL_DEAD) && !search.is_alive() {
                break;
            }
        }
        Ok(search.finish().map(|lock| Self::new(dut, lock)))
    }

    pub(crate) fn new(dut: &Dut, lock: Lock) -> Self {
        let (clock_ticks, timing) = (dut.source.clock_ticks(), dut.presumed_timing());
        let counts = line_counts(&timing);
        let mode = Self {
            grid: Grid::fit(&lock.line, lock.grain, clock_ticks, counts, false),
            lock,
            timing,
            is_unknown: false,
            clock_ticks,
            tick_seconds: dut.source.tick_seconds,
        };
        match dut.specified {
            Some(_) => mode,
            None => mode.nearest().or_unknown(),
        }
    }

    /// Measured and expected, across and then down.
    pub fn axes(&self) -> [(MeasuredAxis, Axis); 2] {
        let axis = |(total, pulse), pulse_high, expected: Axis| {
            let measured = MeasuredAxis {
                total,
                pulse,
                pulse_high,
                visible: expected.visible,
                picture_start: None,
                edges_were_seen: false,
            };
            (measured, expected)
        };
        let Lock { line, frame, .. } = self.lock;
        let across = axis(self.grid.line(&line), line.high, self.timing.horizontal);
        let lines = (self.lines(frame.period), self.lines(frame.width));
        [across, axis(lines, frame.high, self.timing.vertical)]
    }

    /// Designs move vsync a clock or a pixel to either side of a line's start, and all are right.
    pub(crate) fn leeway(&self) -> f64 {
        let two_clocks = 2.0 * self.clock_ticks.unwrap_or(0) as f64;
        self.grid.pixel.max(two_clocks) + self.grid.jitter as f64
    }

    pub fn lines(&self, ticks: Ticks) -> f64 {
        let line = self.lock.line.mean_period;
        let lines = ticks as f64 / line;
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

    /// For what is typed. Where nothing gives the clock's frequency, the picture's timing does.
    pub(crate) fn ticks_a_second(&self) -> f64 {
        self.grid.pixel * self.pixel_hz().unwrap_or(self.timing.pixel_hz)
    }

    /// If the clock is unknown, what gives the timing's usual pace.
    pub fn seconds_a_tick(&self, dut: &Dut) -> f64 {
        let usual = 1.0 / (dut.usual_pixel_hz(&self.timing) * self.grid.pixel);
        dut.source.tick_seconds.unwrap_or(usual)
    }

    pub fn measured(&self, dut: &Dut, placement: Option<Placement>) -> Measured {
        let [horizontal, vertical] = [0, 1].map(|axis| MeasuredAxis {
            picture_start: placement.map(|placement| placement.start[axis].into()),
            edges_were_seen: placement.is_some_and(|placement| placement.is_pinned[axis]),
            ..self.axes()[axis].0
        });
        Measured {
            pixel_hz: self.pixel_hz().unwrap_or(dut.usual_pixel_hz(&self.timing)),
            pixel_hz_is_assumed: self.tick_seconds.is_none(),
            horizontal,
            vertical,
        }
    }

    /// Whether the line's total, and the frame's, are near the timing's.
    pub fn near(&self) -> [bool; 2] {
        let axes = self.axes();
        axes.map(|(measured, expected)| off(measured.total, expected.total()) <= NEAR)
    }

    /// Whether neither the total nor the pulse of one axis is further off than this.
    pub(crate) fn is_axis_within(&self, axis: usize, counts: f64) -> bool {
        let (measured, expected) = self.axes()[axis];
        (measured.total - f64::from(expected.total())).abs() <= counts
            && (measured.pulse - f64::from(expected.pulse)).abs() <= counts
    }

    pub(crate) fn wrong_polarities(&self) -> u8 {
        u8::from(self.lock.line.high != self.timing.horizontal.pulse_high)
            + u8::from(self.lock.frame.high != self.timing.vertical.pulse_high)
    }

    /// Whether every count and polarity is the timing's.
    pub fn is_exact(&self) -> bool {
        self.is_axis_within(0, 0.0) && self.is_axis_within(1, 0.0) && self.wrong_polarities() == 0
    }

    pub(crate) fn is_steady(&self) -> bool {
        self.lock.line.typical && self.lock.frame.typical
    }

    pub fn can_be_scanned(&self) -> bool {
        let (width, height) = Scanner::size(&self.lock, &self.grid);
        u64::from(width) * u64::from(height) <= MAX_RASTER_PIXELS
    }

    /// Whether the rasters hold a picture that is worth judging.
    pub fn shows_a_picture(&self) -> bool {
        let (raster, visible) = (Scanner::size(&self.lock, &self.grid), self.timing.size());
        let has_room = raster.0 > visible.0 && raster.1 > visible.1;
        let is_other_mode = self.near() != [true; 2] && self.nearest().is_exact();
        !self.is_unknown && has_room && self.is_steady() && !is_other_mode
    }

    /// Whether the design came out of reset at its sync pulses, so that its counters start there.
    pub(crate) fn counts_from_pulse(&self) -> bool {
        let Lock { line, frame, .. } = self.lock;
        let into_frame = self.lock.start % frame.period;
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
        let (since, period) = (tick.saturating_sub(self.lock.start), self.lock.frame.period);
        let (width, height) = Scanner::size(&self.lock, &self.grid);
        let pixels = ((since % period) as f64 / self.grid.pixel) as u64;
        let x = pixels + u64::from(self.timing.horizontal.pulse_start());
        let y = x / u64::from(width) + u64::from(self.timing.vertical.pulse_start() - 1);
        let (x, y) = (x % u64::from(width), y % u64::from(height));
        (since / period, x as u32, y as u32)
    }
}
