//! Finding a lab's inputs by what they do, where no name gives them away, and saying which are missing.

use super::lab_inputs;
use anyhow::{Context, Result};
use diagnostics::{Aspect, Code, Finding};
use driver::dut::Dut;
use driver::plan::FRAMES_A_LEVEL;
use driver::plan::Plan;
use driver::playback::{Playback, is_the_designs_fault};
use driver::wiring::read;
use host::threads::side_by_side;
use lab::{Exact, Input, Scene};
use ports::{ActiveBit, Bit};
use signal::Frame;
use signal::has_colour;
use simulation::sim::Drive;
use std::sync::Arc;
use text::words::list;

const MOST_BITS_TRIED: usize = 40;

/// The pictures before one bit was flipped, while it was, and after.
struct Flip {
    bit: Bit,
    pictures: [Frame; 3],
}

/// Connects the missing inputs, and the reset, that some spare bit acts as.
pub(super) fn learn(dut: &mut Arc<Dut>) -> Result<()> {
    let (Some(lab), true) = (dut.lab.clone(), dut.may_have_missing_inputs()) else {
        return Ok(());
    };
    if dut.described().is_some() {
        return lab_inputs::learn(dut);
    }
    let missing = dut.names_of_missing_inputs();
    let (mut tried_with, mut trials) = (None, Vec::new());
    for input in lab
        .inputs
        .iter()
        .filter(|input| missing.contains(&input.name))
    {
        if tried_with.replace(&input.shown_with) != Some(&input.shown_with) {
            trials = try_spare_bits(dut, &input.shown_with)?;
        }
        trials.retain(|trial| !dut.wiring.is_wired(trial.bit));
        if let Some((bits, is_inverted)) = recognise(dut, input, &trials) {
            let dut = Arc::get_mut(dut).context("the trials are over")?;
            let is_active_low = is_inverted && read(&bits, &dut.wiring.idle) == 0;
            dut.wiring.connect(&input.name, bits, is_active_low);
            dut.rest_inputs();
        }
    }
    if dut.misses_a_reset() {
        let is_black = |picture: &Frame| !has_colour(picture.pixels());
        let blanks = |trial: &Flip| trial.pictures.each_ref().map(is_black) == [false, true, false];
        if let Some(Flip { bit, .. }) = try_spare_bits(dut, &[])?.into_iter().find(blanks) {
            let dut = Arc::get_mut(dut).context("the trials are over")?;
            let active_high = read(&[bit], &dut.wiring.idle) == 0;
            dut.wiring.resets.push(ActiveBit { bit, active_high });
            let name = bit.name(&dut.wiring.ports);
            dut.source
                .notes
                .push(format!("reset = {name}, found by its blanking the screen"));
        }
    }
    Ok(())
}

/// The trials of the bits that change the picture.
fn try_spare_bits(dut: &Arc<Dut>, others: &[(String, u32)]) -> Result<Vec<Flip>> {
    let drives = others
        .iter()
        .filter_map(|(name, value)| dut.wiring.drive(name, u64::from(*value)));
    let plan = Plan {
        initial: drives.collect(),
        frames: 0..1,
        ..Plan::default()
    };
    let try_bit = |bit: Bit| {
        let mut playback = Playback::start(dut.clone(), &plan)?;
        let idle = read(&[bit], &dut.wiring.idle);
        let mut show = |level: u64| {
            playback.drive(&Drive {
                bits: vec![bit],
                value: level,
            })?;
            for _ in 1..FRAMES_A_LEVEL {
                playback.next(false)?;
            }
            anyhow::Ok(
                playback
                    .next(false)?
                    .context("a simulation has no end")?
                    .picture,
            )
        };
        let pictures = [show(idle)?, show(idle ^ 1)?, show(idle)?];
        anyhow::Ok(
            pictures
                .iter()
                .any(|other| !other.same_as(&pictures[0]))
                .then_some(Flip { bit, pictures }),
        )
    };
    let bits = dut.wiring.spare_bits().into_iter().take(MOST_BITS_TRIED);
    let mut trials = Vec::new();
    for tried in side_by_side(bits.map(|bit| move || try_bit(bit)).collect()) {
        match tried {
            // The check itself will say so.
            Err(error) if is_the_designs_fault(&error) => {}
            tried => trials.extend(tried?),
        }
    }
    Ok(trials)
}

