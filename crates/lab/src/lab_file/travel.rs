//! The claim `travels`: how fast an object moves by itself, and whether it turns at the edges.

use super::claims::{Fault, Look};
use super::diagonal::{Diagonal, Stray};
use super::looks::Axes;
use super::object::{Object, Sight};
use super::sprite::{Seen, Sprite};
use super::track::{EDGES, Sample, Track, WAYS};
use super::value::{Amount, Value};
use diagnostics::{Clue, Severity};
use itertools::Itertools;
use serde::Deserialize;
use signal::Rect;
use signal::units::Frames;
use std::fmt::{self, Display, Formatter};
use text::words::list;

/// A speed is measured over so many frames, unless the lab says otherwise.
pub(super) const FRAMES_FOR_A_SPEED: u64 = 60;
/// What has not moved, or not shown, for so many frames never will.
pub(super) const STILL_FRAMES: u64 = 120;
const AGAINST_TEARS: &str = "draw it from a copy of its position that changes only between frames";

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
    #[serde(default)]
    diagonal: bool,
    /// It is one bitmap, of at most so many pixels each way.
    sprite: Option<u8>,
}

impl Travels {
    /// Those that it is followed to.
    pub fn edges(&self) -> &[Edge] {
        if self.diagonal && self.bounces.is_empty() {
            return &[Edge::Left, Edge::Right, Edge::Top, Edge::Bottom];
        }
        &self.bounces
    }

    fn speeds(&self) -> Axes {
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
        words.extend(self.diagonal.then(|| "travels diagonally".to_owned()));
        words.extend(
            self.sprite
                .map(|side| format!("keeps one form within {side}x{side}")),
        );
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
    sprite: Option<Sprite>,
    diagonal: Diagonal,
    has_torn: bool,
}

impl Course {
    /// Takes in a frame, and says whether it has now turned at every edge. Speeds are judged at the `last`.
    pub fn follow(&mut self, look: &Look, travels: &Travels, is_last: bool) -> Result<bool, Fault> {
        let (object, sight) = (&look.claims.object, look.sight);
        let torn = self.sprite.as_ref().map_or(0, |it| it.torn_for);
        let place = match travels.sprite {
            Some(side) => self.place_of_the_sprite(look, side.into())?,
            None => self.place_of_what_moves(sight),
        };
        self.frames += 1;
        if let Some(place) = place {
            let is_all_that_shows = object.colour.as_ref().is_none_or(|it| it.is_negated)
                && object.region == look.picture.bounds()
                && look.case.ignored.is_empty();
            let moves_whole = travels.sprite.is_some() || sight.figure.bounds() == Some(place);
            for (axis, track) in self.tracks.iter_mut().enumerate() {
                track.follow(&Sample {
                    axis,
                    frame: self.frames,
                    ends: place.along(axis),
                    edges: object.region.along(axis),
                    unseen: self.unseen,
                    torn,
                    is_alone: is_all_that_shows && moves_whole,
                });
            }
            let before = self.place.replace(place);
            let frames = (std::mem::take(&mut self.unseen) + torn + 1) as i32;
            if let Some(before) = before.filter(|_| travels.diagonal) {
                // A jump from an edge is told as that.
                self.has_turned(object, travels)?;
                let moved = [place.x.0 - before.x.0, place.y.0 - before.y.0];
                self.keep_to_the_diagonal(object, moved, frames)?;
            }
        } else if travels.sprite.is_none() {
            self.unseen += 1;
        }
        if is_last && self.place.is_none() && sight.figure.is_empty() {
            return Err(look.missing());
        } else if is_last && let Some(fault) = self.wrong_speed(object, &travels.speeds()) {
            return Err(fault);
        }
        Ok(self.has_turned(object, travels)? && (!travels.diagonal || self.is_diagonal()))
    }

    fn place_of_what_moves(&mut self, sight: &Sight) -> Option<Rect> {
        let last = std::mem::replace(&mut self.last, sight.clone());
        // Which of several pieces is the object shows only once one has moved.
        if sight.pieces.len() <= 1 {
            sight.figure.bounds()
        } else if last.figure == sight.figure {
            self.place.filter(|_| self.unseen == 0)
        } else {
            sight.unlike(&last).filter(|_| self.frames > 0)
        }
    }

    /// `None` while it is torn.
    fn place_of_the_sprite(&mut self, look: &Look, side: i32) -> Result<Option<Rect>, Fault> {
        let (object, figure) = (&look.claims.object, &look.sight.figure);
        let Some(bounds) = figure.bounds() else {
            return Err(self
                .at_an_edge(object, "leaves the screen at", 0)
                .unwrap_or(look.missing()));
        };
        match self
            .sprite
            .get_or_insert_default()
            .find(figure, bounds, side, object.region)
        {
            Seen::Whole(place) => Ok(Some(place)),
            Seen::Torn => Ok(None),
            Seen::Anew(place) => {
                (self.place, self.tracks) = Default::default();
                let (width, height) = place.size();
                self.tracks[0].margin = (side - width).max(0);
                self.tracks[1].margin = (side - height).max(0);
                Ok(Some(place))
            }
            Seen::NeverWhole => {
                let what = format!("has not had its form in {STILL_FRAMES} frames");
                Err(Fault::of(object, &what)
                    .clue(Clue::Pace)
                    .help(AGAINST_TEARS))
            }
            Seen::TooLarge => {
                let what = format!("covers {bounds}, which is more than {side}x{side}");
                let fault = self.at_an_edge(object, "wraps round at", 0);
                Err(fault.unwrap_or(Fault::of(object, &what).clue(Clue::Form)))
            }
        }
    }

