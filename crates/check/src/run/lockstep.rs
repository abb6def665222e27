//! Holding our own RTL to the model on every clock from reset, with no tolerance.
//!
//! Clock k is the rising edge at tick 2k. After it the pins show the pixel that the counters
//! held before it, coloured by the inputs of two clocks earlier.

use diagnostics::{Aspect, Code, Finding};
use driver::{Dut, read};
use itertools::chain;
use lab::{Build, Lab, Scene};
use signal::levels::{Batch, Change, Levels};
use signal::units::{Clocks, Ticks};
use simulation::sim::{Drive, Script};
use std::collections::VecDeque;
use text::words::level;

pub const SYNCHRONISER_CLOCKS: Clocks = 2;

pub struct Lockstep<'a> {
    dut: &'a Dut,
    lab: &'a Lab,
    build: &'a Build,
    values: Vec<u64>,
    /// Each with the clock at which it has passed the synchroniser.
    events: VecDeque<(Clocks, Drive)>,
    scene: Scene,
    clock: Clocks,
    /// Clocks since reset.
    running: Clocks,
    /// The changes of a whole frame of the scene that was painted, with offsets in clocks.
    frame: Vec<Change>,
    painted: Option<Scene>,
    expected: Option<Levels>,
    /// At the first clock at which the pins are not the model's.
    pub first_difference: Option<Finding>,
}

impl<'a> Lockstep<'a> {
    /// `None` unless it is our own RTL.
    pub fn new(dut: &'a Dut, script: &Script) -> Option<Self> {
        let (simulator, build) = (dut.source.simulator()?, dut.own.as_ref()?);
        let mut values = simulator.idle.clone();
        for drive in chain(script.initial.clone(), simulator.reset_drives(true)) {
            drive.apply(&mut values);
        }
        let release = chain(simulator.reset_drives(false), script.initial.clone());
        let events = chain(release.map(|drive| (0, drive)), script.events.clone());
        let delayed = |(tick, drive): (Ticks, Drive)| (tick / 2 + SYNCHRONISER_CLOCKS, drive);
        Some(Self {
            dut,
            lab: dut.lab.as_ref()?,
            build,
            scene: Scene {
                inputs: dut.wiring.inputs(&values),
                ..Scene::default()
            },
            values,
            events: events.map(delayed).collect(),
            clock: 0,
            running: 0,
            frame: Vec::new(),
            painted: None,
            expected: None,
            first_difference: None,
        })
    }

    /// Clocks into the frame.
    fn position(&self) -> u32 {
        (self.running % self.build.clocks_a_frame()) as u32
    }

    pub fn feed(&mut self, batch: &Batch) {
        let (lab, build, wiring) = (self.lab, self.build, &self.dut.wiring);
        let mut rest = &batch.changes[..];
        while self.clock < batch.end / 2 && self.first_difference.is_none() {
            while let Some((_, drive)) = self.events.front().filter(|at| at.0 <= self.clock) {
                drive.apply(&mut self.values);
                self.scene.inputs = wiring.inputs(&self.values);
                self.events.pop_front();
            }
            let mut resets = wiring.resets.iter();
            let in_reset = resets.any(|reset| read(&[reset.bit], &self.values) != 0);
            let next_event = self.events.front().map_or(u64::MAX, |(clock, _)| *clock);
            let room = match self.position() {
                1.. if in_reset => 1,
                position => build.clocks_a_frame() - u64::from(position),
            };
            let clocks = room.min(next_event.min(batch.end / 2) - self.clock) as u32;

            let start = (2 * self.clock - batch.start) as u32;
            let within = rest.partition_point(|change| change.offset < start + 2 * clocks);
            self.first_difference = self.compare(&rest[..within], start, clocks, in_reset);
            rest = &rest[within..];

            self.clock += u64::from(clocks);
            self.running += u64::from(clocks);
            if in_reset {
                self.running = 0;
                lab.reset(&mut self.scene);
            } else if self.position() == 0 {
                lab.end_frame(&mut self.scene, build, self.running - 1);
            }
        }
    }

