//! Holding every pulse of one sync to its usual period and width.

use super::Pulses;
use crate::units::Ticks;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deviation {
    /// A pulse was this many ticks wide.
    Width(u64),
    /// A pulse began this many ticks after the one before.
    Period(u64),
    /// No edge came for this many ticks, and then the signal ended.
    Silence(u64),
}

/// The first pulse that was unlike the rest.
#[derive(Clone, Copy, Debug)]
pub struct Irregularity {
    pub deviation: Deviation,
    pub tick: Ticks,
    /// Pulses that deviated, this one included.
    pub count: u64,
}

#[derive(Default, Clone)]
pub(super) struct Steadiness {
    usual: Pulses,
    jitter: Ticks,
    leading: Option<u64>,
    last_edge: Ticks,
    /// A period that was off. It waits for the pulse's width, which tells a glitch apart.
    odd_period: Option<u64>,
    first: Option<Irregularity>,
}

impl Steadiness {
    pub fn new(usual: Pulses, jitter: Ticks, start: Ticks) -> Self {
        Self {
            usual,
            jitter,
            last_edge: start,
            ..Self::default()
        }
    }

    pub fn edge(&mut self, tick: Ticks, level: bool) {
        let elapsed = self.leading.map(|leading| tick - leading);
        let is_off = |ticks: Ticks, usual: u64| ticks.abs_diff(usual) > self.jitter;
        self.last_edge = tick;
        if level == self.usual.high {
            self.odd_period = elapsed.filter(|&period| is_off(period, self.usual.period));
            self.leading = Some(tick);
        } else if let Some(width) = elapsed {
            let odd_width = is_off(width, self.usual.width).then_some(Deviation::Width(width));
            if let Some(deviation) = odd_width.or(self.odd_period.take().map(Deviation::Period)) {
                let first = self.first.get_or_insert(Irregularity {
                    deviation,
                    tick: tick - width,
                    count: 0,
                });
                first.count += 1;
            }
        }
    }

    /// Forgets every pulse but one that is under way.
    pub fn forget(&mut self) {
        (self.first, self.odd_period) = (None, None);
        self.leading.take_if(|leading| *leading != self.last_edge);
    }

    /// The first irregularity up to `now`.
    pub fn irregularity(&self, now: Ticks) -> Option<Irregularity> {
        let silence = now.saturating_sub(self.last_edge);
        let since_leading = now.saturating_sub(self.leading.unwrap_or(self.last_edge));
        let overdue = since_leading > self.usual.period + self.usual.period / 64 + self.jitter;
        let pending = self.odd_period.map(Deviation::Period);
        let unfinished = pending.or(overdue.then_some(Deviation::Silence(silence)));
        self.first.or(unfinished.map(|deviation| Irregularity {
            deviation,
            tick: self.last_edge,
            count: 1,
        }))
    }
}
