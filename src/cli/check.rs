use super::overwriting::refuse_input;
use super::{Watcher, command_line, say};
use crate::base::files;
use crate::check::settings::{Outputs, Settings};
use crate::check::{check, error_report};
use crate::finding::{Report, Verdict};
use crate::report;
use anyhow::{Result, anyhow};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FRAMES_IN_A_PAGE: usize = 4;
const NO_WAVES: &str = "$comment the design could not be checked $end\n$enddefinitions $end\n";

const EXAMPLES: &str = "\
Examples:
  vgabench check --lab patterns
  vgabench check my-project --lab objects --html report.html
  vgabench check my-project --timing 640x480 --explain
  vgabench check top.v sync.v --clock 50MHz --pin 'reset=!KEY[0]'
  vgabench check pins.vcd --timing 800x600";

/// Check our RTL or, with PATH, your design or trace
///
/// With --lab or --timing the question is "does it meet this specification?". With neither it is
/// "will a monitor show it?".
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// Compare with approved frames: a PNG file, or a folder that `approve` wrote
    #[arg(long, value_name = "PATH", help_heading = "Checks")]
    golden: Option<PathBuf>,
    /// Make warnings errors
    #[arg(long, help_heading = "Checks")]
    strict: bool,
    /// Also run from two random power-up states, and report a difference
    #[arg(long, help_heading = "Checks")]
    power_up: bool,
    /// Look for a change to one line that removes each error, and prove it by simulation
    #[arg(long, help_heading = "Checks")]
    explain: bool,

    #[command(flatten)]
    outputs: Outputs,
}

pub(super) fn run(arguments: Arguments) -> Result<Verdict> {
    let mut settings = arguments.settings;
    settings.test.golden = arguments.golden;
    settings.test.strict = arguments.strict;
    settings.test.power_up = arguments.power_up;
    settings.test.explain = arguments.explain;
    settings.takes_only_facts = arguments.outputs.gradescope.is_some();
    settings.outputs = arguments.outputs;
    // The lab comes first, so that whatever else goes wrong, the reports have its points.
    let verdict = settings
        .load_lab()
        .and_then(|()| settings.clone().for_a_command())
        .and_then(|whole| {
            settings = whole;
            check_and_report(&settings)
        });
    verdict.inspect_err(|error| report_error(&settings, error))
}

fn check_and_report(settings: &Settings) -> Result<Verdict> {
    let Outputs { html, waves, .. } = &settings.outputs;
    for path in settings.outputs.files() {
        refuse_input(&path, settings)?;
    }
    let watcher = Watcher::keeping(html.as_ref().map(|_| FRAMES_IN_A_PAGE));
    let (mut report, replay) = check(settings, &watcher)?;
    drop(watcher);
    let saved = report::save_mismatches(&mut report.findings, settings.outputs.folder());
    if !prints_json(settings) {
        say(&report::terminal(&report));
    }
    saved?;
    match (waves, replay) {
        (Some(path), Some(replay)) => replay.write_waves(path)?,
        (Some(path), None) => files::write(path, NO_WAVES)?,
        (None, _) => {}
    }
    for (path, text) in texts(settings, &report) {
        files::write(path, text?)?;
    }
    if prints_json(settings) {
        say(&report.to_json());
    }
    Ok(report.verdict())
}

fn prints_json(settings: &Settings) -> bool {
    settings.outputs.json.as_deref() == Some(Path::new("-"))
}

/// Each report file that was asked for but the waves, and its text.
fn texts<'a>(settings: &'a Settings, report: &Report) -> Vec<(&'a PathBuf, Result<String>)> {
    let Outputs {
        json,
        junit,
        html,
        gradescope,
        ..
    } = &settings.outputs;
    let mut texts = Vec::new();
    if let Some(path) = html {
        texts.push((path, report::html(report, &command_line())));
    }
    if let Some(path) = gradescope {
        texts.push((path, Ok(report::gradescope(report))));
    }
    if let Some(path) = junit {
        texts.push((path, Ok(report::junit(report))));
    }
    if let Some(path) = json
        && !prints_json(settings)
    {
        texts.push((path, Ok(report.to_json())));
    }
    texts
}

/// Writes every report that can be written, so that none is left over from an earlier check.
fn report_error(settings: &Settings, error: &anyhow::Error) {
    let report = error_report(settings, error);
    let mut texts = texts(settings, &report);
    if let Some(path) = &settings.outputs.waves {
        texts.push((path, Ok(NO_WAVES.to_owned())));
    }
    for (path, text) in texts {
        // The error that is about to be shown matters more than one of these.
        let _ = refuse_input(path, settings).and_then(|()| files::write(path, text?));
    }
    if prints_json(settings) {
        say(&report.to_json());
    }
}

/// The same for a command line that cannot be parsed, as far as it names its reports.
pub(super) fn report_bad_usage(words: &[OsString], error: &clap::Error) {
    let mut settings = Settings::default();
    let mut reports = settings.outputs.files_by_flag();
    let mut words = words.iter().map(|word| word.to_string_lossy()).peekable();
    while let Some(word) = words.next() {
        let (flag, value) = word
            .split_once('=')
            .map_or((&*word, None), |(flag, value)| (flag, Some(value)));
        match reports.iter_mut().find(|(known, _)| *known == flag) {
            Some((_, path)) => {
                **path = value
                    .map(PathBuf::from)
                    .or_else(|| Some((*words.next_if(|next| !next.starts_with("--"))?).into()))
            }
            None if Path::new(&*word).exists() => settings.design.paths.push((*word).into()),
            None => {}
        }
    }
    let text = error.to_string();
    let first_line = text.lines().next().unwrap_or_default();
    report_error(
        &settings,
        &anyhow!("{}", first_line.trim_start_matches("error: ")),
    );
}
