use super::{Watcher, say};
use anyhow::{Context, Result, ensure};
use check::{check, lab_file};
use diagnostics::Verdict;
use driver::settings::Settings;
use driver::{Dut, Plan, Playback};
use lab::{Lab, LabFile};
use report::Progress;
use signal::Frame;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const EXAMPLES: &str = "\
Examples:
  vgabench approve                      every lab's frames, into golden/LAB
  vgabench approve --lab lab.toml       the reference's frames, beside the lab file
  vgabench approve my-project --frames 3 --golden my-project/golden

It refuses in CI, and while the design fails its check.";

/// Approve the current frames as the golden ones
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// The folder of golden frames [default: golden]
    #[arg(long, value_name = "DIR")]
    golden: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Verdict> {
    let in_ci =
        std::env::var("CI").is_ok_and(|value| !["", "0", "false"].contains(&value.as_str()));
    ensure!(
        !in_ci,
        "nothing is approved in CI; run `vgabench approve` yourself, look at the frames, and commit them"
    );
    let mut settings = arguments.settings;
    if settings.design.paths.is_empty()
        && let Some(path) = settings
            .test
            .lab
            .as_deref()
            .and_then(|name| lab_file::path_of(name, &crate::BUILT_IN))
    {
        return record(&path).map(|()| Verdict::Pass);
    }
    settings.test.golden = arguments.golden;
    let mut settings = super::load(settings)?;
    ensure!(
        !settings.test.golden_is_elsewhere,
        "the design's vgabench.toml has its `golden` outside its own folder; to write there, name it with --golden"
    );
    let folder = settings
        .test
        .golden
        .take()
        .unwrap_or_else(|| "golden".into());
    let is_stimulus = settings.design.paths.is_empty()
        && settings.test.set.is_empty()
        && settings.test.frames.is_none()
        && settings.test.skip.is_none();

    let checks = if is_stimulus {
        each_own_timing(&settings)
    } else {
        vec![settings.clone()]
    };
    // Nothing is written until everything has passed.
    let mut named = Vec::new();
    for settings in checks {
        let (mut report, _) = check(&settings, &Watcher::keeping(is_stimulus.then_some(0)))?;
        if !report.passed() {
            report.findings = report::save_mismatches(&report.findings, settings.outputs.folder())?;
            say(&(report::terminal(&report) + "nothing was approved; mend that first\n"));
            return Ok(report.verdict);
        }
        let lab = folder.join(report.lab.unwrap_or_default());
        named.extend(
            report
                .frames
                .into_iter()
                .map(|(name, frame)| (lab.join(name + ".png"), frame)),
        );
    }
    let mut changed = Vec::new();
    for (path, frame) in &named {
        changed.push(approve(path, frame)?);
    }
    if !is_stimulus {
        let dut = Dut::first(&settings)?;
        let plan = Plan::requested(&dut, &settings.test, Some(1))?;
        let mut playback = Playback::start(Arc::new(dut), &plan)?;
        for number in 0..plan.frames.end {
            let shown = playback
                .next(false)?
                .with_context(|| format!("the trace has only {number} whole frames"))?;
            if plan.frames.contains(&number) {
                changed.push(approve(
                    &folder.join(format!("frame-{number}.png")),
                    &shown.picture,
                )?);
            }
        }
    }
    let written = changed.iter().filter(|changed| **changed).count();
    say(&format!(
        "{written} approved, {} unchanged\n",
        changed.len() - written
    ));
    Ok(Verdict::Pass)
}

/// Saves the frames of a lab file's reference beside the file.
fn record(path: &Path) -> Result<()> {
    let reference = LabFile::read(path)?.reference;
    ensure!(
        reference.is_some_and(|folder| folder.exists()),
        "the `reference` of {} is not there, so there is nothing to record; put the solution beside it",
        path.display()
    );
    let progress = Progress::shown();
    progress.stage("running the reference", None);
    let lab = lab_file::open(&path.to_string_lossy(), &crate::BUILT_IN)?;
    drop(progress);
    let recording = lab
        .model
        .file_model()
        .and_then(|lab| lab.recording.as_ref());
    let folder = lab_file::frames_folder(path);
    recording.context("a lab file has frames")?.save(&folder)?;
    super::warn_of(&lab);
    say(&format!(
        "recorded the reference's frames in {}; look at them, then hand that folder out with {}\n",
        folder.display(),
        path.display()
    ));
    Ok(())
}

/// The settings for each lab and timing of ours that the command line leaves open.
fn each_own_timing(settings: &Settings) -> Vec<Settings> {
    if settings.test.timing.is_some() {
        return vec![settings.clone()];
    }
    let is_wanted = |lab: &Lab| {
        settings
            .test
            .lab
            .as_ref()
            .is_none_or(|name| name.eq_ignore_ascii_case(&lab.name))
    };
    let mut each = Vec::new();
    for lab in crate::model::labs()
        .into_iter()
        .filter(is_wanted)
        .map(Arc::new)
    {
        for timing in lab.timings() {
            let mut settings = settings.clone();
            settings.test.lab = Some(lab.name.clone());
            settings.test.timing = Some(timing.to_owned());
            settings.loaded_lab = Some(lab.clone());
            each.push(settings);
        }
    }
    // An unknown lab is left for the check to explain.
    if each.is_empty() {
        each.push(settings.clone());
    }
    each
}

/// Leaves a file with the same pixels alone, so that version control shows only real changes.
fn approve(path: &Path, frame: &Frame) -> Result<bool> {
    let has_changed = !Frame::open(path).is_ok_and(|golden| golden == *frame);
    if has_changed {
        frame.save(path)?;
        say(&format!("approved {}\n", path.display()));
    }
    Ok(has_changed)
}
