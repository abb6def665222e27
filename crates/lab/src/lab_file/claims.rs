//! Holding a design's frames to what one case claims of an object.

use super::Case;
use super::looks::{Axes, Looks};
use super::object::{Object, Sight};
use super::travel::{Course, FRAMES_FOR_A_SPEED, Travels};
use crate::judge::{Judgement, wrong_object};
use crate::{Figure, difference};
use diagnostics::{Clue, Finding};
use signal::units::Frames;
use signal::{Frame, Point, Rect};
use std::fmt::{self, Display, Formatter};
use text::words::displacement;

#[derive(Clone, Debug)]
pub(super) struct Claims {
    pub object: Object,
    pub is: Option<Looks>,
    pub moves: Option<Axes>,
    pub travels: Option<Travels>,
}

impl Claims {
    /// Whether the run goes on until the object has met the edges.
    pub fn is_open(&self) -> bool {
        self.travels.iter().any(|it| !it.bounces.is_empty())
    }
}

impl Display for Claims {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut words = Vec::from_iter(self.is.as_ref().map(|looks| format!("is {looks}")));
        words.extend(self.moves.as_ref().map(|by| format!("moves by {by}")));
        words.extend(self.travels.as_ref().map(ToString::to_string));
        write!(f, "the {} {}", self.object.name, words.join("; it "))
    }
}

/// How a claim does not hold.
pub(super) struct Fault {
    message: String,
    clue: Clue,
    /// If only one picture is right.
    expected: Option<Frame>,
}

impl Fault {
    pub fn new(message: String) -> Self {
        let (clue, expected) = (Clue::Nothing, None);
        Self {
            message,
            clue,
            expected,
        }
    }

    pub fn of(object: &Object, what: &str) -> Self {
        Self::new(format!("the {} {what}", object.name))
    }

    pub fn clue(self, clue: Clue) -> Self {
        Self { clue, ..self }
    }

    pub fn expecting(mut self, picture: Frame) -> Self {
        self.expected = Some(picture);
        self.clue(Clue::Expected)
    }

    pub fn tell(self, case: &Case, sight: &Sight, picture: &Frame, judgement: &mut Judgement) {
        let mut finding = wrong_object(&[&case.name], self.message).clue(self.clue);
        let expected = self.expected.as_ref();
        let wrong = expected.and_then(|expected| difference(expected, picture));
        let first = sight.figure.first().map(|&(x, y)| (x as u32, y as u32));
        finding.pixel = wrong.map(|wrong| wrong.pixel).or(first);
        finding.is_open_ended = self.expected.is_none() || judgement.expected.is_some();
        judgement.findings.push(finding);
        // Where much would be right, the diff only shows where the object is.
        let erased = || sight.redrawn(picture, &Figure::default(), sight.background);
        let expected = self.expected.or_else(|| first.map(|_| erased()));
        judgement.expected = judgement.expected.take().or(expected);
    }
}

/// How a design has done so far on a case's claims.
#[derive(Default)]
pub(super) struct Watch {
    pub is_decided: bool,
    /// The object before the stimulus, and in the last frame.
    before: Option<Sight>,
    last: Figure,
    /// The frames in which it changed.
    changes: Vec<Frames>,
    course: Course,
}

/// One frame, for one case.
pub(super) struct Look<'a> {
    pub case: &'a Case,
    pub claims: &'a Claims,
    pub frame: Frames,
    pub picture: &'a Frame,
    pub sight: &'a Sight,
    pub depth: [u32; 3],
}

impl Look<'_> {
    fn missing(&self) -> Fault {
        Fault::new(self.claims.object.missing(self.picture))
    }

    /// What this frame alone shows to be wrong.
    pub fn wrong_looks(&self, looks: Option<&Looks>) -> Option<Fault> {
        if self.sight.figure.is_empty() && !looks.is_some_and(Looks::allows_none) {
            return Some(self.missing());
        }
        looks?.fault(&self.claims.object, self.sight, self.picture, self.depth)
    }
}

impl Watch {
    pub fn take_in(&mut self, look: &Look, judgement: &mut Judgement) {
        let case = look.case;
        match self.outcome(look) {
            Ok(true) => judgement.tested.push(case.aspect()),
            Err(fault) => fault.tell(case, look.sight, look.picture, judgement),
            Ok(false) if look.frame + 1 < case.frames.end => return,
            Ok(false) => {
                let (name, frames) = (&look.claims.object.name, case.frames.end - case.first);
                let what = format!("the {name} did not reach every edge in {frames} frames");
                let help = "make it faster, or raise `frames` in the lab file";
                let gap = Finding::gap(what).against(&[&case.name]).help(help);
                judgement.findings.push(gap);
            }
        }
        self.is_decided = true;
    }

