//! Which conditions and operands made a difference to what a statement wrote.

use super::{Choice, Effect, Search, When};
use crate::machine::history::Test;
use crate::machine::{Machine, Write};
use crate::{Binary, Node, NodeId, Op, Place, Slice, Statement, Unary, mask};
use itertools::Itertools;
use std::collections::HashSet;
use std::ops::Range;

impl Search<'_, '_> {
    pub(super) fn statement(
        &mut self,
        write: &Write,
        word: usize,
        bits: Range<u32>,
        later: When,
        effect: Effect,
    ) {
        let (circuit, when) = (self.circuit, self.when(write, later));
        let own = &circuit.assignments[write.assignment];
        let tests = &self.history.tests;
        let tests = &tests[tests.partition_point(|test| test.stamp < when.began)..];
        let is_past = |test: &Test| when.began != later.began || test.stamp < later.read;
        let tests = &tests[..tests.partition_point(|it| it.began == when.began && is_past(it))];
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
            self.test(test, when, effect);
        }
        for index in own.word.into_iter().chain(own.offset) {
            self.number(index, when, effect);
        }
        self.all[effect.cause].is_partial |= write.value.is_none();
        self.node(own.value, write.of_its_value(&bits), when, effect);
    }

    fn test(&mut self, test: Test, mut when: When, effect: Effect) {
        when.read = test.stamp;
        let Statement::Case(_, arms) = test.statement else {
            return self.condition(test.node, when, effect);
        };
        let arm = arms
            .iter()
            .position(|(_, arm)| std::ptr::eq(&arm[..], test.taken));
        let effect = self.within(test.node, self.circuit.place(test.node), true, arm, effect);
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
        let effect = self.within(
            test,
            circuit.place(start.unwrap_or(test)),
            false,
            branch,
            effect,
        );
        self.number(test, when, effect);
    }

    /// The effect that a condition's own causes go to.
    fn within(
        &mut self,
        test: NodeId,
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
            test,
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

    fn number(&mut self, node: NodeId, when: When, mut effect: Effect) {
        effect.is_a_pattern = false;
        let all = 0..self.circuit.nodes[node].width.max(1);
        self.node(node, all, when, effect);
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
        let is_signed = matches!(comparison.op, Op::Compare(_, true));
        Some(if is_signed { gap.min(round) } else { gap })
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
