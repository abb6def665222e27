//! The build stage: the design, compiled and wired to its lab's inputs. Those that no name gives
//! away are found by what they do.

mod lab_file_inputs;

use anyhow::{Context, Result};
use driver::{Dut, FRAMES_A_LEVEL, Plan, Playback, Settings, read, unless_dark};
use host::threads::side_by_side;
use lab::{Build, Exact, Input, Scene};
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
    if dut.may_have_missing_inputs() && !dut.plots() {
        match dut.file_model() {
            Some(_) => lab_file_inputs::learn(&mut dut)?,
            None => learn(&mut dut)?,
        }
    }
    Ok(dut)
}

fn at_a_standstill(dut: &mut Arc<Dut>) -> Result<&mut Dut> {
    Arc::get_mut(dut).context("a simulation still runs")
}

/// Connects the missing inputs, and the reset, that some spare bit acts as.
fn learn(dut: &mut Arc<Dut>) -> Result<()> {
    let missing = Vec::from_iter(dut.missing_inputs().into_iter().cloned());
    for alike in missing.chunk_by(|a, b| a.shown_with == b.shown_with) {
        let mut flips = try_spare_bits(dut, &alike[0].shown_with)?;
        for input in alike {
            flips.retain(|flip| !dut.wiring.is_wired(flip.bit));
            if let Some((bits, is_inverted)) = recognise(dut, input, &flips) {
                let mut wiring = dut.wiring.clone();
                let is_active_low = is_inverted && read(&bits, &wiring.idle) == 0;
                wiring.connect(&input.name, bits, is_active_low);
                at_a_standstill(dut)?.rewire(wiring);
            }
        }
    }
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
fn try_spare_bits(dut: &Arc<Dut>, others: &[(String, u32)]) -> Result<Vec<Flip>> {
    let mut plan = Plan::at_rest(1);
    for (name, value) in others {
        plan.initial.extend(dut.wiring.drive(name, (*value).into()));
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
        Ok(acts.then_some(Flip { bit, pictures }))
    };
    let bits = dut.wiring.spare_bits().into_iter().take(MOST_BITS_TRIED);
    let mut flips = Vec::new();
    for tried in side_by_side(bits.map(|bit| move || try_bit(bit)).collect()) {
        flips.extend(unless_dark(tried)?.flatten());
    }
    Ok(flips)
}

/// Which bit of a lab's input turns one picture into the other.
fn weight_of(dut: &Dut, input: &Input, before: &Frame, after: &Frame) -> Option<u32> {
    let lab = dut.lab.as_ref().filter(|_| !before.same_as(after))?;
    let exact = Exact::new(lab.clone(), dut.source.depth);
    let is_the_models = |weight: &u32| {
        let mut scene = Scene::default();
        lab.reset(&mut scene);
        scene.inputs.extend(input.shown_with.clone());
        scene.inputs.insert(input.name.clone(), 1 << weight);
        input.width > 1 && exact.is_picture_of(&scene, after)
    };
    let by_the_model = (0..input.width).find(is_the_models);
    by_the_model.or_else(|| lab.model.recognise(&input.name, before, after))
}

/// The input's bits, and whether they act on returning to rest and not on leaving it.
fn recognise(dut: &Dut, input: &Input, flips: &[Flip]) -> Option<(Vec<Bit>, bool)> {
    let acting = |from: usize| {
        flips.iter().filter_map(move |Flip { bit, pictures }| {
            let weight = weight_of(dut, input, &pictures[from], &pictures[from + 1])?;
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
        let spare = dut.wiring.spare_bits();
        if whole.len() == width && whole.iter().all(|bit| spare.contains(bit)) {
            return Some((whole, false));
        } else if found.len() == width {
            whole.retain(|bit| found.iter().any(|(_, acts)| acts == bit));
            return Some((whole, false));
        }
    }
    let mut by_weight = BTreeMap::new();
    by_weight.extend(found);
    let bits = (0..input.width).rev().map(|at| by_weight.remove(&at));
    Some((bits.collect::<Option<_>>()?, false))
}
