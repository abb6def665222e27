//! Where in a frame to look: at the corners of its windows, and where a count reaches its limit.
//!
//! A comparison mostly has a side that is linear in the beam's column, in its line or in time. So
//! its slope tells where it turns. That is only a guess, since a scene starts from the run's own state.

use super::Suspects;
use super::scene::{Beam, PIXELS};
use crate::source::Source;
use circuit::{Binary, Machine, NodeId, Op, SignalId, mask};
use itertools::Itertools;
use signal::units::Ticks;
use std::collections::{BTreeSet, HashSet};

/// Pixels or lines over which a slope is taken. It is more than the usual cell or tile.
const STRIDE: u32 = 32;
/// A column is tried with the lines of so many comparisons before and after its own in the source.
const NEIGHBOURS: usize = 3;
const MOST_MOMENTS: usize = 160;

/// Two sides that are compared or subtracted, and the bits in which they wrap.
struct Gauge([NodeId; 2], u32);

/// After how many steps a gauge's sides are all but equal, equal, and just past that.
type Turn = Option<[f64; 3]>;

pub struct Gauges {
    /// In the order of the source.
    all: Vec<Gauge>,
    /// For each suspect, whether it depends on each, or stands next to it.
    concerns: Vec<Vec<bool>>,
    counters: [Option<SignalId>; 2],
    registers: Vec<SignalId>,
}

impl Gauges {
    pub fn of(source: &Source, suspects: &Suspects) -> Self {
        let circuit = source.circuit;
        let mut nodes = source.nodes.clone();
        nodes.sort_by_key(|&node| circuit.place(node));
        let gauge = |node| {
            let (Op::Compare(..) | Op::Binary(Binary::Subtract), &[left, right]) =
                circuit.shape(node)
            else {
                return None;
            };
            let varying = [left, right]
                .into_iter()
                .filter(|&it| circuit.constant(it).is_none());
            let own = |side| {
                circuit
                    .copies_behind(side)
                    .iter()
                    .map(|&it| circuit.signals[it].width)
                    .min()
            };
            let width = varying
                .map(|side| own(side).unwrap_or(circuit.nodes[side].width))
                .max()?;
            (2..=u64::BITS)
                .contains(&width)
                .then_some((node, Gauge([left, right], width)))
        };
        let (nodes, all): (Vec<_>, _) = nodes.into_iter().filter_map(gauge).unzip();
        let concerns = suspects.iter().map(|suspect| {
            let own = suspect.nodes();
            let behind =
                HashSet::<_>::from_iter(circuit.cone_of_nodes(&own, &source.counters).nodes());
            let next = nodes.partition_point(|&it| circuit.place(it) < circuit.place(own[0]));
            let is_near =
                |at: usize| at.abs_diff(next) <= NEIGHBOURS || behind.contains(&nodes[at]);
            (0..nodes.len()).map(is_near).collect()
        });
        let signals = source.cone.signals.iter().copied();
        Self {
            all,
            concerns: concerns.collect(),
            counters: source.counters,
            registers: signals.filter(|&id| circuit.is_register(id)).collect(),
        }
    }

    /// What a state holds, but for its memories.
    pub fn registers(&self, state: &Machine) -> Vec<Option<u128>> {
        self.registers.iter().map(|&id| state.get(id)).collect()
    }

