//! Finding a lab file's inputs by what they do: each way to connect one is given the stimulus of its
//! requirements, and the way that meets most is taken.

use super::at_a_standstill;
use crate::{errors, plan, run};
use anyhow::Result;
use diagnostics::Aspect;
use driver::{Dut, Mode, Screen, Wiring};
use host::threads::with_a_deep_stack;
use itertools::Itertools;
use lab::{Case, Input};
use ports::Bit;
use simulation::sim::Script;
use std::collections::BTreeSet;
use std::sync::Arc;

/// For one input, each at both polarities.
const MOST_TRIED: usize = 40;

pub fn learn(dut: &mut Arc<Dut>) -> Result<()> {
    let missing = |dut: &Dut| {
        let inputs = dut.missing_inputs().into_iter();
        Vec::from_iter(inputs.filter(|input| !input.spellings.is_empty()).cloned())
    };
    if missing(dut).is_empty() {
        return Ok(());
    }
    let mode = match Mode::find(dut, &Script::default()) {
        Ok(Ok(mode)) if mode.can_be_scanned() && mode.shows_a_picture() => mode,
        // A design with no picture has a finding of its own.
        _ => return Ok(()),
    };
    // A requirement that needs two inputs can find one, once the other is known.
    loop {
        let waiting = missing(dut);
        for input in &waiting {
            let wiring = best_wiring(dut, &mode, input)?;
            at_a_standstill(dut)?.rewire(wiring);
        }
        if missing(dut).len() == waiting.len() {
            return Ok(());
        }
    }
}

/// The design's wiring, with this input connected if any way to do so meets a requirement.
fn best_wiring(dut: &mut Arc<Dut>, mode: &Mode, input: &Input) -> Result<Wiring> {
    let (before, mut unconnected) = (dut.wiring.clone(), dut.wiring.clone());
    for name in dut.names_of_missing_inputs() {
        unconnected.connect(name, Vec::new(), false);
    }
    let lacks_only_it = |case: &&Case| {
        let lacking = case
            .stimulus
            .inputs()
            .into_iter()
            .filter(|name| !before.has(name));
        lacking.eq([input.name.clone()])
    };
    let mut cases = dut.cases().iter().filter(lacks_only_it).collect_vec();
    // A design with no debouncer would send the search through every way.
    if cases.iter().any(|case| case.stimulus.chatter.is_none()) {
        cases.retain(|case| case.stimulus.chatter.is_none());
    }
    let asked = BTreeSet::from_iter(cases.into_iter().map(Case::aspect));
    let ways = with_a_deep_stack(|| ways(dut, input))?;
    // What is met with nothing connected tells nothing.
    let telling = &asked - &met(dut, unconnected.clone(), mode, &asked)?;
    let (mut best, mut most) = (before.clone(), 0);
    for (is_active_low, bits) in [false, true].into_iter().cartesian_product(ways) {
        let connected = |mut wiring: Wiring| {
            wiring.connect(&input.name, bits.clone(), is_active_low);
            wiring
        };
        if most < telling.len() {
            let count = met(dut, connected(unconnected.clone()), mode, &telling)?.len();
            if count > most {
                (best, most) = (connected(before.clone()), count);
            }
        }
    }
    Ok(best)
}

/// Ports of one bit in any order, and neighbouring bits of a port, of those that reach the colour.
fn ways(dut: &Dut, input: &Input) -> Vec<Vec<Bit>> {
    let (wiring, width) = (&dut.wiring, input.width as usize);
    let spare = dut.reaching_the_colour(wiring.spare_bits());
    let (mut ways, mut singles) = (Vec::new(), Vec::new());
    for port in spare.iter().map(|bit| bit.port).dedup() {
        let bits = wiring.bits_for(input, port);
        if let [only] = bits[..] {
            singles.push(only);
        } else {
            let windows = bits.windows(width).rev();
            let free = windows.filter(|window| window.iter().all(|bit| spare.contains(bit)));
            ways.extend(free.map(<[Bit]>::to_vec));
        }
    }
    let orders = singles.into_iter().permutations(width);
    orders.chain(ways).take(MOST_TRIED).collect()
}

/// Those of some requirements that the design meets, once it is wired in this way.
fn met(
    dut: &mut Arc<Dut>,
    wiring: Wiring,
    mode: &Mode,
    asked: &BTreeSet<Aspect>,
) -> Result<BTreeSet<Aspect>> {
    at_a_standstill(dut)?.rewire(wiring);
    let mut met = BTreeSet::new();
    for plan in plan::of_cases(dut, |it| asked.contains(&it.aspect())) {
        let result = run::execute(Screen::new(dut, mode, &plan), None, &())?;
        let failed = errors(&result.findings).flat_map(|found| found.aspects.clone());
        met.extend(&(&result.tested & asked) - &failed.collect());
    }
    Ok(met)
}
