//! The claim `travels`: how fast an object moves by itself, and whether it turns at the edges.

use super::claims::Fault;
use super::looks::Axes;
use super::object::{Object, Sight};
use super::value::{Amount, Value};
use diagnostics::Clue;
use itertools::Itertools;
use serde::Deserialize;
use signal::Rect;
use std::fmt::{self, Display, Formatter};
use text::words::{count, list, number};

/// A speed is measured over so many frames, unless the lab says otherwise.
pub(super) const FRAMES_FOR_A_SPEED: u64 = 60;
/// What has not moved, or not shown, for so many frames never will.
const STILL_FRAMES: u32 = 120;
/// How far short of an edge it may turn, if that is more than a step.
const LEEWAY: f64 = 10.0;
/// One early turn may be off a paddle.
const MOST_EARLY_TURNS: u32 = 1;
const WAYS: [&str; 2] = ["across", "up or down"];

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

impl Edge {
    fn name(self) -> &'static str {
        ["left", "right", "top", "bottom"][self as usize]
    }

    fn of(axis: usize, is_far: bool) -> Self {
        [[Self::Left, Self::Right], [Self::Top, Self::Bottom]][axis][usize::from(is_far)]
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Travels {
    x: Option<Value<Amount>>,
    y: Option<Value<Amount>>,
    #[serde(default)]
    pub bounces: Vec<Edge>,
}

impl Travels {
    pub fn speeds(&self) -> Axes {
        let (x, y) = (self.x.clone(), self.y.clone());
        Axes { x, y }
    }
}

impl Display for Travels {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (speeds, edges) = (self.speeds(), self.bounces.iter().map(|edge| edge.name()));
        let mut words = Vec::from_iter(
            speeds
                .claimed()
                .next()
                .map(|_| format!("travels {speeds} pixels a frame")),
        );
        if !self.bounces.is_empty() {
            words.push(format!("turns at the {}", list(&edges.collect_vec())));
        }
        f.write_str(&words.join(", and "))
    }
}

/// An object's path so far.
#[derive(Default)]
pub(super) struct Course {
    last: Option<Sight>,
    /// Where it was last seen.
    place: Option<Rect>,
    unseen: u32,
    tracks: [Track; 2],
}

/// The path along one axis. The far edge is the right one, or the bottom.
#[derive(Default)]
struct Track {
    /// The object's length when the edges did not clip it.
    length: i32,
    /// From it to the near edge and to the far one, negative once it is past.
    gaps: Option<[f64; 2]>,
    /// In each frame.
    steps: Vec<f64>,
    longest_step: f64,
    /// Whether it is heading for the far edge.
    heading: Option<bool>,
    still: u32,
    /// How it has done at the near edge and at the far one.
    turns: [Option<Result<(), String>>; 2],
    early_turns: [u32; 2],
    /// What it did that keeps it from any further edge.
    end: Option<String>,
}

impl Course {
    pub fn follow(&mut self, sight: &Sight, region: Rect) {
        let mut place = sight.figure.bounds();
        if sight.pieces.len() > 1 {
            place = self.last.as_ref().and_then(|last| sight.unlike(last));
            // Which of several pieces is the object shows only once one has moved.
            let is_unchanged = self
                .last
                .as_ref()
                .is_some_and(|last| last.figure == sight.figure);
            place = place.or(self.place.filter(|_| is_unchanged && self.unseen == 0));
        }
        self.last = Some(sight.clone());
        for (axis, track) in self.tracks.iter_mut().enumerate() {
            match place {
                Some(place) => {
                    track.follow(axis, place.along(axis), region.along(axis), self.unseen)
                }
                None => track.steps.push(0.0),
            }
        }
        self.unseen = if place.is_some() { 0 } else { self.unseen + 1 };
        self.place = place.or(self.place);
    }

    /// Whether no frame has shown anything of it.
    pub fn is_missing(&self) -> bool {
        self.place.is_none() && self.last.as_ref().is_none_or(|last| last.figure.is_empty())
    }

    pub fn wrong_speed(&self, object: &Object, speeds: &Axes) -> Option<Fault> {
        let wrong =
            |(axis, _, wanted): (usize, _, _)| self.tracks[axis].wrong_speed(WAYS[axis], wanted);
        let what = speeds.claimed().find_map(wrong)?;
        Some(Fault::new(format!("the {} {what}", object.name)).clue(Clue::Steps))
    }

    /// `None` until it has turned at that edge, or shown that it will not.
    pub fn turn_at(&self, object: &Object, edge: Edge) -> Option<Result<(), Fault>> {
        let (axis, is_far) = (edge as usize / 2, edge as usize % 2 == 1);
        let track = &self.tracks[axis];
        let fault = |what: &str, axis, is_far| {
            Fault::new(format!("the {} {what}", object.name)).clue(Clue::Edge { axis, is_far })
        };
        if let Some(turn) = track.turns[usize::from(is_far)].clone() {
            return Some(turn.map_err(|what| fault(&what, axis, is_far)));
        }
        if let Some(what) = &track.end {
            return Some(Err(fault(what, axis, track.heading.unwrap_or(is_far))));
        }
        let (verb, axes) = match (self.unseen, track.still) {
            (STILL_FRAMES.., _) if self.place.is_some() => ("leaves the screen", 0..2),
            (STILL_FRAMES.., _) | (_, STILL_FRAMES..) => ("stops", axis..axis + 1),
            _ => return None,
        };
        let at_an_edge = axes
            .filter_map(|axis| Some((axis, self.tracks[axis].edge_ahead()?)))
            .next();
        Some(Err(match (at_an_edge, self.place, track.heading) {
            (Some((axis, is_far)), ..) => fault(
                &format!("{verb} at the {} edge", Edge::of(axis, is_far).name()),
                axis,
                is_far,
            ),
            (_, Some(place), _) if self.unseen > 0 => {
                Fault::new(format!("the {} vanishes at {place}", object.name))
            }
            (_, Some(place), Some(_)) => {
                Fault::new(format!("the {} stops at {place}", object.name))
            }
            _ => Fault::new(format!("the {} does not move {}", object.name, WAYS[axis]))
                .clue(Clue::Steps),
        }))
    }
}

