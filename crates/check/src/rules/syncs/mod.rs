//! All that is wrong with the syncs, with one finding for each cause.

mod lengths;
mod pixel_clock;
mod steadiness;

use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding};
use driver::{Dut, Mode, Placement, Screen};
use signal::monitor::Irregularity;
use steadiness::unsteadiness;

/// How the findings about one sync are named and worded.
pub(super) struct SyncNames {
    pub pin: &'static str,
    pub unit: &'static str,
    pub whole: &'static str,
    pub total: (Code, Aspect),
    pub pulse: (Code, Aspect),
    pub polarity: (Code, Aspect),
}

pub(super) const SYNCS: [SyncNames; 2] = [
    SyncNames {
        pin: "hsync",
        unit: "pixel",
        whole: "line",
        total: (Code::HTotal, Aspect::LineLength),
        pulse: (Code::HPulse, Aspect::HsyncPulse),
        polarity: (Code::HPolarity, Aspect::HsyncPulse),
    },
    SyncNames {
        pin: "vsync",
        unit: "line",
        whole: "frame",
        total: (Code::VTotal, Aspect::FrameLength),
        pulse: (Code::VPulse, Aspect::VsyncPulse),
        polarity: (Code::VPolarity, Aspect::VsyncPulse),
    },
];
const BOTH_PULSES: &[Aspect] = &[Aspect::HsyncPulse, Aspect::VsyncPulse];

/// The first of hsync, and of vsync.
type Faults = [Option<Irregularity>; 2];

/// How many of the line and the frame can be measured. Lengths that vary mean nothing, and the frame
/// is measured in lines.
pub fn steady_axes(mode: &Mode, faults: Faults) -> usize {
    match unsteadiness(mode, faults) {
        _ if !mode.lock.line.typical => 0,
        [_, None] if mode.lock.frame.typical => 2,
        _ => 1,
    }
}

pub fn rule(screen: &Screen, seen: &Observation, _: &[Finding]) -> Vec<Finding> {
    let faults = screen.scanner.irregularities();
    findings(&screen.dut, &screen.mode, faults, seen.placement(screen))
}

/// What is wrong with syncs that are too far apart for their raster to be kept.
pub fn too_large_to_scan(dut: &Dut, mode: &Mode) -> Vec<Finding> {
    let mut found = findings(dut, mode, [None, None], None);
    if !found.iter().any(Finding::is_error) {
        let statement = "the syncs are irregular, and far apart";
        found.push(Finding::error(Code::UnsteadySync, statement).about(BOTH_PULSES));
    }
    found
}

/// Where the picture was found places the pulses in the design's own counts.
fn findings(dut: &Dut, mode: &Mode, faults: Faults, picture: Option<Placement>) -> Vec<Finding> {
    let (lock, mut findings) = (&mode.lock, Vec::new());
    if lock.swapped {
        let statement = "hsync and vsync are swapped: the hsync pin pulses once a frame, and the vsync pin once a line";
        let help = "look at the order of the ports where the sync module is instantiated";
        let found = Finding::error(Code::NoSync, statement);
        findings.push(found.about(BOTH_PULSES).help(help));
    }
    findings.extend(unsteadiness(mode, faults).into_iter().flatten());
    let axes = steady_axes(mode, faults);
    findings.extend(lengths::findings(dut, mode, axes, picture));
    for found in &mut findings {
        found.tick.get_or_insert(match found.code {
            Code::VTotal | Code::VPulse | Code::VPolarity => lock.start + lock.frame.width / 2,
            _ => lock.start,
        });
    }
    findings
}

#[cfg(test)]
mod tests {
    use crate::rules::signal_generator::*;

    #[test]
    fn a_pulse_that_is_one_pixel_too_long_has_one_finding() {
        let mut timing = Timing::standard();
        assert!(codes(&timing, |x, y| x < 640 && y < 480).is_empty());
        timing.horizontal.pulse += 1;
        timing.horizontal.back_porch -= 1;
        assert_eq!(codes(&timing, |x, y| x < 640 && y < 480), ["h-pulse"]);
    }
}
