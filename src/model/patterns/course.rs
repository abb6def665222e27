//! The path of someone else's ball: diagonal, at a steady pace, and turning only at the edges.

use super::BALL_SIDE;
use diagnostics::{Clue, Finding};
use lab::judge::wrong_object;
use signal::units::Frames;
use std::fmt;
use text::words::{count, displacement};

/// By axis, and then by side.
const EDGES: [[&str; 2]; 2] = [["left", "right"], ["top", "bottom"]];
/// A ball may turn this far short of an edge, or beyond it.
const LEEWAY: i32 = BALL_SIDE / 2;
const STEP_HELP: &str = "x and y must each change by one pixel at every step";

/// The error is what the ball did wrong.
pub(super) type Followed = Result<(), Box<Finding>>;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    axis: usize,
    is_far: bool,
}

impl Edge {
    fn ahead(axis: usize, heading: i32) -> Self {
        Self {
            axis,
            is_far: heading > 0,
        }
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(EDGES[self.axis][usize::from(self.is_far)])
    }
}

/// Arrays hold x, then y.
#[derive(Default)]
pub(super) struct Course {
    /// The furthest place at which the ball is whole on the screen.
    room: [i32; 2],
    /// Its bitmap may have a dark margin, which need not show as an overlap.
    leeway: [i32; 2],
    place: [i32; 2],
    frame: Frames,
    /// -1 or 1, once it is known.
    heading: [i32; 2],
    /// Whether the last move may have reached the edge ahead.
    may_be_turning: [bool; 2],
    /// How far it has lagged behind the other axis, at an edge.
    stalled: [i32; 2],
    /// In pixels a frame.
    top_speed: i32,
    last_step: Option<i32>,
    pub travelled: i64,
    pub has_moved_diagonally: bool,
    bounced: [[bool; 2]; 2],
}

impl Course {
    pub fn new(screen: [i32; 2], size: [i32; 2], place: [i32; 2], frame: Frames) -> Self {
        Self {
            room: [0, 1].map(|axis| screen[axis] - size[axis]),
            leeway: size.map(|size| LEEWAY + BALL_SIDE - size),
            place,
            frame,
            ..Self::default()
        }
    }

    fn gap(&self, axis: usize, heading: i32, place: [i32; 2]) -> i32 {
        if heading > 0 {
            self.room[axis] - place[axis]
        } else {
            place[axis]
        }
    }

    /// The edge that it is heading for, if it is there.
    pub fn edge_reached(&self) -> Option<Edge> {
        let gap = |axis: &usize| self.gap(*axis, self.heading[*axis], self.place);
        let moving = (0..2).filter(|&axis| self.heading[axis] != 0);
        let axis = moving.min_by_key(gap)?;
        (gap(&axis) <= self.leeway[axis] + self.top_speed)
            .then(|| Edge::ahead(axis, self.heading[axis]))
    }

