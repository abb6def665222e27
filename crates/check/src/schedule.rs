//! Choosing the runs that one build of a design gets, and doing them side by side.

use super::Observer;
use super::result::RunResult;
use super::rules::golden::Golden;
use super::rules::{resets, rough, syncs};
use super::run::Run;
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use driver::mode::{self, Mode};
use driver::no_signal;
use driver::plan::Plan;
use driver::settings::Test;
use host::threads::side_by_side;
use lab::Demand;
use signal::units::NO_END;
use simulation::sim::Drive;
use std::sync::Arc;

/// The runs of the lab's stimulus and, if anything asks for it, the plain one.
fn plans(dut: &Dut, test: &Test, golden: Option<&Golden>) -> Result<Vec<Plan>> {
    let golden_frames = golden.and_then(Golden::plain_frames);
    let mut plain = Plan::requested(dut, test, None)?;
    if let Some(frames) = &golden_frames {
        let longest = Test {
            frames: Some(frames.end - frames.start),
            skip: Some(frames.start),
            ..test.clone()
        };
        plain.frames.end = plain
            .frames
            .end
            .max(Plan::requested(dut, &longest, None)?.frames.end);
    }
    if let Some(lab) = dut.described() {
        let is_its = |&index: &usize| {
            let demand = &lab.file.demands[index];
            dut.can_drive(demand) && plain.has_inputs_of(&Plan::of_demand(dut, demand), dut)
        };
        plain.demands = (0..lab.file.demands.len()).filter(is_its).collect();
        if test.frames.is_none() {
            plain.frames.end = plain
                .demands
                .iter()
                .map(|&index| lab.file.demands[index].frames.end)
                .fold(plain.frames.end, u64::max);
        }
    }
    let (Some(lab), Some(build), Some(_)) = (&dut.lab, dut.build(), dut.source.simulator()) else {
        return Ok(vec![plain]);
    };
    if is_narrowed(dut, test)? {
        return Ok(vec![plain]);
    }
    // What is set beside the lab's inputs, such as an enable, holds throughout.
    let held: Vec<_> = plain
        .initial
        .iter()
        .filter(|drive| is_beside_the_lab(dut, drive))
        .cloned()
        .collect();
    let scenarios = lab.model.stimulus(build, dut.audience());
    let mut plans = Vec::from_iter(
        scenarios
            .iter()
            .map(|scenario| Plan::of_scenario(dut, scenario)),
    );
    plans.extend(of_demands(dut, |demand| dut.can_drive(demand)));
    for plan in &mut plans {
        plan.initial.splice(..0, held.iter().cloned());
    }
    let has_own_frames = golden_frames.is_some() || test.frames.is_some() || test.skip.is_some();
    if plans.is_empty() || has_own_frames || test.set.len() > held.len() || !plain.typing.is_empty()
    {
        // With no inputs, the stimulus is a plain run too. But a file cannot shorten it.
        let is_replaced = !test.frames_are_from_file
            && test.sets_from_file == 0
            && plain.typing.is_empty()
            && lab.inputs.is_empty()
            && dut.described().is_none()
            && !matches!(golden, Some(Golden::Named(_)));
        if is_replaced {
            plans.clear();
        }
        plans.push(plain);
    }
    Ok(plans)
}

/// The runs for some of a lab file's requirements. Those with the same inputs share one.
pub(super) fn of_demands(dut: &Dut, is_wanted: impl Fn(&Demand) -> bool) -> Vec<Plan> {
    let mut plans: Vec<Plan> = Vec::new();
    let demands = dut.described().map_or(&[][..], |lab| &lab.file.demands);
    for (index, demand) in demands
        .iter()
        .enumerate()
        .filter(|(_, demand)| is_wanted(demand))
    {
        let own = Plan::of_demand(dut, demand);
        let alike = plans.iter().position(|plan| plan.has_inputs_of(&own, dut));
        let place = alike.unwrap_or(plans.len());
        if alike.is_none() {
            plans.push(own);
        }
        let plan = &mut plans[place];
        plan.frames =
            plan.frames.start.min(demand.frames.start)..plan.frames.end.max(demand.frames.end);
        plan.demands.push(index);
        let name = plan.goldens.entry(demand.frames.start).or_default();
        *name += &format!("{}{}", if name.is_empty() { "" } else { "-" }, demand.label);
    }
    plans
}

fn is_beside_the_lab(dut: &Dut, drive: &Drive) -> bool {
    dut.own.is_none() && !drive.bits.iter().any(|&bit| dut.wiring.is_wired(bit))
}

/// Whether the command line's `--set` takes the place of a lab's stimulus.
pub(super) fn is_narrowed(dut: &Dut, test: &Test) -> Result<bool> {
    let by_hand = Test {
        set: test.set[test.sets_from_file..].to_vec(),
        ..Test::default()
    };
    let plan = Plan::requested(dut, &by_hand, Some(1))?;
    Ok(dut.lab.is_some()
        && (!plan.changes.is_empty()
            || !plan
                .initial
                .iter()
                .all(|drive| is_beside_the_lab(dut, drive))))
}

