//! Bits that can be set, and are lost.

use super::{Sources, bits_for};
use circuit::{AssignmentId, BlockKind, Comparison, NodeId, Op, Place, Relation, SignalId, mask};
use diagnostics::{Code, Finding, Lead, Odds};
use hdl::lints::{Lint, LintKind};
use signal::Timing;
use std::cmp::Reverse;
use text::words::count;

/// From here up, a number stands for a negative one.
const NEGATIVE: u128 = 1 << 31;

pub(super) fn faults(sources: &Sources, timing: &Timing) -> Vec<Finding> {
    let (nodes, assignments) = (sources.cone.nodes(), sources.cone.assignments.iter());
    let mut comparisons = Vec::from_iter(
        nodes
            .iter()
            .filter_map(|&node| sources.circuit.comparison(node)),
    );
    comparisons.sort_by_key(|comparison| Reverse(comparison.limit));
    let mut faults = Vec::from_iter(
        comparisons
            .iter()
            .filter_map(|comparison| out_of_reach(sources, comparison)),
    );
    let ports = Vec::from_iter(assignments.filter_map(|&id| cut_off(sources, id, timing)));
    // A narrow port is the cause, and the comparisons behind it only follow.
    faults.splice(..0, ports);
    faults.extend(
        nodes
            .iter()
            .filter_map(|&node| short_address(sources, node)),
    );
    let mut told = Vec::new();
    faults.retain(|fault| {
        let is_new = fault
            .spoils
            .iter()
            .all(|signal| !told.contains(signal) && !sources.is_implicit(*signal));
        told.extend_from_slice(&fault.spoils);
        is_new
    });
    let remarked = sources.lints().filter_map(|lint| of_remark(sources, lint));
    for fault in remarked {
        if fault.spoils.iter().all(|signal| !told.contains(signal)) {
            told.extend_from_slice(&fault.spoils);
            faults.push(fault);
        }
    }
    faults
}

fn size(name: &str, width: u32) -> String {
    format!(
        "`{name}` has {}, so it stops at {}",
        count(width.into(), "bit"),
        mask(width)
    )
}

/// `signal` cannot hold `needed`, as `consequence` says.
fn too_narrow(
    sources: &Sources,
    signal: SignalId,
    needed: u128,
    consequence: &str,
    place: Place,
) -> Finding {
    let declared = &sources.circuit.signals[signal];
    let statement = format!("{}{consequence}", size(&declared.name, declared.width));
    let declaration = sources.circuit.location(declared.place);
    let mut help = format!("it needs {} bits", bits_for(needed));
    // Converted VHDL knows only where a signal is driven.
    if let Some(location) = &declaration
        && !sources.circuit.is_converted(declared.place)
        && (declared.place.file, declared.place.line) != (place.file, place.line)
    {
        help += &format!(", where it is declared at {location}");
    }
    let mut fault = sources.fault(
        Finding::warning(Code::Width, statement).help(help),
        place,
        signal,
    );
    let lead = declaration.map(|location| Lead {
        location,
        column: None,
        by: Some(i128::from(bits_for(needed)) - i128::from(declared.width)),
        odds: Odds::Best,
    });
    fault.leads.splice(..0, lead);
    fault
}

/// The narrowest of the signals that an expression's value passes through unchanged.
fn narrowest(sources: &Sources, node: NodeId) -> Option<SignalId> {
    let signals = &sources.circuit.signals;
    let mut copies = sources.circuit.copies_behind(node);
    copies.retain(|&signal| signals[signal].is_named());
    copies
        .into_iter()
        .rev()
        .min_by_key(|&signal| signals[signal].width)
}

fn out_of_reach(sources: &Sources, comparison: &Comparison) -> Option<Finding> {
    let circuit = sources.circuit;
    let signal = narrowest(sources, comparison.subject)?;
    // `x < 1024` only spells out the range of ten bits.
    let is_strict = matches!(comparison.relation, Relation::Below | Relation::AtLeast);
    let most = mask(circuit.signals[signal].width).saturating_add(is_strict.into());
    let limit = comparison.limit;
    let consequence = format!(" and never reaches {limit}");
    (most < limit && limit < NEGATIVE).then(|| {
        too_narrow(
            sources,
            signal,
            limit,
            &consequence,
            circuit.nodes[comparison.node].place,
        )
    })
}

