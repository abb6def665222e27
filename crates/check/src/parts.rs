//! A lab that builds several things: a check of each, and one report of them all.

use crate::plan::is_narrowed;
use crate::{Observer, check_one, error_report};
use anyhow::Result;
use diagnostics::{Mark, Mismatch, Report, Requirement, Score, Severity, Status, Verdict};
use driver::Settings;
use driver::waves::Replay;
use lab::Lab;
use std::sync::Arc;

struct Part {
    report: Report,
    replay: Option<Replay>,
    /// It has no say on the marks that it shares with others, such as `timing`.
    abstains: bool,
}

/// The report, and a run of each part that could be built. Fails only if none could.
pub fn check_parts(settings: &Settings, observer: &dyn Observer) -> Result<(Report, Vec<Replay>)> {
    let (mut parts, mut refusals) = (Vec::new(), Vec::new());
    let Some(lab) = (settings.loaded_lab.as_ref()).filter(|lab| !lab.parts.is_empty()) else {
        let (report, replay) = check_one(settings, observer)?;
        return Ok((report, Vec::from_iter(replay)));
    };
    for (settings, own) in settings.parts().iter().zip(&lab.parts) {
        let (report, replay) = check_one(settings, observer).unwrap_or_else(|error| {
            let report = error_report(settings, &error);
            refusals.push(error);
            (report, None)
        });
        if let Some(run) = &replay
            && is_narrowed(&run.dut, &settings.test)?
        {
            return Ok((report, Vec::from_iter(replay)));
        }
        parts.push(Part::new(own, report, replay));
    }
    if refusals.len() == parts.len() {
        return Err(refusals.remove(0));
    }
    let report = merged(lab, &parts);
    Ok((report, parts.into_iter().flat_map(|it| it.replay).collect()))
}

impl Part {
    fn new(lab: &Lab, mut report: Report, replay: Option<Replay>) -> Self {
        let name = lab.model.file_model().map_or("", |it| &it.file.part);
        let checked = || lab.requirements.iter().filter(|row| !row.is_by_hand);
        if replay.is_none() {
            for found in &mut report.findings {
                found.requirements = checked().map(|row| row.label.clone()).collect();
            }
            let rows = lab.requirements.iter().map(|row| Requirement {
                label: row.label.clone(),
                text: row.text.clone(),
                status: Status::NotChecked(if row.is_by_hand {
                    "it is marked by hand".to_owned()
                } else {
                    "its design could not be built".to_owned()
                }),
            });
            report.requirements = rows.collect();
        }
        let is_optional = !name.is_empty() && checked().all(|it| it.is_bonus || it.points == 0.0);
        if is_optional {
            report.verdict = Verdict::Pass;
            for found in &mut report.findings {
                (found.severity, found.is_a_gap) = (found.severity.max(Severity::Warning), false);
            }
        }
        if !name.is_empty() {
            name_the_pictures(&mut report, name);
        }
        let abstains = is_optional || !name.is_empty() && replay.is_none();
        Self {
            report,
            replay,
            abstains,
        }
    }
}

/// So that no part's pictures replace another's.
fn name_the_pictures(report: &mut Report, part: &str) {
    // The others are named after their cases.
    for (name, _) in report
        .frames
        .iter_mut()
        .filter(|it| it.0.contains("frame-"))
    {
        *name = format!("{part}-{name}");
    }
    for mismatch in report.findings.iter_mut().flat_map(|it| &mut it.mismatch) {
        *mismatch = Arc::new(Mismatch {
            name: format!("{part}-{}", mismatch.name),
            expected: mismatch.expected.clone(),
            actual: mismatch.actual.clone(),
        });
    }
}

fn merged(lab: &Lab, parts: &[Part]) -> Report {
    let first = parts.iter().find(|part| part.replay.is_some());
    let mut whole = first.unwrap_or(&parts[0]).report.clone();
    (whole.findings, whole.requirements, whole.frames) = Default::default();
    (whole.sources, whole.frames_checked, whole.verdict) = (Vec::new(), 0, Verdict::Pass);
    let place = |label: &str| lab.requirements.iter().position(|row| row.label == label);
    let has_a_say = |part: &Part, label: &str| !part.abstains || place(label).is_some();
    for part @ Part { report, .. } in parts {
        whole.verdict = match (whole.verdict, report.verdict) {
            (verdict, Verdict::Pass) => verdict,
            (Verdict::Pass | Verdict::Incomplete, Verdict::Incomplete) => Verdict::Incomplete,
            _ => Verdict::Fail,
        };
        for found in &report.findings {
            match whole.findings.iter_mut().find(|it| *it == found) {
                Some(same) => {
                    same.severity = same.severity.min(found.severity);
                    (same.requirements).retain(|label| !found.requirements.contains(label));
                    same.requirements.extend(found.requirements.clone());
                }
                None => whole.findings.push(found.clone()),
            }
        }
        for row in (report.requirements.iter()).filter(|row| has_a_say(part, &row.label)) {
            match (whole.requirements.iter_mut()).find(|it| it.label == row.label) {
                Some(same) if same.status == Status::Failed || row.status == Status::Passed => {}
                Some(same) => *same = row.clone(),
                None => whole.requirements.push(row.clone()),
            }
        }
        whole.sources.extend(report.sources.clone());
        whole.frames.extend(report.frames.clone());
        whole.frames_checked += report.frames_checked;
    }
    whole.findings.sort_by_key(|found| found.severity);
    whole.requirements.sort_by_key(|row| place(&row.label));
    whole.sources.sort();
    whole.sources.dedup();
    let least = |blank: Mark| {
        let heard = parts.iter().filter(|part| has_a_say(part, &blank.name));
        let marks = heard.flat_map(|it| &it.report.score).flat_map(|it| &it.0);
        let marks = marks.filter(|mark| mark.name == blank.name).cloned();
        (marks.min_by(|a, b| a.share.total_cmp(&b.share))).unwrap_or(blank)
    };
    let blank = lab.score(&whole.expected);
    whole.score = Some(Score(blank.0.into_iter().map(least).collect()));
    whole
}
