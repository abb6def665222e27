//! The small edits that are tried on a machine, to see which of them mends a fault.

use super::Suspect;
use circuit::{Binary, Change, Circuit, Machine, NodeId, Op, Relation, SignalId, Unary, mask};
use std::collections::{BTreeSet, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Edit {
    /// What a node may have been meant to do.
    Node(NodeId, Change),
    /// A register, such as a position, is greater by this much.
    Register(SignalId, i128),
}

/// Of edits that mend as much, the lower is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prior {
    /// Off by one, or a neighbouring operator.
    Common,
    /// A value that was made to fit.
    Measured,
    /// An inversion that was left out.
    Omitted,
}

/// A constant may be off by any of `steps`, or stand in place of one of `values` that has its width.
pub fn of_nodes(
    circuit: &Circuit,
    nodes: &[NodeId],
    steps: &[i128],
    values: &[(u32, u128)],
) -> Vec<Edit> {
    // Verilator adds selections of its own, which stand where their offsets do.
    let mut added = HashSet::new();
    for &node in nodes {
        if let (Op::Select, &[_, offset, ..]) = circuit.shape(node)
            && circuit.place(offset) == circuit.place(node)
        {
            added.extend([node, offset]);
        }
    }
    let mut edits = Vec::new();
    for &node in nodes.iter().filter(|node| !added.contains(node)) {
        let changes = changes(circuit, node, steps, values).into_iter();
        edits.extend(changes.map(|change| Edit::Node(node, change)));
    }
    edits
}

/// Only those of them that are likely enough to be worth many clocks each.
pub fn likely(circuit: &Circuit, nodes: &[NodeId], steps: &[i128]) -> Vec<Edit> {
    let mut edits = of_nodes(circuit, nodes, steps, &[]);
    edits.retain(|edit| edit.prior(circuit) != Prior::Omitted);
    edits
}

impl Edit {
    pub fn apply(self, machine: &mut Machine) {
        match self {
            Self::Node(node, change) => machine.alter(node, change),
            Self::Register(signal, by) => {
                let value = machine.get(signal);
                machine.set(signal, value.map(|value| value.wrapping_add_signed(by)));
            }
        }
    }

    /// `None` for a register, whose value comes from no one place.
    pub fn suspect(self, circuit: &Circuit) -> Option<Suspect> {
        let Self::Node(node, change) = self else {
            return None;
        };
        let values = values(circuit.nodes[node].op, change);
        Some(Suspect {
            place: circuit.place(node),
            by: values.map(|(old, new)| new.wrapping_sub(old) as i128),
        })
    }

    pub fn prior(self, circuit: &Circuit) -> Prior {
        let Self::Node(node, change) = self else {
            return Prior::Measured;
        };
        let node = &circuit.nodes[node];
        let is_next = |a: u128, b| a.wrapping_add(1) & mask(node.width) == b;
        let inverts = matches!(node.op, Op::Unary(Unary::Not | Unary::IsZero));
        match values(node.op, change) {
            Some((old, new)) if !is_next(old, new) && !is_next(new, old) => Prior::Measured,
            None if change == Change::Inverted && !inverts => Prior::Omitted,
            _ => Prior::Common,
        }
    }
}

/// The old and the new value, if the change is one of a constant.
fn values(op: Op, change: Change) -> Option<(u128, u128)> {
    match (op, change) {
        (Op::Constant { value, .. }, Change::To(Op::Constant { value: new, .. })) => {
            Some((value, new))
        }
        _ => None,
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
            let is_in_range = |&&by: &&i128| by == -1 || value.checked_add_signed(by).is_some();
            let steps = steps.iter().filter(is_in_range);
            let moved = steps.map(|&by| value.wrapping_add_signed(by) & mask(node.width));
            let fitting = values.iter().filter(|(width, _)| *width == node.width);
            for value in BTreeSet::from_iter(moved.chain(fitting.map(|(_, value)| *value))) {
                changes.push(Change::To(Op::Constant { value, ignored }));
            }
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
    use Binary::{Add, And, Or, ShiftLeft, ShiftRight, Subtract, Xor};
    use Op::Compare;
    use Relation::{Above, AtLeast, AtMost, Below, Equal, Unequal};
    match op {
        Compare(Equal, signed) => vec![Compare(Unequal, signed)],
        Compare(Unequal, signed) => vec![Compare(Equal, signed)],
        Compare(Below, signed) => vec![Compare(AtMost, signed), Compare(Above, signed)],
        Compare(AtMost, signed) => vec![Compare(Below, signed), Compare(AtLeast, signed)],
        Compare(Above, signed) => vec![Compare(AtLeast, signed), Compare(Below, signed)],
        Compare(AtLeast, signed) => vec![Compare(Above, signed), Compare(AtMost, signed)],
        Op::Binary(And) => vec![Op::Binary(Or), Op::Binary(Xor)],
        Op::Binary(Xor) => vec![Op::Binary(Or), Op::Binary(And)],
        Op::Binary(Or) => vec![Op::Binary(And), Op::Binary(Xor)],
        Op::Binary(Add) => vec![Op::Binary(Subtract)],
        Op::Binary(Subtract) => vec![Op::Binary(Add)],
        Op::Binary(ShiftLeft) => vec![Op::Binary(ShiftRight)],
        Op::Binary(ShiftRight) => vec![Op::Binary(ShiftLeft)],
        _ => Vec::new(),
    }
}
