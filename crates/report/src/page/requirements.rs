//! The marking sheet, with its points.

use super::prose;
use crate::points;
use diagnostics::{Mark, Report, Requirement, Status};
use maud::{Markup, html};
use std::collections::HashMap;

/// For some requirements' labels, what to show under each in place of its reasons.
pub type Evidence<'a> = HashMap<&'a str, Markup>;

pub fn requirements(report: &Report, evidence: &Evidence) -> Markup {
    let all = &report.requirements;
    let marks = points::shown(report).map_or(&[][..], |score| &score.0);
    let passed = all.iter().filter(|r| r.status == Status::Passed).count();
    html! {
        h2 { "Requirements " small { (passed) " of " (all.len()) " passed" } }
        table.requirements {
            @for mark in marks {
                @if !mark.labels.contains(&mark.name) {
                    tr {
                        th scope="row" { (mark.name) }
                        td { (prose(&mark.text)) (forfeit(report, mark)) }
                        td {}
                        td { (points::of(mark)) }
                    }
                }
                @for it in points::rows(report, mark) { (row(report, it, Some(mark), evidence)) }
            }
            @for it in all.iter().filter(|it| !marks.iter().any(|mark| mark.labels.contains(&it.label))) {
                (row(report, it, None, evidence))
            }
        }
    }
}

fn forfeit(report: &Report, mark: &Mark) -> Markup {
    html! { @if let Some(why) = points::forfeit(report, mark) { p.why { (why) } } }
}

fn row(
    report: &Report,
    requirement: &Requirement,
    mark: Option<&Mark>,
    evidence: &Evidence,
) -> Markup {
    let (class, word) = match (&requirement.status, mark) {
        (_, Some(mark)) if mark.is_by_hand => ("note", "by hand"),
        (Status::Failed, Some(mark)) if mark.share > 0.0 => ("warning", "in part"),
        (Status::Failed, Some(mark)) if !mark.is_required() => ("note", "not met"),
        (Status::NotChecked(_), _) => ("not-checked", "not checked"),
        (status, _) => (status.word(), status.word()),
    };
    let own = mark.filter(|mark| mark.labels.contains(&mark.name));
    let evidence = evidence.get(requirement.label.as_str());
    let label = format!("{}: ", requirement.label);
    html! {
        tr.detail[mark.is_some() && own.is_none()] {
            th scope="row" { (requirement.label) }
            td {
                (prose(&requirement.text))
                @if let Some(reason) = requirement.status.reason() { p.why { (prose(reason)) } }
                @for found in report.reasons_for(requirement).iter().filter(|_| evidence.is_none()) {
                    p.why { (prose(found.message.trim_start_matches(&label))) }
                }
                @if let Some(mark) = own { (forfeit(report, mark)) }
            }
            td { span class={ "status " (class) } { (word) } }
            @if let Some(mark) = own { td { (points::of(mark)) } }
        }
        @if let Some(evidence) = evidence { tr.evidence { td colspan="4" { (evidence) } } }
    }
}
