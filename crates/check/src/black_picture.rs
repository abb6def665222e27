//! A picture that stays black: what lights it, and whether it is right once it is lit.

use crate::Observer;
use crate::run::{self, RunResult};
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::{Dut, Mode, Playback, Screen, Test, black_screen};
use std::sync::Arc;

/// The place of the finding that it would explain, if the design showed no colour in any run.
pub fn finding_on_it(dut: &Dut, results: &[RunResult], findings: &[Finding]) -> Option<usize> {
    if dut.own.is_some() || dut.is_a_trace() || results.iter().any(|result| result.has_colour) {
        return None;
    }
    let mut codes = findings.iter().map(|found| found.code);
    codes.position(|code| matches!(code, Code::BlankScreen | Code::Pixel | Code::Object))
}

/// That finding, told what lights the picture if something does.
pub fn advised(
    dut: &Arc<Dut>,
    test: &Test,
    observer: &dyn Observer,
    mut found: Finding,
) -> Result<Finding> {
    if observer.is_a_recheck() {
        found.lit_by = observer.lit_by();
        return Ok(found);
    }
    match black_screen::find(dut, test)? {
        // What needs no option is black only under the lab's stimulus.
        Some(lit_by) if !lit_by.options.is_empty() => {
            found.help = Some(lit_by.advice.clone());
            found.lit_by = Some(Arc::new(lit_by));
        }
        None if found.code == Code::BlankScreen => found = found.help(black_screen::IN_VAIN),
        _ => {}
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
    let mut plan = black_screen::plan_with(dut, test.clone(), options)?;
    plan.prefix = "lit-".to_owned();
    let mode = Playback::start(dut.clone(), &plan)?.mode().clone();
    let mut lit = run::execute(Screen::new(dut, &mode, &plan), None, &())?;
    let is_lost = observer.is_a_recheck() && !lit.has_colour;
    ensure!(!is_lost, "the edit keeps it black");
    // The syncs have been judged, and the lab has a stimulus of its own.
    let is_new = [Code::Blanking, Code::Offset, Code::Assertion];
    lit.findings.retain(|found| is_new.contains(&found.code));
    lit.tested.retain(|it| !matches!(it, Aspect::Lab(_)));
    let options = options.join(" ");
    for found in &mut lit.findings {
        found.circumstances.push(format!("with {options}"));
    }
    Ok((mode, lit))
}
