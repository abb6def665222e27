//! From the findings of a lab file's cases to those of its requirements.

use super::LabFile;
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
        // A button that does nothing is charged where it should act, and not again for its debouncer.
        let all = findings.clone();
        for case in self.cases.iter().filter(|case| case.needs_a_rehearsal()) {
            let shares_a_button = |other: &&super::Case| {
                other
                    .stimulus
                    .inputs()
                    .iter()
                    .any(|it| case.stimulus.inputs().contains(it))
            };
            let mut others = self
                .cases
                .iter()
                .filter(|it| !it.needs_a_rehearsal())
                .filter(shares_a_button);
            if others.any(|other| all.iter().any(|found| found.fails(&other.aspect()))) {
                findings
                    .retain(|found| found.code != Code::Input || found.aspects != [case.aspect()]);
            }
        }
        let mut counts = Vec::new();
        for row in self
            .requirements
            .iter()
            .filter(|row| row.cases.first().is_some_and(|case| *case != row.aspect))
        {
            let held = row.cases_held(tested, &findings);
            let is_its = |found: &Finding| {
                found
                    .aspects
                    .first()
                    .is_some_and(|it| row.cases.contains(it))
            };
            if held >= row.cases_needed() {
                findings.retain(|found| !is_its(found) || !found.is_error() && !found.is_a_gap);
            }
            for found in findings.iter_mut().filter(|found| is_its(found)) {
                found.aspects.insert(0, row.aspect.clone());
            }
            counts.push((row, held));
        }
        let mut merged: Vec<Finding> = Vec::new();
        for found in findings {
            let is_alike =
                |it: &&mut Finding| it.code == Code::Object && it.message == found.message;
            if let Some(earlier) = merged.iter_mut().find(|it| it.has_same_cause(&found)) {
                *earlier = earlier.clone().about(&found.aspects);
            } else if let Some(earlier) = merged.iter_mut().find(is_alike) {
                let new = Vec::from_iter(
                    found
                        .aspects
                        .into_iter()
                        .filter(|it| !earlier.absorbed.contains(it)),
                );
                earlier.absorbed.extend(new);
            } else {
                merged.push(found);
            }
        }
        for (row, held) in counts {
            let first = merged
                .iter_mut()
                .find(|found| found.is_error() && found.aspects.first() == Some(&row.aspect));
            if let Some(found) = first {
                found
                    .circumstances
                    .push(format!("{held} of {} cases held", row.cases.len()));
            }
        }
        merged
    }
}
