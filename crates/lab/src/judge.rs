//! Judging pictures.

use super::Scene;
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use signal::units::Frames;
use signal::{Frame, Rect};

/// What one picture showed.
#[derive(Default)]
pub struct Judgement {
    pub findings: Vec<Finding>,
    /// The picture as it should have been, if there are findings.
    pub expected: Option<Frame>,
    /// The requirements that the picture put to the test.
    pub tested: Vec<Aspect>,
}

impl Judgement {
    pub fn saying(findings: impl IntoIterator<Item = Finding>) -> Self {
        Self {
            findings: Vec::from_iter(findings),
            ..Self::default()
        }
    }

    pub fn add(&mut self, finding: Finding, expected: Frame) {
        self.findings.push(finding);
        self.expected = Some(expected);
    }
}

/// An error in what an object is like, or where it is, which fails these requirements.
pub fn wrong_object(labels: &[&str], message: impl Into<String>) -> Finding {
    Finding::error(Code::Object, message).against(labels)
}

pub trait Judge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement;

    /// The same, for a picture that is judged alone, to find its place and the order of its colours.
    fn glance(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.look(scene, picture)
    }

    /// Takes in a frame of the same run with presses that do not bounce, which comes first.
    fn rehearse(&mut self, _cases: &[usize], _frame: Frames, _picture: &Frame) {}

    /// Whether more frames of a run that lasts until it is judged would tell nothing new.
    fn has_seen_enough(&mut self) -> bool {
        true
    }

    /// What only all the pictures together show. A finding with the same cause as an earlier one
    /// says more exactly what happened, and takes its place.
    fn conclude(&mut self) -> Judgement {
        Judgement::default()
    }
}

/// `x 580..587, expected 580..588`, for the axes on which two rectangles differ.
pub fn extents(actual: Rect, expected: Rect) -> String {
    [("x", actual.x, expected.x), ("y", actual.y, expected.y)]
        .iter()
        .filter(|(_, a, b)| a != b)
        .map(|(axis, a, b)| format!("{axis} {}..{}, expected {}..{}", a.0, a.1, b.0, b.1))
        .join(", and ")
}
