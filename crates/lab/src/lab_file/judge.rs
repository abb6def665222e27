//! Holding the frames of one run to the reference's, for each requirement that the run is for.

use super::faults::{self, Wrong};
use super::read::Colours;
use super::recording::Run;
use super::{FileModel, FileRequirement, Recording};
use crate::Scene;
use crate::judge::{Judge, Judgement};
use diagnostics::{Aspect, Finding};
use picture::{Areas, Leeway, Likeness};
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

const PICTURES_KEPT: usize = 24;
/// Pixels a frame, beyond its own size, that something may have moved before frame 0.
const FASTEST: i32 = 16;

/// The reference's pictures that were needed last, with their files' names.
type Kept = RefCell<VecDeque<(String, Rc<Frame>)>>;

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
            kept: Kept::default(),
            comparisons: BTreeMap::new(),
        }
    }

    /// With `is_alone`, every lag is tried on this frame, though it may be too early for some.
    fn judge(&mut self, scene: &Scene, picture: &Frame, is_alone: bool) -> Judgement {
        let mut judgement = Judgement::default();
        for &index in &scene.requirements {
            let reference = Reference::new(&self.lab, index, &self.kept);
            if !reference.requirement.frames.contains(&scene.frame) {
                continue;
            }
            let start = || Comparison::new(&reference, self.depth);
            let comparison = self.comparisons.entry(index).or_insert_with(start);
            let wrong = comparison.take_in(&reference, scene.frame, picture, is_alone);
            if !comparison.lags.is_empty() {
                comparison.tell_progress(reference.requirement, &mut judgement);
            } else if let Some(wrong) = wrong {
                comparison.culprit = wrong.tell(&mut judgement);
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
        let wrong_speeds = self.comparisons.iter().filter_map(|(&index, comparison)| {
            comparison.wrong_speed(&Reference::new(&self.lab, index, &self.kept))
        });
        Judgement::saying(wrong_speeds)
    }
}

/// The reference's frames for one requirement.
struct Reference<'a> {
    recording: &'a Recording,
    requirement: &'a FileRequirement,
    run: &'a Run,
    kept: &'a Kept,
}

impl<'a> Reference<'a> {
    fn new(lab: &'a FileModel, index: usize, kept: &'a Kept) -> Self {
        let recording = lab.recording.as_ref().expect("only frames make a judge");
        let requirement = &lab.file.requirements[index];
        Self {
            recording,
            requirement,
            run: &recording.runs[&requirement.label],
            kept,
        }
    }

    fn picture(&self, file: &str) -> Rc<Frame> {
        let mut kept = self.kept.borrow_mut();
        if let Some((_, picture)) = kept.iter().find(|(name, _)| name == file) {
            return picture.clone();
        }
        kept.truncate(PICTURES_KEPT);
        kept.push_front((file.to_owned(), Rc::new(self.recording.picture(file))));
        kept[0].1.clone()
    }

    /// What a design that is behind may show as a frame from before the requirement's first, and
    /// where it may differ from that.
    fn before(&self, number: i64) -> (Vec<&'a String>, Option<Rect>) {
        let Run { files, before, .. } = self.run;
        if number >= 0 && !before.is_empty() {
            let early = self.requirement.frames.start as usize - number as usize;
            return (vec![&before[before.len() - early]], None);
        }
        let stand_ins = files[..1].iter().chain(before);
        (stand_ins.collect(), self.earlier_places())
    }

    /// Where whatever moves in the first frames may have been, up to `lag` frames before them.
    fn earlier_places(&self) -> Option<Rect> {
        let (region, lag) = (self.requirement.region, self.requirement.lag);
        let first = self.picture(&self.run.files[0]);
        let moved = self.run.files[lag as usize..].iter().find_map(|file| {
            let later = self.picture(file);
            Rect::around(region.points().filter(|&at| first[at] != later[at]))
        })?;
        let (width, height) = moved.size();
        let travel = FASTEST * lag as i32;
        Some(moved.grown(width.min(height) + self.requirement.tolerance + travel))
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

impl Comparison {
    fn new(reference: &Reference, depth: [u32; 3]) -> Self {
        let leeway = Leeway {
            region: reference.requirement.region,
            has_free_colours: reference.requirement.colours == Colours::Free,
            tolerance: reference.requirement.tolerance,
        };
        let likeness = Likeness::new(leeway, [reference.recording.depth, depth]);
        let most = reference.requirement.lag as i64;
        let lags = (0..=most).flat_map(|lag| [lag, -lag]).skip(1);
        Self {
            lags: lags.map(|lag| (lag, likeness.clone())).collect(),
            ..Self::default()
        }
    }

    /// Rules out the lags that a frame does not fit, and says how it is wrong under the first.
    fn take_in<'a>(
        &mut self,
        reference: &Reference<'a>,
        number: Frames,
        actual: &'a Frame,
        is_alone: bool,
    ) -> Option<Wrong<'a>> {
        let (requirement, Run { files, before, .. }) = (reference.requirement, reference.run);
        let areas = (files.len() > 1).then(|| picture::areas(actual, requirement.region));
        self.areas.push(areas.unwrap_or_default());
        let mut first_wrong = None;
        self.lags.retain_mut(|(lag, likeness)| {
            let other = number as i64 - *lag;
            if number.min(other.max(0) as Frames) >= requirement.frames.end - requirement.lag {
                return !is_alone;
            }
            let file = if other >= requirement.frames.start as i64 {
                &files[other as usize - requirement.frames.start as usize]
            } else {
                let (candidates, excused) = reference.before(other);
                let mut originals = candidates.iter().map(|file| reference.picture(file));
                if originals.any(|original| likeness.clone().fits(&original, actual, excused)) {
                    return true;
                }
                // Only a recording with the earlier frames could tell.
                let has_stimulus = !requirement.set.is_empty() || !requirement.typing.is_empty();
                if before.is_empty() && (other >= 0 || has_stimulus) {
                    self.unjudged.push(*lag);
                    return !is_alone;
                }
                candidates[0]
            };
            let original = reference.picture(file);
            let expected = likeness.translate(&original, actual);
            let Some(corrected) = likeness.corrected(&expected, actual) else {
                return true;
            };
            first_wrong.get_or_insert(Wrong {
                requirement,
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

    fn wrong_speed(&self, reference: &Reference) -> Option<Finding> {
        let ([shown, original], requirement) = (self.culprit?, reference.requirement);
        let (mut expected, mut actual) = (Vec::new(), Vec::new());
        for (file, areas) in reference.run.files.iter().zip(&self.areas) {
            let originals = picture::areas(&reference.picture(file), requirement.region);
            expected.push(originals.get(&original)?.0);
            actual.push(areas.get(&shown)?.0);
        }
        let finding = faults::wrong_speed(shown, &expected, &actual)?;
        Some(finding.against(&[&requirement.label]))
    }
}
