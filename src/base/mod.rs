//! What every other folder speaks in: pictures, timings, ports, pin changes, words and files.

pub(crate) mod activity;
mod colour;
pub(crate) mod confinement;
pub(crate) mod files;
mod frame;
pub(crate) mod frequency;
mod intern;
pub(crate) mod output;
pub(crate) mod patience;
pub(crate) mod pattern;
pub(crate) mod port;
mod rect;
#[cfg(test)]
pub(crate) mod seeded;
pub(crate) mod signal;
pub(crate) mod text;
pub(crate) mod threads;
pub(crate) mod timing;
pub(crate) mod tool;
pub(crate) mod typing;
pub(crate) mod units;
pub(crate) mod words;
pub(crate) mod xml;

pub use colour::Colour;
pub(crate) use colour::has_colour;
pub use frame::Frame;
pub(crate) use intern::intern;
pub(crate) use rect::Rect;
pub use timing::{Axis, Timing};
