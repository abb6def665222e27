//! Following signals forwards, to everything that they may change.

use super::{Assignment, BlockKind, Circuit, NodeId, Op, SignalId};

/// It does not tell one bit of a signal from another.
pub struct Influence<'a> {
    circuit: &'a Circuit,
    pub signals: Vec<bool>,
    nodes: Vec<bool>,
    guards: Vec<bool>,
}

impl Circuit {
    pub fn influence(&self, sources: &[SignalId]) -> Influence<'_> {
        let mut influence = Influence {
            circuit: self,
            signals: vec![false; self.signals.len()],
            nodes: vec![false; self.nodes.len()],
            guards: vec![false; self.guards.len()],
        };
        for &source in sources {
            influence.signals[source] = true;
        }
        loop {
            let before = influence.size();
            influence.spread();
            if influence.size() == before {
                return influence;
            }
        }
    }
}

impl Influence<'_> {
    /// Whether it reaches what an assignment writes, or whether, when or where it does.
    pub fn reaches(&self, assignment: &Assignment) -> bool {
        let has = |node: &NodeId| self.nodes[*node];
        let kind = &self.circuit.blocks[assignment.block].kind;
        has(&assignment.value)
            || assignment.word.iter().chain(&assignment.offset).any(has)
            || assignment.guard.is_some_and(|guard| self.guards[guard])
            || matches!(kind, BlockKind::Clocked(edges) if edges.iter().any(|it| has(&it.0)))
    }

    fn size(&self) -> usize {
        let all = self.signals.iter().chain(&self.nodes);
        all.filter(|&&is_reached| is_reached).count()
    }

    fn spread(&mut self) {
        for (id, node) in self.circuit.nodes.iter().enumerate() {
            self.nodes[id] = node.operands.iter().any(|&operand| self.nodes[operand])
                || matches!(node.op, Op::Signal(read) | Op::Word(read) if self.signals[read]);
        }
        for (id, guard) in self.circuit.guards.iter().enumerate() {
            self.guards[id] = guard.conditions.iter().any(|&node| self.nodes[node])
                || guard.outer.is_some_and(|outer| self.guards[outer]);
        }
        for assignment in &self.circuit.assignments {
            if self.reaches(assignment) {
                self.signals[assignment.signal] = true;
            }
        }
    }
}