    /// Whether all the claims have now been seen to hold.
    fn outcome(&mut self, look: &Look) -> Result<bool, Fault> {
        let (case, claims, frame, sight) = (look.case, look.claims, look.frame, look.sight);
        let is_last = frame + 1 == case.steady_end();
        if let Some(wanted) = &claims.moves {
            if self.before.is_some() && self.last != sight.figure {
                self.changes.push(frame);
            }
            self.last.clone_from(&sight.figure);
            let before = self.before.get_or_insert_with(|| sight.clone());
            if before.figure.is_empty() {
                return Err(look.missing());
            } else if is_last && let Some(fault) = self.wrong_move(look, wanted) {
                return Err(fault);
            }
        }
        if frame < case.first {
            return Ok(false);
        }
        // What travels may be clipped or torn later on.
        if claims.is.is_some()
            && (frame == case.first || claims.travels.is_none())
            && let Some(fault) = look.wrong_looks(claims.is.as_ref())
        {
            return Err(fault);
        }
        let Some(travels) = &claims.travels else {
            return Ok(is_last);
        };
        self.course.follow(sight, claims.object.region);
        if is_last && self.course.is_missing() {
            return Err(look.missing());
        } else if is_last
            && let Some(fault) = self.course.wrong_speed(&claims.object, &travels.speeds())
        {
            return Err(fault);
        }
        let mut has_turned = true;
        for &edge in &travels.bounces {
            has_turned &= self.course.has_turned_at(&claims.object, edge)?;
        }
        Ok(has_turned && frame + 1 >= case.steady_end())
    }

    fn wrong_move(&self, look: &Look, wanted: &Axes) -> Option<Fault> {
        let (before, after, object) = (self.before.as_ref()?, look.sight, &look.claims.object);
        let when = look.case.stimulus.occasion();
        let by = match (before.unlike(after), after.unlike(before)) {
            (Some(from), Some(to)) if is_stretched(from, to, object.region) => {
                let what = format!("changes its size{when}, from {from} to {to}");
                return Some(Fault::of(object, &what));
            }
            (Some(from), Some(to)) => shift(from, to, object.region),
            (Some(_), None) => return Some(Fault::of(object, &format!("vanishes{when}"))),
            (None, _) => (0, 0),
        };
        let mut claimed = wanted.claimed();
        if claimed.all(|(axis, _, value)| value.admits([by.0, by.1][axis], 0.0)) {
            return None;
        }
        let [x, y] = [&wanted.x, &wanted.y].map(|value| value.as_ref()?.only());
        let distance = |by| displacement(by).replace("line", "pixel");
        let how = match by {
            (0, 0) => "did not move".to_owned(),
            _ => format!("moved {}", distance(by)),
        };
        let right = match x.zip(y) {
            Some((0, 0)) => "it to stay".to_owned(),
            Some(only) => distance(only),
            None => format!("a move of {wanted}"),
        };
        let why = self.why(look.case);
        let fault = Fault::of(object, &format!("{how}{when}, expected {right}{why}"));
        let Some(only) = x.zip(y).filter(|_| before.pieces.len() == 1) else {
            return Some(fault);
        };
        let (figure, ink) = (before.figure.moved(only), after.ink(look.picture));
        Some(fault.expecting(after.redrawn(look.picture, &figure, ink)))
    }

    /// What the moments of its moves say of a single press.
    fn why(&self, case: &Case) -> &'static str {
        let Some(release) = case.stimulus.only_release() else {
            return "";
        };
        match self.changes.partition_point(|&frame| frame < release) {
            2.. => ": it moves again while the button is held",
            1 if self.changes.len() > 1 => ": it moves again when the button is released",
            _ => "",
        }
    }
}

impl Case {
    /// Where the frames end that every design gets, however soon it meets the edges.
    fn steady_end(&self) -> Frames {
        if self.is_open() {
            return self.frames.end.min(self.first + FRAMES_FOR_A_SPEED);
        }
        self.frames.end
    }
}

/// How far something has moved, by the ends that the region does not clip.
pub(super) fn shift(from: Rect, to: Rect, region: Rect) -> Point {
    let along = |axis| {
        let ((a, b), (c, d), (first, last)) =
            (from.along(axis), to.along(axis), region.along(axis));
        match (a.min(c) <= first, b.max(d) >= last) {
            (true, false) => d - b,
            (false, true) => c - a,
            _ => (c - a + d - b) / 2,
        }
    };
    (along(0), along(1))
}

/// Whether one end has stayed where it was, away from the region's edge, and the other has not.
fn is_stretched(from: Rect, to: Rect, region: Rect) -> bool {
    (0..2).any(|axis| {
        let ((a, b), (c, d), (first, last)) =
            (from.along(axis), to.along(axis), region.along(axis));
        a == c && a > first && b.abs_diff(d) > 2 || b == d && b < last && a.abs_diff(c) > 2
    })
}
