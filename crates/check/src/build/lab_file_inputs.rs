//! Finding a lab file's inputs by what they do: each way to connect one is given the stimulus of its
//! requirements, and the way that meets most is taken.

use crate::plan;
use crate::run::Run;
use anyhow::{Context, Result};
use diagnostics::Aspect;
use driver::dut::Dut;
use driver::mode::{self, Mode};
use driver::plan::Plan;
use host::threads::with_a_deep_stack;
use lab::Input;
use ports::Bit;
use std::collections::BTreeSet;
use std::sync::Arc;

/// For one input, each at both polarities.
const MOST_TRIED: usize = 40;

pub(super) fn learn(dut: &mut Arc<Dut>) -> Result<()> {
    let Some(lab) = dut.lab.clone() else {
        return Ok(());
    };
    let missing = |dut: &Dut| {
        let names = dut.names_of_missing_inputs();
        let inputs = lab
            .inputs
            .iter()
            .filter(|input| !input.spellings.is_empty());
        Vec::from_iter(inputs.filter(|input| names.contains(&input.name)))
    };
    let mut waiting = missing(dut);
    if waiting.is_empty() {
        return Ok(());
    }
    // A design with no picture has a finding of its own.
    let Ok(Ok(lock)) = mode::search(dut, &Plan::default().opening()) else {
        return Ok(());
    };
    let mode = Mode::new(dut, lock);
    if !mode.can_be_scanned() || !mode.shows_a_picture() {
        return Ok(());
    }
    // A requirement that needs two inputs can find one, once the other is known.
    while !waiting.is_empty() {
        let before = waiting.len();
        for input in waiting {
            find(dut, &mode, input)?;
        }
        waiting = missing(dut);
        if waiting.len() == before {
            break;
        }
    }
    Ok(())
}

fn find(dut: &mut Arc<Dut>, mode: &Mode, input: &Input) -> Result<()> {
    let (wiring, missing) = (dut.wiring.clone(), dut.names_of_missing_inputs());
    let rows = dut.lab_rows().filter(|row| {
        let mut lacking = row
            .inputs
            .iter()
            .filter(|name| missing.contains(name))
            .peekable();
        lacking.peek().is_some() && lacking.all(|name| **name == input.name)
    });
    let mut telling = BTreeSet::from_iter(rows.map(|row| row.aspect.clone()));
    let ways = with_a_deep_stack(|| ways(dut, input))?;
    let connect = |dut: &mut Arc<Dut>, others: &[String], way: Option<(&[Bit], bool)>| {
        let dut = Arc::get_mut(dut).context("a simulation still runs")?;
        dut.wiring = wiring.clone();
        for name in others {
            dut.wiring.connect(name, Vec::new(), false);
        }
        if let Some((bits, is_active_low)) = way {
            dut.wiring
                .connect(&input.name, bits.to_vec(), is_active_low);
        }
        dut.rest_inputs();
        anyhow::Ok(())
    };
    // What is met with nothing connected tells nothing.
    connect(dut, &missing, None)?;
    telling = &telling - &met(dut, mode, &telling)?;
    let (mut best, mut most) = (None, 0);
    for is_active_low in [false, true] {
        for bits in &ways {
            if most < telling.len() {
                connect(dut, &missing, Some((bits, is_active_low)))?;
                let count = met(dut, mode, &telling)?.len();
                if count > most {
                    (best, most) = (Some((&bits[..], is_active_low)), count);
                }
            }
        }
    }
    connect(dut, &[], best)
}

/// Neighbouring bits of a port, and ports of one bit in any order, of those that reach the colour.
fn ways(dut: &Dut, input: &Input) -> Vec<Vec<Bit>> {
    let (wiring, width) = (&dut.wiring, input.width as usize);
    let spare = dut.reaching_the_colour(wiring.spare_bits());
    let (mut ways, mut singles) = (Vec::new(), Vec::new());
    for port in spare
        .chunk_by(|a, b| a.port == b.port)
        .map(|bits| bits[0].port)
    {
        let bits = wiring.bits_for(input, port);
        if let [only] = bits[..] {
            singles.push(only);
        } else {
            let windows = bits.windows(width).rev();
            let free = windows.filter(|window| window.iter().all(|bit| spare.contains(bit)));
            ways.extend(free.map(<[Bit]>::to_vec));
        }
    }
    let mut orders = vec![Vec::new()];
    for _ in 0..width {
        let longer = orders.iter().flat_map(|order: &Vec<Bit>| {
            let unused = singles.iter().filter(|bit| !order.contains(bit));
            unused.map(|bit| [&order[..], &[*bit]].concat())
        });
        orders = longer.take(MOST_TRIED).collect();
    }
    orders.into_iter().chain(ways).take(MOST_TRIED).collect()
}

/// Those of some requirements that the design meets, as it is wired now.
fn met(dut: &Arc<Dut>, mode: &Mode, asked: &BTreeSet<Aspect>) -> Result<BTreeSet<Aspect>> {
    let mut met = BTreeSet::new();
    for plan in plan::of_requirements(dut, |requirement| {
        asked.contains(&Aspect::Lab(requirement.label.clone()))
    }) {
        let result = Run::plain(dut, mode, &plan).execute()?;
        let errors = result.findings.iter().filter(|found| found.is_error());
        let failed = BTreeSet::from_iter(errors.flat_map(|found| found.aspects.clone()));
        met.extend(&(&result.tested & asked) - &failed);
    }
    Ok(met)
}
