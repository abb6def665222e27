//! The measured timing beside the expected one, as the rows of a table.

use diagnostics::{Measured, MeasuredAxis};
use signal::Timing;
use text::words::{count, decimals, level, number};

/// The fraction by which a pixel clock may be off.
const CLOCK_TOLERANCE: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Visible,
    FrontPorch,
    Pulse,
    BackPorch,
    /// All but the pulse, where the picture was not found.
    Rest,
}

/// One direction of a measured timing, with its names and units.
pub struct Sweep {
    /// `line` or `frame`.
    pub name: &'static str,
    pub sync: &'static str,
    /// `pixel` or `line`.
    pub unit: &'static str,
    unit_seconds: f64,
    pub axis: MeasuredAxis,
}

impl Sweep {
    pub fn both(measured: &Measured) -> [Self; 2] {
        let sweep = |[name, sync, unit]: [_; 3], unit_seconds, axis| Self {
            name,
            sync,
            unit,
            unit_seconds,
            axis,
        };
        let (pixel, line) = (1.0 / measured.pixel_hz, measured.line_seconds());
        [
            sweep(["line", "hsync", "pixel"], pixel, measured.horizontal),
            sweep(["frame", "vsync", "line"], line, measured.vertical),
        ]
    }

    /// Its parts and their lengths, from the picture on, if the picture was found.
    pub fn parts(&self) -> Option<[(Part, f64); 4]> {
        Some([
            (Part::Visible, self.axis.visible.into()),
            (Part::FrontPorch, self.axis.front_porch()?),
            (Part::Pulse, self.axis.pulse),
            (Part::BackPorch, self.axis.back_porch()?),
        ])
    }

    pub fn name_of(&self, part: Part) -> String {
        match part {
            Part::Visible => "visible".to_owned(),
            Part::FrontPorch => "front porch".to_owned(),
            Part::Pulse => format!("{} pulse", self.sync),
            Part::BackPorch => "back porch".to_owned(),
            Part::Rest => format!("rest of the {}", self.name),
        }
    }

    pub fn cell(&self, length: f64) -> Cell {
        let time = duration(length * self.unit_seconds);
        (count(length, self.unit), time)
    }
}

/// A value, and the time that it takes if it is a length.
pub type Cell = (String, String);

pub struct Row {
    pub name: String,
    /// Whether it is a detail of the line or the frame above it.
    pub is_detail: bool,
    pub measured: Option<Cell>,
    pub expected: Cell,
    pub differs: bool,
}

pub fn rows(measured: Option<&Measured>, timing: &Timing) -> Vec<Row> {
    let (ideal, seen) = (Measured::ideal(timing), measured.map(Sweep::both));
    let mut rows = Vec::new();
    for (i, wanted) in Sweep::both(&ideal).iter().enumerate() {
        rows.extend(sweep_rows(seen.as_ref().map(|seen| &seen[i]), wanted));
    }
    let remark = |m: &Measured| String::from_iter(m.pixel_hz_is_assumed.then_some("(assumed)"));
    let rate = |name: &str, hz: fn(&Measured) -> f64, show: fn(f64) -> String| Row {
        name: name.to_owned(),
        is_detail: false,
        measured: measured.map(|m| (show(hz(m)), remark(m))),
        expected: (show(hz(&ideal)), String::new()),
        differs: measured.is_some_and(|m| (hz(m) / hz(&ideal) - 1.0).abs() > CLOCK_TOLERANCE),
    };
    let megahertz = |hz| format!("{} MHz", decimals(hz / 1e6, 3));
    let hertz = |hz| format!("{} Hz", number(hz));
    rows.push(rate("pixel clock", |m| m.pixel_hz, megahertz));
    rows.push(rate("refresh", |m| 1.0 / m.frame_seconds(), hertz));
    rows
}

fn sweep_rows(seen: Option<&Sweep>, wanted: &Sweep) -> [Row; 5] {
    const EXACT: f64 = 0.005;
    // A picture less than a pixel out of place is no fault.
    const WHOLE: f64 = 1.0;
    let length = |name: &str, tolerance: f64, of: fn(&Sweep) -> Option<f64>| {
        let expected = of(wanted).unwrap_or_default();
        Row {
            name: name.to_owned(),
            is_detail: name != wanted.name,
            measured: seen.and_then(|seen| Some(seen.cell(of(seen)?))),
            expected: wanted.cell(expected),
            differs: (seen.and_then(of)).is_some_and(|n| (n - expected).abs() >= tolerance),
        }
    };
    let active = |sweep: &Sweep| format!("active {}", level(sweep.axis.pulse_high));
    let pulse = wanted.name_of(Part::Pulse);
    [
        length(wanted.name, EXACT, |s| Some(s.axis.total)),
        length("front porch", WHOLE, |s| s.axis.front_porch()),
        length(&pulse, EXACT, |s| Some(s.axis.pulse)),
        length("back porch", WHOLE, |s| s.axis.back_porch()),
        Row {
            name: "polarity".to_owned(),
            is_detail: true,
            measured: seen.map(|seen| (active(seen), String::new())),
            expected: (active(wanted), String::new()),
            differs: seen.is_some_and(|seen| seen.axis.pulse_high != wanted.axis.pulse_high),
        },
    ]
}

fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds.abs() {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    if value.abs() < 1e6 {
        format!("{value:.3} {unit}")
    } else {
        format!("{} {unit}", number(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let values = [96.0, 96.25, 1.0 / 3.0, -0.001, 1e300, f64::NAN];
        let expected = ["96", "96.25", "0.33", "0", "1.00e300", "?"];
        assert_eq!(values.map(number), expected);
        let times = [3.84e-6, 0.0168, 2.0, f64::INFINITY].map(duration);
        assert_eq!(times, ["3.840 µs", "16.800 ms", "2.000 s", "? s"]);
    }
}
