//! What a user's own `cargo test` calls.

mod bench;
mod check;
mod module;

pub use bench::Bench;
pub use check::Check;
pub use module::Module;
