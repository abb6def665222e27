//! Remarks on Verilog.

use diagnostics::Location;
use hdl::lints::{Lint, LintKind};
use verilator::{Diagnostic, diagnostics};
use verilog::dialect::Adapted;
use verilog::markers::Markers;

/// The warnings of Verilator's that become lints, beside `PROCASSWIRE`.
pub(super) const WARNINGS: [&str; 2] = ["-Wwarn-IMPLICIT", "-Wwarn-SELRANGE"];

/// From our own edits to the Verilog, and from what Verilator printed of it.
pub(super) fn of_verilog(adapted: &Adapted, markers: &Markers, stderr: &str) -> Vec<Lint> {
    let lists = adapted.lists.iter().map(|list| {
        let what = match &list.feeds_back {
            Some(name) => LintKind::FeedsBack(name.clone()),
            None => LintKind::Listed(list.names.clone()),
        };
        Lint::new(markers.locate(list.line), what)
    });
    let is_variable = |name: &str, at: &Location| {
        let mut variables = adapted.variables.iter();
        variables.any(|(line, other)| other == name && markers.locate(*line).file == at.file)
    };
    let warning = |found: Diagnostic| {
        let (code, text, (file, line)) = (found.code, found.message, found.place?);
        let at = Location::new(file, line);
        let name = text.rsplit('\'').nth(1).unwrap_or_default().to_owned();
        let what = match code.as_str() {
            "IMPLICIT" => LintKind::Implicit(name),
            "PROCASSWIRE" if !is_variable(&name, &at) => LintKind::NetInProcess(name),
            "SELRANGE" => {
                let (selected, rest) = text.split_once("range: ")?.1.split_once(" outside ")?;
                LintKind::OutOfRange(selected.to_owned(), rest.split(' ').next()?.to_owned())
            }
            _ => return None,
        };
        Some(Lint::new(at, what))
    };
    let warnings = diagnostics(stderr).into_iter().filter_map(warning);
    let wires = adapted
        .wires_in_processes
        .iter()
        .map(|(line, name)| (markers.locate(*line), name));
    let wires = wires.filter(|(at, name)| !is_variable(name, at));
    let wires = wires.map(|(at, name)| Lint::new(at, LintKind::NetInProcess(name.clone())));
    lists.chain(warnings).chain(wires).collect()
}
