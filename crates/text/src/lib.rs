//! Text in and out. In: the bytes of a user's file, or a number. Out: a string to parse, or words to print.

mod decoding;
pub mod frequency;
pub mod lists;
pub mod pattern;
pub mod words;
pub mod xml;

pub use decoding::{decode, read, read_bytes};
