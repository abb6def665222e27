//! One case of a lab file's requirement. Each is judged in a run from reset, which several may share.

use super::claims::Claims;
use super::object::Object;
use super::stimulus::Stimulus;
use diagnostics::{Aspect, Location};
use itertools::Itertools;
use picture::Leeway;
use signal::units::{Clocks, Frames, NO_END};
use std::ops::Range;
use text::words::{count, list};

#[derive(Clone, Debug)]
pub struct Case {
    /// Its requirement's label, and its number if that has several.
    pub name: String,
    pub location: Location,
    pub stimulus: Stimulus,
    /// The name of a run in which it follows other cases.
    pub(super) run: Option<String>,
    /// The name of its picture in a report, if it is to be there.
    pub caption: Option<String>,
    /// It is not held against a design that fails this requirement.
    pub(super) given: Option<String>,
    pub(super) help: Option<String>,
    /// Those that are looked at, and as many more as the lag may need.
    pub frames: Range<Frames>,
    /// The first that is judged. Those before it show where an object was.
    pub(super) first: Frames,
    pub lag: Frames,
    /// Its frames are the cells of a plot interface.
    pub(super) is_plotted: bool,
    /// How many more than the reference that may take.
    pub clocks: Option<Clocks>,
    pub(super) against: Against,
    pub(super) leeway: Leeway,
    /// What a comparison is confined to, and what is left out.
    pub(super) object: Option<Object>,
    pub(super) ignored: Vec<Object>,
}

/// What a case's frames are held to.
#[derive(Clone, Debug)]
pub(super) enum Against {
    Reference,
    Claims(Box<Claims>),
    /// The design's own picture, after presses that do not bounce.
    CleanPresses,
    /// Only the claim `clocks`.
    Clocks,
    /// It only drives the inputs.
    Nothing,
}

impl Case {
    pub fn aspect(&self) -> Aspect {
        Aspect::Lab(self.name.clone())
    }

    /// Its requirement's.
    pub fn label(&self) -> &str {
        self.name.split('~').next().unwrap_or_default()
    }

    pub fn judges_the_picture(&self) -> bool {
        !matches!(self.against, Against::Nothing)
    }

    /// Whether it has no last frame, and is judged in as many as a run has.
    pub(super) fn is_endless(&self) -> bool {
        self.frames.end == NO_END
    }

    /// Whether its run ends as soon as it is decided.
    pub fn is_open(&self) -> bool {
        matches!(&self.against, Against::Claims(claims) if claims.is_open())
    }

    /// Whether it needs the same run with presses that do not bounce.
    pub fn needs_a_rehearsal(&self) -> bool {
        matches!(self.against, Against::CleanPresses)
    }

    /// The reference's frames that are kept for it. Where none is compared, one shows an answer.
    pub fn recorded(&self) -> Range<Frames> {
        match self.against {
            Against::Reference => self.frames.clone(),
            _ => self.first..self.first + 1,
        }
    }

    /// What it will do.
    pub fn words(&self) -> String {
        let (first, last) = (self.first, self.frames.end - self.lag - 1);
        let when = match self.is_open() {
            _ if first == last => format!("in frame {first}"),
            true => format!("from frame {first} to {last} at most"),
            false => format!("in frames {first} to {last}"),
        };
        let subject = self
            .object
            .as_ref()
            .map_or("picture", |object| &object.name);
        let mut what = match &self.against {
            Against::Claims(claims) => claims.to_string(),
            Against::CleanPresses => format!("the {subject} is as after clean presses"),
            Against::Reference => format!("the {subject} is the reference's"),
            Against::Clocks => "the reference's cells are all plotted".to_owned(),
            Against::Nothing => "only the syncs and the blanking are judged".to_owned(),
        };
        what.extend(self.clocks.map(|it| {
            format!(
                ", in at most {} more than the reference takes",
                count(it as f64, "clock")
            )
        }));
        if matches!(self.against, Against::Reference) {
            what += &format!(" in {}", self.leeway.region);
            what.extend(self.leeway.has_free_colours.then_some(", in any colours"));
            what.extend((self.leeway.tolerance > 0).then(|| {
                format!(
                    ", to within {}",
                    count(self.leeway.tolerance.into(), "pixel")
                )
            }));
            what.extend(
                (self.lag > 0)
                    .then(|| format!(", up to {} early or late", count(self.lag as f64, "frame"))),
            );
        }
        let ignored = self
            .ignored
            .iter()
            .map(|object| format!("the {}", object.name))
            .collect_vec();
        what.extend(
            ignored
                .first()
                .map(|_| format!(", but for {}", list(&ignored))),
        );
        what.extend(
            self.given
                .iter()
                .map(|label| format!(", unless {label} fails")),
        );
        what.extend(self.run.iter().map(|run| format!(" (in the run `{run}`)")));
        [self.stimulus.words(), format!("{when} {what}")]
            .iter()
            .filter(|part| !part.is_empty())
            .join(": ")
    }
}
