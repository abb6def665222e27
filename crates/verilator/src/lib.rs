//! Verilator and the C++ compiler. In: Verilog that Verilator accepts. Out: an object file with the
//! small C interface of `cpp/prelude.h`. `build.rs` uses it for our labs, and `compile` for a user's design.
//!
//! The `verilated` crate builds against no current Verilator, so Verilator's own runtime is linked.

mod diagnostics;
mod followers;
mod generated;
mod glue;
pub mod lab_files;
mod scheduler;
mod short_circuit;
mod shortcuts;
mod toolchain;

pub use diagnostics::{Diagnostic, diagnostics};
pub use generated::{Generated, source_name};
pub use glue::{Fact, Glue, UNKNOWN, Watch};
pub use toolchain::{Compiler, Verilator, is_portable};
