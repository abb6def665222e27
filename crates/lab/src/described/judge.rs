//! Holding the frames of one run to the reference's, for each requirement that the run is for.

use super::edges::pixel;
use super::faults::{self, Areas};
use super::likeness::Likeness;
use super::{Demand, Described, Recording};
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

pub(super) struct AgainstReference {
    lab: Arc<Described>,
    depth: [u32; 3],
    pictures: Pictures,
    /// By the requirement's place in the file.
    trials: BTreeMap<usize, Comparison>,
}

/// The reference's pictures that were needed last, with their files' names.
#[derive(Default)]
struct Pictures(VecDeque<(String, Rc<Frame>)>);

impl Pictures {
    fn get(&mut self, recording: &Recording, demand: &Demand, frame: Frames) -> Rc<Frame> {
        self.named(recording, recording.file_of(demand, frame))
    }

    /// What a design that is behind may show, `early` frames before the requirement's first.
    fn before(&mut self, recording: &Recording, demand: &Demand, early: Frames) -> Vec<Rc<Frame>> {
        let before = recording.files_before(demand);
        if let Some(file) = before.iter().rev().nth(early as usize - 1)
            && early <= demand.frames.start
        {
            return vec![self.named(recording, file)];
        }
        let first = self.get(recording, demand, demand.frames.start);
        let others = before.iter().map(|file| self.named(recording, file));
        [first].into_iter().chain(others).collect()
    }

    /// Where whatever moves in the first frames may have been, up to `lag` frames before them.
    fn earlier_places(&mut self, recording: &Recording, demand: &Demand) -> Option<Rect> {
        let first = self.get(recording, demand, demand.frames.start);
        let moved = demand
            .frames
            .clone()
            .skip(demand.lag as usize)
            .find_map(|frame| {
                let later = self.get(recording, demand, frame);
                let points = demand.region.points();
                Rect::around(points.filter(|&point| pixel(&first, point) != pixel(&later, point)))
            })?;
        Some(moved.grown(
            moved.size().0.min(moved.size().1) + demand.tolerance + FASTEST * demand.lag as i32,
        ))
    }

    fn named(&mut self, recording: &Recording, file: &str) -> Rc<Frame> {
        if let Some((_, picture)) = self.0.iter().find(|(name, _)| name == file) {
            return picture.clone();
        }
        self.0.truncate(PICTURES_KEPT);
        self.0
            .push_front((file.to_owned(), Rc::new(recording.picture(file))));
        self.0[0].1.clone()
    }
}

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

impl AgainstReference {
    pub fn new(lab: Arc<Described>, depth: [u32; 3]) -> Self {
        Self {
            lab,
            depth,
            pictures: Pictures::default(),
            trials: BTreeMap::new(),
        }
    }

