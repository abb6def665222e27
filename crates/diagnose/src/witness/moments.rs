//! Where in a frame to look: at the corners of its windows, and where a count reaches its limit.
//!
//! A comparison mostly has a side that is linear in the beam's column, in its line or in time. So
//! its slope tells where it turns. That is only a guess, since a scene starts from the run's own state.

use super::Suspects;
use super::scene::{Beam, PIXELS};
use crate::source::Source;
use circuit::{Binary, Circuit, Machine, NodeId, Op, SignalId, mask};
use itertools::{Itertools, iproduct};
use signal::units::Ticks;
use std::collections::{BTreeSet, HashSet};

/// Pixels or lines over which a slope is taken. It is no less than the usual cell or tile.
const STRIDE: u32 = 32;
/// A column is tried with the lines of so many comparisons before and after its own in the source.
const NEIGHBOURS: usize = 3;
const MOST_MOMENTS: f64 = 160.0;
/// From this bit up, one bit of a count is taken for a slow clock.
const SLOW_BIT: u32 = 12;

/// Two sides that are compared or subtracted, and the bits in which they wrap. With no second side,
/// it turns where the last of those bits rises.
struct Gauge(NodeId, Option<NodeId>, u32);

/// After how many steps a gauge's sides are all but equal, equal, and just past that.
type Turn = Option<[f64; 3]>;
/// When a scene starts, and the suspects that it is for.
type Moment = (Ticks, BTreeSet<usize>);

impl Gauge {
    fn of(circuit: &Circuit, node: NodeId) -> Option<Self> {
        let width = |side: NodeId| {
            let copies = circuit.copies_behind(side).into_iter();
            let own = copies.map(|it| circuit.signals[it].width).min();
            let width = own.unwrap_or(circuit.nodes[side].width);
            circuit.constant(side).is_none().then_some(width)
        };
        let gauge = match circuit.shape(node) {
            (Op::Compare(..) | Op::Binary(Binary::Subtract), &[left, right]) => {
                Self(left, Some(right), width(left).max(width(right))?)
            }
            (Op::Select, &[count, bit]) if circuit.nodes[node].width == 1 => {
                let bit = circuit.constant(bit)?.min(127) as u32;
                (bit >= SLOW_BIT).then_some(Self(count, None, bit + 1))?
            }
            _ => return None,
        };
        (2..=u64::BITS).contains(&gauge.2).then_some(gauge)
    }

    /// By two states that are a stride apart, on a scale that is now at `here` and ends at `end`.
    fn turn(&self, states: &mut [Machine; 2], here: f64, end: f64) -> Turn {
        let (&Self(left, right, width), half) = (self, 1 << (self.2 - 1));
        let gap = |state: &mut Machine| {
            let limit = right.map_or(Some(half as u128), |it| state.evaluate(it))?;
            Some((limit as i128).wrapping_sub(state.evaluate(left)? as i128))
        };
        let (gap, later) = (gap(&mut states[0])?, gap(&mut states[1])?);
        let wrapped = |value: i128| (value.wrapping_add(half) & mask(width) as i128) - half;
        let slope = wrapped(gap.wrapping_sub(later)) as f64 / f64::from(STRIDE);
        let short = wrapped(gap);
        let steps = [gap, short, short + 2 * half, short - 2 * half].map(|it| it as f64 / slope);
        let near = steps.into_iter().filter(|steps| steps.abs() < end);
        let steps = near.min_by_key(|steps| !(0.0..end).contains(&(here + steps)))?;
        Some([-1.0, 0.0, 1.0].map(|more| steps + more / slope.abs().min(1.0)))
    }
}

pub struct Gauges {
    /// In the order of the source.
    all: Vec<Gauge>,
    /// For each suspect, whether it depends on each, or stands next to it.
    concerns: Vec<Vec<bool>>,
    counters: [Option<SignalId>; 2],
}

/// Where each gauge turns: in pixels across, in lines down, and in pixels of time.
struct Turns {
    columns: Vec<Turn>,
    lines: Vec<Turn>,
    times: Vec<Turn>,
    /// The columns at which the count across starts, and hsync does.
    starts: [f64; 2],
}

impl Gauges {
    pub fn of(source: &Source, suspects: &Suspects) -> Self {
        let (circuit, counters) = (source.circuit, source.counters);
        let nodes = source.nodes.iter().sorted_by_key(|&&it| circuit.place(it));
        let gauges = nodes.filter_map(|&node| Some((node, Gauge::of(circuit, node)?)));
        let (nodes, all): (Vec<_>, _) = gauges.unzip();
        let concerns = Vec::from_iter(suspects.iter().map(|suspect| {
            let own = suspect.nodes();
            let behind: HashSet<_> = circuit
                .cone_of_nodes(&own, &counters)
                .nodes()
                .into_iter()
                .collect();
            let next = nodes.partition_point(|&it| circuit.place(it) < circuit.place(own[0]));
            let is_near =
                |at: usize| at.abs_diff(next) <= NEIGHBOURS || behind.contains(&nodes[at]);
            (0..nodes.len()).map(is_near).collect()
        }));
        Self {
            all,
            concerns,
            counters,
        }
    }

