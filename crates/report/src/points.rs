//! A score in words.

use diagnostics::{Mark, Report, Requirement, Score, Status};
use text::words::{count, number};

/// The score, if the lab sets points of its own, and does not just count its requirements.
pub fn shown(report: &Report) -> Option<&Score> {
    let is_own = |mark: &Mark| mark.labels.len() > 1 || mark.points != 1.0 || !mark.is_required();
    report.score.as_ref().filter(|it| it.0.iter().any(is_own))
}

/// Such as `12 of 13 points (with a bonus of 1, before up to 2 by hand)`.
pub fn total(score: &Score) -> String {
    let (mut bonus, mut by_hand, mut remarks) = (0.0, 0.0, Vec::new());
    for mark in &score.0 {
        if mark.is_by_hand {
            by_hand += mark.points;
        } else if mark.is_bonus {
            bonus += mark.earned();
        }
    }
    if bonus > 0.0 {
        remarks.push(format!("with a bonus of {}", number(bonus)));
    }
    if by_hand > 0.0 {
        remarks.push(format!("before up to {} by hand", number(by_hand)));
    }
    let (earned, most) = (number(score.earned()), count(score.most(), "point"));
    if remarks.is_empty() {
        return format!("{earned} of {most}");
    }
    format!("{earned} of {most} ({})", remarks.join(", "))
}

/// Such as `3 of 4`.
pub fn of(mark: &Mark) -> String {
    let (earned, most) = (number(mark.earned()), number(mark.points));
    let bonus = if mark.is_bonus { ", a bonus" } else { "" };
    if mark.points == 0.0 {
        "no points".to_owned()
    } else if mark.is_by_hand {
        format!("up to {most} by hand{bonus}")
    } else {
        format!("{earned} of {most}{bonus}")
    }
}

/// The requirements that it is for.
pub fn rows<'a>(report: &'a Report, mark: &Mark) -> Vec<&'a Requirement> {
    let all = report.requirements.iter();
    all.filter(|it| mark.labels.contains(&it.label)).collect()
}

/// Why points were lost, where none of their requirements says.
pub fn forfeit(report: &Report, mark: &Mark) -> Option<&'static str> {
    let rows = rows(report, mark);
    if mark.share > 0.0 || report.requirements.is_empty() {
        None
    } else if rows.is_empty() {
        Some("its design could not be built")
    } else {
        let was_met = rows.iter().all(|row| row.status == Status::Passed);
        was_met.then_some("a finding that belongs to no requirement costs these points")
    }
}
