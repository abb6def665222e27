//! Holding a design's frames to what one case claims of an object.

use super::looks::Looks;
use super::moves::{Moves, Steps};
use super::object::{Object, Sight};
use super::travel::{Course, FRAMES_FOR_A_SPEED, Travels};
use super::{Case, FileModel, Forgiven};
use crate::judge::Judgement;
use crate::{Figure, difference};
use diagnostics::{Clue, Code, Finding};
use itertools::Itertools;
use signal::units::Frames;
use signal::{Colour, Frame};
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug)]
pub(super) struct Claims {
    pub object: Object,
    pub is: Option<Looks>,
    /// Those that `is` names.
    pub unlike: Vec<Object>,
    pub moves: Option<Moves>,
    pub travels: Option<Travels>,
}

impl Claims {
    /// Whether the run goes on until the object has met the edges.
    pub fn is_open(&self) -> bool {
        self.travels.iter().any(|it| !it.edges().is_empty())
    }
}

impl Display for Claims {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut words = Vec::from_iter(self.is.as_ref().map(|looks| format!("is {looks}")));
        words.extend(self.moves.as_ref().map(ToString::to_string));
        words.extend(self.travels.as_ref().map(ToString::to_string));
        write!(f, "the {} {}", self.object.name, words.join("; it "))
    }
}

/// How a claim does not hold.
pub(super) struct Fault {
    pub finding: Box<Finding>,
    /// If only one picture is right.
    expected: Option<Frame>,
    /// What to say of several objects that have it alike, and its likely cause then.
    pub shared: Option<(String, &'static str)>,
}

impl Fault {
    pub fn new(message: String) -> Self {
        Self {
            finding: Box::new(Finding::error(Code::Object, message).clue(Clue::Nothing)),
            expected: None,
            shared: None,
        }
    }

    pub fn of(object: &Object, what: &str) -> Self {
        Self::new(format!("the {} {what}", object.name))
    }

    pub fn clue(mut self, clue: Clue) -> Self {
        self.finding.clue = clue;
        self
    }

    pub fn help(mut self, help: &str) -> Self {
        self.finding.help = Some(help.to_owned());
        self
    }

    pub fn of_no_object(mut self) -> Self {
        self.finding.code = Code::Pixel;
        self
    }

    pub fn shared(mut self, what: String, help: &'static str) -> Self {
        self.shared = Some((what, help));
        self
    }

    pub fn expecting(mut self, picture: Frame) -> Self {
        self.expected = Some(picture);
        self.clue(Clue::Expected)
    }

    /// For where many pictures would be right. One of them still leads to the line.
    pub fn such_as(mut self, picture: Frame) -> Self {
        self.finding.is_open_ended = true;
        self.expecting(picture)
    }

    pub fn tell(self, case: &Case, sight: &Sight, picture: &Frame, judgement: &mut Judgement) {
        let mut finding = self.finding.against(&[&case.name]);
        let expected = self.expected.as_ref();
        let wrong = expected.and_then(|expected| difference(expected, picture));
        let first = sight.figure.first().map(|&(x, y)| (x as u32, y as u32));
        finding.pixel = wrong.map(|wrong| wrong.pixel).or(first);
        finding.is_open_ended |= self.expected.is_none();
        judgement.findings.push(finding);
        // Where much would be right, the diff only shows where the object is.
        let erased = || sight.redrawn(picture, &Figure::default(), sight.background);
        match (self.expected, &mut judgement.expected) {
            (Some(expected), Some(so_far)) => picture::take_changes(so_far, [picture, &expected]),
            (expected, None) => judgement.expected = expected.or_else(|| first.map(|_| erased())),
            (None, Some(_)) => {}
        }
    }
}

/// How a design has done so far on a case's claims.
#[derive(Default)]
pub(super) struct Watch {
    pub is_decided: bool,
    /// All that the object has had.
    colours: Vec<Colour>,
    steps: Steps,
    course: Course,
}

/// One frame, for one case.
pub(super) struct Look<'a> {
    pub lab: &'a FileModel,
    pub case: &'a Case,
    pub claims: &'a Claims,
    pub frame: Frames,
    pub picture: &'a Frame,
    pub sight: &'a Sight,
    pub depth: [u32; 3],
}