type Job<'a> = Box<dyn FnOnce() -> Result<RunResult> + Send + 'a>;

pub(super) fn run_all(
    dut: &Arc<Dut>,
    test: &Test,
    golden: Option<&Golden>,
    prefix: &str,
    observer: &dyn Observer,
) -> Result<(Option<Mode>, Vec<RunResult>)> {
    let mut plans = plans(dut, test, golden)?;
    for (number, plan) in plans.iter_mut().enumerate() {
        plan.prefix = if number == 0 {
            prefix.to_owned()
        } else {
            format!("{prefix}run-{}-", number + 1)
        };
    }
    observer.stage("finding the syncs", None);
    let mut unlocked = RunResult {
        script: plans[0].opening(),
        ..RunResult::default()
    };
    let mode = match mode::search(dut, &unlocked.script) {
        Ok(Ok(lock)) => Mode::new(dut, lock),
        Ok(Err(activity)) => {
            return Ok((
                None,
                vec![RunResult {
                    findings: no_signal::findings(dut, &activity)?,
                    ..unlocked
                }],
            ));
        }
        Err(error) => {
            return unlocked
                .take_stop(error, None)
                .map(|()| (None, vec![unlocked]));
        }
    };
    if !mode.can_be_scanned() {
        unlocked.findings = syncs::findings(dut, &mode, [None, None], None);
        if !unlocked.findings.iter().any(Finding::is_error) {
            let too_large =
                Finding::error(Code::UnsteadySync, "the syncs are irregular, and far apart");
            unlocked
                .findings
                .push(too_large.about(&[Aspect::HsyncPulse, Aspect::VsyncPulse]));
        }
        return Ok((Some(mode), vec![unlocked]));
    }
    if !mode.shows_a_picture() {
        plans.truncate(1);
        plans[0].frames = 0..3;
    }

    let has_an_end = plans
        .iter()
        .all(|plan| plan.frames.end < NO_END && plan.open_from.is_none());
    observer.stage(
        "checking frames",
        has_an_end.then(|| plans.iter().map(|plan| plan.frames.end).sum()),
    );
    let mode_ref = &mode;
    let run = |plan: &Plan, observer: &dyn Observer| {
        Run {
            dut,
            mode: mode_ref,
            plan,
            golden,
            observer,
        }
        .execute()
    };
    let job = |plan| -> Job { Box::new(move || run(plan, observer)) };
    let mut jobs: Vec<Job> = plans.iter().map(job).collect();
    if plans[0].is_stimulus || test.set.is_empty() {
        if dut.own.is_some() {
            jobs.push(Box::new(|| rough::run(dut)));
        } else if mode.shows_a_picture() && dut.demands(Aspect::BlackInReset) {
            jobs.push(Box::new(|| resets::held(dut, mode_ref, &plans[0])));
        }
    }
    if dut.own.is_none() && mode.shows_a_picture() {
        jobs.push(Box::new(|| resets::never_pressed(dut, mode_ref, &plans[0])));
    }
    if test.power_up {
        jobs.push(Box::new(|| {
            resets::power_up(dut, &Plan::requested(dut, test, None)?)
        }));
    }
    let mut results = side_by_side(jobs).into_iter().collect::<Result<Vec<_>>>()?;
    // A design has one order of its colours, so runs that found different ones are done again with each.
    let orders = Vec::from_iter(
        results[..plans.len()]
            .iter()
            .map(|result| result.exchanges_colours),
    );
    if dut.described().is_some() && orders.contains(&true) && orders.contains(&false) {
        let mut tried = Vec::new();
        for order in [false, true] {
            let plans = Vec::from_iter(plans.iter().map(|plan| Plan {
                exchanges_colours: Some(order),
                ..plan.clone()
            }));
            let again = plans.iter().map(|plan| move || run(plan, &()));
            tried.push(
                side_by_side(again.collect())
                    .into_iter()
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        let errors = |results: &Vec<RunResult>| {
            results
                .iter()
                .flat_map(|result| &result.findings)
                .filter(|found| found.is_error())
                .count()
        };
        results.splice(
            ..plans.len(),
            tried.into_iter().min_by_key(errors).unwrap_or_default(),
        );
    }
    // A simulation ends early only for a fault, such as syncs that die.
    let is_at_fault = dut.source.simulator().is_some()
        && results[0].findings.iter().any(|found| found.is_error());
    ensure!(
        results[0].frames_checked > 0 || results[0].has_stopped() || is_at_fault,
        "the trace ends before frame {} is whole; lower --skip, or simulate for longer",
        plans[0].frames.start
    );
    Ok((Some(mode), results))
}