    /// Compares a stretch in which nothing but the counters changes. It starts at offset `start`.
    fn compare(
        &mut self,
        actual: &[Change],
        start: u32,
        clocks: u32,
        in_reset: bool,
    ) -> Option<Finding> {
        let serves = |painted: &Scene| in_reset || self.lab.look_alike(painted, &self.scene);
        if !self.painted.as_ref().is_some_and(serves) {
            self.paint();
        }
        let (frame, position) = (&self.frame, self.position());
        let from = frame.partition_point(|change| change.offset <= position);
        let to = frame.partition_point(|change| change.offset < position + clocks);
        let (levels, later) = match frame[from - 1].levels {
            Levels(levels) if in_reset => (Levels(levels & !Levels::COLOUR), &[][..]),
            levels => (levels, &frame[from..to]),
        };
        let last = later.last().map_or(levels, |change| change.levels);
        let (before, offset) = (self.expected.replace(last), start);
        let opening = (before != Some(levels)).then_some(Change { offset, levels });
        let rest = actual.strip_prefix(opening.as_slice());
        if rest.is_some_and(|rest| Change::are_in_ticks(later, (position, start), rest)) {
            return None;
        }
        let in_batch = |change: &Change| change.in_ticks((position, start));
        let expected = Vec::from_iter(chain(opening, later.iter().map(in_batch)));
        let agreed = expected.iter().zip(actual).take_while(|(a, b)| a == b);
        let agreed = agreed.count();
        let parting = chain(expected.get(agreed), actual.get(agreed));
        let offset = parting.map(|change| change.offset).min()?;
        let at = |changes: &[Change]| {
            let last = changes.iter().rfind(|change| change.offset <= offset);
            last.map_or(before.unwrap_or_default(), |change| change.levels)
        };
        Some(self.describe((offset - start) / 2, at(&expected), at(actual), in_reset))
    }

    fn paint(&mut self) {
        let (timing, per_pixel) = (&self.build.timing, self.build.clocks_per_pixel as u32);
        let picture = self.lab.model.paint(&self.scene, timing.size());
        Change::draw(&picture, timing, per_pixel, &mut self.frame);
        self.painted = Some(self.scene.clone());
    }

    /// The difference that comes so many clocks into a stretch.
    fn describe(&self, clocks: u32, expected: Levels, actual: Levels, in_reset: bool) -> Finding {
        let sync = |pin, name| {
            let [actual, expected] = [actual, expected].map(|levels| level(levels.has(pin)));
            format!("{name} is {actual}, expected {expected}")
        };
        let (what, aspect) = match Levels(expected.0 ^ actual.0) {
            wrong if wrong.has(Levels::HSYNC) => (sync(Levels::HSYNC, "hsync"), Aspect::HsyncPulse),
            wrong if wrong.has(Levels::VSYNC) => (sync(Levels::VSYNC, "vsync"), Aspect::VsyncPulse),
            _ => {
                let (actual, expected) = (actual.colour(), expected.colour());
                let label = self.lab.model.requirement_of(&self.scene);
                let what = format!("the colour is {actual}, expected {expected}");
                (what, Aspect::Lab(label.to_owned()))
            }
        };
        let pixel = (self.position() + clocks) / self.build.clocks_per_pixel as u32;
        let width = self.build.timing.horizontal.total();
        let place = format!("at ({}, {})", pixel % width, pixel / width);
        let when = if in_reset {
            "while reset is held"
        } else {
            &place
        };
        let clock = self.clock + u64::from(clocks);
        let statement = format!("{what}, {when}, {clock} clocks into the run");
        let help = "our RTL must match the model on every clock: inputs pass two registers, and outputs one";
        let found = Finding::error(Code::Pixel, statement).about(&[aspect]);
        found.help(help).when(2 * clock)
    }
}
