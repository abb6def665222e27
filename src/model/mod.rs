//! The five labs: what a right design shows, the stimulus that tries it, and what is left to the designer.
//!
//! This is written from the assignments alone. It shares no constant or table with the RTL,
//! because a shared mistake would pass on both sides.

mod objects;
mod patterns;
mod shapes;
mod stripes;
mod switches;

/// The first is the default.
pub(crate) fn labs() -> Vec<lab::Lab> {
    vec![
        objects::lab(),
        switches::lab(),
        stripes::lab(),
        patterns::lab(),
        shapes::lab(),
    ]
}
