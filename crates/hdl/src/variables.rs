//! What a design declares, with its types as bits.

use serde::{Deserialize, Serialize};

/// A signal, a port, a variable or a parameter.
#[derive(Clone, Serialize, Deserialize)]
pub struct Variable {
    /// From below the top, such as `lane[2].ball.x`.
    pub name: String,
    /// What the simulation's C++ calls it, in a build that keeps it.
    pub member: String,
    /// The bits in each word of that. Only a memory has several.
    pub word: u32,
    pub kind: Type,
    pub is_vhdl: bool,
    /// Set if the member is a register that holds only some of it, from this bit up.
    pub part_from: Option<u64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Type {
    pub width: u64,
    pub is_signed: bool,
    pub shape: Shape,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub enum Shape {
    #[default]
    Unknown,
    /// With the names of its values, if it is an enumeration.
    Scalar(Vec<(i128, String)>),
    /// It reads as one number.
    Vector(Elements),
    Array(Elements),
    /// Each field's name, first bit and type.
    Record(Vec<(String, u64, Type)>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Elements {
    /// The indices of the element in the highest bits, and of that in the lowest.
    pub ends: (i64, i64),
    pub kind: Box<Type>,
}

impl Type {
    pub fn scalar(width: u64, is_signed: bool) -> Self {
        Self {
            width,
            is_signed,
            shape: Shape::Scalar(Vec::new()),
        }
    }

    /// `shape` is [`Shape::Vector`] or [`Shape::Array`].
    pub fn row(shape: fn(Elements) -> Shape, ends: (i64, i64), element: Self) -> Self {
        let count = ends.0.abs_diff(ends.1).saturating_add(1);
        let kind = Box::new(element);
        Self {
            width: count.saturating_mul(kind.width),
            is_signed: false,
            shape: shape(Elements { ends, kind }),
        }
    }

    pub fn vector(ends: (i64, i64), is_signed: bool) -> Self {
        let bits = Self::row(Shape::Vector, ends, Self::scalar(1, false));
        Self { is_signed, ..bits }
    }
}
