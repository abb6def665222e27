//! What only a plot interface is held to: its handshake, clipping, and the claim `clocks`.

use super::case::Against;
use super::{Case, FileModel};
use crate::judge::Judgement;
use diagnostics::{Code, Finding};
use signal::units::{Clocks, Frames};
use signal::{Colour, Frame, Point};
use text::words::count;

/// Each is a run from reset, through all those before it.
pub const MOST_DRAWINGS: Frames = 64;
/// What a reference may take, and what a claim may allow beyond that.
pub(super) const MOST_CLOCKS: Clocks = 50_000_000;

/// One frame of a plot interface.
pub struct Drawing {
    pub cells: Frame,
    /// The first that was plotted off the screen.
    pub outside: Option<Point>,
    /// From `start`, or else from reset, to `done` or the last change of a cell, whichever is later.
    pub clocks: Clocks,
    pub ends_with_done: bool,
    pub breach: Option<Breach>,
}

/// How a design breaks the handshake.
#[derive(Clone, Copy)]
pub enum Breach {
    /// With the clocks that it was watched for.
    NeverDone(Clocks),
    IgnoresStart,
}

impl Breach {
    fn finding(self, case: &Case) -> Finding {
        let (what, help) = match self {
            Self::NeverDone(clocks) => (
                format!("`done` does not rise in {clocks} clocks"),
                "keep it low while drawing, raise it after the last cell, and lower it once `start` falls",
            ),
            Self::IgnoresStart => (
                "the design draws just the same if `start` never rises".to_owned(),
                "wait for `start` before the first cell",
            ),
        };
        error(case, what).help(help)
    }
}

fn error(case: &Case, what: String) -> Finding {
    Finding::error(Code::Clocks, what).against(&[&case.name])
}

impl FileModel {
    /// Clocks enough for a design that is far slower than the reference to finish its picture.
    pub fn patience(&self) -> Clocks {
        let Some(recording) = &self.recording else {
            return MOST_CLOCKS;
        };
        let of_case = |case: &Case| {
            let taken = recording.runs[&case.name].clocks.unwrap_or(0);
            4 * taken.min(MOST_CLOCKS) + case.clocks.unwrap_or(0)
        };
        self.file.cases.iter().map(of_case).max().unwrap_or(0)
    }

    /// Whether a design that fails this case's `clocks` loses points by that.
    pub fn charges_for_clocks(&self, case: &Case) -> bool {
        let mut rows = self.file.requirements.iter();
        let row = rows.find(|row| row.cases.contains(&case.aspect()));
        let counts = row.is_some_and(|row| {
            row.points > 0.0 && !row.is_bonus && row.cases_needed() == row.cases.len()
        });
        case.clocks.is_some() && counts
    }

    /// All that is asked of it but its picture.
    pub fn judge_drawing(&self, case: &Case, frame: Frames, drawing: &Drawing) -> Judgement {
        let mut judgement = match drawing.breach {
            Some(breach) => Judgement::saying([breach.finding(case)]),
            None if frame == case.recorded().start => self.judge_clocks(case, drawing),
            None => Judgement::default(),
        };
        if let Some((x, y)) = drawing.outside
            && self.file.target.picture.must_clip
            && !matches!(case.against, Against::Clocks)
        {
            let (width, height) = self.file.size();
            let what = format!("cell ({x}, {y}) is plotted, and lies off the screen");
            let help = format!("plot a cell only if x < {width} and y < {height}");
            let found = Finding::error(Code::Pixel, what).help(help);
            judgement.findings.push(found.against(&[&case.name]));
        }
        judgement
    }

    fn judge_clocks(&self, case: &Case, drawing: &Drawing) -> Judgement {
        let mut judgement = Judgement::default();
        let (Some(allowed), Some(recording)) = (case.clocks, &self.recording) else {
            return judgement;
        };
        let run = &recording.runs[&case.name];
        let taken = run.clocks.unwrap_or(0);
        if drawing.clocks > taken.saturating_add(allowed) {
            let what = if drawing.ends_with_done {
                "`done` comes"
            } else {
                "the last cell is plotted"
            };
            let (clocks, most) = (count(drawing.clocks as f64, "clock"), taken + allowed);
            judgement.findings.push(error(case, format!(
                "{what} after {clocks}, expected at most {most}: the reference's {taken}, and {allowed} to spare"
            )));
        }
        // Beside a claim on an object, the cells are the design's own choice.
        if !matches!(case.against, Against::Clocks) {
            return judgement;
        }
        judgement.tested.push(case.aspect());
        let (wanted, mut expected) = (recording.picture(&run.files[0]), drawing.cells.clone());
        for at in case.leeway.region.points() {
            if expected[at] == Colour::UNWRITTEN {
                expected[at] = wanted[at];
            }
        }
        if let Some(wrong) = picture::cells::difference(&expected, &drawing.cells) {
            let what = format!("only a whole drawing is timed, and {}", wrong.summary);
            judgement.add(error(case, what).at(wrong.pixel), expected);
        }
        judgement
    }
}
