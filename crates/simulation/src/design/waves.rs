//! Clocks as whole numbers of ticks, such that those of one PLL never drift apart.

use crate::sim::Wave;

/// About the ticks in half a period of the fastest of several clocks. Every ratio up to 12 divides it.
const FINEST: f64 = 27720.0;
/// Two clocks are related if their rates are as two numbers up to this.
const LARGEST_TERM: u64 = 128;
/// A wizard's description gives only so many digits.
const TOLERANCE: f64 = 4e-6;
const SLOWEST: f64 = 1e6;

pub(super) struct Shape {
    pub hz: f64,
    /// In degrees.
    pub phase: f64,
    pub duty: f64,
}

/// Each clock's wave, and the seconds in a tick.
pub(super) fn in_ticks(clocks: &[Shape]) -> (Vec<Wave>, f64) {
    if let [only] = clocks {
        return (vec![Wave::PLAIN], 0.5 / only.hz);
    }
    let mut left = Vec::from_iter(0..clocks.len());
    left.sort_by(|&a, &b| clocks[b].hz.total_cmp(&clocks[a].hz));
    let (mut waves, mut tick_seconds) = (vec![Wave::PLAIN; clocks.len()], None);
    while let Some(&first) = left.first() {
        // The half periods of its relatives, as fractions of its own. `parts` is a common denominator.
        let (mut family, mut parts) = (Vec::new(), 1);
        left.retain(|&other| {
            let Some((above, below)) = fraction(clocks[first].hz / clocks[other].hz) else {
                return other != first;
            };
            let mut multiples = (1..=below).map(|times| times * parts);
            let common = multiples.find(|one| one % below == 0).unwrap_or(parts);
            let is_taken = common as f64 <= FINEST / 8.0;
            if is_taken {
                parts = common;
                family.push((other, above, below));
            }
            !is_taken
        });
        let ideal = tick_seconds.map_or(FINEST, |seconds: f64| {
            (0.5 / clocks[first].hz / seconds).min(SLOWEST * FINEST)
        });
        let half = (ideal / parts as f64).round().max(1.0) as u64 * parts;
        tick_seconds.get_or_insert(0.5 / clocks[first].hz / half as f64);
        for (clock, above, below) in family {
            waves[clock] = wave(2 * half / below * above, &clocks[clock]);
        }
    }
    (waves, tick_seconds.unwrap_or(1.0))
}

fn fraction(ratio: f64) -> Option<(u64, u64)> {
    let with = |below: u64| ((ratio * below as f64).round() as u64, below);
    let is_it = |&(above, below): &(u64, u64)| {
        (above as f64 / below as f64 / ratio - 1.0).abs() < TOLERANCE
    };
    (1..=LARGEST_TERM)
        .map(with)
        .take_while(|(above, below)| *below == 1 || *above <= LARGEST_TERM)
        .find(is_it)
}

fn wave(period: u64, clock: &Shape) -> Wave {
    let share = |part: f64| (period as f64 * part).round() as u64;
    let high = share(clock.duty).clamp(1, period - 1);
    Wave {
        delay: share((clock.phase / 360.0).rem_euclid(1.0)) % period,
        high,
        low: period - high,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(hz: f64, phase: f64, duty: f64) -> Shape {
        Shape { hz, phase, duty }
    }

    #[test]
    fn relatives_keep_their_ratio_beside_a_faster_stranger() {
        let clocks = [25.1875e6, 100e6, 50.375e6, 75.5625e6].map(|hz| shape(hz, 0.0, 0.5));
        let (waves, seconds) = in_ticks(&clocks);
        let periods = Vec::from_iter(waves.iter().map(Wave::period));
        assert_eq!([2 * periods[2], 3 * periods[3]], [periods[0]; 2]);
        for (clock, period) in clocks.iter().zip(periods) {
            assert!((clock.hz * seconds * period as f64 - 1.0).abs() < 1e-4);
        }
    }

    #[test]
    fn phase_and_duty_shape_the_wave() {
        let (waves, _) = in_ticks(&[shape(50e6, 0.0, 0.5), shape(50e6, -90.0, 0.25)]);
        let (quarter, Wave { delay, high, low }) = (waves[0].high / 2, waves[1]);
        assert_eq!([delay, high, low], [3 * quarter, quarter, 3 * quarter]);
    }
}
