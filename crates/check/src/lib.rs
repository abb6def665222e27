//! A check. In: the settings. Out: a report of what every run of the design showed against what was
//! asked for.

mod settings_file;
mod working_folder;
pub use settings_file::{FILE_NAME, load, load_lab};
pub use working_folder::load_for_a_command;
mod explain;
pub mod lab_file;
mod lab_inputs;
mod merge;
mod result;
mod roles;
mod rules;
mod run;
mod schedule;
mod sheet;

pub use merge::error_report;

use anyhow::{Result, ensure};
use diagnostics::{BuildError, Code, Finding, Report, Stimulus};
use driver::settings::Settings;
use driver::waves::Replay;
use driver::{Dut, black_screen};
use host::threads::with_a_deep_stack;
use result::{RunResult, add_by_cause};
use rules::golden::Golden;
use std::path::Path;
use std::sync::Arc;

/// Whoever waits for a check.
pub trait Observer: Sync {
    fn stage(&self, _what: &str, _frames: Option<u64>) {}

    /// One more frame is done.
    fn advance(&self) {}

    /// Whether a run that has kept `kept` frames should keep another for the report.
    fn wants_frame(&self, _kept: usize, _is_golden_step: bool) -> bool {
        false
    }

    /// Whether it wants only to know if the check is lost, and that as early as can be.
    fn is_a_trial(&self) -> bool {
        false
    }

    /// For a trial, what lit the picture of the design as it was.
    fn lit_by(&self) -> Option<Arc<Stimulus>> {
        None
    }

    /// Whether to end the check with an error, now that a run has found this.
    fn gives_up(&self, _so_far: &[Finding]) -> bool {
        false
    }
}

impl Observer for () {}

/// A check that is done, and whose findings are not yet worded.
struct Examined {
    report: Report,
    findings: Vec<Finding>,
    replays: Vec<Replay>,
}

impl Examined {
    /// The design's files.
    fn sources(&self) -> Vec<&Path> {
        let design = self.replays[0].dut.source.design();
        design.map_or(Vec::new(), |(design, _)| design.source_paths())
    }
}

/// The report, and the run whose waves are the ones to look at, if the design could be run.
pub fn check(settings: &Settings, observer: &dyn Observer) -> Result<(Report, Option<Replay>)> {
    let mut examined = match examine(settings, observer) {
        Err(error)
            if error
                .downcast_ref::<BuildError>()
                .is_some_and(|error| error.fault.is_some()) =>
        {
            return Ok((error_report(settings, &error), None));
        }
        examined => examined?,
    };
    if settings.test.explain {
        explain::explain(settings, observer, &mut examined)?;
    }
    let Examined {
        mut report,
        findings,
        mut replays,
    } = examined;
    let mut errors = findings.iter().filter(|found| found.is_error());
    let error = errors
        .find(|error| error.tick.is_some() || error.code == Code::Stopped)
        .cloned();
    report.findings = merge::worded(&replays[0].dut, settings, findings);
    let replay = replays.swap_remove(error.as_ref().map_or(0, |error| error.run));
    Ok((report, Some(Replay { error, ..replay })))
}

fn examine(settings: &Settings, observer: &dyn Observer) -> Result<Examined> {
    let test = &settings.test;
    let (mut replays, mut results) = (Vec::new(), Vec::new());
    for build in Dut::builds(settings)? {
        observer.stage("building", None);
        let prefix = match &build {
            Some(build) if !results.is_empty() => format!("{}-", build.name),
            _ => String::new(),
        };
        let mut dut = Arc::new(Dut::open(settings, build)?);
        roles::learn(&mut dut)?;
        let golden = (test.golden.as_ref())
            .map(|path| Golden::open(path, &dut, test))
            .transpose()?;
        let (mode, found) = schedule::run_all(&dut, test, golden.as_ref(), &prefix, observer)?;
        for mut result in found {
            result.number(results.len());
            replays.push(Replay {
                dut: dut.clone(),
                mode: mode.clone(),
                script: std::mem::take(&mut result.script),
                error: None,
            });
            results.push(result);
        }
        // Further builds would only repeat a fault, and they have other frames than those asked for.
        if results.iter().any(RunResult::has_failed)
            || !test.set.is_empty()
            || golden.is_some_and(|golden| golden.plain_frames().is_some())
        {
            break;
        }
    }
    let (dut, mode) = (&replays[0].dut.clone(), replays[0].mode.clone());
    let mut findings = merge::merged(dut, &mut results);
    let can_be_woken = dut.own.is_none() && dut.source.simulator().is_some();
    let is_of_the_picture =
        |found: &&mut Finding| matches!(found.code, Code::BlankScreen | Code::Pixel | Code::Object);
    if can_be_woken
        && results.iter().all(|result| !result.has_colour)
        && let Some(found) = findings.iter_mut().find(is_of_the_picture)
    {
        if observer.is_a_trial() {
            found.lit_by = observer.lit_by();
        } else {
            black_screen::advise(dut, test, found)?;
        }
        if let Some(lit_by) = found.lit_by.clone().filter(|_| !found.is_error()) {
            let plan = black_screen::plan_with(dut, test, &lit_by.options)?;
            let (mut result, replay) = rules::lit::judge(dut, plan, &lit_by.options)?;
            ensure!(
                result.has_colour || !observer.is_a_trial(),
                "the edit keeps it black"
            );
            result.number(results.len());
            for found in result.findings.drain(..) {
                add_by_cause(&mut findings, found);
            }
            results.push(result);
            replays.push(replay);
        }
    }
    let frames = results.iter().map(|result| result.frames_checked).sum();
    findings = with_a_deep_stack(|| diagnose::diagnose(&replays, frames, findings))??;
    let is_narrowed = schedule::is_narrowed(dut, test)?;
    let report = merge::report(
        dut,
        mode.as_ref(),
        settings,
        is_narrowed,
        results,
        &mut findings,
    );
    Ok(Examined {
        report,
        findings,
        replays,
    })
}
