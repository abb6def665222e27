//! Sensitivity lists that say something else than synthesis builds.

use super::{Flaw, Sources};
use circuit::{AssignmentId, BlockKind};
use diagnostics::{Code, Observation};
use hdl::remarks::{Noticed, Remark};
use text::words::list;

const MOST_NAMED: usize = 4;

pub(super) fn flaws(sources: &Sources) -> Vec<Flaw> {
    let circuit = sources.circuit;
    let by_block = circuit.assignments_by_block();
    let block_at = |remark: &Remark| {
        let mut blocks = sources
            .cone
            .assignments
            .iter()
            .map(|&id| circuit.assignments[id].block);
        let block = blocks.find(|&block| {
            circuit.blocks[block].place.line == remark.lines.start
                && sources.is_at(circuit.blocks[block].place, remark)
        })?;
        Some(&by_block[block])
    };
    let of_verilog = sources.insides.remarks.iter().filter_map(|remark| {
        let found = match &remark.what {
            Noticed::Listed(names) => {
                let block = block_at(remark)?;
                let reads = circuit.reads_of_block(block);
                let remedy = match &names[..] {
                    [clock] if reads.iter().all(|&read| sources.name(read) != clock) => {
                        format!("`posedge {clock}` if that is its clock, or else `always @*`")
                    }
                    _ => "`always @*`".to_owned(),
                };
                misses(&missing(sources, block, names), &remedy)?
            }
            Noticed::FeedsBack(name) => block_at(remark).map(|_| feeds_back(name))?,
            _ => return None,
        };
        Some(found.on_line(remark.location()))
    });
    let of_vhdl = sources.remarks().filter_map(|remark| match &remark.what {
        Noticed::NotListed(names) => {
            let remedy = if names.len() == 1 {
                "it in the list"
            } else {
                "them in the list"
            };
            Some(misses(names, remedy)?.on_line(remark.location()))
        }
        _ => None,
    });
    let all = of_verilog.chain(of_vhdl);
    all.map(|found| Flaw {
        found,
        signals: Vec::new(),
    })
    .collect()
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

fn misses(names: &[String], remedy: &str) -> Option<Observation> {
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
    (!names.is_empty()).then(|| Observation::warning(Code::Sensitivity, statement).help(help))
}

fn feeds_back(name: &str) -> Observation {
    let statement =
        format!("`{name}` is computed from its own last value in a block with no clock edge");
    Observation::warning(Code::Sensitivity, statement).help(
        "it was simulated as listed, but synthesis builds a loop that never settles; give the block a `posedge`",
    )
}
