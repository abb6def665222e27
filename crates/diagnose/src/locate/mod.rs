//! The line behind a finding, found by following its pin back through the design. No place is
//! given where two are as likely.

mod blame;
mod blanking;
mod counting;
mod course;
mod edits;
mod form;
mod moves;
mod picture;
mod power_up;
mod samples;
mod stuck;
mod suspects;
mod syncs;

use crate::unless_stopped;
use anyhow::Result;
use circuit::{Circuit, Cone, Follow};
use diagnostics::{Aspect, Clue, Code, Finding};
use driver::waves::Replay;
use samples::Samples;
use signal::units::Frames;
use simulation::design::Elaboration;
use suspects::{Suspect, Suspects, all_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Pin {
    /// 0 is hsync, and 1 is vsync.
    Sync(usize),
    Colour,
}

impl Pin {
    pub fn behind(finding: &Finding) -> Option<Self> {
        let vertical = [Aspect::VsyncPulse, Aspect::FrameLength, Aspect::LineAdvance];
        let chief = finding.aspects.first();
        let axis = usize::from(chief.is_some_and(|chief| vertical.contains(chief)));
        match finding.code {
            Code::HTotal | Code::HPulse | Code::HPolarity | Code::PixelClock => Some(Self::Sync(0)),
            Code::VTotal | Code::VPulse | Code::VPolarity => Some(Self::Sync(1)),
            Code::NoSync | Code::UnsteadySync | Code::Offset => Some(Self::Sync(axis)),
            Code::Object | Code::Pixel | Code::Blanking | Code::BlankScreen => Some(Self::Colour),
            _ => None,
        }
    }

    fn cone(self, elaboration: &Elaboration) -> Cone {
        match self {
            Self::Sync(axis) => {
                (elaboration.circuit).cone(&[elaboration.sync_pin(axis)], Follow::Everything)
            }
            Self::Colour => elaboration.cone(&elaboration.colour_bits()),
        }
    }
}

/// The run in which a finding was made, and what the whole check knows.
#[derive(Clone, Copy)]
struct Run<'a> {
    elaboration: &'a Elaboration<'a>,
    circuit: &'a Circuit,
    replay: &'a Replay,
    frames_checked: Frames,
    /// No pixel can then be trusted to be where it seems.
    has_wrong_counts: bool,
}

/// Gives each symptom its line, or else puts it down to the faults in the source.
pub fn trace_back(
    elaboration: &Elaboration,
    replays: &[Replay],
    frames_checked: Frames,
    symptoms: &mut [Finding],
    faults: &mut [Finding],
) -> Result<()> {
    let counts = [Code::HTotal, Code::VTotal, Code::UnsteadySync, Code::NoSync];
    let mut errors = symptoms.iter().filter(|symptom| symptom.is_error());
    let has_wrong_counts = errors.any(|error| counts.contains(&error.code));
    let mut of_this_build = Vec::new();
    for symptom in symptoms {
        if symptom.location.is_some() || symptom.lit_by.is_some() {
            continue;
        }
        let run = Run {
            elaboration,
            circuit: elaboration.circuit,
            replay: &replays[symptom.run],
            frames_checked,
            has_wrong_counts,
        };
        // Our own RTL has several builds.
        if let Some((design, connected)) = run.replay.dut.source.design()
            && !std::ptr::eq(connected, elaboration.connected)
        {
            if let Some(other) = design.elaboration(connected) {
                let mut run = run;
                (run.elaboration, run.circuit) = (&other, other.circuit);
                unless_stopped(place(run, symptom))?;
            }
        } else {
            unless_stopped(place(run, symptom))?;
            of_this_build.push((run, symptom));
        }
    }
    of_this_build.sort_by_key(|(_, symptom)| symptom.location.is_some());
    for (run, symptom) in of_this_build {
        let is_blamed = unless_stopped(blame::on_faults(run, faults, symptom))?;
        if symptom.code == Code::Blanking && symptom.location.is_none() && !is_blamed {
            unless_stopped(blanking::place(run, symptom))?;
        }
    }
    Ok(())
}

/// Gives a finding its place, if it has one, and its leads.
fn place(run: Run, finding: &mut Finding) -> Result<()> {
    if finding.code == Code::PowerUp {
        return power_up::place(run, finding);
    }
    let Some(pin) = Pin::behind(finding) else {
        return Ok(());
    };
    let mode = run.replay.mode.as_ref().filter(|_| !run.has_wrong_counts);
    let suspects = match (pin, mode, finding.clue) {
        (Pin::Sync(axis), ..) => behind_a_sync(run, axis, finding)?,
        (_, None, _) | (.., Clue::Nothing) => Suspects::default(),
        (_, Some(mode), Clue::Expected | Clue::Form) => match Samples::take(run, mode, finding)? {
            Some(samples) if finding.clue == Clue::Form => form::suspects(&samples),
            Some(samples) => picture::suspects(&samples)?,
            None => Suspects::default(),
        },
        (_, Some(mode), clue) => course::suspects(run, &mode.timing, clue).unwrap_or_default(),
    };
    suspects.write_to(finding, run.circuit, &pin.cone(run.elaboration));
    Ok(())
}

/// A wrong length is put down to the constant that gives it. For a sync that is dead or unsteady,
/// edits are tried first.
fn behind_a_sync(run: Run, axis: usize, finding: &Finding) -> Result<Suspects> {
    let code = finding.code;
    let mut plain = match &run.replay.mode {
        // A signal that is like no timing, or just like an unsuitable one, has no one line at fault.
        Some(mode)
            if mode.lock.swapped
                || code == Code::VTotal && (mode.is_unknown || mode.is_exact()) =>
        {
            return Ok(Suspects::default());
        }
        Some(mode) => syncs::suspects(run, mode, axis, finding).unwrap_or_default(),
        None => stuck::suspects(run, axis)?,
    };
    let has_no_length = [Code::NoSync, Code::UnsteadySync].contains(&code);
    if !has_no_length && !plain.best.is_empty() || code == Code::Offset {
        return Ok(plain);
    }
    let mut tried = counting::suspects(run, code == Code::PixelClock)?;
    if tried.best.is_empty() {
        plain.likely.append(&mut tried.likely);
        return Ok(plain);
    }
    // Of several edits that would do, those that the plainer reasoning also finds.
    let is_agreed = |one: &Suspect| {
        let mut others = plain.best.iter();
        others.any(|other| other.place.is_on_the_line_of(one.place))
    };
    if tried.best.iter().any(is_agreed) {
        (tried.best, tried.likely) = tried.best.into_iter().partition(is_agreed);
    }
    tried.likely.extend([plain.best, plain.likely].concat());
    tried.overrules_help = has_no_length;
    Ok(tried)
}
