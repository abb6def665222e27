//! Colour outside the picture.

use super::{error_if, mismatch};
use crate::run::Observation;
use diagnostics::Aspect::{VideoOnAcross, VideoOnBothWays, VideoOnDown};
use diagnostics::{Code, Finding};
use driver::Screen;
use itertools::{Itertools, chain};
use signal::{Colour, Frame, Rect};
use text::words::span;

pub fn rule(screen: &Screen, seen: &Observation, _: &[Finding]) -> Vec<Finding> {
    Vec::from_iter(finding(screen, seen))
}

pub(super) fn finding(screen: &Screen, seen: &Observation) -> Option<Finding> {
    let (frame, raster) = seen.spill.as_ref()?;
    let spill = screen.framing.spill(raster)?;
    let (width, height) = screen.mode.timing.size();
    let lines = |(first, last)| if first == last { "line" } else { "lines" };
    let beside = |Rect { x, .. }| format!("at x {}", span(x));
    let below = |Rect { y, .. }| format!("in {} {}", lines(y), span(y));
    let places = chain(spill.beside.map(beside), spill.below.map(below)).join(" and ");
    let what = match screen.dut.source.sync_module() {
        Some(_) => "video-on is active",
        None => "there is colour",
    };
    let mut statement = format!("{what} outside the visible {width}x{height}");
    if spill.is_flash {
        statement += " for less than a pixel";
    }
    statement += &format!(", {places} of frame {frame}");
    let (aspects, help): (&[_], _) = match (spill.beside, spill.below) {
        (Some(_), Some(_)) => (
            &[VideoOnBothWays, VideoOnAcross, VideoOnDown],
            format!("the colour must be 0 unless both x < {width} and y < {height}"),
        ),
        (Some(_), None) => (
            &[VideoOnAcross],
            format!("video-on must be high only for x < {width}, and as late as the colour"),
        ),
        _ => (
            &[VideoOnDown],
            format!("video-on must be high only for y < {height}"),
        ),
    };
    let severity = error_if(screen.dut.specified.is_some() || !screen.framing.spill_is_harmless());
    let mut found = Finding::new(severity, Code::Blanking, statement).about(aspects);
    if !spill.is_flash {
        let (actual, picture) = (screen.crop(raster, raster.size()), screen.picture(raster));
        let blanked = |x, y| picture.get((x as i32, y as i32)).unwrap_or(Colour::BLACK);
        let expected = Frame::from_fn(actual.width(), actual.height(), blanked);
        let mut name = format!("{}frame-{frame}", screen.plan.prefix);
        if seen.has_a_wrong_frame {
            name += "-blanking";
        }
        found.mismatch = mismatch(name, expected, actual);
    }
    let tick = screen.tick_of(raster, spill.first);
    Some(found.help(help).at(spill.first).when(tick))
}

#[cfg(test)]
mod tests {
    use crate::rules::signal_generator::*;

    #[test]
    fn one_column_too_many_is_found() {
        let wide = |x, y| x <= 640 && y < 480;
        assert_eq!(codes(&Timing::standard(), wide), ["blanking"]);
    }
}
