//! What counts as a fault on the pins. Each rule is a file, and has one entry in [`RULES`]. None
//! knows any particular lab.

mod black_in_reset;
mod blank_screen;
mod blanking;
mod colour_order;
mod missing_inputs;
mod never_reset;
mod offset;
mod power_up;
mod pulsed_colour;
mod rough;
#[cfg(test)]
mod signal_generator;
mod syncs;
pub mod tmds;
mod unknown_value;
mod video_on;

pub use syncs::{steady_axes, too_large_to_scan};

use crate::run::{Observation, RunResult};
use anyhow::Result;
use diagnostics::{Finding, Mismatch, Severity};
use driver::{Dut, Mode, Plan, Screen, Test};
use signal::Frame;
use signal::monitor::Raster;
use std::collections::BTreeMap;
use std::sync::Arc;

/// In the order of their findings.
const RULES: &[Rule] = &[
    Rule::BeforeAnyRun(missing_inputs::rule),
    Rule::AfterARun(unknown_value::rule),
    Rule::AfterARun(syncs::rule),
    Rule::AfterARun(offset::rule),
    Rule::AfterARun(blanking::rule),
    Rule::EachFrame(pulsed_colour::rule),
    Rule::EachFrame(video_on::rule),
    Rule::AfterARun(blank_screen::rule),
    Rule::AfterARun(colour_order::rule),
    Rule::OwnRun(rough::rule),
    Rule::OwnRun(black_in_reset::rule),
    Rule::OwnRun(never_reset::rule),
    Rule::OwnRun(power_up::rule),
];

enum Rule {
    BeforeAnyRun(fn(&Dut) -> Vec<Finding>),
    /// Looks at each steady frame of a run, until it finds something.
    EachFrame(fn(&Screen, &Raster, &Observation) -> Option<Finding>),
    /// Judges all that a run showed, given the findings of the rules before it.
    AfterARun(fn(&Screen, &Observation, &[Finding]) -> Vec<Finding>),
    OwnRun(OwnRun),
}

/// A rule that drives the design in its own way. It gives `None` where it does not apply.
type OwnRun = fn(&Setup) -> Result<Option<RunResult>>;

/// What such a rule starts from.
pub struct Setup<'a> {
    pub dut: &'a Arc<Dut>,
    pub mode: &'a Mode,
    /// The first of the ordinary runs.
    pub opening: &'a Plan,
    pub test: &'a Test,
}

impl Setup<'_> {
    /// Whether the user's own `--set` has not taken the place of the usual runs.
    fn is_routine(&self) -> bool {
        self.opening.is_stimulus || self.test.set.is_empty()
    }
}

pub fn before_any_run(dut: &Dut) -> Vec<Finding> {
    Vec::from_iter(RULES.iter().flat_map(|rule| match rule {
        Rule::BeforeAnyRun(rule) => rule(dut),
        _ => Vec::new(),
    }))
}

pub fn with_a_run_of_their_own() -> impl Iterator<Item = OwnRun> {
    RULES.iter().filter_map(|rule| match rule {
        Rule::OwnRun(rule) => Some(*rule),
        _ => None,
    })
}

/// The rules as they follow one run: what each has found in a frame, by its place in the list.
#[derive(Default)]
pub struct Rules(BTreeMap<usize, Finding>);

impl Rules {
    pub fn look(&mut self, screen: &Screen, raster: &Raster, seen: &Observation) {
        for (place, rule) in RULES.iter().enumerate() {
            if let Rule::EachFrame(rule) = rule
                && !self.0.contains_key(&place)
                && let Some(found) = rule(screen, raster, seen)
            {
                self.0.insert(place, found);
            }
        }
    }

    pub fn findings(&self, screen: &Screen, seen: &Observation) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (place, rule) in RULES.iter().enumerate() {
            findings.extend(self.0.get(&place).cloned());
            if let Rule::AfterARun(rule) = rule {
                findings.extend(rule(screen, seen, &findings));
            }
        }
        findings
    }
}

fn error_if(is_serious: bool) -> Severity {
    if is_serious {
        Severity::Error
    } else {
        Severity::Warning
    }
}

/// A finding's pictures.
pub fn mismatch(name: String, expected: Frame, actual: Frame) -> Option<Arc<Mismatch>> {
    Some(Arc::new(Mismatch {
        name,
        expected,
        actual,
    }))
}
