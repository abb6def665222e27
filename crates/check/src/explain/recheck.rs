//! Checking a design with one edit, and stopping as soon as that is seen not to help.

use super::candidates::Candidate;
use crate::{Examined, Observer, examine};
use diagnostics::{Code, Finding, Severity, Status, Stimulus, Verdict};
use driver::settings::Settings;
use host::threads::side_by_side;
use std::iter::zip;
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
            let after = examine(&settings, &recheck);
            let outcome = after.map_or(Outcome::Fails, |after| recheck.outcome(after));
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
        let chief = found.aspects.first();
        let absorbs = |old: &Finding| chief.is_some_and(|chief| old.absorbed.contains(chief));
        let is_in = |old: &Finding| old.has_same_cause(found) || absorbs(old);
        self.before.report.findings.iter().any(is_in)
    }

    fn is_against(&self, found: &Finding) -> bool {
        // A black screen has no faults, and is no fix.
        let is_serious = found.is_error() || found.code == Code::BlankScreen;
        is_serious && (found.has_same_cause(self.error) || !self.is_known(found))
    }

    fn outcome(&self, after: Examined) -> Outcome {
        let (old, new) = (&self.before.report, &after.report);
        // An error has not gone if it is only no longer looked for.
        let hides = zip(&old.requirements, &new.requirements).any(|(old, new)| {
            old.status == Status::Failed && matches!(new.status, Status::NotChecked(_))
        });
        let mut unknown = new.findings.iter().filter(|found| !self.is_known(found));
        let warns = unknown.any(|found| found.severity == Severity::Warning);
        match new.verdict {
            _ if new.findings.iter().any(|found| self.is_against(found)) => Outcome::Fails,
            Verdict::Pass if warns => Outcome::Helps(after),
            Verdict::Pass => Outcome::Passes(after),
            _ if hides || warns => Outcome::Fails,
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
