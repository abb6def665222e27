//! A few pixels of a wrong frame, each with the design's state just before it.

use anyhow::Result;
use circuit::{Cone, Follow, Machine, NodeId, Seen, SignalId};
use diagnostics::{Clue, Code, Finding};
use driver::mode::Mode;
use driver::waves::Replay;
use signal::units::{Frames, Ticks};
use signal::{Colour, Frame};
use simulation::design::Elaboration;
use simulation::sim::Script;
use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};

const WRONG_PIXELS: usize = 12;
const EDGE_PIXELS: usize = 24;
/// The longest pipeline that is followed, in pixels and in clocks.
const DEEPEST: (f64, u64) = (3.0, 6);
/// Nearer to the picture's border than this, a sample also sees video-on change.
const BORDER: u32 = 12;
/// A run is repeated in full only for about a third of a second, or if that is cheap beside the check.
const CHEAP: Ticks = 60_000_000;
/// At which the colour is followed, if a finding has no pixel.
const MOMENTS: u64 = 61;
/// How many of the run's earlier inputs are tried again, and on how many samples.
const EARLIER: (usize, usize) = (100, 4);

type Pixel = (u32, u32);

pub(super) struct Sample<'a> {
    pub state: Machine<'a>,
    pub tick: Ticks,
    pub expected: Colour,
    pub is_wrong: bool,
    actual: Colour,
}

pub(super) struct Samples<'a> {
    pub elaboration: &'a Elaboration<'a>,
    /// The run that they were taken from.
    pub script: Script,
    /// All that feeds the syncs. They are right, so what they share with the colour is too.
    pub scan: Cone,
    /// The finding's own pixel first.
    pub all: Vec<Sample<'a>>,
    /// How far the wrong pixels reach from the first, across and down.
    pub extent: [i128; 2],
    /// From a sample's state to its pixel.
    clocks: u64,
    clock: SignalId,
    work: Cell<u64>,
}

impl<'a> Samples<'a> {
    /// `None` unless the machine gives the finding's pixel as the simulation did.
    pub fn take(
        elaboration: &'a Elaboration<'a>,
        mode: &Mode,
        script: &Script,
        frames_checked: Frames,
        found: &Finding,
    ) -> Result<Option<Self>> {
        let Some(tick) = found.tick else {
            return Ok(None);
        };
        let frame = mode.place_of(tick).0;
        if frame > 1 {
            let (script, tick) = hurried(mode, script, tick);
            let samples = Self::at(elaboration, mode, script, tick, found)?;
            if samples
                .as_ref()
                .is_some_and(|samples| samples.all.iter().all(|sample| samples.is_true(sample)))
            {
                return Ok(samples);
            }
        }
        if tick > CHEAP && frame > frames_checked / 4 {
            return Ok(None);
        }
        let samples = Self::at(elaboration, mode, script.clone(), tick, found)?;
        let Some(mut samples) = samples.filter(|samples| samples.is_true(&samples.all[0])) else {
            return Ok(None);
        };
        let mut all = std::mem::take(&mut samples.all);
        all.retain(|sample| samples.is_true(sample));
        Ok(Some(Self { all, ..samples }))
    }

    /// The finding's pixel is drawn at `tick`.
    fn at(
        elaboration: &'a Elaboration<'a>,
        mode: &Mode,
        script: Script,
        tick: Ticks,
        found: &Finding,
    ) -> Result<Option<Self>> {
        let probe = elaboration.probe(&elaboration.slices(&elaboration.colour_bits()));
        let (Some(clock), Some(mismatch)) = (probe.clock(), &found.mismatch) else {
            return Ok(None);
        };
        let (actual, pixel) = (&mismatch.actual, found.pixel.unwrap_or_default());
        let expected = if found.clue == Clue::Expected {
            &mismatch.expected
        } else {
            actual
        };
        let pixels = choose(expected, actual, pixel);
        let Some(&(x, y)) = pixels.first() else {
            return Ok(None);
        };
        let clocks = depth(mode);
        let start = |&(x, y): &Pixel| {
            let across = (f64::from(x) - f64::from(pixel.0) + 0.5) * mode.grid.pixel;
            let down = (f64::from(y) - f64::from(pixel.1)) * mode.lock.line.mean_period;
            ((tick as f64 + across + down) as Ticks & !1).saturating_sub(2 * clocks)
        };
        let mut ticks = Vec::from_iter(pixels.iter().map(start));
        ticks.sort_unstable();
        let states = probe.states(&script, &ticks)?;
        let sample = |place @ &(x, y): &Pixel| {
            let (tick, expected, actual) = (start(place), expected.pixel(x, y), actual.pixel(x, y));
            let mut state = states[ticks.partition_point(|&other| other < tick)].clone();
            state.rest();
            Sample {
                state,
                tick,
                expected,
                is_wrong: expected != actual,
                actual,
            }
        };
        let is_wrong = |x: u32, y: u32| {
            x < actual.width() && y < actual.height() && expected.pixel(x, y) != actual.pixel(x, y)
        };
        let reach = |(dx, dy): Pixel| {
            (0..)
                .take_while(|by| is_wrong(x + by * dx, y + by * dy))
                .count() as i128
        };
        let mut samples = Self {
            elaboration,
            script,
            scan: elaboration.cone(&[elaboration.sync(0), elaboration.sync(1)]),
            all: pixels.iter().map(sample).collect(),
            extent: [(1, 0), (0, 1)].map(reach),
            clocks,
            clock,
            work: Cell::new(0),
        };
        // Where in its pixel the monitor looks depends on the design, so the samples settle it.
        let delays = [clocks - 1, clocks + 2, clocks, clocks + 1].into_iter();
        let best = delays.max_by_key(|&clocks| {
            samples.clocks = clocks;
            samples
                .all
                .iter()
                .filter(|sample| samples.is_true(sample))
                .count()
        });
        Ok(best.map(|clocks| Self { clocks, ..samples }))
    }

