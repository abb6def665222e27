//! A picture that is not where the syncs put it.

use super::blanking;
use super::syncs::SYNCS;
use crate::run::Observation;
use diagnostics::{Aspect, Clue, Code, Finding, Severity};
use driver::framing::{Framing, Placement};
use driver::mode::Mode;
use driver::screen::Screen;
use signal::units::Ticks;
use text::words::{count, displacement};

pub fn rule(screen: &Screen, seen: &Observation, earlier: &[Finding]) -> Vec<Finding> {
    let Screen {
        dut, mode, framing, ..
    } = screen;
    let Some(placement) = seen.placement(screen) else {
        return Vec::new();
    };
    let lab = dut.lab.as_ref().filter(|_| dut.own.is_none());
    let forgives = lab.is_some_and(|lab| lab.model.forgives_early_vsync());
    let offset = offset(framing, placement, dut.specified.is_some(), forgives);
    let is_explained = || {
        let spill = blanking::rule(screen, seen, earlier);
        earlier
            .iter()
            .chain(&spill)
            .chain(&offset)
            .any(Finding::is_error)
    };
    let in_a_pulse = during_a_pulse(framing, mode).filter(|_| !is_explained());
    let first_line = mode.lock.start + framing.origin.1.max(0) as Ticks * mode.lock.line.period;
    Vec::from_iter(in_a_pulse.or(offset).map(|found| found.when(first_line)))
}

/// `early_vsync_is_usual` is for a course whose starter code begins vsync a line early.
fn offset(
    framing: &Framing,
    placement: Placement,
    is_specified: bool,
    early_vsync_is_usual: bool,
) -> Option<Finding> {
    let (dx, dy) = framing.offset();
    if (dx, dy) == (0, 0) {
        return None;
    }
    let is_mild = dx.abs() <= 2 && (dy == 0 || dy == 1 && early_vsync_is_usual);
    let severity = if is_specified && !is_mild {
        Severity::Error
    } else {
        Severity::Warning
    };
    let starts =
        [(dx, 0, "pixel", "hsync"), (dy, 1, "line", "vsync")].map(|(by, axis, unit, pin)| {
            let (expected, total) = framing.usual_start(axis);
            (by != 0).then(|| {
                format!(
                    "{} after {pin} begins, expected {expected}",
                    count((expected + by).rem_euclid(total).into(), unit)
                )
            })
        });
    let starts = starts
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", and ");
    let shift = displacement((dx, dy));
    // With a dark edge the picture may lie further off still, so its start was not measured.
    let is_measured = [dx, dy]
        .iter()
        .enumerate()
        .all(|(axis, by)| *by == 0 || placement.known_start(axis).is_some());
    let message = if is_measured {
        format!("the whole picture is shifted {shift}: it starts {starts}")
    } else {
        format!(
            "the whole picture is shifted at least {shift}: what is lit fits no nearer to its place"
        )
    };
    let help = match (dx, dy) {
        (1..=8, 0) => {
            "the colour passes through more registers than the syncs; delay the syncs to match"
        }
        (-8..=-1, 0) => {
            "the syncs pass through more registers than the colour, or hsync starts at the wrong count"
        }
        _ => {
            "the sync pulse starts at the wrong count; are the front and back porches exchanged, or one of them off?"
        }
    };
    let aspects: Vec<_> = [(dy, Aspect::VsyncPulse), (dx, Aspect::HsyncPulse)]
        .iter()
        .filter(|(by, _)| *by != 0)
        .map(|(_, aspect)| aspect.clone())
        .collect();
    Some(
        Finding::new(severity, Code::Offset, message)
            .about(&aspects)
            .help(help),
    )
}

/// A monitor draws nothing while its beam returns, and takes its black level just after.
fn during_a_pulse(framing: &Framing, mode: &Mode) -> Option<Finding> {
    let mut axes = SYNCS.iter().zip(mode.axes()).enumerate();
    axes.find_map(|(axis, (sync, (measured, expected)))| {
        let lit = framing.lit_in_pulse(axis, measured.pulse)?;
        let statement = format!(
            "{} of the picture are drawn during the {} pulse, when a monitor shows nothing",
            count(lit as f64, ["column", "line"][axis]),
            sync.pin
        );
        let help = format!(
            "the pulse belongs in the blanking: if the picture starts at count 0, from {} to {}",
            expected.pulse_start(),
            expected.pulse_start() + expected.pulse - 1
        );
        Some(
            Finding::error(Code::Offset, statement)
                .about(&[sync.pulse.1.clone()])
                .help(help)
                .clue(Clue::Form),
        )
    })
}

#[cfg(test)]
mod tests {
    use crate::rules::signal_generator::*;

    #[test]
    fn a_whole_picture_that_starts_late_is_shifted_and_does_not_spill() {
        let late = |x, y| (5..645).contains(&x) && y < 480;
        assert_eq!(codes(&Timing::standard(), late), ["offset"]);
    }
}
