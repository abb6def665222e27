//! All the runs of one build, side by side.

use super::{Golden, Run, RunResult};
use crate::Observer;
use crate::rules::{self, Setup};
use anyhow::{Result, ensure};
use diagnostics::Finding;
use driver::mode::{self, Mode};
use driver::settings::Test;
use driver::{Dut, Plan, no_signal};
use host::threads::side_by_side;
use signal::units::NO_END;
use std::sync::Arc;

type Job<'a> = Box<dyn FnOnce() -> Result<Option<RunResult>> + Send + 'a>;

/// The mode, if there are syncs, and what each plan and each rule with a run of its own came to.
pub fn run_all(
    dut: &Arc<Dut>,
    test: &Test,
    mut plans: Vec<Plan>,
    golden: Option<&Golden>,
    observer: &dyn Observer,
) -> Result<(Option<Mode>, Vec<RunResult>)> {
    observer.stage("finding the syncs", None);
    let mut opening = RunResult {
        script: plans[0].opening(),
        ..RunResult::default()
    };
    let mode = match mode::search(dut, &opening.script) {
        Ok(Ok(lock)) => Mode::new(dut, lock),
        Ok(Err(activity)) => {
            opening.findings = no_signal::findings(dut, &activity)?;
            return Ok((None, vec![opening]));
        }
        Err(error) => {
            opening.take_stop(error, None)?;
            return Ok((None, vec![opening]));
        }
    };
    if !mode.can_be_scanned() {
        opening.findings = rules::too_large_to_scan(dut, &mode);
        return Ok((Some(mode), vec![opening]));
    }
    if !mode.shows_a_picture() {
        plans.truncate(1);
        plans[0].frames = 0..3;
    }

    let has_an_end = plans
        .iter()
        .all(|plan| plan.frames.end < NO_END && plan.open_from.is_none());
    let frames = has_an_end.then(|| plans.iter().map(|plan| plan.frames.end).sum());
    observer.stage("checking frames", frames);
    let first = Run {
        golden,
        observer,
        ..Run::plain(dut, &mode, &plans[0])
    };
    let setup = &Setup {
        dut,
        mode: &mode,
        opening: &plans[0],
        test,
    };
    let mut jobs: Vec<Job> = Vec::new();
    for plan in &plans {
        jobs.push(Box::new(move || Run { plan, ..first }.execute().map(Some)));
    }
    for rule in rules::with_a_run_of_their_own() {
        jobs.push(Box::new(move || rule(setup)));
    }
    let results = side_by_side(jobs).into_iter().filter_map(Result::transpose);
    let mut results = results.collect::<Result<Vec<_>>>()?;
    let has_order = |order| {
        let mut planned = results[..plans.len()].iter();
        planned.any(|result| result.exchanges_colours == order)
    };
    if dut.file_model().is_some() && has_order(true) && has_order(false) {
        results.splice(..plans.len(), in_one_colour_order(first, &plans)?);
    }
    // A simulation ends early only for a fault, such as syncs that die.
    let is_at_fault =
        dut.source.simulator().is_some() && results[0].findings.iter().any(Finding::is_error);
    ensure!(
        results[0].frames_checked > 0 || results[0].has_stopped() || is_at_fault,
        "the trace ends before frame {} is whole; lower --skip, or simulate for longer",
        plans[0].frames.start
    );
    Ok((Some(mode), results))
}

/// A design has one order of its colours, so runs that found different ones are done again with each.
fn in_one_colour_order(like: Run, plans: &[Plan]) -> Result<Vec<RunResult>> {
    let with_order = |order| {
        let jobs = plans.iter().map(|plan| {
            let plan = Plan {
                exchanges_colours: Some(order),
                ..plan.clone()
            };
            move || {
                let (plan, observer) = (&plan, &());
                Run {
                    plan,
                    observer,
                    ..like
                }
                .execute()
            }
        });
        let results = side_by_side(jobs.collect()).into_iter();
        results.collect::<Result<Vec<_>>>()
    };
    let errors = |results: &Vec<RunResult>| {
        let findings = results.iter().flat_map(|result| &result.findings);
        findings.filter(|found| found.is_error()).count()
    };
    Ok(std::cmp::min_by_key(
        with_order(false)?,
        with_order(true)?,
        errors,
    ))
}
