//! Holding a design's frames to the reference's, for one case.

use super::faults::{self, Wrong};
use super::recording::Run;
use super::{Case, FileModel, masking};
use crate::Scene;
use crate::judge::Judgement;
use diagnostics::{Aspect, Finding};
use picture::{Areas, Likeness};
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

const PICTURES_KEPT: usize = 24;
/// Pixels a frame, beyond its own size, that something may have moved before frame 0.
const FASTEST: i32 = 16;

/// The reference's pictures that were needed last, with their files' names.
pub(super) type Kept = RefCell<VecDeque<(String, Rc<Frame>)>>;

/// The reference's frames for one case.
pub(super) struct Reference<'a> {
    lab: &'a FileModel,
    case: &'a Case,
    run: Cow<'a, Run>,
    kept: &'a Kept,
}

impl<'a> Reference<'a> {
    /// A lab with no recording paints one picture for what is `shown`, and that stands still.
    pub fn new(
        lab: &'a FileModel,
        case: &'a Case,
        kept: &'a Kept,
        shown: Option<(&Scene, &Frame)>,
    ) -> Self {
        let mut run = Cow::Owned(Run::default());
        if let Some(recording) = &lab.recording {
            run = Cow::Borrowed(&recording.runs[&case.name]);
        } else if let Some((painter, (scene, picture))) = lab.painter.as_ref().zip(shown) {
            let name = format!("{:?}", scene.inputs);
            if kept
                .borrow()
                .front()
                .is_none_or(|(other, _)| *other != name)
            {
                let painted = Rc::new(painter.model.paint_like(scene, picture));
                kept.replace([(name.clone(), painted)].into());
            }
            run.to_mut().files.push(name);
        }
        Self {
            lab,
            case,
            run,
            kept,
        }
    }

    /// Of its first frame, unless that has several.
    pub fn only_colour(&self) -> Option<Colour> {
        picture::only_colour(&self.picture(&self.run.files[0]))
    }

    fn picture(&self, file: &str) -> Rc<Frame> {
        let mut kept = self.kept.borrow_mut();
        if let Some((_, picture)) = kept.iter().find(|(name, _)| name == file) {
            return picture.clone();
        }
        kept.truncate(PICTURES_KEPT);
        let recording = self
            .lab
            .recording
            .as_ref()
            .expect("a painted picture is kept");
        kept.push_front((file.to_owned(), Rc::new(recording.picture(file))));
        kept[0].1.clone()
    }

    /// What a design that is behind may show as a frame from before the requirement's first, and
    /// where it may differ from that.
    fn before(&self, number: i64) -> (Vec<&String>, Option<Rect>) {
        let Run { files, before, .. } = &*self.run;
        if number >= 0 && !before.is_empty() {
            let early = self.case.frames.start as usize - number as usize;
            return (vec![&before[before.len() - early]], None);
        }
        let stand_ins = files[..1].iter().chain(before);
        (stand_ins.collect(), self.earlier_places())
    }

    /// Where whatever moves in the first frames may have been, up to `lag` frames before them.
    fn earlier_places(&self) -> Option<Rect> {
        let (region, lag) = (self.case.leeway.region, self.case.lag);
        let first = self.picture(&self.run.files[0]);
        let moved = self.run.files[lag as usize..].iter().find_map(|file| {
            let later = self.picture(file);
            Rect::around(region.points().filter(|&at| first[at] != later[at]))
        })?;
        let (width, height) = moved.size();
        let travel = FASTEST * lag as i32;
        Some(moved.grown(width.min(height) + self.case.leeway.tolerance + travel))
    }
}

/// How a design has done so far on one case.
#[derive(Default)]
pub(super) struct Comparison {
    /// By how many frames the design may still be behind, the nearest to 0 first.
    lags: Vec<(i64, Likeness)>,
    /// The lags under which a frame had nothing to be compared with.
    unjudged: Vec<i64>,
    /// Once no lag is left: the area that was wrong, in the design's colour and the reference's.
    culprit: Option<[Colour; 2]>,
    /// Of the design's frames so far.
    areas: Vec<Areas>,
    depths: [[u32; 3]; 2],
}

impl Comparison {
    pub fn new(reference: &Reference, depth: [u32; 3]) -> Self {
        let mut depths = [reference.lab.depth(), depth];
        // Fewer bits than the lab prescribes cannot stand for its colours.
        if let Some(prescribed) = reference.lab.file.depth {
            depths[1] = [0, 1, 2].map(|channel| depth[channel].max(prescribed[channel]));
        }
        let likeness = Likeness::new(reference.case.leeway, depths);
        let most = reference.case.lag as i64;
        let lags = (0..=most).flat_map(|lag| [lag, -lag]).skip(1);
        Self {
            lags: lags.map(|lag| (lag, likeness.clone())).collect(),
            depths,
            ..Self::default()
        }
    }

