//! What every source yields: time-stamped changes of the VGA pins.

use super::Colour;
use super::units::Ticks;
use bytemuck::{Pod, Zeroable};

/// The state of all VGA pins. `driver.h` packs the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Levels(pub u32);

impl Levels {
    /// A [`Colour`], 8 bits a channel.
    pub const COLOUR: u32 = 0xFF_FFFF;
    pub const HSYNC: u32 = 1 << 24;
    pub const VSYNC: u32 = 1 << 25;
    /// Only traces have unknown values. An unknown sync keeps its last known level, and an
    /// unknown colour bit reads as 0.
    pub const HSYNC_UNKNOWN: u32 = 1 << 26;
    pub const VSYNC_UNKNOWN: u32 = 1 << 27;
    pub const COLOUR_UNKNOWN: u32 = 1 << 28;

    pub fn new(hsync: bool, vsync: bool, colour: Colour) -> Self {
        Self((u32::from(hsync) * Self::HSYNC) | (u32::from(vsync) * Self::VSYNC) | colour.0)
    }

    #[inline]
    pub fn has(self, bits: u32) -> bool {
        self.0 & bits != 0
    }

    #[inline]
    pub fn colour(self) -> Colour {
        Colour(self.0 & Self::COLOUR)
    }
}

/// The pins took these levels, `offset` ticks after the start of the batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Change {
    pub offset: u32,
    pub levels: Levels,
}

/// Every change in the ticks `start..end`, in order and at most one a tick. A source's batches
/// follow each other in time, and its first change gives the initial levels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Batch {
    pub start: Ticks,
    pub end: Ticks,
    pub changes: Vec<Change>,
    /// Whether one of the design's own assertions has failed by its end.
    pub has_failed_assertion: bool,
}

impl Batch {
    /// Each change with its tick.
    pub fn timed(&self) -> impl Iterator<Item = (Ticks, Levels)> {
        let timed = |change: &Change| (self.start + u64::from(change.offset), change.levels);
        self.changes.iter().map(timed)
    }
}

pub type Batches = Box<dyn Iterator<Item = anyhow::Result<Batch>> + Send>;
