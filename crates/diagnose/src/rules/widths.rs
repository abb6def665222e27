//! Bits that can be set, and are lost.

use crate::lead;
use crate::source::{Source, bits_for};
use circuit::{
    AssignmentId, BlockKind, Circuit, Comparison, Guard, NodeId, Op, Place, Relation, SignalId,
    mask,
};
use diagnostics::{Code, Finding, Odds};
use hdl::lints::{Lint, LintKind};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use text::words::count;

/// From here up, a number stands for a negative one.
const NEGATIVE: u128 = 1 << 31;

pub fn check(source: &Source) -> Vec<Finding> {
    let (circuit, cone) = (source.circuit, &source.cone);
    let (nodes, mut comparisons) = (cone.nodes(), circuit.comparisons(cone));
    comparisons.sort_by_key(|comparison| Reverse(comparison.limit));
    // A narrow port is the cause, and the comparisons behind it only follow.
    let mut faults = Vec::from_iter(cone.assignments.iter().flat_map(|&id| cut_off(source, id)));
    faults.extend(comparisons.iter().flat_map(|one| out_of_reach(source, one)));
    faults.extend(nodes.iter().flat_map(|&id| short_address(source, id)));
    // One for each signal, and none for a net that was never declared.
    let mut told = BTreeSet::new();
    let mut is_new = |fault: &Finding| fault.spoils.iter().all(|&signal| told.insert(signal));
    faults.retain(|fault| is_new(fault) && !source.is_implicit(fault.spoils[0]));
    let of_lints = source.live_lints().flat_map(|lint| of_lint(source, lint));
    faults.extend(of_lints.filter(is_new));
    faults
}

fn size(name: &str, width: u32) -> String {
    let bits = count(width.into(), "bit");
    format!("`{name}` has {bits}, so it stops at {}", mask(width))
}

/// `signal` cannot hold `needed`, as `tail` goes on to say.
fn too_narrow(source: &Source, signal: SignalId, needed: u128, tail: &str, at: Place) -> Finding {
    let (circuit, declared) = (source.circuit, &source.circuit.signals[signal]);
    let message = size(&declared.name, declared.width) + tail;
    let mut fault = source.fault(Finding::warning(Code::Width, message), at, &[signal]);
    let mut help = format!("it needs {} bits", bits_for(needed));
    let by = i128::from(bits_for(needed)) - i128::from(declared.width);
    if let Some(mut lead) = lead(circuit, declared.place, Some(by), Odds::Best) {
        // Converted VHDL knows only where a signal is driven.
        if !circuit.is_converted(declared.place) && !declared.place.is_on_the_line_of(at) {
            help += &format!(", where it is declared at {}", lead.location);
        }
        lead.column = None;
        fault.leads.insert(0, lead);
    }
    fault.help(help)
}

/// The narrowest of the signals that an expression's value passes through unchanged.
fn narrowest(circuit: &Circuit, node: NodeId) -> Option<SignalId> {
    let copies = circuit.copies_behind(node).into_iter().rev();
    let named = copies.filter(|&signal| circuit.signals[signal].is_named());
    named.min_by_key(|&signal| circuit.signals[signal].width)
}

fn out_of_reach(source: &Source, comparison: &Comparison) -> Option<Finding> {
    let signal = narrowest(source.circuit, comparison.subject)?;
    // `x < 1024` only spells out the range of ten bits.
    let is_strict = matches!(comparison.relation, Relation::Below | Relation::AtLeast);
    let most = mask(source.circuit.signals[signal].width).saturating_add(is_strict.into());
    let (limit, place) = (comparison.limit, comparison.place);
    let tail = format!(" and never reaches {limit}");
    (most < limit && limit < NEGATIVE).then(|| too_narrow(source, signal, limit, &tail, place))
}

