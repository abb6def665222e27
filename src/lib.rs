//! Checks a VGA design on every sync edge and every pixel.

mod files;
mod frame;
mod source;

pub use frame::{Colour, Frame};
