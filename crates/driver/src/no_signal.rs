//! The finding for a source on which the syncs could not be found.

use crate::Dut;
use crate::mode::{line_counts, off};
use anyhow::{Result, bail};
use diagnostics::Aspect::{HsyncPulse, VsyncPulse};
use diagnostics::{Code, Finding};
use signal::Timing;
use signal::monitor::{Grid, SyncActivity};
use text::words::{count, duration, level};

/// Fails if the reason is only that a trace is too short.
pub fn finding(dut: &Dut, activity: &SyncActivity) -> Result<Finding> {
    let (ticks, edges) = (activity.ticks, activity.edges);
    let simulator = dut.source.simulator();
    let span = match simulator.map(|simulator| ticks / simulator.clock_ticks()) {
        Some(clocks @ ..1_000_000) => format!("{clocks} clocks"),
        Some(clocks) => format!("{} million clocks", clocks / 1_000_000),
        None => {
            let seconds = dut.source.tick_seconds.unwrap_or(1.0);
            refuse_short_trace(dut, activity, seconds)?;
            format!("the trace's {}", duration(ticks as f64 * seconds))
        }
    };
    let [hsync, vsync] = [0, 1].map(|sync| match edges[sync] {
        _ if activity.unknown[sync] => "is unknown (x)".to_owned(),
        0 | 1 => format!("stays {}", level(activity.final_levels[sync])),
        edges => format!("changes only {edges} times"),
    });
    let lines = edges[0] / 2;
    let (statement, aspects, help): (_, &[_], _) = match activity.pulses {
        [None, None] if edges[0] <= 4 => (
            format!("neither sync pulses: in {span}, hsync {hsync} and vsync {vsync}"),
            &[HsyncPulse, VsyncPulse],
            "the counters are not running: look for a reset that stays active, an enable that never comes, \
             or a clock that does not reach them",
        ),
        [None, _] => (
            format!("hsync never pulses: in {span} it {hsync}"),
            &[HsyncPulse],
            "its comparison may never be true, or the horizontal count may never get that far",
        ),
        [Some(line), _] if ticks / line.period > 2 * edges[0] as u64 => (
            format!("hsync stops after {lines} pulses, and in {span} vsync {vsync}"),
            &[HsyncPulse, VsyncPulse],
            "a counter sticks at some value, or something resets the design",
        ),
        _ => (
            format!("vsync never pulses: in {lines} lines it {vsync}"),
            &[VsyncPulse],
            "its comparison may never be true, or the vertical count may never get that far; \
             is the counter wide enough?",
        ),
    };
    let found = Finding::error(Code::NoSync, statement);
    Ok(found.about(aspects).help(help).when(0))
}

fn refuse_short_trace(dut: &Dut, activity: &SyncActivity, tick_seconds: f64) -> Result<()> {
    let (frame, lines) = lines_so_far(dut, activity, tick_seconds).unwrap_or_else(|| {
        let timing = dut.presumed_timing();
        let frame = timing.pixels_a_frame() as f64 / timing.pixel_hz;
        (frame, "It has no whole lines either.".to_owned())
    });
    let (length, mut needed) = (activity.ticks as f64 * tick_seconds, 2.01 * frame);
    // A sync that has not moved in more than a frame is dead, however short the trace.
    let is_dead = length > 1.1 * frame && activity.edges.iter().any(|&edges| edges <= 1);
    if length >= needed || is_dead {
        return Ok(());
    }
    if needed > 5e-3 {
        needed = (needed * 1e3).ceil() / 1e3;
    }
    let [length, frame, needed] = [length, frame, needed].map(duration);
    bail!(
        "the trace is {length} long and holds no whole frame, from one vsync to the next. \
         A frame takes {frame}, so simulate for at least {needed}.\n{lines}"
    )
}

/// The seconds of a frame at the timing that fits a trace's lines best, and a sentence on those.
fn lines_so_far(dut: &Dut, activity: &SyncActivity, tick_seconds: f64) -> Option<(f64, String)> {
    let line = activity.pulses[0]?;
    let seconds = line.mean_period * tick_seconds;
    let pixels = |timing: &Timing| {
        Grid::fit(&line, activity.grain, None, line_counts(timing), false).line(&line)
    };
    let error = |timing: &Timing| {
        let ((total, pulse), expected) = (pixels(timing), line_counts(timing));
        let speed = off(total / seconds, timing.pixel_hz);
        off(total, expected.0) + off(pulse, expected.1) + (speed - 0.01).max(0.0)
    };
    let taught = Timing::taught();
    let best = taught.iter().min_by(|a, b| error(a).total_cmp(&error(b)));
    let timing = dut.specified.as_ref().or(best)?;
    let ((total, pulse), (its_total, its_pulse)) = (pixels(timing), line_counts(timing));
    let [total, pulse] = [total, pulse].map(|pixels| count(pixels, "pixel"));
    let [period, width] = [seconds, line.mean_width * tick_seconds].map(duration);
    let (name, level) = (&timing.name, level(line.high));
    let sentence = format!(
        "So far a line takes {period} ({total}), with hsync {level} for {width} ({pulse}); \
         {name} has {its_total} and {its_pulse}."
    );
    Some((seconds * f64::from(timing.vertical.total()), sentence))
}
