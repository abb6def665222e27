//! A design with too few ports for its lab. That is known before any run.

use diagnostics::{Aspect, Code, Finding};
use driver::Dut;
use text::words::list;

pub fn missing_inputs(dut: &Dut) -> Vec<Finding> {
    let mut found = Vec::new();
    if !dut.may_have_missing_inputs() {
        let names = dut.names_of_missing_inputs();
        let rows = dut
            .lab_rows()
            .filter(|row| row.inputs.iter().any(|input| names.contains(input)));
        let statement = format!(
            "the design has too few inputs: no port is left to serve as {}",
            list(&names)
        );
        let error = Finding::error(Code::Input, statement)
            .about(&rows.map(|row| row.aspect.clone()).collect::<Vec<_>>());
        found.push(error.help(if dut.file_model().is_some() {
            "`vgabench list --lab` with the lab's file gives its inputs"
        } else {
            "`vgabench list` gives the lab's inputs"
        }));
    }
    if dut.misses_a_reset() && dut.wiring.spare_bits().is_empty() {
        found.push(
            Finding::error(
                Code::Input,
                "the design has no reset, and no port is left to serve as one",
            )
            .about(&[Aspect::BlackInReset]),
        );
    }
    found
}
