//! Where values are kept. A cell holds a word, or 128 bits of a wider one, and an expression that is
//! wider is worked out piece by piece.

use super::{Machine, Seen};
use crate::operators::amount;
use crate::{Binary, Node, NodeId, Op, Signal, SignalId, Unary, mask};
use std::ops::Range;

pub type Cell = (SignalId, usize);
/// Some bits of an operand, and how far above the first that was asked for they stand.
pub type Route = (NodeId, Range<u32>, u32);

impl Signal {
    pub fn is_one_cell(&self) -> bool {
        self.words.is_none() && self.width <= u128::BITS
    }

    pub(super) fn cells_a_word(&self) -> usize {
        self.width.div_ceil(u128::BITS).max(1) as usize
    }

    /// The cells that hold these bits of a word, each with its share of them.
    pub(crate) fn cells(
        &self,
        word: usize,
        bits: Range<u32>,
    ) -> impl Iterator<Item = (usize, Range<u32>)> + use<> {
        let (first, end) = (word * self.cells_a_word(), bits.end.min(self.width.max(1)));
        let starts = (bits.start / u128::BITS * u128::BITS..end).step_by(128);
        let share = move |start: u32| start.max(bits.start)..end.min(start + u128::BITS);
        let cells = starts.map(move |start| (first + start as usize / 128, share(start)));
        cells.filter(|(_, share)| !share.is_empty())
    }
}

impl Machine<'_> {
    pub(super) fn cell(&self, cell @ (signal, index): Cell) -> Option<u128> {
        let declared = &self.circuit.signals[signal];
        if let Some(value) = self.in_the_past(cell) {
            return value;
        } else if declared.is_one_cell() {
            return self.values[signal];
        }
        let (word, part) = (
            index / declared.cells_a_word(),
            index % declared.cells_a_word(),
        );
        if word >= declared.words.unwrap_or(1) {
            return Some(0);
        }
        if let Some(&value) = self.cells.get(&cell).or(self.filled.get(&signal)) {
            return value;
        }
        let simulated = self
            .memory
            .as_ref()
            .and_then(|read| read(signal, word, part));
        simulated.or_else(|| *self.tables.get(&cell)?)
    }

    /// Whether that changed it.
    pub(super) fn store(&mut self, cell @ (signal, _): Cell, value: Option<u128>) -> bool {
        let old = self.cell(cell);
        if self.circuit.signals[signal].is_one_cell() {
            self.values[signal] = value;
        } else {
            self.cells.insert(cell, value);
        }
        if old != value {
            self.note_change(cell, old);
            self.wake_readers(signal);
        }
        old != value
    }

    /// Up to 128 bits of a word.
    pub fn stored(&self, signal: SignalId, word: usize, bits: Range<u32>) -> Option<u128> {
        let mut cells = self.circuit.signals[signal].cells(word, bits.clone());
        cells.try_fold(0, |all, (index, share)| {
            let own = self.cell((signal, index))? >> (share.start % u128::BITS);
            Some(all | (own & mask(share.len() as u32)) << (share.start - bits.start))
        })
    }

    /// The memory and the word that a node reads. An array that is a port only passes another on.
    pub(crate) fn word_of(&mut self, node: &Node) -> Option<(SignalId, usize)> {
        let circuit = self.circuit;
        let passed_on = |&array: &SignalId| match circuit.signals[array].writers[..] {
            [only] if circuit.assignments[only].word.is_none() && !circuit.is_register(array) => {
                let other = circuit.signal_in(circuit.assignments[only].value)?;
                circuit.signals[other].words.map(|_| other)
            }
            _ => None,
        };
        match node.op {
            Op::Signal(signal) if circuit.signals[signal].words.is_none() => Some((signal, 0)),
            Op::Word(array) => {
                let array = std::iter::successors(Some(array), passed_on)
                    .take(32)
                    .last()?;
                Some((array, amount(self.evaluate(node.operands[0])?) as usize))
            }
            _ => None,
        }
    }

    /// Up to 128 bits of an expression of any width.
    pub(crate) fn piece(&mut self, id: NodeId, bits: Range<u32>) -> Option<u128> {
        let (circuit, width) = (self.circuit, bits.len() as u32);
        let node = &circuit.nodes[id];
        if node.width <= u128::BITS {
            return Some(self.evaluate(id)?.unbounded_shr(bits.start) & mask(width));
        }
        self.layout.work.set(self.work() + 1);
        if let Some(seen) = &mut self.seen {
            seen[id] = Seen::Various;
        }
        match node.op {
            Op::Constant { value, .. } => Some(value.unbounded_shr(bits.start) & mask(width)),
            Op::Signal(_) | Op::Word(_) => {
                let (signal, word) = self.word_of(node)?;
                self.stored(signal, word, bits)
            }
            Op::Binary(Binary::And | Binary::Or | Binary::Xor) | Op::Unary(Unary::Not) => {
                let operands = node.operands.clone();
                let narrow = Node {
                    width,
                    operands,
                    ..*node
                };
                circuit.apply(&narrow, node.op, |operand| {
                    self.piece(operand, bits.clone())
                })
            }
            _ => self.routed(node, bits),
        }
    }

    pub(super) fn routed(&mut self, node: &Node, bits: Range<u32>) -> Option<u128> {
        let mut routes = self.routes(node, &bits)?.into_iter();
        routes.try_fold(0, |all, (from, bits, above)| {
            Some(all | self.piece(from, bits)? << above)
        })
    }

    /// Where these bits come from, if the node only passes bits on.
    pub(crate) fn routes(&mut self, node: &Node, bits: &Range<u32>) -> Option<Vec<Route>> {
        let circuit = self.circuit;
        let width = |operand: NodeId| i64::from(circuit.nodes[operand].width.max(1));
        let mut number = |operand| Some(i64::from(amount(self.evaluate(operand)?)));
        let (start, end) = (i64::from(bits.start), i64::from(bits.end));
        // Each operand, and where its lowest bit stands.
        let places = match (node.op, &node.operands[..]) {
            (Op::Select | Op::Binary(Binary::ShiftRight), &[from, by]) => {
                vec![(from, -number(by)?)]
            }
            (Op::Binary(Binary::ShiftLeft), &[from, by]) => vec![(from, number(by)?)],
            (Op::Concat, &[high, low]) => vec![(high, width(low)), (low, 0)],
            (Op::Extend, &[narrow]) => vec![(narrow, 0)],
            (Op::Choose, &[test, yes, no]) => vec![(if number(test)? == 0 { no } else { yes }, 0)],
            (Op::Repeat, &[part]) => {
                let copies = start / width(part)..=end / width(part);
                copies.map(|copy| (part, copy * width(part))).collect()
            }
            _ => return None,
        };
        let route = |(operand, at): (NodeId, i64)| {
            let (low, high) = (start.max(at), end.min(at + width(operand)));
            (low < high).then(|| {
                (
                    operand,
                    (low - at) as u32..(high - at) as u32,
                    (low - start) as u32,
                )
            })
        };
        Some(places.into_iter().filter_map(route).collect())
    }
}
