//! Building what a lab file says: its top, its pins, and one of the timings that it accepts.

use crate::mode::off;
use crate::settings::DesignFacts;
use crate::{Dut, Plan, Playback, Settings, unless_dark};
use anyhow::{Context, Result};
use diagnostics::{Measured, MeasuredAxis};
use lab::{Input, LabFile};
use pinout::{Override, write_bits};
use ports::Bit;
use signal::{Axis, Timing};
use simulation::Source;
use std::sync::Arc;

impl Settings {
    /// One for each thing that the lab builds. Inputs and frames that were asked for go with the first.
    pub fn parts(&self) -> Vec<Self> {
        let mut parts = Vec::new();
        for lab in self.loaded_lab.iter().flat_map(|lab| &lab.parts) {
            let mut part = self.clone();
            part.loaded_lab = Some(lab.clone());
            if !parts.is_empty() {
                let test = &mut part.test;
                (test.set, test.key, test.mouse, test.uart) = Default::default();
                (test.frames, test.skip, test.golden, test.timing) = Default::default();
                test.sets_from_file = 0;
            }
            parts.push(part);
        }
        if parts.is_empty() {
            parts.push(self.clone());
        }
        parts
    }

    /// For a command that runs one design: the part that `--top` names, or the first with a picture.
    pub fn shown_part(&self) -> Self {
        let mut parts = self.parts().into_iter();
        let is_named = |it: &Self| it.lab_file().is_some_and(|it| self.design.is_about(it));
        let has_a_picture = |it: &Self| it.lab_file().is_some_and(|it| !it.is_of_a_sync_module());
        let part = parts.clone().find(is_named);
        let part = part.or_else(|| parts.find(has_a_picture));
        Self {
            loaded_lab: part.map_or(self.loaded_lab.clone(), |part| part.loaded_lab),
            ..self.clone()
        }
    }
}

impl DesignFacts {
    fn is_about(&self, file: &LabFile) -> bool {
        let mut tops = self.top.iter().zip(&file.target.top);
        tops.any(|(own, labs)| own == labs || labs.ends_with(&format!("/{own}")))
    }

    /// These, with a lab file's word on the top and on the video's pins.
    pub(crate) fn under(&self, file: &LabFile) -> Self {
        let (mut facts, target) = (self.clone(), &file.target);
        if file.has_own_top {
            if file.is_one_of_several && !self.is_about(file) {
                (facts.pin, facts.param) = Default::default();
            }
            if (file.measurement.as_ref()).is_some_and(|it| it.clock_hz.is_some()) {
                facts.clock = None;
            }
        }
        if file.has_own_top || self.top.is_none() || self.is_about(file) {
            facts.top.clone_from(&target.top);
        }
        if target.picture.at.is_some() {
            let is_for_video = |pin: Override| pin.is_for_the_video();
            facts.pin.retain(|pin| !pin.parse().is_ok_and(is_for_video));
        }
        for (role, port) in target.picture.video_pins() {
            facts.pin.push(format!("{role}={}", port.replace('.', "_")));
        }
        facts
    }
}

/// `INPUT=PORT`, if the design's constraints put an input on each of its package pins.
pub(crate) fn by_package_pins(input: &Input, source: &Source) -> Option<String> {
    let (_, connected) = source.design()?;
    let simulator = &connected.simulator;
    let is_settable = |bit: &Bit| simulator.inputs().any(|(port, _)| port == bit.port);
    let bit_on = |pin: &String| connected.pinout.bit_on(pin).filter(is_settable);
    let bits: Vec<Bit> = input.pins.iter().map(bit_on).collect::<Option<_>>()?;
    let port = write_bits(&bits, &simulator.ports);
    (!bits.is_empty()).then(|| format!("{}={port}", input.name))
}

impl Dut {
    /// The same, held to whichever of a lab file's timings it is most like.
    pub(crate) fn with_the_likeliest_timing(self) -> Result<Self> {
        let has_two = self
            .file_model()
            .is_some_and(|it| it.file.standard_timing.is_some());
        let Some(lab) = self
            .lab
            .clone()
            .filter(|_| has_two && !self.has_unknown_syncs())
        else {
            return Ok(self);
        };
        let dut = Arc::new(self);
        let glance = Playback::start(dut.clone(), &Plan::at_first(&dut));
        let shown = unless_dark(glance.and_then(|mut playback| playback.next(false)))?;
        let mut dut = Arc::into_inner(dut).context("a simulation still runs")?;
        if let Some(shown) = shown.flatten() {
            let timings = lab.builds.iter().map(|build| &build.timing);
            let likeliest = timings.min_by_key(|timing| differences(&shown.measured, timing));
            dut.specified = likeliest.cloned();
        }
        Ok(dut)
    }
}

impl Plan {
    /// A frame with the inputs that the lab's first case starts with.
    pub fn at_first(dut: &Dut) -> Self {
        let mut cases = dut.cases().iter();
        let case = cases.find(|case| dut.can_drive(&case.stimulus.inputs()));
        Self {
            initial: case.map_or(Vec::new(), |case| Self::of_case(dut, case).initial),
            ..Self::at_rest(1)
        }
    }
}

fn differences(measured: &Measured, timing: &Timing) -> usize {
    let of_axis = |seen: MeasuredAxis, axis: Axis| {
        let is_off = |back_porch: f64| back_porch != f64::from(axis.back_porch);
        usize::from(seen.total != f64::from(axis.total()))
            + usize::from(seen.pulse != f64::from(axis.pulse))
            + usize::from(seen.pulse_high != axis.pulse_high)
            + usize::from(seen.back_porch().is_some_and(is_off))
    };
    of_axis(measured.horizontal, timing.horizontal)
        + of_axis(measured.vertical, timing.vertical)
        + usize::from(off(measured.pixel_hz, timing.pixel_hz) > 0.01)
}
