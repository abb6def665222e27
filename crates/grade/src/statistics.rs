//! What can be said of a class as a whole.

use crate::rows::Row;
use diagnostics::Mark;
use itertools::Itertools;
use std::cmp::Reverse;
use text::words::{count, number};

/// Fewer than this, or than a tenth of the class, may stop alike by chance.
const MANY: usize = 3;

/// Such as `11 submissions: 6 pass, 4 fail, 1 error; the median of the 10 with a mark is 80 of 100`.
pub fn summary(rows: &[Row], marks: &[Mark]) -> String {
    let times = rows.iter().counts_by(|row| row.report.verdict.as_str());
    let verdicts = ["pass", "fail", "incomplete", "error"].iter();
    let mut verdicts = verdicts.filter_map(|it| Some(format!("{} {it}", times.get(it)?)));
    let all = count(rows.len() as f64, "submission");
    let mut text = format!("{all}: {}", verdicts.join(", "));

    let marked = Vec::from_iter(rows.iter().filter(|row| row.is_marked(marks)));
    let scores = marked.iter().map(|row| row.score(marks));
    let scores = scores.sorted_by(f64::total_cmp).collect_vec();
    if let Some(first) = marked.first() {
        let median = f64::midpoint(scores[(scores.len() - 1) / 2], scores[scores.len() / 2]);
        text += "; the median";
        if marked.len() < rows.len() {
            text += &format!(" of the {} with a mark", marked.len());
        }
        let [median, most] = [median, first.report.max_score].map(number);
        text += &format!(" is {median} of {most}");
    }
    if let many @ 1.. = rows.iter().filter(|row| !row.review.is_empty()).count() {
        text += &format!("; {many} to review");
    }
    if let many @ 1.. = rows.iter().filter(|row| row.awaits_a_person(marks)).count() {
        text += &format!("; {many} still to mark by hand");
    }
    text
}

/// A caution for each place at which many stop, since the course is then the likelier cause.
pub fn common_stops(rows: &[Row], marks: &[Mark]) -> Vec<String> {
    let stops = rows.iter().filter_map(|row| row.stop(marks)).counts();
    let common = (stops.into_iter()).filter(|(_, many)| *many >= MANY.max(rows.len() / 10));
    let worded = |(stop, many)| {
        let all = rows.len();
        let help = "so look first at what you handed out and at the lab file";
        format!("{many} of {all} submissions stop at the same place, {help}: {stop}")
    };
    let common = common.sorted_by_key(|(stop, many)| (Reverse(*many), stop.clone()));
    common.map(worded).collect()
}
