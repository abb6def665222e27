//! Choosing the timing that a signal is meant to be.

use super::mode::{Mode, NEAR, fit};
use signal::monitor::Grid;
use signal::timing::{MAX_TOTAL, formulas};
use signal::{Axis, Timing};

impl Mode {
    /// The same signal, seen as the known timing that it is most like.
    pub fn nearest(&self) -> Self {
        let mut candidates: Vec<Self> = Timing::common()
            .into_iter()
            .map(|timing| self.seen_as(timing))
            .collect();
        // There are so many others that any fault is near one, so these must be met almost exactly.
        let lines = self.lock.lines().round();
        let rare = Timing::rare()
            .into_iter()
            .filter(|timing| (f64::from(timing.vertical.total()) - lines).abs() <= 4.0);
        candidates.extend(
            rare.map(|timing| self.seen_as(timing))
                .filter(|mode| mode.is_within(1.0) || mode.has_its_clock_and_line()),
        );
        if !candidates.iter().any(Self::is_exact) && lines <= f64::from(MAX_TOTAL) {
            let share = self.lock.line.mean_width / self.lock.line.mean_period;
            let by_formula = formulas::with_frame(lines as u32, share)
                .into_iter()
                .map(|timing| self.seen_as(timing));
            candidates.extend(by_formula.filter(|mode| mode.is_exact() && mode.is_within(0.0)));
        }
        let nearest = candidates
            .into_iter()
            .min_by(|a, b| a.distance().total_cmp(&b.distance()));
        nearest.expect("timings are known")
    }

    fn seen_as(&self, timing: Timing) -> Self {
        let pixels = self
            .tick_seconds
            .map(|seconds| self.lock.line.mean_period * seconds * timing.pixel_hz);
        let keeps_time = pixels
            .is_some_and(|pixels| (pixels - f64::from(timing.horizontal.total())).abs() < 1.0);
        let grid = fit(
            &self.lock.line,
            self.lock.grain,
            self.clock_ticks,
            &timing,
            keeps_time,
        );
        Self {
            grid,
            timing,
            ..*self
        }
    }

    /// Whether no count is further off than this, at about the timing's speed.
    fn is_within(&self, counts: f64) -> bool {
        let has_its_speed = self
            .pixel_hz()
            .map(|hz| (hz / self.timing.pixel_hz - 1.0).abs() <= 0.05);
        // With no known speed, only a whole number of clocks says that the pixel is the timing's.
        (0..2).all(|axis| self.is_axis_within(axis, counts))
            && has_its_speed.unwrap_or(self.grid.jitter == 0)
    }

    /// To a hundredth, with a whole number of clocks to a pixel.
    fn has_its_clock_and_line(&self) -> bool {
        self.pixel_hz()
            .is_some_and(|hz| (hz / self.timing.pixel_hz - 1.0).abs() <= 0.01)
            && self.grid.jitter == 0
            && self.is_axis_within(0, f64::from(self.timing.horizontal.total()) / 100.0)
    }

    fn is_axis_within(&self, axis: usize, counts: f64) -> bool {
        let (measured, expected) = self.axes()[axis];
        (measured.total - f64::from(expected.total())).abs() <= counts
            && (measured.pulse - f64::from(expected.pulse)).abs() <= counts
    }

    /// The line count weighs most, since it alone does not depend on the pixel's length. But
    /// once it is far from every timing's, the line decides.
    fn distance(&self) -> f64 {
        let off = |measured: f64, expected: f64| (measured / expected - 1.0).abs().min(1.0);
        let [(h, across), (v, down)] = self.axes();
        let levels =
            u8::from(h.pulse_high != across.pulse_high) + u8::from(v.pulse_high != down.pulse_high);
        3.0 * off(v.total, down.total().into()).min(NEAR)
            + off(h.total, across.total().into())
            + 0.2 * off(h.pulse, across.pulse.into())
            + 0.004 * off(v.pulse, down.pulse.into())
            + 0.002 * f64::from(levels)
            + self.pixel_hz().map_or(0.0, |hz| {
                0.02 * (off(hz, self.timing.pixel_hz) - 0.01).max(0.0)
            })
            + if self.grid.jitter > 0 || h.total.fract() != 0.0 {
                0.01
            } else {
                0.0
            }
    }

    /// This, unless the signal is so unlike its timing that advice toward that would mislead. Then
    /// a pixel is a clock, and the picture is everything between the pulses.
    pub fn or_unknown(self) -> Self {
        let is_steady = self.lock.line.typical && self.lock.frame.typical;
        let has_its_line = self.grid.jitter == 0 && self.is_axis_within(0, 1.0);
        if !is_steady || self.near() == [true; 2] || has_its_line || self.is_axis_within(1, 1.0) {
            return self;
        }
        let step = self.clock_ticks.unwrap_or(self.lock.grain);
        let pixel = step * (self.lock.line.period / step).div_ceil(2000).max(1);
        let mut unknown = Self {
            grid: Grid {
                pixel: pixel as f64,
                jitter: self.grid.jitter,
            },
            is_unknown: true,
            ..self
        };
        let [horizontal, vertical] = unknown.axes().map(|(measured, _)| {
            let pulse = (measured.pulse.round() as u32).max(1);
            let visible = (measured.total.round() as u32).saturating_sub(pulse).max(1);
            Axis {
                visible,
                front_porch: 0,
                pulse,
                back_porch: 0,
                pulse_high: measured.pulse_high,
            }
        });
        let at_60_hz = 60.0 * f64::from(horizontal.total()) * f64::from(vertical.total());
        unknown.timing = Timing {
            name: "no known timing".to_owned(),
            pixel_hz: unknown.pixel_hz().unwrap_or(at_60_hz),
            horizontal,
            vertical,
        };
        unknown
    }
}
