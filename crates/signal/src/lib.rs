//! The VGA signal. In: the changes on a design's pins. Out: measured timings, and frames.
//!
//! It also has the standard timings, and what a keyboard or a serial line sends.

mod colour;
mod frame;
pub mod levels;
pub mod monitor;
mod rect;
pub mod timing;
pub mod tmds;
pub mod typing;
pub mod units;

pub use colour::{Colour, has_colour};
pub use frame::Frame;
pub use image::RgbImage;
pub use rect::{Point, Rect};
pub use timing::{Axis, Timing};
