//! A signal generator for the rules' tests. It writes a trace, so they need no Verilator.

pub use signal::Timing;

use diagnostics::Severity;
use driver::Settings;
use std::fmt::Write;

/// The codes of the errors and warnings that a check against 640x480 gives a signal with this
/// timing, which is white where `is_lit` says. The picture starts at (0, 0).
pub fn codes(timing: &Timing, is_lit: impl Fn(u32, u32) -> bool) -> Vec<String> {
    let mut trace = "$timescale 40ns $end $scope module top $end".to_owned();
    let pins = ["hsync", "vsync", "red", "green", "blue"];
    for pin in pins {
        write!(trace, " $var wire 1 {pin} {pin} $end").unwrap();
    }
    trace += " $upscope $end $enddefinitions $end\n";
    let (across, down, mut last) = (timing.horizontal, timing.vertical, None);
    for pixel in 0..3 * across.total() * down.total() {
        let x = pixel % across.total();
        let y = pixel / across.total() % down.total();
        let colour = is_lit(x, y);
        let levels = [across.sync_at(x), down.sync_at(y), colour, colour, colour];
        if last.replace(levels) != Some(levels) {
            writeln!(trace, "#{pixel}").unwrap();
            for (level, pin) in levels.into_iter().zip(pins) {
                writeln!(trace, "{}{pin}", u8::from(level)).unwrap();
            }
        }
    }
    let file = tempfile::NamedTempFile::with_suffix(".vcd").unwrap();
    std::fs::write(&file, trace).unwrap();
    let mut settings = Settings::default();
    settings.design.paths.push(file.path().to_owned());
    settings.test.timing = Some("640x480".to_owned());
    let mut findings = crate::check(&settings, &()).unwrap().0.findings;
    findings.retain(|found| found.severity != Severity::Note);
    Vec::from_iter(findings.iter().map(|found| found.code.to_string()))
}
