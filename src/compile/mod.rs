//! From a project's sources to a program that simulates them, by way of GHDL and Verilator.

mod attributes;
pub(crate) mod cache;
mod complaints;
pub(crate) mod lab_files;
pub(crate) mod missing;
mod outside;
pub(crate) mod program;
pub(crate) mod remarks;
mod source_map;
mod stage;
mod stand_ins;
mod tree;
pub(crate) mod verilate;
pub(crate) mod verilator;
mod vhdl;
mod vhdl_parts;

pub(crate) use source_map::SourceMap;
pub(crate) use stand_ins::descriptions_used;
pub(crate) use vhdl_parts::hidden_entity;

use crate::finding::Fix;
use crate::project::Access;
use crate::project::pins::Override;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub top: Option<String>,
    /// A hint for choosing among several tops.
    pub lab: Option<String>,
    pub clock_hz: Option<f64>,
    /// For a clock whose frequency nothing else states.
    pub labs_clock_hz: Option<f64>,
    /// A lab file states it, so it outranks all but `clock_hz` and a known board's oscillator.
    pub labs_clock_is_stated: bool,
    pub pins: Vec<Override>,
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
}

/// `None` if there is no GHDL.
pub(crate) fn ghdl_version() -> Option<String> {
    vhdl::Version::find().ok().map(|version| version.line)
}
