//! All that is wrong with the syncs, with one finding for each cause.

mod lengths;
mod pixel_clock;
mod steadiness;

use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use driver::framing::Placement;
use driver::mode::Mode;
use driver::screen::Screen;
use signal::monitor::Irregularity;
use steadiness::unsteadiness;

/// How the findings about one sync are named and worded.
pub(super) struct SyncNames {
    pub pin: &'static str,
    pub unit: &'static str,
    pub whole: &'static str,
    /// The code and the aspect for the total and the pulse. The polarity has the pulse's aspect.
    pub total: (Code, Aspect),
    pub pulse: (Code, Aspect),
    pub polarity: Code,
}

pub(super) const SYNCS: [SyncNames; 2] = [
    SyncNames {
        pin: "hsync",
        unit: "pixel",
        whole: "line",
        total: (Code::HTotal, Aspect::LineLength),
        pulse: (Code::HPulse, Aspect::HsyncPulse),
        polarity: Code::HPolarity,
    },
    SyncNames {
        pin: "vsync",
        unit: "line",
        whole: "frame",
        total: (Code::VTotal, Aspect::FrameLength),
        pulse: (Code::VPulse, Aspect::VsyncPulse),
        polarity: Code::VPolarity,
    },
];

/// How many of the line and the frame can be measured. Lengths that vary mean nothing, and the frame
/// is measured in lines.
pub fn steady_axes(mode: &Mode, irregularities: [Option<Irregularity>; 2]) -> usize {
    let [_, of_frames] = unsteadiness(mode, irregularities);
    if !mode.lock.line.typical {
        0
    } else if !mode.lock.frame.typical || of_frames.is_some() {
        1
    } else {
        2
    }
}

pub fn rule(screen: &Screen, seen: &Observation, _: &[Finding]) -> Vec<Finding> {
    findings(
        &screen.dut,
        &screen.mode,
        screen.scanner.irregularities(),
        seen.placement(screen),
    )
}

/// What is wrong with syncs that are too far apart for their raster to be kept.
pub fn too_large_to_scan(dut: &Dut, mode: &Mode) -> Vec<Finding> {
    let mut found = findings(dut, mode, [None, None], None);
    if !found.iter().any(Finding::is_error) {
        let too_large =
            Finding::error(Code::UnsteadySync, "the syncs are irregular, and far apart");
        found.push(too_large.about(&[Aspect::HsyncPulse, Aspect::VsyncPulse]));
    }
    found
}

/// Where the picture was found places the pulses in the design's own counts.
fn findings(
    dut: &Dut,
    mode: &Mode,
    irregularities: [Option<Irregularity>; 2],
    placement: Option<Placement>,
) -> Vec<Finding> {
    let unsteady = unsteadiness(mode, irregularities);
    let lock = &mode.lock;
    let found = lengths::findings(dut, mode, steady_axes(mode, irregularities), placement);
    let swapped = lock.swapped.then(|| {
        Finding::error(Code::NoSync, "hsync and vsync are swapped: the hsync pin pulses once a frame, and the vsync pin once a line")
            .about(&[Aspect::HsyncPulse, Aspect::VsyncPulse])
            .help("look at the order of the ports where the sync module is instantiated")
    });
    let found = swapped
        .into_iter()
        .chain(unsteady.into_iter().flatten())
        .chain(found);
    let tick_of = |finding: &Finding| match finding.code {
        Code::VTotal | Code::VPulse | Code::VPolarity => lock.start + lock.frame.width / 2,
        _ => lock.start,
    };
    found
        .map(|finding| Finding {
            tick: finding.tick.or(Some(tick_of(&finding))),
            ..finding
        })
        .collect()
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
