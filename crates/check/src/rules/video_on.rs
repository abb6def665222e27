//! A sync module's video-on is shown as white, so it must fill the picture.

use super::{error_if, mismatch};
use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding};
use driver::Screen;
use lab::{Figure, difference};
use signal::monitor::Raster;
use signal::{Colour, Frame};

pub fn rule(screen: &Screen, raster: &Raster, seen: &Observation) -> Option<Finding> {
    if screen.dut.source.sync_module()?.video_on.is_none()
        || seen.spill.is_some()
        || screen.has_unknown_pixels
    {
        return None;
    }
    let actual = screen.picture(raster);
    let expected = Frame::filled(actual.size(), Colour::WHITE);
    let pixel = difference(&expected, &actual)?.pixel;
    let active = Figure::of(&actual, Colour::BLACK);
    let (part, whole) = (active.description(), actual.bounds());
    let statement = format!("video-on is active for {part}, expected all of {whole}");
    let aspect = match active.bounds() {
        Some(lit) if lit.y == whole.y => Aspect::VideoOnAcross,
        Some(lit) if lit.x == whole.x => Aspect::VideoOnDown,
        _ => Aspect::VideoOnBothWays,
    };
    let severity = error_if(screen.dut.specified.is_some());
    let mut found = Finding::new(severity, Code::Blanking, statement).about(&[aspect]);
    found.mismatch = mismatch(format!("frame-{}", screen.scene.frame), expected, actual);
    Some(found.at(pixel).when(screen.tick_of(raster, pixel)))
}
