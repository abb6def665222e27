//! A design that shows nothing as a board runs it, with nobody to press reset.

use super::Setup;
use crate::run::RunResult;
use anyhow::Result;
use diagnostics::{Code, Finding};
use driver::unless_dark;
use signal::levels::Levels;
use signal::units::Frames;
use simulation::sim::Script;

/// The pins that show whether a design runs, and what to say if one is idle.
const SIGNS_OF_LIFE: [(u32, &str); 3] = [
    (Levels::HSYNC, "hsync does not pulse"),
    (Levels::VSYNC, "vsync does not pulse"),
    (Levels::COLOUR, "the picture is black"),
];
/// How long they are waited for without a reset, if they come in the first frame after one.
const PATIENCE: Frames = 12;

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let Setup { dut, mode, .. } = setup;
    let (Some(simulator), Some((design, _))) = (dut.source.simulator(), dut.source.design()) else {
        return Ok(None);
    };
    // Tiny Tapeout's board resets each design that it selects.
    let has_a_button = !simulator.resets.is_empty() && !design.top_name().starts_with("tt_um");
    if dut.own.is_some() || !has_a_button || !mode.shows_a_picture() {
        return Ok(None);
    }
    let (mut result, mut script) = (RunResult::default(), setup.opening.opening());
    script.skips_reset = true;
    if let Some(Some(idle)) = unless_dark(missing_sign(setup, &script))? {
        let reset = simulator.resets[0].bit.name(&simulator.ports);
        let what = format!(
            "the design shows nothing until `{reset}` is pressed: with its registers starting at 0, {idle}"
        );
        let help = "nothing presses reset on a board; give the registers their reset values as initial values too";
        result.findings = vec![Finding::warning(Code::PowerUp, what).help(help)];
    }
    Ok(Some(RunResult { script, ..result }))
}

/// The first sign of life that only a reset brings.
fn missing_sign(setup: &Setup, unreset: &Script) -> Result<Option<&'static str>> {
    // A missing module may give the colour.
    let all = SIGNS_OF_LIFE.len() - usize::from(setup.dut.why_unknown().is_some());
    if signs(setup, unreset, 1, all)? == all {
        return Ok(None);
    }
    let with_reset = signs(setup, &setup.opening.opening(), 1, all)?;
    let without = signs(setup, unreset, PATIENCE, with_reset)?;
    Ok((without < with_reset).then(|| SIGNS_OF_LIFE[without].1))
}

/// How many show in so many frames, counted from the first. It looks no further once it has `most`.
fn signs(setup: &Setup, script: &Script, frames: Frames, most: usize) -> Result<usize> {
    let Setup { dut, mode, .. } = setup;
    let (mut changes, mut last) = ([0; 3], None::<Levels>);
    let count = |changes: [u32; 3]| changes.iter().take_while(|&&seen| seen >= 2).count();
    let mut watched = dut.source.watch(script, 0..mode.tick_before(frames))?;
    while count(changes) < most
        && let Some(Ok((_, levels))) = watched.next()
    {
        let moved = last.replace(levels).map_or(0, |last| last.0 ^ levels.0);
        for (seen, (pins, _)) in changes.iter_mut().zip(SIGNS_OF_LIFE) {
            *seen += u32::from(moved & pins != 0);
        }
    }
    Ok(count(changes).min(most))
}
