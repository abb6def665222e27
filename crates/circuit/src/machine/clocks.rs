//! Letting time pass, with any number of clocks. It is counted in the simulation's ticks.

use super::Machine;
use crate::SignalId;

/// A bit that the simulation toggles.
#[derive(Clone, Copy)]
pub struct Clock {
    pub signal: SignalId,
    pub position: u32,
    pub level: bool,
    pub next_edge: u64,
    /// The ticks for which it is low, and high.
    pub lasts: [u64; 2],
}

impl Machine<'_> {
    /// The edges before this tick have come.
    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn set_clocks(&mut self, now: u64, clocks: Vec<Clock>) {
        clocks.iter().for_each(|clock| self.drive(clock));
        (self.now, self.clocks) = (now, clocks);
    }

    /// That of its fastest clock.
    pub fn period(&self) -> u64 {
        let periods = self.clocks.iter().map(|clock| clock.lasts.iter().sum());
        periods.min().unwrap_or(2)
    }

    /// Lets so many of those periods pass.
    pub fn tick(&mut self, times: u64) {
        self.run_to(self.now + times * self.period());
    }

    pub fn run_to(&mut self, end: u64) {
        while let Some(edge) = self.clocks.iter().map(|clock| clock.next_edge).min()
            && edge < end
        {
            self.note_tick(edge);
            for index in 0..self.clocks.len() {
                let mut clock = self.clocks[index];
                if clock.next_edge == edge {
                    clock.level = !clock.level;
                    clock.next_edge += clock.lasts[usize::from(clock.level)];
                    self.drive(&clock);
                    self.clocks[index] = clock;
                }
            }
            self.follow();
        }
        self.now = end.max(self.now);
        self.note_tick(self.now);
    }

    fn drive(&mut self, clock: &Clock) {
        let others = self.get(clock.signal).unwrap_or(0) & !(1 << clock.position);
        let own = u128::from(clock.level) << clock.position;
        self.set(clock.signal, Some(others | own));
    }
}
