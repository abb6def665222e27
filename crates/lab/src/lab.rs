//! What every lab has to say about itself.

use crate::judge::Judgement;
use crate::{FileModel, LabFile, Model, Scene, SheetRow, sheet};
use anyhow::Result;
use diagnostics::{Aspect, Mark, Score};
use itertools::Itertools;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use signal::units::Clocks;
use signal::{Frame, Timing};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Lab {
    pub name: String,
    pub summary: String,
    /// Where our RTL for it is, below `rtl/`.
    pub rtl_folder: String,
    /// Bits of red, green and blue.
    pub depth: [u32; 3],
    pub inputs: Vec<Input>,
    /// The ways our RTL is built. The first is the assignment's.
    pub builds: Vec<Build>,
    /// The requirements on the picture. Those on the syncs follow from the timing.
    pub requirements: Vec<SheetRow>,
    /// If the requirements are about several tops or the like, a lab for each.
    pub parts: Vec<Arc<Lab>>,
    pub model: Box<dyn Model>,
    /// For one of our own: the text of the lab file that other designs are held to.
    pub(crate) for_others: Option<&'static str>,
}

/// What one of our own labs has beyond its lab file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Assignment {
    summary: String,
    rtl_folder: String,
    depth: [u32; 3],
    /// Requirements that only our RTL is held to, by their labels.
    #[serde(default)]
    ours: BTreeMap<String, String>,
    builds: Vec<Build>,
}

impl std::fmt::Debug for Lab {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl Lab {
    /// One of our own, from the texts of its two TOML files.
    pub fn new(lab_file: &'static str, assignment: &str, model: impl Model + 'static) -> Self {
        let own: Assignment = toml::from_str(assignment).expect("our own file");
        let file = LabFile::built_in(lab_file, &own.builds[0].timing).expect("our own file");
        let mut requirements = file.requirements;
        for row in &mut requirements {
            row.cases.clear();
        }
        requirements.extend(own.ours.iter().map(|(label, text)| SheetRow {
            is_ours_alone: true,
            ..SheetRow::about(label, Aspect::Lab(label.clone()), text)
        }));
        requirements.sort_by_key(|row| (row.label.len(), row.label.clone()));
        Self {
            name: file.name,
            summary: own.summary,
            rtl_folder: own.rtl_folder,
            depth: own.depth,
            inputs: file.inputs,
            builds: own.builds,
            requirements,
            parts: Vec::new(),
            model: Box::new(model),
            for_others: Some(lab_file),
        }
    }

    /// What someone else's design is held to at a timing. For one of our own labs that is its lab
    /// file, with the model's pictures as the reference's.
    pub fn for_others(self: &Arc<Self>, timing: Option<&Timing>) -> Result<Arc<Self>> {
        let Some(text) = self.for_others else {
            return Ok(self.clone());
        };
        let model = FileModel {
            file: LabFile::built_in(text, timing.unwrap_or(&self.builds[0].timing))?,
            recording: None,
            painter: Some(self.clone()),
        };
        Ok(Arc::new(Self {
            summary: self.summary.clone(),
            builds: self.builds.clone(),
            ..model.into_lab()
        }))
    }

    /// What one of our own labs would have against a picture if it were someone else's, if anything.
    pub fn faults_by_its_file(
        self: &Arc<Self>,
        scene: &Scene,
        picture: &Frame,
    ) -> Option<Judgement> {
        let lab = self.for_others(None).ok()?;
        let judgement = lab.model.file_model()?.faults(scene, picture, self.depth);
        (!judgement.findings.is_empty()).then_some(judgement)
    }

    /// The points that someone else's design can earn, none of them earned yet.
    pub fn score(&self, timing: &Timing) -> Score {
        if !self.parts.is_empty() {
            let marks = (self.parts.iter()).flat_map(|it| it.score(&it.builds[0].timing).0);
            let place = |it: &Mark| (self.requirements.iter()).position(|row| row.label == it.name);
            let marks = marks.unique_by(|mark| mark.name.clone());
            return Score(marks.sorted_by_key(place).collect());
        }
        let mut marks = self.marks_of_the_syncs(timing);
        if (self.model.file_model()).is_some_and(|it| it.file.stands_for_the_syncs()) {
            marks.clear();
        }
        let rows = self.requirements.iter().filter(|row| !row.is_ours_alone);
        marks.extend(rows.map(mark_of));
        Score(marks)
    }

    /// Whether all that these aspects of the syncs are part of is worth nothing.
    pub fn waives(&self, timing: &Timing, aspects: &[Aspect]) -> bool {
        let (rows, marks) = (
            sheet::of_syncs(timing, timing.pixel_hz),
            self.marks_of_the_syncs(timing),
        );
        let is_free = |row: &SheetRow| {
            let mut free = marks.iter().filter(|mark| !mark.is_required());
            free.any(|mark| mark.labels.contains(&row.label))
        };
        let mut about = rows
            .iter()
            .filter(|row| aspects.contains(&row.aspect))
            .peekable();
        about.peek().is_some() && about.all(is_free)
    }