    /// With `is_alone`, every lag is tried on this frame, though it may be too early for some.
    pub fn look(
        &mut self,
        reference: &Reference,
        frame: Frames,
        picture: &Frame,
        is_alone: bool,
        judgement: &mut Judgement,
    ) {
        let wrong = self.take_in(reference, frame, picture, is_alone, judgement);
        if !self.lags.is_empty() {
            self.tell_progress(reference.case, judgement);
        } else if let Some(wrong) = wrong {
            self.culprit = wrong.tell(picture, reference.lab.painter.is_none(), judgement);
        }
    }

    /// Rules out the lags that a frame does not fit, and says how it is wrong under the first.
    fn take_in<'a>(
        &mut self,
        reference: &Reference<'a>,
        number: Frames,
        actual: &'a Frame,
        is_alone: bool,
        judgement: &mut Judgement,
    ) -> Option<Wrong<'a>> {
        let (case, Run { files, before, .. }) = (reference.case, &*reference.run);
        let areas = (files.len() > 1).then(|| picture::areas(actual, case.leeway.region));
        self.areas.push(areas.unwrap_or_default());
        let (mut first_wrong, unmasked) = (None, actual);
        let masked = |file| masking::masked(case, reference.picture(file), actual, self.depths);
        self.lags.retain_mut(|(lag, likeness)| {
            let other = number as i64 - *lag;
            if number.min(other.max(0) as Frames) >= case.frames.end - case.lag {
                return !is_alone;
            }
            let file = if other >= case.frames.start as i64 {
                &files[(other as usize - case.frames.start as usize).min(files.len() - 1)]
            } else {
                let (candidates, excused) = reference.before(other);
                let mut pairs = candidates.iter().map(|file| masked(file));
                if pairs
                    .any(|(original, actual)| likeness.clone().fits(&original, &actual, excused))
                {
                    return true;
                }
                // Only a recording with the earlier frames could tell.
                let has_stimulus =
                    !case.stimulus.set.is_empty() || !case.stimulus.typing.is_empty();
                if before.is_empty() && (other >= 0 || has_stimulus) {
                    self.unjudged.push(*lag);
                    return !is_alone;
                }
                candidates[0]
            };
            let (original, actual) = masked(file);
            let expected = likeness.translate(&original, &actual);
            let Some(corrected) = likeness.corrected(&expected, &actual) else {
                return true;
            };
            if let Some(found) =
                faults::short_video_on(&reference.lab.file, case, &corrected, &actual)
            {
                let mut expected = unmasked.clone();
                picture::take_changes(&mut expected, [&actual, &corrected]);
                judgement.add(found, expected);
                return true;
            }
            first_wrong.get_or_insert(Wrong {
                case,
                actual,
                original,
                expected,
                corrected,
                shared: likeness.shared,
            });
            false
        });
        first_wrong
    }

    /// Once all its frames are seen, a requirement is tested, unless some could not be compared.
    fn tell_progress(&self, case: &Case, judgement: &mut Judgement) {
        let label = &case.name;
        if case.is_endless() {
            judgement
                .tested
                .extend([case.aspect(), Aspect::Lab(case.label().to_owned())]);
        }
        if self.areas.len() as Frames != case.frames.end - case.frames.start {
            return;
        }
        if self.lags.iter().all(|(lag, _)| self.unjudged.contains(lag)) {
            let message = format!(
                "{label} was not checked in full: the design is behind, and the lab's frames lack those that its first ones would match"
            );
            let help = "the lab's author can record them again with `vgabench approve --lab`";
            judgement.findings.push(Finding::gap(message).help(help));
        } else {
            judgement.tested.push(case.aspect());
        }
    }

    pub fn wrong_speed(&self, reference: &Reference) -> Option<Finding> {
        let ([shown, original], case) = (self.culprit?, reference.case);
        let (mut expected, mut actual) = (Vec::new(), Vec::new());
        for (file, areas) in reference.run.files.iter().zip(&self.areas) {
            let originals = picture::areas(&reference.picture(file), case.leeway.region);
            expected.push(originals.get(&original)?.0);
            actual.push(areas.get(&shown)?.0);
        }
        let finding = faults::wrong_speed(shown, &expected, &actual)?;
        Some(finding.against(&[&case.name]))
    }
}
