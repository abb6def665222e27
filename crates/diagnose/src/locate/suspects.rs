//! The places that may be at fault for one finding, and what the finding says of them.

use crate::lead;
use circuit::{Circuit, Comparison, Cone, Place};
use diagnostics::{Finding, Odds};
use itertools::{Itertools, chain};

#[derive(Clone, Copy)]
pub struct Suspect {
    pub place: Place,
    /// How much a constant there would have to change.
    pub by: Option<i128>,
}

impl Suspect {
    pub fn off_by(place: Place, by: i128) -> Self {
        let by = Some(by);
        Self { place, by }
    }
}

impl From<Place> for Suspect {
    fn from(place: Place) -> Self {
        Self { place, by: None }
    }
}

impl From<&Comparison> for Suspect {
    fn from(comparison: &Comparison) -> Self {
        comparison.place.into()
    }
}

#[derive(Default)]
pub struct Suspects {
    /// If these share a line, it is the finding's.
    pub best: Vec<Suspect>,
    /// The likeliest first.
    pub likely: Vec<Suspect>,
    /// What else took part, before all that merely feeds the pin.
    pub involved: Vec<Place>,
    /// Nothing else that feeds the pin can be at fault.
    pub is_exhaustive: bool,
    /// The finding's help lists likely causes, and the best is known to be the real one.
    pub overrules_help: bool,
}

pub fn all_of(places: impl IntoIterator<Item = impl Into<Suspect>>) -> Vec<Suspect> {
    places.into_iter().map(Into::into).collect()
}

impl Suspects {
    /// Gives a finding its place, if there is one, and its leads. `cone` is all that feeds its pin.
    pub fn write_to(self, finding: &mut Finding, circuit: &Circuit, cone: &Cone) {
        let mut best = self.best.iter().map(|suspect| suspect.place);
        if let Some(first) = best.next()
            && best.clone().all(|other| other.is_on_the_line_of(first))
        {
            let is_alone = best.all(|other| other.column.abs_diff(first.column) <= 3);
            finding.location = circuit.location(first);
            finding.column = circuit.column(first).filter(|_| is_alone);
            finding.help.take_if(|_| self.overrules_help);
        }
        let rest = (!self.is_exhaustive).then(|| cone.places(circuit));
        let others = chain(self.involved, rest.unwrap_or_default());
        let others = others.unique_by(|place| (place.file, place.line));
        let ranks = [
            (Odds::Best, self.best),
            (Odds::Likely, self.likely),
            (Odds::Remote, all_of(others)),
        ];
        finding.leads.clear();
        for (odds, suspects) in ranks {
            let lead = |Suspect { place, by }| lead(circuit, place, by, odds);
            finding.leads.extend(suspects.into_iter().filter_map(lead));
        }
    }
}
