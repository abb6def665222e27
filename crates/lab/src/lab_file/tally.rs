//! From the findings of a lab file's cases to those of its requirements.

use super::{Case, LabFile};
use crate::{Need, SheetRow};
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use std::collections::BTreeSet;

impl SheetRow {
    /// How many of its cases were put to the test, and drew no error.
    pub fn cases_held(&self, tested: &BTreeSet<Aspect>, findings: &[Finding]) -> usize {
        let has_held = |case: &&Aspect| {
            tested.contains(case) && !findings.iter().any(|found| found.fails(case))
        };
        self.cases.iter().filter(has_held).count()
    }

    pub fn cases_needed(&self) -> usize {
        match self.need {
            Need::Some(some) => some,
            Need::All | Need::Share => self.cases.len(),
        }
    }
}

impl Case {
    pub(super) fn has_failed(&self, findings: &[Finding]) -> bool {
        findings.iter().any(|found| found.fails(&self.aspect()))
    }
}

impl LabFile {
    /// With those that are optional.
    pub(super) fn all_rows(&self) -> impl Iterator<Item = &SheetRow> {
        self.requirements.iter().chain(&self.optional)
    }

    pub(super) fn is_optional(&self, row: &SheetRow) -> bool {
        self.optional.iter().any(|it| it.label == row.label)
    }

    pub(super) fn cases_of(&self, row: &SheetRow) -> impl Iterator<Item = &Case> {
        let label = row.label.clone();
        self.cases.iter().filter(move |case| case.label() == label)
    }

    /// Its requirement, unless what other cases show may excuse a fault in it.
    pub(super) fn decided_by(&self, case: &Case) -> Option<&SheetRow> {
        let row = self
            .requirements
            .iter()
            .find(|it| it.label == case.label())?;
        let has_a_choice = matches!(row.need, Need::Some(_)) || row.pool.is_some();
        (!has_a_choice && case.given.is_none()).then_some(row)
    }

    /// A run's finding as a report would have it, if it is sure to be there.
    pub fn for_certain(&self, found: &Finding) -> Option<Finding> {
        let mut found = found.clone();
        if let Some(case) = self.cases.iter().find(|it| found.is_about(&it.aspect())) {
            found
                .aspects
                .insert(0, self.decided_by(case)?.aspect.clone());
        }
        Some(found)
    }

    /// Each finding then starts with its requirement, and one fault has one finding. Cases that
    /// are excused count as `tested`.
    pub fn tally(&self, tested: &mut BTreeSet<Aspect>, mut findings: Vec<Finding>) -> Vec<Finding> {
        self.excuse_dead_buttons(tested, &mut findings);
        self.share_out(tested, &mut findings);
        let mut counts = Vec::new();
        for row in self.all_rows() {
            let is_its = |found: &Finding| row.cases.iter().any(|case| found.is_about(case));
            let held = row.cases_held(tested, &findings);
            let may_hold = self
                .cases_of(row)
                .filter(|it| !it.has_failed(&findings))
                .count();
            if self.is_optional(row) {
                findings.retain(|found| !is_its(found));
            } else if held >= row.cases_needed() {
                findings.retain(|found| !is_its(found) || !found.is_error() && !found.is_a_gap);
            } else if may_hold >= row.cases_needed() {
                findings.retain(|found| !is_its(found) || !found.is_error());
            }
            counts.extend((row.need != Need::All && row.cases.len() > 1).then_some((row, held)));
        }
        self.excuse_what_follows(tested, &mut findings);
        for (row, found) in self
            .requirements
            .iter()
            .cartesian_product(0..findings.len())
        {
            let found = &mut findings[found];
            if row.cases.contains(&row.aspect) {
                continue;
            } else if row.cases.iter().any(|case| found.is_about(case)) {
                found.aspects.insert(0, row.aspect.clone());
            } else if row.cases.iter().any(|case| found.absorbed.contains(case)) {
                found.absorbed.push(row.aspect.clone());
            }
        }
        let mut merged = self.merged(findings);
        for (row, held) in counts {
            let mut errors = merged.iter_mut().filter(|found| found.is_error());
            if let Some(found) = errors.find(|found| found.is_about(&row.aspect)) {
                let words = format!("{held} of {} cases held", row.cases.len());
                found.circumstances.push(words);
            }
        }
        merged
    }

