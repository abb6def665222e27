//! A lab that a file gives. Its model is its claims, and the pictures of a reference.

mod any_inputs;
mod case;
mod claims;
mod clocks;
mod comparison;
mod diagonal;
mod faults;
mod judge;
mod layout;
mod looks;
mod masking;
mod measurement;
mod miswiring;
mod moves;
mod object;
mod parts;
mod pools;
mod read;
mod recording;
mod requirement;
mod sprite;
mod stimulus;
mod tally;
mod target;
mod track;
mod travel;
mod value;

pub use case::Case;
pub use clocks::{Breach, Drawing, MOST_DRAWINGS};
pub use measurement::Measurement;
pub use read::{Forgiven, LabFile};
pub use recording::Recording;
pub use stimulus::Chatter;
pub use target::{LabTiming, Picture, Target};

use crate::judge::Judge;
use crate::{Build, Lab, Model, Scenario, Scene};
use anyhow::Result;
use case::Against;
use diagnostics::{Code, Finding};
use judge::FileJudge;
use signal::{Colour, Frame, Point, Timing};
use std::path::Path;
use std::sync::Arc;
use stimulus::Setting;

pub struct FileModel {
    pub file: LabFile,
    /// `None` while the reference itself is run.
    pub recording: Option<Recording>,
    /// One of our own labs, whose model paints the reference's pictures in place of a recording.
    pub painter: Option<Arc<Lab>>,
}

impl FileModel {
    pub fn new(file: LabFile, recording: Option<Recording>) -> Self {
        Self {
            file,
            recording,
            painter: None,
        }
    }

    /// A lab file, with the frames in a folder.
    pub fn open(path: &Path, frames: &Path) -> Result<Self> {
        let file = LabFile::read_with(path, Recording::read_index(frames).ok().as_ref())?;
        let recording = Some(Recording::open(frames, &file)?);
        Ok(Self::new(file, recording))
    }

    pub fn into_lab(self) -> Lab {
        let file = &self.file;
        let build = |timing: &Timing| Build {
            name: timing.name.clone(),
            timing: timing.clone(),
            clock_hz: file.clock_hz,
            clocks_per_pixel: (file.clock_hz / timing.pixel_hz).round().max(1.0) as u64,
            parameter: None,
            is_routine: true,
        };
        let timings = [&file.timing].into_iter().chain(&file.standard_timing);
        let part = |file: &LabFile| {
            let recording = self.recording.as_ref().map(|it| it.of_part(file));
            Arc::new(Self::new(file.clone(), recording).into_lab())
        };
        Lab {
            name: file.name.clone(),
            summary: format!("as {} describes it", file.path.display()),
            rtl_folder: String::new(),
            depth: self.depth(),
            inputs: file.inputs.clone(),
            builds: timings.map(build).collect(),
            parts: file.parts.iter().map(part).collect(),
            requirements: file.requirements.clone(),
            model: Box::new(Arc::new(self)),
            for_others: None,
        }
    }

    /// Of the reference's red, green and blue.
    fn depth(&self) -> [u32; 3] {
        let recorded = self.recording.as_ref().map(|it| it.depth);
        self.file.depth.or(recorded).unwrap_or([8; 3])
    }

    fn has_pictures(&self) -> bool {
        self.recording.is_some() || self.painter.is_some()
    }

