//! Holding the frames of one run to the reference's, for each requirement that the run is for.

use super::faults::{self, Areas};
use super::likeness::Likeness;
use super::{FileModel, FileRequirement, Recording};
use crate::Scene;
use crate::judge::{Judge, Judgement};
use diagnostics::{Aspect, Finding};
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

const PICTURES_KEPT: usize = 24;
/// Pixels a frame, beyond its own size, that something may have moved before frame 0.
const FASTEST: i32 = 16;

/// The reference's pictures that were needed last, with their files' names.
type Kept = VecDeque<(String, Rc<Frame>)>;

pub(super) struct AgainstReference {
    lab: Arc<FileModel>,
    depth: [u32; 3],
    kept: Kept,
    /// By the requirement's place in the file.
    comparisons: BTreeMap<usize, Comparison>,
}

impl AgainstReference {
    pub fn new(lab: Arc<FileModel>, depth: [u32; 3]) -> Self {
        Self {
            lab,
            depth,
            kept: Kept::new(),
            comparisons: BTreeMap::new(),
        }
    }

    /// With `is_alone`, every lag is tried on this frame, though it may be too early for some.
    fn judge(&mut self, scene: &Scene, picture: &Frame, is_alone: bool) -> Judgement {
        let mut judgement = Judgement::default();
        for &index in &scene.requirements {
            if let Some(mut reference) = Reference::new(&self.lab, index, &mut self.kept)
                && reference.requirement.frames.contains(&scene.frame)
            {
                let start = || Comparison::new(&reference, self.depth);
                let comparison = self.comparisons.entry(index).or_insert_with(start);
                let wrong = comparison.take_in(&mut reference, scene.frame, picture, is_alone);
                if !comparison.lags.is_empty() {
                    comparison.tell_progress(reference.requirement, &mut judgement);
                } else if let Some(wrong) = wrong {
                    comparison.tell_fault(reference.requirement, &wrong, picture, &mut judgement);
                }
            }
        }
        judgement
    }
}

impl Judge for AgainstReference {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.judge(scene, picture, false)
    }

    fn glance(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.judge(scene, picture, true)
    }

    fn conclude(&mut self) -> Judgement {
        let mut judgement = Judgement::default();
        for (&index, comparison) in &self.comparisons {
            let reference = Reference::new(&self.lab, index, &mut self.kept);
            let finding = reference.and_then(|reference| comparison.wrong_speed(reference));
            judgement.findings.extend(finding);
        }
        judgement
    }
}

/// The reference's frames for one requirement.
struct Reference<'a> {
    recording: &'a Recording,
    requirement: &'a FileRequirement,
    kept: &'a mut Kept,
}

impl<'a> Reference<'a> {
    fn new(lab: &'a FileModel, index: usize, kept: &'a mut Kept) -> Option<Self> {
        Some(Self {
            recording: lab.recording.as_ref()?,
            requirement: &lab.file.requirements[index],
            kept,
        })
    }

    fn frame(&mut self, number: Frames) -> Rc<Frame> {
        self.named(self.recording.file_of(self.requirement, number))
    }

    /// What a design that is behind may show, `early` frames before the requirement's first.
    fn before(&mut self, early: Frames) -> Vec<Rc<Frame>> {
        let (files, start) = (
            self.recording.files_before(self.requirement),
            self.requirement.frames.start,
        );
        if let Some(file) = files.iter().rev().nth(early as usize - 1)
            && early <= start
        {
            return vec![self.named(file)];
        }
        let mut pictures = vec![self.frame(start)];
        pictures.extend(files.iter().map(|file| self.named(file)));
        pictures
    }

    /// Where whatever moves in the first frames may have been, up to `lag` frames before them.
    fn earlier_places(&mut self) -> Option<Rect> {
        let requirement = self.requirement;
        let first = self.frame(requirement.frames.start);
        let moved = (requirement.frames.start + requirement.lag..requirement.frames.end).find_map(
            |number| {
                let later = self.frame(number);
                Rect::around(
                    requirement
                        .region
                        .points()
                        .filter(|&at| first[at] != later[at]),
                )
            },
        )?;
        let (width, height) = moved.size();
        let travel = FASTEST * requirement.lag as i32;
        Some(moved.grown(width.min(height) + requirement.tolerance + travel))
    }

    fn named(&mut self, file: &str) -> Rc<Frame> {
        if let Some((_, picture)) = self.kept.iter().find(|(name, _)| name == file) {
            return picture.clone();
        }
        let picture = Rc::new(self.recording.picture(file));
        self.kept.truncate(PICTURES_KEPT);
        self.kept.push_front((file.to_owned(), picture.clone()));
        picture
    }
}

