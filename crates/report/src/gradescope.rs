//! Gradescope's `results.json`.

use super::terminal;
use diagnostics::{Mark, Report, Score};
use serde_json::{Value, json};
use text::words::printable;

pub fn gradescope(report: &Report) -> String {
    let whole = Score(vec![Mark {
        name: "check",
        text: "the design passes".to_owned(),
        labels: Vec::new(),
        points: 1.0,
        is_earned: report.passed(),
    }]);
    let score = report.score.as_ref().unwrap_or(&whole);
    let test = |mark: &Mark| {
        let errors = report.findings.iter().filter(|found| found.is_error());
        let own = errors.filter(|error| {
            error
                .requirements
                .iter()
                .any(|label| mark.labels.contains(label))
        });
        let rows = report
            .requirements
            .iter()
            .filter(|row| mark.labels.contains(&row.label));
        let gaps = rows.filter_map(|row| {
            Some(format!(
                "{} not checked: {}",
                row.label,
                row.status.reason()?
            ))
        });
        let lines = Vec::from_iter(own.map(|error| printable(&error.message)).chain(gaps));
        json!({
            "name": format!("{}: {}", mark.name, mark.text),
            "name_format": "text",
            "score": mark.earned(),
            "max_score": mark.points,
            "status": if mark.is_earned { "passed" } else { "failed" },
            "output": lines.join("\n"),
            "output_format": "text",
        })
    };
    let document = json!({
        "score": score.earned(),
        "output": anstream::adapter::strip_str(&terminal(report)).to_string(),
        "output_format": "text",
        "tests": Value::from_iter(score.0.iter().map(test)),
    });
    format!("{document:#}\n")
}
