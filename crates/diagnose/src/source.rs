//! What a rule on the source looks at, and which of its faults are shown.

use crate::lead;
use circuit::{Binary, Circuit, Cone, Follow, NodeId, Op, Place, SignalId, Unary};
use diagnostics::{Code, Finding, Odds};
use hdl::lints::{Lint, LintKind};
use itertools::Itertools;
use signal::Timing;
use signal::units::Ticks;
use simulation::design::Elaboration;
use std::collections::{BTreeSet, HashMap};

/// Of one kind, more than these are only counted.
const MOST_OF_A_KIND: usize = 3;

pub struct Source<'a> {
    pub circuit: &'a Circuit,
    pub lints: &'a [Lint],
    /// All that reaches the monitor. Other logic draws no warning.
    pub cone: Cone,
    pub nodes: Vec<NodeId>,
    /// The picture's width and height.
    pub size: [u32; 2],
    /// The counters behind the syncs.
    pub counters: [Option<SignalId>; 2],
    /// The clocks that the simulation drives, each with its period.
    pub clocks: Vec<(SignalId, Ticks)>,
}

impl<'a> Source<'a> {
    pub fn of(elaboration: &Elaboration<'a>, timing: &Timing) -> Self {
        let cone = elaboration.video_cone();
        Self {
            circuit: elaboration.circuit,
            lints: elaboration.lints,
            nodes: cone.nodes(),
            cone,
            size: timing.size().into(),
            counters: elaboration.counters(),
            clocks: elaboration.clock_periods(),
        }
    }

    pub fn registers(&self) -> impl Iterator<Item = SignalId> {
        let signals = self.cone.signals.iter().copied();
        signals.filter(|&id| self.circuit.is_register(id))
    }

    /// Whether an expression's value is made from the beam's column or line.
    pub fn is_of_the_beam(&self, node: NodeId) -> bool {
        let cone = self.circuit.back_to_counters(node, Follow::Data);
        self.counters.iter().flatten().any(|&id| cone.has(id))
    }

    /// For each node, how many of its low bits are used. Those of an operator that `excuses` them do not count.
    pub fn bits_used(&self, excuses: impl Fn(Op, &[NodeId]) -> bool) -> HashMap<NodeId, u32> {
        let (circuit, mut used) = (self.circuit, HashMap::new());
        for (node, bits) in &self.cone.pieces {
            let most = used.entry(*node).or_insert(0);
            *most = bits.end.max(*most);
        }
        // A node is numbered after its operands.
        for &node in self.nodes.iter().sorted().rev() {
            let ((op, operands), bits) = (circuit.shape(node), used[&node]);
            let (limited, bits) = match op {
                _ if excuses(op, operands) => (operands, 0),
                Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply)
                | Op::Binary(Binary::And | Binary::Or | Binary::Xor)
                | Op::Unary(Unary::Not | Unary::Negate) => (operands, bits),
                Op::Binary(Binary::ShiftLeft) => {
                    let by = circuit.constant(operands[1]).unwrap_or(0).min(bits.into());
                    (&operands[..1], bits - by as u32)
                }
                Op::Choose => (&operands[1..], bits),
                _ => continue,
            };
            used.extend(limited.iter().map(|&operand| (operand, bits)));
        }
        used
    }

    /// Puts a finding at a place, as a fault that spoils these signals.
    pub fn fault(&self, mut finding: Finding, place: Place, spoils: &[SignalId]) -> Finding {
        finding.spoils = spoils.to_vec();
        finding.column = self.circuit.column(place);
        finding.location = self.circuit.location(place);
        let lead = lead(self.circuit, place, None, Odds::Best);
        finding.leads.extend(lead);
        finding
    }

    pub fn is_at(&self, place: Place, lint: &Lint) -> bool {
        self.circuit.location(place) == Some(lint.location())
    }

    /// The lints on lines that reach the monitor.
    pub fn live_lints(&self) -> impl Iterator<Item = &Lint> {
        let line = |place: Place| {
            let file = self.circuit.files.get(place.file)?.as_ref()?;
            Some((&file.path, place.line))
        };
        let places = self.cone.places(self.circuit);
        let lines = BTreeSet::from_iter(places.into_iter().filter_map(line));
        self.lints.iter().filter(move |lint| {
            let own = (&lint.file, lint.lines.start)..(&lint.file, lint.lines.end);
            lines.range(own).next().is_some()
        })
    }

    /// Whether a name was never declared, and so became a net of one bit.
    pub fn is_implicit(&self, signal: SignalId) -> bool {
        let signal = &self.circuit.signals[signal];
        self.lints.iter().any(|lint| {
            matches!(&lint.what, LintKind::Implicit(name) if *name == signal.name)
                && self.is_at(signal.place, lint)
        })
    }
}

pub fn bits_for(value: u128) -> u32 {
    u128::BITS - value.leading_zeros()
}

/// A module's fault is in every instance of it, and a stand-in's is not the user's.
pub fn distinct(faults: Vec<Finding>) -> Vec<Finding> {
    let placed = faults.into_iter().filter(|fault| fault.location.is_some());
    placed.unique_by(Finding::with_its_place).collect()
}

/// The faults, with causes first, and without those that would only repeat a kind.
pub fn worth_showing(mut faults: Vec<Finding>) -> Vec<Finding> {
    faults.sort_by_key(|fault| !fault.is_cause);
    let codes = faults.iter().map(|fault| fault.code).collect_vec();
    let mut shown = Vec::new();
    for (at, mut fault) in faults.into_iter().enumerate() {
        let count = |some: &[Code]| some.iter().filter(|&&code| code == codes[at]).count();
        let (rank, more) = (count(&codes[..=at]), count(&codes[at + 1..]));
        if rank == MOST_OF_A_KIND && more > 0 {
            let rest = format!("and {more} more of this kind");
            fault.circumstances.push(rest);
        }
        shown.extend((rank <= MOST_OF_A_KIND).then_some(fault));
    }
    shown
}

#[cfg(test)]
impl Source<'_> {
    /// What a rule says of a sketch, all of whose outputs reach the monitor.
    pub fn messages(check: fn(&Source) -> Vec<Finding>, top: &Circuit, lints: &[Lint]) -> String {
        let cone = top.cone(&top.outputs(), Follow::Everything);
        let source = Source {
            circuit: top,
            lints,
            nodes: cone.nodes(),
            cone,
            size: [640, 480],
            counters: [None; 2],
            clocks: Vec::new(),
        };
        check(&source).iter().map(|one| &one.message).join("\n")
    }
}
