//! Why a sync never pulses: back from the pin, to the first thing that stands still although what
//! feeds it moves.

use super::{Run, Suspects, all_of, syncs::step};
use anyhow::Result;
use circuit::{Circuit, Comparison, Follow, Machine, Place, SignalId};
use signal::Timing;
use std::collections::BTreeSet;

/// More than two lines, at five clocks a pixel.
const CLOCKS_WATCHED: u64 = 10_000;
/// Nodes evaluated in one experiment.
const MOST_WORK: u64 = 2_000_000;
const MOST_EXPERIMENTS: usize = 8;

struct Search<'a> {
    circuit: &'a Circuit,
    start: Machine<'a>,
    experiments: usize,
    /// The signals that move, and those that stand still and have been looked at.
    passed: BTreeSet<SignalId>,
}

pub fn suspects(run: Run, axis: usize) -> Result<Suspects> {
    let (elaboration, circuit, script) = (run.elaboration, run.circuit, &run.replay.script);
    let (sync, mut suspects) = (elaboration.sync_pin(axis), Suspects::default());
    let probe = elaboration.probe(std::slice::from_ref(&sync));
    let Some(counter) = elaboration.counters()[axis] else {
        return Ok(suspects);
    };
    let late = 10 * CLOCKS_WATCHED * elaboration.connected.simulator.clock_ticks();
    let mut search = Search {
        circuit,
        // Late enough for whatever is only slow to start.
        start: probe.at_rest(script, &[late])?.remove(0),
        experiments: 0,
        passed: BTreeSet::new(),
    };
    let cone = super::Pin::Sync(axis).cone(elaboration);
    let Some(moving) = search.moving(&cone.signals, None) else {
        return Ok(suspects);
    };
    let edges = circuit.comparisons_of(counter, &circuit.cone_to_counters(sync));
    let (mut compared, limits) = (all_of(&edges), circuit.limits_of(counter));
    suspects.best = if !moving.contains(&counter) {
        search.passed.extend(moving);
        all_of(search.first_stuck(counter))
    } else if let Some(short) = ends_early(&limits, &edges, axis) {
        vec![short.into()]
    } else {
        std::mem::take(&mut compared)
    };
    suspects.likely = [all_of(step(circuit, counter)), all_of(&limits), compared].concat();
    Ok(suspects)
}

/// The limit of a count that wraps before its pulse would begin.
fn ends_early(limits: &[Comparison], edges: &[Comparison], axis: usize) -> Option<Place> {
    let first = edges.iter().map(Comparison::threshold).min()?;
    let last = limits.iter().max_by_key(|limit| limit.threshold())?;
    // A count that ends where the other axis of a timing does is right, and the sync reads the wrong one.
    let ends_here = |timing: &Timing| {
        let total = [timing.vertical, timing.horizontal][axis].total();
        [last.threshold(), last.threshold() + 1].contains(&total.into())
    };
    let is_the_other_count = Timing::taught().iter().any(ends_here);
    (last.threshold() < first && !is_the_other_count).then_some(last.place)
}

impl Search<'_> {
    /// Those of `signals` that change, with one held at its other level if asked. `None` if that
    /// cannot be told.
    fn moving(&mut self, signals: &[SignalId], flipped: Option<SignalId>) -> Option<Vec<SignalId>> {
        self.experiments += 1;
        let (mut machine, limit) = (self.start.clone(), self.start.work() + MOST_WORK);
        if let Some(signal) = flipped {
            machine.set(signal, Some(machine.get(signal)? ^ 1));
            machine.held = Some(signal);
        }
        // A register that is set once and stays there does not move.
        machine.tick(16);
        let (mut still, mut moving) = (Vec::new(), Vec::new());
        for &signal in signals {
            if self.circuit.signals[signal].words.is_none() {
                still.push((signal, machine.get(signal)?));
            }
        }
        for _ in 0..CLOCKS_WATCHED {
            machine.tick(1);
            let changed = still.extract_if(.., |(id, value)| machine.get(*id) != Some(*value));
            moving.extend(changed.map(|(signal, _)| signal));
            if still.is_empty() {
                break;
            } else if machine.work() > limit {
                return None;
            }
        }
        Some(moving)
    }

    /// `signal` stands still. The fault is its own, unless another that stands still holds it so.
    fn first_stuck(&mut self, signal: SignalId) -> Option<Place> {
        let circuit = self.circuit;
        self.passed.insert(signal);
        for read in circuit.reads_of(&circuit.signals[signal].writers) {
            if self.passed.contains(&read) || circuit.is_input(read) {
                continue;
            }
            let holds_it = !circuit.is_register(signal) && self.is_held_for_good(read)
                || circuit.signals[read].width == 1
                    && self.experiments < MOST_EXPERIMENTS
                    && !self.moving(&[signal], Some(read))?.is_empty();
            if holds_it {
                return self.first_stuck(read);
            }
        }
        step(circuit, signal).or_else(|| Some(circuit.writers(signal).next_back()?.place))
    }

    /// Whether a signal is, or comes from, a register that stands still and has not been looked at.
    fn is_held_for_good(&self, signal: SignalId) -> bool {
        let circuit = self.circuit;
        let is_register = |other| circuit.is_register(other);
        let is_stuck = |other| is_register(other) && !self.passed.contains(&other);
        if is_register(signal) {
            return is_stuck(signal);
        }
        let behind = circuit.cone_until(&[circuit.whole(signal)], Follow::Everything, is_register);
        behind.signals.into_iter().any(is_stuck)
    }
}
