//! The plan stage: the runs that one build of a design gets.

use crate::run::Golden;
use anyhow::Result;
use driver::{Dut, Plan, Test};
use lab::Case;
use simulation::sim::Drive;

/// The runs, with names that tell their failing frames from each other's and from earlier builds'.
pub fn plan(dut: &Dut, test: &Test, golden: Option<&Golden>, is_first: bool) -> Result<Vec<Plan>> {
    let mut plans = plans(dut, test, golden)?;
    for (number, plan) in (1..).zip(&mut plans) {
        if let (Some(build), false) = (&dut.own, is_first) {
            plan.prefix = format!("{}-", build.name);
        }
        if number > 1 {
            plan.prefix += &format!("run-{number}-");
        }
    }
    Ok(plans)
}

/// The runs of the lab's stimulus and, if anything asks for it, the plain one.
fn plans(dut: &Dut, test: &Test, golden: Option<&Golden>) -> Result<Vec<Plan>> {
    let plain = plain(dut, test, golden)?;
    let (Some(lab), Some(build)) = (&dut.lab, dut.build()) else {
        return Ok(vec![plain]);
    };
    if dut.is_a_trace() || is_narrowed(dut, test)? {
        return Ok(vec![plain]);
    }
    let scenarios = lab.model.stimulus(build);
    let mut plans = Vec::from_iter(scenarios.iter().map(|steps| Plan::of_scenario(dut, steps)));
    plans.extend(of_cases(dut, |it| dut.can_drive(&it.stimulus.inputs())));
    // What is set beside the lab's inputs, such as an enable, holds throughout.
    let mut held = plain.initial.clone();
    held.retain(|drive| is_beside_the_lab(dut, drive));
    for plan in &mut plans {
        plan.initial.splice(..0, held.clone());
    }
    let has_golden_frames = golden.and_then(Golden::plain_frames).is_some();
    let has_own_frames = has_golden_frames || test.frames.is_some() || test.skip.is_some();
    let has_own_inputs = test.set.len() > held.len() || !plain.typing.is_empty();
    if plans.is_empty() || has_own_frames || has_own_inputs {
        // With no inputs, the stimulus is a plain run too. But a file cannot shorten it.
        let is_by_hand = !test.frames_are_from_file && test.sets_from_file == 0;
        let is_alike = lab.inputs.is_empty() && plain.typing.is_empty();
        let is_recorded = dut.file_model().is_some() && dut.built_in_file().is_none();
        let is_needed = is_recorded || matches!(golden, Some(Golden::Named(_)));
        if is_by_hand && is_alike && !is_needed {
            plans.clear();
        }
        plans.push(plain);
    }
    Ok(plans)
}

/// The run that the options describe, through its golden frames and the cases that it fits.
fn plain(dut: &Dut, test: &Test, golden: Option<&Golden>) -> Result<Plan> {
    let mut plain = Plan::requested(dut, test, None)?;
    if let Some(frames) = golden.and_then(Golden::plain_frames) {
        let mut test = test.clone();
        (test.skip, test.frames) = (Some(frames.start), Some(frames.end - frames.start));
        let end = Plan::requested(dut, &test, None)?.frames.end;
        plain.frames.end = plain.frames.end.max(end);
    }
    let cases = dut.cases().iter().filter(|_| dut.built_in_file().is_none());
    for (index, case) in cases.enumerate() {
        let own = Plan::of_case(dut, case);
        if dut.can_drive(&case.stimulus.inputs()) && plain.has_inputs_of(&own, dut) {
            plain.cases.push(index);
            if test.frames.is_none() {
                let open_from = own.open_from.map(|_| plain.frames.end - 1);
                plain.open_from = plain.open_from.or(open_from);
                plain.frames.end = plain.frames.end.max(own.frames.end);
            }
        }
    }
    Ok(plain)
}

/// The runs for some of a lab file's cases. Those with the same inputs share one.
pub fn of_cases(dut: &Dut, is_wanted: impl Fn(&Case) -> bool) -> Vec<Plan> {
    let mut plans: Vec<Plan> = Vec::new();
    let cases = dut.cases().iter().enumerate();
    for (index, case) in cases.filter(|(_, it)| is_wanted(it)) {
        let own = Plan::of_case(dut, case);
        let alike = plans.iter().position(|plan| plan.has_inputs_of(&own, dut));
        let place = alike.unwrap_or(plans.len());
        plans.extend(alike.is_none().then_some(own));
        let (plan, frames) = (&mut plans[place], &case.frames);
        plan.frames = plan.frames.start.min(frames.start)..plan.frames.end.max(frames.end);
        plan.open_from = plan.open_from.or(case.is_open().then_some(frames.start));
        plan.cases.push(index);
        if let Some(caption) = &case.caption {
            let name = plan.goldens.entry(case.recorded().start).or_default();
            if name.is_empty() || *caption != case.name {
                name.clone_from(caption);
            } else if !name.contains(case.label()) {
                *name += &format!("-{}", case.label());
            }
        }
    }
    plans
}

fn is_beside_the_lab(dut: &Dut, drive: &Drive) -> bool {
    dut.own.is_none() && !drive.bits.iter().any(|&bit| dut.wiring.is_wired(bit))
}

/// Whether the command line's `--set` takes the place of a lab's stimulus.
pub fn is_narrowed(dut: &Dut, test: &Test) -> Result<bool> {
    let by_hand = Test {
        set: test.set[test.sets_from_file..].to_vec(),
        ..Test::default()
    };
    let plan = Plan::requested(dut, &by_hand, Some(1))?;
    let is_beside = plan.initial.iter().all(|it| is_beside_the_lab(dut, it));
    Ok(dut.lab.is_some() && !(is_beside && plan.changes.is_empty()))
}
