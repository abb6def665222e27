//! A negative value that is widened with zeros, or compared as unsigned.

use super::scene::{PIXELS, Scene};
use super::{Suspect, Suspects, Verdict};
use crate::source::Source;
use circuit::{
    Binary, Change, Circuit, Follow, Machine, NodeId, Op, Relation, SignalId, Unary, mask,
};
use diagnostics::{Code, Finding};
use itertools::Itertools;

/// Signals may be wired in a circle.
const LONGEST_CHAIN: u32 = 16;

/// A signal, and each node that takes it as unsigned, with the operand that comes from it.
struct Unsigned<'a> {
    source: &'a Source<'a>,
    signal: SignalId,
    uses: Vec<(NodeId, NodeId)>,
    /// Whether any is part of drawing.
    draws: bool,
}

pub fn suspects<'a>(source: &'a Source) -> Suspects<'a> {
    let (circuit, mut all, mut meant) = (source.circuit, Vec::new(), Vec::new());
    for &node in &source.nodes {
        let signed = |operand| Some((origin(circuit, operand, LONGEST_CHAIN)?, (node, operand)));
        match circuit.shape(node) {
            (Op::Extend, &[operand]) => all.extend(signed(operand)),
            (Op::Compare(Relation::Equal | Relation::Unequal, _), _) => {}
            (Op::Compare(_, false), &[left, right]) => {
                for (operand, other) in [(left, right), (right, left)] {
                    all.extend(signed(operand));
                    // `x - left < 32` tests both edges at once, if it is unsigned.
                    if signed(operand).is_some()
                        && source.is_of_the_beam(operand)
                        && !source.is_of_the_beam(other)
                    {
                        meant.extend([node, operand]);
                    }
                }
            }
            (Op::Binary(Binary::Add), operands) => {
                all.extend(operands.iter().filter_map(|&it| widened_speed(circuit, it)));
            }
            _ => {}
        }
    }
    if all.is_empty() {
        return Vec::new();
    }
    let used = source.bits_used(|_, _| false);
    let is_cut_again = |node: NodeId, operand: NodeId| {
        circuit.nodes[node].op == Op::Extend
            && used.get(&node) <= Some(&circuit.nodes[operand].width)
    };
    all.retain(|&(_, (node, operand))| !meant.contains(&node) && !is_cut_again(node, operand));
    all.sort_by_key(|&(signal, (_, operand))| (signal, circuit.signal_in(operand) != Some(signal)));
    let suspect = |group: &[(SignalId, (NodeId, NodeId))]| {
        let (signal, uses) = (
            group[0].0,
            group.iter().map(|it| it.1).unique().collect_vec(),
        );
        let draws = uses.iter().any(|it| source.is_of_the_beam(it.0));
        let suspect = Unsigned {
            source,
            signal,
            uses,
            draws,
        };
        can_fall(circuit, signal).then(|| Box::new(suspect) as Box<dyn Suspect>)
    };
    all.chunk_by(|a, b| a.0 == b.0)
        .filter_map(suspect)
        .collect()
}

/// The signed signal that an expression copies, or reckons with among others of its kind.
fn origin(circuit: &Circuit, node: NodeId, depth: u32) -> Option<SignalId> {
    let behind = |node| origin(circuit, node, depth.checked_sub(1)?);
    match circuit.shape(node) {
        (Op::Signal(id) | Op::Word(id), _) if circuit.signals[id].is_signed => Some(id),
        (Op::Signal(id), _) => {
            let is_a_copy = |&it: &NodeId| matches!(circuit.nodes[it].op, Op::Signal(_));
            behind(
                circuit
                    .sole_value(id)
                    .filter(|it| is_a_copy(it) || !circuit.signals[id].is_named())?,
            )
        }
        (Op::Select, _) => behind(
            circuit
                .cast_from(node)
                .filter(|_| circuit.is_converted(circuit.place(node)))?,
        ),
        (Op::Extend | Op::ExtendSign | Op::Unary(Unary::Negate), &[operand]) => behind(operand),
        (Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply), operands) => {
            let varying = operands
                .iter()
                .filter(|&&it| circuit.constant(it).is_none());
            varying
                .map(|&it| behind(it))
                .reduce(|first, other| other.and(first))?
        }
        _ => None,
    }
}

/// A signal with no sign that is only ever given constants, such as -2, or its own negative.
fn widened_speed(circuit: &Circuit, node: NodeId) -> Option<(SignalId, (NodeId, NodeId))> {
    let (Op::Extend, &[operand]) = circuit.shape(node) else {
        return None;
    };
    let signal = circuit.copies_behind(operand).pop()?;
    let next = circuit.next_value(signal);
    let parts = Vec::from_iter(next.nodes().into_iter().map(|it| circuit.nodes[it].op));
    let varies = |op: &Op| match *op {
        Op::Signal(other) => other != signal && circuit.is_register(other),
        op => matches!(op, Op::Binary(_)),
    };
    let is_negative = |op: &Op| match *op {
        Op::Constant { value, .. } => value >> 16 == 0xFFFF,
        op => op == Op::Unary(Unary::Negate),
    };
    let is_a_speed = parts.iter().any(is_negative) && !parts.iter().any(varies);
    is_a_speed.then_some((signal, (node, operand)))
}

