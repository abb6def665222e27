//! Running a part of a circuit for a few clocks, to ask what a small change would do.
//!
//! It is far slower than the compiled simulation, and knows less: whatever it cannot follow is
//! unknown. So it only ever says where to look, and never decides a verdict.

use super::operators::amount;
use super::{Arm, AssignmentId, BlockKind, Circuit, Node, NodeId, Op, SignalId, Statement, mask};
use itertools::Itertools;
use std::cell::Cell;
use std::mem::replace;
use std::ops::Range;
use std::rc::Rc;

/// The words of a larger array are unknown.
const MOST_WORDS: usize = 256;
/// Of a loop, and of logic that does not settle.
const MOST_ROUNDS: usize = 256;

/// What one node does in place of what the source says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    To(Op),
    Inverted,
    /// A selection or a repetition has this many bits. A selection may start one `lower`.
    Resized {
        width: u32,
        lower: bool,
    },
}

/// The values that a node was seen to take.
#[derive(Clone, Copy, PartialEq)]
pub enum Seen {
    Never,
    Always(Option<u128>),
    Various,
}

/// What a machine shares with its clones.
#[derive(Default)]
struct Layout {
    /// The blocks that run, mostly after those that they read.
    logic: Vec<usize>,
    /// Each clocked block with each signal that it waits for, and whether for its rise.
    edges: Vec<(usize, NodeId, bool)>,
    /// For each signal, its words among the values, and the logic that reads it.
    slots: Vec<Range<usize>>,
    readers: Vec<Vec<usize>>,
    work: Cell<u64>,
}

#[derive(Clone)]
pub struct Machine<'a> {
    circuit: &'a Circuit,
    layout: Rc<Layout>,
    values: Vec<Option<u128>>,
    is_stale: Vec<bool>,
    /// The last level of each edge's signal.
    levels: Vec<Option<u128>>,
    delayed: Vec<Write>,
    change: Option<(NodeId, Change)>,
    /// A signal that keeps its value, whatever is assigned to it.
    pub held: Option<SignalId>,
    /// If wanted, every write that was made.
    pub log: Option<Vec<Write>>,
    /// If wanted, for each node.
    pub seen: Option<Vec<Seen>>,
}

#[derive(Clone, Copy)]
pub struct Write {
    pub assignment: AssignmentId,
    pub bits: u128,
    /// Whether the signal came out with another value.
    pub is_new: bool,
    word: Option<usize>,
    value: Option<u128>,
}

impl<'a> Machine<'a> {
    /// Runs the blocks of these assignments, the nearest to the pins first. All starts unknown,
    /// but for what only an `initial` block writes.
    pub fn new(circuit: &'a Circuit, assignments: &[AssignmentId]) -> Self {
        let (mut layout, mut words, mut initial) = (Layout::default(), 0, Vec::new());
        for signal in &circuit.signals {
            let (first, count) = (words, signal.words.unwrap_or(1));
            if count <= MOST_WORDS && signal.width <= u128::BITS {
                words += count;
            }
            layout.slots.push(first..words);
            layout.readers.push(Vec::new());
        }
        let blocks = assignments.iter().map(|&id| circuit.assignments[id].block);
        for block in blocks.rev().unique() {
            match &circuit.blocks[block].kind {
                BlockKind::Initial => initial.push(block),
                BlockKind::Clocked(edges) => {
                    let edges = edges.iter().map(|&(node, rises)| (block, node, rises));
                    layout.edges.extend(edges);
                }
                _ => {
                    layout.logic.push(block);
                    for signal in circuit.reads_of(circuit.assignments_in(block)) {
                        layout.readers[signal].push(block);
                    }
                }
            }
        }
        let mut machine = Self {
            circuit,
            levels: vec![None; layout.edges.len()],
            layout: Rc::new(layout),
            values: vec![None; words],
            is_stale: vec![true; circuit.blocks.len()],
            delayed: Vec::new(),
            change: None,
            held: None,
            log: None,
            seen: None,
        };
        for block in initial {
            machine.run_block(block);
        }
        for signal in (0..circuit.signals.len()).filter(|&signal| circuit.is_register(signal)) {
            machine.set(signal, None);
        }
        machine
    }

    /// Nodes evaluated so far, by it and all its clones.
    pub fn work(&self) -> u64 {
        self.layout.work.get()
    }

    pub fn bit(&self, signal: SignalId, position: u32) -> Option<bool> {
        Some(self.get(signal)? >> position & 1 == 1)
    }

