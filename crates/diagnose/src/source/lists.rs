//! Sensitivity lists that say something else than synthesis builds.

use super::Sources;
use circuit::{AssignmentId, BlockKind};
use diagnostics::{Code, Finding};
use hdl::lints::{Lint, LintKind};
use text::words::list;

const MOST_NAMED: usize = 4;

pub(super) fn faults(sources: &Sources) -> Vec<Finding> {
    let circuit = sources.circuit;
    let by_block = circuit.assignments_by_block();
    let block_at = |lint: &Lint| {
        let mut blocks = sources
            .cone
            .assignments
            .iter()
            .map(|&id| circuit.assignments[id].block);
        let block = blocks.find(|&block| {
            circuit.blocks[block].place.line == lint.lines.start
                && sources.is_at(circuit.blocks[block].place, lint)
        })?;
        Some(&by_block[block])
    };
    let of_verilog = sources.elaboration.lints.iter().filter_map(|lint| {
        let found = match &lint.what {
            LintKind::Listed(names) => {
                let block = block_at(lint)?;
                let reads = circuit.reads_of_block(block);
                let remedy = match &names[..] {
                    [clock] if reads.iter().all(|&read| sources.name(read) != clock) => {
                        format!("`posedge {clock}` if that is its clock, or else `always @*`")
                    }
                    _ => "`always @*`".to_owned(),
                };
                misses(&missing(sources, block, names), &remedy)?
            }
            LintKind::FeedsBack(name) => block_at(lint).map(|_| feeds_back(name))?,
            _ => return None,
        };
        Some(found.on_line(lint.location()))
    });
    let of_vhdl = sources.lints().filter_map(|lint| match &lint.what {
        LintKind::NotListed(names) => {
            let remedy = if names.len() == 1 {
                "it in the list"
            } else {
                "them in the list"
            };
            Some(misses(names, remedy)?.on_line(lint.location()))
        }
        _ => None,
    });
    let all = of_verilog.chain(of_vhdl);
    all.map(|found| found).collect()
}

/// What the block reads and does not list, but for its own results, memories and constants.
fn missing(sources: &Sources, block: &[AssignmentId], listed: &[String]) -> Vec<String> {
    let circuit = sources.circuit;
    let mut reads = circuit.reads_of_block(block);
    reads.retain(|&id| {
        let signal = &circuit.signals[id];
        let is_constant = signal
            .writers
            .iter()
            .all(|&writer| *circuit.kind_of(writer) == BlockKind::Initial)
            || circuit
                .sole_value(id)
                .is_some_and(|value| circuit.constant(value).is_some());
        signal.words.is_none()
            && !listed.contains(&signal.name)
            && !signal.writers.iter().any(|writer| block.contains(writer))
            && (!is_constant || circuit.is_input(id))
    });
    reads
        .into_iter()
        .map(|id| sources.name(id).to_owned())
        .collect()
}

fn misses(names: &[String], remedy: &str) -> Option<Finding> {
    let mut shown = Vec::from_iter(
        names
            .iter()
            .take(MOST_NAMED)
            .map(|name| format!("`{name}`")),
    );
    if names.len() > MOST_NAMED {
        shown.push(format!("{} more", names.len() - MOST_NAMED));
    }
    let statement = format!("the sensitivity list misses {}", list(&shown));
    let help = format!(
        "synthesis ignores the list, and so did this check, but other simulators obey it; write {remedy}"
    );
    (!names.is_empty()).then(|| Finding::warning(Code::Sensitivity, statement).help(help))
}

fn feeds_back(name: &str) -> Finding {
    let statement =
        format!("`{name}` is computed from its own last value in a block with no clock edge");
    Finding::warning(Code::Sensitivity, statement).help(
        "it was simulated as listed, but synthesis builds a loop that never settles; give the block a `posedge`",
    )
}
