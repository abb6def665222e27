//! From the findings to a report: the verdict, the marking sheet and the notes.

use crate::plan::is_narrowed;
use crate::run::RunResult;
use crate::sheet::{Evidence, Sheet, award};
use anyhow::Result;
use diagnostics::{BuildError, Code, Finding, Report, Requirement, Severity, Status, Verdict};
use driver::dut::{Dut, specified_timing};
use driver::mode::Mode;
use driver::settings::Settings;
use hdl::excerpt;
use signal::Timing;
use text::words::list;

/// Beyond this many, the design's printing is worth a mention.
const FLOOD_OF_LINES: u64 = 10_000;

/// Its findings are in order, and not yet worded.
pub(super) fn report(
    dut: &Dut,
    mode: Option<&Mode>,
    settings: &Settings,
    results: Vec<RunResult>,
    mut findings: Vec<Finding>,
) -> Result<Report> {
    let is_narrowed = is_narrowed(dut, &settings.test)?;
    for found in findings.iter_mut() {
        if settings.test.strict && found.severity == Severity::Warning && !found.is_a_gap {
            found.severity = Severity::Error;
        }
    }
    // Or leaving out a faulty file would raise the mark.
    if let Some((design, _)) = dut.source.design().filter(|_| settings.is_a_submission) {
        findings.extend(design.left_out_parts().iter().map(|name| {
            Finding::gap(format!(
                "`{name}` was not checked, since the submission lacks it"
            ))
            .help("hand in its file")
        }));
    }
    let sheet = Sheet::new(dut, &settings.test);
    let tested = results
        .iter()
        .flat_map(|result| &result.tested)
        .cloned()
        .collect();
    let (requirements, open) = sheet.mark(&Evidence {
        dut,
        is_narrowed,
        omits_builds: dut.own.is_some() && settings.test.timing.is_some(),
        tested,
        findings: &findings,
    });
    let has_a_gap = findings.iter().any(|found| found.is_a_gap);
    let verdict = if findings.iter().any(Finding::is_error) {
        Verdict::Fail
    } else if has_a_gap || !open.is_empty() {
        Verdict::Incomplete
    } else {
        Verdict::Pass
    };
    // Only the lab's author, who has the reference, can mend these.
    if let Some(lab) = dut.file_model()
        && lab.file.reference_at_hand().is_some()
        && !settings.is_a_submission
    {
        findings.extend(lab.warnings());
    }
    let lab = dut
        .lab
        .as_ref()
        .filter(|_| dut.own.is_none() && !is_narrowed);
    let score = lab.zip(dut.specified.as_ref()).map(|(lab, timing)| {
        award(
            lab.score(timing),
            &requirements,
            &open,
            verdict == Verdict::Fail || has_a_gap,
        )
    });
    findings.splice(..0, assumptions(dut, settings));
    if dut.specified.is_some() || verdict == Verdict::Incomplete {
        findings.extend(gaps(&requirements));
    }
    findings.sort_by_key(|found| found.severity);
    let expected = mode.map(|mode| &mode.timing).or(dut.specified.as_ref());
    let placements = results.iter().rev().filter_map(|result| result.placement);
    let placement =
        placements.max_by_key(|placement| placement.is_pinned.map(u8::from).iter().sum::<u8>());
    Ok(Report {
        subject: dut.name.clone(),
        verdict,
        is_narrowed,
        lab: dut.lab.as_ref().map(|lab| lab.name.clone()),
        against_specification: dut.specified.is_some(),
        expected: expected.cloned().unwrap_or_else(Timing::standard),
        is_unknown_timing: mode.map_or(expected.is_none(), |mode| mode.is_unknown),
        measured: mode.map(|mode| mode.measured(dut, placement)),
        findings,
        score,
        sources: match dut.source.design() {
            Some((design, _)) if dut.own.is_none() => design.checked_files(),
            _ => settings.design.paths.clone(),
        },
        requirements,
        frames_checked: results.iter().map(|result| result.frames_checked).sum(),
        frames: results
            .into_iter()
            .flat_map(|result| result.frames)
            .collect(),
    })
}

