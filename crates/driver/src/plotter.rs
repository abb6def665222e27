//! Driving a plot interface, and taking its cells as a frame buffer does: at each rising edge.
//!
//! With `start`, a frame is one handshake, and holds the cells of that alone. Without, it is a
//! stretch of time, and the cells stay. `start` must fall on the clock after `done`, which a batch of
//! clocks overshoots. So one run finds that clock, and the next repeats it from reset.

use crate::{Dut, Plan, read};
use anyhow::{Result, bail, ensure};
use lab::{Breach, Drawing, MOST_DRAWINGS};
use ports::PlotPins;
use signal::units::{Clocks, Frames};
use signal::{Colour, Frame, Point};
use simulation::sim::{Drive, FailedAssertion, Script, Simulation, Simulator};
use std::collections::BTreeMap;

/// From a change of the inputs to `start`.
const IDLE: Clocks = 4;
/// A frame with no `done` lasts so long, and so much longer for each cell of the screen.
const SPAN: (Clocks, Clocks) = (1 << 20, 16);
/// After `done` there is time to plot each cell once more, and these clocks.
const TAIL: Clocks = 1024;

pub struct Plotter<'a> {
    simulator: &'a Simulator,
    pins: &'a PlotPins,
    plan: &'a Plan,
    size: (u32, u32),
    /// How much longer than a frame's span `done` is waited for.
    patience: Clocks,
    /// All that has been driven so far.
    pub script: Script,
    pub failed_assertion: Option<FailedAssertion>,
    frames: Frames,
    /// The first clock whose cells the latest frame has, that of its `start`, the first at which
    /// `done` is waited for no longer, and its end.
    first: Clocks,
    start: Clocks,
    release: Clocks,
    end: Clocks,
}

/// What a run did from the latest frame's first clock on.
struct Buffer {
    cells: Frame,
    outside: Option<Point>,
    last_change: Option<Clocks>,
    done: Option<Clocks>,
}

impl<'a> Plotter<'a> {
    pub fn new(dut: &'a Dut, plan: &'a Plan) -> Result<Self> {
        let (Some(simulator), Some(pins), Some(lab)) =
            (dut.source.simulator(), dut.plot_pins(), dut.file_model())
        else {
            bail!("a plot interface is checked by running it; give the design's sources");
        };
        ensure!(
            plan.frames.end <= MOST_DRAWINGS && plan.typing.is_empty(),
            "a plot interface is run for at most {MOST_DRAWINGS} frames, and takes no --key, --mouse or --uart"
        );
        Ok(Self {
            simulator,
            pins,
            plan,
            size: lab.file.size(),
            patience: lab.patience(),
            script: plan.opening(),
            failed_assertion: None,
            frames: 0,
            first: 0,
            start: 0,
            release: 0,
            end: 0,
        })
    }

    /// Drives one more frame.
    fn advance(&mut self) -> Result<()> {
        let (begin, plan) = (self.end, self.plan);
        let cells = Clocks::from(self.size.0 * self.size.1);
        for (frame, drive) in &plan.changes {
            if *frame == self.frames {
                self.drive(begin, Some(drive.clone()));
            }
        }
        let start = |level| self.pins.start.map(|bit| Drive::bit(bit, level));
        let (low, high) = (start(false), start(true));
        if self.pins.start.is_some() {
            (self.first, self.start) = (begin, begin + IDLE);
        }
        self.drive(begin, low.clone());
        self.drive(self.start, high);
        self.release = begin + SPAN.0 + SPAN.1 * cells;
        if self.pins.done.is_some() && self.first == begin {
            self.release += self.patience;
            self.end = self.release;
            let (buffer, _) = self.replay(&self.script, true)?;
            self.release = buffer.done.map_or(self.end, |done| done + 1);
        }
        self.drive(self.release, low);
        (self.frames, self.end) = (self.frames + 1, self.release + cells + TAIL);
        Ok(())
    }

