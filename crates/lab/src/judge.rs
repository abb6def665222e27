//! Judging pictures. Whatever a lab leaves to the designer is learned from the frames, and the
//! design is held to the rest.

use super::Scene;
use diagnostics::{Aspect, Finding};
use signal::{Colour, Frame, Rect};
use std::collections::HashMap;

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
    pub fn fine(tested: &[&str]) -> Self {
        Self {
            tested: Aspect::of_labels(tested),
            ..Self::default()
        }
    }

    pub fn saying(finding: Finding) -> Self {
        Self {
            findings: vec![finding],
            ..Self::default()
        }
    }

    pub fn faulty(finding: Finding, expected: Frame) -> Self {
        Self {
            findings: vec![finding],
            expected: Some(expected),
            tested: Vec::new(),
        }
    }
}

pub trait Judge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement;

    /// The same, for a picture that is judged alone, to find its place and the order of its colours.
    fn glance(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.look(scene, picture)
    }

    /// Whether more frames of a step that lasts until it is judged would tell nothing new.
    fn has_seen_enough(&mut self) -> bool {
        true
    }

    /// What only all the pictures together show. A finding with the same cause as an earlier one
    /// says more exactly what happened, and takes its place.
    fn conclude(&mut self) -> Judgement {
        Judgement::default()
    }
}

pub fn commonest(colours: &[Colour]) -> Colour {
    let mut counts = HashMap::<Colour, usize>::new();
    for run in colours.chunk_by(|a, b| a == b) {
        *counts.entry(run[0]).or_default() += run.len();
    }
    let most = counts
        .into_iter()
        .max_by_key(|&(colour, count)| (count, colour));
    most.map_or(Colour::BLACK, |(colour, _)| colour)
}

/// `x 580..587, expected 580..588`, for the axes on which two rectangles differ.
pub fn extents(actual: Rect, expected: Rect) -> String {
    let axes = [("x", actual.x, expected.x), ("y", actual.y, expected.y)]
        .into_iter()
        .filter(|(_, a, b)| a != b);
    let parts: Vec<_> = axes
        .map(|(axis, a, b)| format!("{axis} {}..{}, expected {}..{}", a.0, a.1, b.0, b.1))
        .collect();
    parts.join(", and ")
}
