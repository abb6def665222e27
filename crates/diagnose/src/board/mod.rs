//! Rules on how a design meets its board.

pub mod dac;
pub mod enable;
pub mod pins;
pub mod reset_input;
