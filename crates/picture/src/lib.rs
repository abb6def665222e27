//! What a picture shows. In: frames. Out: their figures and shapes, and how one differs from another.

mod areas;
pub mod cells;
mod difference;
pub mod edges;
mod figure;
pub mod geometry;
mod likeness;
pub mod motion;

pub use areas::{Areas, areas, background, coarsened, commonest, only_colour, rows};
pub use difference::{difference, take_changes};
pub use figure::Figure;
pub use likeness::{Leeway, Likeness};
