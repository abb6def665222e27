//! Building. In: a project and its top. Out: a program that simulates it, its circuit, and the map
//! back to the user's lines.

mod attributes;
pub mod kept;
pub mod missing;
pub mod outside;
mod pasted;
pub mod program;
pub mod shadow;
mod stage;
mod stand_ins;
mod taps;
mod tree;
pub mod verilate;
mod verilator_errors;
mod vhdl_parts;

pub use stand_ins::descriptions_used;
pub use taps::Taps;
pub use vhdl_parts::hidden_entity;

use diagnostics::{Fix, Location};
use pinout::Override;
use project::{Access, Project, SourceFile};
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub top: Option<String>,
    /// The top may be one module of a design, which the constraints are not about.
    pub may_be_inner: bool,
    /// Whether a top with no colour is what is asked for, if a lab says.
    pub is_a_sync_module: Option<bool>,
    /// Where the picture is taken, if not at the top.
    pub taps: Option<Taps>,
    /// A hint for choosing among several tops.
    pub lab: Option<String>,
    pub clock_hz: Option<f64>,
    /// For a clock whose frequency nothing else states.
    pub labs_clock_hz: Option<f64>,
    /// A lab file states it, so it outranks all but `clock_hz` and a known board's oscillator.
    pub labs_clock_is_stated: bool,
    pub pins: Vec<Override>,
    /// It has these in place of syncs, and `pins` names its colour.
    pub plot: Option<ports::PlotPorts>,
    pub parameters: Vec<(String, String)>,
    pub defines: Vec<String>,
    pub timeout: Duration,
    pub access: Access,
    /// Take the reset's polarity from its name, so that a wrong one is a fault.
    pub trusts_names: bool,
    /// Logic feeds a PLL, so the stand-ins must keep watch on their inputs.
    pub watches_plls: bool,
    /// Lines to try in place of the sources' own.
    pub fixes: Vec<Fix>,
    /// The signals that are to be read, as the user names them.
    pub watched: Vec<String>,
    /// The last word in the name of each variable that must be kept for that.
    pub keeps: Vec<String>,
    /// The members that Verilator drops even so, as it does an undeclared wire. Each gets a copy.
    pub copies: Vec<String>,
    /// The Verilog of its [`shadow`], if it has one.
    pub shadow: String,
    /// What the design prints is wanted, and so VHDL's `report` prints too.
    pub prints: bool,
    /// Its circuit is wanted, which a lab that is linked in does not have.
    pub is_followed: bool,
    /// The output of its serial line is reported.
    pub receives: bool,
    /// Its LEDs and digits are sampled.
    pub shows_lamps: bool,
}

impl Options {
    pub fn looks_inside(&self) -> bool {
        self.prints || self.is_followed || !self.watched.is_empty()
    }
}

fn source_at<'a>(project: &'a Project, place: &Location) -> Option<&'a SourceFile> {
    project.sources.iter().find(|file| file.path == place.file)
}

/// `None` if there is no GHDL.
pub fn ghdl_version() -> Option<String> {
    vhdl::Version::find().ok().map(|version| version.line)
}
