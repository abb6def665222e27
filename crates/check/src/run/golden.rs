//! Approved frames. They are compared by their pixels, so re-encoding one changes nothing.

use crate::load::approved::numbered_frames;
use anyhow::{Context, Result, bail};
use diagnostics::{Aspect, Code, Finding};
use driver::{Dut, Screen, Test};
use lab::difference;
use lab::judge::Judgement;
use signal::Frame;
use signal::units::Frames;
use std::ops::Range;
use std::path::{Path, PathBuf};

const REMEDY: &str = "`vgabench approve` writes golden frames";

pub enum Golden {
    /// One picture, for the first frame that is looked at.
    File(PathBuf, Frames),
    /// A folder of `frame-N.png`, as `dump` writes it.
    Numbered(PathBuf, Range<Frames>),
    /// A folder with a picture for each golden step of our lab's stimulus.
    Named(PathBuf),
}

/// The name, without extension, of the picture on a screen, if that is a golden step's.
pub fn name(screen: &Screen) -> Option<String> {
    let step = screen.plan.goldens.get(&screen.scene.frame)?;
    let build = screen.dut.own.as_ref();
    Some(build.map_or(step.clone(), |build| format!("{}-{step}", build.name)))
}

impl Golden {
    /// `None` if the test has none.
    pub fn open(dut: &Dut, test: &Test) -> Result<Option<Self>> {
        let Some(path) = test.golden.clone() else {
            return Ok(None);
        };
        let name = path.display();
        if !path.exists() {
            bail!("the golden frames {name} are missing; {REMEDY}");
        } else if !path.is_dir() {
            return Ok(Some(Self::File(path, test.skip.unwrap_or(0))));
        }
        let numbers = numbered_frames(&path);
        let (Some(&first), Some(last)) = (numbers.first(), numbers.last()) else {
            let (Some(lab), Some(_), []) = (&dut.lab, &dut.own, &test.set[..]) else {
                bail!("{name} holds no golden frame such as frame-0.png; {REMEDY}");
            };
            let inner = path.join(&lab.name);
            return Ok(Some(Self::Named(if inner.is_dir() { inner } else { path })));
        };
        let first = test.skip.or(test.frames.and(Some(0))).unwrap_or(first);
        let end = match test.frames {
            Some(frames) => first.saturating_add(frames.max(1)),
            None => first.max(*last).saturating_add(1),
        };
        Ok(Some(Self::Numbered(path, first..end)))
    }

    /// The frames of the plain run, the one without a lab's stimulus, that have a golden picture.
    pub fn plain_frames(&self) -> Option<Range<Frames>> {
        match self {
            Self::File(_, frame) => Some(*frame..frame.saturating_add(1)),
            Self::Numbered(_, frames) => Some(frames.clone()),
            Self::Named(_) => None,
        }
    }

    /// The file that the picture on a screen must equal.
    pub fn file_for(&self, screen: &Screen) -> Option<PathBuf> {
        let frame = screen.scene.frame;
        match self {
            Self::Named(folder) => Some(folder.join(name(screen)? + ".png")),
            _ if screen.plan.is_stimulus || !self.plain_frames()?.contains(&frame) => None,
            Self::File(file, _) => Some(file.clone()),
            Self::Numbered(folder, _) => Some(folder.join(format!("frame-{frame}.png"))),
        }
    }
}

pub fn compare(file: &Path, picture: &Frame) -> Result<Judgement> {
    let name = file.display();
    if !file.exists() {
        bail!("the golden frame {name} is missing; {REMEDY}");
    }
    let mut golden = Frame::open(file).context(
        "a golden frame is corrupt; restore it, or approve it again with `vgabench approve`",
    )?;
    let lead = format!("against the golden frame {name}, ");
    let is_its_size = golden.size() == picture.size();
    let found = if is_its_size {
        golden.take_unknown_pixels(picture);
        difference(&golden, picture).map(|wrong| wrong.error(Code::Pixel, &lead))
    } else {
        let [its, shown] = [golden.size(), picture.size()].map(|(x, y)| format!("{x}x{y}"));
        let statement = format!("{lead}it is {its}, but the picture is {shown}");
        Some(Finding::error(Code::Pixel, statement))
    };
    let help = "if the change is intended, run `vgabench approve`";
    Ok(Judgement {
        expected: is_its_size.then_some(golden),
        ..Judgement::saying(found.map(|found| found.about(&[Aspect::Golden]).help(help)))
    })
}

/// A picture that the model rejects differs from the golden one for the same cause. But a mere
/// warning must not stand in for that error.
pub fn added_to(mut judged: Judgement, golden: Judgement) -> Judgement {
    if golden.findings.is_empty() {
        judged.tested.push(Aspect::Golden);
    } else if let Some(error) = judged.findings.iter_mut().find(|found| found.is_error()) {
        error.aspects.push(Aspect::Golden);
    } else {
        judged.findings.extend(golden.findings);
        judged.expected = golden.expected;
    }
    judged
}

#[cfg(test)]
mod tests {
    use super::{Code, Finding, Judgement, added_to};

    #[test]
    fn a_warning_of_the_model_does_not_hide_a_changed_frame() {
        let torn = Judgement::saying(Some(Finding::warning(Code::Object, "torn")));
        let changed = Judgement::saying(Some(Finding::error(Code::Pixel, "changed")));
        assert!(added_to(torn, changed).findings[1].is_error());
    }
}
