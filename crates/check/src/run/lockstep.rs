//! Holding our own RTL to the model on every clock from reset, with no tolerance.
//!
//! Clock k is the rising edge at tick 2k. After it the pins show the pixel that the counters
//! held before it, coloured by the inputs of two clocks earlier.

use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use driver::wiring::read;
use lab::{Build, Lab, Scene};
use ports::Bit;
use signal::levels::{Batch, Change, Levels};
use signal::units::{Clocks, Ticks};
use signal::{Colour, Timing};
use simulation::sim::{Drive, Script};
use std::collections::VecDeque;
use text::words::level;

pub const SYNCHRONISER_CLOCKS: Clocks = 2;

pub struct Lockstep<'a> {
    dut: &'a Dut,
    lab: &'a Lab,
    build: &'a Build,
    reset: Vec<Bit>,
    values: Vec<u64>,
    /// Each with the clock at which it has passed the synchroniser.
    events: VecDeque<(u64, Drive)>,
    scene: Scene,
    clock: Clocks,
    /// Clocks into the frame, and since reset.
    position: u32,
    running: Clocks,
    /// The changes of a whole frame of this scene, with offsets in clocks.
    frame: (Option<Scene>, Vec<Change>),
    expected: Option<Levels>,
    pub first_difference: Option<Divergence>,
}

impl<'a> Lockstep<'a> {
    /// `None` unless it is our own RTL.
    pub fn new(dut: &'a Dut, script: &Script) -> Option<Self> {
        let (lab, build, simulator) = (
            dut.lab.as_ref()?,
            dut.own.as_ref()?,
            dut.source.simulator()?,
        );
        let mut values = simulator.idle.clone();
        script
            .initial
            .iter()
            .cloned()
            .chain(simulator.reset_drives(true))
            .for_each(|drive| drive.apply(&mut values));
        let release = simulator
            .reset_drives(false)
            .chain(script.initial.iter().cloned())
            .map(|drive| (0, drive));
        let events = release.chain(script.events.iter().cloned());
        Some(Self {
            dut,
            lab,
            build,
            reset: simulator.resets.iter().map(|reset| reset.bit).collect(),
            scene: Scene {
                inputs: dut.wiring.inputs(&values),
                ..Scene::default()
            },
            values,
            events: events
                .map(|(tick, drive)| (tick / 2 + SYNCHRONISER_CLOCKS, drive))
                .collect(),
            clock: 0,
            position: 0,
            running: 0,
            frame: (None, Vec::new()),
            expected: None,
            first_difference: None,
        })
    }

