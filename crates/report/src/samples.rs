//! Reports and frames for the tests.

use diagnostics::{Code, Finding, Measured, Mismatch, Report, Requirement, Shown, Status, Verdict};
use signal::{Colour, Frame, Timing};
use std::sync::Arc;

/// Text that means something to a terminal, to HTML and to XML.
pub const AWKWARD: &str = "<script>&\"']]>\x1b[2J\x07\0\r\u{ffff}\nPASS";

pub fn timing() -> Timing {
    "640x480".parse().unwrap()
}

pub fn measured() -> Measured {
    Measured {
        pixel_hz: 25e6,
        ..Measured::ideal(&timing())
    }
}

pub fn picture(ball_right: u32) -> Frame {
    Frame::from_fn(640, 480, |x, y| match (x, y) {
        (32..=35, _) => Colour::rgb12(0x38F),
        (600..=603, 204..=276) => Colour::rgb12(0x4D6),
        (580.., 238..=246) if x <= ball_right => Colour::rgb12(0xF52),
        _ => Colour::rgb12(0x113),
    })
}

/// Timings that no working design has.
pub fn absurd_measures() -> Vec<Measured> {
    let values = [0.0, -7.0, 0.25, 1e300, f64::NAN, f64::INFINITY];
    let spoilers: [fn(&mut Measured, f64); 5] = [
        |m, value| m.pixel_hz = value,
        |m, value| m.horizontal.total = value,
        |m, value| m.vertical.pulse = value,
        |m, value| m.horizontal.picture_start = Some(value),
        |m, value| (m.vertical.total, m.vertical.picture_start) = (value, None),
    ];
    let mut all = Vec::new();
    for spoil in spoilers {
        all.extend(values.map(|value| {
            let mut measured = measured();
            spoil(&mut measured, value);
            measured
        }));
    }
    all
}

pub fn shown(picture: Frame) -> Shown {
    Shown {
        picture,
        raster: None,
        measured: measured(),
    }
}

pub fn passing() -> Report {
    let unseen = || Status::NotChecked("the counters are not on the pins".to_owned());
    let requirements = [
        ("S3", "a line has 800 pixels", Status::Passed),
        ("S4", "hsync is low for pixels 656..751", Status::Passed),
        ("S9", "video-on marks the visible area", unseen()),
        ("S10", "the counts are the pixel's place", unseen()),
        ("O5", "the ball covers x 580..588", Status::Passed),
    ];
    let requirements = requirements.map(|(label, text, status)| Requirement {
        label: label.to_owned(),
        text: text.to_owned(),
        status,
    });
    Report {
        subject: "pong/".to_owned(),
        lab: Some("objects".to_owned()),
        verdict: Verdict::Pass,
        is_narrowed: false,
        score: None,
        sources: Vec::new(),
        is_unknown_timing: false,
        against_specification: true,
        expected: timing(),
        measured: Some(measured()),
        findings: vec![Finding::assumed("`clk` is taken to run at 100 MHz").unlabelled()],
        requirements: requirements.to_vec(),
        frames_checked: 3,
        frames: vec![("frame 0".to_owned(), picture(588))],
    }
}

/// A pulse that is a pixel too long, and a ball that is a pixel too narrow.
pub fn failing() -> Report {
    let statement = "hsync is low for 97 pixels (656..752), expected 96 (656..751)";
    let pulse = Finding::error(Code::HPulse, statement)
        .help("one too many usually means `<=` where `<` was meant")
        .labelled(Some("S4"), vec!["S4".to_owned()], &[]);
    let statement = "the ball covers x 580..587, expected 580..588";
    let mut ball = Finding::error(Code::Object, statement)
        .at((588, 238))
        .labelled(Some("O5"), vec!["O5".to_owned()], &[]);
    ball.mismatch = Some(Arc::new(Mismatch {
        name: "frame-0".to_owned(),
        expected: picture(588),
        actual: picture(587),
    }));
    let path = |kind| format!("out/frame-0.{kind}.png").into();
    ball.pictures = ["expected", "actual", "diff"].map(path).to_vec();

    let mut report = passing();
    report.verdict = Verdict::Fail;
    report.findings.splice(0..0, [pulse, ball]);
    report.requirements[1].status = Status::Failed;
    report.requirements[4].status = Status::Failed;
    report.measured.as_mut().unwrap().horizontal.pulse = 97.0;
    report.frames[0].1 = picture(587);
    report
}

/// A failure with [`AWKWARD`] wherever a user's text can be.
pub fn awkward() -> Report {
    let mut report = failing();
    report.subject = AWKWARD.to_owned();
    report.expected.name = AWKWARD.to_owned();
    report.frames[0].0 = AWKWARD.to_owned();
    report.requirements[2].text = AWKWARD.to_owned();
    report.requirements[2].status = Status::NotChecked(AWKWARD.to_owned());
    for finding in &mut report.findings {
        finding.message = AWKWARD.to_owned();
        finding.help = Some(AWKWARD.to_owned());
        finding.pictures.fill(AWKWARD.into());
    }
    report
}
