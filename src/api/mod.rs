//! What a user's own `cargo test` calls.

mod bench;
mod check;
mod module;
mod report;

pub use self::check::Check;
pub use self::report::Report;
pub use bench::Bench;
pub use module::Module;
