//! Showing the frames of one run to each case that the run is for.

use super::case::Against;
use super::claims::{Fault, Look, Watch, shift};
use super::comparison::{Comparison, Kept, Reference};
use super::looks::Looks;
use super::object::Sight;
use super::{Case, FileModel, masking};
use crate::judge::{Judge, Judgement};
use crate::{Scene, difference};
use diagnostics::{Code, Finding};
use signal::units::Frames;
use signal::{Frame, Rect};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use text::words::displacement;

/// What it keeps of each case is by the case's place in the file.
pub(super) struct FileJudge {
    lab: Arc<FileModel>,
    depth: [u32; 3],
    kept: Kept,
    comparisons: BTreeMap<usize, Comparison>,
    watches: BTreeMap<usize, Watch>,
    /// The last picture after clean presses, and whether they changed it at all.
    rehearsals: BTreeMap<usize, (Rc<Frame>, bool)>,
    is_decided: bool,
}

impl FileJudge {
    pub fn new(lab: Arc<FileModel>, depth: [u32; 3]) -> Self {
        Self {
            lab,
            depth,
            kept: Kept::default(),
            comparisons: BTreeMap::new(),
            watches: BTreeMap::new(),
            rehearsals: BTreeMap::new(),
            is_decided: false,
        }
    }

    fn judge(&mut self, scene: &Scene, picture: &Frame, is_alone: bool) -> Judgement {
        let (mut judgement, lab) = (Judgement::default(), self.lab.clone());
        let (frame, depth) = (scene.frame, self.depth);
        // Cases share their objects, and to pick one is most of the work.
        let mut sights: Vec<((&str, Rect), Sight)> = Vec::new();
        for (index, case) in lab.cases_in(scene) {
            match (&case.against, &lab.recording) {
                (Against::Reference, Some(recording)) => {
                    let reference = Reference::new(recording, case, &self.kept);
                    let comparison = self
                        .comparisons
                        .entry(index)
                        .or_insert_with(|| Comparison::new(&reference, depth));
                    comparison.look(&reference, frame, picture, is_alone, &mut judgement);
                }
                (Against::Claims(claims), _)
                    if !self.watches.entry(index).or_default().is_decided =>
                {
                    let (object, is_shared) = (&claims.object, case.ignored.is_empty());
                    let key = (
                        if is_shared { &object.name } else { &case.name }.as_str(),
                        object.region,
                    );
                    let known = sights
                        .iter()
                        .position(|(other, _)| is_shared && *other == key);
                    sights.extend(
                        known
                            .is_none()
                            .then(|| (key, object.sight(picture, depth, &case.ignored))),
                    );
                    let sight = &sights[known.unwrap_or(sights.len() - 1)].1;
                    let look = Look {
                        case,
                        claims,
                        frame,
                        picture,
                        sight,
                        depth,
                    };
                    let looks = || {
                        claims
                            .is
                            .clone()
                            .filter(|_| frame >= case.first)
                            .map(Looks::without_denials)
                    };
                    if !is_alone {
                        self.watches
                            .entry(index)
                            .or_default()
                            .take_in(&look, &mut judgement);
                    } else if let Some(fault) = look.wrong_looks(looks().as_ref()) {
                        fault.tell(case, sight, picture, &mut judgement);
                    }
                }
                (Against::CleanPresses, _) if frame + 1 == case.frames.end => {
                    if let Some(rehearsal) = self.rehearsals.get(&index) {
                        against_clean_presses(case, rehearsal, picture, depth, &mut judgement);
                    }
                }
                _ => {}
            }
        }
        let is_over = |index: &usize| {
            frame + 1 >= lab.file.cases[*index].frames.end
                || self
                    .watches
                    .get(index)
                    .is_some_and(|watch| watch.is_decided)
        };
        self.is_decided = scene.cases.iter().all(is_over);
        judgement
    }
}

impl Judge for FileJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.judge(scene, picture, false)
    }

    fn glance(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.judge(scene, picture, true)
    }

    fn rehearse(&mut self, cases: &[usize], frame: Frames, picture: &Frame) {
        let is_due = |&&index: &&usize| self.lab.file.cases[index].frames.contains(&frame);
        for &index in cases.iter().filter(is_due) {
            let case = &self.lab.file.cases[index];
            let differs = |last: &Rc<Frame>| {
                let (last, now) = masking::masked(case, last.clone(), picture, [self.depth; 2]);
                let region = case.leeway.region;
                !picture::rows(&last, region).eq(picture::rows(&now, region))
            };
            let last = self.rehearsals.get(&index);
            let has_changed = last.is_some_and(|(last, has)| *has || differs(last));
            let rehearsal = (Rc::new(picture.clone()), has_changed);
            self.rehearsals.insert(index, rehearsal);
        }
    }

    fn has_seen_enough(&mut self) -> bool {
        self.is_decided
    }

    fn conclude(&mut self) -> Judgement {
        let wrong_speeds = self.comparisons.iter().filter_map(|(&index, comparison)| {
            let (recording, case) = (self.lab.recording.as_ref()?, &self.lab.file.cases[index]);
            comparison.wrong_speed(&Reference::new(recording, case, &self.kept))
        });
        Judgement::saying(wrong_speeds)
    }
}

fn against_clean_presses(
    case: &Case,
    (clean, has_changed): &(Rc<Frame>, bool),
    picture: &Frame,
    depth: [u32; 3],
    judgement: &mut Judgement,
) {
    let when = case.stimulus.occasion();
    let sights = case.object.as_ref().map(|object| {
        (
            object,
            [clean, picture].map(|it| object.sight(it, depth, &case.ignored)),
        )
    });
    if let Some((object, [sight, _])) = &sights
        && sight.figure.is_empty()
    {
        return Fault::new(object.missing(clean)).tell(case, sight, picture, judgement);
    }
    let (wanted, shown) = masking::masked(case, clean.clone(), picture, [depth; 2]);
    let mut expected = picture.clone();
    for point in case
        .leeway
        .region
        .points()
        .filter(|&at| wanted[at] != shown[at])
    {
        expected[point] = wanted[point];
    }
    let Some(wrong) = difference(&expected, picture) else {
        judgement.tested.push(case.aspect());
        if !has_changed {
            let what =
                format!("the picture does not change{when}, so nothing shows that it is debounced");
            judgement
                .findings
                .push(Finding::error(Code::Input, what).against(&[&case.name]));
        }
        return;
    };
    let moved = sights.and_then(|(object, [clean, bounced])| {
        let by = shift(
            clean.unlike(&bounced)?,
            bounced.unlike(&clean)?,
            object.region,
        );
        (by != (0, 0))
            .then(|| format!("the {} ends {} of its place", object.name, displacement(by)))
    });
    let how = moved.unwrap_or(wrong.summary);
    let what =
        format!("if the contacts bounce{when}, the picture is not as after clean ones: {how}");
    let help = "take a button's new level only once it has lasted some milliseconds";
    let finding = crate::judge::wrong_object(&[&case.name], what).clue(diagnostics::Clue::Nothing);
    judgement.add(finding.help(help).at(wrong.pixel), expected);
}
