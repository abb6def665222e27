//! The plan stage: the runs that one build of a design gets.

use crate::run::Golden;
use anyhow::Result;
use driver::settings::Test;
use driver::{Dut, Plan};
use lab::FileRequirement;
use simulation::sim::Drive;

/// The names of the runs' failing frames start with `prefix`.
pub fn plan(dut: &Dut, test: &Test, golden: Option<&Golden>, prefix: &str) -> Result<Vec<Plan>> {
    let mut plans = plans(dut, test, golden)?;
    for (number, plan) in plans.iter_mut().enumerate() {
        plan.prefix = if number == 0 {
            prefix.to_owned()
        } else {
            format!("{prefix}run-{}-", number + 1)
        };
    }
    Ok(plans)
}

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
    if let Some(lab) = dut.file_model() {
        let is_its = |&index: &usize| {
            let requirement = &lab.file.requirements[index];
            dut.can_drive(requirement)
                && plain.has_inputs_of(&Plan::of_requirement(dut, requirement), dut)
        };
        plain.requirements = (0..lab.file.requirements.len()).filter(is_its).collect();
        if test.frames.is_none() {
            plain.frames.end = plain
                .requirements
                .iter()
                .map(|&index| lab.file.requirements[index].frames.end)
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
    plans.extend(of_requirements(dut, |requirement| {
        dut.can_drive(requirement)
    }));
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
            && dut.file_model().is_none()
            && !matches!(golden, Some(Golden::Named(_)));
        if is_replaced {
            plans.clear();
        }
        plans.push(plain);
    }
    Ok(plans)
}

/// The runs for some of a lab file's requirements. Those with the same inputs share one.
pub fn of_requirements(dut: &Dut, is_wanted: impl Fn(&FileRequirement) -> bool) -> Vec<Plan> {
    let mut plans: Vec<Plan> = Vec::new();
    let requirements = dut
        .file_model()
        .map_or(&[][..], |lab| &lab.file.requirements);
    for (index, requirement) in requirements
        .iter()
        .enumerate()
        .filter(|(_, requirement)| is_wanted(requirement))
    {
        let own = Plan::of_requirement(dut, requirement);
        let alike = plans.iter().position(|plan| plan.has_inputs_of(&own, dut));
        let place = alike.unwrap_or(plans.len());
        if alike.is_none() {
            plans.push(own);
        }
        let plan = &mut plans[place];
        plan.frames = plan.frames.start.min(requirement.frames.start)
            ..plan.frames.end.max(requirement.frames.end);
        plan.requirements.push(index);
        let name = plan.goldens.entry(requirement.frames.start).or_default();
        *name += &format!(
            "{}{}",
            if name.is_empty() { "" } else { "-" },
            requirement.label
        );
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
    Ok(dut.lab.is_some()
        && (!plan.changes.is_empty()
            || !plan
                .initial
                .iter()
                .all(|drive| is_beside_the_lab(dut, drive))))
}
