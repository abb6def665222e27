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
        let Self {
            file: lab,
            recording,
        } = &*described;
        let row = |demand: &Demand| {
            let raised = demand.set.iter().filter(|(_, value, _)| *value != 0);
            let mut needed = Vec::from_iter(raised.map(|(name, ..)| name.as_str()));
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
            inputs: lab.lab_inputs(),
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
        let warning = |(index, demand): (usize, &Demand)| {
            let mut judge = AgainstReference::new(self.clone(), self.recording.as_ref()?.depth());
            let mut looks = demand.frames.clone().map(|frame| {
                judge.look(
                    &Scene {
                        frame,
                        demands: vec![index],
                        ..Scene::default()
                    },
                    &black,
                )
            });
            let statement = format!("a black screen would meet {}", demand.label);
            let help = "check its `region`, `set` and `skip`: the reference shows nothing there, or one colour that is left free";
            looks.all(|look| look.findings.is_empty()).then(|| {
                Finding::warning(Code::Setup, statement)
                    .help(help)
                    .on_line(demand.location.clone())
            })
        };
        self.file
            .demands
            .iter()
            .enumerate()
            .filter_map(warning)
            .collect()
    }

    /// The first requirement that is being judged, or else one whose inputs are the scene's throughout.
    fn demand_of(&self, scene: &Scene) -> Option<&Demand> {
        let mut judged = scene.demands.iter().map(|&index| &self.file.demands[index]);
        let is_its = |demand: &&Demand| {
            demand.typing.is_empty()
                && demand.set.iter().all(|(name, value, frame)| {
                    frame.is_none() && u64::from(scene.input(name)) == *value
                })
                && scene.inputs.iter().all(|(name, value)| {
                    *value == 0 || demand.set.iter().any(|(set, ..)| set == name)
                })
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
        let frame = scene
            .frame
            .clamp(demand.frames.start, demand.frames.end - 1);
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
