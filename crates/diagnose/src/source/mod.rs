//! Faults that show in the source. Only logic that reaches the monitor draws a warning.

mod drivers;
mod edges;
mod latches;
mod lists;
mod nets;
mod widths;

use circuit::{Circuit, Cone, Place, SignalId};
use diagnostics::{Finding, Lead, Odds};
use hdl::lints::{Lint, LintKind};
use signal::Timing;
use simulation::design::Elaboration;
use std::collections::BTreeSet;
use std::path::Path;

/// Of one kind, more than these are only counted.
const MOST_OF_A_KIND: usize = 3;

/// What the rules look at.
struct Sources<'a> {
    elaboration: &'a Elaboration<'a>,
    circuit: &'a Circuit,
    /// All that reaches the monitor.
    cone: Cone,
    lines: BTreeSet<(&'a Path, usize)>,
}

pub fn faults(elaboration: &Elaboration, timing: &Timing) -> Vec<Finding> {
    let (circuit, cone) = (&elaboration.circuit, elaboration.video_cone());
    let line = |place: Place| {
        Some((
            circuit.files.get(place.file)?.as_ref()?.path.as_path(),
            place.line,
        ))
    };
    let sources = Sources {
        lines: cone.places(circuit).into_iter().filter_map(line).collect(),
        elaboration,
        circuit,
        cone,
    };
    let all = [
        drivers::faults(&sources),
        edges::faults(&sources),
        nets::faults(&sources),
        widths::faults(&sources, timing),
        latches::faults(&sources),
        lists::faults(&sources),
    ];
    let mut faults: Vec<Finding> = Vec::new();
    // A module's fault is in every instance of it, and a stand-in's is not the user's.
    for fault in all
        .into_iter()
        .flatten()
        .filter(|fault| fault.location.is_some())
    {
        let is_same = |other: &Finding| {
            (&other.location, &other.message) == (&fault.location, &fault.message)
        };
        if !faults.iter().any(is_same) {
            faults.push(fault);
        }
    }
    faults
}

/// The findings, with causes first, and without those that would only repeat a kind.
pub fn worth_showing(mut faults: Vec<Finding>) -> Vec<Finding> {
    faults.sort_by_key(|fault| !fault.is_cause);
    let (mut shown, mut left_out) = (Vec::<Finding>::new(), Vec::new());
    for found in faults {
        if shown
            .iter()
            .filter(|other| other.code == found.code)
            .count()
            < MOST_OF_A_KIND
        {
            shown.push(found);
        } else {
            left_out.push(found.code);
        }
    }
    for found in shown.iter_mut().rev() {
        let more = left_out.extract_if(.., |code| *code == found.code).count();
        if more > 0 {
            found
                .circumstances
                .push(format!("and {more} more of this kind"));
        }
    }
    shown
}

fn bits_for(value: u128) -> u32 {
    u128::BITS - value.leading_zeros()
}

impl Sources<'_> {
    fn name(&self, signal: SignalId) -> &str {
        &self.circuit.signals[signal].name
    }

    fn fault(&self, mut found: Finding, place: Place, signal: SignalId) -> Finding {
        (found.location, found.column) = (self.circuit.location(place), self.circuit.column(place));
        found
            .leads
            .extend(found.location.clone().map(|location| Lead {
                location,
                column: found.column,
                by: None,
                odds: Odds::Best,
            }));
        Finding {
            spoils: vec![signal],
            ..found
        }
    }

    fn is_at(&self, place: Place, lint: &Lint) -> bool {
        self.circuit.location(place) == Some(lint.location())
    }

    /// The lints on lines that reach the monitor.
    fn lints(&self) -> impl Iterator<Item = &Lint> {
        self.elaboration.lints.iter().filter(|lint| {
            let file = lint.file.as_path();
            let mut lines = self
                .lines
                .range((file, lint.lines.start)..(file, lint.lines.end));
            lines.next().is_some()
        })
    }

    /// Whether a name was never declared, and so became a net of one bit.
    fn is_implicit(&self, signal: SignalId) -> bool {
        let signal = &self.circuit.signals[signal];
        self.elaboration.lints.iter().any(|lint| {
            matches!(&lint.what, LintKind::Implicit(name) if *name == signal.name)
                && self.is_at(signal.place, lint)
        })
    }
}
