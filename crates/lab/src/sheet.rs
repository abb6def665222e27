//! The rows of marking sheets, which give each aspect its label.

use diagnostics::{Aspect, Code, Visibility};
use signal::{Axis, Timing};
use text::words::{level, megahertz};

#[derive(Clone)]
pub struct SheetRow {
    pub label: String,
    pub text: String,
    pub aspect: Aspect,
    /// If there are any, these fail it, whatever they are about.
    pub codes: Vec<Code>,
    /// The lab's inputs that it takes to try it.
    pub inputs: Vec<String>,
    /// The lab leaves it to the designer, so only our own RTL is held to it.
    pub is_ours_alone: bool,
    pub points: f64,
    pub is_bonus: bool,
    pub is_by_hand: bool,
    pub visibility: Option<Visibility>,
    /// Those of a lab file's requirement.
    pub cases: Vec<Aspect>,
    pub need: Need,
    /// Requirements in one pool share out their settings.
    pub pool: Option<String>,
}

/// How many of a requirement's cases must hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    All,
    Some(usize),
    /// All, but each earns its share of the points.
    Share,
}

impl SheetRow {
    /// Whether to fail it costs a design anything.
    pub fn costs(&self) -> bool {
        self.points > 0.0 && !self.is_bonus
    }

    pub fn about(label: &str, aspect: Aspect, text: impl Into<String>) -> Self {
        Self {
            label: label.to_owned(),
            text: text.into(),
            aspect,
            codes: Vec::new(),
            inputs: Vec::new(),
            is_ours_alone: false,
            points: 1.0,
            is_bonus: false,
            is_by_hand: false,
            visibility: None,
            cases: Vec::new(),
            need: Need::All,
            pool: None,
        }
    }
}

/// The rows for "will a monitor show it?".
pub fn of_a_monitor() -> Vec<SheetRow> {
    use Code::*;
    let row = |label, aspect, text, codes: &[Code]| SheetRow {
        codes: codes.to_vec(),
        ..SheetRow::about(label, aspect, text)
    };
    let steady = "both syncs pulse steadily";
    let near = "the timing is near a known one";
    let counts = &[HTotal, VTotal, HPulse, VPulse, HPolarity, VPolarity, Offset];
    let clock = "the pixel clock is within 5% of that timing's";
    let lit = "there is a picture, and no colour outside it";
    vec![
        row("syncs", Aspect::Signal, steady, &[NoSync, UnsteadySync]),
        row("timing", Aspect::Signal, near, counts),
        row("pixel-clock", Aspect::PixelRate, clock, &[PixelClock]),
        row("blanking", Aspect::Blanking, lit, &[Blanking, BlankScreen]),
    ]
}

/// The rows for a timing, as the course numbers them.
pub fn of_syncs(timing: &Timing, pixel_hz: f64) -> Vec<SheetRow> {
    use Aspect::*;
    if timing.is_of_cells() {
        return Vec::new();
    }
    let (h, v, rate) = (timing.horizontal, timing.vertical, megahertz(pixel_hz));
    let pulse = |pin, way, axis: Axis| {
        let (first, last) = (axis.pulse_start(), axis.pulse_start() + axis.pulse - 1);
        let (active, idle) = (level(axis.pulse_high), level(!axis.pulse_high));
        format!("{pin} is {active} for {way} counts {first} to {last}, {idle} otherwise")
    };
    let count = |way, axis: Axis| format!("the {way} count runs 0 to {}", axis.total() - 1);
    let video_on = |way, last: u32| format!("{way} video-on is high for counts 0 to {last}");
    let advances = |what| format!("the {what} advances at {rate}");
    let next_line = "the vertical count advances when a line completes";
    let both_ways = "video-on is high exactly when both of those are";
    vec![
        SheetRow::about("S1", PixelRate, advances("sync logic")),
        SheetRow::about("S2", LineLength, count("horizontal", h)),
        SheetRow::about("S3", PixelRate, advances("horizontal count")),
        SheetRow::about("S4", HsyncPulse, pulse("hsync", "horizontal", h)),
        SheetRow::about("S5", VideoOnAcross, video_on("horizontal", h.visible - 1)),
        SheetRow::about("S6", FrameLength, count("vertical", v)),
        SheetRow::about("S7", LineAdvance, next_line),
        SheetRow::about("S8", VsyncPulse, pulse("vsync", "vertical", v)),
        SheetRow::about("S9", VideoOnDown, video_on("vertical", v.visible - 1)),
        SheetRow::about("S10", VideoOnBothWays, both_ways),
    ]
}
