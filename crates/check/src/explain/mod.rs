//! The search for a change to one line that removes an error. Each is proven by checking the
//! design again with it. The changes are made in memory, and never to the user's files.

mod candidates;
mod recheck;
mod small_edits;

use super::{Examined, Observer};
use anyhow::Result;
use candidates::{Candidate, candidates};
use diagnostics::{Code, Finding, Fix, Location, Report, Severity, Verdict};
use driver::effort;
use driver::settings::Settings;
use host::threads::cores;
use recheck::Outcome;
use simulation::sim::Simulator;
use text::words::count;

/// The search's work, in the seconds of `effort`, is so many times `--timeout`.
const PATIENCE: f64 = 3.0;
/// A slow design gets this many edits all the same.
const LEAST_EDITS: usize = 4;
/// Building a design is about as much work as simulating so many of its clocks, and a second more.
const CLOCKS_A_BUILD: f64 = 10e6;
/// After an edit that removes only one error of several, this many more may yet remove them all.
const TRIES_FOR_BETTER: usize = 10;

struct Search<'a> {
    /// With the fixes so far.
    settings: Settings,
    observer: &'a dyn Observer,
    tried: usize,
    ran_out: bool,
}

fn errors(findings: &[Finding]) -> impl Iterator<Item = &Finding> {
    findings.iter().filter(|found| found.is_error())
}

/// How many edits may be tried. One that does not help is given up where the error shows.
fn budget(settings: &Settings, first: &Examined) -> Result<usize> {
    let (dut, errors) = (&first.replays[0].dut, errors(&first.report.findings));
    let ticks = errors.filter_map(|found| found.tick).min().unwrap_or(0);
    let clock = dut.source.simulator().map_or(1, Simulator::clock_ticks);
    let clocks = CLOCKS_A_BUILD + (ticks / clock) as f64;
    let an_edit = 1.0 + clocks / effort::clocks_a_second(dut)? as f64;
    let patience = PATIENCE * settings.design.timeout()?.as_secs_f64();
    Ok(LEAST_EDITS.max((patience / an_edit) as usize))
}

/// The check's findings, with the errors' fixes, and a note where there is none.
pub(super) fn explain(
    settings: &Settings,
    observer: &dyn Observer,
    first: &Examined,
) -> Result<Vec<Finding>> {
    let mut findings = first.report.findings.clone();
    let budget = budget(settings, first)?;
    let mut search = Search {
        settings: settings.clone(),
        observer,
        tried: 0,
        ran_out: false,
    };
    let (mut latest, mut given_up) = (None::<Examined>, Vec::<Finding>::new());
    loop {
        let now = latest.as_ref().unwrap_or(first);
        let mut open = Vec::from_iter(errors(&now.report.findings));
        open.retain(|found| {
            !found.leads.is_empty() && !given_up.iter().any(|other| other.has_same_cause(found))
        });
        let Some(&error) = open.first() else {
            break;
        };
        // One that no small edit mends must leave some edits for the others.
        let share = (budget - search.tried).div_ceil(open.len());
        match search.mend(now, error, share) {
            Some((candidate, after)) => {
                search.record(candidate, &after.report, &mut findings);
                latest = Some(after);
            }
            None => given_up.push(error.clone()),
        }
    }
    let unmended = errors(&findings).filter(|one| one.fix.is_none()).count();
    let edits = count(search.tried as f64, "small edit");
    let why = if first.sources().is_empty() {
        "only a design's sources can be changed; for our own RTL, name it with --rtl"
    } else if search.ran_out {
        &format!("the search ended after {edits}; a higher --timeout allows more")
    } else if search.tried == 0 && first.replays[0].dut.plots() {
        "a plot interface's cells are not traced to their lines"
    } else if search.tried == 0 {
        "no line of the design's logic lies behind it"
    } else {
        &format!("none of {edits} does it, so it takes a larger change")
    };
    if unmended > 0 {
        let errors = count(unmended as f64, "error");
        let message = format!("no fix was found for {errors}: {why}");
        findings.push(Finding::new(Severity::Note, Code::NoFix, message));
    }
    Ok(findings)
}

impl Search<'_> {
    /// The best of at most `share` edits for one error of `now`, and what a check with it finds.
    fn mend(
        &mut self,
        now: &Examined,
        error: &Finding,
        share: usize,
    ) -> Option<(Candidate, Examined)> {
        let fixes = &self.settings.design.fixes;
        let mut candidates = candidates(&now.sources(), fixes, &error.leads).into_iter();
        let stage = format!("looking for a fix for {}", error.code.name());
        self.observer.stage(&stage, Some(candidates.len() as u64));
        let (mut fallback, start, mut end) = (None, self.tried, self.tried + share);
        while candidates.len() > 0 && self.tried < end {
            // The first is mostly right, and one check alone can keep the cores busy.
            let at_once = if self.tried == start { 1 } else { cores() };
            let some = Vec::from_iter(candidates.by_ref().take(at_once.min(end - self.tried)));
            let outcomes = recheck::run_all(&self.settings, now, error, &some);
            // They are read in order, so the number of cores changes nothing.
            for (candidate, outcome) in some.into_iter().zip(outcomes) {
                if self.tried == end {
                    break;
                }
                self.tried += 1;
                self.observer.advance();
                match outcome {
                    Outcome::Passes(after) => return Some((candidate, after)),
                    Outcome::Helps(after) if fallback.is_none() => {
                        fallback = Some((candidate, after));
                        end = end.min(self.tried + TRIES_FOR_BETTER);
                    }
                    _ => {}
                }
            }
        }
        self.ran_out |= fallback.is_none() && candidates.len() > 0;
        fallback
    }

    /// Gives a fix to each of the first check's errors that it removes.
    fn record(&mut self, candidate: Candidate, after: &Report, findings: &mut [Finding]) {
        let (mut fix, fixes) = (candidate.fix, &mut self.settings.design.fixes);
        let outcome = match (after.verdict == Verdict::Pass, fixes.is_empty()) {
            (true, true) => "the design passes",
            (true, false) => "and the other fixes, the design passes",
            (false, _) => "this error goes, and no new one comes",
        };
        fix.summary = format!("with `{}` here, {outcome}", fix.summary);
        let is_on_its_line = |other: &Fix| (&other.file, other.line) == (&fix.file, fix.line);
        let earlier = fixes.iter().find(|other| is_on_its_line(other));
        for error in findings.iter_mut().filter(|found| found.is_error()) {
            let remains = after.findings.iter().any(|one| one.has_same_cause(error));
            match &mut error.fix {
                // Two fixes to one line are given as one, so that either can be applied.
                Some(given) if is_on_its_line(given) => given.new.clone_from(&fix.new),
                None if !remains => {
                    let old = earlier.unwrap_or(&fix).old.clone();
                    error.fix = Some(Fix { old, ..fix.clone() });
                    error.location = Some(Location::new(&fix.file, fix.line));
                    error.column = earlier.is_none().then_some(candidate.column);
                }
                _ => {}
            }
        }
        fixes.push(fix);
    }
}
