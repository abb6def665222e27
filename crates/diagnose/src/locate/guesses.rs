//! The slips that may have been made at one node.

use super::Suspect;
use circuit::{Binary, Change, Circuit, NodeId, Op, Relation, Unary, mask};
use std::collections::{BTreeSet, HashSet};

/// What one node may have been meant to do.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub node: NodeId,
    pub change: Change,
}

/// Of guesses that mend as much, the lower is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Prior {
    /// Off by one, or a neighbouring operator.
    Common,
    /// A value that was made to fit.
    Measured,
    /// An inversion that was left out.
    Omitted,
}

impl Guess {
    /// A constant may be off by any of `steps`, or stand in place of one of `values` that has its width.
    pub fn all(
        circuit: &Circuit,
        nodes: &[NodeId],
        steps: &[i128],
        values: &[(u32, u128)],
    ) -> Vec<Self> {
        let of = |&node: &NodeId| {
            let changes = changes(circuit, node, steps, values).into_iter();
            changes.map(move |change| Self { node, change })
        };
        // Verilator adds selections of its own, which stand where their offsets do.
        let added = nodes.iter().filter_map(|&id| {
            let node = &circuit.nodes[id];
            let offset = *node.operands.get(1).filter(|_| node.op == Op::Select)?;
            (circuit.nodes[offset].place == node.place).then_some([id, offset])
        });
        let added = HashSet::<NodeId>::from_iter(added.flatten());
        nodes
            .iter()
            .filter(|node| !added.contains(node))
            .flat_map(of)
            .collect()
    }

    pub fn suspect(self, circuit: &Circuit) -> Suspect {
        let node = &circuit.nodes[self.node];
        let by = match (node.op, self.change) {
            (Op::Constant { value: old, .. }, Change::To(Op::Constant { value: new, .. })) => {
                Some(new.wrapping_sub(old) as i128)
            }
            _ => None,
        };
        Suspect {
            place: node.place,
            by,
        }
    }

    pub fn prior(self, circuit: &Circuit) -> Prior {
        let node = &circuit.nodes[self.node];
        match (node.op, self.change) {
            (Op::Constant { value: old, .. }, Change::To(Op::Constant { value: new, .. })) => {
                let is_next = |a: u128, b| a.wrapping_add(1) & mask(node.width) == b;
                if is_next(old, new) || is_next(new, old) {
                    Prior::Common
                } else {
                    Prior::Measured
                }
            }
            (Op::Unary(Unary::Not | Unary::IsZero), _) => Prior::Common,
            (_, Change::Inverted) => Prior::Omitted,
            _ => Prior::Common,
        }
    }
}

fn changes(circuit: &Circuit, id: NodeId, steps: &[i128], values: &[(u32, u128)]) -> Vec<Change> {
    let node = &circuit.nodes[id];
    let mut changes = Vec::from_iter(neighbours(node.op).into_iter().map(Change::To));
    let grown = |by: u32, lower| Change::Resized {
        width: node.width + by,
        lower,
    };
    match node.op {
        Op::Constant { value, ignored } => {
            let steps = steps
                .iter()
                .filter(|&&by| by == -1 || value.checked_add_signed(by).is_some());
            let moved = steps.map(|&by| value.wrapping_add_signed(by) & mask(node.width));
            let fitting = values.iter().filter(|(width, _)| *width == node.width);
            let values = BTreeSet::from_iter(moved.chain(fitting.map(|(_, value)| *value)));
            changes.extend(
                values
                    .into_iter()
                    .map(|value| Change::To(Op::Constant { value, ignored })),
            );
        }
        Op::Select => changes.extend([grown(1, false), grown(1, true)]),
        Op::Repeat => changes.push(grown(circuit.nodes[node.operands[0]].width, false)),
        _ => {}
    }
    if node.width == 1 || node.op == Op::Unary(Unary::Not) {
        changes.push(Change::Inverted);
    }
    changes
}

/// The operators that are mistaken for this one.
fn neighbours(op: Op) -> Vec<Op> {
    use {Binary::*, Relation::*};
    let relations = [
        [Below, AtMost],
        [Above, AtLeast],
        [Equal, Unequal],
        [Below, Above],
        [AtMost, AtLeast],
    ];
    let binaries = [
        [And, Or],
        [Xor, Or],
        [Add, Subtract],
        [ShiftLeft, ShiftRight],
    ];
    fn partners<T: Copy + PartialEq>(pairs: &[[T; 2]], one: T) -> impl Iterator<Item = T> {
        pairs
            .iter()
            .filter(move |pair| pair.contains(&one))
            .map(move |pair| pair[usize::from(pair[0] == one)])
    }
    match op {
        Op::Compare(relation, signed) => partners(&relations, relation)
            .map(|other| Op::Compare(other, signed))
            .collect(),
        Op::Binary(binary) => partners(&binaries, binary).map(Op::Binary).collect(),
        _ => Vec::new(),
    }
}
