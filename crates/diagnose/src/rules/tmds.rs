//! Lanes that break the rules of TMDS, as the cause of whatever is wrong with the video on them.

use crate::board::Board;
use crate::locate::Pin;
use diagnostics::{Code, Finding};

pub fn is_of_the_lanes(finding: &Finding) -> bool {
    let codes = [Code::TmdsLink, Code::TmdsControl, Code::TmdsSymbol];
    finding.is_error() && codes.contains(&finding.code)
}

/// The finding stays among the symptoms, where later rules see it.
pub fn check(board: &mut Board) -> Option<Finding> {
    let at = board.symptoms.iter().position(is_of_the_lanes)?;
    let cause = board.symptoms.remove(at);
    let cause = board.absorb(cause, |symptom| Pin::behind(symptom).is_some());
    board.symptoms.insert(0, cause);
    None
}
