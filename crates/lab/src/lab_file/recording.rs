//! The reference design's frames: a PNG file for each, and `recording.json`.

use super::{Case, Drawing, LabFile, Measurement};
use anyhow::{Context, Result, ensure};
use host::output::Kind;
use serde::{Deserialize, Serialize};
use signal::Frame;
use signal::units::{Clocks, Frames};
use std::collections::BTreeMap;
use std::fs;
use std::iter::repeat;
use std::path::Path;

const INDEX: &str = "recording.json";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize, Hash)]
pub struct Recording {
    version: u32,
    /// Bits of red, green and blue.
    pub(super) depth: [u32; 3],
    /// The same for each part of the lab, by its name.
    #[serde(default)]
    depths: BTreeMap<String, [u32; 3]>,
    /// By the part's name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measured: BTreeMap<String, Measurement>,
    /// The supplied and starter files by their paths in the lab file, with a character for each byte.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    supplied: BTreeMap<String, String>,
    /// By the case's name.
    pub(super) runs: BTreeMap<String, Run>,
    /// By name. They are held as they are, which is a hundredth of their pixels' size.
    #[serde(skip)]
    pngs: BTreeMap<String, Vec<u8>>,
}

#[derive(Clone, Default, Serialize, Deserialize, Hash)]
pub(super) struct Run {
    /// All that the frames depend on, but for the reference.
    stimulus: String,
    /// One for each of a requirement's frames. A picture that stands still has one name.
    pub files: Vec<String>,
    /// The `lag` frames before those. In place of any before frame 0 come the first frames of a
    /// run with no stimulus. A recording may lack them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<String>,
    /// What a plot interface took for the first of `files`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clocks: Option<Clocks>,
}

impl Run {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.before.iter().chain(&self.files)
    }
}

fn stimulus(lab: &LabFile, case: &Case) -> String {
    let (width, height) = lab.size();
    let (first, last) = (case.recorded().start, case.recorded().end - 1);
    let mut text = format!("{width}x{height}, frames {first} to {last}");
    for (name, value, frame) in &case.stimulus.set {
        text += &format!(" {name}={value}");
        text.extend(frame.map(|frame| format!("@{frame}")));
    }
    text.extend(
        case.stimulus
            .chatter
            .map(|it| format!(" chatter {}", it.seconds)),
    );
    text + &case.stimulus.typing.to_string()
}

impl Recording {
    pub fn new(depth: [u32; 3]) -> Self {
        Self {
            version: VERSION,
            depth,
            depths: BTreeMap::new(),
            measured: BTreeMap::new(),
            supplied: BTreeMap::new(),
            runs: BTreeMap::new(),
            pngs: BTreeMap::new(),
        }
    }

    /// Adds the next of a requirement's frames, counted from `lag` before its first. Those with a
    /// negative number may come last.
    pub fn add(&mut self, lab: &LabFile, case: &Case, number: i64, frame: &Frame) -> Result<()> {
        let label = &case.name;
        let run = self.runs.entry(label.clone()).or_insert_with(|| Run {
            stimulus: stimulus(lab, case),
            files: Vec::new(),
            before: vec![String::new(); case.lag as usize],
            clocks: None,
        });
        let png = frame.to_png()?;
        let same = self.pngs.iter().find(|(_, other)| **other == png);
        let name = same.map_or(format!("{label}-{number}.png"), |(name, _)| name.clone());
        let place = number + case.lag as i64 - case.recorded().start as i64;
        match run.before.get_mut(place as usize) {
            Some(earlier) => earlier.clone_from(&name),
            None => run.files.push(name.clone()),
        }
        self.pngs.insert(name, png);
        Ok(())
    }

    /// The same for a plot interface.
    pub fn add_drawing(
        &mut self,
        lab: &LabFile,
        case: &Case,
        number: Frames,
        drawing: &Drawing,
    ) -> Result<()> {
        self.add(lab, case, number as i64, &drawing.cells)?;
        if let Some(run) = self.runs.get_mut(&case.name) {
            run.clocks.get_or_insert(drawing.clocks);
        }
        Ok(())
    }

    /// Takes in the frames of one part of a lab.
    pub fn add_part(&mut self, part: &LabFile, other: Self) {
        if self.depths.is_empty() {
            self.depth = other.depth;
        }
        self.depths.insert(part.part.clone(), other.depth);
        self.runs.extend(other.runs);
        self.pngs.extend(other.pngs);
        self.keep_supplied(part);
    }