/// A port that drops bits which are sure to be set, or a constant that does not fit.
fn cut_off(sources: &Sources, id: AssignmentId, timing: &Timing) -> Option<Finding> {
    let (circuit, assignment) = (sources.circuit, &sources.circuit.assignments[id]);
    let (wide, most) = (
        circuit.silently_cut_from(assignment)?,
        mask(assignment.width),
    );
    let signal = assignment.signal;
    if circuit.signals[signal].is_obscure {
        return None;
    }
    let largest = match circuit.kind_of(id) {
        BlockKind::Port(_) => circuit.largest_given(wide)?,
        _ => circuit.constant(wide)?,
    };
    // A number that is all ones means "all ones", and the top of a count that is lost only in the
    // blanking is not missed.
    let is_all_ones = circuit.constant(wide).is_some() && largest & most == most;
    let origin = circuit.copies_behind(wide).pop();
    let visible = [timing.size().0, timing.size().1].map(u128::from);
    let mut counters = sources.elaboration.counters().into_iter().zip(visible);
    let is_only_in_blanking = counters
        .any(|(counter, visible)| counter.is_some() && counter == origin && visible - 1 <= most);
    let is_whole = assignment.width == circuit.signals[signal].width;
    if largest <= most || largest >= NEGATIVE || is_all_ones || is_only_in_blanking || !is_whole {
        return None;
    }
    let consequence = match circuit.signal_in(wide) {
        Some(source) => format!(
            ", but it is connected to `{}`, which reaches {largest}",
            sources.name(source)
        ),
        None => format!(", but it is given {largest}"),
    };
    Some(too_narrow(
        sources,
        signal,
        largest,
        &consequence,
        assignment.place,
    ))
}

fn short_address(sources: &Sources, node: NodeId) -> Option<Finding> {
    let (circuit, node) = (sources.circuit, &sources.circuit.nodes[node]);
    let Op::Word(memory) = node.op else {
        return None;
    };
    let address = narrowest(sources, node.operands[0])?;
    let last = circuit.signals[memory].words? as u128 - 1;
    let consequence = format!(
        ", but it is the address of `{}`, which has {} words",
        sources.name(memory),
        last + 1
    );
    // `[0:256]` is a common way to ask for 256.
    let is_short = mask(circuit.signals[address].width).saturating_add(1) < last;
    is_short.then(|| too_narrow(sources, address, last, &consequence, node.place))
}

/// Whether the line is in a branch that constants choose, and so may be meant for other widths.
fn depends_on_parameters(sources: &Sources, lint: &Lint) -> bool {
    let circuit = sources.circuit;
    let here = circuit
        .assignments
        .iter()
        .filter(|assignment| sources.is_at(assignment.place, lint));
    let mut guards = here.flat_map(|assignment| {
        std::iter::successors(assignment.guard, |&guard| circuit.guards[guard].outer)
    });
    guards.any(|guard| {
        circuit.guards[guard]
            .conditions
            .iter()
            .all(|&node| circuit.reads(node).is_empty())
    })
}

fn of_remark(sources: &Sources, lint: &Lint) -> Option<Finding> {
    let (found, signal) = match &lint.what {
        LintKind::OutOfRange(..) if depends_on_parameters(sources, lint) => return None,
        LintKind::OutOfRange(selected, declared) => {
            let bit = selected.split_once(':').filter(|(high, low)| high == low);
            let selected = bit.map_or(selected.as_str(), |(bit, _)| bit);
            let statement =
                format!("this selects [{selected}] of something that has only [{declared}]");
            let help =
                "what lies outside is undefined, and the board may not do as the simulation does";
            (Finding::warning(Code::Width, statement).help(help), None)
        }
        LintKind::OutOfReach { name, width, limit } => {
            let statement = format!("{} and never reaches {limit}", size(name, *width));
            let found = Finding::warning(Code::Width, statement)
                .help(format!("it needs {} bits", bits_for(*limit)));
            let mut signals = sources.cone.signals.iter().copied();
            (
                found,
                signals.find(|&signal| sources.name(signal).eq_ignore_ascii_case(name)),
            )
        }
        _ => return None,
    };
    let found = found.on_line(lint.location());
    Some(Finding {
        spoils: Vec::from_iter(signal),
        ..found
    })
}
