//! A monitor: it sees only the pins, measures the syncs and rebuilds frames, blanking included.
//!
//! It works in two passes over a source. [`Search`] finds the syncs' periods and polarities, and
//! a [`Grid`] divides the line into pixels. Then [`Scanner`] starts again from the beginning,
//! holds every edge to those periods, and yields a [`Raster`] for each frame.

mod grid;
mod raster;
mod scanner;
mod search;
mod steadiness;

pub use grid::Grid;
pub use raster::{Flash, Raster};
pub use scanner::Scanner;
pub use search::{Lock, Pulses, Search, SyncActivity};
pub use steadiness::{Deviation, Irregularity};
