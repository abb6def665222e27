//! How fast the pixels come.

use diagnostics::{Aspect, Code, Finding, Severity};
use driver::{Dut, Mode};
use text::words::{count, megahertz};

pub fn pixel_clock(dut: &Dut, mode: &Mode) -> Option<Finding> {
    let (usual, name) = (dut.usual_pixel_hz(&mode.timing), &mode.timing.name);
    let (expected, mut pace, mut needs) = (megahertz(usual), String::new(), String::new());
    if let Some(ticks) = mode.clock_ticks.filter(|_| dut.source.runs_on_an_input()) {
        let clocks = mode.grid.pixel / ticks as f64;
        let clock = megahertz(usual * clocks);
        pace = format!(" ({} a pixel)", count(clocks, "clock"));
        needs = format!(", which needs a clock of {clock}{pace}");
    }
    let Some(measured) = mode.pixel_hz().map(megahertz) else {
        return Some(Finding::assumed(format!(
            "the pixel clock is taken to be {expected}{needs}, since nothing says how fast the clock is"
        )));
    };
    let severity = match mode.speed_off()? {
        ..=0.01 => return None,
        ..=0.05 if dut.specified.is_none() => Severity::Warning,
        _ => Severity::Error,
    };
    let statement = format!("the pixel clock is {measured}{pace}, expected {expected} for {name}");
    let help = if dut.is_a_trace() {
        "check the divider or the PLL, and the period of the testbench's clock"
    } else {
        "check the divider or the PLL; if the board's clock is not as assumed, give it with --clock"
    };
    let found = Finding::new(severity, Code::PixelClock, statement);
    Some(found.about(&[Aspect::PixelRate]).help(help))
}
