//! From `--lab` to a lab. For a lab file, that takes running its reference, or opening its frames.

use crate::{check, plan};
use anyhow::{Context, Result, bail, ensure};
use diagnostics::Code;
use driver::settings::{BuiltIn, Settings};
use driver::{Dut, Plan, Playback};
use host::cache;
use host::files;
use host::journal::Journal;
use lab::{FileModel, FileRequirement, Lab, LabFile, Recording};
use signal::Frame;
use signal::typing::Line;
use signal::units::Frames;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The lab file that `--lab` names, unless it names one of our labs, or nothing.
pub fn path_of(name: &str, built_in: &BuiltIn) -> Option<PathBuf> {
    let path = Path::new(name);
    if built_in.lab_named(name).is_ok() {
        None
    } else if path.is_dir() {
        Some(path.join("lab.toml"))
    } else {
        (path.exists() || name.contains('/') || files::extension(path) == "toml")
            .then(|| path.to_owned())
    }
}

/// Where `approve` records a lab's frames.
pub fn frames_folder(file: &Path) -> PathBuf {
    file.with_extension("frames")
}

pub fn open(name: &str, built_in: &BuiltIn) -> Result<Lab> {
    let Some(path) = path_of(name, built_in) else {
        return built_in.lab_named(name);
    };
    let file = LabFile::read(&path)?;
    let folder = match file.reference_at_hand() {
        Some(reference) => {
            let key = (
                cache::own_identity(),
                std::fs::read(&path)?,
                [&path, reference].map(files::resolved),
            );
            cache::entry_by_journal("lab", &key, |folder, journal| {
                journal.add(&reference.join(crate::FILE_NAME));
                record(&path, journal)?.save(folder)
            })?
        }
        None if Recording::is_in(&frames_folder(&path)) => frames_folder(&path),
        None => bail!(
            "{} has neither its reference{} nor its frames in {}; put one of them beside it",
            path.display(),
            file.reference.map_or(String::new(), |reference| format!(
                " in {}",
                reference.display()
            )),
            frames_folder(&path).display()
        ),
    };
    let recording = Some(Recording::open(&folder, &file)?);
    Ok(FileModel { file, recording }.into_lab())
}

/// Checks the reference, and takes the frames that each requirement needs.
fn record(path: &Path, journal: Journal) -> Result<Recording> {
    let file = LabFile::read(path)?;
    let mut settings = Settings::default();
    settings.design.paths.extend(file.reference.clone());
    settings.is_a_submission = true;
    settings.journal = Some(journal);
    settings.loaded_lab = Some(Arc::new(
        FileModel {
            file: LabFile::read(path)?,
            recording: None,
        }
        .into_lab(),
    ));
    let unusable = || format!("the reference of {} cannot be used", path.display());
    let settings = crate::load(settings).with_context(unusable)?;
    let (report, _) =
        check(&settings, &()).map_err(|error| anyhow::anyhow!("{}: {error:#}", unusable()))?;
    if let Some(error) = report
        .findings
        .iter()
        .find(|found| found.is_error() && found.code != Code::Input)
    {
        let place = error
            .location
            .as_ref()
            .map_or(String::new(), |location| format!(" ({location})"));
        bail!(
            "the reference fails its own lab: {}{place}; mend it, or the `timing` and `clock` in {}",
            error.message,
            path.display()
        );
    }
    let dut = Arc::new(Dut::first(&settings)?);
    for requirement in &file.requirements {
        for lines in requirement
            .typing
            .lines()
            .chunk_by(|_, next| *next == Line::KeyboardData)
        {
            dut.wiring.require(lines).with_context(unusable)?;
        }
    }
    if let Some(input) = dut
        .inputs()
        .iter()
        .find(|input| !dut.wiring.has(&input.name))
    {
        bail!(
            "{}: it has no input `{}` of that width; correct [inputs], or add the port's name to `aliases`",
            unusable(),
            input.name
        );
    }
    ensure!(
        dut.source.simulator().is_some(),
        "{}: it is a trace, and its inputs cannot be driven",
        unusable()
    );
    let mut recording = Recording::new(dut.source.depth);
    let play = |plan: &Plan, take: &mut dyn FnMut(Frames, &Frame) -> Result<()>| {
        let mut playback = Playback::start(dut.clone(), plan)?;
        (0..plan.frames.end).try_for_each(|frame| {
            take(
                frame,
                &playback
                    .next(false)?
                    .context("a simulation has no end")?
                    .picture,
            )
        })
    };
    for plan in plan::of_requirements(&dut, |_| true) {
        play(&plan, &mut |frame, picture| {
            let requirements = plan
                .requirements
                .iter()
                .map(|&index| &file.requirements[index]);
            requirements
                .filter(|requirement| {
                    frame + requirement.lag >= requirement.frames.start
                        && frame < requirement.frames.end
                })
                .try_for_each(|requirement| {
                    recording.add(&file, requirement, frame as i64, picture)
                })
        })?;
    }
    // A lag may reach back before frame 0, when no input has acted yet.
    let short_by =
        |requirement: &FileRequirement| requirement.lag.saturating_sub(requirement.frames.start);
    if let Some(frames @ 1..) = file.requirements.iter().map(short_by).max() {
        let at_rest = Plan {
            frames: 0..frames,
            ..Plan::default()
        };
        play(&at_rest, &mut |frame, picture| {
            let mut requirements = file
                .requirements
                .iter()
                .filter(|requirement| frame < short_by(requirement));
            requirements.try_for_each(|requirement| {
                recording.add(
                    &file,
                    requirement,
                    frame as i64 - short_by(requirement) as i64,
                    picture,
                )
            })
        })?;
    }
    Ok(recording)
}