    /// The ticks at which scenes should start, from a state on and before `end`, each with the
    /// suspects that it is for.
    pub fn moments(
        &self,
        state: &Machine,
        beam: &Beam,
        (end, most_work): (Ticks, u64),
        suspects: &[usize],
    ) -> Vec<(Ticks, BTreeSet<usize>)> {
        let (mode, now) = (beam.mode, state.now());
        let (pixel, line, frame) = (
            mode.grid.pixel,
            mode.lock.line.mean_period,
            mode.lock.frame.mean_period,
        );
        let after = |pixels: u32, moved: Option<(SignalId, u32)>| {
            let mut machine = state.clone();
            if let Some((counter, by)) = moved {
                machine.set(counter, state.get(counter).map(|it| it + u128::from(by)));
                machine.held = Some(counter);
            }
            machine.run_to(now + (f64::from(pixels) * pixel) as Ticks);
            machine
        };
        let along = |axis: usize, most: f64| match self.counters[axis] {
            Some(counter) => self.turns(
                [0, STRIDE].map(|by| after(PIXELS.0, Some((counter, by)))),
                most,
            ),
            None => vec![None; self.all.len()],
        };
        let (columns, rows) = (along(0, line / pixel), along(1, frame / line));
        let work = state.work();
        let later = after(STRIDE, None);
        let a_playing = (state.work() - work) as f64 * f64::from(PIXELS.1) / f64::from(STRIDE);
        let times = self.turns([state.clone(), later], frame / pixel);

        // Where the count across starts, and where hsync does, is where lines begin.
        let across = self.counters[0].and_then(|it| state.get(it)).unwrap_or(0) as f64;
        let starts = [
            -across,
            (mode.lock.start as f64 - now as f64) % line / pixel,
        ];
        let turning = (0..self.all.len())
            .filter(|&at| columns[at].or(rows[at]).is_some())
            .collect_vec();
        let around = |rank: usize| {
            &turning[rank.saturating_sub(NEIGHBOURS)..turning.len().min(rank + NEIGHBOURS + 1)]
        };
        let mut all = Vec::new();
        for &suspect in suspects {
            let (concerns, mut places) = (&self.concerns[suspect], Vec::new());
            for (rank, &at) in turning.iter().enumerate() {
                if concerns[at] {
                    places.extend(
                        starts
                            .into_iter()
                            .cartesian_product(rows[at].into_iter().flatten()),
                    );
                }
                if around(rank).iter().any(|&it| concerns[it]) {
                    let mut lines =
                        Vec::from_iter(around(rank).iter().filter_map(|&it| rows[it]).flatten());
                    lines.push(lines.iter().sum::<f64>() / lines.len().max(1) as f64);
                    places.extend(columns[at].into_iter().flatten().cartesian_product(lines));
                }
            }
            let timed = (0..self.all.len()).filter(|&at| concerns[at] && columns[at].is_none());
            places.extend(timed.filter_map(|at| Some((times[at]?[1], 0.0))));
            places.extend((0..5).map(|part| {
                (
                    f64::from(PIXELS.0) + f64::from(part) * frame / pixel / 5.3,
                    0.0,
                )
            }));
            let later = |(x, y): (f64, f64)| (x - f64::from(PIXELS.0)) * pixel + y.round() * line;
            all.extend(
                places
                    .into_iter()
                    .map(|it| (now + later(it).rem_euclid(frame) as Ticks, suspect)),
            );
        }
        let mut moments: Vec<(Ticks, BTreeSet<usize>)> = Vec::new();
        for (tick, suspect) in all.into_iter().filter(|it| it.0 < end).sorted() {
            match moments
                .last_mut()
                .filter(|it| ((tick - it.0) as f64) < 3.5 * pixel)
            {
                Some((_, others)) => _ = others.insert(suspect),
                None => moments.push((tick, [suspect].into())),
            }
        }
        let playings: usize = moments.iter().map(|it| 1 + it.1.len()).sum();
        let share = most_work as f64 / a_playing / playings as f64;
        let share = share.min(MOST_MOMENTS as f64 / moments.len() as f64);
        // Steps of the golden ratio never keep to one column.
        let is_kept = |(number, _): &(usize, _)| (*number as f64 * 0.618_034).fract() < share;
        moments
            .into_iter()
            .enumerate()
            .filter(is_kept)
            .map(|it| it.1)
            .collect()
    }

    /// For each gauge, by two states that are a stride apart.
    fn turns(&self, mut states: [Machine; 2], most: f64) -> Vec<Turn> {
        let turn = |&Gauge([left, right], width): &Gauge| {
            let gap =
                |it: &mut Machine| Some(it.evaluate(right)? as i128 - it.evaluate(left)? as i128);
            let (gap, later) = (gap(&mut states[0])?, gap(&mut states[1])?);
            let half = 1 << (width - 1);
            let wrapped = |value: i128| ((value + half) & mask(width) as i128) - half;
            let slope = wrapped(gap - later) as f64 / f64::from(STRIDE);
            let mut gaps = [gap, wrapped(gap)].into_iter().map(|gap| gap as f64);
            let gap = gaps.find(|gap| (gap / slope).abs() < most)?;
            Some([-1.0, 0.0, 1.0].map(|more| gap / slope + more / slope.abs().min(1.0)))
        };
        self.all.iter().map(turn).collect()
    }
}
