//! A report as pieces of the workbench's page.

use super::requirements::{Evidence, requirements};
use super::{assumed_and_found, findings, prose, timing};
use crate::terminal::{standard, tally};
use anyhow::Result;
use diagnostics::{Report, Verdict};
use maud::html;
use serde::Serialize;

#[derive(Serialize)]
pub struct Panels {
    verdict: String,
    tally: String,
    /// This and the sheet are HTML.
    findings: String,
    sheet: Option<String>,
    /// What lights a black picture, without the options that do it.
    lit_by: Option<String>,
}

impl Panels {
    pub fn of(report: &Report) -> Result<Self> {
        let (assumed, found) = assumed_and_found(report);
        let is_checked = report.verdict != Verdict::Error;
        let all = html! {
            @if is_checked {
                p { @if found.is_empty() { b { "Nothing was found. " } } "Checked " (standard(report)) "." }
                p.faint { "The check has the command line's inputs, and not those that you play here." }
            }
            (findings(&found)?)
            @if is_checked && !report.is_unknown_timing {
                details open[found.is_empty()] { summary { "Timing" } (timing(report)) }
            }
            @if !assumed.is_empty() {
                details open {
                    summary { "What was assumed" }
                    ul { @for note in assumed { li { (prose(&note.message)) } } }
                }
            }
        };
        let mut evidence = Evidence::new();
        for row in &report.requirements {
            let reasons = report.reasons_for(row);
            if !reasons.is_empty() {
                evidence.insert(&row.label, findings(&reasons)?);
            }
        }
        let has_a_sheet = report.lab.is_some() && !report.requirements.is_empty();
        let lit_by = found.iter().find_map(|it| it.lit_by.as_ref());
        Ok(Self {
            verdict: report.verdict.to_string(),
            tally: tally(report),
            findings: all.into_string(),
            sheet: has_a_sheet.then(|| requirements(report, &evidence).into_string()),
            lit_by: lit_by
                .and_then(|it| it.advice.split("; to see that").next())
                .map(str::to_owned),
        })
    }
}