    fn is_true(&self, sample: &Sample<'a>) -> bool {
        self.colour(sample, |_| {}) == Some(sample.actual)
    }

    fn run(&self, sample: &Sample<'a>, prepare: impl FnOnce(&mut Machine)) -> Machine<'a> {
        let mut machine = sample.state.clone();
        prepare(&mut machine);
        (0..self.clocks).for_each(|_| machine.tick(self.clock));
        self.work
            .set(self.work() + machine.work - sample.state.work);
        machine
    }

    /// Nodes evaluated so far.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn colour(
        &self,
        sample: &Sample<'a>,
        prepare: impl FnOnce(&mut Machine),
    ) -> Option<Colour> {
        self.elaboration.colour(&self.run(sample, prepare))
    }

    /// The nodes that the colour of the first `count` samples is worked out from, the nearest to
    /// the pins first, and the values of all nodes.
    pub fn live_nodes(
        &self,
        count: usize,
        prepare: impl Fn(&mut Machine),
    ) -> (Vec<NodeId>, Vec<Seen>) {
        let mut seen = None;
        for sample in self.all.iter().take(count) {
            let watch = |machine: &mut Machine| {
                prepare(machine);
                machine.watch_nodes(seen);
            };
            seen = self.run(sample, watch).seen;
        }
        let (seen, pins) = (
            seen.unwrap_or_default(),
            self.elaboration.slices(&self.elaboration.colour_bits()),
        );
        (
            self.outside_the_scan(&self.elaboration.circuit.live_cone(&pins, &seen)),
            seen,
        )
    }

    pub fn outside_the_scan(&self, cone: &Cone) -> Vec<NodeId> {
        let (mut nodes, shared) = (
            cone.nodes(),
            HashSet::<NodeId>::from_iter(self.scan.nodes()),
        );
        nodes.retain(|node| !shared.contains(node));
        nodes
    }

    /// Under how many of the inputs that the run had before, and with no such fault, a change
    /// alters the picture.
    pub fn changed_under_earlier_inputs(&self, change: impl Fn(&mut Machine)) -> usize {
        let events = &self.script.events;
        let earlier = &events[..events.partition_point(|(tick, _)| *tick <= self.all[0].tick)];
        let mut counts = Vec::from_iter(
            (0..earlier.len())
                .filter(|&count| count == 0 || earlier[count - 1].0 != earlier[count].0),
        );
        counts.drain(..counts.len().saturating_sub(EARLIER.0));
        let is_changed = |count: &usize| {
            let rewind =
                |machine: &mut Machine| self.elaboration.set_inputs(machine, &self.script, *count);
            let step = self.all.len().div_ceil(EARLIER.1);
            self.all.iter().step_by(step).any(|sample| {
                self.colour(sample, rewind)
                    != self.colour(sample, |machine| {
                        rewind(machine);
                        change(machine)
                    })
            })
        };
        counts.into_iter().filter(is_changed).count()
    }
}