    /// Those within a frame of a state and before `end`, as many as so much work allows.
    pub fn moments(
        &self,
        state: &Machine,
        beam: &Beam,
        (end, most_work): (Ticks, u64),
        suspects: &[usize],
    ) -> Vec<Moment> {
        let (work, pixel, lock) = (state.work(), beam.mode.grid.pixel, &beam.mode.lock);
        let turns = self.turns(state, beam);
        let a_pixel = (state.work() - work) as f64 / f64::from(STRIDE + 4 * PIXELS.0);
        let mut ticks = Vec::new();
        for &suspect in suspects {
            for (x, y) in turns.places(&self.concerns[suspect]) {
                let later = (x - f64::from(PIXELS.0)) * pixel + y.round() * lock.line.mean_period;
                let tick = state.now() + later.rem_euclid(lock.frame.mean_period) as Ticks;
                ticks.extend((tick < end).then_some((tick, suspect)));
            }
        }
        let mut moments: Vec<Moment> = Vec::new();
        for (tick, suspect) in ticks.into_iter().sorted() {
            match moments.last_mut() {
                Some((start, all)) if ((tick - *start) as f64) < 3.5 * pixel => {
                    _ = all.insert(suspect)
                }
                _ => moments.push((tick, [suspect].into())),
            }
        }
        let playings: usize = moments.iter().map(|it| 1 + it.1.len()).sum();
        let share = most_work as f64 / (playings as f64 * f64::from(PIXELS.1) * a_pixel);
        let share = share.min(MOST_MOMENTS / moments.len() as f64);
        // Steps of the golden ratio never keep to one column.
        let mut fractions = (0..).map(|number| (f64::from(number) * 0.618_034).fract());
        moments.retain(|_| fractions.next() < Some(share));
        moments
    }

    fn turns(&self, state: &Machine, beam: &Beam) -> Turns {
        let (pixel, lock) = (beam.mode.grid.pixel, &beam.mode.lock);
        let (line, frame) = (lock.line.mean_period, lock.frame.mean_period);
        let count = |axis: usize| {
            self.counters[axis]
                .and_then(|it| state.get(it))
                .unwrap_or(0)
        };
        // A counter that is held elsewhere needs a few pixels to fill the pipeline.
        let after = |pixels: u32, moved: Option<(usize, u32)>| {
            let mut machine = state.clone();
            if let Some((axis, by)) = moved
                && let Some(counter) = self.counters[axis]
            {
                machine.set(counter, Some(count(axis) + u128::from(by)));
                machine.held = Some(counter);
            }
            machine.run_to(state.now() + (f64::from(pixels) * pixel) as Ticks);
            machine
        };
        let turns = |mut states: [Machine; 2], here: u128, end: f64| {
            Vec::from_iter(
                self.all
                    .iter()
                    .map(|it| it.turn(&mut states, here as f64, end)),
            )
        };
        let along = |axis| [0, STRIDE].map(|by| after(PIXELS.0, Some((axis, by))));
        let hsync = (lock.start as f64 - state.now() as f64) % line / pixel;
        Turns {
            columns: turns(along(0), count(0), line / pixel),
            lines: turns(along(1), count(1), frame / line),
            times: turns([state.clone(), after(STRIDE, None)], 0, frame / pixel),
            starts: [-(count(0) as f64), hsync],
        }
    }
}

impl Turns {
    /// The columns and lines that matter to a suspect with these concerns.
    fn places(&self, concerns: &[bool]) -> Vec<(f64, f64)> {
        let (columns, lines) = (&self.columns, &self.lines);
        let turning =
            Vec::from_iter((0..lines.len()).filter(|&at| columns[at].or(lines[at]).is_some()));
        // A few are for what does not turn at all, and the first is now.
        let mut places = Vec::from_iter(
            (0..5).map(|part| (f64::from(PIXELS.0 + 37 * part), f64::from(89 * part))),
        );
        for (rank, &at) in turning.iter().enumerate() {
            let around = turning.iter().take(rank + NEIGHBOURS + 1);
            let around = around.skip(rank.saturating_sub(NEIGHBOURS));
            if concerns[at] {
                places.extend(iproduct!(self.starts, lines[at].into_iter().flatten()));
            }
            if around.clone().any(|&it| concerns[it]) {
                let mut near = Vec::from_iter(around.filter_map(|&it| lines[it]).flatten());
                near.push(near.iter().sum::<f64>() / near.len().max(1) as f64);
                places.extend(iproduct!(columns[at].into_iter().flatten(), near));
            }
        }
        let timed = (0..lines.len()).filter(|&at| concerns[at] && columns[at].is_none());
        places.extend(timed.filter_map(|at| Some((self.times[at]?[1], 0.0))));
        places
    }
}
