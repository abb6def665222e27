//! Colour while reset is held. It is held for three frames, and the third is looked at.

use super::Setup;
use crate::run::RunResult;
use anyhow::Result;
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use ports::ActiveBit;
use signal::levels::Levels;
use signal::units::Ticks;
use simulation::sim::{Drive, Script};
use std::ops::Range;

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let Setup {
        dut, mode, opening, ..
    } = *setup;
    let is_asked = dut.own.is_none() && setup.is_routine() && dut.requires(Aspect::BlackInReset);
    if !is_asked || !mode.shows_a_picture() || dut.wiring.resets.is_empty() {
        return Ok(None);
    }
    let mut result = RunResult::default();
    let hold = |reset: &ActiveBit| Drive {
        bits: vec![reset.bit],
        value: reset.active_high.into(),
    };
    let script = Script {
        initial: opening.initial.clone(),
        events: dut
            .wiring
            .resets
            .iter()
            .map(|reset| (mode.tick_before(0), hold(reset)))
            .collect(),
        ..Script::default()
    };
    // Two frames are left for a debouncer.
    let (from, end) = (mode.tick_before(2), mode.tick_before(3));
    match colour_between(dut, &script, from..end, Aspect::BlackInReset) {
        Ok(found) => result.findings.extend(found),
        Err(error) => result.take_stop(error, Some(from))?,
    }
    result.tested.insert(Aspect::BlackInReset);
    result.script = script;
    Ok(Some(result))
}

/// An error if there is colour in these ticks, during which the script holds reset.
pub(super) fn colour_between(
    dut: &Dut,
    script: &Script,
    ticks: Range<Ticks>,
    aspect: Aspect,
) -> Result<Option<Finding>> {
    let from = ticks.start;
    for change in dut.source.watch(script, ticks)? {
        let (tick, levels) = change?;
        if levels.has(Levels::COLOUR) {
            let statement = format!(
                "the colour pins show {} while reset is held, expected black",
                levels.colour()
            );
            let found = Finding::error(Code::Pixel, statement).about(&[aspect]);
            return Ok(Some(
                found
                    .help("let reset force the colour to 0")
                    .when(from + tick),
            ));
        }
    }
    Ok(None)
}
