//! The build stage: the design, compiled and wired to its lab's inputs. Those that no name gives
//! away are found by what they do.

mod lab_file_inputs;

use anyhow::{Context, Result};
use driver::dut::Dut;
use driver::plan::FRAMES_A_LEVEL;
use driver::plan::Plan;
use driver::playback::{Playback, is_the_designs_fault};
use driver::settings::Settings;
use driver::wiring::read;
use host::threads::side_by_side;
use lab::{Build, Exact, Input, Scene};
use ports::{ActiveBit, Bit};
use signal::Frame;
use signal::has_colour;
use simulation::sim::Drive;
use std::sync::Arc;

const MOST_BITS_TRIED: usize = 40;

/// The pictures before one bit was flipped, while it was, and after.
struct Flip {
    bit: Bit,
    pictures: [Frame; 3],
}

/// `own` is the build of our RTL, if it is that.
pub fn build(settings: &Settings, own: Option<Build>) -> Result<Arc<Dut>> {
    let mut dut = Arc::new(Dut::open(settings, own)?);
    learn(&mut dut)?;
    Ok(dut)
}

/// Connects the missing inputs, and the reset, that some spare bit acts as.
fn learn(dut: &mut Arc<Dut>) -> Result<()> {
    let (Some(lab), true) = (dut.lab.clone(), dut.may_have_missing_inputs()) else {
        return Ok(());
    };
    if dut.file_model().is_some() {
        return lab_file_inputs::learn(dut);
    }
    let missing = dut.names_of_missing_inputs();
    let (mut tried_with, mut flips) = (None, Vec::new());
    for input in lab
        .inputs
        .iter()
        .filter(|input| missing.contains(&input.name))
    {
        if tried_with.replace(&input.shown_with) != Some(&input.shown_with) {
            flips = try_spare_bits(dut, &input.shown_with)?;
        }
        flips.retain(|flip| !dut.wiring.is_wired(flip.bit));
        if let Some((bits, is_inverted)) = recognise(dut, input, &flips) {
            let dut = Arc::get_mut(dut).context("a simulation still runs")?;
            let is_active_low = is_inverted && read(&bits, &dut.wiring.idle) == 0;
            dut.wiring.connect(&input.name, bits, is_active_low);
            dut.rest_inputs();
        }
    }
    if dut.misses_a_reset() {
        let is_black = |picture: &Frame| !has_colour(picture.pixels());
        let blanks = |flip: &Flip| flip.pictures.each_ref().map(is_black) == [false, true, false];
        if let Some(Flip { bit, .. }) = try_spare_bits(dut, &[])?.into_iter().find(blanks) {
            let dut = Arc::get_mut(dut).context("a simulation still runs")?;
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

/// The flips of the bits that change the picture.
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
    let mut flips = Vec::new();
    for tried in side_by_side(bits.map(|bit| move || try_bit(bit)).collect()) {
        match tried {
            // The check itself will say so.
            Err(error) if is_the_designs_fault(&error) => {}
            tried => flips.extend(tried?),
        }
    }
    Ok(flips)
}

/// The input's bits, and whether they act on returning to rest and not on leaving it.
fn recognise(dut: &Dut, input: &Input, flips: &[Flip]) -> Option<(Vec<Bit>, bool)> {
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
        let weighed = flips.iter().filter_map(|flip| {
            Some((
                weight_of(&flip.pictures[from], &flip.pictures[from + 1])?,
                flip.bit,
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
