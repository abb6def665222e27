//! Where pin changes come from: a simulation of our RTL or of a user's design, or a trace.

mod design;
mod pins;
mod port;
mod signal;
mod text;
mod tool;
mod trace;
mod vhdl;

pub(crate) use signal::{Batch, Change, Levels};
