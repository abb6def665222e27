//! Syncs that glitch, pause or drift.

use super::{SYNCS, SyncNames};
use diagnostics::{Aspect, Code, Finding};
use driver::mode::Mode;
use signal::monitor::{Deviation, Irregularity};
use signal::units::Ticks;
use text::words::{count, level};

pub(super) fn unsteadiness(
    mode: &Mode,
    [line, frame]: [Option<Irregularity>; 2],
) -> [Option<Finding>; 2] {
    let axes = mode.axes();
    let describe = |index: usize, irregularity: Irregularity| {
        let SyncNames {
            pin, unit, whole, ..
        } = SYNCS[index];
        let pulses = [mode.lock.line, mode.lock.frame][index];
        let length = |ticks: Ticks| match (ticks as f64 / mode.grid.pixel, mode.clock_ticks) {
            (..1.0, Some(clock)) => count(ticks as f64 / clock as f64, "clock"),
            _ if index == 1 && ticks >= mode.lock.line.period => {
                count(mode.lines(ticks as f64), unit)
            }
            (pixels, _) => count(pixels, "pixel"),
        };
        let (what, help) = match irregularity.deviation {
            Deviation::Width(ticks) if ticks < pulses.width / 8 => (
                format!(
                    "glitches: it goes {} for {}",
                    level(pulses.high),
                    length(ticks)
                ),
                [
                    "drive it from a register that depends on its own count alone",
                    "its count may advance on every clock of a line's last pixel, and not once; or else it depends on more than that count",
                ][index],
            ),
            Deviation::Width(ticks) => (
                format!(
                    "has a pulse of {} among pulses of {}",
                    length(ticks),
                    length(pulses.width)
                ),
                "its counter may advance on the wrong condition, such as on every clock and not only on the pixel's",
            ),
            Deviation::Period(ticks) | Deviation::Silence(ticks)
                if ticks > pulses.period * 3 / 2 =>
            {
                (
                    format!(
                        "pauses for {}",
                        count(mode.lines(ticks as f64).round(), "line")
                    ),
                    "the syncs must keep pulsing through the blanking, whatever the picture does",
                )
            }
            Deviation::Period(ticks) | Deviation::Silence(ticks) => (
                format!(
                    "has a {whole} of {} among those of {}",
                    length(ticks),
                    length(pulses.period)
                ),
                "its counter is advanced or reset on a condition that differs from one time to the next",
            ),
        };
        let (frame, x, y) = mode.place_of(irregularity.tick);
        let again = if irregularity.count > 1 {
            format!(" ({} times in all)", irregularity.count)
        } else {
            String::new()
        };
        Finding::error(
            Code::UnsteadySync,
            format!("{pin} {what}, at ({x}, {y}) of frame {frame}{again}"),
        )
        .about(
            [
                &[Aspect::HsyncPulse][..],
                &[Aspect::VsyncPulse, Aspect::LineAdvance],
            ][index],
        )
        .help(help)
        .when(irregularity.tick)
    };
    // A line of the wrong length also changes the frame's.
    let frame = frame.filter(|frame| line.is_none() || matches!(frame.deviation, Deviation::Width(ticks) if ticks < mode.lock.line.period / 2));
    let drifts = (line.is_none() && axes[1].0.total.fract() != 0.0).then(|| {
        let message = format!(
            "vsync drifts against hsync: a frame is {}",
            count(axes[1].0.total, "line")
        );
        Finding::error(Code::UnsteadySync, message)
            .about(&[Aspect::LineAdvance, Aspect::VsyncPulse])
            .help("the vertical count must advance exactly once a line")
    });
    [
        line.map(|line| describe(0, line)),
        frame.map(|frame| describe(1, frame)).or(drifts),
    ]
}
