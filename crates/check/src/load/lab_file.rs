//! From `--lab` to a lab. For a lab file, that takes running its reference, or opening its frames.

use super::measure::measure;
use crate::{check, plan};
use anyhow::{Context, Result, anyhow, bail};
use diagnostics::{Aspect, Finding, Status};
use driver::settings::{BuiltIn, Settings};
use driver::{Dut, Plan, Playback, Plotter};
use host::journal::Journal;
use host::{cache, files};
use lab::{Case, FileModel, Lab, LabFile, Measurement, Picture, Recording};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The lab file that `--lab` names, unless it names one of our labs, or nothing.
pub fn path_of(name: &str, built_in: &BuiltIn) -> Option<PathBuf> {
    let path = Path::new(name);
    let is_a_path = path.exists() || name.contains('/') || files::extension(path) == "toml";
    match built_in.lab_named(name) {
        Ok(_) => None,
        Err(_) if path.is_dir() => Some(path.join("lab.toml")),
        Err(_) => is_a_path.then(|| path.to_owned()),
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
    let mut folder = frames_folder(&path);
    // What these frames say of the reference may be out of date.
    let mut index = Recording::read_index(&folder).ok();
    index.iter_mut().for_each(|index| index.measured.clear());
    let file = LabFile::read_with(&path, index.as_ref())?;
    if let Some(reference) = file.reference_at_hand() {
        let paths = [&path, reference].map(files::resolved);
        // A supplied file that is gone must not be taken from the frames that are to be replaced.
        let file = LabFile::read(&path)?;
        let supplied = Vec::from_iter(file.each_part().iter().map(|it| &it.target.supplied));
        let key = (
            cache::own_identity(),
            std::fs::read(&path)?,
            paths,
            supplied,
            &file.target.starter,
        );
        folder = cache::entry_by_journal("lab", &key, |folder, journal| {
            journal.add(&reference.join(crate::FILE_NAME));
            record_parts(&file, &journal)?.save(folder)
        })?;
    } else if !Recording::is_in(&folder) {
        let place = file.reference.map(|it| format!(" in {}", it.display()));
        let (path, place, folder) = (path.display(), place.unwrap_or_default(), folder.display());
        bail!(
            "{path} has neither its reference{place} nor its frames in {folder}; put one of them beside it"
        );
    }
    Ok(FileModel::open(&path, &folder)?.into_lab())
}

fn record_parts(file: &LabFile, journal: &Journal) -> Result<Recording> {
    let mut whole = Recording::new([8; 3]);
    for part in file.each_part().iter().filter(|it| it.awaits_measurement()) {
        let measured = measure_part(part, journal)?;
        whole.measured.insert(part.part.clone(), measured);
    }
    for part in LabFile::read_with(&file.path, Some(&whole))?.each_part() {
        whole.add_part(part, record(&checked_reference(part, journal)?, part)?);
    }
    Ok(whole)
}

fn measure_part(part: &LabFile, journal: &Journal) -> Result<Measurement> {
    let attempt = |part: &LabFile| {
        let dut = Dut::first(&of_the_reference(part, journal)?);
        let measured = dut.and_then(|dut| measure(&Arc::new(dut), part));
        measured.map_err(|error| anyhow!("{}: {error:#}", unusable(part)))
    };
    match attempt(part) {
        // A sync generator has neither the encoder that the lab's `picture` is at, nor its ports.
        Err(error) if part.borrows_its_picture && part.target.picture != Picture::default() => {
            let mut plain = part.clone();
            plain.target.picture = Picture::default();
            Ok(Measurement {
                has_own_pins: true,
                ..attempt(&plain).or(Err(error))?
            })
        }
        result => result,
    }
}

fn unusable(file: &LabFile) -> String {
    let words = format!("the reference of {} cannot be used", file.path.display());
    match file.part.as_str() {
        "" => words,
        label => format!("{words} for {label}"),
    }
}

fn of_the_reference(file: &LabFile, journal: &Journal) -> Result<Settings> {
    let mut settings = Settings::default();
    settings.design.paths.extend(file.reference.clone());
    settings.is_a_submission = true;
    settings.journal = Some(journal.clone());
    settings.loaded_lab = Some(Arc::new(FileModel::new(file.clone(), None).into_lab()));
    crate::load(settings).context(unusable(file))
}

/// The reference of a lab file, if it passes and has the lab's inputs.
fn checked_reference(file: &LabFile, journal: &Journal) -> Result<Arc<Dut>> {
    let (path, unusable) = (file.path.display(), unusable(file));
    let settings = of_the_reference(file, journal)?;
    let (report, _) = check(&settings, &()).map_err(|error| anyhow!("{unusable}: {error:#}"))?;
    let dut = Dut::first(&settings)?;
    if let Some(why) = dut.why_unknown() {
        bail!("{unusable}: its picture is not known, since {why}");
    }
    for case in dut.cases() {
        dut.wiring
            .can_take(&case.stimulus.typing.lines())
            .context(unusable.clone())?;
    }
    let mut inputs = dut.inputs().iter().map(|input| &input.name);
    let missing = dut.names_of_missing_inputs();
    let is_for_another_part = |name| file.is_one_of_several && !missing.contains(&name);
    if let Some(name) = inputs.find(|&name| !dut.wiring.has(name) && !is_for_another_part(name)) {
        bail!(
            "{unusable}: it has no input `{name}` of that width; correct [inputs], or add the port's name to `aliases`"
        );
    } else if dut.is_a_trace() {
        bail!("{unusable}: it is a trace, and its inputs cannot be driven");
    }
    // A claim that is worth no points must hold of it too.
    let rows = report
        .requirements
        .iter()
        .filter(|row| row.status == Status::Failed);
    let is_a_fault = |found: &&Finding| {
        let has_failed = rows
            .clone()
            .any(|row| found.requirements.contains(&row.label));
        found.is_error() || has_failed || found.is_a_gap && !found.requirements.is_empty()
    };
    if let Some(fault) = report.findings.iter().find(is_a_fault) {
        let place = fault.location.as_ref().map(|place| format!(" ({place})"));
        let (message, place) = (&fault.message, place.unwrap_or_default());
        let is_a_claim = matches!(fault.aspects.first(), Some(Aspect::Lab(_)));
        let keys = if is_a_claim {
            "that requirement"
        } else {
            "the `timing` and `clock`"
        };
        bail!("the reference fails its own lab: {message}{place}; mend it, or {keys} in {path}");
    }
    Ok(Arc::new(dut))
}

fn record_drawings(dut: &Dut, plan: &Plan, file: &LabFile, to: &mut Recording) -> Result<()> {
    let mut plotter = Plotter::new(dut, plan)?;
    for frame in 0..plan.frames.end {
        for case in plan.cases.iter().map(|&at| &dut.cases()[at]) {
            if case.recorded().contains(&frame) {
                to.add_drawing(file, case, frame, &plotter.draw(frame)?)?;
            }
        }
    }
    Ok(())
}

/// The frames that each case needs.
fn record(dut: &Arc<Dut>, file: &LabFile) -> Result<Recording> {
    let mut recording = Recording::new(dut.source.depth);
    for plan in plan::of_cases(dut, |_| true) {
        if dut.plots() {
            record_drawings(dut, &plan, file, &mut recording)?;
            continue;
        }
        let mut playback = Playback::start(dut.clone(), &plan)?;
        let cases = plan.cases.iter().map(|&at| &dut.cases()[at]);
        for frame in 0..cases
            .clone()
            .map(|case| case.recorded().end)
            .max()
            .unwrap_or(0)
        {
            let picture = playback.picture()?;
            for case in cases.clone() {
                let frames = case.recorded();
                if frame + case.lag >= frames.start && frame < frames.end {
                    recording.add(file, case, frame as i64, &picture)?;
                }
            }
        }
    }
    // A lag may reach back before frame 0, when no input has acted yet.
    let short_by = |it: &Case| it.lag.saturating_sub(it.frames.start);
    if let Some(frames @ 1..) = file.cases.iter().map(short_by).max() {
        let mut playback = Playback::start(dut.clone(), &Plan::at_rest(frames))?;
        for frame in 0..frames {
            let picture = playback.picture()?;
            for case in file.cases.iter().filter(|it| frame < short_by(it)) {
                let number = frame as i64 - short_by(case) as i64;
                recording.add(file, case, number, &picture)?;
            }
        }
    }
    Ok(recording)
}
