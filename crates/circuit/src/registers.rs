//! What a register waits for.

use super::{BlockKind, Circuit, Follow, NodeId, SignalId, Slice, Statement};
use itertools::Itertools;

impl Circuit {
    /// The edge that its block does not test, as it does a reset.
    pub fn clock_of(&self, register: SignalId) -> Option<NodeId> {
        self.writers(register).find_map(|writer| {
            let BlockKind::Clocked(edges) = &self.blocks[writer.block].kind else {
                return None;
            };
            let mut edges = edges.iter().map(|edge| edge.0);
            // A name with no edge comes as both edges, at one place.
            if !edges.clone().map(|edge| self.place(edge)).all_unique() {
                return None;
            }
            let tests = self.conditions_of(writer).filter(|_| edges.len() > 1);
            let tested = Vec::from_iter(tests.flat_map(|test| self.reads(test)));
            edges.find(|&edge| !self.reads(edge).iter().any(|read| tested.contains(read)))
        })
    }

    /// Whether a clock may leave these bits of a register as they were.
    pub fn can_hold(&self, bits: &Slice) -> bool {
        let (signal, starts) = (bits.signal, std::slice::from_ref(bits));
        let next = self.cone_until(starts, Follow::Data, |other| self.is_register(other));
        let is_renewed = |block: usize| {
            let block = &self.blocks[block];
            block.kind != BlockKind::Initial && self.always_assign(&block.body, signal)
        };
        next.bits_read(self).iter().any(|read| read.overlaps(bits))
            || !self.writers(signal).any(|writer| is_renewed(writer.block))
    }

    fn always_assign(&self, statements: &[Statement], signal: SignalId) -> bool {
        let assigns = |arm: &Vec<Statement>| self.always_assign(arm, signal);
        statements.iter().any(|statement| match statement {
            Statement::Assign(id) => self.assignments[*id].signal == signal,
            Statement::If(_, yes, no) => assigns(yes) && assigns(no),
            Statement::Case(_, arms) => arms.iter().all(|(_, arm)| assigns(arm)),
            Statement::While(..) => false,
        })
    }
}

impl Slice {
    pub fn overlaps(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.bits, &other.bits);
        self.signal == other.signal && ours.start < theirs.end && theirs.start < ours.end
    }
}
