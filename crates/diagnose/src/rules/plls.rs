//! PLLs that give no clock, or are set beyond their range. They were examined as the clocks were timed.

use crate::board::Board;
use diagnostics::{Code, Finding};

pub fn check(board: &mut Board) -> Vec<Finding> {
    let mut faults = board.connected.pll_faults.clone();
    faults.retain(|fault| !fault.is_cause || board.mode.is_none());
    for cause in faults.iter_mut().filter(|fault| fault.is_cause) {
        *cause = board.absorb(cause.clone(), |symptom| symptom.code == Code::NoSync);
    }
    faults
}
