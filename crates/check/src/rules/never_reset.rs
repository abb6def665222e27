//! A design that shows nothing as a board runs it, with nobody to press reset.

use super::Setup;
use crate::run::RunResult;
use anyhow::Result;
use diagnostics::{Code, Finding};
use driver::playback::is_the_designs_fault;
use signal::levels::Levels;
use signal::units::Frames;
use simulation::sim::Script;

/// The pins that show whether a design runs, and what to say if one is idle.
const SIGNS_OF_LIFE: [(u32, &str); 3] = [
    (Levels::HSYNC, "hsync does not pulse"),
    (Levels::VSYNC, "vsync does not pulse"),
    (Levels::COLOUR, "the picture is black"),
];
/// How long they are waited for after a reset, and without one.
const PATIENCE: [Frames; 2] = [1, 12];

pub fn rule(setup: &Setup) -> Result<Option<RunResult>> {
    let Setup {
        dut, mode, opening, ..
    } = *setup;
    if dut.own.is_some() || !mode.shows_a_picture() {
        return Ok(None);
    }
    let mut result = RunResult {
        script: Script {
            skips_reset: true,
            ..opening.opening()
        },
        ..RunResult::default()
    };
    let (Some(simulator), Some((design, _))) = (dut.source.simulator(), dut.source.design()) else {
        return Ok(None);
    };
    // Tiny Tapeout's board resets each design that it selects.
    if simulator.resets.is_empty() || design.top_name().starts_with("tt_um") {
        return Ok(None);
    }
    // How many pins are busy, up to `most`, counted from the first.
    let alive = |script: &Script, frames, most: usize| {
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
        anyhow::Ok(count(changes))
    };
    let all = SIGNS_OF_LIFE.len();
    let signs = alive(&result.script, PATIENCE[0], all).and_then(|unreset| {
        if unreset == all {
            return Ok([all, all]);
        }
        let reset = alive(&opening.opening(), PATIENCE[0], all)?;
        Ok([alive(&result.script, PATIENCE[1], reset)?, reset])
    });
    match signs {
        Ok([unreset, reset]) if unreset < reset => {
            let statement = format!(
                "the design shows nothing until `{}` is pressed: with its registers starting at 0, {}",
                simulator.resets[0].bit.name(&simulator.ports),
                SIGNS_OF_LIFE[unreset].1
            );
            let help = "nothing presses reset on a board; give the registers their reset values as initial values too";
            result.add(Finding::warning(Code::PowerUp, statement).help(help));
        }
        Err(error) if !is_the_designs_fault(&error) => return Err(error),
        _ => {}
    }
    Ok(Some(result))
}