    fn marks_of_the_syncs(&self, timing: &Timing) -> Vec<Mark> {
        let syncs = sheet::of_syncs(timing, self.build_for(Some(timing)).pixel_hz());
        let mut marks = Vec::from_iter(syncs.iter().map(mark_of));
        if let Some(model) = self.model.file_model() {
            let points = |name: &str| model.file.points.get(name).copied();
            let grouped = marks.extract_if(.., |mark| points(&mark.name).is_none());
            let is_on_blanking = |label: &String| ["S5", "S9", "S10"].contains(&label.as_str());
            let (blanking, others) = grouped.map(|mark| mark.name).partition(is_on_blanking);
            let syncs = format!("the syncs are those of {}", timing.name);
            let picture = "there is colour in the picture, and none outside it";
            let groups = [
                Mark::new("timing", &syncs, others, 1.0),
                Mark::new("blanking", picture, blanking, 1.0),
            ];
            marks.splice(
                ..0,
                groups.into_iter().filter(|group| !group.labels.is_empty()),
            );
            for mark in &mut marks {
                mark.points = points(&mark.name).unwrap_or(mark.points);
            }
        }
        marks
    }

    /// Whether two scenes give the same picture, so that it need not be painted again.
    pub fn look_alike(&self, a: &Scene, b: &Scene) -> bool {
        a.inputs == b.inputs && (a.position == b.position || !self.model.shows_motion(a))
    }

    pub fn reset(&self, scene: &mut Scene) {
        scene.earlier_inputs.clear();
        scene.position = self.model.start();
    }

    pub fn end_frame(&self, scene: &mut Scene, build: &Build, clocks_since_reset: Clocks) {
        scene.position = self.model.next_position(scene, build, clocks_since_reset);
        scene.earlier_inputs.clone_from(&scene.inputs);
    }

    /// The build with this timing's counts, or else the assignment's.
    pub fn build_for(&self, timing: Option<&Timing>) -> &Build {
        let fits = |build: &&Build| timing.is_some_and(|timing| build.timing.has_counts_of(timing));
        self.builds.iter().find(fits).unwrap_or(&self.builds[0])
    }

    /// The names of the timings that it is built for, the assignment's first.
    pub fn timings(&self) -> Vec<&str> {
        let names = self.builds.iter().map(|build| build.timing.name.as_str());
        names.unique().collect()
    }
}

fn mark_of(row: &SheetRow) -> Mark {
    Mark {
        is_bonus: row.is_bonus,
        is_by_hand: row.is_by_hand,
        visibility: row.visibility,
        ..Mark::new(&row.label, &row.text, vec![row.label.clone()], row.points)
    }
}

#[derive(Clone, Default)]
pub struct Input {
    pub name: String,
    pub width: u32,
    pub meaning: String,
    /// What designs call it, its own name first.
    pub spellings: Vec<String>,
    /// Its package pins, from its most significant bit down, if the lab gives them.
    pub pins: Vec<String>,
    /// Its bits are a board's switches or buttons, so bit n has index n however the range is declared.
    pub is_a_row: bool,
}

impl Input {
    pub fn new(name: &str, width: u32, meaning: &str) -> Self {
        Self {
            name: name.to_owned(),
            width,
            meaning: meaning.to_owned(),
            spellings: vec![name.to_owned()],
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Build {
    /// Tells its golden and failing frames from those of the lab's other builds.
    pub name: String,
    #[serde(deserialize_with = "named")]
    pub timing: Timing,
    pub clock_hz: f64,
    pub clocks_per_pixel: Clocks,
    /// The parameter of the RTL's top that selects this build, as `NAME=VALUE`.
    pub parameter: Option<String>,
    /// Whether a check of our RTL runs it without being asked by `--timing`.
    pub is_routine: bool,
}

fn named<'de, D: Deserializer<'de>>(name: D) -> Result<Timing, D::Error> {
    String::deserialize(name)?.parse().map_err(Error::custom)
}

impl Build {
    /// What the clock divides down to, unless that would take a PLL.
    pub fn pixel_hz(&self) -> f64 {
        let divided = self.clock_hz / self.clocks_per_pixel as f64;
        let is_near = (divided / self.timing.pixel_hz - 1.0).abs() < 0.02;
        if is_near {
            divided
        } else {
            self.timing.pixel_hz
        }
    }

    pub fn clocks_a_frame(&self) -> u64 {
        self.timing.pixels_a_frame() * self.clocks_per_pixel
    }
}
