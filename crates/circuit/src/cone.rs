//! Following bits back through the design, to everything that they depend on.

use super::{
    Assignment, AssignmentId, Binary, BlockKind, Circuit, Node, NodeId, Op, Place, Seen, SignalId,
    Slice, Unary,
};
use itertools::Itertools;
use std::collections::{HashSet, VecDeque};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    Everything,
    /// That, and every other bit of each signal on the way, as a machine needs.
    WholeWords,
    /// Only what a value is made from, and not the conditions or the clocks that choose it.
    Data,
}

/// Each list has the nearest first.
#[derive(Default)]
pub struct Cone {
    pub signals: Vec<SignalId>,
    pub assignments: Vec<AssignmentId>,
    /// The parts of expressions, with the bits of each that matter. One may come twice.
    pub pieces: Vec<(NodeId, Range<u32>)>,
    known_signals: HashSet<SignalId>,
}

impl Cone {
    pub fn has(&self, signal: SignalId) -> bool {
        self.known_signals.contains(&signal)
    }

    fn add(&mut self, signal: SignalId) {
        if self.known_signals.insert(signal) {
            self.signals.push(signal);
        }
    }

    pub fn nodes(&self) -> Vec<NodeId> {
        self.pieces.iter().map(|piece| piece.0).unique().collect()
    }

    /// The bits of signals that its expressions name.
    pub fn bits_read(&self, circuit: &Circuit) -> Vec<Slice> {
        let named = |(node, bits): (NodeId, _)| match circuit.nodes[node].op {
            Op::Signal(signal) | Op::Word(signal) => Some(Slice { signal, bits }),
            _ => None,
        };
        self.pieces.iter().cloned().filter_map(named).collect()
    }

