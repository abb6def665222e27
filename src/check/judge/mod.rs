//! Judging pictures. Whatever a lab leaves to the designer is learned from the frames, and the
//! design is held to the rest.

mod exact;
mod objects;
mod patterns;
mod shapes;

pub(crate) use exact::difference;

use super::Finding;
use super::subject::Subject;
use crate::model::{Freedom, Scene};
use crate::{Colour, Frame};
use exact::Exact;
use std::collections::HashMap;

/// What one picture showed.
#[derive(Default)]
pub(super) struct Opinion {
    pub findings: Vec<Finding>,
    /// The picture as it should have been, if there are findings.
    pub expected: Option<Frame>,
    /// The requirements that the picture put to the test.
    pub tested: Vec<&'static str>,
}

impl Opinion {
    fn fine(tested: &[&'static str]) -> Self {
        Self {
            tested: tested.to_vec(),
            ..Self::default()
        }
    }

    fn faulty(finding: Finding, expected: Frame) -> Self {
        Self {
            findings: vec![finding],
            expected: Some(expected),
            tested: Vec::new(),
        }
    }
}

pub(super) trait Judge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Opinion;
}

/// `None` if the picture is the designer's own, or there is no lab.
pub(super) fn new(subject: &Subject) -> Option<Box<dyn Judge>> {
    let lab = subject.lab?;
    let exact = Exact::new(lab, subject.source.depth);
    Some(match (lab.freedom, subject.own) {
        (Freedom::ObjectColours, own) => Box::new(objects::Objects::new(own.map(|_| exact))),
        (Freedom::None, _) | (_, Some(_)) => Box::new(exact),
        (Freedom::ExtraPatterns, None) => Box::new(patterns::Patterns::new(exact)),
        (Freedom::Geometries, None) => Box::new(shapes::Shapes::new(
            exact,
            ["up", "down", "left", "right"]
                .iter()
                .all(|button| subject.wiring.has(button)),
        )),
        (Freedom::Picture, None) => return None,
    })
}

/// Every place whose colour is `wanted`, line by line.
pub(super) fn places(
    picture: &Frame,
    wanted: impl Fn(Colour) -> bool + Copy,
) -> impl Iterator<Item = (i32, i32)> {
    (0..picture.height()).flat_map(move |y| {
        let row = (0..).zip(picture.row(y));
        row.filter(move |(_, colour)| wanted(**colour))
            .map(move |(x, _)| (x, y as i32))
    })
}

fn commonest(colours: &[Colour]) -> Colour {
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
fn extents(actual: crate::model::Rect, expected: crate::model::Rect) -> String {
    let axes = [("x", actual.x, expected.x), ("y", actual.y, expected.y)]
        .into_iter()
        .filter(|(_, a, b)| a != b);
    let parts: Vec<_> = axes
        .map(|(axis, a, b)| format!("{axis} {}..{}, expected {}..{}", a.0, a.1, b.0, b.1))
        .collect();
    parts.join(", and ")
}
