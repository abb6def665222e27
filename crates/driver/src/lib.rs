//! Driving the design under test. In: the settings. Out: the design, wired to its lab's inputs; a plan
//! of what to drive; and frame after frame of its picture. It judges nothing.

pub mod black_screen;
mod chatter;
mod dut;
pub mod effort;
mod framing;
mod input;
mod lamps;
pub mod mode;
mod nearest;
pub mod no_signal;
mod plan;
mod playback;
mod plotter;
mod screen;
pub mod settings;
mod target;
pub mod waves;
mod wiring;

pub use dut::{Dut, specified_timing};
pub use framing::Placement;
pub use input::Input;
pub use lamps::{Lamps, Leds};
pub use mode::Mode;
pub use plan::{FRAMES_A_LEVEL, MAX_FRAMES, Plan};
pub use playback::{Checkpoint, Devices, NoPicture, Playback, is_the_designs_fault, unless_dark};
pub use plotter::Plotter;
pub use screen::Screen;
pub use settings::{Settings, Test};
pub use wiring::{Wiring, read};
