//! A check. In: the settings. Out: a report of what every run of the design showed against what was
//! asked for. It is a pipeline of values, which `examine` spells out.

mod black_picture;
mod build;
mod explain;
mod judge;
mod load;
mod parts;
mod plan;
mod report;
mod rules;
mod run;
mod sheet;

pub use load::{
    FILE_NAME, approved, lab_file, load, load_for_a_command, load_lab, settings_path, settings_text,
};
pub use parts::check_parts;
pub use report::error_report;

use anyhow::Result;
use diagnostics::{BuildError, Code, Finding, Report, Stimulus};
use driver::waves::Replay;
use driver::{Dut, Plan, Settings};
use host::threads::with_a_deep_stack;
use run::{Golden, RunResult};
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
    fn is_a_recheck(&self) -> bool {
        false
    }

    /// For such a recheck, what lit the picture of the design as it was.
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
    let (report, replays) = check_parts(settings, observer)?;
    let replay = replays.into_iter().min_by_key(|it| it.error.is_none());
    Ok((report, replay))
}

/// The same, for a lab that builds one thing.
fn check_one(settings: &Settings, observer: &dyn Observer) -> Result<(Report, Option<Replay>)> {
    let has_a_verdict = |error: &BuildError| error.fault.is_some() || error.lacks_a_module;
    let mut examined = match examine(settings, observer) {
        Err(error) if error.downcast_ref().is_some_and(has_a_verdict) => {
            return Ok((error_report(settings, &error), None));
        }
        examined => examined?,
    };
    if settings.test.explain {
        examined.report.findings = explain::explain(settings, observer, &examined)?;
    }
    let (mut report, mut replays) = (examined.report, examined.replays);
    if observer.wants_frame(0, false) {
        report::add_frames(&mut report.findings, &replays)?;
    }
    let has_a_moment = |found: &&Finding| found.tick.is_some() || found.code == Code::Stopped;
    let error = errors(&report.findings).find(has_a_moment).cloned();
    let report = report::worded(&replays[0].dut, &settings.test, report);
    let replay = replays.swap_remove(error.as_ref().map_or(0, |error| error.run));
    Ok((report, Some(Replay { error, ..replay })))
}

fn examine(settings: &Settings, observer: &dyn Observer) -> Result<Examined> {
    let test = &settings.test;
    let (mut replays, mut results) = (Vec::new(), Vec::new());
    for own in Dut::builds(settings)? {
        observer.stage("building", None);
        let dut = build::build(settings, own)?;
        Plan::requested(&dut, test, None)?.require_its_inputs()?;
        let golden = Golden::open(&dut, test)?;
        let plans = plan::plan(&dut, test, golden.as_ref(), results.is_empty())?;
        let (mode, runs) = run::run_all(&dut, test, plans, golden.as_ref(), observer)?;
        replays.extend(runs.iter().map(|run| run.replay(&dut, mode.as_ref())));
        results.extend(runs);
        // Further builds would only repeat a fault, and they have other frames than those asked for.
        let has_own_frames = golden.is_some_and(|golden| golden.plain_frames().is_some());
        if results.iter().any(RunResult::has_failed) || !test.set.is_empty() || has_own_frames {
            break;
        }
    }
    let dut = &replays[0].dut.clone();
    let (mut findings, mut tested) = judge::judge(dut, &results);
    if let Some(place) = black_picture::finding_on_it(dut, &results, &findings) {
        let found = black_picture::advised(dut, test, observer, findings[place].clone())?;
        if let Some(options) = found.options_to_try().filter(|_| !found.is_error()) {
            let (mode, lit) = black_picture::run_lit(dut, test, observer, options)?;
            for found in judge::from_run(results.len(), &lit.findings) {
                judge::add_by_cause(&mut findings, judge::unless_of_the_missing(dut, found));
            }
            replays.push(lit.replay(dut, Some(&mode)));
            tested.extend(lit.tested.clone());
            results.push(lit);
        }
        findings[place] = found;
    }
    let frames = results.iter().map(|result| result.frames_checked).sum();
    let placement = results.iter().find_map(|result| result.placement);
    let findings =
        with_a_deep_stack(|| diagnose::diagnose(&replays, frames, placement, findings))??;
    let report = report::report(
        dut,
        replays[0].mode.as_ref(),
        settings,
        results,
        findings,
        tested,
    )?;
    Ok(Examined { report, replays })
}

fn errors(findings: &[Finding]) -> impl Iterator<Item = &Finding> {
    findings.iter().filter(|found| found.is_error())
}
