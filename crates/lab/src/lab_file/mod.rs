//! A lab that a file gives. Its model is the recorded frames of a reference design.

mod faults;
mod judge;
mod read;
mod recording;

pub use read::{FileRequirement, LabFile};
pub use recording::Recording;

use crate::judge::Judge;
use crate::{Audience, Build, Exact, Lab, Model, Scenario, Scene, SheetRow};
use diagnostics::{Aspect, Code, Finding};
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
        let file = &self.file;
        Lab {
            name: file.name.clone(),
            summary: format!("as {} describes it", file.path.display()),
            rtl_folder: String::new(),
            depth: self.recording.as_ref().map_or([8; 3], |it| it.depth),
            inputs: file.inputs.clone(),
            builds: vec![Build {
                name: file.timing.name.clone(),
                timing: file.timing.clone(),
                clock_hz: file.clock_hz,
                clocks_per_pixel: (file.clock_hz / file.timing.pixel_hz).round().max(1.0) as u64,
                parameter: None,
                is_routine: true,
            }],
            requirements: file.requirements.iter().map(FileRequirement::row).collect(),
            model: Box::new(Arc::new(self)),
        }
    }

    /// For each requirement that asks for nothing.
    pub fn warnings(self: &Arc<Self>) -> Vec<Finding> {
        let Some(recording) = &self.recording else {
            return Vec::new();
        };
        let black = Frame::filled(self.file.timing.size(), Colour::BLACK);
        let mut warnings = Vec::new();
        for (index, requirement) in self.file.requirements.iter().enumerate() {
            let mut judge = AgainstReference::new(self.clone(), recording.depth);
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
        let all = &self.file.requirements;
        let mut judged = scene.requirements.iter().map(|&index| &all[index]);
        judged
            .find(|requirement| requirement.frames.contains(&scene.frame))
            .or_else(|| all.iter().find(|requirement| requirement.always_has(scene)))
    }
}

impl FileRequirement {
    fn row(&self) -> SheetRow {
        let set = self.set.iter().filter(|(_, value, _)| *value != 0);
        let typed = self
            .typing
            .lines()
            .into_iter()
            .map(|line| line.role().to_owned());
        SheetRow {
            points: self.points,
            inputs: set.map(|(name, ..)| name.clone()).chain(typed).collect(),
            ..SheetRow::about(&self.label, Aspect::Lab(self.label.clone()), &self.text)
        }
    }

    /// Whether its inputs are those of a scene, from its first frame to its last.
    fn always_has(&self, scene: &Scene) -> bool {
        let is_in_scene = |(name, value, frame): &Setting| {
            frame.is_none() && u64::from(scene.input(name)) == *value
        };
        let is_set = |name| self.set.iter().any(|(set, ..)| set == name);
        let mut raised = scene.inputs.keys().filter(|name| scene.input(name) != 0);
        self.typing.is_empty() && self.set.iter().all(is_in_scene) && raised.all(is_set)
    }
}

impl Model for Arc<FileModel> {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        let (Some(requirement), Some(recording)) = (self.requirement_in(scene), &self.recording)
        else {
            return Frame::filled(size, Colour::BLACK);
        };
        let files = &recording.runs[&requirement.label].files;
        let place = scene.frame.saturating_sub(requirement.frames.start) as usize;
        recording.picture(&files[place.min(files.len() - 1)])
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        self.requirement_in(scene).map_or("", |it| &it.label)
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
