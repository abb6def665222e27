//! Showing the frames of one run to each case that the run is for.

use super::case::Against;
use super::claims::{Fault, Look, Watch};
use super::comparison::{Comparison, Kept, Reference};
use super::miswiring::miswiring;
use super::moves::shift;
use super::object::Sight;
use super::{Case, FileModel, masking};
use crate::judge::{Judge, Judgement};
use crate::{Scene, difference};
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use text::words::{displacement, list};

/// What it keeps of each case is by the case's place in the file, or in `chosen`.
pub(super) struct FileJudge {
    lab: Arc<FileModel>,
    /// The design's bits of red, green and blue.
    depth: [u32; 3],
    /// For a run that is none of the file's: its inputs now, and the cases for them.
    inputs: Option<BTreeMap<String, u32>>,
    chosen: Rc<Vec<Case>>,
    kept: Kept,
    comparisons: BTreeMap<usize, Comparison>,
    watches: BTreeMap<usize, Watch>,
    /// The last picture after clean presses, and whether they changed it at all.
    rehearsals: BTreeMap<usize, (Rc<Frame>, bool)>,
    /// The last picture, and its objects by their names and regions. To pick one is most of the work.
    last: Option<Frame>,
    sights: Vec<((String, Rect), Rc<Sight>)>,
    has_changed: bool,
    /// Of each comparison in which both pictures were plain: the colour expected, and the one shown.
    plain_colours: Vec<[Colour; 2]>,
    /// The cases that have drawn a finding, each with its code.
    faulty: Vec<(Case, Code)>,
    is_decided: bool,
}

impl FileJudge {
    pub fn new(lab: Arc<FileModel>, depth: [u32; 3]) -> Self {
        Self {
            lab,
            depth,
            inputs: None,
            chosen: Rc::default(),
            kept: Kept::default(),
            comparisons: BTreeMap::new(),
            watches: BTreeMap::new(),
            rehearsals: BTreeMap::new(),
            last: None,
            sights: Vec::new(),
            has_changed: false,
            plain_colours: Vec::new(),
            faulty: Vec::new(),
            is_decided: false,
        }
    }

    /// With `is_alone`, this is the only frame that will be seen.
    fn judge(&mut self, scene: &Scene, picture: &Frame, is_alone: bool) -> Judgement {
        let (mut judgement, lab) = (Judgement::default(), self.lab.clone());
        let has_new_cases = scene.cases.is_empty() && self.choose_cases(scene);
        let chosen = self.chosen.clone();
        let cases = Vec::from_iter(lab.cases_in(scene).chain(chosen.iter().enumerate()));
        if cases.iter().all(|(_, case)| !case.judges_the_picture()) {
            self.is_decided = self.are_all_over(scene);
            return judgement;
        }
        if !self.last.as_ref().is_some_and(|last| last.same_as(picture)) {
            self.has_changed |= self.last.replace(picture.clone()).is_some();
            self.sights.clear();
        } else if !has_new_cases && cases.iter().all(|(_, it)| it.is_endless() && !it.is_open()) {
            return judgement;
        }
        let depth = lab.file.depth.unwrap_or(self.depth);
        let has_free_bits = (0..3).any(|channel| self.depth[channel] > depth[channel]);
        let mut faults = Vec::new();
        for &(index, case) in &cases {
            match &case.against {
                Against::Reference if lab.has_pictures() => {
                    self.compare((index, case), scene, picture, is_alone, &mut judgement);
                }
                Against::Claims(claims) if !self.watches.entry(index).or_default().is_decided => {
                    let name = if case.ignored.is_empty() {
                        &claims.object.name
                    } else {
                        &case.name
                    };
                    let key = (name.clone(), claims.object.region);
                    let known = self.sights.iter().find(|(other, _)| *other == key);
                    let sight = known.map(|(_, sight)| sight.clone()).unwrap_or_else(|| {
                        let coarse = has_free_bits.then(|| picture::coarsened(picture, depth));
                        let seen = coarse.as_ref().unwrap_or(picture);
                        let sight = Rc::new(claims.object.sight(seen, depth, &case.ignored));
                        self.sights.push((key, sight.clone()));
                        sight
                    });
                    let look = Look {
                        lab: &lab,
                        case,
                        claims,
                        frame: scene.frame,
                        picture,
                        sight: &sight,
                        depth,
                    };
                    let watch = self.watches.entry(index).or_default();
                    let fault = if is_alone {
                        look.at_a_glance()
                    } else {
                        watch.take_in(&look, &mut judgement)
                    };
                    faults.extend(
                        fault.map(|fault| (fault, case, &claims.object.name, sight.clone())),
                    );
                }
                Against::CleanPresses if scene.frame + 1 == case.frames.end => {
                    if let Some(rehearsal) = self.rehearsals.get(&index) {
                        against_clean_presses(case, rehearsal, picture, depth, &mut judgement);
                    }
                }
                _ => {}
            }
        }
        let certain = faults
            .iter_mut()
            .filter(|(_, case, ..)| lab.file.decided_by(case).is_some());
        say_alike(certain.map(|(fault, _, name, _)| (fault, *name)).collect());
        for (fault, case, _, sight) in faults {
            fault.tell(case, &sight, picture, &mut judgement);
        }
        self.note(&cases, &mut judgement);
        self.is_decided = self.are_all_over(scene);
        judgement
    }