    pub fn feed(&mut self, batch: &Batch) {
        let frame_clocks = self.build.clocks_a_frame() as u32;
        let mut rest = &batch.changes[..];
        while self.clock < batch.end / 2 && self.first_difference.is_none() {
            while let Some((_, drive)) = self
                .events
                .front()
                .filter(|(clock, _)| *clock <= self.clock)
            {
                drive.apply(&mut self.values);
                self.scene.inputs = self.dut.wiring.inputs(&self.values);
                self.events.pop_front();
            }
            let in_reset = read(&self.reset, &self.values) != 0;
            let limit = self
                .events
                .front()
                .map_or(u64::MAX, |(clock, _)| *clock)
                .min(batch.end / 2);
            let room = if in_reset && self.position > 0 {
                1
            } else {
                frame_clocks - self.position
            };
            let clocks = (limit - self.clock).min(room.into()) as u32;

            let start = (2 * self.clock - batch.start) as u32;
            let (actual, later) =
                rest.split_at(rest.partition_point(|change| change.offset < start + 2 * clocks));
            self.first_difference = self.compare(actual, start, clocks, in_reset);
            rest = later;

            self.clock += u64::from(clocks);
            if in_reset {
                (self.position, self.running) = (0, 0);
                self.lab.reset(&mut self.scene);
                continue;
            }
            self.running += u64::from(clocks);
            self.position = (self.position + clocks) % frame_clocks;
            if self.position == 0 {
                self.lab
                    .end_frame(&mut self.scene, self.build, self.running - 1);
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
    ) -> Option<Divergence> {
        if self
            .frame
            .0
            .as_ref()
            .is_none_or(|painted| !in_reset && !self.lab.look_alike(painted, &self.scene))
        {
            self.paint();
        }
        let (frame, position) = (&self.frame.1, self.position);
        let from = frame.partition_point(|change| change.offset <= position);
        let to = if in_reset {
            from
        } else {
            frame.partition_point(|change| change.offset < position + clocks)
        };
        let first = Levels(frame[from - 1].levels.0 & if in_reset { !Levels::COLOUR } else { !0 });
        let before = self
            .expected
            .replace(frame[from..to].last().map_or(first, |change| change.levels));
        let opening = (before != Some(first)).then_some(Change {
            offset: start,
            levels: first,
        });
        let in_batch = |change: &Change| Change {
            offset: start + 2 * (change.offset - position),
            ..*change
        };

        let (actual_opening, actual_rest) =
            actual.split_at(usize::from(opening.is_some()).min(actual.len()));
        let differences = frame[from..to]
            .iter()
            .zip(actual_rest)
            .fold(false, |any, (a, b)| any | (in_batch(a) != *b));
        if actual_opening == opening.as_slice() && actual_rest.len() == to - from && !differences {
            return None;
        }
        let expected: Vec<Change> = opening
            .into_iter()
            .chain(frame[from..to].iter().map(in_batch))
            .collect();
        let agreed = expected
            .iter()
            .zip(actual)
            .take_while(|(a, b)| a == b)
            .count();
        let offset = [expected.get(agreed), actual.get(agreed)]
            .iter()
            .flatten()
            .map(|change| change.offset)
            .min()?;
        let at = |changes: &[Change]| {
            changes
                .iter()
                .rfind(|change| change.offset <= offset)
                .map_or(before.unwrap_or_default(), |change| change.levels)
        };
        Some(self.describe((offset - start) / 2, at(&expected), at(actual), in_reset))
    }

    fn paint(&mut self) {
        let Timing {
            horizontal,
            vertical,
            ..
        } = self.build.timing;
        let picture = self.lab.model.paint(&self.scene, self.build.timing.size());
        let (per_pixel, changes) = (self.build.clocks_per_pixel as u32, &mut self.frame.1);
        changes.clear();
        let (pulse_start, total) = (horizontal.pulse_start(), horizontal.total());
        let edges = [
            horizontal.visible,
            pulse_start,
            pulse_start + horizontal.pulse,
        ];
        let mut last = None;
        for y in 0..vertical.total() {
            let syncs_at =
                |x| Levels::new(horizontal.sync_at(x), vertical.sync_at(y), Colour::BLACK);
            let row = if y < vertical.visible {
                picture.row(y)
            } else {
                &[Colour::BLACK]
            };
            let idle = syncs_at(0);
            let visible = (0..)
                .zip(row)
                .map(|(x, colour)| (x, Levels(idle.0 | colour.0)));
            visible
                .chain(edges.map(|x| (x, syncs_at(x))))
                .for_each(|(x, levels)| {
                    if last.replace(levels) != Some(levels) {
                        changes.push(Change {
                            offset: (y * total + x) * per_pixel,
                            levels,
                        });
                    }
                });
        }
        self.frame.0 = Some(self.scene.clone());
    }

    fn describe(
        &self,
        clocks_in: u32,
        expected: Levels,
        actual: Levels,
        in_reset: bool,
    ) -> Divergence {
        let pixel = if in_reset {
            0
        } else {
            (self.position + clocks_in) / self.build.clocks_per_pixel as u32
        };
        let (x, y) = (
            pixel % self.build.timing.horizontal.total(),
            pixel / self.build.timing.horizontal.total(),
        );
        let sync = |pin, name| {
            format!(
                "{name} is {}, expected {}",
                level(actual.has(pin)),
                level(expected.has(pin))
            )
        };
        let (what, aspect) = match Levels(expected.0 ^ actual.0) {
            wrong if wrong.has(Levels::HSYNC) => (sync(Levels::HSYNC, "hsync"), Aspect::HsyncPulse),
            wrong if wrong.has(Levels::VSYNC) => (sync(Levels::VSYNC, "vsync"), Aspect::VsyncPulse),
            _ => (
                format!(
                    "the colour is {}, expected {}",
                    actual.colour(),
                    expected.colour()
                ),
                Aspect::Lab(self.lab.model.requirement_of(&self.scene).to_owned()),
            ),
        };
        let clock = self.clock + u64::from(clocks_in);
        let when = if in_reset {
            "while reset is held".to_owned()
        } else {
            format!("at ({x}, {y})")
        };
        Divergence {
            what: format!("{what}, {when}, {clock} clocks into the run"),
            aspect,
            tick: 2 * clock,
        }
    }
}

/// The first clock at which the pins are not the model's.
pub struct Divergence {
    what: String,
    aspect: Aspect,
    tick: Ticks,
}

impl Divergence {
    /// As an error whose statement starts with `lead`.
    pub fn error(self, lead: &str) -> Finding {
        Finding::error(Code::Pixel, format!("{lead}{}", self.what))
            .about(&[self.aspect])
            .help("our RTL must match the model on every clock: inputs pass two registers, and outputs one")
            .when(self.tick)
    }
}
