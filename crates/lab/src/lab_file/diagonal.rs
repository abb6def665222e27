//! A path at 45 degrees and a steady pace, on which only a bounce makes one axis move less.

use super::track::Track;
use diagnostics::Clue;
use text::words::{count, displacement};

#[derive(Default)]
pub(super) struct Diagonal {
    pub has_been_seen: bool,
    /// In pixels a frame.
    top_speed: i32,
    last_step: Option<i32>,
    /// How far each axis has lagged behind the other, at an edge.
    stalled: [i32; 2],
}

pub(super) enum Stray {
    Step(Clue, String),
    /// It slides along an edge on this axis.
    Slide(usize),
}

impl Diagonal {
    /// Takes in a move that took so many frames, and that the tracks have just followed.
    pub fn follow(
        &mut self,
        moved: [i32; 2],
        frames: i32,
        tracks: &[Track; 2],
    ) -> Result<(), Stray> {
        let step = moved[0].abs().max(moved[1].abs());
        let travel = step.max(self.top_speed * frames);
        let may_have_turned = tracks.each_ref().map(|track| track.may_have_turned(travel));
        for axis in 0..2 {
            let (lag, stalled) = (step - moved[axis].abs(), &mut self.stalled[axis]);
            // The first move may hold a bounce at a speed that is not known yet.
            if lag > 0 && !may_have_turned[axis] && self.top_speed > 0 {
                let what = format!(
                    "moved {}, which is not diagonal",
                    displacement(moved.into())
                );
                return Err(Stray::Step(Clue::Steps, what));
            }
            *stalled = if step > 0 && !may_have_turned[axis] {
                0
            } else {
                *stalled + lag
            };
            if *stalled > 2 * (self.top_speed.max(lag) + tracks[axis].slack()) {
                return Err(Stray::Slide(axis));
            }
        }
        // A divider wraps as often in one frame as in the next, give or take once.
        let plain = (frames == 1 && may_have_turned == [false; 2]).then_some(step);
        if let Some((last, step)) = std::mem::replace(&mut self.last_step, plain).zip(plain)
            && (step - last).abs() > 1 + last / 8
        {
            let step = count(step.into(), "pixel");
            let what = format!("moved {step} in one frame, after {last} in the one before");
            return Err(Stray::Step(Clue::Pace, what));
        }
        self.has_been_seen |= step > 0 && moved[0].abs() == moved[1].abs();
        self.top_speed = self.top_speed.max((step + frames - 1) / frames);
        Ok(())
    }
}
