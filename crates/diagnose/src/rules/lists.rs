//! Sensitivity lists that say something else than synthesis builds.

use crate::source::Source;
use circuit::{AssignmentId, BlockKind, Circuit};
use diagnostics::{Code, Finding};
use hdl::lints::{Lint, LintKind};
use text::words::list;

const MOST_NAMED: usize = 4;

pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let block_at = |lint: &Lint| {
        let mut blocks = source.cone.statements(circuit).map(|one| one.block);
        let block = blocks.find(|&block| {
            let place = circuit.blocks[block].place;
            place.line == lint.lines.start && source.is_at(place, lint)
        })?;
        Some(circuit.assignments_in(block))
    };
    let of_verilog = source.lints.iter().filter_map(|lint| {
        let finding = match &lint.what {
            LintKind::Listed(names) => of_a_list(circuit, block_at(lint)?, names)?,
            LintKind::FeedsBack(name) => block_at(lint).map(|_| feeds_back(name))?,
            _ => return None,
        };
        Some(finding.on_line(lint.location()))
    });
    let of_vhdl = source.live_lints().filter_map(|lint| {
        let LintKind::NotListed(names) = &lint.what else {
            return None;
        };
        let pronoun = if names.len() == 1 { "it" } else { "them" };
        Some(misses(names, &format!("{pronoun} in the list"))?.on_line(lint.location()))
    });
    of_verilog.chain(of_vhdl).collect()
}

/// A block must list what it reads, but for its own results, memories and constants.
fn of_a_list(circuit: &Circuit, block: &[AssignmentId], listed: &[String]) -> Option<Finding> {
    let reads = circuit.reads_of(block);
    let is_initial = |&id: &AssignmentId| *circuit.kind_of(id) == BlockKind::Initial;
    let mut missing = Vec::new();
    for &id in &reads {
        let (signal, value) = (&circuit.signals[id], circuit.sole_value(id));
        let is_constant = signal.writers.iter().all(is_initial)
            || value.is_some_and(|value| circuit.constant(value).is_some());
        if signal.words.is_none()
            && !listed.contains(&signal.name)
            && !signal.writers.iter().any(|writer| block.contains(writer))
            && (!is_constant || circuit.is_input(id))
        {
            missing.push(signal.name.clone());
        }
    }
    match listed {
        [clock] if reads.iter().all(|&read| circuit.name(read) != clock) => {
            let remedy = format!("`posedge {clock}` if that is its clock, or else `always @*`");
            misses(&missing, &remedy)
        }
        _ => misses(&missing, "`always @*`"),
    }
}

fn misses(names: &[String], remedy: &str) -> Option<Finding> {
    let mut shown = Vec::from_iter(names.iter().map(|name| format!("`{name}`")));
    if names.len() > MOST_NAMED {
        shown.splice(MOST_NAMED.., [format!("{} more", names.len() - MOST_NAMED)]);
    }
    let message = format!("the sensitivity list misses {}", list(&shown));
    let help = format!(
        "synthesis ignores the list, and so did this check, but other simulators obey it; write {remedy}"
    );
    (!names.is_empty()).then(|| Finding::warning(Code::Sensitivity, message).help(help))
}

fn feeds_back(name: &str) -> Finding {
    let message =
        format!("`{name}` is computed from its own last value in a block with no clock edge");
    Finding::warning(Code::Sensitivity, message).help(
        "it was simulated as listed, but synthesis builds a loop that never settles; give the block a `posedge`",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn a_list_names_what_its_block_reads() {
        let design = |listed: &str| {
            let mut top = Sketch::default();
            let (a, y) = (top.input("a", 1), top.output("y", 1));
            top.block(BlockKind::Combinational, &[(None, y, a)]);
            let list = LintKind::Listed(vec![listed.to_owned()]);
            let line_of_the_block = diagnostics::Location::new("top.v", 5);
            Source::messages(check, &top.finish(), &[Lint::new(line_of_the_block, list)])
        };
        let expected = "the sensitivity list misses `a`";
        assert_eq!(design("b"), expected);
        assert!(design("a").is_empty());
    }
}
