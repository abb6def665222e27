//! The path of someone else's ball: diagonal, at a steady pace, and turning only at the edges.

use super::BALL_SIDE;
use diagnostics::{Clue, Finding};
use lab::judge::wrong_object;
use signal::Rect;
use signal::units::Frames;
use text::words::{count, displacement};

/// By axis, and then by side.
const EDGES: [[&str; 2]; 2] = [["left", "right"], ["top", "bottom"]];
/// A ball may turn this far short of an edge, or beyond it.
const LEEWAY: i32 = BALL_SIDE / 2;
const STEP_HELP: &str = "x and y must each change by one pixel at every step";

/// The error is what the ball did wrong.
pub(super) type Followed<T = ()> = Result<T, Box<Finding>>;

/// Any fault but a wrong bounce, given what the ball does.
pub(super) fn fault<T>(clue: Clue, what: &str, help: &str) -> Followed<T> {
    let finding = wrong_object(&["P11"], format!("the ball {what}"));
    Err(Box::new(finding.clue(clue).help(help)))
}

/// The ball's path along x, or along y. The far edge is the right one, or the bottom.
#[derive(Default)]
struct Track {
    /// 0 for x, and 1 for y.
    axis: usize,
    /// The furthest place at which the ball is whole on the screen.
    room: i32,
    /// Its bitmap may have a dark margin, which need not show as an overlap.
    leeway: i32,
    place: i32,
    /// Whether it is heading for the far edge, once that is known.
    heading: Option<bool>,
    /// Whether the last move may have reached the edge ahead.
    may_be_turning: bool,
    /// How far it has lagged behind the other axis, at an edge.
    stalled: i32,
    /// Off the near edge, and off the far one.
    bounced: [bool; 2],
}

impl Track {
    /// From a place to an edge.
    fn gap(&self, is_far: bool, place: i32) -> i32 {
        if is_far { self.room - place } else { place }
    }

