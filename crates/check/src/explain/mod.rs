//! The search for a change to one line that removes an error. Each is proven by checking the
//! design again with it. The changes are made in memory, and never to the user's files.

mod candidates;
mod recheck;
mod small_edits;

use super::{Examined, Observer};
use anyhow::Result;
use candidates::{Candidate, Lines};
use diagnostics::{Code, Finding, Fix, Location, Severity, Verdict};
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

/// How many edits may be tried. One that does not help is given up where the error shows.
fn budget(settings: &Settings, first: &Examined) -> Result<usize> {
    let dut = &first.replays[0].dut;
    let errors = first
        .report
        .findings
        .iter()
        .filter(|found| found.is_error());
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
        let errors = now.report.findings.iter().filter(|found| found.is_error());
        let is_open = |found: &&Finding| {
            !found.leads.is_empty() && !given_up.iter().any(|other| other.has_same_cause(found))
        };
        let open = Vec::from_iter(errors.filter(is_open));
        let Some(&error) = open.first() else {
            break;
        };
        // One that no small edit mends must leave some edits for the others.
        let share = (budget - search.tried).div_ceil(open.len());
        let error = error.clone();
        match search.mend(now, &error, share) {
            Some((candidate, after)) => {
                search.record(candidate, &after, &mut findings);
                latest = Some(after);
            }
            None => given_up.push(error),
        }
    }
    let unmended = findings
        .iter()
        .filter(|found| found.is_error() && found.fix.is_none())
        .count();
    if unmended > 0 {
        let why = match (search.tried, first.sources().is_empty()) {
            (_, true) => {
                "only a design's sources can be changed; for our own RTL, name it with --rtl"
                    .to_owned()
            }
            (0, _) if !search.ran_out => "no line of the design's logic lies behind it".to_owned(),
            (tried, _) if search.ran_out => format!(
                "the search ended after {}; a higher --timeout allows more",
                count(tried as f64, "small edit")
            ),
            (tried, _) => format!(
                "none of {} does it, so it takes a larger change",
                count(tried as f64, "small edit")
            ),
        };
        let statement = format!(
            "no fix was found for {}: {why}",
            count(unmended as f64, "error")
        );
        findings.push(Finding::new(Severity::Note, Code::NoFix, statement));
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
        let lines = Lines::read(now.sources().into_iter(), &self.settings.design.fixes);
        let mut candidates = lines.candidates(&error.leads).into_iter();
        self.observer.stage(
            &format!("looking for a fix for {}", error.code.name()),
            Some(candidates.len() as u64),
        );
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
    fn record(
        &mut self,
        Candidate { mut fix, column }: Candidate,
        after: &Examined,
        errors: &mut [Finding],
    ) {
        let fixes = &mut self.settings.design.fixes;
        let passes = after.report.verdict == Verdict::Pass;
        let outcome = match (passes, fixes.is_empty()) {
            (true, true) => "the design passes",
            (true, false) => "and the other fixes, the design passes",
            (false, _) => "this error goes, and no new one comes",
        };
        fix.summary = format!("with `{}` here, {outcome}", fix.summary);
        let is_on_its_line = |other: &Fix| (&other.file, other.line) == (&fix.file, fix.line);
        let original = fixes
            .iter()
            .find(|other| is_on_its_line(other))
            .map(|other| other.old.clone());
        let column = original.is_none().then_some(column);
        for error in errors.iter_mut().filter(|found| found.is_error()) {
            let remains = after
                .report
                .findings
                .iter()
                .any(|other| other.has_same_cause(error));
            match &mut error.fix {
                // Two fixes to one line are given as one, so that either can be applied.
                Some(earlier) if is_on_its_line(earlier) => earlier.new.clone_from(&fix.new),
                None if !remains => {
                    let old = original.clone().unwrap_or(fix.old.clone());
                    error.fix = Some(Fix { old, ..fix.clone() });
                    (error.location, error.column) =
                        (Some(Location::new(&fix.file, fix.line)), column);
                }
                _ => {}
            }
        }
        fixes.push(fix);
    }
}
