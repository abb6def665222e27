//! Approved frames. They are compared by their pixels, so re-encoding one changes nothing.

use anyhow::{Context, Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use driver::plan::Plan;
use driver::settings::Test;
use lab::difference;
use lab::judge::Judgement;
use signal::Frame;
use signal::units::Frames;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

const REMEDY: &str = "`vgabench approve` writes golden frames";

pub enum Golden {
    /// One picture, for the first frame that is looked at.
    File(PathBuf, u64),
    /// A folder of `frame-N.png`, as `dump` writes it.
    Numbered(PathBuf, Range<u64>),
    /// A folder with a picture for each golden step of our lab's stimulus.
    Named(PathBuf),
}

/// The name, without extension, of a golden step's picture.
pub fn name(dut: &Dut, step: &str) -> String {
    dut.own
        .as_ref()
        .map_or(step.to_owned(), |build| format!("{}-{step}", build.name))
}

impl Golden {
    pub fn open(path: &Path, dut: &Dut, test: &Test) -> Result<Self> {
        ensure!(
            path.exists(),
            "the golden frames {} are missing; {REMEDY}",
            path.display()
        );
        let skip = test.skip.unwrap_or(0);
        if !path.is_dir() {
            return Ok(Self::File(path.to_owned(), skip));
        }
        let number = |entry: fs::DirEntry| {
            entry
                .file_name()
                .to_str()?
                .strip_prefix("frame-")?
                .strip_suffix(".png")?
                .parse::<u64>()
                .ok()
        };
        let numbers: Vec<u64> = fs::read_dir(path)?.flatten().filter_map(number).collect();
        if let Some(lab) = &dut.lab
            && dut.own.is_some()
            && test.set.is_empty()
            && numbers.is_empty()
        {
            let inner = path.join(&lab.name);
            return Ok(Self::Named(if inner.is_dir() {
                inner
            } else {
                path.to_owned()
            }));
        }
        let (first, last) =
            (numbers.iter().min().zip(numbers.iter().max())).with_context(|| {
                format!(
                    "{} holds no golden frame such as frame-0.png; {REMEDY}",
                    path.display()
                )
            })?;
        let first = test
            .skip
            .unwrap_or(if test.frames.is_some() { 0 } else { *first });
        let end = test.frames.map_or(last.saturating_add(1), |frames| {
            first.saturating_add(frames)
        });
        Ok(Self::Numbered(
            path.to_owned(),
            first..end.max(first.saturating_add(1)),
        ))
    }

    /// The frames of the plain run, the one without a lab's stimulus, that have a golden picture.
    pub fn plain_frames(&self) -> Option<Range<u64>> {
        match self {
            Self::File(_, frame) => Some(*frame..frame.saturating_add(1)),
            Self::Numbered(_, frames) => Some(frames.clone()),
            Self::Named(_) => None,
        }
    }

    /// The file that a frame of a run must equal.
    pub fn file_for(&self, dut: &Dut, plan: &Plan, frame: Frames) -> Option<PathBuf> {
        let is_plain = !plan.is_stimulus
            && self
                .plain_frames()
                .is_some_and(|frames| frames.contains(&frame));
        match self {
            Self::File(file, _) => is_plain.then(|| file.clone()),
            Self::Numbered(folder, _) => {
                is_plain.then(|| folder.join(format!("frame-{frame}.png")))
            }
            Self::Named(folder) => Some(folder.join(name(dut, plan.goldens.get(&frame)?) + ".png")),
        }
    }
}

pub fn compare(file: &Path, picture: &Frame) -> Result<Judgement> {
    ensure!(
        file.exists(),
        "the golden frame {} is missing; {REMEDY}",
        file.display()
    );
    let golden = Frame::open(file).context(
        "a golden frame is corrupt; restore it, or approve it again with `vgabench approve`",
    )?;
    let size = |frame: &Frame| format!("{}x{}", frame.width(), frame.height());
    let lead = format!("against the golden frame {}, ", file.display());
    let (finding, expected) = if golden.size() == picture.size() {
        let wrong = difference(&golden, picture);
        (
            wrong.map(|wrong| wrong.error(Code::Pixel, &lead)),
            Some(golden),
        )
    } else {
        let statement = format!(
            "{lead}it is {}, but the picture is {}",
            size(&golden),
            size(picture)
        );
        (Some(Finding::error(Code::Pixel, statement)), None)
    };
    let help = "if the change is intended, run `vgabench approve`";
    let finding = finding.map(|finding| finding.about(&[Aspect::Golden]).help(help));
    Ok(Judgement {
        findings: Vec::from_iter(finding),
        expected,
        tested: vec![Aspect::Golden],
    })
}