pub(super) fn worded(dut: &Dut, settings: &Settings, findings: Vec<Finding>) -> Vec<Finding> {
    let sheet = Sheet::new(dut, &settings.test);
    findings
        .into_iter()
        .map(|found| sheet.word(quoted(found)))
        .collect()
}

fn quoted(mut found: Finding) -> Finding {
    found.excerpt = found
        .location
        .as_ref()
        .and_then(|location| excerpt::read(location, found.column));
    found
}

/// The report of a check that could not be done.
pub fn error_report(settings: &Settings, error: &anyhow::Error) -> Report {
    let refusal = error.downcast_ref::<BuildError>();
    let fault = refusal.and_then(|error| error.fault);
    let is_incomplete = settings.is_a_submission && refusal.is_some_and(|error| error.lacks_a_file);
    let of_the_tool = |finding: &Finding| {
        let found = if let Some(code) = fault {
            Finding::error(code, &finding.message)
        } else if is_incomplete {
            Finding::gap(finding.with_its_place())
        } else {
            Finding::error(Code::Build, finding.with_its_place())
        };
        quoted(Finding {
            location: finding.location.clone(),
            column: finding.column,
            ..found
        })
    };
    let findings = match refusal {
        Some(error) => error.findings.iter().map(of_the_tool).collect(),
        None => vec![Finding::error(Code::Setup, format!("{error:#}"))],
    };
    // Unlike a check, it does not fall back on our first lab.
    let lab = settings.loaded_lab.clone().or_else(|| {
        Some(
            settings
                .built_in
                .lab_named(settings.test.lab.as_deref()?)
                .ok()?
                .into(),
        )
    });
    let asked = settings.test.asked_timing().unwrap_or(None);
    let timing = specified_timing(asked, lab.as_deref(), None);
    Report {
        subject: settings.design.name().unwrap_or("our own RTL".to_owned()),
        verdict: if fault.is_some() {
            Verdict::Fail
        } else if is_incomplete {
            Verdict::Incomplete
        } else {
            Verdict::Error
        },
        is_narrowed: false,
        score: lab
            .as_ref()
            .zip(timing.as_ref())
            .map(|(lab, timing)| lab.score(timing)),
        sources: Vec::new(),
        lab: lab.map(|lab| lab.name.clone()),
        against_specification: timing.is_some(),
        is_unknown_timing: timing.is_none(),
        expected: timing.unwrap_or_else(Timing::standard),
        measured: None,
        findings: findings.into_iter().map(Finding::unlabelled).collect(),
        requirements: Vec::new(),
        frames_checked: 0,
        frames: Vec::new(),
    }
}

fn assumptions(dut: &Dut, settings: &Settings) -> Vec<Finding> {
    let mut notes = [&settings.notes[..], &dut.source.notes].concat();
    let renamed = dut.wiring.renamed();
    if !renamed.is_empty() {
        notes.push(renamed.join(", "));
    }
    notes.extend(dut.notes_on_files());
    if let Some(simulator) = dut.source.simulator() {
        notes.extend(simulator.why_slow().map(str::to_owned));
        notes.extend(simulator.file_notes());
        let printed = simulator.lines_printed();
        if printed > FLOOD_OF_LINES {
            notes.push(format!(
                "the design floods its output ({printed} calls of $display in one run), which was discarded"
            ));
        }
    }
    notes.into_iter().map(Finding::assumed).collect()
}

/// A note for each reason that some requirements were not checked.
fn gaps(requirements: &[Requirement]) -> Vec<Finding> {
    let mut by_reason: Vec<(&String, Vec<&str>)> = Vec::new();
    for requirement in requirements {
        let Status::NotChecked(reason) = &requirement.status else {
            continue;
        };
        match by_reason.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, labels)) => labels.push(&requirement.label),
            None => by_reason.push((reason, vec![&requirement.label])),
        }
    }
    let note = |(reason, labels): (_, Vec<_>)| {
        Finding::new(
            Severity::Note,
            Code::NotChecked,
            format!("{} not checked: {reason}", list(&labels)),
        )
    };
    by_reason.into_iter().map(note).collect()
}
