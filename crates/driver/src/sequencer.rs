//! From what is typed to changes of a design's inputs, each at its tick.

use crate::{Dut, Mode};
use signal::typing::{Line, Lines, Typing, Waveform};
use signal::units::{NO_END, Ticks};
use simulation::sim::Drive;
use std::ops::Range;

/// Lets a receiver see its line at rest after reset.
const SECONDS_AT_REST: f64 = 1e-3;

pub(crate) struct Sequencer {
    lines: Lines,
    ticks_a_second: f64,
    /// When the keyboard, and the serial line, have sent all that they were given.
    free_from: [Ticks; 2],
    /// When each is sending.
    busy: [Vec<Range<Ticks>>; 2],
}

impl Sequencer {
    pub fn new(dut: &Dut, mode: &Mode) -> Self {
        // Where nothing gives the clock's frequency, the picture's timing does.
        let ticks_a_second = mode.grid.pixel * mode.pixel_hz().unwrap_or(mode.timing.pixel_hz);
        Self {
            lines: dut.wiring.lines.clone(),
            ticks_a_second,
            free_from: [(SECONDS_AT_REST * ticks_a_second) as Ticks; 2],
            busy: Default::default(),
        }
    }

    /// One that types in the gaps that `planned` leaves.
    pub fn beside(mut self, planned: &Typing, mode: &Mode) -> Self {
        let free_from = self.free_from;
        self.send_all(planned, mode);
        Self { free_from, ..self }
    }

    /// A key has arrived when its frame starts, and a text starts with its frame.
    pub fn send_all(&mut self, typing: &Typing, mode: &Mode) -> Vec<(Ticks, Drive)> {
        let mut events = Vec::new();
        for (frame, wave) in typing.of_the_keyboard() {
            let length = self.ticks(wave.seconds);
            events.extend(self.send(&wave, mode.tick_before(frame).saturating_sub(length)));
        }
        for (frame, wave) in typing.of_the_uart() {
            events.extend(self.send(&wave, mode.tick_before(frame)));
        }
        events
    }

    /// From `start`, or as soon after as the line is free.
    pub fn send(&mut self, wave: &Waveform, start: Ticks) -> Vec<(Ticks, Drive)> {
        let device = usize::from(wave.levels.iter().any(|(_, line, _)| *line == Line::Uart));
        // No run gets that far, and the sums below then have room.
        let start = start.min(NO_END / 2);
        let (mut start, length) = (start.max(self.free_from[device]), self.ticks(wave.seconds));
        for busy in &self.busy[device] {
            if start < busy.end && busy.start < start + length {
                start = busy.end;
            }
        }
        self.free_from[device] = start + length;
        self.busy[device].push(start..start + length);
        let event = |&(seconds, line, level): &(f64, Line, bool)| {
            let drive = Drive::bit(*self.lines.get(&line)?, level);
            Some(((start + self.ticks(seconds)) & !1, drive))
        };
        wave.levels.iter().filter_map(event).collect()
    }

    /// The breaks and makes that follow these changes of contacts, ever more slowly. Their number
    /// in all has no factor 2 or 3, or a design that counts each press might come round to the same.
    pub fn bounces<'a>(
        &self,
        changes: impl Iterator<Item = &'a (Ticks, Drive)>,
        seconds: f64,
    ) -> Vec<(Ticks, Drive)> {
        let (mut events, mut first) = (Vec::new(), None);
        for (start, drive) in changes {
            let edges: u32 = if first.get_or_insert(start) == &start {
                8
            } else {
                6
            };
            for edge in 1..=edges {
                let share = (f64::from(edge) / f64::from(edges)).powf(1.5);
                let mut drive = drive.clone();
                drive.value ^= u64::from(edge % 2);
                events.push(((start + self.ticks(seconds * share)) & !1, drive));
            }
        }
        events
    }

    /// When all is sent.
    pub fn end(&self) -> Ticks {
        self.free_from[0].max(self.free_from[1])
    }

    fn ticks(&self, seconds: f64) -> Ticks {
        (seconds * self.ticks_a_second).round() as Ticks
    }
}
