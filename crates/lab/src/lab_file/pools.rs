//! Requirements that share out some settings: the designer chooses which setting serves which.

use super::{Case, LabFile};
use crate::{Need, SheetRow};
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use std::collections::BTreeSet;

impl LabFile {
    /// Each setting serves at most one requirement that needs only some of its cases. A requirement
    /// that needs all of them is not asked of the settings that are so taken.
    pub(super) fn share_out(&self, tested: &mut BTreeSet<Aspect>, findings: &mut Vec<Finding>) {
        let pooled = self.all_rows().filter(|row| row.pool.is_some());
        for rows in pooled.into_group_map_by(|row| &row.pool).into_values() {
            let (takers, others): (Vec<_>, Vec<_>) = rows
                .into_iter()
                .partition(|row| matches!(row.need, Need::Some(_)));
            let mut taken = self.serve(&takers, tested, findings);
            let rest = others
                .iter()
                .flat_map(|row| self.cases_of(row))
                .collect_vec();
            // What shows at a setting that serves none may be an attempt at what is missing.
            for row in takers
                .iter()
                .filter(|row| row.costs() && !self.is_optional(row))
            {
                let is_attempt = |case: &&Case| {
                    let mut alike = rest.iter().filter(|other| other.has_settings_of(case));
                    !taken.iter().any(|it| it.has_settings_of(case))
                        && alike.any(|it| it.has_failed(findings))
                };
                if row.cases_held(tested, findings) < row.cases_needed()
                    && let Some(attempt) = self.cases_of(row).find(is_attempt)
                {
                    findings.sort_by_key(|found| !found.is_about(&attempt.aspect()));
                    taken.push(attempt);
                }
            }
            for case in rest
                .iter()
                .filter(|case| taken.iter().any(|it| it.has_settings_of(case)))
            {
                findings.retain(|found| !found.is_about(&case.aspect()));
                tested.insert(case.aspect());
            }
        }
    }

    /// The cases by which requirements are met. One that holds at a setting which serves another fails.
    fn serve(
        &self,
        rows: &[&SheetRow],
        tested: &BTreeSet<Aspect>,
        findings: &mut Vec<Finding>,
    ) -> Vec<&Case> {
        let mut taken: Vec<&Case> = Vec::new();
        // The one with least to choose from chooses first.
        for row in rows
            .iter()
            .sorted_by_key(|row| row.cases_held(tested, findings))
        {
            let held = self
                .cases_of(row)
                .filter(|it| tested.contains(&it.aspect()) && !it.has_failed(findings));
            let mut free = Vec::new();
            for case in held.collect_vec() {
                if let Some(other) = taken.iter().find(|it| it.has_settings_of(case)) {
                    let (setting, label) = (case.stimulus.words(), other.label());
                    let what = format!("what shows after {setting} counts for {label} already");
                    findings.push(Finding::error(Code::Object, what).against(&[&case.name]));
                } else {
                    free.push(case);
                }
            }
            taken.extend(free.into_iter().take(row.cases_needed()));
        }
        taken
    }
}

impl Case {
    fn has_settings_of(&self, other: &Self) -> bool {
        self.stimulus.has_effect_of(&other.stimulus)
    }
}
