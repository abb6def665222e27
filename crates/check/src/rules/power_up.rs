//! With `--power-up`: frames from two random power-up states that differ from those from registers at 0.

use super::Setup;
use crate::run::RunResult;
use anyhow::{Context, Result};
use diagnostics::{Aspect, Code, Finding, Measured, Mismatch};
use driver::playback::is_the_designs_fault;
use driver::{Dut, Plan, Playback};
use lab::difference;
use simulation::sim::Script;
use std::sync::Arc;

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let Setup { dut, test, .. } = *setup;
    if !test.power_up {
        return Ok(None);
    }
    let plan = &Plan::requested(dut, test, None)?;
    dut.source
        .simulator()
        .context("--power-up needs a design to simulate, not a trace")?;
    let mut result = RunResult::default();
    for seed in [1, 2] {
        let lead =
            format!("the design depends on how its registers power up: from random state {seed}, ");
        let compared = compare_power_up(dut, plan, seed, &lead);
        let (found, list) = match compared {
            // The run from zero may have ended in the same way, and then that is the finding.
            Err(error) if is_the_designs_fault(&error) => (
                Some(Finding::error(Code::PowerUp, format!("{lead}{error}"))),
                &mut result.unexplained,
            ),
            compared => (compared?, &mut result.findings),
        };
        if let Some(found) = found {
            let help = "give every register a reset or an initial value";
            list.push(found.about(&[Aspect::PowerUp]).help(help));
            result.script = Script {
                seed,
                ..plan.opening()
            };
            return Ok(Some(result));
        }
    }
    result.tested.insert(Aspect::PowerUp);
    Ok(Some(result))
}

fn compare_power_up(dut: &Arc<Dut>, plan: &Plan, seed: u32, lead: &str) -> Result<Option<Finding>> {
    let lengths = |measured: &Measured| {
        [measured.horizontal, measured.vertical]
            .map(|axis| (axis.total, axis.pulse, axis.pulse_high))
    };
    let mut zeroed = Playback::start(dut.clone(), plan)?;
    let mut random = Playback::start(
        dut.clone(),
        &Plan {
            seed,
            ..plan.clone()
        },
    )?;
    for number in 0..plan.frames.end {
        let Some((expected, actual)) = zeroed.next(false)?.zip(random.next(false)?) else {
            break;
        };
        if random.is_improvised() || lengths(&expected.measured) != lengths(&actual.measured) {
            return Ok(Some(Finding::error(
                Code::PowerUp,
                format!("{lead}its timing is different"),
            )));
        }
        if plan.frames.contains(&number)
            && let Some(wrong) = difference(&expected.picture, &actual.picture)
        {
            let mismatch = Mismatch {
                name: format!("power-up-frame-{number}"),
                expected: expected.picture,
                actual: actual.picture,
            };
            return Ok(Some(Finding {
                mismatch: Some(Arc::new(mismatch)),
                ..wrong.error(Code::PowerUp, lead)
            }));
        }
    }
    Ok(None)
}
