//! A lab that a file gives. Its model is the recorded frames of a reference design.

mod edges;
mod faults;
mod judge;
mod likeness;
mod read;
mod recording;

pub use read::{FileRequirement, LabFile};
pub use recording::Recording;

use super::judge::Judge;
use super::{Audience, Build, Exact, Lab, Model, Scenario, Scene, SheetRow};
use diagnostics::{Code, Finding};
use judge::AgainstReference;
use read::Setting;
use signal::{Colour, Frame};
use std::sync::Arc;

pub struct FileModel {
    pub file: LabFile,
    /// `None` while the reference itself is run.
    pub recording: Option<Recording>,
}

impl FileModel {
    pub fn into_lab(self) -> Lab {
        let file_model = Arc::new(self);
        let (lab, recording) = (&file_model.file, &file_model.recording);
        let row = |requirement: &FileRequirement| {
            let set = requirement.set.iter().filter(|(_, value, _)| *value != 0);
            let mut needed = Vec::from_iter(set.map(|(name, ..)| name.as_str()));
            for line in requirement.typing.lines() {
                needed.push(line.role());
            }
            SheetRow {
                points: requirement.points,
                ..SheetRow::new(&requirement.label, &requirement.text).needing(&needed)
            }
        };
        Lab {
            name: lab.name.clone(),
            summary: format!("as {} describes it", lab.path.display()),
            rtl_folder: String::new(),
            depth: recording.as_ref().map_or([8; 3], Recording::depth),
            inputs: lab.inputs.clone(),
            builds: vec![Build {
                name: lab.timing.name.clone(),
                timing: lab.timing.clone(),
                clock_hz: lab.clock_hz,
                clocks_per_pixel: (lab.clock_hz / lab.timing.pixel_hz).round().max(1.0) as u64,
                parameter: None,
                is_routine: true,
            }],
            requirements: lab.requirements.iter().map(row).collect(),
            model: Box::new(file_model.clone()),
        }
    }

    /// For each requirement that asks for nothing.
    pub fn warnings(self: &Arc<Self>) -> Vec<Finding> {
        let black = Frame::filled(self.file.timing.size(), Colour::BLACK);
        let Some(recording) = &self.recording else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        for (index, requirement) in self.file.requirements.iter().enumerate() {
            let mut judge = AgainstReference::new(self.clone(), recording.depth());
            let scene = |frame| Scene {
                frame,
                requirements: vec![index],
                ..Scene::default()
            };
            let mut scenes = requirement.frames.clone().map(scene);
            if scenes.all(|scene| judge.look(&scene, &black).findings.is_empty()) {
                let message = format!("a black screen would meet {}", requirement.label);
                let help = "check its `region`, `set` and `skip`: the reference shows nothing there, or one colour that is left free";
                let warning = Finding::warning(Code::Setup, message).help(help);
                warnings.push(warning.on_line(requirement.location.clone()));
            }
        }
        warnings
    }

    /// The first requirement that is being judged, or else one whose inputs are the scene's throughout.
    fn requirement_in(&self, scene: &Scene) -> Option<&FileRequirement> {
        let mut judged = scene
            .requirements
            .iter()
            .map(|&index| &self.file.requirements[index]);
        let is_its = |requirement: &&FileRequirement| {
            let is_in_scene = |(name, value, frame): &Setting| {
                frame.is_none() && u64::from(scene.input(name)) == *value
            };
            let is_set = |name| requirement.set.iter().any(|(set, ..)| set == name);
            requirement.typing.is_empty()
                && requirement.set.iter().all(is_in_scene)
                && scene
                    .inputs
                    .iter()
                    .all(|(name, value)| *value == 0 || is_set(name))
        };
        judged
            .find(|requirement| requirement.frames.contains(&scene.frame))
            .or_else(|| self.file.requirements.iter().find(is_its))
    }
}

impl Model for Arc<FileModel> {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        let Some((requirement, recording)) =
            self.requirement_in(scene).zip(self.recording.as_ref())
        else {
            return Frame::filled(size, Colour::BLACK);
        };
        let frames = &requirement.frames;
        let frame = scene.frame.clamp(frames.start, frames.end - 1);
        recording.picture(recording.file_of(requirement, frame))
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        self.requirement_in(scene)
            .map_or("", |requirement| &requirement.label)
    }

    fn stimulus(&self, _: &Build, _: Audience) -> Vec<Scenario> {
        Vec::new()
    }

    fn judge(&self, exact: Exact, _: Audience) -> Option<Box<dyn Judge>> {
        self.recording.as_ref()?;
        Some(Box::new(AgainstReference::new(self.clone(), exact.depth)))
    }

    fn file_model(&self) -> Option<&Arc<FileModel>> {
        Some(self)
    }
}
