//! What each operator makes of its operands' values.

use super::{Circuit, Node, NodeId, Op};

const MOST_WIRES_FOLLOWED: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Negate,
    IsZero,
    AnySet,
    AllSet,
    Parity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    Power,
    Divide,
    Remainder,
    SignedDivide,
    SignedRemainder,
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
}

impl Relation {
    /// The relation that holds with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::AtMost => Self::AtLeast,
            Self::Above => Self::Below,
            Self::AtLeast => Self::AtMost,
            same => same,
        }
    }

    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Below => left < right,
            Self::AtMost => left <= right,
            Self::Above => left > right,
            Self::AtLeast => left >= right,
        }
    }
}

/// `width` ones.
pub fn mask(width: u32) -> u128 {
    u128::MAX.unbounded_shr(u128::BITS.saturating_sub(width))
}

fn signed(value: u128, width: u32) -> i128 {
    let spare = u128::BITS - width.clamp(1, u128::BITS);
    (value << spare) as i128 >> spare
}

/// A number of places to shift by.
pub(super) fn amount(value: u128) -> u32 {
    value.try_into().unwrap_or(u32::MAX)
}

impl Circuit {
    /// The value of `node` if it did `op`, given a way to learn its operands'. `None` is unknown.
    pub(super) fn apply(
        &self,
        node: &Node,
        op: Op,
        mut value_of: impl FnMut(NodeId) -> Option<u128>,
    ) -> Option<u128> {
        let width_of = |index: usize| self.nodes[node.operands[index]].width;
        let mut operand = |index: usize| value_of(*node.operands.get(index)?);
        let value = match op {
            _ if node.width > u128::BITS => return None,
            Op::Signal(_) | Op::Word(_) | Op::Call(_) | Op::Unknown => return None,
            Op::Constant { value, .. } => value,
            Op::Select => operand(0)?.unbounded_shr(amount(operand(1)?)),
            Op::Concat => operand(0)?.unbounded_shl(width_of(1)) | operand(1)?,
            Op::Repeat => {
                let part = operand(0)?;
                let starts = (0..node.width).step_by(width_of(0).max(1) as usize);
                starts.fold(0, |all, start| all | part << start)
            }
            Op::Extend => operand(0)?,
            Op::ExtendSign => signed(operand(0)?, width_of(0)) as u128,
            Op::Choose if operand(0)? != 0 => operand(1)?,
            Op::Choose => operand(2)?,
            Op::Unary(unary) => unary.apply(operand(0)?, width_of(0)),
            Op::Binary(binary) => match (binary, operand(0), operand(1)) {
                (Binary::And, Some(0), _) | (Binary::And, _, Some(0)) => 0,
                (_, left, right) => binary.apply(left?, right?, node.width),
            },
            Op::Compare(relation, false) => relation.holds(operand(0)?, operand(1)?).into(),
            Op::Compare(relation, true) => {
                let (left, right) = (operand(0)?, operand(1)?);
                let holds = relation.holds(signed(left, width_of(0)), signed(right, width_of(1)));
                holds.into()
            }
        };
        Some(value & mask(node.width))
    }

    /// The value of an expression that reads no signal, or only wires that are tied to a constant.
    pub fn constant(&self, node: NodeId) -> Option<u128> {
        self.constant_within(node, MOST_WIRES_FOLLOWED)
    }

    fn constant_within(&self, node: NodeId, wires: u32) -> Option<u128> {
        let node = &self.nodes[node];
        let Op::Signal(signal) = node.op else {
            return self.apply(node, node.op, |part| self.constant_within(part, wires));
        };
        self.constant_within(self.sole_value(signal)?, wires.checked_sub(1)?)
    }
}

impl Unary {
    fn apply(self, value: u128, width: u32) -> u128 {
        match self {
            Self::Not => !value,
            Self::Negate => value.wrapping_neg(),
            Self::IsZero => (value == 0).into(),
            Self::AnySet => (value != 0).into(),
            Self::AllSet => (value == mask(width)).into(),
            Self::Parity => (value.count_ones() % 2).into(),
        }
    }
}

impl Binary {
    fn apply(self, left: u128, right: u128, width: u32) -> u128 {
        let (signed_left, signed_right) = (signed(left, width), signed(right, width));
        match self {
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Power => left.wrapping_pow(amount(right)),
            Self::Divide => left.checked_div(right).unwrap_or(0),
            Self::Remainder => left.checked_rem(right).unwrap_or(0),
            Self::SignedDivide => signed_left.checked_div(signed_right).unwrap_or(0) as u128,
            Self::SignedRemainder => signed_left.checked_rem(signed_right).unwrap_or(0) as u128,
            Self::ShiftLeft => left.unbounded_shl(amount(right)),
            Self::ShiftRight => left.unbounded_shr(amount(right)),
            Self::SignedShiftRight => signed_left.unbounded_shr(amount(right)) as u128,
        }
    }
}
