//! From the findings of a lab file's cases to those of its requirements.

use super::{Case, LabFile};
use crate::{Need, SheetRow};
use diagnostics::{Aspect, Code, Finding};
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

impl LabFile {
    /// Each finding then starts with its requirement, and one fault has one finding.
    pub fn tally(&self, tested: &BTreeSet<Aspect>, mut findings: Vec<Finding>) -> Vec<Finding> {
        self.excuse_dead_buttons(tested, &mut findings);
        let mut counts = Vec::new();
        for row in &self.requirements {
            if row.cases.is_empty() || row.cases[0] == row.aspect {
                continue;
            }
            let held = row.cases_held(tested, &findings);
            let is_its = |found: &Finding| row.cases.iter().any(|case| found.is_about(case));
            if held >= row.cases_needed() {
                findings.retain(|found| !is_its(found) || !found.is_error() && !found.is_a_gap);
            }
            for found in findings.iter_mut().filter(|found| is_its(found)) {
                found.aspects.insert(0, row.aspect.clone());
            }
            counts.push((row, held));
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

    /// A button that does nothing is charged where it should act, and not again for its debouncer.
    fn excuse_dead_buttons(&self, tested: &BTreeSet<Aspect>, findings: &mut Vec<Finding>) {
        let is_charged = |case: &&Case| {
            let aspect = case.aspect();
            let mut rows = self.requirements.iter();
            let row = rows.find(|row| row.cases.contains(&aspect));
            let costs = |row: &SheetRow| {
                row.points > 0.0
                    && !row.is_bonus
                    && row.cases_held(tested, findings) < row.cases_needed()
            };
            row.is_some_and(costs) && findings.iter().any(|found| found.fails(&aspect))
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

    /// What says the same of an object is said once, unless a student may see only one of the two.
    fn merged(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let visibility = |found: &Finding| {
            let mut rows = self.requirements.iter();
            rows.find(|row| found.is_about(&row.aspect))?.visibility
        };
        let mut merged: Vec<Finding> = Vec::new();
        for mut found in findings {
            let is_alike = |it: &&mut Finding| {
                it.code == Code::Object
                    && it.message == found.message
                    && visibility(it) == visibility(&found)
            };
            if let Some(earlier) = merged.iter_mut().find(|it| it.has_same_cause(&found)) {
                *earlier = earlier.clone().about(&found.aspects);
            } else if let Some(earlier) = merged.iter_mut().find(is_alike) {
                found.aspects.retain(|it| !earlier.absorbed.contains(it));
                earlier.absorbed.extend(found.aspects);
            } else {
                merged.push(found);
            }
        }
        merged
    }
}
