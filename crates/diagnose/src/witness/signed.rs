//! A negative value that is widened with zeros, or compared as unsigned.

use super::scene::{PIXELS, Scene};
use super::{Suspect, Suspects, Verdict};
use crate::source::Source;
use circuit::{
    Binary, Change, Circuit, Cone, Follow, Machine, NodeId, Op, Relation, SignalId, Unary, mask,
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
    // A distance that is compared with a negative number, as in `dx > -8`, has a left side too.
    let mut two_sided = Vec::new();
    for &node in &source.nodes {
        let signed = |operand| Some((origin(circuit, operand, LONGEST_CHAIN)?, (node, operand)));
        match circuit.shape(node) {
            (Op::Extend, &[operand]) => all.extend(signed(operand)),
            (Op::Compare(Relation::Equal | Relation::Unequal, _), _) => {}
            (Op::Compare(_, true), operands) => {
                let is_negative =
                    |&it: &NodeId| circuit.constant(it) > Some(mask(circuit.nodes[it].width) / 2);
                if operands.iter().any(is_negative) {
                    two_sided.extend(operands.iter().filter_map(|&it| Some(signed(it)?.0)));
                }
            }
            (Op::Compare(_, false), &[left, right]) => {
                for (operand, other) in [(left, right), (right, left)] {
                    all.extend(signed(operand));
                    // `x - left < 32` tests both edges at once, if it is unsigned.
                    let of_the_beam = |it| source.is_of_the_beam(it);
                    if signed(operand).is_some() && of_the_beam(operand) && !of_the_beam(other) {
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
    all.retain(|(signal, (node, _))| !meant.contains(node) || two_sided.contains(signal));
    all.retain(|&(_, (node, operand))| !is_cut_again(node, operand));
    all.sort_by_key(|&(signal, (_, operand))| (signal, circuit.signal_in(operand) != Some(signal)));
    let suspect = |group: &[(SignalId, (NodeId, NodeId))]| {
        let signal = group[0].0;
        let uses = group.iter().map(|it| it.1).unique().collect_vec();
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

    /// Gives all uses but one their sign from a state on. The first state that this changes in a way
    /// that lasts, and whether a pixel shows it.
    fn harm(&self, scene: &Scene, from: usize, but: Option<NodeId>) -> Option<(usize, bool)> {
        let circuit = self.source.circuit;
        let signed = |node: NodeId| match circuit.nodes[node].op {
            Op::Compare(relation, _) => (from, node, Change::To(Op::Compare(relation, true))),
            _ => (from, node, Change::To(Op::ExtendSign)),
        };
        let mended = self.nodes().into_iter().filter(|&it| Some(it) != but);
        let changes = mended.map(signed).collect_vec();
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

    /// Any button may be the one that lets a sum into its register.
    fn cone(&self, source: &Source) -> Cone {
        let own = self.nodes();
        let nodes = if self.draws { &own } else { &source.nodes };
        source.circuit.cone_of_nodes(nodes, &[])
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
        let negative_until = |last: usize| {
            self.uses.iter().filter_map(move |&(node, operand)| {
                let mut values = scene.values(operand).into_iter().take(last + 1).rev();
                let value = values.find_map(|bits| self.negative(operand, bits))?;
                Some((node, operand, value))
            })
        };
        negative_until(usize::MAX - 1).next()?;
        let harm @ (at, is_seen) = self.harm(scene, 0, None)?;
        // The value that did it is older by the registers on its way.
        let cause = (0..=at).rfind(|&from| self.harm(scene, from, None) == Some(harm))?;
        let mut negative = negative_until(cause);
        let is_needed = |it: &(NodeId, _, _)| self.harm(scene, 0, Some(it.0)) != Some(harm);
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
        let fault = self.source.fault(finding, circuit.place(node), &[]);
        scene.witness(fault, at, is_seen)
    }
}
