//! Checking a design with one edit, and stopping as soon as that is seen not to help.

use super::candidates::Candidate;
use crate::{Examined, Observer, examine};
use diagnostics::{Code, Finding, Severity, Status, Stimulus, Verdict};
use driver::settings::Settings;
use host::threads::side_by_side;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub(super) enum Outcome {
    /// With no new warning.
    Passes(Examined),
    /// The error goes, and no new one comes.
    Helps(Examined),
    Fails,
}

struct Recheck<'a> {
    before: &'a Examined,
    error: &'a Finding,
    is_lost: AtomicBool,
    /// Its place among those that run together, and that of the first of them to have passed.
    rank: (usize, &'a AtomicUsize),
}

pub(super) fn run_all(
    settings: &Settings,
    before: &Examined,
    error: &Finding,
    candidates: &[Candidate],
) -> Vec<Outcome> {
    let first_to_pass = &AtomicUsize::new(usize::MAX);
    let jobs = candidates.iter().enumerate().map(|(rank, candidate)| {
        move || {
            let mut settings = settings.clone();
            settings.design.fixes.push(candidate.fix.clone());
            let recheck = Recheck {
                before,
                error,
                is_lost: AtomicBool::new(false),
                rank: (rank, first_to_pass),
            };
            // An edit may well not compile.
            let outcome =
                examine(&settings, &recheck).map_or(Outcome::Fails, |after| recheck.outcome(after));
            if matches!(outcome, Outcome::Passes(_)) {
                first_to_pass.fetch_min(rank, Ordering::Relaxed);
            }
            outcome
        }
    });
    side_by_side(jobs.collect())
}

impl Recheck<'_> {
    /// Whether a run's finding is, or is part of, one that the design had.
    fn is_known(&self, found: &Finding) -> bool {
        self.before.report.findings.iter().any(|old| {
            let is_absorbed = found
                .aspects
                .first()
                .is_some_and(|chief| old.absorbed.contains(chief));
            old.has_same_cause(found) || is_absorbed
        })
    }

    fn is_against(&self, found: &Finding) -> bool {
        // A black screen has no faults, and is no fix.
        let is_serious = found.is_error() || found.code == Code::BlankScreen;
        is_serious && (found.has_same_cause(self.error) || !self.is_known(found))
    }

    fn outcome(&self, after: Examined) -> Outcome {
        // An error has not gone if it is only no longer looked for.
        let mut rows = self
            .before
            .report
            .requirements
            .iter()
            .zip(&after.report.requirements);
        let hides = rows.any(|(old, new)| {
            old.status == Status::Failed && matches!(new.status, Status::NotChecked(_))
        });
        let is_new_warning =
            |found: &Finding| found.severity == Severity::Warning && !self.is_known(found);
        match after.report.verdict {
            _ if after
                .report
                .findings
                .iter()
                .any(|found| self.is_against(found)) =>
            {
                Outcome::Fails
            }
            Verdict::Pass if !after.report.findings.iter().any(is_new_warning) => {
                Outcome::Passes(after)
            }
            Verdict::Pass => Outcome::Helps(after),
            _ if hides || after.report.findings.iter().any(is_new_warning) => Outcome::Fails,
            _ => Outcome::Helps(after),
        }
    }
}

impl Observer for Recheck<'_> {
    fn is_a_recheck(&self) -> bool {
        true
    }

    fn lit_by(&self) -> Option<Arc<Stimulus>> {
        let mut before = self.before.report.findings.iter();
        before.find_map(|found| found.lit_by.clone())
    }

    fn gives_up(&self, so_far: &[Finding]) -> bool {
        let is_lost = so_far.iter().any(|found| self.is_against(found))
            || self.rank.1.load(Ordering::Relaxed) < self.rank.0;
        self.is_lost.fetch_or(is_lost, Ordering::Relaxed) || is_lost
    }
}