/// How a design has done so far on one requirement.
#[derive(Default)]
struct Comparison {
    /// By how many frames the design may still be behind, the nearest to 0 first.
    lags: Vec<(i64, Likeness)>,
    /// The lags under which a frame had nothing to be compared with.
    unjudged: Vec<i64>,
    /// Once no lag is left: the area that was wrong, in the design's colour and the reference's.
    culprit: Option<[Colour; 2]>,
    /// Of the design's frames so far.
    areas: Vec<Areas>,
}

/// A frame that is unlike the reference's.
struct Wrong {
    original: Rc<Frame>,
    /// The original, in the design's colours.
    expected: Frame,
    /// The design's frame, with its wrong pixels put right.
    corrected: Frame,
    shared: Option<Colour>,
}

impl Comparison {
    fn new(reference: &Reference, depth: [u32; 3]) -> Self {
        let likeness = Likeness::new(reference.requirement, [reference.recording.depth(), depth]);
        let most = reference.requirement.lag as i64;
        let lags = (0..=most).flat_map(|lag| [lag, -lag]).skip(1);
        Self {
            lags: lags.map(|lag| (lag, likeness.clone())).collect(),
            ..Self::default()
        }
    }

    /// Rules out the lags that a frame does not fit, and says how it is wrong under the first.
    fn take_in(
        &mut self,
        reference: &mut Reference,
        number: Frames,
        picture: &Frame,
        is_alone: bool,
    ) -> Option<Wrong> {
        let requirement = reference.requirement;
        let has_earlier = !reference.recording.files_before(requirement).is_empty();
        self.areas
            .push(match requirement.frames.end - requirement.frames.start {
                1 => Areas::new(),
                _ => faults::areas(picture, requirement.region),
            });
        let mut first_wrong = None;
        self.lags.retain_mut(|(lag, likeness)| {
            let other = number as i64 - *lag;
            let early = requirement.frames.start as i64 - other;
            if number.min(other.max(0) as Frames) >= requirement.frames.end - requirement.lag {
                return !is_alone;
            }
            let original = if early > 0 {
                let is_recorded = other >= 0 && has_earlier;
                let moving = if is_recorded {
                    None
                } else {
                    reference.earlier_places()
                };
                let mut originals = reference.before(early as Frames);
                let fits = |original: &Rc<Frame>| likeness.clone().fits(original, picture, moving);
                if originals.iter().any(fits) {
                    return true;
                }
                // Only a recording with the earlier frames could tell.
                if !has_earlier && (other >= 0 || requirement.has_stimulus()) {
                    self.unjudged.push(*lag);
                    return !is_alone;
                }
                originals.remove(0)
            } else {
                reference.frame(other as Frames)
            };
            let expected = likeness.translate(&original, picture);
            let Some(corrected) = likeness.corrected(&expected, picture) else {
                return true;
            };
            first_wrong.get_or_insert(Wrong {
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
    fn tell_progress(&self, requirement: &FileRequirement, judgement: &mut Judgement) {
        let label = &requirement.label;
        if self.areas.len() != requirement.frames.clone().count() {
            return;
        }
        if self.lags.iter().all(|(lag, _)| self.unjudged.contains(lag)) {
            let message = format!(
                "{label} was not checked in full: the design is behind, and the lab's frames lack those that its first ones would match"
            );
            let help = "the lab's author can record them again with `vgabench approve --lab`";
            judgement.findings.push(Finding::gap(message).help(help));
        } else {
            judgement.tested.push(Aspect::Lab(label.clone()));
        }
    }

    fn tell_fault(
        &mut self,
        requirement: &FileRequirement,
        wrong: &Wrong,
        picture: &Frame,
        judgement: &mut Judgement,
    ) {
        let pictures = [&wrong.expected, &wrong.corrected, picture];
        let Some((finding, colour)) = faults::describe(requirement, pictures, wrong.shared) else {
            return;
        };
        self.culprit = colour.and_then(|colour| {
            let place = wrong.expected.pixels().iter().position(|&c| c == colour)?;
            Some([colour, wrong.original.pixels()[place]])
        });
        judgement
            .findings
            .push(finding.against(&[&requirement.label]));
        // Other requirements may have corrected other regions.
        let so_far = judgement.expected.get_or_insert_with(|| picture.clone());
        for point in requirement.region.points() {
            if wrong.corrected[point] != picture[point] {
                so_far[point] = wrong.corrected[point];
            }
        }
    }

    fn wrong_speed(&self, mut reference: Reference) -> Option<Finding> {
        let ([shown, original], requirement) = (self.culprit?, reference.requirement);
        let (mut expected, mut actual) = (Vec::new(), Vec::new());
        for (number, areas) in requirement.frames.clone().zip(&self.areas) {
            let originals = faults::areas(&reference.frame(number), requirement.region);
            expected.push(originals.get(&original)?.0);
            actual.push(areas.get(&shown)?.0);
        }
        let finding = faults::wrong_speed(shown, [&expected, &actual])?;
        Some(finding.against(&[&requirement.label]))
    }
}