    pub fn statements<'a>(&self, circuit: &'a Circuit) -> impl Iterator<Item = &'a Assignment> {
        self.assignments.iter().map(|&id| &circuit.assignments[id])
    }

    /// Where its statements and their parts stand, the nearest first.
    pub fn places(&self, circuit: &Circuit) -> Vec<Place> {
        let parts = self.nodes().into_iter().map(|node| circuit.place(node));
        let statements = self.statements(circuit).map(|statement| statement.place);
        parts.chain(statements).collect()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Step {
    Writers(Slice),
    Node(NodeId, Range<u32>),
    Guard(usize),
}

impl Circuit {
    /// All that these bits depend on, themselves included.
    pub fn cone(&self, starts: &[Slice], follow: Follow) -> Cone {
        self.cone_until(starts, follow, |_| false)
    }

    /// The same, but of a signal that `stops` it, only that it is read.
    pub fn cone_until(
        &self,
        starts: &[Slice],
        follow: Follow,
        stops: impl Fn(SignalId) -> bool,
    ) -> Cone {
        let steps = starts.iter().cloned().map(Step::Writers).collect();
        self.walk(steps, follow, &stops, None)
    }

    /// Only what these bits were worked out from, while a machine watched its nodes.
    pub fn live_cone(&self, starts: &[Slice], seen: &[Seen]) -> Cone {
        let steps = starts.iter().cloned().map(Step::Writers).collect();
        self.walk(steps, Follow::Everything, &|_| false, Some(seen))
    }

    /// As [`Self::cone_until`], from an expression.
    pub fn cone_of_node(
        &self,
        node: NodeId,
        follow: Follow,
        stops: impl Fn(SignalId) -> bool,
    ) -> Cone {
        self.walk([self.all_of(node)].into(), follow, &stops, None)
    }

    /// All that these expressions depend on, up to some signals.
    pub fn cone_of_nodes(&self, nodes: &[NodeId], ends: &[Option<SignalId>]) -> Cone {
        let steps = nodes.iter().map(|&node| self.all_of(node)).collect();
        self.walk(
            steps,
            Follow::Everything,
            &|id| ends.contains(&Some(id)),
            None,
        )
    }

    /// An expression's own parts.
    pub fn expression(&self, node: NodeId) -> Cone {
        self.cone_of_node(node, Follow::Everything, |_| true)
    }

    /// The logic between an expression and the registers behind it.
    pub fn back_to_registers(&self, node: NodeId, follow: Follow) -> Cone {
        self.cone_of_node(node, follow, |signal| self.is_register(signal))
    }

    /// What a register's next value is made from.
    pub fn next_value(&self, register: SignalId) -> Cone {
        let stops = |signal| self.is_register(signal);
        self.cone_until(&[self.whole(register)], Follow::Data, stops)
    }

    /// The signals that an expression names.
    pub fn reads(&self, node: NodeId) -> Vec<SignalId> {
        self.expression(node).signals
    }

    /// The signals that these name in their values, indices and conditions.
    pub fn reads_of(&self, assignments: &[AssignmentId]) -> Vec<SignalId> {
        let mut steps = VecDeque::new();
        for &id in assignments {
            steps.push_back(self.all_of(self.assignments[id].value));
            steps.extend(self.controls(id));
        }
        let cone = self.walk(steps, Follow::Everything, &|_| true, None);
        cone.signals
    }

    /// The blocks that name a signal so.
    pub fn readers(&self, signal: SignalId) -> impl Iterator<Item = usize> {
        let blocks = 0..self.blocks.len();
        blocks.filter(move |&block| self.reads_of(self.assignments_in(block)).contains(&signal))
    }

    fn all_of(&self, node: NodeId) -> Step {
        Step::Node(node, 0..self.nodes[node].width.max(1))
    }

    /// What decides whether, when and where an assignment writes.
    fn controls(&self, id: AssignmentId) -> Vec<Step> {
        let assignment = &self.assignments[id];
        let mut nodes = Vec::from_iter(assignment.word.into_iter().chain(assignment.offset));
        if let BlockKind::Clocked(edges) = self.kind_of(id) {
            nodes.extend(edges.iter().map(|(node, _)| node));
        }
        let nodes = nodes.into_iter().map(|node| self.all_of(node));
        let guard = assignment.guard.map(Step::Guard);
        guard.into_iter().chain(nodes).collect()
    }

    fn walk(
        &self,
        mut steps: VecDeque<Step>,
        follow: Follow,
        stops: &dyn Fn(SignalId) -> bool,
        values: Option<&[Seen]>,
    ) -> Cone {
        let mut cone = Cone::default();
        let (mut seen, mut assignments) = (HashSet::new(), HashSet::new());
        while let Some(step) = steps.pop_front() {
            if !seen.insert(step.clone()) {
                continue;
            }
            match step {
                Step::Writers(Slice { signal, bits }) => {
                    cone.add(signal);
                    for &id in &self.signals[signal].writers {
                        let Some(value) = self.value_for(id, &bits) else {
                            continue;
                        };
                        steps.push_back(value);
                        if assignments.insert(id) {
                            cone.assignments.push(id);
                            if follow != Follow::Data {
                                steps.extend(self.controls(id));
                            }
                        }
                    }
                }
                Step::Guard(guard) => {
                    let guard = &self.guards[guard];
                    steps.extend(guard.conditions.iter().map(|&node| self.all_of(node)));
                    steps.extend(guard.outer.map(Step::Guard));
                }
                Step::Node(id, _) if values.is_some_and(|values| values[id] == Seen::Never) => {}
                Step::Node(id, mut bits) => {
                    let node = &self.nodes[id];
                    if follow == Follow::WholeWords {
                        bits = 0..node.width.max(1);
                    }
                    // The parts of one expression are all equally near.
                    for part in self.parts(node, &bits, follow).into_iter().rev() {
                        steps.push_front(part);
                    }
                    if let Op::Signal(signal) | Op::Word(signal) = node.op {
                        cone.add(signal);
                        if !stops(signal) {
                            let bits = bits.clone();
                            steps.push_back(Step::Writers(Slice { signal, bits }));
                        }
                    }
                    cone.pieces.push((id, bits));
                }
            }
        }
        cone
    }

    /// The part of an assignment's value that goes to these bits, if any does.
    fn value_for(&self, id: AssignmentId, bits: &Range<u32>) -> Option<Step> {
        let value = self.assignments[id].value;
        let Some(written) = self.bits_written(id) else {
            return Some(self.all_of(value));
        };
        within(bits, written).map(|bits| Step::Node(value, bits))
    }

    fn parts(&self, node: &Node, bits: &Range<u32>, follow: Follow) -> Vec<Step> {
        let part = |operand: NodeId, start: u32| {
            let extent = start..start + self.nodes[operand].width;
            within(bits, extent).map(|bits| Step::Node(operand, bits))
        };
        let control = |operand| (follow != Follow::Data).then(|| self.all_of(operand));
        let is_bitwise = matches!(node.op, Op::Binary(Binary::And | Binary::Or | Binary::Xor))
            || matches!(node.op, Op::Extend | Op::Unary(Unary::Not));
        let parts = match (node.op, &node.operands[..]) {
            (Op::Select, &[from, offset]) => {
                let start = self.constant(offset).and_then(|at| u16::try_from(at).ok());
                let data = match start.map(u32::from) {
                    Some(start) => Step::Node(from, bits.start + start..bits.end + start),
                    None => self.all_of(from),
                };
                vec![Some(data), control(offset)]
            }
            (Op::Word(_), &[index]) => vec![control(index)],
            (Op::Concat, &[high, low]) => vec![part(high, self.nodes[low].width), part(low, 0)],
            (Op::Choose, &[test, yes, no]) => vec![control(test), part(yes, 0), part(no, 0)],
            (_, operands) if is_bitwise => operands.iter().map(|&one| part(one, 0)).collect(),
            (_, operands) => return operands.iter().map(|&all| self.all_of(all)).collect(),
        };
        parts.into_iter().flatten().collect()
    }
}

/// Those of `bits` that lie in `extent`, counted from its start.
fn within(bits: &Range<u32>, extent: Range<u32>) -> Option<Range<u32>> {
    let (start, end) = (bits.start.max(extent.start), bits.end.min(extent.end));
    (start < end).then(|| start - extent.start..end - extent.start)
}