    fn keep_to_the_diagonal(
        &mut self,
        object: &Object,
        moved: [i32; 2],
        frames: i32,
    ) -> Result<(), Fault> {
        let help = "x and y must change alike at every step";
        self.diagonal
            .follow(moved, frames, &self.tracks)
            .map_err(|stray| match stray {
                Stray::Step(clue, what) => Fault::of(object, &what).clue(clue).help(help),
                Stray::Slide(axis) => {
                    let side = self.tracks[axis].nearer_edge();
                    let what = format!("slides along the {} edge", EDGES[axis][side]);
                    no_bounce(object, &what, axis, side)
                }
            })
    }

    pub fn is_diagonal(&self) -> bool {
        self.diagonal.has_been_seen
    }

    /// Whether it is a sprite, and was not torn in the last frame.
    pub fn is_whole(&self) -> bool {
        self.sprite.as_ref().is_some_and(|it| it.torn_for == 0)
    }

    /// The warning for it, if that is this frame's.
    pub fn first_tear(&mut self, look: &Look) -> Option<Fault> {
        let bounds = look.sight.figure.bounds()?;
        if self.sprite.is_none() || self.is_whole() || std::mem::replace(&mut self.has_torn, true) {
            return None;
        }
        let what = format!("tears: its form at {bounds} is not its usual one");
        let mut fault = Fault::of(&look.claims.object, &what);
        fault.finding.severity = Severity::Warning;
        Some(fault.clue(Clue::Pace).help(AGAINST_TEARS))
    }

    /// About how many more frames it needs for the next of its edges, and for the last.
    pub fn forecast(&self, travels: &Travels) -> Option<(Frames, Frames)> {
        let has_just_moved = self.tracks.iter().any(|it| it.last_move() == self.frames);
        if self.frames <= STILL_FRAMES || !has_just_moved {
            return None;
        }
        let edges = travels.edges().iter().map(|edge| edge.axis_and_side());
        let left = edges.filter(|&(axis, side)| self.tracks[axis].turns[side].is_none());
        let waits = left.map(|(axis, side)| self.tracks[axis].frames_to(side, self.frames));
        waits
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .minmax()
            .into_option()
    }

    /// The axis and the side of an edge that it has got to, that of this axis first.
    fn edge_reached(&self, axis: usize) -> Option<(usize, usize)> {
        let reached = |axis: usize| Some((axis, self.tracks[axis].edge_ahead()?));
        reached(axis).or(reached(1 - axis))
    }

    /// The fault of one that does `what` there, such as "stops at", if it has got to an edge.
    fn at_an_edge(&self, object: &Object, what: &str, axis: usize) -> Option<Fault> {
        let (axis, side) = self.edge_reached(axis)?;
        Some(no_bounce(
            object,
            &format!("{what} the {} edge", EDGES[axis][side]),
            axis,
            side,
        ))
    }

    fn wrong_speed(&self, object: &Object, speeds: &Axes) -> Option<Fault> {
        let may_stop = self.edge_reached(0).is_some();
        let what = speeds.claimed().find_map(|(axis, _, wanted)| {
            self.tracks[axis].wrong_speed(WAYS[axis], wanted, self.frames, may_stop)
        })?;
        Some(Fault::of(object, &what).clue(Clue::Steps))
    }

    fn has_turned(&self, object: &Object, travels: &Travels) -> Result<bool, Fault> {
        let each = travels
            .edges()
            .iter()
            .map(|&edge| self.has_turned_at(object, edge));
        each.process_results(|each| each.filter(|has_turned| !has_turned).count() == 0)
    }

    /// Whether it has turned at that edge yet. The error says why it never will.
    fn has_turned_at(&self, object: &Object, edge: Edge) -> Result<bool, Fault> {
        let (axis, side) = edge.axis_and_side();
        let track = &self.tracks[axis];
        match (&track.turns[side], &track.end) {
            (Some(Ok(())), _) => return Ok(true),
            (Some(Err(what)), _) => return Err(no_bounce(object, what, axis, side)),
            (None, Some(what)) => {
                return Err(no_bounce(object, what, axis, track.heading.unwrap_or(side)));
            }
            _ if self.frames - track.last_move() < STILL_FRAMES => return Ok(false),
            _ => {}
        }
        if let (Some(place), [None, None]) =
            (self.place, self.tracks.each_ref().map(|it| it.heading))
        {
            let what =
                format!("stands still: it did not move from {place} in {STILL_FRAMES} frames");
            return Err(Fault::of(object, &what).clue(Clue::Pace));
        }
        let (Some(place), Some(_)) = (self.place, track.heading) else {
            let what = format!("does not move {}", WAYS[axis]);
            return Err(Fault::of(object, &what).clue(Clue::Steps));
        };
        let what = if self.unseen > 0 {
            "leaves the screen at"
        } else {
            "stops at"
        };
        let fault = self.at_an_edge(object, what, axis);
        Err(fault.unwrap_or(Fault::of(object, &format!("{what} {place}"))))
    }
}

fn no_bounce(object: &Object, what: &str, axis: usize, side: usize) -> Fault {
    let (is_far, help) = (
        side == 1,
        "where it meets an edge, its direction on that axis must reverse",
    );
    Fault::of(object, what)
        .clue(Clue::Edge { axis, is_far })
        .help(help)
}