    /// Frames must be asked for in order.
    pub fn draw(&mut self, frame: Frames) -> Result<Drawing> {
        while self.frames <= frame {
            self.advance()?;
        }
        let (buffer, simulation) = self.replay(&self.script, false)?;
        self.failed_assertion = simulation.failed_assertion().cloned();
        let breach = if self.pins.done.is_some() && buffer.done.is_none() {
            Some(Breach::NeverDone(self.release - self.start))
        } else {
            self.ignores_start(&buffer)?.then_some(Breach::IgnoresStart)
        };
        let last = buffer.done.max(buffer.last_change).unwrap_or(0);
        Ok(Drawing {
            cells: buffer.cells,
            outside: buffer.outside,
            clocks: last.saturating_sub(self.start),
            ends_with_done: buffer.done == Some(last),
            breach,
        })
    }

    /// The lab's inputs in that frame.
    pub fn inputs(&self, dut: &Dut) -> BTreeMap<String, u32> {
        let mut values = self.plan.initial_values(dut);
        for (_, drive) in &self.script.events {
            drive.apply(&mut values);
        }
        dut.wiring.inputs(&values)
    }

    fn ignores_start(&self, started: &Buffer) -> Result<bool> {
        let (Some(start), Some(_)) = (self.pins.start, started.last_change) else {
            return Ok(false);
        };
        let (mut script, rise) = (self.script.clone(), Drive::bit(start, true));
        script.events.retain(|(_, drive)| *drive != rise);
        let (unstarted, _) = self.replay(&script, false)?;
        Ok(unstarted.last_change == started.last_change && unstarted.cells == started.cells)
    }

    fn period(&self) -> u64 {
        self.simulator.waves[0].period()
    }

    fn drive(&mut self, clock: Clocks, drive: Option<Drive>) {
        let tick = clock * self.period();
        self.script.events.extend(drive.map(|drive| (tick, drive)));
    }

    /// Runs from reset to the latest frame's end.
    fn replay(&self, script: &Script, stops_at_done: bool) -> Result<(Buffer, Simulation)> {
        let mut simulation = Simulation::start(self.simulator, &self.plan.opening())?;
        let mut buffer = Buffer {
            cells: Frame::filled(self.size, Colour::UNWRITTEN),
            outside: None,
            last_change: None,
            done: None,
        };
        let (period, mut events) = (self.period(), script.events.iter().peekable());
        let (mut was_done, mut levels) = (true, simulation.levels_in_reset().0);
        let mut take = |buffer: &mut Buffer, (clock, levels): (Clocks, u32)| {
            let (cell, is_done) = self.pins.unpack(levels);
            if is_done && !was_done && (self.start..self.release).contains(&clock) {
                buffer.done.get_or_insert(clock);
            }
            was_done = is_done;
            let Some((x, y, values)) = cell.filter(|_| clock >= self.first) else {
                return;
            };
            let at = (x as i32, y as i32);
            let colour = Colour::from_pins(values, self.pins.depth());
            if buffer.cells.get(at).is_none() {
                buffer.outside.get_or_insert(at);
            } else if buffer.cells[at] != colour {
                (buffer.cells[at], buffer.last_change) = (colour, Some(clock));
            }
        };
        let end = self.end * period;
        while simulation.now() < end && !(stops_at_done && buffer.done.is_some()) {
            let now = simulation.now();
            while let Some((_, drive)) = events.next_if(|(tick, _)| *tick <= now) {
                simulation.drive(drive)?;
            }
            // An input may reach an output before the next edge, and a batch has only what follows edges.
            if now.is_multiple_of(period) {
                take(&mut buffer, (now / period, self.levels(&mut simulation)?));
            }
            let batch = simulation.advance(events.peek().map_or(end, |event| end.min(event.0)))?;
            let mut clock = now / period + 1;
            for (tick, next) in batch.timed() {
                if tick / period >= clock {
                    take(&mut buffer, (clock, levels));
                }
                (clock, levels) = (tick / period + 1, next.0);
            }
            if clock * period < batch.end {
                take(&mut buffer, (clock, levels));
            }
        }
        Ok((buffer, simulation))
    }

    /// The watched bits as they are now.
    fn levels(&self, simulation: &mut Simulation) -> Result<u32> {
        let (bits, mut values) = (self.pins.outputs().concat(), self.simulator.idle.clone());
        for run in bits.chunk_by(|a, b| a.port == b.port) {
            values[run[0].port] = simulation.signal(run[0].port)?;
        }
        Ok(read(&bits, &values) as u32)
    }
}
