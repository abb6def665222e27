//! A picture that stays black: what lights it, and whether it is right once it is lit.

use crate::Observer;
use crate::run::{Run, RunResult};
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::mode::Mode;
use driver::settings::Test;
use driver::{Dut, Plan, Playback, black_screen};
use std::sync::Arc;

/// The place of the finding that it would explain, if the design showed no colour in any run.
pub fn finding_on_it(dut: &Dut, results: &[RunResult], findings: &[Finding]) -> Option<usize> {
    let can_be_driven = dut.own.is_none() && dut.source.simulator().is_some();
    if !can_be_driven || results.iter().any(|result| result.has_colour) {
        return None;
    }
    let of_the_picture = [Code::BlankScreen, Code::Pixel, Code::Object];
    findings
        .iter()
        .position(|found| of_the_picture.contains(&found.code))
}

/// That finding, told what lights the picture if something does.
pub fn advised(
    dut: &Arc<Dut>,
    test: &Test,
    observer: &dyn Observer,
    found: &Finding,
) -> Result<Finding> {
    let mut found = found.clone();
    if observer.is_a_recheck() {
        found.lit_by = observer.lit_by();
        return Ok(found);
    }
    match black_screen::find(dut, test)? {
        // It needs no option, so it is black only under the lab's stimulus.
        Some(lit_by) if lit_by.options.is_empty() => {}
        Some(lit_by) => {
            found.help = Some(lit_by.advice.clone());
            found.lit_by = Some(Arc::new(lit_by));
        }
        None if found.code == Code::BlankScreen => {
            found.help = Some(black_screen::IN_VAIN.to_owned())
        }
        None => {}
    }
    Ok(found)
}

/// Judges the frame that these words light, when they are added to the command.
pub fn run_lit(
    dut: &Arc<Dut>,
    test: &Test,
    observer: &dyn Observer,
    options: &[String],
) -> Result<(Mode, RunResult)> {
    let plan = Plan {
        prefix: "lit-".to_owned(),
        ..black_screen::plan_with(dut, test, options)?
    };
    let mode = Playback::start(dut.clone(), &plan)?.mode().clone();
    let mut result = Run::plain(dut, &mode, &plan).execute()?;
    ensure!(
        result.has_colour || !observer.is_a_recheck(),
        "the edit keeps it black"
    );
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
    Ok((mode, result))
}
