//! The rows of marking sheets, which give each aspect its label.

use diagnostics::{Aspect, Code};
use signal::{Axis, Timing};
use text::words::{level, megahertz};

#[derive(Clone)]
pub struct SheetRow {
    pub label: String,
    pub text: String,
    pub aspect: Aspect,
    /// If there are any, these fail it, whatever they are about.
    pub codes: &'static [Code],
    /// The lab's inputs that it takes to try it.
    pub inputs: Vec<String>,
    /// The lab leaves it to the designer, so only our own RTL is held to it.
    pub is_ours_alone: bool,
    pub points: f64,
}

impl SheetRow {
    /// A lab's own demand.
    pub fn new(label: &str, text: &str) -> Self {
        Self::about(label, Aspect::Lab(label.to_owned()), text)
    }

    /// A demand that a general rule checks.
    pub fn about(label: &str, aspect: Aspect, text: impl Into<String>) -> Self {
        Self {
            label: label.to_owned(),
            text: text.into(),
            aspect,
            codes: &[],
            inputs: Vec::new(),
            is_ours_alone: false,
            points: 1.0,
        }
    }

    pub fn needing(self, inputs: &[&str]) -> Self {
        Self {
            inputs: inputs.iter().map(|&name| name.to_owned()).collect(),
            ..self
        }
    }

    pub fn ours_alone(self) -> Self {
        Self {
            is_ours_alone: true,
            ..self
        }
    }

    fn failed_by(self, codes: &'static [Code]) -> Self {
        Self { codes, ..self }
    }
}

/// The rows for "will a monitor show it?".
pub fn of_a_monitor() -> Vec<SheetRow> {
    use Code::*;
    vec![
        SheetRow::about("syncs", Aspect::Signal, "both syncs pulse steadily")
            .failed_by(&[NoSync, UnsteadySync]),
        SheetRow::about("timing", Aspect::Signal, "the timing is near a known one")
            .failed_by(&[HTotal, VTotal, HPulse, VPulse, HPolarity, VPolarity, Offset]),
        SheetRow::about(
            "pixel-clock",
            Aspect::PixelRate,
            "the pixel clock is within 5% of that timing's",
        )
        .failed_by(&[PixelClock]),
        SheetRow::about(
            "blanking",
            Aspect::Blanking,
            "there is a picture, and no colour outside it",
        )
        .failed_by(&[Blanking, BlankScreen]),
    ]
}

/// The rows for a timing, as the course numbers them.
pub fn of_syncs(timing: &Timing, pixel_hz: f64) -> Vec<SheetRow> {
    use Aspect::*;
    let (h, v, rate) = (timing.horizontal, timing.vertical, megahertz(pixel_hz));
    let pulse = |pin, way, axis: Axis| {
        let (first, last) = (axis.pulse_start(), axis.pulse_start() + axis.pulse - 1);
        let (active, idle) = (level(axis.pulse_high), level(!axis.pulse_high));
        format!("{pin} is {active} for {way} counts {first} to {last}, {idle} otherwise")
    };
    let count = |way, axis: Axis| format!("the {way} count runs 0 to {}", axis.total() - 1);
    let video_on = |way, axis: Axis| {
        format!(
            "{way} video-on is high for counts 0 to {}",
            axis.visible - 1
        )
    };
    vec![
        SheetRow::about(
            "S1",
            PixelRate,
            format!("the sync logic advances at {rate}"),
        ),
        SheetRow::about("S2", LineLength, count("horizontal", h)),
        SheetRow::about(
            "S3",
            PixelRate,
            format!("the horizontal count advances at {rate}"),
        ),
        SheetRow::about("S4", HsyncPulse, pulse("hsync", "horizontal", h)),
        SheetRow::about("S5", VideoOnAcross, video_on("horizontal", h)),
        SheetRow::about("S6", FrameLength, count("vertical", v)),
        SheetRow::about(
            "S7",
            LineAdvance,
            "the vertical count advances when a line completes",
        ),
        SheetRow::about("S8", VsyncPulse, pulse("vsync", "vertical", v)),
        SheetRow::about("S9", VideoOnDown, video_on("vertical", v)),
        SheetRow::about(
            "S10",
            VideoOnBothWays,
            "video-on is high exactly when both of those are",
        ),
    ]
}