/// Whether it can become negative other than by counting too far up.
fn can_fall(circuit: &Circuit, signal: SignalId) -> bool {
    let cone = circuit.cone(&[circuit.whole(signal)], Follow::Data);
    cone.nodes()
        .into_iter()
        .any(|node| match circuit.nodes[node].op {
            Op::Constant { value, .. } => {
                value >> (circuit.signals[signal].width.clamp(1, 32) - 1) != 0
            }
            Op::Binary(Binary::Subtract) | Op::Unary(Unary::Negate | Unary::Not) => true,
            Op::Signal(id) | Op::Word(id) => {
                circuit.is_input(id) || circuit.signals[id].words.is_some()
            }
            _ => false,
        })
}

impl Unsigned<'_> {
    /// What an operand's bits stand for, if that is negative.
    fn negative(&self, operand: NodeId, bits: Option<u128>) -> Option<i128> {
        let (bits, width) = (bits?, self.source.circuit.nodes[operand].width);
        // Ten bits with a sign may well hold column 600, and then unsigned is just right.
        let is_a_place = width > 8 && bits < self.source.size[0].into();
        (bits > mask(width) / 2 && !is_a_place).then(|| bits as i128 - mask(width) as i128 - 1)
    }

    /// The first state that giving these uses their sign changes in a way that lasts, and whether a pixel shows it.
    fn harm(&self, scene: &Scene, is_mended: impl Fn(NodeId) -> bool) -> Option<(usize, bool)> {
        let circuit = self.source.circuit;
        let signed = |node: NodeId| match circuit.nodes[node].op {
            Op::Compare(relation, _) => (0, node, Change::To(Op::Compare(relation, true))),
            _ => (0, node, Change::To(Op::ExtendSign)),
        };
        let changes = Vec::from_iter(
            self.nodes()
                .into_iter()
                .filter(|&it| is_mended(it))
                .map(signed),
        );
        if self.draws
            && let Some(at) = scene.first_recoloured(&changes)
        {
            return Some((at, true));
        }
        // What is on its way to the pins may yet be hidden.
        let lasts =
            |id| circuit.is_counter(id) || !self.draws && circuit.can_hold(&circuit.whole(id));
        let kept = self.source.registers().collect_vec();
        let held = |state: &mut Machine| kept.iter().map(|&id| state.get(id)).collect_vec();
        let (old, new) = (scene.each(held), scene.replay(PIXELS.1, &changes, held));
        let differs = |at: usize| {
            let mut all = itertools::izip!(&kept, &old[at], &new[at]);
            all.any(|(&id, old, new)| old.zip(*new).is_some_and(|(a, b)| a != b) && lasts(id))
        };
        Some(((0..old.len()).find(|&at| differs(at))?, false))
    }
}

impl Suspect for Unsigned<'_> {
    fn nodes(&self) -> Vec<NodeId> {
        self.uses.iter().map(|it| it.0).collect()
    }

    fn is_alarming(&self, state: &mut Machine) -> Option<bool> {
        let is_negative = self
            .uses
            .iter()
            .any(|it| self.negative(it.1, state.evaluate(it.1)).is_some());
        let moves = || self.uses.iter().any(|it| self.source.is_of_the_beam(it.1));
        (is_negative || moves()).then_some(is_negative)
    }

    fn examine(&self, scene: &Scene) -> Option<Verdict> {
        let circuit = self.source.circuit;
        let with_its_value = |&(node, operand): &(NodeId, NodeId), until: usize| {
            let mut values = scene.values(operand).into_iter().take(until + 1).rev();
            Some((
                node,
                operand,
                values.find_map(|bits| self.negative(operand, bits))?,
            ))
        };
        self.uses
            .iter()
            .find_map(|it| with_its_value(it, usize::MAX - 1))?;
        let (at, is_seen) = self.harm(scene, |_| true)?;
        let mut negative = self.uses.iter().filter_map(|it| with_its_value(it, at));
        let is_needed =
            |it: &(NodeId, _, _)| self.harm(scene, |other| other != it.0) != Some((at, is_seen));
        let (node, operand, value) = negative.clone().find(is_needed).or(negative.next())?;

        let name = circuit.name(self.signal);
        let is_itself = circuit.copies_behind(operand).contains(&self.signal)
            || circuit.nodes[operand].op == Op::Word(self.signal);
        let what = if is_itself {
            format!("`{name}`")
        } else {
            format!("a value made from `{name}`")
        };
        let how = match circuit.nodes[node].op {
            Op::Extend => "widened with zeros",
            _ => "compared as unsigned",
        };
        let taken = value as u128 & mask(circuit.nodes[operand].width);
        let help = if circuit.is_converted(circuit.place(node)) {
            "keep it `signed`, and convert the other side, as in `signed('0' & x)`"
        } else {
            "one unsigned operand makes the whole expression unsigned; give each a sign, by declaring it `signed` or as in `$signed({1'b0, x})`"
        };
        let message = format!("{what} is {value}, but is {how}, so it counts as {taken}");
        let finding = Finding::warning(Code::Signed, message).help(help);
        scene.witness(
            self.source.fault(finding, circuit.place(node), &[]),
            at,
            is_seen,
        )
    }
}
