//! Counters, and the constants that they are compared with.

use super::{Binary, Circuit, Cone, Follow, NodeId, Op, Place, Relation, SignalId, Slice};
use itertools::Itertools;

/// `subject relation limit`, whichever way round it was written.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub place: Place,
    pub subject: NodeId,
    pub relation: Relation,
    pub limit: u128,
}

impl Comparison {
    /// The first value of a rising count for which the result is another than for 0.
    pub fn threshold(&self) -> u128 {
        match self.relation {
            Relation::AtMost | Relation::Above => self.limit.saturating_add(1),
            _ => self.limit,
        }
    }
}

impl Circuit {
    /// Whether it is a register whose next value is a sum with its present one.
    pub fn is_counter(&self, signal: SignalId) -> bool {
        let has_a_step = |signal| self.step_of(signal).is_some();
        let find_all = || (0..self.signals.len()).map(has_a_step).collect();
        self.counters.get_or_init(find_all)[signal]
    }

    /// The sum that moves a counter on.
    pub fn step_of(&self, signal: SignalId) -> Option<NodeId> {
        if !self.is_register(signal) || self.signals[signal].words.is_some() {
            return None;
        }
        let is_its_sum = |&node: &NodeId| {
            let op = self.nodes[node].op;
            matches!(op, Op::Binary(Binary::Add | Binary::Subtract))
                && self.back_to_registers(node, Follow::Data).has(signal)
        };
        let sum_in = |next: &Cone| next.nodes().into_iter().find(is_its_sum);
        let next = self.next_value(signal);
        // A popular sync module keeps the sum in a second register, `h_count_next`.
        let is_another = |&&other: &&SignalId| other != signal && self.is_register(other);
        sum_in(&next).or_else(|| {
            let only = next.signals.iter().filter(is_another).exactly_one().ok()?;
            sum_in(&self.next_value(*only))
        })
    }

    /// How much a sum adds to something that is not constant, if that is a constant.
    pub fn step_size(&self, sum: NodeId) -> Option<i128> {
        let (Op::Binary(binary), &[left, right]) = self.shape(sum) else {
            return None;
        };
        match (binary, self.constant(left), self.constant(right)) {
            (Binary::Add, None, Some(by)) | (Binary::Add, Some(by), None) => by.try_into().ok(),
            (Binary::Subtract, None, Some(by)) => i128::try_from(by).ok().map(|by| -by),
            _ => None,
        }
    }

    /// The logic between these bits and the counters behind them.
    pub fn cone_to_counters(&self, start: Slice) -> Cone {
        self.cone_until(&[start], Follow::Everything, |id| self.is_counter(id))
    }

    /// The same for an expression.
    pub fn back_to_counters(&self, node: NodeId, follow: Follow) -> Cone {
        self.cone_of_node(node, follow, |signal| self.is_counter(signal))
    }

    pub fn counters_in(&self, cone: &Cone) -> Vec<SignalId> {
        let signals = cone.signals.iter().copied();
        signals.filter(|&id| self.is_counter(id)).collect()
    }

    /// The counters behind hsync and vsync.
    pub fn scan_counters(&self, [hsync, vsync]: [Slice; 2]) -> [Option<SignalId>; 2] {
        let across = self.counter_behind(hsync, None);
        [across, self.counter_behind(vsync, across)]
    }

    /// The counter that paces a sync. It is not `other_than` unless there is no other that counts
    /// far, and a wide one that only divides the clock has no end.
    fn counter_behind(&self, sync: Slice, other_than: Option<SignalId>) -> Option<SignalId> {
        let counters = self.counters_in(&self.cone_to_counters(sync));
        counters.into_iter().rev().max_by_key(|&signal| {
            let width = self.signals[signal].width;
            let counts_far = self.limits_of(signal).iter().any(|end| end.limit >= 64);
            (counts_far, width >= 8, Some(signal) != other_than, width)
        })
    }

    /// `node` as a comparison of something with a constant, if it is one.
    pub fn comparison(&self, node: NodeId) -> Option<Comparison> {
        let (Op::Compare(relation, _), &[left, right]) = self.shape(node) else {
            return None;
        };
        let (subject, relation, limit) = match (self.constant(left), self.constant(right)) {
            (None, Some(limit)) => (left, relation, limit),
            (Some(limit), None) => (right, relation.mirrored(), limit),
            _ => return None,
        };
        Some(Comparison {
            place: self.place(node),
            subject,
            relation,
            limit,
        })
    }

    pub fn comparisons(&self, cone: &Cone) -> Vec<Comparison> {
        let nodes = cone.nodes().into_iter();
        nodes.filter_map(|node| self.comparison(node)).collect()
    }

    /// The comparisons in a cone of this counter with a constant.
    pub fn comparisons_of(&self, counter: SignalId, cone: &Cone) -> Vec<Comparison> {
        let reads_it = |node| self.back_to_counters(node, Follow::Data).has(counter);
        let mut comparisons = self.comparisons(cone);
        comparisons.retain(|comparison| reads_it(comparison.subject));
        comparisons
    }

    /// The comparisons of a counter that decide its own next value.
    pub fn limits_of(&self, counter: SignalId) -> Vec<Comparison> {
        self.comparisons_of(counter, &self.cone_to_counters(self.whole(counter)))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Binary, BlockKind, Clock, Machine, Op, Sketch};

    #[test]
    fn a_counter_steps_once_a_clock_and_wraps() {
        let mut top = Sketch::default();
        let (clk, count, one) = (top.input("clk", 1), top.output("count", 2), top.number(1));
        let sum = top.node(Op::Binary(Binary::Add), &[count, one], 2);
        top.block(BlockKind::Clocked(vec![(clk, true)]), &[(None, count, sum)]);
        let circuit = top.finish();
        let [clk, count] = ["clk", "count"].map(|name| circuit.port(name).unwrap());
        assert_eq!(circuit.step_of(count), Some(sum));
        let mut machine = Machine::new(&circuit, &[0]);
        machine.set(count, Some(0));
        let clock = Clock {
            signal: clk,
            position: 0,
            level: false,
            next_edge: 0,
            lasts: [1, 1],
        };
        machine.set_clocks(0, vec![clock]);
        machine.rest();
        machine.tick(6);
        assert_eq!(machine.get(count), Some(2));
    }
}
