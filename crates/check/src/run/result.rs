//! What one run found out.

use anyhow::Result;
use diagnostics::{Aspect, Code, Finding};
use driver::framing::Placement;
use signal::Frame;
use signal::units::{Frames, Ticks};
use simulation::sim::{Script, Stopped};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct RunResult {
    pub findings: Vec<Finding>,
    /// Differences from the model that matter only if nothing else explains them.
    pub unexplained: Vec<Finding>,
    pub tested: BTreeSet<Aspect>,
    pub placement: Option<Placement>,
    /// Whether any was seen on the pins.
    pub has_colour: bool,
    pub exchanges_colours: bool,
    pub frames_checked: Frames,
    pub frames: Vec<(String, Frame)>,
    pub script: Script,
}

impl RunResult {
    /// Turns a design's stopping into a finding, and passes any other error on.
    pub fn take_stop(&mut self, error: anyhow::Error, tick: Option<Ticks>) -> Result<()> {
        let Stopped {
            what,
            help,
            location,
        } = error.downcast()?;
        let stopped = Finding::error(Code::Stopped, what).help(help);
        self.findings.push(Finding {
            location,
            tick,
            ..stopped
        });
        Ok(())
    }

    /// Adds a finding, unless its cause has one already.
    pub fn add(&mut self, found: Finding) {
        add_by_cause(&mut self.findings, found)
    }

    pub fn has_stopped(&self) -> bool {
        self.findings
            .iter()
            .any(|found| found.code == Code::Stopped)
    }

    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(Finding::is_error) || !self.unexplained.is_empty()
    }

    /// Marks what it found as coming from this one of a check's runs.
    pub fn number(&mut self, run: usize) {
        for found in self.findings.iter_mut().chain(&mut self.unexplained) {
            found.run = run;
        }
    }
}

/// The same fault shows in frame after frame and in run after run, and fails whatever it fails in any.
pub fn add_by_cause(findings: &mut Vec<Finding>, found: Finding) {
    let Some(earlier) = findings
        .iter_mut()
        .find(|earlier| earlier.has_same_cause(&found))
    else {
        return findings.push(found);
    };
    *earlier = earlier.clone().about(&found.aspects);
}
