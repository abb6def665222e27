//! What a lab file leaves to be measured on its reference.

use super::case::Against;
use super::read::LabFile;
use super::target::LabTiming;
use crate::sheet;
use anyhow::Result;
use diagnostics::{Aspect, Code};
use serde::{Deserialize, Serialize};
use signal::Timing;
use signal::timing::MAX_TOTAL;

#[derive(Clone, Default, Hash, Serialize, Deserialize)]
pub struct Measurement {
    /// For `timing = "reference"`: its own, and then the nearest standard one if that differs.
    pub timings: Vec<String>,
    /// What its top needs, if the lab states no clock or the top is not the lab's.
    pub clock_hz: Option<u64>,
    /// It has syncs and no colour.
    pub is_a_sync_module: bool,
    /// The lab's `picture` does not fit this part's top, whose own pins serve instead.
    #[serde(default)]
    pub has_own_pins: bool,
}

impl Measurement {
    /// The timings that are accepted. With nothing measured yet, one that has room for any region.
    pub(super) fn timings_of(measured: Option<&Self>) -> Result<Vec<Timing>> {
        let mut timings = Vec::new();
        for text in measured.iter().flat_map(|it| &it.timings) {
            let mut timing: Timing = text.parse()?;
            timing.name = timing.name.replace("modeline", "the reference's");
            timings.push(timing);
        }
        if timings.is_empty() {
            let mut widest = Timing::standard();
            (widest.horizontal.visible, widest.vertical.visible) = (MAX_TOTAL, MAX_TOTAL);
            timings.push(widest);
        }
        Ok(timings)
    }
}

impl LabFile {
    pub fn awaits_its_timing(&self) -> bool {
        let is_measured = |it: &Measurement| !it.timings.is_empty();
        self.target.timing == LabTiming::OfTheReference
            && self.target.picture.size.is_none()
            && !self.measurement.as_ref().is_some_and(is_measured)
    }

    pub fn awaits_measurement(&self) -> bool {
        let may_be_an_inner_module =
            self.target.top.is_some() && self.target.picture.size.is_none();
        self.awaits_its_timing() || may_be_an_inner_module && self.measurement.is_none()
    }

    pub fn is_of_a_sync_module(&self) -> bool {
        (self.measurement.as_ref()).is_some_and(|it| it.is_a_sync_module)
    }

    /// Whether its requirements take the place of S1 to S10.
    pub fn stands_for_the_syncs(&self) -> bool {
        self.has_own_top && self.is_of_a_sync_module()
    }

    /// A sync module has no picture to compare, so a requirement with no claim is about its timing.
    pub(super) fn compare_only_the_timing(&mut self) {
        let compared = (self.cases).extract_if(.., |it| matches!(it.against, Against::Reference));
        let compared = Vec::from_iter(compared.map(|case| case.aspect()));
        for row in self.requirements.iter_mut().filter(|row| !row.is_by_hand) {
            row.cases.retain(|case| !compared.contains(case));
            if row.cases.is_empty() {
                row.aspect = Aspect::VsyncPulse;
                row.codes =
                    Vec::from_iter(sheet::of_a_monitor().into_iter().flat_map(|it| it.codes));
                row.codes.retain(|&code| code != Code::BlankScreen);
                row.inputs.clear();
            }
        }
    }
}
