//! The claim `moves`: where an object is after the stimulus, against where it was before.

use super::claims::{Fault, Look};
use super::looks::Axes;
use super::object::Sight;
use super::value::{Amount, Value};
use crate::Figure;
use diagnostics::Clue;
use picture::motion::{has_moved_by, has_window_moved, slip};
use serde::Deserialize;
use signal::units::Frames;
use signal::{Point, Rect};
use std::fmt::{self, Display, Formatter};
use text::words::displacement;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Moves {
    x: Option<Value<Amount>>,
    y: Option<Value<Amount>>,
    /// It keeps its form.
    #[serde(default)]
    rigid: bool,
    /// It has moved before the button is released.
    #[serde(default)]
    pub on_press: bool,
}

impl Moves {
    pub fn axes(&self) -> Axes {
        let (x, y) = (self.x.clone(), self.y.clone());
        Axes { x, y }
    }

    /// If only one move is right.
    pub fn only(&self) -> Option<Point> {
        self.x.as_ref()?.only().zip(self.y.as_ref()?.only())
    }
}

impl Display for Moves {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let whole = if self.rigid { ", keeping its form" } else { "" };
        let early = if self.on_press {
            ", before the release"
        } else {
            ""
        };
        write!(f, "moves by {}{whole}{early}", self.axes())
    }
}

/// An object's moves so far.
#[derive(Default)]
pub(super) struct Steps {
    before: Option<Sight>,
    last: Figure,
    /// The frames in which it changed.
    changes: Vec<Frames>,
}

impl Steps {
    /// Takes in a frame, and judges the move if it is due.
    pub fn follow(&mut self, look: &Look, wanted: &Moves, is_last: bool) -> Result<(), Fault> {
        let (sight, release) = (look.sight, look.case.stimulus.only_release());
        if self.last != sight.figure {
            self.changes
                .extend(self.before.is_some().then_some(look.frame));
            self.last.clone_from(&sight.figure);
        }
        if self
            .before
            .get_or_insert_with(|| sight.clone())
            .figure
            .is_empty()
        {
            return Err(look.missing());
        }
        let is_due = is_last || wanted.on_press && release == Some(look.frame + 1);
        if is_due && let Some(fault) = self.fault(look, wanted, is_last) {
            return Err(fault);
        }
        Ok(())
    }

    /// Whether it is what it was, moved by so much. Lines that run off the screen have no ends to go by.
    fn has_moved_by(&self, before: &Figure, by: Point, region: Rect) -> bool {
        // Only a move along its lines leaves a figure as it was.
        let may_show = !self.changes.is_empty() || by.0 == 0 || by.1 == 0;
        let is_moved = has_moved_by(before, &self.last, by, region);
        may_show && (is_moved || has_window_moved(before, &self.last, by, region))
    }

    fn fault(&self, look: &Look, wanted: &Moves, is_last: bool) -> Option<Fault> {
        let (before, after, object) = (self.before.as_ref()?, look.sight, &look.claims.object);
        let (when, region) = (look.case.stimulus.occasion(), object.region);
        let may_be_unchanged = wanted.rigid || !self.changes.is_empty();
        if may_be_unchanged
            && wanted
                .only()
                .is_some_and(|by| self.has_moved_by(&before.figure, by, region))
        {
            return None;
        }
        let by = match (before.unlike(after), after.unlike(before)) {
            (Some(_), None) => Err(format!("vanishes{when}")),
            _ if wanted.rigid => {
                slip(&before.figure, &after.figure, region).ok_or(format!("changes its form{when}"))
            }
            (Some(from), Some(to)) if is_stretched(from, to, region) => {
                Err(format!("changes its size{when}, from {from} to {to}"))
            }
            (Some(from), Some(to)) => Ok(shift(from, to, region)),
            (None, _) => Ok((0, 0)),
        };
        let axes = wanted.axes();
        let is_right = |(x, y): Point| {
            axes.claimed()
                .all(|(axis, _, value)| value.admits([x, y][axis], 0.0))
        };
        let distance = |by| displacement(by).replace("line", "pixel");
        let right = match wanted.only() {
            Some((0, 0)) => "it to stay".to_owned(),
            Some(only) => distance(only),
            None => format!("a move of {axes}"),
        };
        let what = match by {
            Ok(by) if is_right(by) => return None,
            Ok((0, 0)) if !is_last => {
                format!("did not move{when}, expected {right} before its release")
            }
            Ok((0, 0)) => format!("did not move{when}, expected {right}"),
            Ok(by) => format!(
                "moved {}{when}, expected {right}{}",
                distance(by),
                self.why(look)
            ),
            Err(what) => what,
        };
        // No one step is wrong in an object that makes too many.
        let (fault, is_one_step) = (Fault::of(object, &what), self.why(look).is_empty());
        let Some(only) = wanted
            .only()
            .filter(|_| wanted.rigid || before.pieces.len() == 1)
        else {
            return Some(fault);
        };
        let ink = after.colours.first().copied().unwrap_or(before.ink());
        let fault = fault.expecting(after.redrawn(look.picture, &before.figure.moved(only), ink));
        Some(if is_one_step {
            fault
        } else {
            fault.clue(Clue::Nothing)
        })
    }

    /// What the moments of its moves say of a single press.
    fn why(&self, look: &Look) -> &'static str {
        let Some(release) = look.case.stimulus.only_release() else {
            return "";
        };
        match self.changes.partition_point(|&frame| frame < release) {
            2.. => ": it moves again while the button is held",
            1 if self.changes.len() > 1 => ": it moves again when the button is released",
            _ => "",
        }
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
