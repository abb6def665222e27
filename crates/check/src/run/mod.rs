//! The run stage: all the runs of one build, side by side.

mod assertions;
mod golden;
pub mod lockstep;
mod observation;
mod plot;
mod single;

pub use golden::Golden;
pub use observation::Observation;
pub use single::{ahead, execute};

use crate::rules::{self, Setup};
use crate::{Observer, errors};
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::waves::Replay;
use driver::{Dut, Mode, Placement, Plan, Screen, Test, no_signal};
use host::threads::side_by_side;
use itertools::Itertools;
use signal::Frame;
use signal::units::{Frames, NO_END, Ticks};
use simulation::sim::{Script, Stopped};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What one run found out.
#[derive(Default)]
pub struct RunResult {
    pub findings: Vec<Finding>,
    /// Differences from the model that matter only if nothing else explains them.
    pub unexplained: Vec<Finding>,
    pub tested: BTreeSet<Aspect>,
    pub placement: Option<Placement>,
    /// A missing module may have lit some pixel outside the picture.
    pub may_spill: bool,
    /// Whether any was seen on the pins, or may have been.
    pub has_colour: bool,
    pub exchanges_colours: bool,
    pub frames_checked: Frames,
    pub frames: Vec<(String, Frame)>,
    pub plan: Plan,
    pub script: Script,
}

impl RunResult {
    /// Turns a design's stopping into a finding, and passes any other error on.
    pub fn take_stop(&mut self, error: anyhow::Error, tick: Option<Ticks>) -> Result<()> {
        let stopped: Stopped = error.downcast()?;
        let mut found = Finding::error(Code::Stopped, stopped.what).help(stopped.help);
        (found.location, found.tick) = (stopped.location, tick);
        self.findings.push(found);
        Ok(())
    }

    pub fn has_stopped(&self) -> bool {
        self.findings.iter().any(|it| it.code == Code::Stopped)
    }

    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(Finding::is_error) || !self.unexplained.is_empty()
    }

    pub fn replay(&self, dut: &Arc<Dut>, mode: Option<&Mode>) -> Replay {
        Replay {
            dut: dut.clone(),
            mode: mode.cloned(),
            plan: self.plan.clone(),
            script: self.script.clone(),
            error: None,
        }
    }
}

type Job<'a> = Box<dyn FnOnce() -> Result<Option<RunResult>> + Send + 'a>;

/// The mode, if there are syncs, and what each plan and each rule with a run of its own came to.
pub fn run_all(
    dut: &Arc<Dut>,
    test: &Test,
    mut plans: Vec<Plan>,
    golden: Option<&Golden>,
    observer: &dyn Observer,
) -> Result<(Option<Mode>, Vec<RunResult>)> {
    if dut.plots() {
        return Ok((None, plot::run_all(dut, &plans, observer)?));
    }
    if dut.has_unknown_syncs() {
        return Ok((None, vec![RunResult::default()]));
    }
    observer.stage("finding the syncs", None);
    let (mode, opening) = find_syncs(dut, plans[0].opening())?;
    let Some(mode) = &mode.clone().filter(Mode::can_be_scanned) else {
        return Ok((mode, vec![opening]));
    };
    if !mode.shows_a_picture() {
        plans.truncate(1);
        plans[0].frames = 0..3;
    }
    let end =
        |it: &Plan| (it.frames.end < NO_END && it.open_from.is_none()).then_some(it.frames.end);
    observer.stage("checking frames", plans.iter().map(end).sum());
    let setup = &Setup {
        dut,
        mode,
        opening: &plans[0],
        test,
    };
    let mut jobs: Vec<Job> = Vec::new();
    for plan in &plans {
        let job = move || execute(Screen::new(dut, mode, plan), golden, observer).map(Some);
        jobs.push(Box::new(job));
    }
    for rule in rules::with_a_run_of_their_own() {
        jobs.push(Box::new(move || rule(setup)));
    }
    let mut results: Vec<_> = side_by_side(jobs).into_iter().flatten_ok().try_collect()?;
    // A design has one order of its colours, so if the runs disagree, each is done with the other too.
    let mut orders = results[..plans.len()].iter().map(|it| it.exchanges_colours);
    if dut.file_model().is_some() && !orders.all_equal() {
        let again = plans.iter().zip(&results).map(|(plan, result)| {
            let mut plan = plan.clone();
            plan.exchanges_colours = Some(!result.exchanges_colours);
            move || execute(Screen::new(dut, mode, &plan), golden, &())
        });
        let mut others: Vec<_> = side_by_side(again.collect()).into_iter().try_collect()?;
        let faults = |order: &bool| {
            let runs = results[..plans.len()]
                .iter()
                .chain(&others)
                .filter(|it| it.exchanges_colours == *order);
            runs.flat_map(|it| errors(&it.findings)).count()
        };
        let better = std::cmp::min_by_key(false, true, faults);
        for (result, other) in results.iter_mut().zip(&mut others) {
            if other.exchanges_colours == better {
                std::mem::swap(result, other);
            }
        }
    }
    // A simulation ends early only for a fault, such as syncs that die.
    let (first, start) = (&results[0], plans[0].frames.start);
    let is_at_fault = !dut.is_a_trace() && first.findings.iter().any(Finding::is_error);
    ensure!(
        first.frames_checked > 0 || first.has_stopped() || is_at_fault,
        "the trace ends before frame {start} is whole; lower --skip, or simulate for longer"
    );
    Ok((Some(mode.clone()), results))
}

/// The mode if there is one, and a run that says why if no frame of it can be looked at.
fn find_syncs(dut: &Dut, script: Script) -> Result<(Option<Mode>, RunResult)> {
    let (mut mode, mut result) = (None, RunResult::default());
    match Mode::find(dut, &script) {
        Ok(Ok(found)) => mode = Some(found),
        Ok(Err(activity)) => result.findings.push(no_signal::finding(dut, &activity)?),
        Err(error) => result.take_stop(error, None)?,
    }
    if let Some(mode) = mode.as_ref().filter(|mode| !mode.can_be_scanned()) {
        result.findings = rules::too_large_to_scan(dut, mode);
    }
    if !mode.as_ref().is_some_and(Mode::can_be_scanned) && !result.has_stopped() {
        result
            .findings
            .extend(rules::tmds::without_a_picture(dut, &script)?);
    }
    Ok((mode, RunResult { script, ..result }))
}
