//! The five labs as our own RTL is held to them. In each folder, `mod.rs` says what a right design
//! shows and how it is tried, and `assignment.toml` how it is built. What is asked for, and all that
//! other designs are held to, is in the lab's file in `examples/labs`.
//!
//! This is written from the assignments alone. It shares no constant or table with the RTL,
//! because a shared mistake would pass on both sides.

mod objects;
mod patterns;
mod shapes;
mod stripes;
mod switches;

use lab::Lab;

macro_rules! lab {
    ($name:literal, $model:expr) => {
        Lab::new(
            include_str!(concat!("../../examples/labs/", $name, "/lab.toml")),
            include_str!(concat!($name, "/assignment.toml")),
            $model,
        )
    };
}

/// The first is the default. Each reads its files when it is called.
pub(crate) const LABS: &[fn() -> Lab] = &[
    || lab!("objects", objects::Objects),
    || lab!("switches", switches::Switches),
    || lab!("stripes", stripes::Stripes),
    || lab!("patterns", patterns::Patterns),
    || lab!("shapes", shapes::Shapes),
];

pub(crate) fn labs() -> Vec<Lab> {
    LABS.iter().map(|make| make()).collect()
}
