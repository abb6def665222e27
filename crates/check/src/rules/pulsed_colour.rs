//! Colour that lasts only part of pixel after pixel, as when the `else` of a pixel enable clears it.

use crate::run::Observation;
use diagnostics::{Code, Finding};
use driver::screen::Screen;
use signal::Colour;
use signal::monitor::{Flash, Raster};
use text::words::{count, number};

pub fn is_pulsed(raster: &Raster) -> bool {
    let flashes = &raster.flashes;
    let is_gap = |flash: &Flash| {
        (flash.colour == Colour::BLACK) != (raster.frame.pixels()[flash.index] == Colour::BLACK)
    };
    let neighbours = flashes
        .windows(2)
        .filter(|pair| pair[1].index == pair[0].index + 1 && is_gap(&pair[0]));
    flashes.len() >= 16 && 2 * neighbours.count() >= flashes.len()
}

pub fn rule(screen: &Screen, raster: &Raster, _: &Observation) -> Option<Finding> {
    if !is_pulsed(raster) {
        return None;
    }
    let (flash, mode) = (raster.flashes[0], &screen.mode);
    let lit = if flash.colour == Colour::BLACK {
        mode.grid.pixel - flash.ticks as f64
    } else {
        flash.ticks as f64
    };
    let share = match mode.clock_ticks {
        Some(clock) => format!(
            "{} of each pixel's {}",
            number(lit / clock as f64),
            count(mode.grid.pixel / clock as f64, "clock")
        ),
        None => format!("{}% of each pixel", (100.0 * lit / mode.grid.pixel).round()),
    };
    let severity = screen.dut.severity_of_a_blemish();
    let statement = format!("the colour lasts only {share}, and is black for the rest");
    let help = "it must hold from one pixel to the next; look for an `else` that clears it on the clocks with no pixel enable";
    let pixel = raster.place(screen.framing.origin, flash.index);
    Some(
        Finding::new(severity, Code::Pixel, statement)
            .against(screen.requirement().as_slice())
            .help(help)
            .at(pixel)
            .when(screen.tick_of(raster, pixel)),
    )
}
