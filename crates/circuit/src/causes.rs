//! Following bits back through a machine's history, to all that made a difference to them.

mod statements;
mod writes;

use super::machine::history::{History, Stamp};
use super::machine::{Machine, Write};
use super::{BlockKind, Circuit, NodeId, Place, SignalId, Slice, Statement};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

const MOST_CAUSES: usize = 20_000;

/// A signal's value at one moment, and what gave it that.
#[derive(Default)]
pub struct Cause {
    pub signal: SignalId,
    pub word: usize,
    /// Those that `value` has.
    pub bits: Range<u32>,
    pub value: Option<u128>,
    /// An even tick at which the signal has the value, unless it has it only within an edge.
    pub tick: Option<u64>,
    /// How many clocks it is ahead of the result, in those of the register that took it in.
    pub clocks: usize,
    /// Of its statement, if one has run.
    pub place: Option<Place>,
    /// The statement does more than pass another signal on.
    pub is_worked_out: bool,
    /// Its bits are used as such, and not as a number.
    pub is_a_pattern: bool,
    /// It, or a hidden register that it reads, was last written before the history began.
    pub is_kept: bool,
    /// The search stopped at it, or at such a register.
    pub is_an_end: bool,
    /// Some of what the statement does is beyond the machine.
    pub is_partial: bool,
    pub causes: Vec<usize>,
    pub conditions: Vec<Choice>,
    /// The nodes that made a difference. A comparison has how far apart its operands were.
    pub parts: Vec<(NodeId, Option<u128>)>,
}

/// A condition that chose a statement, or kept a later one from running.
pub struct Choice {
    pub test: NodeId,
    pub place: Place,
    pub is_a_case: bool,
    /// The arm of a `case`; or else 0 if it holds, and 1 if not.
    pub branch: Option<usize>,
    pub causes: Vec<usize>,
}

/// When a statement read its operands.
#[derive(Clone, Copy)]
struct When {
    began: Stamp,
    read: Stamp,
    /// When its result was used. Logic runs only when a value changes, and the reasons may since have.
    used: Stamp,
    clocks: usize,
}

/// Whose causes are being gathered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Effect {
    cause: usize,
    condition: Option<usize>,
    is_a_pattern: bool,
}

/// What tells one cause from another: its bits, their value, and when that was written and used.
type Key = (
    SignalId,
    usize,
    Range<u32>,
    Option<u128>,
    Option<(Stamp, Stamp)>,
);

struct Search<'a, 'b> {
    circuit: &'a Circuit,
    machine: Machine<'a>,
    history: &'b History<'a>,
    end: Stamp,
    is_hidden: &'b dyn Fn(SignalId) -> bool,
    stops: &'b dyn Fn(SignalId) -> bool,
    extent: &'b dyn Fn(Slice, usize) -> Range<u32>,
    loop_indices: HashSet<SignalId>,
    all: Vec<Cause>,
    numbers: HashMap<Key, usize>,
    followed: HashSet<(Stamp, Range<u32>, Effect)>,
    /// The registers between the result and here.
    way: Vec<Slice>,
}

impl Machine<'_> {
    /// Why these bits were as they were at `tick`, by the machine's history. The first cause only
    /// lists theirs. A signal that `is_hidden` counts as part of what reads it, and the search ends
    /// at a register that `stops` it or that feeds itself. `extent` gives the bits of a word
    /// that make one value with those that were read.
    pub fn causes(
        mut self,
        (slices, tick): (&[Slice], u64),
        is_hidden: &dyn Fn(SignalId) -> bool,
        stops: &dyn Fn(SignalId) -> bool,
        extent: &dyn Fn(Slice, usize) -> Range<u32>,
    ) -> Vec<Cause> {
        let (circuit, history) = (self.circuit, self.look_back());
        let loops = history
            .tests
            .iter()
            .filter(|test| matches!(test.statement, Statement::While(..)));
        let tested = loops
            .map(|test| test.node)
            .unique()
            .flat_map(|test| circuit.reads(test));
        let end = history.stamp_at(tick);
        let mut search = Search {
            loop_indices: tested.filter(|&signal| !is_hidden(signal)).collect(),
            circuit,
            machine: self,
            history: &history,
            end,
            is_hidden,
            stops,
            extent,
            all: vec![Cause::default()],
            numbers: HashMap::new(),
            followed: HashSet::new(),
            way: Vec::new(),
        };
        let when = When {
            began: end,
            read: end,
            used: end,
            clocks: 0,
        };
        let effect = Effect {
            cause: 0,
            condition: None,
            is_a_pattern: true,
        };
        for slice in slices {
            search.signal(slice.clone(), 0, when, effect);
        }
        // A wire that only shows a hidden register stands for that.
        let is_a_leaf = |cause: &&mut Cause| {
            cause.causes.is_empty() && cause.conditions.iter().all(|it| it.causes.is_empty())
        };
        for cause in search.all.iter_mut().filter(is_a_leaf) {
            cause.place.take_if(|_| cause.is_kept && !cause.is_an_end);
        }
        search.all
    }
}

