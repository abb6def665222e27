//! The reference design's frames: a PNG file for each, and `recording.json`.

use super::{FileRequirement, LabFile};
use anyhow::{Context, Result, ensure};
use host::output::Kind;
use serde::{Deserialize, Serialize};
use signal::Frame;
use signal::units::Frames;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const INDEX: &str = "recording.json";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize, Hash)]
struct Index {
    version: u32,
    /// Bits of red, green and blue.
    depth: [u32; 3],
    /// By label.
    runs: BTreeMap<String, Run>,
}

#[derive(Serialize, Deserialize, Hash)]
struct Run {
    /// All that the frames depend on, but for the reference.
    stimulus: String,
    /// A picture that stands still has one file.
    files: Vec<String>,
    /// The `lag` frames before those. In place of any before frame 0 come the first frames of a
    /// run with no stimulus. A recording may lack them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    before: Vec<String>,
}

impl Index {
    fn all_files(&self) -> impl Iterator<Item = &String> {
        self.runs.values().flat_map(Run::all_files)
    }
}

impl Run {
    fn all_files(&self) -> impl Iterator<Item = &String> {
        self.before.iter().chain(&self.files)
    }
}

/// The files are held as they are, which is a hundredth of their pixels' size.
#[derive(Hash)]
pub struct Recording {
    index: Index,
    files: BTreeMap<String, Vec<u8>>,
}

fn stimulus(lab: &LabFile, requirement: &FileRequirement) -> String {
    let ((width, height), frames) = (lab.timing.size(), &requirement.frames);
    let mut text = format!(
        "{width}x{height}, frames {} to {}",
        frames.start,
        frames.end - 1
    );
    for (name, value, frame) in &requirement.set {
        text += &format!(" {name}={value}");
        text.extend(frame.map(|frame| format!("@{frame}")));
    }
    text + &requirement.typing.to_string()
}

impl Recording {
    pub fn new(depth: [u32; 3]) -> Self {
        Self {
            index: Index {
                version: VERSION,
                depth,
                runs: BTreeMap::new(),
            },
            files: BTreeMap::new(),
        }
    }

    /// Adds the next of a requirement's frames, counted from `lag` before its first. Those with a
    /// negative number may come last.
    pub fn add(
        &mut self,
        lab: &LabFile,
        requirement: &FileRequirement,
        number: i64,
        frame: &Frame,
    ) -> Result<()> {
        let entry = self.index.runs.entry(requirement.label.clone());
        let run = entry.or_insert_with(|| Run {
            stimulus: stimulus(lab, requirement),
            files: Vec::new(),
            before: vec![String::new(); requirement.lag as usize],
        });
        let png = frame.to_png()?;
        let name = match self.files.iter().find(|(_, other)| **other == png) {
            Some((name, _)) => name.clone(),
            None => format!("{}-{number}.png", requirement.label),
        };
        let place = number + requirement.lag as i64 - requirement.frames.start as i64;
        match run.before.get_mut(place as usize) {
            Some(earlier) => earlier.clone_from(&name),
            None => run.files.push(name.clone()),
        }
        self.files.insert(name, png);
        Ok(())
    }

    pub fn is_in(folder: &Path) -> bool {
        folder.join(INDEX).is_file()
    }

    /// Removes the frames of an earlier recording there that this one lacks.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let (earlier, index) = (read_index(folder), folder.join(INDEX));
        Kind::Recording.may_replace(&index)?;
        for (name, png) in &self.files {
            Kind::Png.write(&folder.join(name), png)?;
        }
        Kind::Recording.write(&index, serde_json::to_string_pretty(&self.index)? + "\n")?;
        for name in earlier.iter().flat_map(Index::all_files) {
            let path = folder.join(name);
            if !self.files.contains_key(name) && Kind::Png.may_replace(&path).is_ok() {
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
        let (index, mut files) = (read_index(folder)?, BTreeMap::new());
        for requirement in &lab.requirements {
            let label = &requirement.label;
            let run = index.runs.get(label).filter(|run| {
                run.stimulus == stimulus(lab, requirement)
                    && run.files.len() == requirement.frames.clone().count()
                    && [0, requirement.lag].contains(&(run.before.len() as Frames))
            });
            let run =
                run.with_context(|| format!("they were not recorded for {label} as it is now"))?;
            for name in run.all_files() {
                if files.contains_key(name) {
                    continue;
                }
                let png =
                    fs::read(folder.join(name)).with_context(|| format!("cannot read {name}"))?;
                let size = Frame::from_png(&png).map(|frame| frame.size());
                ensure!(size.ok() == Some(lab.timing.size()), "{name} is damaged");
                files.insert(name.clone(), png);
            }
        }
        Ok(Self { index, files })
    }

    pub(super) fn depth(&self) -> [u32; 3] {
        self.index.depth
    }

    /// The name of the file of one of a requirement's frames.
    pub(super) fn file_of(&self, requirement: &FileRequirement, frame: Frames) -> &str {
        &self.index.runs[&requirement.label].files[(frame - requirement.frames.start) as usize]
    }

    /// The same of the `lag` frames before its first, if they were recorded.
    pub(super) fn files_before(&self, requirement: &FileRequirement) -> &[String] {
        &self.index.runs[&requirement.label].before
    }

    pub(super) fn picture(&self, file: &str) -> Frame {
        Frame::from_png(&self.files[file]).expect("it was read once already")
    }
}

fn read_index(folder: &Path) -> Result<Index> {
    let index: Index = serde_json::from_slice(&fs::read(folder.join(INDEX))?)?;
    ensure!(index.version == VERSION, "they are for a newer vgabench");
    let is_plain = |name: &String| name.ends_with(".png") && !name.contains('/');
    ensure!(index.all_files().all(is_plain), "{INDEX} is damaged");
    Ok(index)
}
