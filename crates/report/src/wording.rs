//! Numbers, users' text and the verdict, worded alike in every report.

use diagnostics::{Report, Severity, Verdict};
use text::words::{count, number, one_line};

pub(super) fn duration(seconds: f64) -> String {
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

/// The question that the check answered, to follow its subject.
pub(super) fn standard(report: &Report) -> String {
    let timing = one_line(&report.expected.name);
    match &report.lab {
        Some(lab) if report.is_narrowed => {
            format!("against the {lab} lab at {timing}, narrowed by --set")
        }
        Some(lab) => format!("against the {lab} lab at {timing}"),
        None if report.against_specification => format!("against {timing}"),
        None if !report.is_unknown_timing => format!("as a monitor would see it, near {timing}"),
        None => "as a monitor would see it".to_owned(),
    }
}

/// Such as `2 errors, 1 warning, 3 frames checked`.
pub(super) fn tally(report: &Report) -> String {
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let found = report.findings.iter().filter(|f| f.severity == severity);
        match found.count() {
            0 => {}
            n => parts.push(count(n as f64, &severity.to_string())),
        }
    }
    let rows = report.requirements.iter();
    let unchecked = rows.filter_map(|row| row.status.reason()).count() as f64;
    if unchecked > 0.0 && (report.verdict == Verdict::Incomplete || report.is_narrowed) {
        parts.push(format!("{} not checked", count(unchecked, "requirement")));
    }
    let frames = count(report.frames_checked as f64, "frame");
    parts.push(format!("{frames} checked"));
    if let Some((earned, most)) = report.score().filter(|_| report.has_points()) {
        parts.push(format!("{} of {}", number(earned), count(most, "point")));
    }
    parts.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use text::words::printable;

    #[test]
    fn numbers_are_short() {
        let values = [96.0, 96.25, 1.0 / 3.0, -0.001, 1e300, f64::NAN];
        let expected = ["96", "96.25", "0.33", "0", "1.00e300", "?"];
        assert_eq!(values.map(number), expected);
        let times = [3.84e-6, 0.0168, 2.0, f64::INFINITY].map(duration);
        assert_eq!(times, ["3.840 µs", "16.800 ms", "2.000 s", "? s"]);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        let text = "a\x1b[2J\r\n\tµ\r\u{9b}";
        assert_eq!(printable(text), "a\\u{1b}[2J\n\tµ\\r\\u{9b}");
        assert_eq!(one_line("a\nb"), "a\\nb");
    }
}