impl Track {
    fn leeway(&self) -> f64 {
        LEEWAY.max(self.longest_step)
    }

    /// Which edge it is heading for, if it has got there.
    fn edge_ahead(&self) -> Option<bool> {
        let gaps = self.gaps?;
        self.heading
            .filter(|&is_far| gaps[usize::from(is_far)] <= self.leeway())
    }

    /// Takes in its ends, after it was `unseen` for some frames.
    fn follow(&mut self, axis: usize, (first, last): (i32, i32), edges: (i32, i32), unseen: u32) {
        let (mut gaps, shown) = ([first - edges.0, edges.1 - last], last - first + 1);
        // A picture that is a little late has a black border, which clips as the edge does.
        match gaps.iter_mut().find(|gap| **gap <= 2) {
            Some(gap) if shown < self.length => *gap -= self.length - shown,
            _ => self.length = shown,
        }
        let gaps = gaps.map(f64::from);
        let before = self.gaps.replace(gaps).unwrap_or(gaps);
        let step = (gaps[0] - before[0] + before[1] - gaps[1]) / 2.0;
        self.steps.push(step);
        self.still = if step == 0.0 { self.still + 1 } else { 0 };
        let is_a_jump = step.abs() > (gaps[0] + gaps[1]) / 2.0 + self.longest_step;
        match self.heading {
            _ if step == 0.0 || self.end.is_some() => return,
            Some(was_far) if was_far != (step > 0.0) => {
                let [from, to] = [was_far, !was_far].map(|is_far| Edge::of(axis, is_far).name());
                if is_a_jump && before[usize::from(was_far)] <= self.leeway() {
                    self.end = Some(format!("jumps back from the {from} edge, towards the {to}"));
                    return;
                }
                self.turn(usize::from(was_far), from, before, unseen);
            }
            _ if unseen == 0 && !is_a_jump => self.longest_step = self.longest_step.max(step.abs()),
            _ => {}
        }
        self.heading = Some(step > 0.0);
    }

    fn turn(&mut self, side: usize, edge: &str, gaps: [f64; 2], unseen: u32) {
        // A design that tests its last place goes one step further. Past the edge it may not be drawn.
        let furthest = self.leeway() + self.longest_step;
        let gap = gaps[side] - self.longest_step * f64::from(unseen.div_ceil(2));
        let pixels = count(gap.abs().round(), "pixel");
        let turn = if gap > self.leeway() {
            self.early_turns[side] += 1;
            let is_a_habit = self.early_turns[side] > MOST_EARLY_TURNS;
            is_a_habit.then(|| Err(format!("turns back {pixels} short of the {edge} edge")))
        } else if gap < -furthest {
            Some(Err(format!(
                "goes {pixels} past the {edge} edge before it turns"
            )))
        } else {
            Some(Ok(()))
        };
        self.turns[side] = self.turns[side].take().or(turn);
    }

    fn wrong_speed(&self, way: &str, wanted: &Value<Amount>) -> Option<String> {
        let moves = self
            .steps
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, step)| *step != 0.0)
            .collect_vec();
        let Some(&(last_move, _)) = moves.last() else {
            return (!wanted.admits(0, 0.0)).then(|| format!("does not move {way}"));
        };
        // A leg's first and last steps may be cut short by a turn.
        let legs = moves.chunk_by(|a, b| a.1.signum() == b.1.signum());
        let legs = legs
            .filter(|leg| leg.len() > 2)
            .map(|leg| &leg[..leg.len() - 1])
            .collect_vec();
        let mut longest_wait = 0;
        for leg in &legs {
            let steps = leg[1..].iter().map(|(_, step)| step.abs());
            let waits = leg.windows(2).map(|two| two[1].0 - two[0].0);
            let (least, most) = steps.clone().minmax().into_option()?;
            let (shortest, longest) = waits.clone().minmax().into_option()?;
            longest_wait = longest_wait.max(longest);
            // A divider wraps as often in one frame as in the next, give or take once.
            if most - least > 2.0 + most / 8.0 {
                return Some(format!(
                    "moves {way} by {} to {} a frame, which is not steady",
                    number(least),
                    count(most, "pixel")
                ));
            } else if longest > shortest + 1 {
                return Some(format!(
                    "waits {shortest} to {longest} frames between its steps {way}, which is not steady"
                ));
            }
            let frames = waits.sum::<usize>() as f64;
            let speed = steps.sum::<f64>() / frames;
            if !wanted.admits(
                speed,
                if least == most && shortest == longest {
                    0.0
                } else {
                    1.0 / frames
                },
            ) {
                return Some(format!(
                    "moves {} a frame {way}, expected {wanted}",
                    count(speed, "pixel")
                ));
            }
        }
        let frames = self.steps.len();
        if legs.is_empty() {
            let steps = count(moves.len() as f64, "step");
            return Some(format!(
                "does not travel {way}: it makes {steps} in {frames} frames, and never three the same way"
            ));
        }
        // What it does at an edge is a matter for `bounces`.
        let has_stopped = frames - last_move > 2 * longest_wait + 2
            && self.still as usize >= frames - last_move - 1;
        (has_stopped && self.edge_ahead().is_none())
            .then(|| format!("stops moving {way} after {last_move} frames"))
    }
}
