//! Colour outside the picture.

use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding, Mismatch, Severity};
use driver::framing::Spill;
use driver::screen::Screen;
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
use std::sync::Arc;
use text::words::span;

pub fn rule(screen: &Screen, seen: &Observation, _: &[Finding]) -> Vec<Finding> {
    Vec::from_iter(finding(screen, seen))
}

fn finding(screen: &Screen, seen: &Observation) -> Option<Finding> {
    let (number, raster) = seen.spill.as_ref()?;
    let spill = screen.framing.spill(raster)?;
    let (width, height) = screen.mode.timing.size();
    let is_mild = screen.dut.specified.is_none() && screen.framing.spill_is_harmless();
    let severity = if is_mild {
        Severity::Warning
    } else {
        Severity::Error
    };
    let mut found = described(&spill, severity, (width, height), *number);
    if !spill.is_flash {
        let actual = screen.whole(raster);
        let blanked = |x, y| {
            if x < width && y < height {
                actual.pixel(x, y)
            } else {
                Colour::BLACK
            }
        };
        let expected = Frame::from_fn(actual.width(), actual.height(), blanked);
        let suffix = if seen.has_a_wrong_frame {
            "-blanking"
        } else {
            ""
        };
        let name = format!("{}frame-{number}{suffix}", seen.prefix);
        found.mismatch = Some(Arc::new(Mismatch {
            name,
            expected,
            actual,
        }));
    }
    Some(found.when(screen.tick_of(raster, spill.first)))
}

fn described(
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

#[cfg(test)]
mod tests {
    use crate::rules::signal_generator::*;

    #[test]
    fn one_column_too_many_is_found() {
        assert_eq!(
            codes(&Timing::standard(), |x, y| x <= 640 && y < 480),
            ["blanking"]
        );
    }
}