    /// For each requirement that asks for nothing.
    pub fn warnings(self: &Arc<Self>) -> Vec<Finding> {
        let (Some(recording), []) = (&self.recording, &self.file.parts[..]) else {
            return Vec::new();
        };
        let (colour, screen) = if self.file.timing.is_of_cells() {
            (Colour::UNWRITTEN, "an unwritten screen")
        } else {
            (Colour::BLACK, "a black screen")
        };
        let black = Frame::filled(self.file.size(), colour);
        let is_empty = |(index, case): &(usize, &Case)| {
            let mut judge = FileJudge::new(self.clone(), recording.depth);
            let scene = |frame| Scene {
                frame,
                cases: vec![*index],
                ..Scene::default()
            };
            let mut scenes = case.frames.clone().map(scene);
            matches!(case.against, Against::Reference)
                && scenes.all(|scene| judge.look(&scene, &black).findings.is_empty())
        };
        let empty = Vec::from_iter(
            self.file
                .cases
                .iter()
                .enumerate()
                .filter(is_empty)
                .map(|it| it.1),
        );
        let mut warnings = Vec::new();
        for row in &self.file.requirements {
            let its = Vec::from_iter(
                empty
                    .iter()
                    .filter(|case| row.cases.contains(&case.aspect())),
            );
            if let Some(case) = its.first().filter(|_| its.len() >= row.cases_needed()) {
                let message = format!("{screen} would meet {}", row.label);
                let help = "check its `region`, `set` and `skip`: the reference shows nothing there, or one colour that is left free";
                let warning = Finding::warning(Code::Setup, message).help(help);
                warnings.push(warning.on_line(case.location.clone()));
            }
        }
        warnings
    }

    /// Whether a case says where in the picture something is.
    pub fn fixes_a_place(&self, case: &Case) -> bool {
        match &case.against {
            Against::Reference => self.has_pictures(),
            Against::Claims(claims) => claims.is.as_ref().is_some_and(|it| it.gives_a_place()),
            Against::CleanPresses | Against::Clocks | Against::Nothing => false,
        }
    }

    /// The cases that look at a scene, with their places in the file.
    pub fn cases_in<'a>(&'a self, scene: &Scene) -> impl Iterator<Item = (usize, &'a Case)> {
        let cases = scene
            .cases
            .iter()
            .map(|&index| (index, &self.file.cases[index]));
        cases.filter(|(_, case)| case.frames.contains(&scene.frame))
    }

    /// The first of those, and a comparison if there is one. Or else one whose inputs are the scene's throughout.
    fn case_in(&self, scene: &Scene) -> Option<&Case> {
        let is_a_claim = |(_, case): &(usize, &Case)| !matches!(case.against, Against::Reference);
        let judged = self
            .cases_in(scene)
            .min_by_key(is_a_claim)
            .map(|(index, _)| &self.file.cases[index]);
        judged.or_else(|| self.file.cases.iter().find(|case| case.always_has(scene)))
    }
}

impl Case {
    /// Whether its inputs are those of a scene, from its first frame to its last.
    fn always_has(&self, scene: &Scene) -> bool {
        let (set, typing) = (&self.stimulus.set, &self.stimulus.typing);
        let is_in_scene = |(name, value, frame): &Setting| {
            frame.is_none() && u64::from(scene.input(name)) == *value
        };
        let is_set = |name| set.iter().any(|(set, ..)| set == name);
        let mut raised = scene.inputs.keys().filter(|name| scene.input(name) != 0);
        typing.is_empty() && set.iter().all(is_in_scene) && raised.all(is_set)
    }
}

impl Model for Arc<FileModel> {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        if let Some(painter) = &self.painter {
            return painter.model.paint(scene, size);
        }
        let (Some(case), Some(recording)) = (self.case_in(scene), &self.recording) else {
            return Frame::filled(size, Colour::BLACK);
        };
        let files = &recording.runs[&case.name].files;
        let place = scene.frame.saturating_sub(case.recorded().start) as usize;
        recording.picture(&files[place.min(files.len() - 1)])
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        match &self.painter {
            Some(painter) => painter.model.requirement_of(scene),
            None => self.case_in(scene).map_or("", |case| &case.name),
        }
    }

    fn stimulus(&self, _: &Build) -> Vec<Scenario> {
        Vec::new()
    }

    fn judge(&self, _: Arc<Lab>, depth: [u32; 3]) -> Box<dyn Judge> {
        Box::new(FileJudge::new(self.clone(), depth))
    }

    fn start(&self) -> Point {
        self.painter.as_ref().map_or((0, 0), |it| it.model.start())
    }

    fn next_position(&self, scene: &Scene, build: &Build, clocks: u64) -> Point {
        let painter = self.painter.as_ref();
        painter.map_or((0, 0), |it| it.model.next_position(scene, build, clocks))
    }

    fn file_model(&self) -> Option<&Arc<FileModel>> {
        Some(self)
    }
}