    pub(super) fn of_part(&self, part: &LabFile) -> Self {
        Self {
            depth: *self.depths.get(&part.part).unwrap_or(&self.depth),
            ..self.clone()
        }
    }

    fn keep_supplied(&mut self, LabFile { target, .. }: &LabFile) {
        for (path, bytes) in target.supplied.iter().chain(&target.starter) {
            let text = bytes.iter().map(|&byte| char::from(byte)).collect();
            self.supplied.insert(path.clone(), text);
        }
    }

    pub(super) fn supplied_file(&self, path: &str) -> Option<Vec<u8>> {
        Some(self.supplied.get(path)?.chars().map(|c| c as u8).collect())
    }

    pub fn is_in(folder: &Path) -> bool {
        folder.join(INDEX).is_file()
    }

    /// Removes the frames of an earlier recording there that this one lacks.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let (earlier, index) = (Self::read_index(folder), folder.join(INDEX));
        Kind::Recording.may_replace(&index)?;
        for (name, png) in &self.pngs {
            Kind::Png.write(&folder.join(name), png)?;
        }
        Kind::Recording.write(&index, serde_json::to_string_pretty(self)? + "\n")?;
        for name in earlier.iter().flat_map(Self::names) {
            let path = folder.join(name);
            if !self.pngs.contains_key(name) && Kind::Png.may_replace(&path).is_ok() {
                // One that stays does no harm.
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }

    pub fn open(folder: &Path, lab: &LabFile) -> Result<Self> {
        let help = "get the lab again from its author, who records them anew after a change";
        Self::read(folder, lab)
            .with_context(|| format!("the frames in {} cannot be used; {help}", folder.display()))
    }

    fn read(folder: &Path, lab: &LabFile) -> Result<Self> {
        let mut recording = Self::read_index(folder)?;
        for part in lab.each_part() {
            ensure!(
                !part.awaits_measurement(),
                "they were not recorded for the `top` and `timing` as they are now"
            );
            let recorded = recording.supplied.clone();
            recording.keep_supplied(part);
            for (name, text) in &recording.supplied {
                let is_same = recorded
                    .get(name)
                    .is_some_and(|old| old.lines().eq(text.lines()));
                ensure!(is_same, "they were not recorded for {name} as it is now");
            }
        }
        for (lab, case) in (lab.each_part().iter()).flat_map(|it| repeat(it).zip(&it.cases)) {
            let label = &case.name;
            let run = recording.runs.get(label).filter(|run| {
                run.stimulus == stimulus(lab, case)
                    && run.files.len() == case.recorded().count()
                    && run.clocks.is_some() == case.is_plotted
                    && [0, case.lag as usize].contains(&run.before.len())
            });
            let run = run.context(format!("they were not recorded for {label} as it is now"))?;
            for name in run.names() {
                if !recording.pngs.contains_key(name) {
                    let png = fs::read(folder.join(name)).context(format!("cannot read {name}"))?;
                    let size = Frame::from_png(&png).map(|frame| frame.size());
                    ensure!(size.ok() == Some(lab.size()), "{name} is damaged");
                    recording.pngs.insert(name.clone(), png);
                }
            }
        }
        Ok(recording)
    }

    pub fn read_index(folder: &Path) -> Result<Self> {
        let index: Self = serde_json::from_slice(&fs::read(folder.join(INDEX))?)?;
        ensure!(index.version == VERSION, "they are for a newer vgabench");
        let is_plain = |name: &String| name.ends_with(".png") && !name.contains('/');
        ensure!(index.names().all(is_plain), "{INDEX} is damaged");
        Ok(index)
    }

    fn names(&self) -> impl Iterator<Item = &String> {
        self.runs.values().flat_map(Run::names)
    }

    pub(super) fn picture(&self, name: &str) -> Frame {
        let mut frame = Frame::from_png(&self.pngs[name]).expect("it was read once already");
        let mut plotted = self.runs.values().filter(|run| run.clocks.is_some());
        if plotted.any(|run| run.names().any(|own| own == name)) {
            picture::cells::restore_unwritten(&mut frame);
        }
        frame
    }
}
