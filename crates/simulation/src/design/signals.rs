//! Reading a running design's signals by the user's names. Verilator drops or merges most signals,
//! so this takes a build that keeps them.

use super::Design;
use crate::sim::Simulation;
use anyhow::{Context, Result};
use compile::kept;
use hdl::signals::{self, Signal, Value};
use hdl::variables::{Type, Variable};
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
    pub fn variables(&self) -> Result<Vec<Variable>> {
        let verilated = self.unshadowed.as_ref().unwrap_or(&self.verilated);
        verilated.read_variables()
    }

    pub fn whole_variables(&self) -> Result<Vec<Variable>> {
        let mut variables = self.variables()?;
        variables.retain(|it| it.part_from.is_none());
        Ok(variables)
    }

    /// Translates the design again so that it keeps the watched signals, and finds them there.
    pub(super) fn keep_signals(&mut self) -> Result<()> {
        let names = self.options.watched.clone();
        let variables = self.whole_variables()?;
        let signals = signals::find(&variables, &names)?;
        let words = signals
            .iter()
            .flat_map(|it| it.variable.name.rsplit('.').next());
        self.options.keeps = words.map(str::to_owned).sorted().dedup().collect();
        self.verilate_again()?;

        let variables = self.whole_variables()?;
        let signals = signals::find(&variables, &names)?;
        let members = signals.iter().map(|it| it.variable.member.clone());
        self.members = members.unique().collect();
        self.require_its_members()?;
        for Signal {
            name,
            variable,
            offset,
            kind,
        } in signals
        {
            let member = self
                .members
                .iter()
                .take_while(|it| **it != variable.member)
                .count();
            let place = |bit| Glue::place_of(member, variable.word, bit);
            let bits = Option::from_iter((offset..offset + kind.width).rev().map(place));
            let too_far = || format!("`{name}` is past the limit, the first 32 MB of a memory");
            let bits = bits.with_context(too_far)?;
            self.watched.push(Watched { name, kind, bits });
        }
        let (model, copies) = (&self.verilated.model, &mut self.options.copies);
        for member in self.members.iter_mut().filter(|it| !model.has_member(it)) {
            let copy = kept::copy_of(member, copies.len());
            copies.push(std::mem::replace(member, copy));
        }
        self.verilate_again()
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