    fn edge(&self, is_far: bool) -> &'static str {
        EDGES[self.axis][usize::from(is_far)]
    }

    /// The fault of a ball that does `what` an edge, such as "stops at".
    fn no_bounce(&self, is_far: bool, what: &str) -> Box<Finding> {
        let (axis, edge) = (self.axis, self.edge(is_far));
        let finding = wrong_object(&["P12"], format!("the ball {what} the {edge} edge"));
        let help = "where the ball meets an edge, its direction on that axis must reverse";
        Box::new(finding.clue(Clue::Edge { axis, is_far }).help(help))
    }

    /// Whether a way of this length to `place` could have led by the near edge, and by the far one.
    fn could_turn(&self, place: i32, travel: i32) -> [bool; 2] {
        let way_by = |is_far| self.gap(is_far, self.place) + self.gap(is_far, place);
        [false, true].map(|is_far| way_by(is_far) - travel <= 2 * self.leeway)
    }

    fn steer(&mut self, is_far: bool, could_turn: [bool; 2]) -> Followed {
        let was_far = !is_far;
        if self.heading.replace(is_far) == Some(was_far) {
            if !could_turn[usize::from(was_far)] && !self.may_be_turning {
                let gap = count(self.gap(was_far, self.place).into(), "pixel");
                return Err(self.no_bounce(was_far, &format!("turns back {gap} short of")));
            }
            self.bounced[usize::from(was_far)] = true;
        }
        self.may_be_turning = could_turn[usize::from(is_far)];
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Course {
    tracks: [Track; 2],
    frame: Frames,
    /// In pixels a frame.
    top_speed: i32,
    last_step: Option<i32>,
    pub travelled: i64,
    pub has_moved_diagonally: bool,
}

impl Course {
    pub fn new(screen: Rect, ball: Rect, frame: Frames) -> Self {
        let track = |axis, (_, screen_end), (place, end)| Track {
            axis,
            room: screen_end - (end - place),
            leeway: LEEWAY + BALL_SIDE - (end - place + 1),
            place,
            ..Track::default()
        };
        Self {
            tracks: [track(0, screen.x, ball.x), track(1, screen.y, ball.y)],
            frame,
            ..Self::default()
        }
    }

    /// Fails if the ball has reached the edge that it is heading for, where it then does `what`.
    pub fn blame_edge(&self, what: &str) -> Followed {
        let moving = self.tracks.iter().filter_map(|it| Some((it, it.heading?)));
        let ahead = moving.map(|(track, is_far)| (track.gap(is_far, track.place), track, is_far));
        match ahead.min_by_key(|(gap, ..)| *gap) {
            Some((gap, track, is_far)) if gap <= track.leeway + self.top_speed => {
                Err(track.no_bounce(is_far, what))
            }
            _ => Ok(()),
        }
    }

    /// The edges that it has bounced off.
    pub fn bounces(&self) -> Vec<&'static str> {
        let bounced = self.tracks.iter().flat_map(|track| track.bounced);
        let all = EDGES.into_iter().flatten().zip(bounced);
        all.filter_map(|(edge, has)| has.then_some(edge)).collect()
    }

    /// How far it has to go to each edge that it has not bounced off.
    pub fn ways_left(&self) -> Vec<i32> {
        let mut ways = Vec::new();
        for track in &self.tracks {
            let is_far = track.heading == Some(true);
            let ahead = track.gap(is_far, track.place).max(0);
            for (edge, way) in [(is_far, ahead), (!is_far, ahead + track.room)] {
                ways.extend((!track.bounced[usize::from(edge)]).then_some(way));
            }
        }
        ways
    }

    /// Takes in the next place at which the ball was seen whole.
    pub fn follow(&mut self, place: [i32; 2], frame: Frames) -> Followed {
        let frames = (frame - self.frame) as i32;
        let moved = [0, 1].map(|axis| place[axis] - self.tracks[axis].place);
        let step = moved[0].abs().max(moved[1].abs());
        let travel = step.max(self.top_speed * frames);
        let could_turn = [0, 1].map(|axis| self.tracks[axis].could_turn(place[axis], travel));
        for track in &self.tracks {
            self.check_edge(track, place[track.axis])?;
        }
        for (axis, edges) in could_turn.iter().enumerate() {
            self.check_lag(axis, moved, edges.contains(&true))?;
        }
        let is_plain = frames == 1 && could_turn == [[false; 2]; 2];
        self.check_pace(is_plain.then_some(step))?;
        for axis in (0..2).filter(|&axis| moved[axis] != 0) {
            self.tracks[axis].steer(moved[axis] > 0, could_turn[axis])?;
        }
        self.has_moved_diagonally |= step > 0 && moved[0].abs() == moved[1].abs();
        self.top_speed = self.top_speed.max((step + frames - 1) / frames);
        self.travelled += i64::from(step);
        [self.tracks[0].place, self.tracks[1].place] = place;
        self.frame = frame;
        Ok(())
    }

    fn check_edge(&self, track: &Track, place: i32) -> Followed {
        let Some(is_far) = track.heading else {
            return Ok(());
        };
        let back = track.gap(is_far, place) - track.gap(is_far, track.place);
        if back > track.room / 2 + 2 * self.top_speed && self.blame_edge("").is_err() {
            let mut jump = track.no_bounce(is_far, "jumps from");
            jump.message += &format!(" to the {}", track.edge(!is_far));
            return Err(jump);
        }
        if track.gap(is_far, place) < -LEEWAY {
            return Err(track.no_bounce(is_far, "leaves the screen at"));
        }
        Ok(())
    }

    /// Only a bounce makes one axis move less than the other.
    fn check_lag(&mut self, axis: usize, moved: [i32; 2], is_at_an_edge: bool) -> Followed {
        let track = &mut self.tracks[axis];
        let lag = moved[1 - axis].abs() - moved[axis].abs();
        // The first move may hold a bounce at a speed that is not known yet.
        if lag > 0 && !is_at_an_edge && self.top_speed > 0 {
            let how = displacement(moved.into());
            let what = format!("moved {how}, which is not diagonal");
            return fault(Clue::Steps, &what, STEP_HELP);
        }
        if lag > 0 {
            track.stalled += lag;
        } else if moved[axis] != 0 && !is_at_an_edge {
            track.stalled = 0;
        }
        if track.stalled > 2 * (self.top_speed.max(lag) + track.leeway) {
            return Err(track.no_bounce(2 * track.place > track.room, "slides along"));
        }
        Ok(())
    }

    /// A divider wraps as often in one frame as in the next, give or take once. There is no `step`
    /// if a frame was missed, or the ball may have turned.
    fn check_pace(&mut self, step: Option<i32>) -> Followed {
        if let Some((last, step)) = std::mem::replace(&mut self.last_step, step).zip(step)
            && (step - last).abs() > 1 + last / 8
        {
            let step = count(step.into(), "pixel");
            let what = format!("moved {step} in one frame, after {last} in the one before");
            return fault(Clue::Pace, &what, STEP_HELP);
        }
        Ok(())
    }
}
