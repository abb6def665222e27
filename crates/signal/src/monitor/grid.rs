//! How long a pixel is. No pin says, so it follows from the line and the timing in mind.

use super::Pulses;
use crate::units::Ticks;
use itertools::Itertools;

/// How far, as a share, a line may be from the expected pixels and still be that kind of line.
const NEAR: f64 = 0.06;

/// The division of a line into pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// Ticks a pixel.
    pub pixel: f64,
    /// Ticks by which an edge may miss its place: a clock if the pixel is not a whole number of
    /// clocks (a fractional enable, or a trace sampled at another rate), and otherwise none.
    pub jitter: Ticks,
}

impl Grid {
    /// The pixel that best explains `line` as `total` pixels with a pulse of `pulse`.
    /// `clock` is the ticks a clock, where the source has a single one.
    /// A line that `keeps_time` lasts as long as the timing's, however many clocks that takes.
    pub fn fit(
        line: &Pulses,
        grain: Ticks,
        clock: Option<Ticks>,
        (total, pulse): (u32, u32),
        keeps_time: bool,
    ) -> Self {
        let jitters =
            line.mean_period != line.period as f64 || line.mean_width != line.width as f64;
        let step = clock.unwrap_or(if jitters { grain } else { 1 });
        let (total, pulse) = (f64::from(total), f64::from(pulse));
        let total_error = |pixel: u64| (line.period as f64 / pixel as f64 / total - 1.0).abs();
        let pulse_error = |pixel: u64| (line.width as f64 / pixel as f64 / pulse - 1.0).abs();
        let divides = |pixel| line.period.is_multiple_of(pixel) && line.width.is_multiple_of(pixel);
        let is_near = |pixel: &u64| total_error(*pixel) <= NEAR || pulse_error(*pixel) == 0.0;

        let counts = (total * (1.0 - NEAR)) as u32..=(total * (1.0 + NEAR)) as u32;
        let counts = counts.sorted_by_key(|count| count.abs_diff(total as u32));
        let counts = counts.map(f64::from);
        let error = |pixel: u64| total_error(pixel) + pulse_error(pixel).min(NEAR);
        let whole = (counts.clone().map(|count| line.period as f64 / count))
            .chain([line.width as f64 / pulse])
            .map(|pixel| ((pixel / step as f64).round() as u64).max(1) * step)
            .sorted_by(|&a, &b| error(a).total_cmp(&error(b)));
        let near = whole.clone().find(is_near);
        let exact = whole.clone().filter(is_near).find(|&pixel| divides(pixel));

        let fits_the_pulse = |pixel: &f64| {
            let (measured, slack) = (line.mean_width / pixel, step as f64 / pixel);
            (measured - measured.round()).abs() <= slack
                && (measured - pulse).abs() <= slack.max(pulse * NEAR / 2.0)
        };
        let may_be_fractional = exact.is_none() && (jitters || keeps_time || near.is_none());
        let mut fractional = counts.map(|count| line.mean_period / count);
        let (pixel, jitter) = match fractional.find(fits_the_pulse) {
            Some(pixel) if may_be_fractional => (pixel, step),
            _ => (exact.or(near).unwrap_or(whole.as_slice()[0]) as f64, 0),
        };
        Self { pixel, jitter }
    }

    /// `ticks` in pixels: a whole number if jitter can explain the rest.
    pub fn pixels(&self, ticks: f64) -> f64 {
        let pixels = ticks / self.pixel;
        let is_whole = (pixels - pixels.round()).abs() * self.pixel <= self.jitter as f64;
        if is_whole { pixels.round() } else { pixels }
    }

    /// The period and the width of the line's pulses, in pixels.
    pub fn line(&self, line: &Pulses) -> (f64, f64) {
        let (period, width) = match self.jitter {
            0 => (line.period as f64, line.width as f64),
            _ => (line.mean_period, line.mean_width),
        };
        (self.pixels(period), self.pixels(width))
    }
}
