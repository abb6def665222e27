//! An object's path along one axis. The far edge is the right one, or the bottom.

use super::value::{Amount, Value};
use itertools::Itertools;
use text::words::{count, number};

/// By axis, and then the near one first.
pub(super) const EDGES: [[&str; 2]; 2] = [["left", "right"], ["top", "bottom"]];
pub(super) const WAYS: [&str; 2] = ["across", "up or down"];
/// How far short of an edge it may turn, if that is more than a step.
const LEEWAY: i32 = 10;

#[derive(Default)]
pub(super) struct Track {
    /// The object's length when the edges did not clip it.
    length: i32,
    /// From it to the near edge and to the far one, negative once it is past.
    gaps: Option<[f64; 2]>,
    earlier_gaps: [f64; 2],
    /// How much of its bitmap is dark.
    pub margin: i32,
    /// Each step, after its frame.
    moves: Vec<(u64, f64)>,
    longest_step: f64,
    /// 1 if it is heading for the far edge, and 0 for the near one.
    pub heading: Option<usize>,
    /// How it has done at each.
    pub turns: [Option<Result<(), String>>; 2],
    has_turned_early: [bool; 2],
    /// What it did that keeps it from any further edge.
    pub end: Option<String>,
}

/// An object's ends in one frame, and those of its region.
pub(super) struct Sample {
    pub axis: usize,
    pub frame: u64,
    pub ends: (i32, i32),
    pub edges: (i32, i32),
    /// For how many frames before it the object did not show.
    pub unseen: u64,
    /// For how many it was torn.
    pub torn: u64,
    /// Nothing else shows that it could bounce off.
    pub is_alone: bool,
}

impl Track {
    /// How far short of an edge it may turn, however slow it is.
    pub fn slack(&self) -> i32 {
        LEEWAY + self.margin
    }

    fn leeway(&self) -> f64 {
        f64::from(self.slack()).max(self.longest_step + f64::from(self.margin))
    }

    /// 1 for the far edge, and 0 for the near one.
    pub fn nearer_edge(&self) -> usize {
        self.gaps.map_or(0, |[near, far]| usize::from(far < near))
    }

    /// Whether a way of this length, from its last place to this one, could have led by an edge.
    pub fn may_have_turned(&self, travel: i32) -> bool {
        let way_by = |side: usize| self.earlier_gaps[side] + self.gaps.unwrap_or_default()[side];
        way_by(0).min(way_by(1)) <= f64::from(travel + 2 * self.slack())
    }

    /// About how many more frames it needs to reach an edge, after so many.
    pub fn frames_to(&self, side: usize, frames: u64) -> Option<u64> {
        let (gaps, heading) = (self.gaps?, self.heading?);
        let back = if side == heading {
            0.0
        } else {
            gaps[0] + gaps[1]
        };
        let travelled: f64 = self.moves.iter().map(|(_, step)| step.abs()).sum();
        Some(((gaps[heading].max(0.0) + back) * frames as f64 / travelled) as u64)
    }

    /// The edge that it is heading for, if it has got there.
    pub fn edge_ahead(&self) -> Option<usize> {
        let gaps = self.gaps?;
        self.heading.filter(|&side| gaps[side] <= self.leeway())
    }

    pub fn last_move(&self) -> u64 {
        self.moves.last().map_or(0, |(frame, _)| *frame)
    }

