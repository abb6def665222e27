//! Runs that are about reset and power-up rather than about pictures.

use crate::result::RunResult;
use anyhow::{Context, Result};
use diagnostics::{Aspect, Code, Finding, Measured, Mismatch};
use driver::dut::Dut;
use driver::mode::Mode;
use driver::plan::Plan;
use driver::playback::{Playback, is_the_designs_fault};
use lab::difference;
use ports::ActiveBit;
use signal::levels::Levels;
use signal::units::{Frames, Ticks};
use simulation::sim::{Drive, Script};
use std::ops::Range;
use std::sync::Arc;

/// Holds reset for three frames, and looks for colour in the third.
pub fn held(dut: &Dut, mode: &Mode, opening: &Plan) -> Result<RunResult> {
    let mut result = RunResult::default();
    if dut.wiring.resets.is_empty() {
        return Ok(result);
    }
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
    Ok(result)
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

/// The pins that show whether a design runs, and what to say if one is idle.
const SIGNS_OF_LIFE: [(u32, &str); 3] = [
    (Levels::HSYNC, "hsync does not pulse"),
    (Levels::VSYNC, "vsync does not pulse"),
    (Levels::COLOUR, "the picture is black"),
];
/// How long they are waited for after a reset, and without one.
const PATIENCE: [Frames; 2] = [1, 12];

/// Runs the design as a board does once it is configured, with nobody to press reset.
pub fn never_pressed(dut: &Dut, mode: &Mode, opening: &Plan) -> Result<RunResult> {
    let mut result = RunResult {
        script: Script {
            skips_reset: true,
            ..opening.opening()
        },
        ..RunResult::default()
    };
    let (Some(simulator), Some((design, _))) = (dut.source.simulator(), dut.source.design()) else {
        return Ok(result);
    };
    // Tiny Tapeout's board resets each design that it selects.
    if simulator.resets.is_empty() || design.top_name().starts_with("tt_um") {
        return Ok(result);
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
    Ok(result)
}

/// Compares the frames from two random power-up states with those from registers at zero.
pub fn power_up(dut: &Arc<Dut>, plan: &Plan) -> Result<RunResult> {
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
            return Ok(result);
        }
    }
    result.tested.insert(Aspect::PowerUp);
    Ok(result)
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
