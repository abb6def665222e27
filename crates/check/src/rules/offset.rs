//! A picture that is not where the syncs put it.

use super::syncs::SYNCS;
use super::{blanking, error_if};
use crate::run::Observation;
use diagnostics::{Clue, Code, Finding};
use driver::{Placement, Screen};
use lab::Forgiven;
use signal::units::Ticks;
use text::words::{count, displacement};

pub fn rule(screen: &Screen, seen: &Observation, earlier: &[Finding]) -> Vec<Finding> {
    let Some(placement) = seen.placement(screen) else {
        return Vec::new();
    };
    let offset = offset(screen, placement);
    let in_a_pulse = (0..2).find_map(|axis| during_a_pulse(screen, axis));
    let in_a_pulse = in_a_pulse.filter(|_| {
        let spill = blanking::finding(screen, seen);
        let mut others = earlier.iter().chain(&spill).chain(&offset);
        !others.any(Finding::is_error)
    });
    let lock = &screen.mode.lock;
    let first_line = lock.start + screen.framing.origin.1.max(0) as Ticks * lock.line.period;
    Vec::from_iter(in_a_pulse.or(offset).map(|found| found.when(first_line)))
}

fn offset(Screen { dut, framing, .. }: &Screen, placement: Placement) -> Option<Finding> {
    let (dx, dy) = framing.offset();
    if (dx, dy) == (0, 0) {
        return None;
    }
    let (mut starts, mut aspects, mut is_measured) = (Vec::new(), Vec::new(), true);
    for (axis, by) in [dx, dy].into_iter().enumerate().filter(|(_, by)| *by != 0) {
        let (sync, (expected, total)) = (&SYNCS[axis], framing.usual_start(axis));
        let start = count((expected + by).rem_euclid(total).into(), sync.unit);
        let pin = sync.pin;
        starts.push(format!("{start} after {pin} begins, expected {expected}"));
        aspects.insert(0, sync.pulse.1.clone());
        // With a dark edge the picture may lie further off still, so its start was not measured.
        is_measured &= placement.known_start(axis).is_some();
    }
    let (shift, starts) = (displacement((dx, dy)), starts.join(", and "));
    let how = if is_measured {
        format!("{shift}: it starts {starts}")
    } else {
        format!("at least {shift}: what is lit fits no nearer to its place")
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
    let forgives = dut
        .file_model()
        .is_some_and(|lab| lab.file.forgiven.contains(&Forgiven::EarlyVsync));
    let is_mild = dx.abs() <= 2 && (dy == 0 || dy == 1 && forgives);
    let severity = error_if(dut.specified.is_some() && !is_mild);
    let statement = format!("the whole picture is shifted {how}");
    let found = Finding::new(severity, Code::Offset, statement);
    Some(found.about(&aspects).help(help))
}

/// A monitor draws nothing while its beam returns, and takes its black level just after.
fn during_a_pulse(screen: &Screen, axis: usize) -> Option<Finding> {
    let (sync, (measured, expected)) = (&SYNCS[axis], screen.mode.axes()[axis]);
    let lit = screen.framing.lit_in_pulse(axis, measured.pulse)?;
    let (lit, pin) = (count(lit as f64, ["column", "line"][axis]), sync.pin);
    let statement = format!(
        "{lit} of the picture are drawn during the {pin} pulse, when a monitor shows nothing"
    );
    let first = expected.pulse_start();
    let help = format!(
        "the pulse belongs in the blanking: if the picture starts at count 0, from {first} to {}",
        first + expected.pulse - 1
    );
    let found = Finding::error(Code::Offset, statement).about(std::slice::from_ref(&sync.pulse.1));
    Some(found.help(help).clue(Clue::Form))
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
