//! Faults that show in the source. Only logic that reaches the monitor draws a warning.

mod drivers;
mod edges;
mod latches;
mod lists;
mod nets;
mod widths;

use circuit::{Circuit, Cone, Place, SignalId};
use diagnostics::{Lead, Observation, Odds};
use hdl::remarks::{Noticed, Remark};
use signal::Timing;
use simulation::design::Insides;
use std::collections::BTreeSet;
use std::path::Path;

/// Of one kind, more than these are only counted.
const MOST_OF_A_KIND: usize = 3;

/// A finding, and the signals that it spoils.
pub struct Flaw {
    pub found: Observation,
    pub signals: Vec<SignalId>,
}

/// What the rules look at.
struct Sources<'a> {
    insides: &'a Insides<'a>,
    circuit: &'a Circuit,
    /// All that reaches the monitor.
    cone: Cone,
    lines: BTreeSet<(&'a Path, usize)>,
}

pub fn flaws(insides: &Insides, timing: &Timing) -> Vec<Flaw> {
    let (circuit, cone) = (&insides.circuit, insides.video_cone());
    let line = |place: Place| {
        Some((
            circuit.files.get(place.file)?.as_ref()?.path.as_path(),
            place.line,
        ))
    };
    let sources = Sources {
        lines: cone.places(circuit).into_iter().filter_map(line).collect(),
        insides,
        circuit,
        cone,
    };
    let all = [
        drivers::flaws(&sources),
        edges::flaws(&sources),
        nets::flaws(&sources),
        widths::flaws(&sources, timing),
        latches::flaws(&sources),
        lists::flaws(&sources),
    ];
    let mut flaws: Vec<Flaw> = Vec::new();
    // A module's fault is in every instance of it, and a stand-in's is not the user's.
    for flaw in all
        .into_iter()
        .flatten()
        .filter(|flaw| flaw.found.location.is_some())
    {
        let is_same = |other: &Flaw| {
            (&other.found.location, &other.found.statement)
                == (&flaw.found.location, &flaw.found.statement)
        };
        if !flaws.iter().any(is_same) {
            flaws.push(flaw);
        }
    }
    flaws
}

/// The findings, with causes first, and without those that would only repeat a kind.
pub fn worth_showing(mut flaws: Vec<Flaw>) -> Vec<Observation> {
    flaws.sort_by_key(|flaw| !flaw.found.is_cause);
    let (mut shown, mut left_out) = (Vec::<Observation>::new(), Vec::new());
    for Flaw { found, .. } in flaws {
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

    fn flaw(&self, mut found: Observation, place: Place, signal: SignalId) -> Flaw {
        (found.location, found.column) = (self.circuit.location(place), self.circuit.column(place));
        found
            .leads
            .extend(found.location.clone().map(|location| Lead {
                location,
                column: found.column,
                by: None,
                odds: Odds::Best,
            }));
        Flaw {
            found,
            signals: vec![signal],
        }
    }

    fn is_at(&self, place: Place, remark: &Remark) -> bool {
        self.circuit.location(place) == Some(remark.location())
    }

    /// The remarks on lines that reach the monitor.
    fn remarks(&self) -> impl Iterator<Item = &Remark> {
        self.insides.remarks.iter().filter(|remark| {
            let file = remark.file.as_path();
            let mut lines = self
                .lines
                .range((file, remark.lines.start)..(file, remark.lines.end));
            lines.next().is_some()
        })
    }

    /// Whether a name was never declared, and so became a net of one bit.
    fn is_implicit(&self, signal: SignalId) -> bool {
        let signal = &self.circuit.signals[signal];
        self.insides.remarks.iter().any(|remark| {
            matches!(&remark.what, Noticed::Implicit(name) if *name == signal.name)
                && self.is_at(signal.place, remark)
        })
    }
}
