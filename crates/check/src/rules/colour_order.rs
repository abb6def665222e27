//! A note where the guess at the order of red and blue turned out wrong.

use crate::run::Observation;
use diagnostics::Finding;
use driver::Screen;

pub fn rule(screen: &Screen, _: &Observation, _: &[Finding]) -> Vec<Finding> {
    let note = "red and blue are taken to be the other way round, since only that fits the lab";
    Vec::from_iter(screen.exchanges_colours.then(|| Finding::assumed(note)))
}
