//! A report for scripts. `docs/reports.md` lists our fields, which only ever grow.

use diagnostics::{Finding, Fix, Location, Mark, Measured, Report, Requirement};
use serde_json::{Value, json};

/// The text that `--json` writes.
pub fn json(report: &Report) -> String {
    let document = json!({
        "version": 1,
        "verdict": report.verdict.to_string(),
        "narrowed": report.is_narrowed,
        "subject": report.subject,
        "lab": report.lab,
        "score": report.score().map(|(earned, _)| number(earned)),
        "max_score": report.score().map(|(_, most)| number(most)),
        "marks": report.score.as_ref().map(|score| Value::from_iter(score.0.iter().map(mark))),
        "frames": report.frames_checked,
        "timing": timing(report),
        "findings": Value::from_iter(report.findings.iter().map(finding)),
        "requirements": Value::from_iter(report.requirements.iter().map(requirement)),
    });
    format!("{document:#}\n")
}

fn timing(report: &Report) -> Value {
    let ideal = Measured::ideal(&report.expected);
    let or_nulls = |it: Option<&Measured>| it.map_or_else(|| emptied(&measures(&ideal)), measures);
    let mut timing = or_nulls(report.measured.as_ref());
    timing["name"] = json!(report.expected_timing().map(|timing| &timing.name));
    timing["pixel_hz_is_assumed"] = json!(report.measured.map(|m| m.pixel_hz_is_assumed));
    timing["expected"] = or_nulls(report.expected_timing().and(Some(&ideal)));
    timing
}

fn measures(measured: &Measured) -> Value {
    let [horizontal, vertical] = [measured.horizontal, measured.vertical].map(|axis| {
        json!({
            "total": number(axis.total),
            "visible": axis.front_porch().map(|_| axis.visible),
            "front_porch": axis.front_porch().map(number),
            "pulse": number(axis.pulse),
            "back_porch": axis.back_porch().map(number),
            "polarity": if axis.pulse_high { "positive" } else { "negative" },
        })
    });
    json!({
        "pixel_hz": number(measured.pixel_hz),
        "line_hz": number(1.0 / measured.line_seconds()),
        "refresh_hz": number(1.0 / measured.frame_seconds()),
        "horizontal": horizontal,
        "vertical": vertical,
    })
}

/// The same fields, all null, so that a script can index them without looking first.
fn emptied(value: &Value) -> Value {
    match value {
        Value::Object(fields) => fields.iter().map(|(k, v)| (k, emptied(v))).collect(),
        _ => Value::Null,
    }
}

/// Without the noise of floating point, and an integer if it is whole.
fn number(value: f64) -> Value {
    let rounded = (value * 1e4).round() / 1e4;
    if rounded.fract() == 0.0 && rounded.abs() < 1e15 {
        json!(rounded as i64)
    } else {
        json!(rounded)
    }
}

pub(crate) fn location(at: &Location) -> Value {
    json!({"file": at.file.to_string_lossy(), "line": at.line})
}

fn finding(finding: &Finding) -> Value {
    let fix = |fix: &Fix| json!({"file": fix.file.to_string_lossy(), "line": fix.line, "old": fix.old, "new": fix.new});
    json!({
        "code": finding.code.name(),
        "severity": finding.severity.to_string(),
        "message": finding.message,
        "help": finding.help,
        "requirements": finding.requirements,
        "pictures": Value::from_iter(finding.pictures.iter().map(|path| path.to_string_lossy())),
        "location": finding.location.as_ref().map(location),
        "fix": finding.fix.as_ref().map(fix),
        "try": finding.options_to_try(),
        "x": finding.pixel.map(|(x, _)| x),
        "y": finding.pixel.map(|(_, y)| y),
    })
}

fn requirement(requirement: &Requirement) -> Value {
    json!({
        "label": requirement.label,
        "text": requirement.text,
        "status": requirement.status.word().replace(' ', "-"),
        "reason": requirement.status.reason(),
    })
}

fn mark(mark: &Mark) -> Value {
    json!({
        "name": mark.name,
        "requirements": mark.labels,
        "points": number(mark.points),
        "earned": (!mark.is_by_hand).then(|| number(mark.earned())),
        "bonus": mark.is_bonus,
        "by_hand": mark.is_by_hand,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn parsed(report: &Report) -> Value {
        serde_json::from_str(&json(report)).unwrap()
    }

    #[test]
    fn a_failure_has_the_promised_fields() {
        let document = parsed(&samples::failing());
        for (pointer, value) in [
            ("/version", json!(1)),
            ("/verdict", json!("fail")),
            ("/frames", json!(3)),
            ("/timing/name", json!("640x480")),
            ("/timing/pixel_hz", json!(25_000_000)),
            ("/timing/line_hz", json!(31_250)),
            ("/timing/refresh_hz", json!(59.5238)),
            ("/timing/horizontal/pulse", json!(97)),
            ("/timing/expected/horizontal/pulse", json!(96)),
            ("/timing/expected/vertical/back_porch", json!(33)),
            ("/findings/0/code", json!("h-pulse")),
            ("/findings/0/severity", json!("error")),
            ("/findings/1/x", json!(588)),
            ("/findings/1/pictures/2", json!("out/frame-0.diff.png")),
            ("/requirements/2/status", json!("not-checked")),
        ] {
            assert_eq!(document.pointer(pointer), Some(&value), "{pointer}");
        }
        assert_eq!(parsed(&samples::passing())["verdict"], "pass");
    }

    #[test]
    fn what_was_not_measured_is_null() {
        let mut report = samples::awkward();
        assert_eq!(parsed(&report)["subject"], samples::AWKWARD);
        report.measured = None;
        let timing = &parsed(&report)["timing"];
        assert_eq!(timing.pointer("/vertical/total"), Some(&Value::Null));
        assert_eq!(timing["expected"]["vertical"]["total"], 525);
    }
}
