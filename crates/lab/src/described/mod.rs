//! A lab that a file describes. Its model is the frames of a reference design.

mod edges;
mod faults;
mod file;
mod judge;
mod likeness;
mod recording;

pub use file::{Demand, LabFile};
pub use recording::Recording;

use super::judge::Judge;
use super::{Audience, Build, Exact, Lab, Model, Scenario, Scene, SheetRow};
use diagnostics::{Code, Finding};
use file::Setting;
use judge::AgainstReference;
use signal::{Colour, Frame};
use std::sync::Arc;

pub struct Described {
    pub file: LabFile,
    /// `None` while the reference itself is run.
    pub recording: Option<Recording>,
}

impl Described {
    pub fn into_lab(self) -> Lab {
        let described = Arc::new(self);
        let (lab, recording) = (&described.file, &described.recording);
        let row = |demand: &Demand| {
            let set = demand.set.iter().filter(|(_, value, _)| *value != 0);
            let mut needed = Vec::from_iter(set.map(|(name, ..)| name.as_str()));
            for line in demand.typing.lines() {
                needed.push(line.role());
            }
            SheetRow {
                points: demand.points,
                ..SheetRow::new(&demand.label, &demand.text).needing(&needed)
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
            requirements: lab.demands.iter().map(row).collect(),
            model: Box::new(described.clone()),
        }
    }

    /// For each requirement that asks for nothing.
    pub fn warnings(self: &Arc<Self>) -> Vec<Finding> {
        let black = Frame::filled(self.file.timing.size(), Colour::BLACK);
        let Some(recording) = &self.recording else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        for (index, demand) in self.file.demands.iter().enumerate() {
            let mut judge = AgainstReference::new(self.clone(), recording.depth());
            let scene = |frame| Scene {
                frame,
                demands: vec![index],
                ..Scene::default()
            };
            let mut scenes = demand.frames.clone().map(scene);
            if scenes.all(|scene| judge.look(&scene, &black).findings.is_empty()) {
                let message = format!("a black screen would meet {}", demand.label);
                let help = "check its `region`, `set` and `skip`: the reference shows nothing there, or one colour that is left free";
                let warning = Finding::warning(Code::Setup, message).help(help);
                warnings.push(warning.on_line(demand.location.clone()));
            }
        }
        warnings
    }

    /// The first requirement that is being judged, or else one whose inputs are the scene's throughout.
    fn demand_of(&self, scene: &Scene) -> Option<&Demand> {
        let mut judged = scene.demands.iter().map(|&index| &self.file.demands[index]);
        let is_its = |demand: &&Demand| {
            let is_in_scene = |(name, value, frame): &Setting| {
                frame.is_none() && u64::from(scene.input(name)) == *value
            };
            let is_set = |name| demand.set.iter().any(|(set, ..)| set == name);
            demand.typing.is_empty()
                && demand.set.iter().all(is_in_scene)
                && scene
                    .inputs
                    .iter()
                    .all(|(name, value)| *value == 0 || is_set(name))
        };
        judged
            .find(|demand| demand.frames.contains(&scene.frame))
            .or_else(|| self.file.demands.iter().find(is_its))
    }
}

impl Model for Arc<Described> {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        let Some((demand, recording)) = self.demand_of(scene).zip(self.recording.as_ref()) else {
            return Frame::filled(size, Colour::BLACK);
        };
        let frames = &demand.frames;
        let frame = scene.frame.clamp(frames.start, frames.end - 1);
        recording.picture(recording.file_of(demand, frame))
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        self.demand_of(scene).map_or("", |demand| &demand.label)
    }

    fn stimulus(&self, _: &Build, _: Audience) -> Vec<Scenario> {
        Vec::new()
    }

    fn judge(&self, exact: Exact, _: Audience) -> Option<Box<dyn Judge>> {
        self.recording.as_ref()?;
        Some(Box::new(AgainstReference::new(self.clone(), exact.depth)))
    }

    fn described(&self) -> Option<&Arc<Described>> {
        Some(self)
    }
}
