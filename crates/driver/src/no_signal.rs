//! Findings for a source on which the syncs could not be found.

use crate::dut::Dut;
use crate::mode;
use anyhow::{Result, bail};
use diagnostics::{Aspect, Code, Finding};
use signal::Timing;
use signal::monitor::SyncActivity;
use text::words::{count, duration, level, number};

/// Fails if the reason is only that a trace is too short.
pub fn findings(dut: &Dut, activity: &SyncActivity) -> Result<Vec<Finding>> {
    let source = &dut.source;
    let span = match (source.simulator(), source.tick_seconds) {
        (Some(simulator), _) => match activity.ticks / simulator.clock_ticks() {
            clocks @ ..1_000_000 => format!("{clocks} clocks"),
            clocks => format!("{} million clocks", clocks / 1_000_000),
        },
        (None, seconds) => {
            let seconds = seconds.unwrap_or(1.0);
            refuse_short_trace(dut, activity, seconds)?;
            format!("the trace's {}", duration(activity.ticks as f64 * seconds))
        }
    };
    let behaviour = |sync: usize| match activity.edges[sync] {
        _ if activity.unknown[sync] => "is unknown (x)".to_owned(),
        0 | 1 => format!("stays {}", level(activity.final_levels[sync])),
        edges => format!("changes only {edges} times"),
    };
    let finding = |message: String, aspects: &[Aspect], help: &str| {
        vec![
            Finding::error(Code::NoSync, message)
                .about(aspects)
                .help(help)
                .when(0),
        ]
    };
    Ok(match activity.pulses {
        [None, None] if activity.edges[0] <= 4 => finding(
            format!(
                "neither sync pulses: in {span}, hsync {} and vsync {}",
                behaviour(0),
                behaviour(1)
            ),
            &[Aspect::HsyncPulse, Aspect::VsyncPulse],
            "the counters are not running: look for a reset that stays active, an enable that never comes, \
             or a clock that does not reach them",
        ),
        [None, _] => finding(
            format!("hsync never pulses: in {span} it {}", behaviour(0)),
            &[Aspect::HsyncPulse],
            "its comparison may never be true, or the horizontal count may never get that far",
        ),
        [Some(line), _] => {
            let lines = activity.edges[0] / 2;
            let stops = activity.ticks / line.period > 2 * activity.edges[0] as u64;
            if stops {
                finding(
                    format!(
                        "hsync stops after {lines} pulses, and in {span} vsync {}",
                        behaviour(1)
                    ),
                    &[Aspect::HsyncPulse, Aspect::VsyncPulse],
                    "a counter sticks at some value, or something resets the design",
                )
            } else {
                finding(
                    format!("vsync never pulses: in {lines} lines it {}", behaviour(1)),
                    &[Aspect::VsyncPulse],
                    "its comparison may never be true, or the vertical count may never get that far; \
                     is the counter wide enough?",
                )
            }
        }
    })
}

fn refuse_short_trace(dut: &Dut, activity: &SyncActivity, tick_seconds: f64) -> Result<()> {
    let line = activity.pulses[0].map(|line| {
        let fits = dut
            .specified
            .clone()
            .map_or_else(Timing::taught, |timing| vec![timing])
            .into_iter()
            .map(|timing| {
                let (total, pulse) =
                    mode::fit(&line, activity.grain, None, &timing, false).line(&line);
                let off =
                    |measured: f64, expected: u32| (measured / f64::from(expected) - 1.0).abs();
                let clock = total / (line.mean_period * tick_seconds) / timing.pixel_hz;
                let error = off(total, timing.horizontal.total())
                    + off(pulse, timing.horizontal.pulse)
                    + ((clock - 1.0).abs() - 0.01).max(0.0);
                (error, total, pulse, timing)
            });
        (
            line,
            fits.min_by(|a, b| a.0.total_cmp(&b.0))
                .expect("timings are known"),
        )
    });
    let timing = match &line {
        Some((_, (.., timing))) => timing.clone(),
        None => dut.presumed_timing(),
    };
    let frame = line.as_ref().map_or(
        timing.pixels_a_frame() as f64 / timing.pixel_hz,
        |(line, _)| line.mean_period * tick_seconds * f64::from(timing.vertical.total()),
    );
    let (length, needed) = (activity.ticks as f64 * tick_seconds, 2.01 * frame);
    // A sync that has not moved in more than a frame is dead, however short the trace.
    let is_dead = length > 1.1 * frame && activity.edges.iter().any(|&edges| edges <= 1);
    if length >= needed || is_dead {
        return Ok(());
    }
    let lines = line.map_or(
        "It has no whole lines either.".to_owned(),
        |(line, (_, total, pulse, timing))| {
            format!(
                "So far a line takes {} ({}), with hsync {} for {} ({}); {} has {} and {}.",
                duration(line.mean_period * tick_seconds),
                count(total, "pixel"),
                level(line.high),
                duration(line.mean_width * tick_seconds),
                count(pulse, "pixel"),
                timing.name,
                timing.horizontal.total(),
                number(timing.horizontal.pulse.into()),
            )
        },
    );
    bail!(
        "the trace is {} long and holds no whole frame, from one vsync to the next. A frame takes {}, \
         so simulate for at least {}.\n{lines}",
        duration(length),
        duration(frame),
        duration(if needed > 5e-3 {
            (needed * 1e3).ceil() / 1e3
        } else {
            needed
        })
    )
}
