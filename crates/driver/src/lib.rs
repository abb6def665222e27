//! Driving the design under test. In: the settings. Out: the design, wired to its lab's inputs; a plan
//! of what to drive; and frame after frame of its picture. It judges nothing.

pub mod black_screen;
pub mod dut;
pub mod effort;
pub mod framing;
pub mod mode;
mod nearest;
pub mod no_signal;
pub mod plan;
pub mod playback;
pub mod screen;
mod sequencer;
pub mod settings;
pub mod waves;
pub mod wiring;

pub use dut::Dut;
pub use plan::Plan;
pub use playback::{NoPicture, Playback};