    /// The edges that it has bounced off.
    pub fn bounces(&self) -> Vec<&'static str> {
        let all = EDGES.as_flattened().iter().zip(self.bounced.as_flattened());
        all.filter_map(|(edge, has)| has.then_some(*edge)).collect()
    }

    /// How far it has to go to each edge that it has not bounced off.
    pub fn ways_left(&self) -> Vec<i32> {
        let mut ways = Vec::new();
        for axis in 0..2 {
            let heading = self.heading[axis];
            let ahead = self.gap(axis, heading, self.place).max(0);
            if !self.bounced[axis][usize::from(heading > 0)] {
                ways.push(ahead);
            }
            if !self.bounced[axis][usize::from(heading <= 0)] {
                ways.push(ahead + self.room[axis]);
            }
        }
        ways
    }

    /// Takes in the next place at which the ball was seen whole.
    pub fn follow(&mut self, place: [i32; 2], frame: Frames) -> Followed {
        let frames = (frame - self.frame) as i32;
        let moved = [0, 1].map(|axis| place[axis] - self.place[axis]);
        let step = moved[0].abs().max(moved[1].abs());
        let travel = step.max(self.top_speed * frames);
        let could_turn = [0, 1].map(|axis| {
            [-1, 1].map(|heading| {
                self.gap(axis, heading, self.place) + self.gap(axis, heading, place) - travel
                    <= 2 * self.leeway[axis]
            })
        });
        for axis in 0..2 {
            self.check_edges(axis, place)?;
        }
        for (axis, headings) in could_turn.iter().enumerate() {
            self.check_lag(axis, moved, headings.contains(&true))?;
        }
        if frames == 1 && !could_turn.as_flattened().contains(&true) {
            self.check_pace(step)?;
        } else {
            self.last_step = None;
        }
        for axis in (0..2).filter(|&axis| moved[axis] != 0) {
            self.steer(axis, moved[axis].signum(), could_turn[axis])?;
        }
        self.has_moved_diagonally |= step > 0 && moved[0].abs() == moved[1].abs();
        self.top_speed = self.top_speed.max((step + frames - 1) / frames);
        self.travelled += i64::from(step);
        (self.place, self.frame) = (place, frame);
        Ok(())
    }

    fn check_edges(&self, axis: usize, place: [i32; 2]) -> Followed {
        let heading = self.heading[axis];
        if heading == 0 {
            return Ok(());
        }
        let (edge, gap) = (Edge::ahead(axis, heading), self.gap(axis, heading, place));
        let back = gap - self.gap(axis, heading, self.place);
        if back > self.room[axis] / 2 + 2 * self.top_speed && self.edge_reached().is_some() {
            let opposite = Edge::ahead(axis, -heading);
            let what = format!("jumps from the {edge} edge to the {opposite}");
            return Err(no_bounce(edge, &what));
        }
        if gap < -LEEWAY {
            return Err(leaves(edge));
        }
        Ok(())
    }

    /// Only a bounce makes one axis move less than the other.
    fn check_lag(&mut self, axis: usize, moved: [i32; 2], is_at_an_edge: bool) -> Followed {
        let lag = moved[1 - axis].abs() - moved[axis].abs();
        // The first move may hold a bounce at a speed that is not known yet.
        if lag > 0 && !is_at_an_edge && self.top_speed > 0 {
            let what = format!(
                "moved {}, which is not diagonal",
                displacement(moved.into())
            );
            return Err(fault(Clue::Steps, &what, STEP_HELP));
        }
        if lag > 0 {
            self.stalled[axis] += lag;
        } else if moved[axis] != 0 && !is_at_an_edge {
            self.stalled[axis] = 0;
        }
        if self.stalled[axis] > 2 * (self.top_speed.max(lag) + self.leeway[axis]) {
            let is_far = 2 * self.place[axis] > self.room[axis];
            let edge = Edge { axis, is_far };
            return Err(no_bounce(edge, &format!("slides along the {edge} edge")));
        }
        Ok(())
    }

    /// A divider wraps as often in one frame as in the next, give or take once.
    fn check_pace(&mut self, step: i32) -> Followed {
        if let Some(last) = self.last_step.replace(step)
            && (step - last).abs() > 1 + last / 8
        {
            let step = count(step.into(), "pixel");
            let what = format!("moved {step} in one frame, after {last} in the one before");
            return Err(fault(Clue::Pace, &what, STEP_HELP));
        }
        Ok(())
    }

    fn steer(&mut self, axis: usize, heading: i32, could_turn: [bool; 2]) -> Followed {
        let before = self.heading[axis];
        if before == -heading {
            let side = usize::from(before > 0);
            if !could_turn[side] && !self.may_be_turning[axis] {
                let gap = count(self.gap(axis, before, self.place).into(), "pixel");
                let edge = Edge::ahead(axis, before);
                let what = format!("turns back {gap} short of the {edge} edge");
                return Err(no_bounce(edge, &what));
            }
            self.bounced[axis][side] = true;
        }
        self.heading[axis] = heading;
        self.may_be_turning[axis] = could_turn[usize::from(heading > 0)];
        Ok(())
    }
}

/// Any fault but a wrong bounce, given what the ball does.
pub(super) fn fault(clue: Clue, what: &str, help: &str) -> Box<Finding> {
    let finding = wrong_object(&["P11"], format!("the ball {what}"));
    Box::new(finding.clue(clue).help(help))
}

pub(super) fn no_bounce(Edge { axis, is_far }: Edge, what: &str) -> Box<Finding> {
    let finding = wrong_object(&["P12"], format!("the ball {what}"));
    let help = "where the ball meets an edge, its direction on that axis must reverse";
    Box::new(finding.clue(Clue::Edge { axis, is_far }).help(help))
}

pub(super) fn leaves(edge: Edge) -> Box<Finding> {
    no_bounce(edge, &format!("leaves the screen at the {edge} edge"))
}