    /// With `is_first_sight`, every lag is tried on this frame, though it may be too early for some.
    fn judge(&mut self, scene: &Scene, picture: &Frame, is_first_sight: bool) -> Judgement {
        let (mut judgement, lab) = (Judgement::default(), self.lab.clone());
        let Some(recording) = &lab.recording else {
            return judgement;
        };
        for &index in &scene.demands {
            let demand = &lab.file.demands[index];
            if !demand.frames.contains(&scene.frame) {
                continue;
            }
            let trial = self.trials.entry(index).or_insert_with(|| {
                let lags = (0..=demand.lag as i64).flat_map(|lag| [lag, -lag]).skip(1);
                let likeness = Likeness::new(demand, [recording.depth(), self.depth]);
                Comparison {
                    lags: lags.map(|lag| (lag, likeness.clone())).collect(),
                    unjudged: Vec::new(),
                    culprit: None,
                    areas: Vec::new(),
                }
            });
            trial
                .areas
                .push(if demand.frames.end - demand.frames.start > 1 {
                    faults::areas(picture, demand.region)
                } else {
                    Areas::new()
                });
            let mut first_wrong = None;
            trial.lags.retain_mut(|(lag, likeness)| {
                let other = scene.frame as i64 - *lag;
                let early = demand.frames.start as i64 - other;
                if scene.frame.min(other.max(0) as Frames) >= demand.frames.end - demand.lag {
                    return !is_first_sight;
                }
                if early > 0 {
                    let pictures = &mut self.pictures;
                    let is_recorded = other >= 0 && !recording.files_before(demand).is_empty();
                    let moving = pictures
                        .earlier_places(recording, demand)
                        .filter(|_| !is_recorded);
                    let fits =
                        |reference: &Rc<Frame>| likeness.clone().fits(reference, picture, moving);
                    if pictures
                        .before(recording, demand, early as Frames)
                        .iter()
                        .any(fits)
                    {
                        return true;
                    }
                    // Only a recording with the earlier frames could tell.
                    if recording.files_before(demand).is_empty()
                        && (other >= 0 || demand.has_stimulus())
                    {
                        trial.unjudged.push(*lag);
                        return !is_first_sight;
                    }
                }
                let reference = match early {
                    1.. => self
                        .pictures
                        .before(recording, demand, early as Frames)
                        .remove(0),
                    _ => self.pictures.get(recording, demand, other as Frames),
                };
                let expected = likeness.translate(&reference, picture);
                let Some(corrected) = likeness.corrected(&expected, picture) else {
                    return true;
                };
                first_wrong.get_or_insert((reference, expected, corrected, likeness.shared));
                false
            });
            if trial.lags.is_empty()
                && let Some((reference, expected, corrected, shared)) = first_wrong
            {
                let Some((finding, colour)) =
                    faults::describe(demand, [&expected, &corrected, picture], shared)
                else {
                    continue;
                };
                let original = |colour| {
                    Some(
                        reference.pixels()
                            [expected.pixels().iter().position(|own| *own == colour)?],
                    )
                };
                trial.culprit = colour.and_then(|colour| Some([colour, original(colour)?]));
                judgement.findings.push(finding.against(&[&demand.label]));
                let so_far = judgement.expected.get_or_insert_with(|| picture.clone());
                for ((pixel, right), shown) in so_far
                    .pixels_mut()
                    .iter_mut()
                    .zip(corrected.pixels())
                    .zip(picture.pixels())
                {
                    if right != shown {
                        *pixel = *right;
                    }
                }
            } else if !trial.lags.is_empty() && trial.areas.len() == demand.frames.clone().count() {
                if trial
                    .lags
                    .iter()
                    .all(|(lag, _)| trial.unjudged.contains(lag))
                {
                    let statement = format!(
                        "{} was not checked in full: the design is behind, and the lab's frames lack those that its first ones would match",
                        demand.label
                    );
                    let help =
                        "the lab's author can record them again with `vgabench approve --lab`";
                    judgement.findings.push(Finding::gap(statement).help(help));
                } else {
                    judgement.tested.push(Aspect::Lab(demand.label.clone()));
                }
            }
        }
        judgement
    }

    fn wrong_speed(&mut self, index: usize) -> Option<Finding> {
        let (trial, demand) = (&self.trials[&index], &self.lab.file.demands[index]);
        let ([shown, original], recording) = (trial.culprit?, self.lab.recording.as_ref()?);
        let actual: Option<Vec<_>> = trial
            .areas
            .iter()
            .map(|areas| Some(areas.get(&shown)?.0))
            .collect();
        let mut place = |frame| {
            Some(
                faults::areas(&self.pictures.get(recording, demand, frame), demand.region)
                    .get(&original)?
                    .0,
            )
        };
        let expected: Option<Vec<_>> = demand
            .frames
            .clone()
            .take(trial.areas.len())
            .map(&mut place)
            .collect();
        Some(faults::wrong_speed(shown, [&expected?, &actual?])?.against(&[&demand.label]))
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
        let indices = Vec::from_iter(self.trials.keys().copied());
        Judgement {
            findings: indices
                .into_iter()
                .filter_map(|index| self.wrong_speed(index))
                .collect(),
            ..Judgement::default()
        }
    }
}
