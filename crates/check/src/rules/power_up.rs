//! With `--power-up`: frames from two random power-up states that differ from those from registers at 0.

use super::{Setup, mismatch};
use crate::run::RunResult;
use anyhow::{Result, bail};
use diagnostics::{Aspect, Code, Finding, Measured};
use driver::{Dut, Plan, Playback, is_the_designs_fault};
use lab::difference;
use std::sync::Arc;

pub fn rule(Setup { dut, test, .. }: &Setup) -> Result<Option<RunResult>> {
    if !test.power_up {
        return Ok(None);
    }
    let zeroed = Plan::requested(dut, test, None)?;
    if dut.is_a_trace() {
        bail!("--power-up needs a design to simulate, not a trace");
    }
    let (mut result, mut random) = (RunResult::default(), zeroed.clone());
    for seed in [1, 2] {
        random.seed = seed;
        let lead =
            format!("the design depends on how its registers power up: from random state {seed}, ");
        let (found, list) = match compare(dut, &zeroed, &random, &lead) {
            // The run from zero may have ended in the same way, and then that is the finding.
            Err(error) if is_the_designs_fault(&error) => {
                let found = Finding::error(Code::PowerUp, format!("{lead}{error}"));
                (Some(found), &mut result.unexplained)
            }
            compared => (compared?, &mut result.findings),
        };
        if let Some(found) = found {
            let help = "give every register a reset or an initial value";
            list.push(found.about(&[Aspect::PowerUp]).help(help));
            result.script = random.opening();
            return Ok(Some(result));
        }
    }
    if dut.why_unknown().is_none() {
        result.tested.insert(Aspect::PowerUp);
    }
    Ok(Some(result))
}

fn compare(dut: &Arc<Dut>, plan: &Plan, random: &Plan, lead: &str) -> Result<Option<Finding>> {
    let lengths = |measured: Measured| {
        [measured.horizontal, measured.vertical].map(|it| (it.total, it.pulse, it.pulse_high))
    };
    let mut zeroed = Playback::start(dut.clone(), plan)?;
    let mut random = Playback::start(dut.clone(), random)?;
    for frame in 0..plan.frames.end {
        let (Some(expected), Some(actual)) = (zeroed.next(false)?, random.next(false)?) else {
            break;
        };
        if random.is_improvised() || lengths(expected.measured) != lengths(actual.measured) {
            let statement = format!("{lead}its timing is different");
            return Ok(Some(Finding::error(Code::PowerUp, statement)));
        }
        if expected.picture.unknown_pixels() + actual.picture.unknown_pixels() > 0 {
            break;
        }
        if plan.frames.contains(&frame)
            && let Some(wrong) = difference(&expected.picture, &actual.picture)
        {
            let name = format!("power-up-frame-{frame}");
            let mut found = wrong.error(Code::PowerUp, lead);
            found.mismatch = mismatch(name, expected.picture, actual.picture);
            return Ok(Some(found));
        }
    }
    Ok(None)
}
