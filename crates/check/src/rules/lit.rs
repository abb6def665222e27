//! The blanking of a picture that is black until something lights it.

use crate::result::RunResult;
use crate::run::Run;
use anyhow::Result;
use diagnostics::{Aspect, Code};
use driver::dut::Dut;
use driver::plan::Plan;
use driver::playback::Playback;
use driver::waves::Replay;
use std::sync::Arc;

/// Judges the frame that `plan` is for. `options` are what the plan adds to the command.
pub fn judge(dut: &Arc<Dut>, plan: Plan, options: &[String]) -> Result<(RunResult, Replay)> {
    let plan = Plan {
        prefix: "lit-".to_owned(),
        ..plan
    };
    let mode = Playback::start(dut.clone(), &plan)?.mode().clone();
    let run = Run {
        dut,
        mode: &mode,
        plan: &plan,
        golden: None,
        observer: &(),
    };
    let mut result = run.execute()?;
    // The syncs have been judged, and the lab has a stimulus of its own.
    let is_new = [Code::Blanking, Code::Offset, Code::Assertion];
    result.findings.retain(|found| is_new.contains(&found.code));
    result
        .tested
        .retain(|aspect| !matches!(aspect, Aspect::Lab(_)));
    for found in &mut result.findings {
        found
            .circumstances
            .push(format!("with {}", options.join(" ")));
    }
    let replay = Replay {
        dut: dut.clone(),
        mode: Some(mode),
        script: std::mem::take(&mut result.script),
        error: None,
    };
    Ok((result, replay))
}
