//! What the tools could not do with a design.

use crate::board::Board;
use diagnostics::{Code, Finding};

pub fn check(board: &mut Board) -> Vec<Finding> {
    let warning = board.design.tool_warning();
    let mut findings = Vec::from_iter(warning.map(|text| Finding::warning(Code::Setup, text)));
    for message in board.design.unchecked_assertions() {
        let help = "write it as a plain condition under a clock's edge, or put it between `translate_off` and `translate_on`";
        findings.push(Finding::gap(message).help(help));
    }
    if board.elaboration.is_none() {
        let message = "the source's own faults, such as two drivers, were not looked for: the design is too large for that";
        let help = "if it spells out a picture or a table, let `$readmemh` load that from a file";
        findings.push(Finding::gap(message).help(help));
    }
    findings
}
