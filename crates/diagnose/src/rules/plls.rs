//! PLLs that give no clock, or are set beyond their range. They were examined as the clocks were timed.

use crate::board::Board;
use anyhow::Result;
use diagnostics::{Code, Finding};

pub fn check(board: &Board) -> Result<Vec<Finding>> {
    let mut faults = board.connected.pll_faults.clone();
    faults.retain(|fault| !fault.is_cause || board.mode.is_none());
    Ok(faults)
}

pub fn explains(cause: &Finding, symptom: &Finding) -> bool {
    cause.is_cause && symptom.code == Code::NoSync
}
