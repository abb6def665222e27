//! Gradescope's `results.json`.

use super::terminal;
use diagnostics::{Mark, Report, Score};
use serde_json::{Value, json};
use text::words::printable;

pub fn gradescope(report: &Report) -> String {
    let whole = Score(vec![Mark {
        name: "check".to_owned(),
        text: "the design passes".to_owned(),
        labels: Vec::new(),
        points: 1.0,
        is_earned: report.passed(),
    }]);
    let score = report.score.as_ref().unwrap_or(&whole);
    let document = json!({
        "score": score.earned(),
        "output": anstream::adapter::strip_str(&terminal(report)).to_string(),
        "output_format": "text",
        "tests": Value::from_iter(score.0.iter().map(|mark| test(report, mark))),
    });
    format!("{document:#}\n")
}

fn test(report: &Report, mark: &Mark) -> Value {
    let mut lines = Vec::new();
    for finding in &report.findings {
        let labels = &finding.requirements;
        if finding.is_error() && labels.iter().any(|label| mark.labels.contains(label)) {
            lines.push(printable(&finding.message));
        }
    }
    for row in &report.requirements {
        if let Some(reason) = row.status.reason()
            && mark.labels.contains(&row.label)
        {
            lines.push(format!("{} not checked: {reason}", row.label));
        }
    }
    json!({
        "name": format!("{}: {}", mark.name, mark.text),
        "name_format": "text",
        "score": mark.earned(),
        "max_score": mark.points,
        "status": if mark.is_earned { "passed" } else { "failed" },
        "output": lines.join("\n"),
        "output_format": "text",
    })
}
