//! Everything that a check found out.

use super::{Finding, Measured};
use signal::units::Frames;
use signal::{Frame, Timing};
use std::fmt;
use std::path::PathBuf;

/// The result of a check.
#[derive(Clone, Debug)]
pub struct Report {
    /// What was checked, such as `the objects lab's RTL` or a path.
    pub subject: String,
    pub verdict: Verdict,
    /// The command line put `--set` in place of the lab's own stimulus.
    pub is_narrowed: bool,
    pub lab: Option<String>,
    /// Whether a lab or a timing was asked for, rather than "will a monitor show it?".
    pub against_specification: bool,
    /// The timing asked for, or else the nearest known one.
    pub expected: Timing,
    /// No known timing is near, so `expected` only frames the picture.
    pub is_unknown_timing: bool,
    /// Absent if the syncs were never found.
    pub measured: Option<Measured>,
    /// Errors, then warnings, then notes.
    pub findings: Vec<Finding>,
    pub requirements: Vec<Requirement>,
    /// For someone's own design in a lab.
    pub score: Option<Score>,
    /// The files that were checked.
    pub sources: Vec<PathBuf>,
    pub frames_checked: Frames,
    /// Some frames with their names, if the check was asked to keep them.
    pub frames: Vec<(String, Frame)>,
}

impl Report {
    /// Whether the verdict is a pass.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }

    /// The findings, with a fault in the source before the errors that it lies behind.
    pub fn in_reading_order(&self) -> Vec<&Finding> {
        let mut findings = Vec::from_iter(&self.findings);
        findings.sort_by_key(|finding| !finding.is_cause);
        findings
    }

    /// The errors that fail a requirement.
    pub fn errors_about(&self, requirement: &Requirement) -> Vec<&Finding> {
        let fails_it =
            |it: &&Finding| it.is_error() && it.requirements.contains(&requirement.label);
        self.findings.iter().filter(fails_it).collect()
    }

    /// The same or, for a failed requirement that cannot fail the design, the warnings in their place.
    pub fn reasons_for(&self, requirement: &Requirement) -> Vec<&Finding> {
        let errors = self.errors_about(requirement);
        if requirement.status != Status::Failed || !errors.is_empty() {
            return errors;
        }
        let names_it = |it: &&Finding| it.requirements.contains(&requirement.label);
        self.findings.iter().filter(names_it).collect()
    }

    /// The points that your design earned in a lab, and the most that it could have.
    pub fn score(&self) -> Option<(f64, f64)> {
        self.score.as_ref().map(|it| (it.earned(), it.most()))
    }

    /// The timing that was asked for, or else the nearest known one, if any is near.
    pub fn expected_timing(&self) -> Option<&Timing> {
        (!self.is_unknown_timing).then_some(&self.expected)
    }
}

/// What a check came to. It displays as the JSON report spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is no error, and everything that was asked for was examined.
    Pass,
    /// The design has an error.
    Fail,
    /// There is no error, but something could not be judged. A `not-checked` finding gives the remedy.
    Incomplete,
    /// The design does not build, or a tool or an option is wrong. The library gives an `Err` for this.
    Error,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Incomplete => "incomplete",
            Self::Error => "error",
        })
    }
}

/// One line of the marking sheet.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// Such as `S4`.
    pub label: String,
    /// What it asks for.
    pub text: String,
    /// How it came out.
    pub status: Status,
}

/// How a requirement came out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// It was put to the test, and met.
    Passed,
    /// The errors whose `requirements` name it say why. For a bonus, or one with no points, they are warnings.
    Failed,
    /// With the reason.
    NotChecked(String),
}

impl Status {
    /// Why a requirement was not put to the test, with errors elsewhere and without.
    pub const MEND_FIRST: &str = "the other faults must be mended first";
    pub const NOT_SHOWN: &str = "the run did not show it";

    pub fn word(&self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::NotChecked(_) => "not checked",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::NotChecked(reason) => Some(reason),
            Self::Passed | Self::Failed => None,
        }
    }
}

/// What a design earned in a lab.
#[derive(Clone, Debug, Default)]
pub struct Score(pub Vec<Mark>);

/// The points for some requirements.
#[derive(Clone, Debug)]
pub struct Mark {
    pub name: String,
    pub text: String,
    /// The requirements that must all be met.
    pub labels: Vec<String>,
    pub points: f64,
    /// How much of them was earned, from 0 to 1.
    pub share: f64,
    /// It is not counted in the maximum.
    pub is_bonus: bool,
    /// The instructor gives these points.
    pub is_by_hand: bool,
    pub visibility: Option<Visibility>,
}

/// When Gradescope shows a student a result.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Visibility {
    Visible,
    Hidden,
    AfterDueDate,
    AfterPublished,
}

impl Mark {
    pub fn new(name: &str, text: &str, labels: Vec<String>, points: f64) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            labels,
            points,
            share: 0.0,
            is_bonus: false,
            is_by_hand: false,
            visibility: None,
        }
    }

    /// To a hundredth of a point, if it is a part.
    pub fn earned(&self) -> f64 {
        if self.share == 1.0 {
            return self.points;
        }
        (self.share * self.points * 100.0).round() / 100.0
    }

    pub fn is_concerned_by(&self, found: &Finding) -> bool {
        found.requirements.iter().any(|it| self.labels.contains(it))
    }

    /// Whether a design must earn it to pass.
    pub fn is_required(&self) -> bool {
        self.points > 0.0 && !self.is_bonus && !self.is_by_hand
    }
}

impl Score {
    pub fn earned(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, mark| sum + mark.earned())
    }

    pub fn most(&self) -> f64 {
        let counted = self.0.iter().filter(|mark| !mark.is_bonus);
        counted.fold(0.0, |sum, mark| sum + mark.points)
    }
}
