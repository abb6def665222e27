//! The five labs. In each folder, `assignment.toml` says what is asked for, `mod.rs` what a right
//! design shows and how it is tried, and `judge.rs` what is left to the designer.
//!
//! This is written from the assignments alone. It shares no constant or table with the RTL,
//! because a shared mistake would pass on both sides.

mod objects;
mod patterns;
mod shapes;
mod stripes;
mod switches;

use lab::Lab;

/// The first is the default.
pub(crate) fn labs() -> Vec<Lab> {
    vec![
        Lab::new(include_str!("objects/assignment.toml"), objects::Objects),
        Lab::new(include_str!("switches/assignment.toml"), switches::Switches),
        Lab::new(include_str!("stripes/assignment.toml"), stripes::Stripes),
        Lab::new(include_str!("patterns/assignment.toml"), patterns::Patterns),
        Lab::new(include_str!("shapes/assignment.toml"), shapes::Shapes),
    ]
}
