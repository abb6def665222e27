//! Where in its run a case lies: its stimulus, and the frames that are looked at.

use super::case::Against;
use super::clocks::MOST_DRAWINGS;
use super::read::{LabFile, Reader};
use super::requirement::Written;
use super::stimulus::{LONGEST, MOST_SKIPPED, Stimulus};
use super::travel::FRAMES_FOR_A_SPEED;
use anyhow::{Result, ensure};
use itertools::Itertools;
use signal::typing::Typing;
use signal::units::Frames;
use std::ops::Range;

/// Each of these is recorded.
const MOST_COMPARED: Frames = 1200;
const MOST_WATCHED: Frames = 20_000;
/// Enough for a pixel a frame to cross 1,800 pixels and back.
const FRAMES_FOR_BOUNCES: Frames = 3600;
pub(super) const MOST_LAG: Frames = 10;

/// As a case has them.
pub(super) struct Layout {
    pub stimulus: Stimulus,
    pub frames: Range<Frames>,
    pub first: Frames,
}

impl Reader<'_> {
    pub(super) fn layout(
        &self,
        lab: &LabFile,
        written: &Written,
        against: &Against,
        silence: &Typing,
    ) -> Result<Layout> {
        let (mut stimulus, phase) = (Stimulus::default(), written.phase());
        stimulus.typing = silence.clone();
        let run = written.run.as_ref().map(|run| run.get_ref());
        let earlier = lab
            .cases
            .iter()
            .rfind(|it| run.is_some() && it.run.as_ref() == run);
        let mut start = earlier.map_or(0, |case| case.frames.end);
        if let Some(run) = written.run.as_ref().filter(|_| start > LONGEST) {
            return Err(self.mistake(
                run.span(),
                format!("a run must be over within {LONGEST} frames"),
            ));
        }
        if let Some(before) = &written.before {
            let skip = self.within("skip", before.skip.clone(), 0..=MOST_SKIPPED)?;
            start = stimulus.add(self, lab, before, start)?.settled + skip + 1;
        }
        let timeline = stimulus.add(self, lab, &phase, start)?;
        if let Some(time) = &written.chatter {
            self.at(time, |time| stimulus.set_chatter(time, start))?;
        }
        let is_compared = matches!(against, Against::Reference);
        let mut first =
            timeline.origin + self.within("skip", phase.skip.clone(), 0..=MOST_SKIPPED)?;
        // A handshake waits for its inputs' effect by itself.
        let settles = lab.target.picture.start.is_none() && written.clocks.is_none();
        if phase.skip.is_none() && settles && !is_compared {
            first = timeline.settled;
        }
        let most = if is_compared {
            MOST_COMPARED
        } else {
            MOST_WATCHED
        };
        let count = match against {
            _ if written.frames.is_some() => {
                self.within("frames", written.frames.clone(), 1..=most)?
            }
            Against::Claims(claims) if claims.is_open() => FRAMES_FOR_BOUNCES,
            Against::Claims(claims) if claims.travels.is_some() => FRAMES_FOR_A_SPEED,
            _ => 1,
        };
        let last = first + count - 1;
        if let Some(frame) = timeline.latest.filter(|frame| *frame.get_ref() > last) {
            let what =
                format!("this comes before frame {frame}, but the last that is compared is {last}");
            return Err(self.mistake(frame.span(), what + "; raise `skip` or `frames`"));
        } else if let Some(moves) = &written.moves {
            self.at(moves, |moves| {
                ensure!(
                    last > timeline.baseline,
                    "`moves` needs a `press`, a `set` or a `skip`, to have time to move in"
                );
                ensure!(
                    !moves.on_press || stimulus.only_release().is_some(),
                    "`on_press` needs just one `press`"
                );
                Ok(())
            })?;
        }
        if lab.timing.is_of_cells() && last >= MOST_DRAWINGS {
            let what = format!(
                "this needs frame {last}, and a plot interface is run for at most {MOST_DRAWINGS}"
            );
            return Err(self.mistake(
                written.label.span(),
                what + "; lower `skip`, `frames` or the presses",
            ));
        }
        let has_a_baseline = written.moves.is_some() || matches!(against, Against::CleanPresses);
        let opening = match against {
            Against::Nothing => start,
            _ if has_a_baseline => timeline.baseline.min(first),
            _ => first,
        };
        let lag = self.within("lag", written.lag.clone(), 0..=MOST_LAG)?;
        Ok(Layout {
            stimulus,
            frames: opening..last + 1 + lag,
            first,
        })
    }
}

impl LabFile {
    /// Gives each case of a shared run the stimulus of all.
    pub(super) fn join_runs(&mut self) {
        let shared = self.cases.iter_mut().filter(|case| case.run.is_some());
        for cases in shared
            .into_group_map_by(|case| case.run.clone())
            .into_values()
        {
            let whole = cases.iter().map(|case| case.stimulus.set.clone()).concat();
            for case in cases {
                case.stimulus.set.clone_from(&whole);
            }
        }
    }
}