    pub fn follow(&mut self, sample: &Sample) {
        let ((first, last), edges) = (sample.ends, sample.edges);
        let (mut gaps, shown) = ([first - edges.0, edges.1 - last], last - first + 1);
        // A picture that is a little late has a black border, which clips as the edge does.
        match gaps.iter_mut().find(|gap| **gap <= 2) {
            Some(gap) if shown < self.length => *gap -= self.length - shown,
            _ => self.length = shown,
        }
        let gaps = gaps.map(f64::from);
        let before = self.gaps.replace(gaps).unwrap_or(gaps);
        self.earlier_gaps = before;
        let step = (gaps[0] - before[0] + before[1] - gaps[1]) / 2.0;
        if step == 0.0 {
            return;
        }
        self.moves.push((sample.frame, step));
        if self.end.is_some() {
            return;
        }
        let is_a_jump = step.abs() > (gaps[0] + gaps[1]) / 2.0 + self.longest_step;
        let heading = usize::from(step > 0.0);
        if let Some(side) = self.heading.filter(|&side| side != heading) {
            let [from, to] = [side, heading].map(|side| EDGES[sample.axis][side]);
            if is_a_jump && before[side] <= self.leeway() {
                self.end = Some(format!("jumps back from the {from} edge, towards the {to}"));
                return;
            }
            // A move that held a bounce was shorter than its speed.
            if self.moves.len() <= 2 {
                self.longest_step = self.longest_step.max(step.abs());
            }
            let turn = self.turn(side, before[side], sample);
            self.turns[side] = self.turns[side].take().or(turn);
        } else if sample.unseen == 0 && !is_a_jump {
            self.longest_step = self.longest_step.max(step.abs() / (sample.torn + 1) as f64);
        }
        self.heading = Some(heading);
    }

    /// For one that was last seen at this `gap` from the edge.
    fn turn(&mut self, side: usize, gap: f64, sample: &Sample) -> Option<Result<(), String>> {
        // Past the edge it may not be drawn.
        let gap = gap - self.longest_step * sample.unseen.div_ceil(2) as f64;
        let (edge, pixels) = (EDGES[sample.axis][side], count(gap.abs().round(), "pixel"));
        // A design that tests its last place goes one step further.
        let fault = if gap < -self.leeway() - self.longest_step {
            format!("goes {pixels} past the {edge} edge before it turns")
        } else if gap - self.longest_step * sample.torn as f64 <= self.leeway() {
            return Some(Ok(()));
        } else if !sample.is_alone && !self.has_turned_early[side] {
            // That may be off a paddle.
            self.has_turned_early[side] = true;
            return None;
        } else {
            format!("turns back {pixels} short of the {edge} edge")
        };
        Some(Err(fault))
    }

    /// After so many frames. What it does at an edge is a matter for `bounces`, so there it `may_stop`.
    pub fn wrong_speed(
        &self,
        way: &str,
        wanted: &Value<Amount>,
        frames: u64,
        may_stop: bool,
    ) -> Option<String> {
        if self.moves.is_empty() {
            return (!wanted.admits(0, 0.0)).then(|| format!("does not move {way}"));
        }
        let mut longest_wait = 0;
        let legs = self.moves.chunk_by(|a, b| a.1.signum() == b.1.signum());
        for leg in legs.filter(|leg| leg.len() > 2) {
            // Its first and last steps may be cut short by a turn.
            let leg = &leg[..leg.len() - 1];
            let steps = leg[1..].iter().map(|(_, step)| step.abs());
            let waits = leg.windows(2).map(|two| two[1].0 - two[0].0);
            let (least, most) = steps.clone().minmax().into_option()?;
            let (shortest, longest) = waits.clone().minmax().into_option()?;
            longest_wait = longest_wait.max(longest);
            // A divider wraps as often in one frame as in the next, give or take once.
            if most - least > 2.0 + most / 8.0 {
                let steps = format!("{} to {}", number(least), count(most, "pixel"));
                return Some(format!("moves {steps} a frame {way}, which is not steady"));
            } else if longest > shortest + 1 {
                let waits = format!("every {shortest} to {longest} frames");
                return Some(format!("steps {way} {waits}, which is not steady"));
            }
            let time = waits.sum::<u64>() as f64;
            let speed = steps.sum::<f64>() / time;
            let is_exact = least == most && shortest == longest;
            if !wanted.admits(speed, if is_exact { 0.0 } else { 1.0 / time }) {
                let speed = count(speed, "pixel");
                return Some(format!("moves {speed} a frame {way}, expected {wanted}"));
            }
        }
        if longest_wait == 0 {
            let steps = count(self.moves.len() as f64, "step");
            let what = format!("{steps} {way} in {frames} frames");
            return Some(format!("makes {what}, and never three the same way"));
        }
        let last = self.last_move();
        let has_stopped = frames - last > 2 * longest_wait + 2 && !may_stop;
        has_stopped.then(|| format!("stops moving {way} after {last} frames"))
    }
}