/// What the colour is worked out from at a finding's pixel, or all over the first frame if it has
/// none. Where that cannot be followed, it is what the colour's value can be made of.
pub fn behind_the_colour(
    elaboration: &Elaboration,
    replay: &Replay,
    found: &Finding,
) -> Result<Cone> {
    let (circuit, pins) = (
        &elaboration.circuit,
        elaboration.slices(&elaboration.colour_bits()),
    );
    let probe = elaboration.probe(&pins);
    let (Some(clock), Some(mode)) = (probe.clock(), &replay.mode) else {
        return Ok(circuit.cone(&pins, Follow::Data));
    };
    let clocks = depth(mode);
    let (script, ticks) = match found.tick {
        Some(tick) if found.code != Code::BlankScreen => {
            let (script, tick) = hurried(mode, &replay.script, tick);
            (script, vec![tick.saturating_sub(2 * clocks)])
        }
        _ => (replay.script.clone(), mode.moments(MOMENTS)),
    };
    let mut seen = None;
    for mut machine in probe.states(&script, &ticks)? {
        machine.watch_nodes(seen);
        machine.rest();
        (0..clocks + 2).for_each(|_| machine.tick(clock));
        seen = machine.seen;
    }
    Ok(circuit.live_cone(&pins, &seen.unwrap_or_default()))
}

/// Clocks from a state to the pixel that it decides, at most.
fn depth(mode: &Mode) -> u64 {
    ((DEEPEST.0 * mode.grid.pixel / 2.0) as u64).max(DEEPEST.1)
}

/// The run with its inputs' changes crowded in before an early frame, and the tick in that frame
/// which matches `tick`. Many designs then show the same picture, far sooner.
fn hurried(mode: &Mode, script: &Script, tick: Ticks) -> (Script, Ticks) {
    let kept = Frames::from(mode.lock.start < mode.lock.frame.period / 2);
    if mode.place_of(tick).0 <= kept {
        return (script.clone(), tick);
    }
    let skipped = (mode.place_of(tick).0 - kept) as f64 * mode.lock.frame.mean_period;
    let pace = mode.tick_before(kept) as f64 / tick as f64;
    let events = script.events.iter().filter(|(at, _)| *at <= tick);
    let events = events.map(|(at, drive)| ((*at as f64 * pace) as Ticks & !1, drive.clone()));
    (
        Script {
            events: events.collect(),
            ..script.clone()
        },
        tick - skipped as Ticks,
    )
}

/// Wrong pixels with their neighbours, and both sides of edges all over the picture. The first is
/// `own` if that is wrong. If none is wrong, they are only those of edges.
fn choose(expected: &Frame, actual: &Frame, own: Pixel) -> Vec<Pixel> {
    let (width, height) = actual.size();
    let (mut wrong, mut upright, mut level) = (Vec::new(), Vec::new(), Vec::new());
    for y in 0..height {
        let (row, above, seen) = (
            expected.row(y),
            expected.row(y.saturating_sub(1)),
            actual.row(y),
        );
        for (x, at) in (0..width).zip(0usize..) {
            if row[at] != seen[at] {
                wrong.push((x, y));
            } else if row[at] != row[at.saturating_sub(1)] {
                upright.push((x, y));
            } else if row[at] != above[at] {
                level.push((x, y));
            }
        }
    }
    if wrong.is_empty() {
        let is_inside =
            |&(x, y): &Pixel| x.min(y) > BORDER && x + BORDER < width && y + BORDER < height;
        upright.retain(is_inside);
        level.retain(is_inside);
    }
    let mut pixels = Vec::from_iter(
        wrong
            .iter()
            .find(|&&pixel| pixel == own)
            .or(wrong.first())
            .copied(),
    );
    pixels.extend(spread(&wrong, WRONG_PIXELS));
    for (x, y) in pixels.clone() {
        pixels.extend([
            (x.wrapping_sub(1), y),
            (x + 1, y),
            (x, y.wrapping_sub(1)),
            (x, y + 1),
        ]);
    }
    pixels.extend(spread(&upright, EDGE_PIXELS / 2).flat_map(|(x, y)| [(x - 1, y), (x, y)]));
    pixels.extend(spread(&level, EDGE_PIXELS / 2).flat_map(|(x, y)| [(x, y - 1), (x, y)]));
    if !wrong.is_empty() {
        pixels.extend([(0, 0), (width / 2, height / 2), (width - 1, height - 1)]);
    }
    let mut seen = BTreeSet::new();
    pixels.retain(|&(x, y)| x < width && y < height && seen.insert((x, y)));
    pixels
}

/// Some of them, from all over. Steps of the golden ratio never keep to one column.
fn spread(pixels: &[Pixel], count: usize) -> impl Iterator<Item = Pixel> {
    let at = move |step: usize| ((step as f64 * 0.618_034).fract() * pixels.len() as f64) as usize;
    let last = pixels.last().into_iter();
    last.chain((1..count).filter_map(move |step| pixels.get(at(step))))
        .copied()
}