/// The input's bits, and whether they act on returning to rest and not on leaving it.
fn recognise(dut: &Dut, input: &Input, trials: &[Flip]) -> Option<(Vec<Bit>, bool)> {
    let lab = dut.lab.as_ref()?;
    let exact = Exact::new(lab.clone(), dut.source.depth);
    let weight_of = |before: &Frame, after: &Frame| {
        let is_the_models = |weight: &u32| {
            let mut scene = Scene::default();
            lab.reset(&mut scene);
            scene.inputs.extend(
                input
                    .shown_with
                    .iter()
                    .cloned()
                    .chain([(input.name.clone(), 1 << weight)]),
            );
            input.width > 1 && exact.is_picture_of(&scene, after)
        };
        if before.same_as(after) {
            None
        } else {
            (0..input.width)
                .find(is_the_models)
                .or_else(|| lab.model.recognise(&input.name, before, after))
        }
    };
    let acting = |from: usize| {
        let weighed = trials.iter().filter_map(|trial| {
            Some((
                weight_of(&trial.pictures[from], &trial.pictures[from + 1])?,
                trial.bit,
            ))
        });
        weighed.collect::<Vec<_>>()
    };
    let mut found = acting(0);
    if found.is_empty() && input.width == 1 {
        return acting(1).first().map(|(_, bit)| (vec![*bit], true));
    }
    // Within one port the bits keep their order, or a design that reverses them would pass.
    let whole = dut.wiring.bits_for(input, found.first()?.1.port);
    let is_in_one_port = found.iter().all(|(_, bit)| whole.contains(bit));
    let spare = dut.wiring.spare_bits();
    if is_in_one_port
        && whole.len() == input.width as usize
        && whole.iter().all(|bit| spare.contains(bit))
    {
        return Some((whole, false));
    }
    if is_in_one_port && found.len() == input.width as usize {
        let acts = |bit: &Bit| found.iter().any(|(_, found)| found == bit);
        return Some((whole.into_iter().filter(acts).collect(), false));
    }
    found.reverse();
    let bit_of = |weight: u32| {
        found
            .iter()
            .find(|(found, _)| *found == weight)
            .map(|(_, bit)| *bit)
    };
    Some((
        (0..input.width).rev().map(bit_of).collect::<Option<_>>()?,
        false,
    ))
}

/// The errors for what the lab needs and the design cannot have.
pub(super) fn missing(dut: &Dut) -> Vec<Finding> {
    let mut found = Vec::new();
    if !dut.may_have_missing_inputs() {
        let names = dut.names_of_missing_inputs();
        let rows = dut
            .lab_rows()
            .filter(|row| row.inputs.iter().any(|input| names.contains(input)));
        let statement = format!(
            "the design has too few inputs: no port is left to serve as {}",
            list(&names)
        );
        let error = Finding::error(Code::Input, statement)
            .about(&rows.map(|row| row.aspect.clone()).collect::<Vec<_>>());
        found.push(error.help(if dut.described().is_some() {
            "`vgabench list --lab` with the lab's file gives its inputs"
        } else {
            "`vgabench list` gives the lab's inputs"
        }));
    }
    if dut.misses_a_reset() && dut.wiring.spare_bits().is_empty() {
        found.push(
            Finding::error(
                Code::Input,
                "the design has no reset, and no port is left to serve as one",
            )
            .about(&[Aspect::BlackInReset]),
        );
    }
    found
}
