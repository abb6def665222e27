//! Reading a running design's signals by the user's names. Verilator drops or merges most signals,
//! so this takes a build that keeps them.

use super::Design;
use crate::sim::Simulation;
use anyhow::{Context, Result, ensure};
use hdl::signals::{self, Value};
use hdl::variables::Type;
use itertools::Itertools;
use verilator::Glue;

/// One of the numbers that `Options::watched` names.
pub(super) struct Watched {
    name: String,
    kind: Type,
    /// For each bit, the most significant first, the simulation's signal and its place in that.
    bits: Vec<(usize, u64)>,
}

impl Design {
    /// The last word in the name of each variable that is watched.
    pub(super) fn variables_to_keep(&self) -> Result<Vec<String>> {
        let variables = self.verilated.read_variables()?;
        let signals = signals::find(&variables, &self.options.watched)?;
        let words = signals
            .iter()
            .flat_map(|it| it.variable.name.rsplit('.').next());
        Ok(words.map(str::to_owned).sorted().dedup().collect())
    }

    /// Finds the watched signals in a build that keeps them.
    pub(super) fn place_signals(&mut self) -> Result<()> {
        let variables = self.verilated.read_variables()?;
        for signal in signals::find(&variables, &self.options.watched)? {
            let (name, variable) = (signal.name, signal.variable);
            ensure!(
                self.model().has_member(&variable.member),
                "`{name}` keeps no value from one clock to the next; copy it to a register, and name that"
            );
            if !self.members.contains(&variable.member) {
                self.members.push(variable.member.clone());
            }
            let member = self
                .members
                .iter()
                .take_while(|it| **it != variable.member)
                .count();
            let bits = (signal.offset..signal.offset + signal.kind.width).rev();
            let bits: Option<_> = bits
                .map(|bit| Glue::place_of(member, variable.word, bit))
                .collect();
            let too_far = || {
                format!(
                    "`{name}` lies beyond the first 32 MB of its memory, which are all that can be read"
                )
            };
            self.watched.push(Watched {
                bits: bits.with_context(too_far)?,
                kind: signal.kind,
                name,
            });
        }
        Ok(())
    }

    /// The name of each number that is watched.
    pub fn signal_names(&self) -> Vec<&str> {
        self.watched.iter().map(|it| it.name.as_str()).collect()
    }

    /// Their values now, in a run of this design.
    pub fn signal_values(&self, simulation: &mut Simulation) -> Result<Vec<Value>> {
        let places = self.watched.iter().flat_map(|it| &it.bits);
        let signals = Vec::from_iter(places.map(|place| place.0).dedup().sorted().dedup());
        let values = simulation.signals_at(simulation.now(), &signals)?;
        let bit = |&(signal, at): &(usize, u64)| {
            values[signals.partition_point(|&other| other < signal)] >> at & 1 == 1
        };
        let value = |it: &Watched| Value::of(&it.kind, &Vec::from_iter(it.bits.iter().map(bit)));
        Ok(self.watched.iter().map(value).collect())
    }
}
