//! What a rule on the source looks at, and which of its faults are shown.

use crate::lead;
use circuit::{Circuit, Cone, Place, SignalId, Slice};
use diagnostics::{Code, Finding, Odds};
use hdl::lints::{Lint, LintKind};
use itertools::Itertools;
use signal::Timing;
use simulation::design::Elaboration;
use std::collections::BTreeSet;

/// Of one kind, more than these are only counted.
const MOST_OF_A_KIND: usize = 3;

pub struct Source<'a> {
    pub circuit: &'a Circuit,
    pub lints: &'a [Lint],
    /// All that reaches the monitor. Other logic draws no warning.
    pub cone: Cone,
    pub syncs: [Slice; 2],
    /// The picture's width and height.
    pub size: [u32; 2],
}

impl<'a> Source<'a> {
    pub fn of(elaboration: &Elaboration<'a>, timing: &Timing) -> Self {
        Self {
            circuit: elaboration.circuit,
            lints: elaboration.lints,
            cone: elaboration.video_cone(),
            syncs: [0, 1].map(|axis| elaboration.sync_pin(axis)),
            size: timing.size().into(),
        }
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
        let outputs = top.outputs();
        let source = Source {
            circuit: top,
            lints,
            cone: top.cone(&outputs, circuit::Follow::Everything),
            syncs: [outputs[0].clone(), outputs[0].clone()],
            size: [640, 480],
        };
        check(&source).iter().map(|one| &one.message).join("\n")
    }
}
