//! The three ways of counting time.

/// A source's own unit of time: half a clock of a simulation with one clock, or a trace's step.
pub type Ticks = u64;
/// Periods of a design's fastest clock.
pub type Clocks = u64;
/// Frame 0 is the first whole one after reset.
pub type Frames = u64;

/// An end for a run that lasts as long as its source does.
pub const NO_END: u64 = u64::MAX;