impl<'a> Search<'a, '_> {
    fn at(&mut self, stamp: Stamp) -> &mut Machine<'a> {
        self.machine.looks_back_to = Some(stamp);
        &mut self.machine
    }

    fn is_clocked(&self, write: &Write) -> bool {
        matches!(
            self.circuit.kind_of(write.assignment),
            BlockKind::Clocked(_)
        )
    }

    fn signal(&mut self, slice: Slice, word: usize, when: When, effect: Effect) {
        let signal = slice.signal;
        for (bits, write) in self.writes_of(&slice, word, when) {
            let part = Slice {
                signal,
                bits: bits.clone(),
            };
            let is_of_this_run = write.is_some_and(|(_, write)| write.stamps.0 == when.began);
            let reader = &self.all[effect.cause];
            let is_the_reader = is_of_this_run && (signal, word) == (reader.signal, reader.word);
            let mut effect = effect;
            if is_of_this_run && self.loop_indices.contains(&signal) {
                continue;
            } else if !is_the_reader && !(self.is_hidden)(signal) {
                effect = self.add(part.clone(), word, write, when, effect);
            }
            let Some((stamp, write)) = write else {
                self.all[effect.cause].is_kept |=
                    self.circuit.is_register(signal) && effect.condition.is_none();
                continue;
            };
            let is_stored = self.is_clocked(&write) && !is_of_this_run;
            self.all[effect.cause].is_worked_out |= is_stored;
            let overlaps = |it: &Slice| {
                it.signal == signal && it.bits.start < bits.end && bits.start < it.bits.end
            };
            if is_stored && ((self.stops)(signal) || self.way.iter().any(overlaps)) {
                self.all[effect.cause].is_an_end = true;
            } else if self.all.len() > MOST_CAUSES {
                self.all[effect.cause].is_partial = true;
            } else if self.followed.insert((stamp, bits.clone(), effect)) {
                let depth = self.way.len();
                self.way.extend(is_stored.then_some(part));
                self.statement(&write, word, bits, when, effect);
                self.way.truncate(depth);
            }
        }
    }

    /// Makes a signal one of an effect's causes.
    fn add(
        &mut self,
        slice: Slice,
        word: usize,
        write: Option<(Stamp, Write)>,
        when: When,
        effect: Effect,
    ) -> Effect {
        let (signal, declared) = (slice.signal, &self.circuit.signals[slice.signal]);
        let bits = (self.extent)(slice.clone(), word);
        // A line must not seem to give bits that another gave.
        let whole = Slice { signal, bits };
        let is_one = self.writes_of(&whole, word, when).len() == 1;
        let bits = if is_one { &whole } else { &slice }.bits.clone();
        let value = self.at(when.read).stored(signal, word, bits.clone());
        let event =
            write.map(|(stamp, it)| (stamp, if self.is_clocked(&it) { 0 } else { when.used }));
        let cause = *self
            .numbers
            .entry((signal, word, bits.clone(), value, event))
            .or_insert(self.all.len());
        if cause == self.all.len() {
            let mut ticks = self
                .history
                .ticks_around(when.used)
                .into_iter()
                .filter(|_| !declared.is_local);
            let tick = ticks.find(|&tick| {
                let stamp = self.history.stamp_at(tick);
                self.at(stamp).stored(signal, word, bits.clone()) == value
            });
            let place = write.map(|(_, write)| self.source(&write, slice.bits, when).0);
            let (clocks, is_a_pattern) = (when.clocks, effect.is_a_pattern);
            self.all.push(Cause {
                signal,
                word,
                bits,
                value,
                tick,
                clocks,
                place,
                is_a_pattern,
                ..Cause::default()
            });
        }
        let reader = &mut self.all[effect.cause];
        let causes = match effect.condition {
            Some(condition) => &mut reader.conditions[condition].causes,
            None => &mut reader.causes,
        };
        if !causes.contains(&cause) {
            causes.push(cause);
        }
        Effect {
            cause,
            condition: None,
            ..effect
        }
    }
}