    /// Whether a run that is none of the file's has other cases from now on.
    fn choose_cases(&mut self, scene: &Scene) -> bool {
        if self.inputs.as_ref() == Some(&scene.inputs) {
            return false;
        }
        self.inputs = Some(scene.inputs.clone());
        self.chosen = Rc::new(self.lab.cases_for(scene));
        (self.comparisons, self.watches) = Default::default();
        true
    }

    fn compare(
        &mut self,
        (index, case): (usize, &Case),
        scene: &Scene,
        picture: &Frame,
        is_alone: bool,
        judgement: &mut Judgement,
    ) {
        let reference = Reference::new(&self.lab, case, &self.kept, Some((scene, picture)));
        if !self.comparisons.contains_key(&index) && !case.leeway.has_free_colours {
            let colours = picture::only_colour(picture).zip(reference.only_colour());
            self.plain_colours
                .extend(colours.map(|(shown, wanted)| [wanted, shown]));
        }
        let comparison = self.comparisons.entry(index);
        let comparison = comparison.or_insert_with(|| Comparison::new(&reference, self.depth));
        comparison.look(&reference, scene.frame, picture, is_alone, judgement);
    }

    /// Gives the findings their cases' help. A requirement keeps pictures only of its first fault.
    fn note(&mut self, cases: &[(usize, &Case)], judgement: &mut Judgement) {
        let mut is_new = false;
        for found in &mut judgement.findings {
            let Some((_, case)) = cases.iter().find(|(_, it)| found.is_about(&it.aspect())) else {
                is_new = true;
                continue;
            };
            found.help = case.help.clone().or(found.help.take());
            let is_alike = |(other, code): &(Case, Code)| {
                (other.label(), &other.given, *code) == (case.label(), &case.given, found.code)
            };
            is_new |= !self.faulty.iter().any(is_alike);
            if found.is_error() {
                self.faulty.push(((*case).clone(), found.code));
            }
        }
        judgement.expected.take_if(|_| !is_new);
    }

    fn are_all_over(&self, scene: &Scene) -> bool {
        scene.cases.iter().all(|index| {
            scene.frame + 1 >= self.lab.file.cases[*index].frames.end
                || self
                    .watches
                    .get(index)
                    .is_some_and(|watch| watch.is_decided)
        })
    }

    /// One finding for comparisons that fail under several settings, if they have one cause.
    fn common_cause(&self) -> Option<Finding> {
        let is_compared = |(case, _): &&(Case, Code)| {
            matches!(case.against, Against::Reference) && self.lab.file.decided_by(case).is_some()
        };
        let failed = self.faulty.iter().filter(is_compared).collect_vec();
        let ((first, code), others) = failed.split_first()?;
        let settings = || failed.iter().map(|(case, _)| &case.stimulus.settings);
        let what = if !self.has_changed && settings().unique().count() >= 3 {
            let inputs = settings()
                .flat_map(|it| it.keys())
                .unique()
                .map(|name| format!("`{name}`"));
            format!(
                "the picture does not follow {}: it never changes",
                list(&inputs.collect_vec())
            )
        } else if self.plain_colours.len() == self.comparisons.len() {
            miswiring(&self.plain_colours, self.lab.depth())?
        } else {
            return None;
        };
        let mut found = Finding::error(*code, what).against(&[&first.name]);
        found.absorbed = Vec::from_iter(
            others
                .iter()
                .map(|(case, _)| case.aspect())
                .filter(|it: &Aspect| *it != first.aspect()),
        );
        Some(found)
    }
}

/// Gives the faults that several objects have alike one wording, by which they are later made one.
fn say_alike(mut faults: Vec<(&mut Fault, &String)>) {
    let all = faults
        .iter()
        .map(|(fault, name)| (fault.shared.clone(), format!("the {name}")))
        .collect_vec();
    for (fault, _) in &mut faults {
        let alike = all.iter().filter(|(shared, _)| *shared == fault.shared);
        let names = alike.map(|(_, name)| name).unique().collect_vec();
        if let (Some((what, help)), [_, _, ..]) = (&fault.shared, &names[..]) {
            fault.finding.message = format!("{} {what}", list(&names));
            fault.finding.help = Some((*help).to_owned());
        }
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
        let recorded = self
            .comparisons
            .iter()
            .filter(|_| self.lab.recording.is_some());
        let wrong_speeds = recorded.filter_map(|(&index, comparison)| {
            let case = &self.lab.file.cases[index];
            comparison.wrong_speed(&Reference::new(&self.lab, case, &self.kept, None))
        });
        Judgement::saying(wrong_speeds.chain(self.common_cause()))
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
        return object.missing(clean).tell(case, sight, picture, judgement);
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
