//! A row's points: those that were measured, and those that a person has typed over them.

use crate::ledger::as_number;
use crate::rows::Row;
use crate::table::heading;
use diagnostics::Mark;
use text::words::{list, number};

impl Row {
    pub fn measured(&self, mark: &Mark) -> Option<f64> {
        let earned = self.record.remarks.points.get(&mark.name);
        (!mark.is_by_hand).then(|| earned.copied().unwrap_or(0.0))
    }

    /// The number that was typed under a heading.
    pub fn given(&self, heading: &str) -> Option<f64> {
        as_number(&self.typed.get(heading)?.text)
    }

    fn sum(&self, marks: &[Mark]) -> f64 {
        let change = |mark| Some(self.given(&heading(mark))? - self.measured(mark).unwrap_or(0.0));
        self.report.score + marks.iter().filter_map(change).sum::<f64>()
    }

    pub fn score(&self, marks: &[Mark]) -> f64 {
        self.given("score").unwrap_or_else(|| self.sum(marks))
    }

    /// Whether its score is a mark, because the check or else a person has judged the design.
    pub fn is_marked(&self, marks: &[Mark]) -> bool {
        let is_overridden = |mark: &Mark| !mark.is_by_hand && self.given(&heading(mark)).is_some();
        self.was_checked() || self.given("score").is_some() || marks.iter().any(is_overridden)
    }

    pub fn awaits_a_person(&self, marks: &[Mark]) -> bool {
        let is_blank = |mark: &Mark| mark.is_by_hand && self.given(&heading(mark)).is_none();
        self.given("score").is_none() && marks.iter().any(is_blank)
    }

    /// Such as `style 2` and `round 1 in place of 0`.
    pub fn typed_marks(&self, marks: &[Mark]) -> Vec<String> {
        let parts = marks.iter();
        let parts = parts.map(|it| (&*it.name, heading(it), self.measured(it)));
        let whole = ("score", "score".to_owned(), Some(self.sum(marks)));
        let worded = |(name, heading, measured): (&str, String, Option<f64>)| {
            let given = number(self.given(&heading)?);
            let instead = measured.map(|it| format!(" in place of {}", number(it)));
            Some(format!("{name} {given}{}", instead.unwrap_or_default()))
        };
        parts.chain([whole]).filter_map(worded).collect()
    }

    /// Why a person should look again at what was typed.
    pub fn doubts(&self, marks: &[Mark]) -> Vec<String> {
        let (mut doubts, mut stale) = (Vec::new(), Vec::new());
        let parts = marks.iter().map(|mark| (heading(mark), mark.points));
        let whole = ("score".to_owned(), marks.iter().map(|it| it.points).sum());
        for (heading, most) in parts.chain([whole]) {
            let Some(entry) = self.typed.get(&heading) else {
                continue;
            };
            match as_number(&entry.text) {
                None => doubts.push(format!("`{heading}` is not a number, so it does not count")),
                Some(given) if given < 0.0 || given > most + 0.005 => doubts.push(format!(
                    "`{heading}` counts as typed, but is outside 0 to {}",
                    number(most)
                )),
                Some(_) => {}
            }
            if entry.files != self.record.files {
                stale.push(format!("`{heading}`"));
            }
        }
        if !stale.is_empty() {
            doubts.push(format!(
                "the submission has changed since you typed {}; type that anew, or empty `review` to let it stand",
                list(&stale)
            ));
        }
        doubts
    }
}
