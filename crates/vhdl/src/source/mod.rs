//! VHDL text.

pub mod assertions;
pub mod bindings;
mod choices;
pub mod clocks;
pub mod edits;
pub mod lexer;
pub mod liberties;
pub mod libraries;
pub mod outline;
pub mod sensitivity;
pub mod syntax;
