//! Why a pixel has its colour.

use crate::Location;
use signal::Colour;

pub struct Explanation {
    pub frame: u64,
    pub pixel: (u32, u32),
    pub colour: Colour,
    /// From the pins back to the registers. The lists of causes count these.
    pub steps: Vec<Step>,
    /// The steps that are the colour's pins.
    pub pins: Vec<usize>,
    /// What speaks against trusting it.
    pub doubts: Vec<String>,
}

/// A signal's value at one moment, and what gave it that.
#[derive(Default)]
pub struct Step {
    /// With its instances, and its index if it is a word of a memory.
    pub signal: String,
    /// How many bytes of that name the instances.
    pub instances: usize,
    pub value: Option<u128>,
    /// If its type is an enumeration.
    pub value_name: Option<String>,
    pub width: u32,
    pub is_signed: bool,
    /// Its bits are used as such, and not as a number.
    pub is_a_pattern: bool,
    /// It only passes its one cause on.
    pub is_a_copy: bool,
    pub location: Option<Location>,
    /// How many clocks it is ahead of the pixel, in those of the register that took it in.
    pub clocks: usize,
    /// A time in the run's waves at which it has this value, unless it has it only within an edge.
    pub picoseconds: Option<u64>,
    /// Why it has no causes, or what is not known of it.
    pub note: Option<String>,
    pub conditions: Vec<Condition>,
    pub causes: Vec<usize>,
}

/// It chose a step's statement, or kept a later one from running.
pub struct Condition {
    pub location: Location,
    /// `None` for a `case`, and if it is not known.
    pub holds: Option<bool>,
    pub causes: Vec<usize>,
}

impl Step {
    /// `None` if it is unknown, or has more than 64 bits.
    pub fn number(&self) -> Option<i128> {
        let value = self.value.filter(|_| self.width <= u64::BITS)? as i128;
        let is_negative = self.is_signed && value >> (self.width.max(1) - 1) == 1;
        Some(value - (i128::from(is_negative) << self.width))
    }
}
