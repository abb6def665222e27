//! The claim `travels`: how fast an object moves by itself, and whether it turns at the edges.

use super::claims::Fault;
use super::looks::Axes;
use super::object::{Object, Sight};
use super::track::{EDGES, Sample, Track, WAYS};
use super::value::{Amount, Value};
use diagnostics::Clue;
use itertools::Itertools;
use serde::Deserialize;
use signal::Rect;
use std::fmt::{self, Display, Formatter};
use text::words::list;

/// A speed is measured over so many frames, unless the lab says otherwise.
pub(super) const FRAMES_FOR_A_SPEED: u64 = 60;
/// What has not moved, or not shown, for so many frames never will.
const STILL_FRAMES: u64 = 120;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

impl Edge {
    fn axis_and_side(self) -> (usize, usize) {
        (self as usize / 2, self as usize % 2)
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
        let (speeds, mut words) = (self.speeds().to_string(), Vec::new());
        if !speeds.is_empty() {
            words.push(format!("travels {speeds} pixels a frame"));
        }
        if !self.bounces.is_empty() {
            let edges = self.bounces.iter().map(|edge| edge.axis_and_side());
            let names = edges.map(|(axis, side)| EDGES[axis][side]).collect_vec();
            words.push(format!("turns at the {}", list(&names)));
        }
        f.write_str(&words.join(", and "))
    }
}

/// An object's path so far.
#[derive(Default)]
pub(super) struct Course {
    frames: u64,
    last: Sight,
    /// Where it was last seen, and how many frames ago.
    place: Option<Rect>,
    unseen: u64,
    tracks: [Track; 2],
}

impl Course {
    pub fn follow(&mut self, sight: &Sight, region: Rect) {
        let mut place = sight.figure.bounds();
        // Which of several pieces is the object shows only once one has moved.
        if sight.pieces.len() > 1 && self.last.figure == sight.figure {
            place = self.place.filter(|_| self.unseen == 0);
        } else if sight.pieces.len() > 1 {
            place = sight.unlike(&self.last).filter(|_| self.frames > 0);
        }
        self.last.clone_from(sight);
        self.frames += 1;
        let Some(place) = place else {
            self.unseen += 1;
            return;
        };
        for (axis, track) in self.tracks.iter_mut().enumerate() {
            track.follow(&Sample {
                axis,
                frame: self.frames,
                ends: place.along(axis),
                edges: region.along(axis),
                unseen: self.unseen,
            });
        }
        (self.place, self.unseen) = (Some(place), 0);
    }

    /// Whether no frame has shown anything of it.
    pub fn is_missing(&self) -> bool {
        self.place.is_none() && self.last.figure.is_empty()
    }

    /// The axis and the side of an edge that it has got to, that of this axis first.
    fn edge_reached(&self, axis: usize) -> Option<(usize, usize)> {
        let reached = |axis: usize| Some((axis, self.tracks[axis].edge_ahead()?));
        reached(axis).or(reached(1 - axis))
    }

    pub fn wrong_speed(&self, object: &Object, speeds: &Axes) -> Option<Fault> {
        let may_stop = self.edge_reached(0).is_some();
        let what = speeds.claimed().find_map(|(axis, _, wanted)| {
            self.tracks[axis].wrong_speed(WAYS[axis], wanted, self.frames, may_stop)
        })?;
        Some(Fault::of(object, &what).clue(Clue::Steps))
    }

    /// Whether it has turned at that edge yet. The error says why it never will.
    pub fn has_turned_at(&self, object: &Object, edge: Edge) -> Result<bool, Fault> {
        let (axis, side) = edge.axis_and_side();
        let track = &self.tracks[axis];
        let at_an_edge = |what: &str, axis, side| {
            let is_far = side == 1;
            Err(Fault::of(object, what).clue(Clue::Edge { axis, is_far }))
        };
        match (&track.turns[side], &track.end) {
            (Some(Ok(())), _) => return Ok(true),
            (Some(Err(what)), _) => return at_an_edge(what, axis, side),
            (None, Some(what)) => return at_an_edge(what, axis, track.heading.unwrap_or(side)),
            _ if self.frames - track.last_move() < STILL_FRAMES => return Ok(false),
            _ => {}
        }
        let (Some(place), Some(_)) = (self.place, track.heading) else {
            let what = format!("does not move {}", WAYS[axis]);
            return Err(Fault::of(object, &what).clue(Clue::Steps));
        };
        let verb = if self.unseen > 0 {
            "leaves the screen"
        } else {
            "stops"
        };
        match self.edge_reached(axis) {
            Some((axis, side)) => at_an_edge(
                &format!("{verb} at the {} edge", EDGES[axis][side]),
                axis,
                side,
            ),
            None => Err(Fault::of(object, &format!("{verb} at {place}"))),
        }
    }
}