    pub fn get(&self, signal: SignalId) -> Option<u128> {
        self.word(signal, 0)
    }

    /// Sets a signal, or every word of an array.
    pub fn set(&mut self, signal: SignalId, value: Option<u128>) {
        let value = value.map(|value| value & mask(self.circuit.signals[signal].width));
        for word in 0..self.layout.slots[signal].len() {
            self.store(signal, word, value);
        }
    }

    /// From now on, `node` does something else.
    pub fn alter(&mut self, node: NodeId, change: Change) {
        self.change = Some((node, change));
        self.is_stale.fill(true);
    }

    /// Adds to what an earlier machine has `seen`, if there was one.
    pub fn watch_nodes(&mut self, seen: Option<Vec<Seen>>) {
        self.seen = seen.or_else(|| Some(vec![Seen::Never; self.circuit.nodes.len()]));
        self.is_stale.fill(true);
    }

    /// Lets the logic follow what was set, without taking that for an edge. A run starts so.
    pub fn rest(&mut self) {
        self.settle();
        self.find_edges();
    }

    /// So many rises and falls of `clock`.
    pub fn tick(&mut self, clock: SignalId, times: u64) {
        for level in (0..times).flat_map(|_| [1, 0]) {
            self.set(clock, Some(level));
            self.follow();
        }
    }

    /// Lets the logic and the registers follow what was set.
    pub fn follow(&mut self) {
        for _ in 0..MOST_ROUNDS {
            self.settle();
            let woken = self.find_edges();
            if woken.is_empty() {
                return;
            }
            for block in woken {
                self.run(&self.circuit.blocks[block].body, true);
            }
            self.commit();
        }
    }

    pub fn run_block(&mut self, block: usize) {
        self.run(&self.circuit.blocks[block].body, true);
        self.commit();
    }

    /// Runs a block, and gives the writes that it made.
    pub fn writes_of(&mut self, block: usize) -> Vec<Write> {
        self.log = Some(Vec::new());
        self.run_block(block);
        self.log.take().unwrap_or_default()
    }

    fn settle(&mut self) {
        let layout = self.layout.clone();
        for _ in 0..MOST_ROUNDS {
            let mut has_run = false;
            for &block in &layout.logic {
                if self.is_stale[block] {
                    self.run_block(block);
                    (self.is_stale[block], has_run) = (false, true);
                }
            }
            if !has_run {
                return;
            }
        }
    }

    /// The blocks whose edge has come.
    fn find_edges(&mut self) -> Vec<usize> {
        let (layout, mut woken) = (self.layout.clone(), Vec::new());
        for (index, &(block, node, rises)) in layout.edges.iter().enumerate() {
            let level = self.evaluate(node).map(|value| value & 1);
            if replace(&mut self.levels[index], level) != level && level == Some(rises.into()) {
                woken.push(block);
            }
        }
        woken.dedup();
        woken
    }

    /// Unless it `is_sure` that they run, the statements make their targets unknown.
    fn run(&mut self, statements: &'a [Statement], is_sure: bool) {
        for statement in statements {
            match statement {
                Statement::Assign(id) => self.assign(*id, is_sure),
                Statement::If(test, yes, no) => match self.evaluate(*test) {
                    Some(0) => self.run(no, is_sure),
                    Some(_) => self.run(yes, is_sure),
                    None => [yes, no].into_iter().for_each(|arm| self.run(arm, false)),
                },
                Statement::Case(subject, arms) => match self.arm_for(*subject, arms) {
                    Some(arm) => self.run(arm, is_sure),
                    None => arms.iter().for_each(|(_, arm)| self.run(arm, false)),
                },
                Statement::While(test, body) => {
                    for round in 0..=MOST_ROUNDS {
                        match self.evaluate(*test) {
                            Some(0) => break,
                            Some(_) if is_sure && round < MOST_ROUNDS => self.run(body, true),
                            _ => {
                                self.run(body, false);
                                break;
                            }
                        }
                    }
                }
            }
        }
    }

