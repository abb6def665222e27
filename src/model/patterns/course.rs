//! The path of someone else's ball: diagonal, at a steady pace, and turning only at the edges.

use super::BALL_SIDE;
use diagnostics::{Clue, Code, Finding};
use signal::units::Frames;
use std::fmt;
use text::words::{count, displacement};

/// By axis, and then by side.
const EDGES: [[&str; 2]; 2] = [["left", "right"], ["top", "bottom"]];
/// A ball may turn this far short of an edge, or beyond it.
const LEEWAY: i32 = BALL_SIDE / 2;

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
            heading: [0; 2],
            may_be_turning: [false; 2],
            stalled: [0; 2],
            top_speed: 0,
            last_step: None,
            travelled: 0,
            has_moved_diagonally: false,
            bounced: [[false; 2]; 2],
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

    /// The edges that it has, or has not, bounced off.
    pub fn edges(&self, bounced: bool) -> Vec<&'static str> {
        let all = EDGES.as_flattened().iter().zip(self.bounced.as_flattened());
        all.filter(|(_, has)| **has == bounced)
            .map(|(edge, _)| *edge)
            .collect()
    }

    /// How far it has to go to each edge that it has not bounced off.
    pub fn ways_left(&self) -> Vec<i32> {
        let mut ways = Vec::new();
        for axis in 0..2 {
            let heading = self.heading[axis];
            let ahead = self.gap(axis, heading, self.place).max(0);
            for (side, way) in [
                (heading > 0, ahead),
                (heading <= 0, ahead + self.room[axis]),
            ] {
                if !self.bounced[axis][usize::from(side)] {
                    ways.push(way);
                }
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
        let back = self.gap(axis, heading, place) - self.gap(axis, heading, self.place);
        let edge = Edge::ahead(axis, heading);
        if heading != 0
            && back > self.room[axis] / 2 + 2 * self.top_speed
            && self.edge_reached().is_some()
        {
            return Err(no_bounce(
                edge,
                format!(
                    "the ball jumps from the {edge} edge to the {}",
                    Edge::ahead(axis, -heading)
                ),
            ));
        }
        if heading != 0 && self.gap(axis, heading, place) < -LEEWAY {
            return Err(leaves(edge));
        }
        Ok(())
    }

    /// Only a bounce makes one axis move less than the other.
    fn check_lag(&mut self, axis: usize, moved: [i32; 2], is_at_an_edge: bool) -> Followed {
        let lag = moved[1 - axis].abs() - moved[axis].abs();
        // The first move may hold a bounce at a speed that is not known yet.
        if lag > 0 && !is_at_an_edge && self.top_speed > 0 {
            let statement = format!(
                "the ball moved {}, which is not diagonal",
                displacement((moved[0], moved[1]))
            );
            return Err(off_course(Clue::Steps, statement));
        }
        if lag > 0 {
            self.stalled[axis] += lag;
        } else if moved[axis] != 0 && !is_at_an_edge {
            self.stalled[axis] = 0;
        }
        if self.stalled[axis] > 2 * (self.top_speed.max(lag) + self.leeway[axis]) {
            let side = if 2 * self.place[axis] > self.room[axis] {
                1
            } else {
                -1
            };
            let edge = Edge::ahead(axis, side);
            return Err(no_bounce(
                edge,
                format!("the ball slides along the {edge} edge"),
            ));
        }
        Ok(())
    }

    /// A divider wraps as often in one frame as in the next, give or take once.
    fn check_pace(&mut self, step: i32) -> Followed {
        match self.last_step.replace(step) {
            Some(last) if (step - last).abs() > 1 + last / 8 => Err(off_course(
                Clue::Pace,
                format!(
                    "the ball moved {} in one frame, after {last} in the one before",
                    count(step.into(), "pixel")
                ),
            )),
            _ => Ok(()),
        }
    }

    fn steer(&mut self, axis: usize, heading: i32, could_turn: [bool; 2]) -> Followed {
        let before = self.heading[axis];
        if before == -heading {
            let side = usize::from(before > 0);
            if !could_turn[side] && !self.may_be_turning[axis] {
                let gap = count(self.gap(axis, before, self.place).into(), "pixel");
                let edge = Edge::ahead(axis, before);
                return Err(no_bounce(
                    edge,
                    format!("the ball turns back {gap} short of the {edge} edge"),
                ));
            }
            self.bounced[axis][side] = true;
        }
        self.heading[axis] = heading;
        self.may_be_turning[axis] = could_turn[usize::from(heading > 0)];
        Ok(())
    }
}

/// Any fault of the ball but a wrong bounce.
pub(super) fn fault(clue: Clue, statement: String, help: &str) -> Box<Finding> {
    Box::new(
        Finding::error(Code::Object, statement)
            .against(&["P11"])
            .clue(clue)
            .help(help),
    )
}

fn off_course(clue: Clue, statement: String) -> Box<Finding> {
    let help = "x and y must each change by one pixel at every step";
    fault(clue, statement, help)
}

pub(super) fn no_bounce(Edge { axis, is_far }: Edge, statement: String) -> Box<Finding> {
    let help = "where the ball meets an edge, its direction on that axis must reverse";
    Box::new(
        Finding::error(Code::Object, statement)
            .against(&["P12"])
            .clue(Clue::Edge { axis, is_far })
            .help(help),
    )
}

pub(super) fn leaves(edge: Edge) -> Box<Finding> {
    no_bounce(
        edge,
        format!("the ball leaves the screen at the {edge} edge"),
    )
}