impl Look<'_> {
    pub fn missing(&self) -> Fault {
        let (object, sight) = (&self.claims.object, self.sight);
        let fault = object.missing(self.picture);
        let Some(place) = object.near else {
            return fault;
        };
        let ink = Colour(sight.background.0 ^ Colour::WHITE.0);
        fault.such_as(sight.redrawn(self.picture, &Figure::filling(place), ink))
    }

    /// The picture with the object in some other colour.
    pub fn recoloured(&self) -> Frame {
        let ink = Colour(self.sight.ink().0 ^ Colour::WHITE.0);
        self.sight.redrawn(self.picture, &self.sight.figure, ink)
    }

    /// What this frame alone shows to be wrong.
    pub fn at_a_glance(&self) -> Option<Fault> {
        match self
            .claims
            .is
            .clone()
            .filter(|_| self.frame >= self.case.first)
        {
            Some(looks) => looks.without_denials().fault(self, &self.sight.colours),
            None => self.sight.figure.is_empty().then(|| self.missing()),
        }
    }

    /// For an object that would need about so many frames to meet its edges.
    fn too_slow(&self, needed: Option<Frames>) -> Finding {
        let (case, name) = (self.case, &self.claims.object.name);
        let mut what = format!(
            "the {name} did not reach every edge in {} frames",
            self.frame + 1 - case.first
        );
        what.extend(needed.map(|frames| format!(", and needs about {frames}")));
        let mut gap = Finding::gap(what).against(&[&case.name]);
        gap.is_a_gap = !self.lab.file.forgiven.contains(&Forgiven::Slow);
        let Some(needed) = needed.filter(|_| self.lab.painter.is_some()) else {
            return gap.help("make it faster, or raise `frames` in the lab file");
        };
        let settings = case.stimulus.settings.iter();
        let options = settings
            .map(|(name, value)| format!("--set {name}={value}"))
            .join(" ");
        let enough = (needed + needed / 10).next_multiple_of(100);
        gap.help(format!("`{options} --frames {enough}` checks it"))
    }
}

impl Watch {
    /// The fault that a frame shows, which the caller is to tell.
    pub fn take_in(&mut self, look: &Look, judgement: &mut Judgement) -> Option<Fault> {
        let (case, travels) = (look.case, look.claims.travels.as_ref());
        let outcome = self.outcome(look);
        let left = case.frames.end - look.frame - 1;
        let forecast = travels.and_then(|it| self.course.forecast(it));
        let is_out_of_time = left == 0 || forecast.is_some_and(|(next, _)| next > left);
        // What it does at an edge, and whether it gets there, is a matter for `bounces` alone.
        let is_enough =
            travels.is_some_and(|it| it.bounces.is_empty() && self.course.is_diagonal());
        let has_held = match outcome {
            Err(fault) if !is_enough || !matches!(fault.finding.clue, Clue::Edge { .. }) => {
                self.is_decided = true;
                return Some(fault);
            }
            Ok(false) if !is_out_of_time => {
                judgement
                    .tested
                    .extend((is_enough && case.is_endless()).then(|| case.aspect()));
                return self.course.first_tear(look);
            }
            Ok(false) => is_enough,
            _ => true,
        };
        if has_held {
            judgement.tested.push(case.aspect());
        } else {
            let needed = forecast.map(|(_, last)| look.frame + last - case.first);
            judgement.findings.push(look.too_slow(needed));
        }
        self.is_decided = !case.is_endless() || travels.is_some();
        None
    }

    /// Whether all the claims have now been seen to hold.
    fn outcome(&mut self, look: &Look) -> Result<bool, Fault> {
        let (case, claims, frame) = (look.case, look.claims, look.frame);
        let steady_end = match &claims.travels {
            Some(_) if case.is_open() || case.is_endless() => {
                case.frames.end.min(case.first + FRAMES_FOR_A_SPEED)
            }
            _ if case.is_endless() => frame + 1,
            _ => case.frames.end,
        };
        let is_last = frame + 1 == steady_end;
        if let Some(wanted) = &claims.moves {
            self.steps.follow(look, wanted, is_last)?;
        }
        if frame < case.first {
            return Ok(false);
        }
        let mut has_turned = true;
        if let Some(travels) = &claims.travels {
            has_turned = self.course.follow(look, travels, is_last)?;
        }
        // What travels may be clipped or torn later on.
        if let Some(looks) = &claims.is
            && (frame == case.first || claims.travels.is_none() || self.course.is_whole())
        {
            self.colours = Vec::from_iter(
                look.sight
                    .colours
                    .iter()
                    .chain(&self.colours)
                    .copied()
                    .unique(),
            );
            looks.fault(look, &self.colours).map_or(Ok(()), Err)?;
        }
        Ok(has_turned && frame + 1 >= steady_end)
    }
}
