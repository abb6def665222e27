//! Choosing the timing that a signal is meant to be.

use crate::mode::{Mode, NEAR, line_counts, off};
use signal::monitor::{Grid, Lock};
use signal::timing::{MAX_TOTAL, formulas};
use signal::{Axis, Timing};

impl Mode {
    /// The same signal, seen as the known timing that it is most like.
    pub fn nearest(&self) -> Self {
        let seen_as = |timings: Vec<Timing>| timings.into_iter().map(|timing| self.seen_as(timing));
        let mut candidates = Vec::from_iter(seen_as(Timing::common()));
        // There are so many others that any fault is near one, so these must be met almost exactly.
        let (lines, mut rare) = (self.lock.lines().round(), Timing::rare());
        rare.retain(|timing| (f64::from(timing.vertical.total()) - lines).abs() <= 4.0);
        let is_close = |mode: &Self| mode.is_within(1.0) || mode.has_its_clock_and_line();
        candidates.extend(seen_as(rare).filter(is_close));
        if !candidates.iter().any(Self::is_exact) && lines <= f64::from(MAX_TOTAL) {
            let share = self.lock.line.mean_width / self.lock.line.mean_period;
            let by_formula = seen_as(formulas::with_frame(lines as u32, share));
            candidates.extend(by_formula.filter(|mode| mode.is_exact() && mode.is_within(0.0)));
        }
        let by_distance = |a: &Self, b: &Self| a.distance().total_cmp(&b.distance());
        let nearest = candidates.into_iter().min_by(by_distance);
        nearest.expect("timings are known")
    }

    fn seen_as(&self, timing: Timing) -> Self {
        let (Lock { line, grain, .. }, counts) = (self.lock, line_counts(&timing));
        let keeps_time = self.tick_seconds.is_some_and(|seconds| {
            (line.mean_period * seconds * timing.pixel_hz - f64::from(counts.0)).abs() < 1.0
        });
        Self {
            grid: Grid::fit(&line, grain, self.clock_ticks, counts, keeps_time),
            timing,
            ..*self
        }
    }

    /// How far the pixel clock is from the timing's, as a share, if its frequency is known.
    pub fn speed_off(&self) -> Option<f64> {
        Some(off(self.pixel_hz()?, self.timing.pixel_hz))
    }

    /// Whether no count is further off than this, at about the timing's speed.
    fn is_within(&self, counts: f64) -> bool {
        let has_its_speed = self.speed_off().map(|share| share <= 0.05);
        // With no known speed, only a whole number of clocks says that the pixel is the timing's.
        (0..2).all(|axis| self.is_axis_within(axis, counts))
            && has_its_speed.unwrap_or(self.grid.jitter == 0)
    }

    /// To a hundredth, with a whole number of clocks to a pixel.
    fn has_its_clock_and_line(&self) -> bool {
        self.speed_off().is_some_and(|share| share <= 0.01)
            && self.grid.jitter == 0
            && self.is_axis_within(0, f64::from(self.timing.horizontal.total()) / 100.0)
    }

    /// The line count weighs most, since it alone does not depend on the pixel's length. But
    /// once it is far from every timing's, the line decides.
    fn distance(&self) -> f64 {
        let [(h, across), (v, down)] = self.axes();
        let is_uneven = self.grid.jitter > 0 || h.total.fract() != 0.0;
        3.0 * off(v.total, down.total()).min(NEAR)
            + off(h.total, across.total()).min(1.0)
            + 0.2 * off(h.pulse, across.pulse).min(1.0)
            + 0.004 * off(v.pulse, down.pulse).min(1.0)
            + 0.002 * f64::from(self.wrong_polarities())
            + 0.02 * (self.speed_off().unwrap_or(0.0).min(1.0) - 0.01).max(0.0)
            + if is_uneven { 0.01 } else { 0.0 }
    }

    /// This, unless the signal is so unlike its timing that advice toward that would mislead. Then
    /// a pixel is a clock, and the picture is everything between the pulses.
    pub(crate) fn or_unknown(mut self) -> Self {
        let has_its_line = self.grid.jitter == 0 && self.is_axis_within(0, 1.0);
        let is_like = self.near() == [true; 2] || has_its_line || self.is_axis_within(1, 1.0);
        if is_like || !self.is_steady() {
            return self;
        }
        let step = self.clock_ticks.unwrap_or(self.lock.grain);
        self.grid.pixel = (step * (self.lock.line.period / step).div_ceil(2000).max(1)) as f64;
        self.is_unknown = true;
        let [horizontal, vertical] = self.axes().map(|(measured, _)| {
            let pulse = (measured.pulse.round() as u32).max(1);
            Axis {
                visible: (measured.total.round() as u32).saturating_sub(pulse).max(1),
                front_porch: 0,
                pulse,
                back_porch: 0,
                pulse_high: measured.pulse_high,
            }
        });
        let at_60_hz = 60.0 * f64::from(horizontal.total()) * f64::from(vertical.total());
        self.timing = Timing {
            name: "no known timing".to_owned(),
            pixel_hz: self.pixel_hz().unwrap_or(at_60_hz),
            horizontal,
            vertical,
        };
        self
    }
}
