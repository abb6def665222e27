//! What Verilog and VHDL have in common: the outline of a module or an entity, what was noticed in a
//! source, a line to quote, and the names and types of signals.

pub mod excerpt;
pub mod lints;
pub mod outline;
pub mod signals;
mod source_map;
pub mod variables;

pub use source_map::SourceMap;

use host::files::extension;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Verilog,
    SystemVerilog,
    Vhdl,
}

impl Language {
    /// By the file's extension.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "v" | "vh" | "vl" | "vlg" => Some(Self::Verilog),
            "sv" | "svh" => Some(Self::SystemVerilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            _ => None,
        }
    }
}

/// Whose liberties a project may take, going by its files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Ise,
    Quartus,
    Other,
}