/// A port that drops bits which are sure to be set, or a constant that does not fit.
fn cut_off(source: &Source, id: AssignmentId) -> Option<Finding> {
    let (circuit, assignment) = (source.circuit, &source.circuit.assignments[id]);
    let wide = circuit.silently_cut_from(assignment)?;
    let (signal, most) = (assignment.signal, mask(assignment.width));
    if circuit.signals[signal].is_obscure || assignment.width != circuit.signals[signal].width {
        return None;
    }
    let largest = match circuit.kind_of(id) {
        BlockKind::Port(_) => circuit.largest_given(wide)?,
        _ => circuit.constant(wide)?,
    };
    // A number that is all ones means "all ones".
    let is_all_ones = circuit.constant(wide).is_some() && largest & most == most;
    if largest <= most || largest >= NEGATIVE || is_all_ones {
        return None;
    }
    // The top of a count that is lost only in the blanking is not missed.
    let origin = circuit.copies_behind(wide).pop();
    let counters = source.counters;
    let fits = |axis: usize| counters[axis] == origin && u128::from(source.size[axis]) - 1 <= most;
    if origin.is_some() && (fits(0) || fits(1)) {
        return None;
    }
    let tail = match circuit.signal_in(wide).map(|other| circuit.name(other)) {
        Some(other) => format!(", but it is connected to `{other}`, which reaches {largest}"),
        None => format!(", but it is given {largest}"),
    };
    Some(too_narrow(source, signal, largest, &tail, assignment.place))
}

fn short_address(source: &Source, node: NodeId) -> Option<Finding> {
    let (circuit, node) = (source.circuit, &source.circuit.nodes[node]);
    let Op::Word(memory) = node.op else {
        return None;
    };
    let address = narrowest(circuit, node.operands[0])?;
    let (name, words) = (circuit.name(memory), circuit.signals[memory].words?);
    let last = words as u128 - 1;
    let tail = format!(", but it is the address of `{name}`, which has {words} words");
    // `[0:256]` is a common way to ask for 256.
    let is_short = mask(circuit.signals[address].width).saturating_add(1) < last;
    is_short.then(|| too_narrow(source, address, last, &tail, node.place))
}

/// Whether the line is in a branch that constants choose, and so may be meant for other widths.
fn depends_on_parameters(source: &Source, lint: &Lint) -> bool {
    let circuit = source.circuit;
    let reads_nothing = |&node: &NodeId| circuit.reads(node).is_empty();
    let is_constant = |guard: &Guard| guard.conditions.iter().all(reads_nothing);
    let mut all = circuit.assignments.iter();
    all.any(|one| source.is_at(one.place, lint) && circuit.guards_of(one).any(is_constant))
}

fn of_lint(source: &Source, lint: &Lint) -> Option<Finding> {
    let finding = match &lint.what {
        LintKind::OutOfRange(selected, declared) if !depends_on_parameters(source, lint) => {
            let bit = selected.split_once(':').filter(|(high, low)| high == low);
            let selected = bit.map_or(selected.as_str(), |(bit, _)| bit);
            let message =
                format!("this selects [{selected}] of something that has only [{declared}]");
            Finding::warning(Code::Width, message).help(
                "what lies outside is undefined, and the board may not do as the simulation does",
            )
        }
        // GHDL cuts the number to the vector's width, so the circuit does not show this.
        LintKind::OutOfReach { name, width, limit } => {
            let message = format!("{} and never reaches {limit}", size(name, *width));
            let mut finding = Finding::warning(Code::Width, message);
            let is_it = |&&id: &&SignalId| source.circuit.name(id).eq_ignore_ascii_case(name);
            finding.spoils = Vec::from_iter(source.cone.signals.iter().find(is_it).copied());
            finding.help(format!("it needs {} bits", bits_for(*limit)))
        }
        _ => return None,
    };
    Some(finding.on_line(lint.location()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn a_signal_must_reach_what_it_is_compared_with() {
        let design = |width| {
            let mut top = Sketch::default();
            let (x, y, limit) = (top.input("x", width), top.output("y", 1), top.number(799));
            let is_last = top.node(Op::Compare(Relation::Equal, false), &[x, limit], 1);
            top.assign(y, is_last);
            Source::messages(check, &top.finish(), &[])
        };
        let expected = "`x` has 9 bits, so it stops at 511 and never reaches 799";
        assert_eq!(design(9), expected);
        assert!(design(10).is_empty());
    }
}
