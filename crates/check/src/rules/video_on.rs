//! A sync module's video-on is shown as white, so it must fill the picture.

use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding, Mismatch};
use driver::screen::Screen;
use lab::{Figure, difference};
use signal::monitor::Raster;
use signal::{Colour, Frame};
use std::sync::Arc;

pub fn rule(screen: &Screen, raster: &Raster, seen: &Observation) -> Option<Finding> {
    if seen.spill.is_some() {
        return None;
    }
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
