//! Syncs that glitch, pause or drift.

use super::{Faults, SYNCS};
use diagnostics::Aspect::{HsyncPulse, LineAdvance, VsyncPulse};
use diagnostics::{Code, Finding};
use driver::Mode;
use signal::monitor::Deviation::{Period, Silence, Width};
use signal::monitor::Irregularity;
use signal::units::Ticks;
use text::words::{count, level};

/// Of hsync, and of vsync.
pub fn unsteadiness(mode: &Mode, [line, frame]: Faults) -> [Option<Finding>; 2] {
    // A line of the wrong length also changes the frame's.
    let half_a_line = mode.lock.line.period / 2;
    let is_a_glitch =
        |it: &Irregularity| matches!(it.deviation, Width(ticks) if ticks < half_a_line);
    let frame = frame.filter(|frame| line.is_none() || is_a_glitch(frame));
    let lines = mode.lines(mode.lock.frame.period);
    let drifts = (line.is_none() && lines.fract() != 0.0).then(|| {
        let lines = count(lines, "line");
        let statement = format!("vsync drifts against hsync: a frame is {lines}");
        let found = Finding::error(Code::UnsteadySync, statement).about(&[LineAdvance, VsyncPulse]);
        found.help("the vertical count must advance exactly once a line")
    });
    let of_frames = frame.map(|frame| describe(mode, 1, frame)).or(drifts);
    [line.map(|line| describe(mode, 0, line)), of_frames]
}

fn describe(mode: &Mode, axis: usize, fault: Irregularity) -> Finding {
    let (pin, whole) = (SYNCS[axis].pin, SYNCS[axis].whole);
    let usual = [mode.lock.line, mode.lock.frame][axis];
    let length = |ticks: Ticks| match (ticks as f64 / mode.grid.pixel, mode.clock_ticks) {
        (..1.0, Some(clock)) => count(ticks as f64 / clock as f64, "clock"),
        _ if axis == 1 && ticks >= mode.lock.line.period => count(mode.lines(ticks), "line"),
        (pixels, _) => count(pixels, "pixel"),
    };
    let (level, width, period) = (level(usual.high), length(usual.width), length(usual.period));
    let (what, help) = match fault.deviation {
        Width(ticks) if ticks < usual.width / 8 => (
            format!("glitches: it goes {level} for {}", length(ticks)),
            [
                "drive it from a register that depends on its own count alone",
                "its count may advance on every clock of a line's last pixel, and not once; or else it depends on more than that count",
            ][axis],
        ),
        Width(ticks) => (
            format!("has a pulse of {} among pulses of {width}", length(ticks)),
            "its counter may advance on the wrong condition, such as on every clock and not only on the pixel's",
        ),
        Period(ticks) | Silence(ticks) if ticks > usual.period * 3 / 2 => (
            format!("pauses for {}", count(mode.lines(ticks).round(), "line")),
            "the syncs must keep pulsing through the blanking, whatever the picture does",
        ),
        Period(ticks) | Silence(ticks) => (
            format!("has a {whole} of {} among those of {period}", length(ticks)),
            "its counter is advanced or reset on a condition that differs from one time to the next",
        ),
    };
    let (frame, x, y) = mode.place_of(fault.tick);
    let mut statement = format!("{pin} {what}, at ({x}, {y}) of frame {frame}");
    if fault.count > 1 {
        statement += &format!(" ({} times in all)", fault.count);
    }
    let aspects: [&[_]; 2] = [&[HsyncPulse], &[VsyncPulse, LineAdvance]];
    let found = Finding::error(Code::UnsteadySync, statement).about(aspects[axis]);
    found.help(help).when(fault.tick)
}
