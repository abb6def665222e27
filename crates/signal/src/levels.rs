//! What every source yields: time-stamped changes of the VGA pins.

use super::Colour;
use super::tmds::Fault;
use super::units::Ticks;
use crate::{Frame, Timing};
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
    /// The colour may depend on a missing module, and reads as black.
    pub const COLOUR_MISSING: u32 = Colour::UNKNOWN.0;
    /// HDMI's data enable. It is never set for VGA.
    pub const ENABLE: u32 = 1 << 30;
    /// The design's own serial line, in a build that reports it. No monitor gets this.
    pub const TX: u32 = 1 << 31;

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
    /// On TMDS lanes, the first of each kind.
    pub faults: Vec<(Ticks, Fault)>,
}

impl Batch {
    /// Each change with its tick.
    pub fn timed(&self) -> impl Iterator<Item = (Ticks, Levels)> {
        let timed = |change: &Change| (self.start + u64::from(change.offset), change.levels);
        self.changes.iter().map(timed)
    }
}

pub type Batches = Box<dyn Iterator<Item = anyhow::Result<Batch>> + Send>;

impl Change {
    /// Fills `changes` with those that draw a picture, with offsets in clocks from its top left.
    pub fn draw(picture: &Frame, timing: &Timing, clocks_per_pixel: u32, changes: &mut Vec<Self>) {
        let (across, down) = (timing.horizontal, timing.vertical);
        let (pulse_start, total) = (across.pulse_start(), across.total());
        let edges = [across.visible, pulse_start, pulse_start + across.pulse];
        let mut last = None;
        changes.clear();
        for y in 0..down.total() {
            let syncs_at = |x| Levels::new(across.sync_at(x), down.sync_at(y), Colour::BLACK);
            let row = (y < down.visible).then(|| picture.row(y));
            let (row, idle) = (row.unwrap_or(&[Colour::BLACK]), syncs_at(0).0);
            let visible = (0..).zip(row).map(|(x, it)| (x, Levels(idle | it.0)));
            visible
                .chain(edges.map(|x| (x, syncs_at(x))))
                .for_each(|(x, levels)| {
                    if last.replace(levels) != Some(levels) {
                        let offset = (y * total + x) * clocks_per_pixel;
                        changes.push(Self { offset, levels });
                    }
                });
        }
    }

    /// With its offset in ticks and not in clocks, given one moment in both.
    pub fn in_ticks(self, (clock, tick): (u32, u32)) -> Self {
        let offset = tick + 2 * (self.offset - clock);
        Self { offset, ..self }
    }

    /// Whether that makes `others` of `changes`.
    pub fn are_in_ticks(changes: &[Self], moment: (u32, u32), others: &[Self]) -> bool {
        let pairs = changes.iter().zip(others);
        let differs = pairs.fold(false, |any, (a, b)| any | (a.in_ticks(moment) != *b));
        changes.len() == others.len() && !differs
    }
}
