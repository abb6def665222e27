//! The marking sheet, with its points.

use super::prose;
use crate::points;
use diagnostics::{Mark, Report, Requirement, Status};
use maud::{Markup, html};

pub fn requirements(report: &Report) -> Markup {
    let all = &report.requirements;
    let marks = points::shown(report).map_or(&[][..], |score| &score.0);
    let passed = all.iter().filter(|r| r.status == Status::Passed).count();
    let is_for = |mark: &Mark, it: &Requirement| mark.labels.contains(&it.label);
    html! {
        h2 { "Requirements " small { (passed) " of " (all.len()) " passed" } }
        table.requirements {
            @for mark in marks {
                @let is_a_group = !mark.labels.contains(&mark.name);
                @if is_a_group {
                    tr {
                        th scope="row" { (mark.name) }
                        td { (prose(&mark.text)) (forfeit(report, mark)) }
                        td {}
                        td { (points::of(mark)) }
                    }
                }
                @for it in all.iter().filter(|it| is_for(mark, it)) { (row(report, it, Some(mark), is_a_group)) }
            }
            @for it in all.iter().filter(|it| !marks.iter().any(|mark| is_for(mark, it))) {
                (row(report, it, None, false))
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
    is_in_a_group: bool,
) -> Markup {
    let (class, word) = match (&requirement.status, mark) {
        (_, Some(mark)) if mark.is_by_hand => ("note", "by hand"),
        (Status::Failed, Some(mark)) if mark.share > 0.0 => ("warning", "in part"),
        (Status::Failed, Some(mark)) if !mark.is_required() => ("note", "not met"),
        (Status::NotChecked(_), _) => ("not-checked", "not checked"),
        (status, _) => (status.word(), status.word()),
    };
    let (own, label) = (
        mark.filter(|_| !is_in_a_group),
        format!("{}: ", requirement.label),
    );
    html! {
        tr.detail[is_in_a_group] {
            th scope="row" { (requirement.label) }
            td {
                (prose(&requirement.text))
                @if let Some(reason) = requirement.status.reason() { p.why { (prose(reason)) } }
                @for found in report.reasons_for(requirement) {
                    p.why { (prose(found.message.trim_start_matches(&label))) }
                }
                @if let Some(mark) = own { (forfeit(report, mark)) }
            }
            td { span class={ "status " (class) } { (word) } }
            @if let Some(mark) = own { td { (points::of(mark)) } }
        }
    }
}
