//! Colour while reset is held. It is held for three frames, and the third is looked at.

use super::Setup;
use crate::run::RunResult;
use anyhow::Result;
use diagnostics::{Aspect, Code, Finding};
use driver::Dut;
use signal::levels::Levels;
use signal::units::Ticks;
use simulation::sim::{Drive, Script};
use std::ops::Range;

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let Setup { dut, mode, .. } = setup;
    let is_asked = dut.own.is_none() && setup.is_routine() && dut.requires(Aspect::BlackInReset);
    if !is_asked || !mode.shows_a_picture() || dut.wiring.resets.is_empty() {
        return Ok(None);
    }
    let mut result = RunResult {
        script: setup.opening.opening(),
        ..RunResult::default()
    };
    for reset in &dut.wiring.resets {
        let hold = Drive::bit(reset.bit, reset.active_high);
        result.script.events.push((mode.tick_before(0), hold));
    }
    // Two frames are left for a debouncer.
    let (from, end) = (mode.tick_before(2), mode.tick_before(3));
    if dut.why_unknown().is_none() || is_known(dut, &result.script, from..end) {
        result.tested.insert(Aspect::BlackInReset);
    }
    match colour_between(dut, &result.script, from..end, Aspect::BlackInReset) {
        Ok(found) => result.findings.extend(found),
        Err(error) => result.take_stop(error, Some(from))?,
    }
    Ok(Some(result))
}

fn is_known(dut: &Dut, script: &Script, ticks: Range<Ticks>) -> bool {
    let changes = dut.source.watch(script, ticks);
    changes.is_ok_and(|mut all| all.all(|it| it.is_ok_and(|it| !it.1.has(Levels::COLOUR_MISSING))))
}

/// An error if there is colour in these ticks, during which the script holds reset.
pub(super) fn colour_between(
    dut: &Dut,
    script: &Script,
    ticks: Range<Ticks>,
    aspect: Aspect,
) -> Result<Option<Finding>> {
    for change in dut.source.watch(script, ticks.clone())? {
        let (tick, levels) = change?;
        if levels.has(Levels::COLOUR) {
            let colour = levels.colour();
            let what = format!("the colour pins show {colour} while reset is held, expected black");
            let found = Finding::error(Code::Pixel, what).when(ticks.start + tick);
            let help = "let reset force the colour to 0";
            return Ok(Some(found.about(&[aspect]).help(help)));
        }
    }
    Ok(None)
}
