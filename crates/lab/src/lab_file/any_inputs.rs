//! One of our own labs under inputs that are not its file's: those of `--set` or of a trace, or a
//! guess at a port. Its pictures depend on the settings alone, so its cases hold in any frame.

use super::case::Against;
use super::judge::FileJudge;
use super::{Case, FileModel};
use crate::judge::{Judge, Judgement};
use crate::{Input, Scene};
use picture::motion;
use signal::Frame;
use signal::units::NO_END;
use std::collections::BTreeSet;
use std::sync::Arc;

impl FileModel {
    /// Those that hold from a scene's frame on, for as long as its inputs stay.
    pub fn cases_for(&self, scene: &Scene) -> Vec<Case> {
        let Some(model) = self.painter.as_ref().map(|lab| &lab.model) else {
            return Vec::new();
        };
        // What is left of a shape that the buttons have moved may be the designer's choice.
        let has_moved = scene.position != model.start() && model.shows_motion(scene);
        let can_hold = |case: &&Case| match &case.against {
            Against::Reference => !has_moved,
            Against::Claims(claims) => {
                claims.travels.is_some() || claims.is.is_some() && !has_moved
            }
            _ => false,
        };
        let is_set = |(name, value): (&String, &u64)| u64::from(scene.input(name)) == *value;
        let all = self.file.cases.iter().filter(can_hold);
        let mut cases = Vec::from_iter(
            all.clone()
                .filter(|it| it.stimulus.settings.iter().all(is_set)),
        );
        if cases.is_empty() {
            let mut comparisons = all.filter(|it| matches!(it.against, Against::Reference));
            cases.extend(comparisons.find(|it| it.label() == model.requirement_of(scene)));
        }
        let from_now_on = |case: &Case| {
            let mut case = case.clone();
            (case.first, case.frames) = (scene.frame, scene.frame..NO_END);
            if let Against::Claims(claims) = &mut case.against {
                claims.moves = None;
            }
            case
        };
        cases.into_iter().map(from_now_on).collect()
    }

    /// What one picture shows to be wrong, with one finding for each fault.
    pub fn faults(self: &Arc<Self>, scene: &Scene, picture: &Frame, depth: [u32; 3]) -> Judgement {
        let mut judgement = FileJudge::new(self.clone(), depth).look(scene, picture);
        let mut tested = BTreeSet::from_iter(judgement.tested.clone());
        judgement.findings = self.file.tally(&mut tested, judgement.findings);
        judgement
    }

    /// What the other inputs must be for this one to change the picture.
    pub fn shown_with(&self, input: &Input) -> Vec<(String, u64)> {
        let cases = self
            .file
            .cases
            .iter()
            .filter(|it| it.given.is_none() && input.width > 1);
        let mut settings = cases.map(|case| case.stimulus.settings.clone());
        let first = settings.find(|it| it.get(&input.name).is_some_and(|&value| value != 0));
        let is_another = |(name, value): &(String, u64)| *name != input.name && *value != 0;
        first.into_iter().flatten().filter(is_another).collect()
    }

    /// Which bit of an input must have been set, to turn one picture into the other.
    pub fn weight_of(
        self: &Arc<Self>,
        input: &Input,
        pictures: [&Frame; 2],
        depth: [u32; 3],
    ) -> Option<u32> {
        if input.width == 1 {
            return self
                .moves_as_on_a_press(&input.name, pictures, depth)?
                .then_some(0);
        }
        let mut scene = Scene::default();
        self.painter.as_ref()?.reset(&mut scene);
        let others = self.shown_with(input).into_iter();
        scene
            .inputs
            .extend(others.map(|(name, value)| (name, value as u32)));
        (0..input.width).find(|weight| {
            scene.inputs.insert(input.name.clone(), 1 << weight);
            let is_right = |picture| {
                let judgement = FileJudge::new(self.clone(), depth).look(&scene, picture);
                judgement.findings.is_empty()
            };
            is_right(pictures[1]) && !is_right(pictures[0])
        })
    }

    /// Whether an object moves the way that a press of this button should take it, however far.
    fn moves_as_on_a_press(
        &self,
        button: &str,
        pictures: [&Frame; 2],
        depth: [u32; 3],
    ) -> Option<bool> {
        let case = self
            .file
            .cases
            .iter()
            .find(|it| it.stimulus.inputs() == [button])?;
        let Against::Claims(claims) = &case.against else {
            return None;
        };
        let [before, after] = pictures.map(|picture| claims.object.figure(picture, depth));
        let (x, y) = motion::slip(&before, &after, claims.object.region)?;
        let (dx, dy) = claims.moves.as_ref()?.only()?;
        Some((x.signum(), y.signum()) == (dx.signum(), dy.signum()))
    }
}
