//! A design with too few ports for its lab.

use diagnostics::{Aspect, Code, Finding};
use driver::Dut;
use text::words::list;

pub fn rule(dut: &Dut) -> Vec<Finding> {
    let mut found = Vec::new();
    if !dut.may_have_missing_inputs() {
        let rows = dut.lab_rows().filter(|row| !dut.can_drive(&row.inputs));
        let aspects = Vec::from_iter(rows.map(|row| row.aspect.clone()));
        let names = list(&dut.names_of_missing_inputs());
        let what = format!("the design has too few inputs: no port is left to serve as {names}");
        let help = "`vgabench list --lab` with this lab gives its inputs";
        found.push(Finding::error(Code::Input, what).about(&aspects).help(help));
    }
    if dut.misses_a_reset() && dut.wiring.spare_bits().is_empty() {
        let what = "the design has no reset, and no port is left to serve as one";
        found.push(Finding::error(Code::Input, what).about(&[Aspect::BlackInReset]));
    }
    found
}
