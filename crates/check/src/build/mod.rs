//! The build stage: the design, compiled and wired to its lab's inputs. Those that no name gives
//! away are found by what they do.

mod lab_file_inputs;

use anyhow::{Context, Result};
use driver::{Dut, FRAMES_A_LEVEL, Plan, Playback, Settings, read, unless_dark};
use host::threads::side_by_side;
use lab::{Build, FileModel, Input};
use ports::{ActiveBit, Bit};
use signal::{Frame, has_colour};
use simulation::sim::Drive;
use std::collections::BTreeMap;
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
    if dut.may_have_missing_inputs() && !dut.plots() && !dut.has_unknown_syncs() {
        match dut.built_in_file().cloned() {
            Some(lab) => learn(&mut dut, &lab)?,
            None => lab_file_inputs::learn(&mut dut)?,
        }
        learn_the_reset(&mut dut)?;
    }
    Ok(dut)
}

fn at_a_standstill(dut: &mut Arc<Dut>) -> Result<&mut Dut> {
    Arc::get_mut(dut).context("a simulation still runs")
}

/// Connects the missing inputs that some spare bit acts as. The pictures of our own labs stand
/// still, so one flip of each bit tells.
fn learn(dut: &mut Arc<Dut>, lab: &Arc<FileModel>) -> Result<()> {
    let missing = Vec::from_iter(dut.missing_inputs().into_iter().cloned());
    for alike in missing.chunk_by(|a, b| lab.shown_with(a) == lab.shown_with(b)) {
        let mut flips = try_spare_bits(dut, &lab.shown_with(&alike[0]))?;
        for input in alike {
            flips.retain(|flip| !dut.wiring.is_wired(flip.bit));
            if let Some((bits, is_inverted)) = recognise(dut, lab, input, &flips) {
                let mut wiring = dut.wiring.clone();
                let is_active_low = is_inverted && read(&bits, &wiring.idle) == 0;
                wiring.connect(&input.name, bits, is_active_low);
                at_a_standstill(dut)?.rewire(wiring);
            }
        }
    }
    Ok(())
}

fn learn_the_reset(dut: &mut Arc<Dut>) -> Result<()> {
    let is_lit = |picture: &Frame| has_colour(picture.pixels());
    let blanks = |flip: &Flip| flip.pictures.each_ref().map(is_lit) == [true, false, true];
    if dut.misses_a_reset()
        && let Some(Flip { bit, .. }) = try_spare_bits(dut, &[])?.into_iter().find(blanks)
    {
        let Dut { wiring, source, .. } = at_a_standstill(dut)?;
        let (name, active_high) = (bit.name(&wiring.ports), read(&[bit], &wiring.idle) == 0);
        wiring.resets.push(ActiveBit { bit, active_high });
        let note = format!("reset = {name}, found by its blanking the screen");
        source.notes.push(note);
    }
    Ok(())
}

/// The flips of the bits that change the picture, while the lab's other inputs have these values.
fn try_spare_bits(dut: &Arc<Dut>, others: &[(String, u64)]) -> Result<Vec<Flip>> {
    let mut plan = Plan::at_rest(1);
    for (name, value) in others {
        plan.initial.extend(dut.wiring.drive(name, *value));
    }
    let try_bit = |bit: Bit| {
        let mut playback = Playback::start(dut.clone(), &plan)?;
        let mut show = |level: bool| {
            playback.drive(&Drive::bit(bit, level))?;
            for _ in 1..FRAMES_A_LEVEL {
                playback.next(false)?;
            }
            playback.picture()
        };
        let idle = read(&[bit], &dut.wiring.idle) == 1;
        let pictures = [show(idle)?, show(!idle)?, show(idle)?];
        let acts = pictures.iter().any(|other| !other.same_as(&pictures[0]));
        let is_known = pictures.iter().all(|it| it.unknown_pixels() == 0);
        Ok((acts && is_known).then_some(Flip { bit, pictures }))
    };
    let bits = dut.wiring.spare_bits().into_iter().take(MOST_BITS_TRIED);
    let mut flips = Vec::new();
    for tried in side_by_side(bits.map(|bit| move || try_bit(bit)).collect()) {
        flips.extend(unless_dark(tried)?.flatten());
    }
    Ok(flips)
}

/// The input's bits, and whether they act on returning to rest and not on leaving it.
fn recognise(
    dut: &Dut,
    lab: &Arc<FileModel>,
    input: &Input,
    flips: &[Flip],
) -> Option<(Vec<Bit>, bool)> {
    let acting = |from: usize| {
        flips.iter().filter_map(move |Flip { bit, pictures }| {
            let weight = lab.weight_of(
                input,
                [&pictures[from], &pictures[from + 1]],
                dut.source.depth,
            )?;
            Some((weight, *bit))
        })
    };
    let (found, width) = (Vec::from_iter(acting(0)), input.width as usize);
    if found.is_empty() && width == 1 {
        return acting(1).next().map(|(_, bit)| (vec![bit], true));
    }
    // Within one port the bits keep their order, or a design that reverses them would pass.
    let mut whole = dut.wiring.bits_for(input, found.first()?.1.port);
    if found.iter().all(|(_, bit)| whole.contains(bit)) {
        if found.len() == width {
            whole.retain(|bit| found.iter().any(|(_, acts)| acts == bit));
            return Some((whole, false));
        }
        // A bit whose picture is wrong is taken to lie beside the others.
        let spare = dut.wiring.spare_bits();
        let fits = |bits: &&[Bit]| {
            let is_in_place =
                |(weight, bit): &(u32, Bit)| bits[width - 1 - *weight as usize] == *bit;
            bits.iter().all(|bit| spare.contains(bit))
                && (whole.len() == width || found.iter().all(is_in_place))
        };
        if let Some(bits) = whole.windows(width).find(fits) {
            return Some((bits.to_vec(), false));
        }
    }
    let mut by_weight = BTreeMap::new();
    by_weight.extend(found);
    let bits = (0..input.width).rev().map(|at| by_weight.remove(&at));
    Some((bits.collect::<Option<_>>()?, false))
}