    /// Drops the cases whose `given` has failed. A requirement with no others is then not checked.
    fn excuse_what_follows(&self, tested: &mut BTreeSet<Aspect>, findings: &mut Vec<Finding>) {
        // Only a case with no `given` counts, or two could excuse each other.
        let has_failed = |row: &&SheetRow| {
            findings
                .iter()
                .any(|found| found.fails(&row.aspect) && found.code == Code::Input)
                || self
                    .cases_of(row)
                    .any(|it| it.given.is_none() && it.has_failed(findings))
        };
        let failed = self
            .requirements
            .iter()
            .filter(has_failed)
            .map(|row| &row.label)
            .collect_vec();
        let is_excused = |case: &&Case| case.given.as_ref().is_some_and(|it| failed.contains(&it));
        for row in &self.requirements {
            let has_others = self.cases_of(row).any(|case| !is_excused(&case));
            for case in self.cases_of(row).filter(is_excused).map(Case::aspect) {
                findings.retain(|found| !found.is_about(&case));
                if has_others {
                    tested.insert(case);
                } else {
                    tested.remove(&case);
                }
            }
        }
    }

    /// A button that does nothing is charged where it should act, and not again for its debouncer.
    fn excuse_dead_buttons(&self, tested: &BTreeSet<Aspect>, findings: &mut Vec<Finding>) {
        let is_charged = |case: &&Case| {
            let aspect = case.aspect();
            let mut rows = self.requirements.iter();
            let row = rows.find(|row| row.cases.contains(&aspect));
            let costs = |row: &SheetRow| {
                row.costs() && row.cases_held(tested, findings) < row.cases_needed()
            };
            row.is_some_and(costs) && case.has_failed(findings)
        };
        let (bouncing, others): (Vec<_>, Vec<_>) =
            self.cases.iter().partition(|it| it.needs_a_rehearsal());
        let charged = others.into_iter().filter(is_charged);
        let buttons = Vec::from_iter(charged.flat_map(|case| case.stimulus.inputs()));
        for case in bouncing {
            if case.stimulus.inputs().iter().any(|it| buttons.contains(it)) {
                findings
                    .retain(|found| found.code != Code::Input || !found.is_about(&case.aspect()));
            }
        }
    }

    /// What says the same of a picture is said once, unless a student may see only one of the two.
    fn merged(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let row_of = |found: &Finding| {
            self.requirements
                .iter()
                .find(|row| found.is_about(&row.aspect))
        };
        let visibility = |found: &Finding| row_of(found)?.visibility;
        let cases = |found: &Finding| row_of(found).map(|row| row.cases.len());
        let mut merged: Vec<Finding> = Vec::new();
        for mut found in findings {
            let is_alike = |it: &&mut Finding| {
                [Code::Object, Code::Pixel].contains(&it.code)
                    && (it.severity, &it.message) == (found.severity, &found.message)
                    && visibility(it) == visibility(&found)
            };
            if let Some(earlier) = merged.iter_mut().find(|it| it.has_same_cause(&found)) {
                *earlier = earlier.clone().about(&found.aspects);
            } else if let Some(earlier) = merged.iter_mut().find(is_alike) {
                // It starts with the requirement that is about this alone.
                if cases(&found) < cases(earlier) {
                    std::mem::swap(&mut earlier.aspects, &mut found.aspects);
                }
                found
                    .aspects
                    .retain(|it| !earlier.absorbed.contains(it) && earlier.is_error());
                earlier.absorbed.extend(found.aspects);
            } else {
                merged.push(found);
            }
        }
        merged
    }
}
