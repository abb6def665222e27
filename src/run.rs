//! What the command and the library both do.

use crate::{linked, model};
use anyhow::Result;
use diagnostics::Report;
use driver::settings::{BuiltIn, Settings};
use driver::{Dut, Plan, Playback};
use signal::units::{Frames, NO_END};
use std::sync::Arc;

pub(crate) static BUILT_IN: BuiltIn = BuiltIn {
    labs: model::LABS,
    rtl: simulation::Rtl {
        files: linked::FILES,
        models: linked::MODELS,
    },
};

/// Builds the design, and starts the run that the settings describe. Unless they say otherwise it
/// has so many `frames`, which may be `NO_END`.
pub(crate) fn play(
    settings: &Settings,
    frames: Option<Frames>,
) -> Result<(Arc<Dut>, Plan, Playback)> {
    let dut = Arc::new(Dut::first(settings)?);
    let mut plan = Plan::requested(&dut, &settings.test, frames.filter(|&n| n != NO_END))?;
    if settings.test.frames.is_none() && frames == Some(NO_END) {
        plan.frames.end = NO_END;
    }
    plan.require_its_inputs()?;
    let playback = Playback::start(dut.clone(), &plan)?;
    Ok((dut, plan, playback))
}

/// Saves the wrong frames, and names their files in the findings.
pub(crate) fn save_pictures(report: &mut Report, settings: &Settings) -> Result<()> {
    report.findings = report::save_mismatches(&report.findings, settings.outputs.folder())?;
    Ok(())
}