    fn arm_for(&mut self, subject: NodeId, arms: &'a [Arm]) -> Option<&'a [Statement]> {
        let value = self.evaluate(subject)?;
        for (labels, arm) in arms {
            for &label in labels {
                let ignored = match self.circuit.nodes[label].op {
                    Op::Constant { ignored, .. } => ignored,
                    _ => 0,
                };
                if (self.evaluate(label)? ^ value) & !ignored == 0 {
                    return Some(arm);
                }
            }
        }
        let default = arms.iter().find(|(labels, _)| labels.is_empty());
        Some(default.map_or(&[], |(_, arm)| arm))
    }

    fn assign(&mut self, id: AssignmentId, is_sure: bool) {
        let assignment = &self.circuit.assignments[id];
        let is_array = self.circuit.signals[assignment.signal].words.is_some();
        let word = match assignment.word {
            Some(index) => self.evaluate(index).and_then(|word| word.try_into().ok()),
            None => (!is_array).then_some(0),
        };
        let offset = match assignment.offset {
            Some(node) => self.evaluate(node).map(amount),
            None => Some(0),
        };
        let value = self.evaluate(assignment.value).filter(|_| is_sure);
        let write = Write {
            assignment: id,
            bits: offset.map_or(u128::MAX, |at| mask(assignment.width).unbounded_shl(at)),
            is_new: false,
            word,
            value: value.zip(offset).map(|(value, at)| value.unbounded_shl(at)),
        };
        let is_clocked = matches!(self.circuit.kind_of(id), BlockKind::Clocked(_));
        if assignment.is_delayed && is_clocked {
            self.delayed.push(write);
        } else {
            self.write(write);
        }
    }

    fn commit(&mut self) {
        let mut delayed = std::mem::take(&mut self.delayed);
        delayed.drain(..).for_each(|write| self.write(write));
        self.delayed = delayed;
    }

    fn write(&mut self, mut write: Write) {
        let signal = self.circuit.assignments[write.assignment].signal;
        let all = mask(self.circuit.signals[signal].width);
        match write.word {
            _ if self.held == Some(signal) => {}
            Some(word) => {
                // Bits that are written one by one have no value until each has had its turn.
                let kept = match self.word(signal, word) {
                    None if self.circuit.is_register(signal) && write.bits & all != all => None,
                    old => Some(old.unwrap_or(0) & !write.bits),
                };
                let value = write.value.zip(kept);
                let value = value.map(|(value, kept)| (value & write.bits | kept) & all);
                write.is_new = self.store(signal, word, value);
            }
            None => self.set(signal, None),
        }
        if let Some(log) = &mut self.log {
            log.push(write);
        }
    }

    fn word(&self, signal: SignalId, word: usize) -> Option<u128> {
        self.values[self.layout.slots[signal].clone().nth(word)?]
    }

    /// Whether that changed it.
    fn store(&mut self, signal: SignalId, word: usize, value: Option<u128>) -> bool {
        let slot = self.layout.slots[signal].clone().nth(word);
        let Some(slot) = slot.filter(|&slot| self.values[slot] != value) else {
            return false;
        };
        self.values[slot] = value;
        for &block in &self.layout.readers[signal] {
            self.is_stale[block] = true;
        }
        true
    }

    pub fn evaluate(&mut self, id: NodeId) -> Option<u128> {
        let (circuit, node) = (self.circuit, &self.circuit.nodes[id]);
        self.layout.work.set(self.work() + 1);
        let invert = |value| value ^ mask(node.width);
        let value = match self.change.filter(|(changed, _)| *changed == id) {
            None => self.value_of(node, node.op),
            Some((_, Change::To(op))) => self.value_of(node, op),
            Some((_, Change::Inverted)) => self.value_of(node, node.op).map(invert),
            Some((_, Change::Resized { width, lower })) => {
                let resized = Node {
                    width,
                    operands: node.operands.clone(),
                    ..*node
                };
                circuit.apply(&resized, node.op, |operand| {
                    let less = lower && operand == node.operands[1];
                    self.evaluate(operand)?.checked_sub(less.into())
                })
            }
        };
        if let Some(seen) = &mut self.seen {
            seen[id] = match seen[id] {
                Seen::Never => Seen::Always(value),
                steady if steady == Seen::Always(value) => steady,
                _ => Seen::Various,
            };
        }
        value
    }

    fn value_of(&mut self, node: &Node, op: Op) -> Option<u128> {
        let circuit = self.circuit;
        match op {
            Op::Signal(signal) if circuit.signals[signal].words.is_none() => self.get(signal),
            Op::Word(signal) => {
                let word = self.evaluate(node.operands[0])?;
                self.word(signal, word.try_into().ok()?)
            }
            _ => circuit.apply(node, op, |operand| self.evaluate(operand)),
        }
    }
}
