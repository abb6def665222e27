//! Why a sync never pulses: back from the pin, to the first thing that stands still although what
//! feeds it moves.

use super::syncs::step;
use super::{Suspect, Suspects};
use anyhow::Result;
use circuit::{Circuit, Comparison, Follow, Machine, Place, SignalId};
use signal::Timing;
use simulation::design::Elaboration;
use simulation::sim::Script;
use std::collections::BTreeSet;

/// More than two lines, at five clocks a pixel.
const CLOCKS_WATCHED: u64 = 10_000;
/// Nodes evaluated in one experiment.
const MOST_WORK: u64 = 2_000_000;
const MOST_EXPERIMENTS: usize = 8;

struct Bench<'a> {
    circuit: &'a Circuit,
    start: Machine<'a>,
    clock: SignalId,
    experiments: usize,
}

pub(super) fn suspects(
    elaboration: &Elaboration,
    script: &Script,
    axis: usize,
) -> Result<Suspects> {
    let (circuit, sync) = (&elaboration.circuit, elaboration.sync(axis));
    let (cone, mut suspects) = (elaboration.cone(&[sync]), Suspects::default());
    let probe = elaboration.probe(&[elaboration.slice(sync)]);
    let (Some(clock), Some(counter)) = (probe.clock(), elaboration.counters()[axis]) else {
        return Ok(suspects);
    };
    // Late enough for whatever is only slow to start.
    let mut start = probe.states(script, &[20 * CLOCKS_WATCHED])?.remove(0);
    start.rest();
    let mut bench = Bench {
        circuit,
        start,
        clock,
        experiments: 0,
    };
    let Some(moving) = bench.moving(&cone.signals, None) else {
        return Ok(suspects);
    };
    let edges = circuit.comparisons_of(counter, &circuit.cone_to_counters(elaboration.slice(sync)));
    let mut compared = Vec::from_iter(
        edges
            .iter()
            .map(|edge| Suspect::from(circuit.nodes[edge.node].place)),
    );
    if !moving.contains(&counter) {
        suspects.add_best(
            bench
                .first_stuck(counter, &moving, &mut BTreeSet::new())
                .map(Suspect::from),
        );
    } else if let Some(short) = ends_early(circuit, counter, &edges, axis) {
        suspects.add_best([short.into()]);
    } else {
        suspects.add_best(std::mem::take(&mut compared));
    }
    let limits = circuit
        .limits_of(counter)
        .into_iter()
        .map(|limit| limit.node);
    let others = circuit.step_of(counter).into_iter().chain(limits);
    suspects.likely.extend(
        others
            .map(|node| circuit.nodes[node].place.into())
            .chain(compared),
    );
    Ok(suspects)
}

/// The limit of a count that wraps before its pulse would begin.
fn ends_early(
    circuit: &Circuit,
    counter: SignalId,
    edges: &[Comparison],
    axis: usize,
) -> Option<Place> {
    let first = edges.iter().map(|edge| edge.threshold()).min()?;
    let last = circuit
        .limits_of(counter)
        .into_iter()
        .max_by_key(|limit| limit.threshold())?;
    // A count that ends where the other axis of a timing does is right, and the sync reads the wrong one.
    let ends_here = |timing: &Timing| {
        let total = [timing.vertical, timing.horizontal][axis].total();
        [last.threshold(), last.threshold() + 1].contains(&total.into())
    };
    let is_the_other_count = Timing::taught().iter().any(ends_here);
    (last.threshold() < first && !is_the_other_count).then_some(circuit.nodes[last.node].place)
}

impl Bench<'_> {
    /// Those of `signals` that change, with one held at its other level if asked. `None` if that
    /// cannot be told.
    fn moving(
        &mut self,
        signals: &[SignalId],
        flipped: Option<SignalId>,
    ) -> Option<BTreeSet<SignalId>> {
        self.experiments += 1;
        let mut machine = self.start.clone();
        if let Some(signal) = flipped {
            machine.set(signal, Some(machine.get(signal)? ^ 1));
            machine.held = Some(signal);
        }
        // A register that is set once and stays there does not move.
        (0..16).for_each(|_| machine.tick(self.clock));
        let still = signals
            .iter()
            .filter(|&&signal| self.circuit.signals[signal].words.is_none());
        let mut still: Vec<_> = still
            .map(|&signal| Some((signal, machine.get(signal)?)))
            .collect::<Option<_>>()?;
        let mut moving = BTreeSet::new();
        for _ in 0..CLOCKS_WATCHED {
            machine.tick(self.clock);
            let changed =
                still.extract_if(.., |(signal, value)| machine.get(*signal) != Some(*value));
            moving.extend(changed.map(|(signal, _)| signal));
            if still.is_empty() {
                break;
            } else if machine.work - self.start.work > MOST_WORK {
                return None;
            }
        }
        Some(moving)
    }

    /// `signal` stands still. The fault is its own, unless another that stands still holds it so.
    fn first_stuck(
        &mut self,
        signal: SignalId,
        moving: &BTreeSet<SignalId>,
        seen: &mut BTreeSet<SignalId>,
    ) -> Option<Place> {
        let circuit = self.circuit;
        let writers = &circuit.signals[signal].writers;
        seen.insert(signal);
        for read in circuit.reads_of_block(writers) {
            if moving.contains(&read) || circuit.is_input(read) || seen.contains(&read) {
                continue;
            }
            let holds_it = !circuit.is_register(signal)
                && self.is_held_for_good(read, moving, seen)
                || circuit.signals[read].width == 1
                    && self.experiments < MOST_EXPERIMENTS
                    && !self.moving(&[signal], Some(read))?.is_empty();
            if holds_it {
                return self.first_stuck(read, moving, seen);
            }
        }
        step(circuit, signal).or_else(|| Some(circuit.assignments[*writers.last()?].place))
    }

    /// Whether a signal is, or comes from, a register that stands still and has not been looked at.
    fn is_held_for_good(
        &self,
        signal: SignalId,
        moving: &BTreeSet<SignalId>,
        seen: &BTreeSet<SignalId>,
    ) -> bool {
        let circuit = self.circuit;
        let is_register = |other| circuit.is_register(other);
        let behind = if is_register(signal) {
            vec![signal]
        } else {
            circuit
                .cone_until(&[circuit.whole(signal)], Follow::Everything, is_register)
                .signals
        };
        behind
            .iter()
            .any(|other| is_register(*other) && !moving.contains(other) && !seen.contains(other))
    }
}
