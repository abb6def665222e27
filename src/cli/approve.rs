use super::{Watcher, say};
use crate::run::{BUILT_IN, play, save_pictures};
use anyhow::{Context, Result, bail};
use check::approved::{self, Approved};
use check::{check, lab_file};
use diagnostics::Verdict;
use driver::settings::Settings;
use lab::LabFile;
use signal::Frame;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const USUAL_FOLDER: &str = "golden";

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
    if std::env::var("CI").is_ok_and(|value| !["", "0", "false"].contains(&value.as_str())) {
        let help = "run `vgabench approve` yourself, look at the frames, and commit them";
        bail!("nothing is approved in CI; {help}");
    }
    let mut settings = arguments.settings;
    if let (Some(name), []) = (&settings.test.lab, &settings.design.paths[..])
        && let Some(path) = lab_file::path_of(name, &BUILT_IN)
    {
        return record(&path).map(|()| Verdict::Pass);
    }
    settings.test.golden = arguments.golden;
    let mut settings = super::load(settings)?;
    if settings.test.golden_is_elsewhere {
        let help = "to write there, name it with --golden";
        bail!("the design's vgabench.toml has its `golden` outside its own folder; {help}");
    }
    let test = &mut settings.test;
    let is_stimulus = settings.design.paths.is_empty()
        && test.set.is_empty()
        && test.frames.or(test.skip).is_none();
    let folder = test.golden.get_or_insert(USUAL_FOLDER.into()).clone();
    let (mut stored, held) = (None, approved::numbered_frames(&folder));
    // The labs' own frames have folders below it, and leave another design's alone.
    if !is_stimulus {
        stored = Approved::read(&folder)?;
        approved::recall(&mut settings)?;
    }
    let (stimulus, test) = (Approved::of(&settings.test), &mut settings.test);
    let is_the_same = stored.as_ref().is_some_and(|it| it.is_like(&stimulus));
    test.golden = None;
    if is_the_same
        && test.frames.or(test.skip).is_none()
        && let (Some(&first), Some(last)) = (held.first(), held.last())
    {
        (test.skip, test.frames) = (Some(first), Some((last - first).saturating_add(1)));
    }

    // Nothing is written until everything has passed.
    let mut named = Vec::new();
    for settings in checks(&settings, is_stimulus) {
        let (mut report, _) = check(&settings, &Watcher::keeping(is_stimulus.then_some(0)))?;
        if !report.passed() {
            save_pictures(&mut report, &settings)?;
            say(report::terminal(&report) + "nothing was approved; mend that first\n");
            return Ok(report.verdict);
        }
        let lab = folder.join(report.lab.unwrap_or_default());
        for (name, frame) in report.frames {
            named.push((lab.join(name + ".png"), frame));
        }
    }
    let (mut approved, mut unchanged) = (0, 0);
    // A file with the same pixels is left alone, so that version control shows only real changes.
    let mut approve = |path: &Path, frame: &Frame| {
        if Frame::open(path).is_ok_and(|golden| golden == *frame) {
            unchanged += 1;
        } else {
            frame.save(path)?;
            say(format!("approved {}\n", path.display()));
            approved += 1;
        }
        anyhow::Ok(())
    };
    for (path, frame) in &named {
        approve(path, frame)?;
    }
    if !is_stimulus {
        let (_, plan, mut playback) = play(&settings, Some(1))?;
        let left = held
            .iter()
            .find(|it| !is_the_same && !plan.frames.contains(it));
        if let (Some(left), Some(other)) = (left, stored) {
            let (folder, words) = (folder.display(), other.in_words());
            let help = "delete the old frames, or name another folder with --golden";
            bail!("{folder}/frame-{left}.png was approved with {words}, and would stay; {help}");
        }
        for number in 0..plan.frames.end {
            let too_short = || format!("the trace has only {number} whole frames");
            let shown = playback.next(false)?.with_context(too_short)?;
            if plan.frames.contains(&number) {
                approve(&folder.join(format!("frame-{number}.png")), &shown.picture)?;
            }
        }
        super::say_each(playback.notes());
        if let Some(left) = left {
            say(format!(
                "no inputs are recorded, since those of frame-{left}.png are not known\n"
            ));
        } else {
            stimulus.save(&folder)?;
            say(format!("these frames are with {}\n", stimulus.in_words()));
        }
    }
    say(format!("{approved} approved, {unchanged} unchanged\n"));
    Ok(Verdict::Pass)
}

/// Saves the frames of a lab file's reference beside the file.
fn record(path: &Path) -> Result<()> {
    let (file, folder) = (path.display(), lab_file::frames_folder(path));
    if LabFile::read(path)?.reference_at_hand().is_none() {
        let help = "put the solution beside it";
        bail!("the `reference` of {file} is not there, so there is nothing to record; {help}");
    }
    let progress = super::progress("running the reference");
    let lab = lab_file::open(&path.to_string_lossy(), &BUILT_IN)?;
    drop(progress);
    let recording = lab.model.file_model().and_then(|it| it.recording.as_ref());
    recording.context("a lab file has frames")?.save(&folder)?;
    super::warn_of(&lab);
    let next = format!("look at them, then hand that folder out with {file}");
    let folder = folder.display();
    say(format!(
        "recorded the reference's frames in {folder}; {next}\n"
    ));
    Ok(())
}

/// For the labs' own stimulus, a check of each lab and timing that the command line leaves open.
fn checks(settings: &Settings, is_stimulus: bool) -> Vec<Settings> {
    let (mut labs, name) = (crate::model::labs(), settings.test.lab.as_ref());
    labs.retain(|lab| name.is_none_or(|name| name.eq_ignore_ascii_case(&lab.name)));
    // An unknown lab is left for the check to explain.
    if !is_stimulus || settings.test.timing.is_some() || labs.is_empty() {
        return vec![settings.clone()];
    }
    let mut checks = Vec::new();
    for lab in labs.into_iter().map(Arc::new) {
        for timing in lab.timings() {
            let mut settings = settings.clone();
            settings.test.lab = Some(lab.name.clone());
            settings.test.timing = Some(timing.to_owned());
            settings.loaded_lab = Some(lab.clone());
            checks.push(settings);
        }
    }
    checks
}
