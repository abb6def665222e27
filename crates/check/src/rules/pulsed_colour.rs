//! Colour that lasts only part of pixel after pixel, as when the `else` of a pixel enable clears it.

use super::error_if;
use crate::run::Observation;
use diagnostics::{Code, Finding};
use driver::Screen;
use signal::Colour;
use signal::monitor::Raster;
use text::words::{count, number};

pub fn rule(screen: &Screen, raster: &Raster, seen: &Observation) -> Option<Finding> {
    let flash = raster.flashes.first().filter(|_| seen.is_pulsed)?;
    let (whole, mut lit) = (screen.mode.grid.pixel, flash.ticks as f64);
    if flash.colour == Colour::BLACK {
        lit = whole - lit;
    }
    let share = match screen.mode.clock_ticks.map(|ticks| ticks as f64) {
        Some(clock) => {
            let (lit, whole) = (number(lit / clock), count(whole / clock, "clock"));
            format!("{lit} of each pixel's {whole}")
        }
        None => format!("{}% of each pixel", (100.0 * lit / whole).round()),
    };
    let severity = error_if(screen.dut.specified.is_some());
    let statement = format!("the colour lasts only {share}, and is black for the rest");
    let help = "it must hold from one pixel to the next; look for an `else` that clears it on the clocks with no pixel enable";
    let pixel = raster.place(screen.framing.origin, flash.index);
    let found = Finding::new(severity, Code::Pixel, statement).help(help);
    let found = found.against(screen.requirement().as_slice());
    Some(found.at(pixel).when(screen.tick_of(raster, pixel)))
}
