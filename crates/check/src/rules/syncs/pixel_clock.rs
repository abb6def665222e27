//! How fast the pixels come.

use diagnostics::{Aspect, Code, Finding, Severity};
use driver::dut::Dut;
use driver::mode::Mode;
use text::words::{count, megahertz};

pub(super) fn pixel_clock(dut: &Dut, mode: &Mode) -> Option<Finding> {
    let clocks = match mode.clock_ticks {
        Some(ticks) if dut.source.runs_on_an_input() => Some(mode.grid.pixel / ticks as f64),
        _ => None,
    };
    let usual = dut.usual_pixel_hz(&mode.timing);
    let pace = clocks.map_or(String::new(), |clocks| {
        format!(" ({} a pixel)", count(clocks, "clock"))
    });
    let Some(hz) = mode.pixel_hz() else {
        let clock = clocks.map_or(String::new(), |clocks| {
            format!(
                ", which needs a clock of {}{pace}",
                megahertz(usual * clocks)
            )
        });
        let message = format!(
            "the pixel clock is taken to be {}{clock}, since nothing says how fast the clock is",
            megahertz(usual)
        );
        return Some(Finding::assumed(message));
    };
    let severity = match (hz / mode.timing.pixel_hz - 1.0).abs() {
        ..=0.01 => return None,
        ..=0.05 if dut.specified.is_none() => Severity::Warning,
        _ => Severity::Error,
    };
    let message = format!(
        "the pixel clock is {}{pace}, expected {} for {}",
        megahertz(hz),
        megahertz(usual),
        mode.timing.name
    );
    let help = match dut.source.simulator() {
        Some(_) => {
            "check the divider or the PLL; if the board's clock is not as assumed, give it with --clock"
        }
        None => "check the divider or the PLL, and the period of the testbench's clock",
    };
    Some(
        Finding::new(severity, Code::PixelClock, message)
            .about(&[Aspect::PixelRate])
            .help(help),
    )
}
