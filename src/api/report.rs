//! A report as the verdict of a test.

use diagnostics::{Finding, Measured, Requirement, Status, Verdict};
use itertools::Itertools;
use signal::Timing;
use std::fmt;

/// The result of a check. It displays as the command prints it.
#[derive(Clone, Debug)]
pub struct Report(pub(super) diagnostics::Report);

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&report::plain(&self.0))
    }
}

impl Report {
    /// Whether the verdict is a pass.
    pub fn passed(&self) -> bool {
        self.0.passed()
    }

    /// What the check came to.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// Errors, then warnings, then notes.
    pub fn findings(&self) -> &[Finding] {
        &self.0.findings
    }

    /// The marking sheet.
    pub fn requirements(&self) -> &[Requirement] {
        &self.0.requirements
    }

    /// The timing on the pins, if the syncs were found.
    pub fn timing(&self) -> Option<&Measured> {
        self.0.measured.as_ref()
    }

    /// The timing that was asked for, or else the nearest known one, if any is near.
    pub fn expected_timing(&self) -> Option<&Timing> {
        self.0.expected_timing()
    }

    /// The points that your design earned in a lab, and the most that it could have.
    pub fn score(&self) -> Option<(f64, f64)> {
        self.0.score()
    }

    /// The text that `--json` writes.
    pub fn to_json(&self) -> String {
        report::json(&self.0)
    }

    /// Fails a test unless the design passed.
    ///
    /// # Panics
    /// With the whole report, if it has an error or is incomplete.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed(), "the design did not pass\n\n{self}\n");
    }

    /// Fails a test unless the requirement with this label, such as `S4`, was checked and met.
    ///
    /// # Panics
    /// With the findings, if it failed or was not checked, or if there is no such requirement.
    #[track_caller]
    pub fn assert_meets(&self, requirement: &str) {
        let Some(found) = self.0.requirements.iter().find(|r| r.label == requirement) else {
            let labels = self.requirements().iter().map(|r| &r.label).join(", ");
            let known = match self.requirements() {
                [] => "this check has none, so name a lab".to_owned(),
                _ => format!("the requirements are {labels}"),
            };
            panic!("there is no requirement `{requirement}`; {known}");
        };
        let (outcome, errors) = match &found.status {
            Status::Passed => return,
            Status::Failed => ("is not met".to_owned(), self.0.errors_about(found)),
            Status::NotChecked(reason) => (
                format!("was not checked, because {reason}"),
                self.0.findings.iter().filter(|f| f.is_error()).collect(),
            ),
        };
        let errors: String = errors.iter().map(|e| format!("{e}\n")).collect();
        panic!("{requirement} ({}) {outcome}\n\n{errors}", found.text);
    }
}
