//! The lints of a Verilog design.

use diagnostics::Location;
use hdl::lints::{Lint, LintKind};
use verilator::{Diagnostic, diagnostics};
use verilog::lints::Noticed;
use verilog::markers::Markers;

/// The warnings of Verilator's that become lints, beside `PROCASSWIRE`.
pub(super) const WARNINGS: [&str; 2] = ["-Wwarn-IMPLICIT", "-Wwarn-SELRANGE"];

/// From what was noticed in the text, and from what Verilator printed of it.
pub(super) fn of_verilog(noticed: &Noticed, markers: &Markers, stderr: &str) -> Vec<Lint> {
    let warning = |found: Diagnostic| {
        let (text, (file, line)) = (found.message, found.place?);
        let name = text.rsplit('\'').nth(1).unwrap_or_default().to_owned();
        let what = match found.code.as_str() {
            "IMPLICIT" => LintKind::Implicit(name),
            "PROCASSWIRE" => LintKind::NetInProcess(name),
            "SELRANGE" => {
                let (selected, rest) = text.split_once("range: ")?.1.split_once(" outside ")?;
                LintKind::OutOfRange(selected.to_owned(), rest.split(' ').next()?.to_owned())
            }
            _ => return None,
        };
        Some(Lint::new(Location::new(file, line), what))
    };
    let placed = |(line, what): &(usize, LintKind)| Lint::new(markers.locate(*line), what.clone());
    let mut lints = Vec::from_iter(noticed.lists.iter().map(placed));
    lints.extend(diagnostics(stderr).into_iter().filter_map(warning));
    lints.extend(noticed.wires_in_processes.iter().map(placed));
    // A port that is declared again as a variable is no wire.
    lints.retain(|lint| {
        !noticed.variables.iter().any(|(line, variable)| {
            matches!(&lint.what, LintKind::NetInProcess(name) if name == variable)
                && markers.locate(*line).file == lint.file
        })
    });
    lints
}
