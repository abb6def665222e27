//! A picture that is shifted, or that spills into the blanking.

use super::syncs::SYNCS;
use diagnostics::{Aspect, Clue, Code, Finding, Mismatch, Severity};
use driver::framing::{Framing, Placement, Spill};
use driver::mode::Mode;
use driver::screen::Screen;
use lab::{Figure, difference};
use signal::monitor::Raster;
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::sync::Arc;
use text::words::{count, displacement, span};

/// `early_vsync_is_usual` is for a course whose starter code begins vsync a line early.
pub(super) fn offset(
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
pub(super) fn during_a_pulse(framing: &Framing, mode: &Mode) -> Option<Finding> {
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

pub(super) fn blanking(
    spill: &Spill,
    severity: Severity,
    (width, height): (u32, u32),
    frame: Frames,
) -> Finding {
    let beside = spill
        .beside
        .map(|Rect { x, .. }| format!("at x {}", span(x)));
    let below = spill
        .below
        .map(|Rect { y, .. }| format!("in line{} {}", if y.0 == y.1 { "" } else { "s" }, span(y)));
    let places: Vec<String> = beside.into_iter().chain(below).collect();
    let briefly = if spill.is_flash {
        " for less than a pixel"
    } else {
        ""
    };
    let message = format!(
        "there is colour outside the visible {width}x{height}{briefly}, {} of frame {frame}",
        places.join(" and ")
    );
    let (aspects, help): (&[_], _) = match (spill.beside, spill.below) {
        (Some(_), Some(_)) => (
            &[
                Aspect::VideoOnBothWays,
                Aspect::VideoOnAcross,
                Aspect::VideoOnDown,
            ],
            format!("the colour must be 0 unless both x < {width} and y < {height}"),
        ),
        (Some(_), None) => (
            &[Aspect::VideoOnAcross],
            format!("video-on must be high only for x < {width}, and as late as the colour"),
        ),
        _ => (
            &[Aspect::VideoOnDown],
            format!("video-on must be high only for y < {height}"),
        ),
    };
    Finding::new(severity, Code::Blanking, message)
        .about(aspects)
        .help(help)
        .at(spill.first)
}

/// A sync module's video-on is shown as white, so it must fill the picture.
pub(super) fn short_video_on(screen: &Screen, raster: &Raster) -> Option<Finding> {
    screen.dut.source.sync_module()?.video_on?;
    let actual = screen.picture(raster);
    let expected = Frame::filled(actual.size(), Colour::WHITE);
    let pixel = difference(&expected, &actual)?.pixel;
    let active = Figure::of(&actual, Colour::BLACK, !0);
    let statement = format!(
        "video-on is active for {}, expected all of {}",
        active.description(),
        actual.bounds()
    );
    let severity = screen.dut.severity_of_a_blemish();
    let aspect = match active.bounds() {
        Some(lit) if lit.y == actual.bounds().y => Aspect::VideoOnAcross,
        Some(lit) if lit.x == actual.bounds().x => Aspect::VideoOnDown,
        _ => Aspect::VideoOnBothWays,
    };
    let mut found = Finding::new(severity, Code::Blanking, statement).about(&[aspect]);
    found.mismatch = Some(Arc::new(Mismatch {
        name: format!("frame-{}", screen.number),
        expected,
        actual,
    }));
    Some(found.at(pixel).when(screen.tick_of(raster, pixel)))
}
