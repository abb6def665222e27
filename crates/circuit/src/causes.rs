//! Following bits back through a machine's history, to all that made a difference to them.

use super::machine::history::{History, Stamp, Test};
use super::machine::{Machine, Write};
use super::{
    Binary, BlockKind, Circuit, Node, NodeId, Op, Place, SignalId, Slice, Statement, Unary, mask,
};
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

    /// The write that last gave each of these bits a value, if any has.
    fn writes_of(
        &mut self,
        slice: &Slice,
        word: usize,
        when: When,
    ) -> Vec<(Range<u32>, Option<(Stamp, Write)>)> {
        let (signal, mut found) = (slice.signal, Vec::new());
        for (index, share) in self.circuit.signals[signal].cells(word, slice.bits.clone()) {
            let writes = self
                .history
                .writes
                .get(&(signal, index))
                .map_or(&[][..], Vec::as_slice);
            let before = |end| &writes[..writes.partition_point(|(stamp, _)| *stamp < end)];
            let [then, now] =
                [when.read, when.used].map(|it| self.at(it).stored(signal, word, share.clone()));
            let is_own = before(when.read)
                .last()
                .is_some_and(|(_, it)| it.stamps.0 == when.began);
            let base = share.start / u128::BITS * u128::BITS;
            let span =
                |bits: u128| base + bits.trailing_zeros()..base + u128::BITS - bits.leading_zeros();
            let mut open = mask(share.len() as u32) << (share.start - base);
            let end = if is_own || then != now {
                when.read
            } else {
                when.used
            };
            for &(stamp, write) in before(end).iter().rev() {
                let bits = write.bits & open;
                let may_hold = self.circuit.assignments[write.assignment].is_delayed
                    && self.is_clocked(&write);
                if bits != 0 && !(may_hold && self.source(&write, span(bits), when).1) {
                    found.push((span(bits), Some((stamp, write))));
                    open &= !bits;
                }
            }
            found.extend((open != 0).then(|| (span(open), None)));
        }
        found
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

    /// When a write read its operands, for a reader that read it `later`.
    fn when(&self, write: &Write, later: When) -> When {
        let (began, read) = write.stamps;
        match self
            .history
            .wakings
            .get(&self.circuit.assignments[write.assignment].block)
        {
            Some(wakings) if began != later.began => {
                let clocks = wakings
                    .iter()
                    .filter(|it| (began..self.end).contains(it))
                    .count();
                When {
                    began,
                    read,
                    used: began,
                    clocks,
                }
            }
            _ => When {
                began,
                read,
                ..later
            },
        }
    }

    /// Where the value of a write's bits is written down, and whether it is only what the signal had.
    fn source(&mut self, write: &Write, bits: Range<u32>, later: When) -> (Place, bool) {
        let (circuit, own) = (self.circuit, &self.circuit.assignments[write.assignment]);
        let (mut place, mut is_its_own, mut when) = (own.place, true, self.when(write, later));
        let (mut id, mut part) = (own.value, write.of_its_value(&bits));
        for _ in 0..MOST_CAUSES {
            let (node, mut next) = (&circuit.nodes[id], None);
            if let Some((signal, word)) = self.at(when.read).word_of(node) {
                if signal == own.signal || circuit.is_register(signal) {
                    let cell = circuit.signals[signal].cells(word, bits.clone()).next();
                    let is_the_same =
                        signal == own.signal && part == bits && cell.map(|it| it.0) == write.cell;
                    return (place, is_the_same);
                }
                let [(bits, Some((_, write)))] =
                    &self.writes_of(&Slice { signal, bits: part }, word, when)[..]
                else {
                    break;
                };
                let assignment = &circuit.assignments[write.assignment];
                is_its_own &= (self.is_hidden)(signal);
                // In converted VHDL a constant has no line of its own.
                next = circuit
                    .constant(assignment.value)
                    .is_none()
                    .then_some(assignment.place);
                (id, part, when) = (
                    assignment.value,
                    write.of_its_value(bits),
                    self.when(write, when),
                );
            } else if let Some([(from, bits, _)]) =
                self.at(when.read).routes(node, &part).as_deref()
            {
                (id, part) = (*from, bits.clone());
                next = (node.op == Op::Choose).then(|| circuit.place(id)).or(next);
            } else {
                break;
            }
            place = next
                .filter(|&it| is_its_own && circuit.location(it).is_some())
                .unwrap_or(place);
        }
        (place, false)
    }

    fn statement(
        &mut self,
        write: &Write,
        word: usize,
        bits: Range<u32>,
        later: When,
        effect: Effect,
    ) {
        let (circuit, when) = (self.circuit, self.when(write, later));
        let own = &circuit.assignments[write.assignment];
        let tests = &self.history.tests[self
            .history
            .tests
            .partition_point(|test| test.stamp < when.began)..];
        let end = if when.began == later.began {
            later.read
        } else {
            Stamp::MAX
        };
        let tests =
            &tests[..tests.partition_point(|test| test.began == when.began && test.stamp < end)];
        let (before, after) = tests.split_at(tests.partition_point(|test| test.stamp < when.read));
        let around = HashSet::<NodeId>::from_iter(circuit.conditions_of(own));
        let around = before
            .iter()
            .rev()
            .filter(|test| around.contains(&test.node));
        let mut tests = Vec::from_iter(around.unique_by(|test| test.node).copied());
        tests.reverse();
        let is_a_rival = |id: usize| {
            let other = &circuit.assignments[id];
            other.signal == own.signal
                && other
                    .word
                    .is_none_or(|it| circuit.constant(it) == Some(word as u128))
                && (circuit.bits_written(id))
                    .is_some_and(|it| it.start < bits.end && bits.start < it.end)
        };
        if own.guard.is_some() || circuit.signals[own.signal].writers.len() > 1 {
            let has_prevented = |test: &&Test| {
                let mut untaken = arms(test.statement)
                    .into_iter()
                    .filter(|arm| !std::ptr::eq(*arm, test.taken));
                untaken.any(|arm| has_any(arm, &is_a_rival))
            };
            tests.extend(after.iter().filter(has_prevented));
        }
        for test in tests {
            self.test(
                test,
                When {
                    read: test.stamp,
                    ..when
                },
                effect,
            );
        }
        for index in own.word.into_iter().chain(own.offset) {
            self.number(index, when, effect);
        }
        self.all[effect.cause].is_partial |= write.value.is_none();
        self.node(own.value, write.of_its_value(&bits), when, effect);
    }

    fn test(&mut self, test: Test, when: When, effect: Effect) {
        let Statement::Case(_, arms) = test.statement else {
            return self.condition(test.node, when, effect);
        };
        let arm = arms
            .iter()
            .position(|(_, arm)| std::ptr::eq(&arm[..], test.taken));
        let effect = self.within(self.circuit.place(test.node), true, arm, effect);
        let tried = arms.iter().take(arm.map_or(arms.len(), |arm| arm + 1));
        for &node in [test.node]
            .iter()
            .chain(tried.flat_map(|(labels, _)| labels))
        {
            self.number(node, when, effect);
        }
    }

    fn condition(&mut self, test: NodeId, when: When, effect: Effect) {
        let circuit = self.circuit;
        let wire = circuit
            .signal_in(test)
            .filter(|&signal| (self.is_hidden)(signal));
        let gate = wire.and_then(|wire| circuit.sole_value(wire));
        let gate = gate.filter(|&gate| circuit.signal_in(gate).is_none());
        let branch = self
            .at(when.read)
            .evaluate(test)
            .map(|value| usize::from(value == 0));
        // A long condition starts at its first term.
        let first = |&node: &NodeId| match circuit.shape(node) {
            (Op::Binary(Binary::And | Binary::Or), &[left, _]) => Some(left),
            _ => None,
        };
        let start = std::iter::successors(gate.or(Some(test)), first).last();
        let effect = self.within(circuit.place(start.unwrap_or(test)), false, branch, effect);
        self.number(test, when, effect);
    }

    /// The effect that a condition's own causes go to.
    fn within(
        &mut self,
        place: Place,
        is_a_case: bool,
        branch: Option<usize>,
        effect: Effect,
    ) -> Effect {
        if effect.condition.is_some() || self.circuit.location(place).is_none() {
            return effect;
        }
        let conditions = &mut self.all[effect.cause].conditions;
        let known = conditions
            .iter()
            .position(|it| it.place.is_on_the_line_of(place) && it.branch == branch);
        conditions.extend(known.is_none().then(|| Choice {
            place,
            is_a_case,
            branch,
            causes: Vec::new(),
        }));
        Effect {
            condition: known.or(Some(conditions.len() - 1)),
            ..effect
        }
    }

    fn number(&mut self, node: NodeId, when: When, effect: Effect) {
        let all = 0..self.circuit.nodes[node].width.max(1);
        self.node(
            node,
            all,
            when,
            Effect {
                is_a_pattern: false,
                ..effect
            },
        );
    }

    fn node(&mut self, id: NodeId, bits: Range<u32>, when: When, mut effect: Effect) {
        let (circuit, node) = (self.circuit, &self.circuit.nodes[id]);
        let operands = &node.operands[..];
        let gap = match node.op {
            Op::Compare(..) => self.at(when.read).gap(node),
            _ => None,
        };
        self.all[effect.cause].parts.push((id, gap));
        self.all[effect.cause].is_worked_out |= !matches!(node.op, Op::Signal(_));
        if let Some((signal, word)) = self.at(when.read).word_of(node) {
            self.signal(Slice { signal, bits }, word, when, effect);
            return operands
                .iter()
                .for_each(|&index| self.number(index, when, effect));
        }
        if let Some(routes) = self.at(when.read).routes(node, &bits) {
            match node.op {
                Op::Choose => self.condition(operands[0], when, effect),
                Op::Select | Op::Binary(_) => {
                    self.number(operands[1], when, effect);
                    effect.is_a_pattern |= circuit.constant(operands[1]).is_none();
                }
                _ => {}
            }
            return routes
                .into_iter()
                .for_each(|(from, bits, _)| self.node(from, bits, when, effect));
        }
        let bitwise = match node.op {
            Op::Binary(binary @ (Binary::And | Binary::Or)) if bits.len() <= 128 => {
                let deciding = if binary == Binary::Or {
                    mask(bits.len() as u32)
                } else {
                    0
                };
                let decides =
                    |&it: &NodeId| self.at(when.read).piece(it, bits.clone()) == Some(deciding);
                operands
                    .iter()
                    .position(decides)
                    .map_or(operands, |at| &operands[at..=at])
            }
            Op::Binary(Binary::And | Binary::Or | Binary::Xor) | Op::Unary(Unary::Not) => operands,
            Op::Call(_) => &operands[..1],
            _ => {
                return operands
                    .iter()
                    .for_each(|&operand| self.number(operand, when, effect));
            }
        };
        bitwise
            .iter()
            .for_each(|&operand| self.node(operand, bits.clone(), when, effect));
    }
}

impl Machine<'_> {
    fn gap(&mut self, comparison: &Node) -> Option<u128> {
        let [left, right] = [0, 1].map(|side| comparison.operands[side]);
        let gap = self.evaluate(left)?.abs_diff(self.evaluate(right)?);
        // A negative number is near to a small one.
        let round = gap.wrapping_neg() & mask(self.circuit.nodes[left].width);
        Some(if matches!(comparison.op, Op::Compare(_, true)) {
            gap.min(round)
        } else {
            gap
        })
    }
}

fn arms(statement: &Statement) -> Vec<&[Statement]> {
    match statement {
        Statement::Assign(_) => Vec::new(),
        Statement::If(_, yes, no) => vec![yes, no],
        Statement::Case(_, arms) => arms.iter().map(|(_, arm)| &arm[..]).collect(),
        Statement::While(_, body) => vec![body],
    }
}

fn has_any(statements: &[Statement], is_it: &dyn Fn(usize) -> bool) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Assign(id) => is_it(*id),
        _ => arms(statement).into_iter().any(|arm| has_any(arm, is_it)),
    })
}
