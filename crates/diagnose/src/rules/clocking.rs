//! Clocks that work in a simulation with no delays, and only by luck on a board.

use crate::names;
use crate::source::Source;
use circuit::{Binary, Circuit, Follow, NodeId, Op, SignalId, Unary};
use diagnostics::{Code, Finding};
use itertools::Itertools;

/// Two clocks are related if so many periods of the slower, or fewer, are whole periods of the faster.
const MOST_PERIODS: u64 = 4;

pub fn check(source: &Source) -> Vec<Finding> {
    let circuit = source.circuit;
    let with_its_clock = |&id: &SignalId| Some((id, circuit.clock_of(id)?));
    let registers = Vec::from_iter(source.cone.signals.iter().filter_map(with_its_clock));
    let origin = |clock: NodeId| circuit.copies_behind(clock).pop().ok_or(clock);
    let mut one_a_clock = registers.clone();
    one_a_clock.sort_by_key(|&(register, _)| !circuit.signals[register].is_named());
    let one_a_clock = one_a_clock.into_iter().unique_by(|it| origin(it.1));
    let mut faults = Vec::from_iter(one_a_clock.filter_map(|it| decoded(source, it)));
    if source.clocks.len() > 1 {
        faults.extend(crossings(source, &registers));
    }
    faults
}

fn decoded(source: &Source, (register, clock): (SignalId, NodeId)) -> Option<Finding> {
    let circuit = source.circuit;
    let logic = circuit.back_to_registers(clock, Follow::Everything);
    // That is a gate or a switch for a real clock.
    if source.clocks.iter().any(|driven| logic.has(driven.0)) {
        return None;
    }
    let mut gates = logic.nodes().into_iter();
    let word = gates.find_map(|gate| word_decoded_by(circuit, gate))?;
    let mut copies = circuit.copies_behind(clock).into_iter();
    let named = copies.find(|&id| circuit.signals[id].is_named());
    let name = named.map_or("logic".to_owned(), |id| names(circuit, &[id]));
    let (register, word) = (names(circuit, &[register]), names(circuit, &[word]));
    let message = format!(
        "{register} is clocked by {name}, which is decoded from several bits of {word} and can glitch as they change"
    );
    let help = format!(
        "give it the design's own clock, and enable it where {name} differs from its last value; or pass {name} through a register"
    );
    let finding = Finding::warning(Code::Clocking, message).help(help);
    Some(source.fault(finding, circuit.place(clock), &[]))
}

/// A register of which a gate takes several bits.
fn word_decoded_by(circuit: &Circuit, gate: NodeId) -> Option<SignalId> {
    let op = circuit.nodes[gate].op;
    if !matches!(op, Op::Compare(..) | Op::Unary(_) | Op::Binary(_)) || op == Op::Unary(Unary::Not)
    {
        return None;
    }
    let read = circuit.back_to_registers(gate, Follow::Data);
    let slices = read.bits_read(circuit).into_iter();
    let slices = slices.filter(|slice| circuit.is_register(slice.signal));
    let bits = slices.flat_map(|slice| slice.bits.map(move |bit| (slice.signal, bit)));
    bits.unique().map(|bit| bit.0).duplicates().next()
}

/// A register, and one on an unrelated clock that reads it.
struct Crossing {
    from: SignalId,
    to: SignalId,
    clocks: [SignalId; 2],
}

fn crossings(source: &Source, registers: &[(SignalId, NodeId)]) -> Vec<Finding> {
    let circuit = source.circuit;
    let oscillator = |clock: NodeId| {
        let behind = circuit.cone_of_node(clock, Follow::Everything, |_| false);
        let driven = |id: &SignalId| source.clocks.iter().find(|it| it.0 == *id);
        behind.signals.iter().find_map(driven)
    };
    let domains = registers.iter();
    let domains = Vec::from_iter(domains.filter_map(|it| Some((it.0, oscillator(it.1)?))));
    let mut all = Vec::new();
    for &(to, taker) in &domains {
        let stops = |id| circuit.is_register(id);
        let read = circuit.cone_until(&[circuit.whole(to)], Follow::Everything, stops);
        for &(from, giver) in domains.iter().filter(|it| read.has(it.0)) {
            let (fast, slow) = (taker.1.min(giver.1), taker.1.max(giver.1));
            let are_two_inputs = [taker, giver].iter().all(|it| circuit.is_input(it.0));
            let are_related = !are_two_inputs && (1..=MOST_PERIODS).any(|n| n * slow % fast == 0);
            let clocks = [giver.0, taker.0];
            all.extend(
                (clocks[0] != clocks[1] && !are_related).then_some(Crossing { from, to, clocks }),
            );
        }
    }
    let unsafe_ones = all
        .iter()
        .filter(|it| is_taken_as_it_changes(circuit, it, &all));
    let fault = |&Crossing { from, to, .. }: &Crossing| {
        let stops = |id| circuit.is_register(id);
        let read = circuit.cone_until(&[circuit.whole(to)], Follow::Everything, stops);
        let mut nodes = read.nodes().into_iter();
        let reading = nodes.find(|&node| circuit.copies_behind(node).contains(&from))?;
        let bits = circuit.signals[from].width;
        let (from, to) = (names(circuit, &[from]), names(circuit, &[to]));
        let message = format!(
            "{to} reads the {bits} bits of {from}, which changes on an unrelated clock, so it can get some old bits and some new"
        );
        let help = "put both on one clock, or pass a flag through two registers and copy the value when that arrives";
        let finding = Finding::warning(Code::Clocking, message).help(help);
        Some(source.fault(finding, circuit.place(reading), &[]))
    };
    Vec::from_iter(unsafe_ones.unique_by(|it| it.clocks).filter_map(fault))
}

/// Not so a memory with two ports, a Gray code, or a value with a flag that says when it is steady.
fn is_taken_as_it_changes(circuit: &Circuit, crossing: &Crossing, all: &[Crossing]) -> bool {
    let from = &circuit.signals[crossing.from];
    let is_xor = |&node: &NodeId| circuit.nodes[node].op == Op::Binary(Binary::Xor);
    let is_gray = || circuit.next_value(crossing.from).nodes().iter().any(is_xor);
    if from.width < 2 || from.words.is_some() || is_gray() {
        return false;
    }
    let behind = circuit.cone(&[circuit.whole(crossing.to)], Follow::Everything);
    let is_a_flag = |other: &Crossing| {
        let is_copied = circuit.next_value(other.to).has(other.from);
        let is_back = other.clocks == [crossing.clocks[1], crossing.clocks[0]];
        let is_one_bit = circuit.signals[other.from].width == 1;
        other.to != crossing.to && behind.has(other.to) && (is_back || is_copied && is_one_bit)
    };
    !all.iter().any(is_a_flag)
}
