//! The line behind a finding, found by following its pin back through the design. No place is
//! given where two are as likely.

mod blanking;
mod counting;
mod course;
mod edits;
mod form;
mod moves;
mod picture;
mod pixels;
mod power_up;
mod samples;
mod stuck;
mod suspects;
mod syncs;
mod way;

pub use blanking::{behind_the_blanking, place_spill};
pub use samples::behind_the_colour;

use anyhow::Result;
use circuit::Cone;
use diagnostics::{Aspect, Clue, Code, Finding};
use driver::waves::Replay;
use samples::Samples;
use signal::units::Frames;
use simulation::design::Elaboration;
use suspects::{Suspect, Suspects};

#[derive(Clone, Copy, PartialEq)]
pub enum Pin {
    /// 0 is hsync, and 1 is vsync.
    Sync(usize),
    Colour,
}

impl Pin {
    pub fn behind(finding: &Finding) -> Option<Self> {
        let vertical = [Aspect::VsyncPulse, Aspect::FrameLength, Aspect::LineAdvance];
        let is_vertical = finding
            .aspects
            .first()
            .is_some_and(|one| vertical.contains(one));
        match finding.code {
            Code::HTotal | Code::HPulse | Code::HPolarity | Code::PixelClock => Some(Self::Sync(0)),
            Code::VTotal | Code::VPulse | Code::VPolarity => Some(Self::Sync(1)),
            Code::NoSync | Code::UnsteadySync | Code::Offset => {
                Some(Self::Sync(is_vertical.into()))
            }
            Code::Object | Code::Pixel | Code::Blanking | Code::BlankScreen => Some(Self::Colour),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Sync(axis) => ["hsync", "vsync"][axis],
            Self::Colour => "the colour pins",
        }
    }

    pub fn cone(self, elaboration: &Elaboration) -> Cone {
        match self {
            Self::Sync(axis) => elaboration.cone(&[elaboration.sync(axis)]),
            Self::Colour => elaboration.cone(&elaboration.colour_bits()),
        }
    }
}

/// What the whole check knows, beside the finding in hand.
#[derive(Clone, Copy)]
pub struct Evidence {
    frames_checked: Frames,
    /// No pixel can then be trusted to be where it seems.
    has_wrong_counts: bool,
}

impl Evidence {
    pub fn of(findings: &[Finding], frames_checked: Frames) -> Self {
        let counts = [Code::HTotal, Code::VTotal, Code::UnsteadySync, Code::NoSync];
        let mut errors = findings.iter().filter(|finding| finding.is_error());
        Self {
            frames_checked,
            has_wrong_counts: errors.any(|error| counts.contains(&error.code)),
        }
    }
}

/// Gives a finding its place, if it has one, and its leads.
pub fn place(
    elaboration: &Elaboration,
    replay: &Replay,
    evidence: Evidence,
    finding: &mut Finding,
) -> Result<()> {
    if finding.code == Code::PowerUp {
        return power_up::name_the_register(elaboration, replay, finding);
    }
    let Some(pin) = Pin::behind(finding) else {
        return Ok(());
    };
    let mode = replay.mode.as_ref().filter(|_| !evidence.has_wrong_counts);
    let suspects = match (pin, mode, finding.clue) {
        (Pin::Sync(axis), ..) => behind_a_sync(elaboration, replay, axis, finding)?,
        (_, None, _) => Suspects::default(),
        (_, Some(mode), clue @ (Clue::Expected | Clue::Form)) => {
            let frames = evidence.frames_checked;
            match Samples::take(elaboration, mode, &replay.script, frames, finding)? {
                Some(samples) if clue == Clue::Form => form::suspects(&samples),
                Some(samples) => picture::suspects(&samples)?,
                None => Suspects::default(),
            }
        }
        (_, Some(mode), clue) => course::suspects(elaboration, &mode.timing, clue),
    };
    suspects.write_to(finding, elaboration.circuit, &pin.cone(elaboration));
    Ok(())
}

/// A wrong length is put down to the constant that gives it. For a sync that is dead or unsteady,
/// edits are tried first.
fn behind_a_sync(
    elaboration: &Elaboration,
    replay: &Replay,
    axis: usize,
    finding: &Finding,
) -> Result<Suspects> {
    let code = finding.code;
    let mut plain = match &replay.mode {
        // A signal that is like no timing, or just like an unsuitable one, has no one line at fault.
        Some(mode)
            if mode.lock.swapped
                || code == Code::VTotal && (mode.is_unknown || mode.is_exact()) =>
        {
            return Ok(Suspects::default());
        }
        Some(mode) => syncs::suspects(elaboration, replay, mode, axis, finding),
        None => stuck::suspects(elaboration, &replay.script, axis)?,
    };
    let has_no_length = [Code::NoSync, Code::UnsteadySync].contains(&code);
    if !has_no_length && !plain.best.is_empty() || code == Code::Offset {
        return Ok(plain);
    }
    let mut tried = counting::suspects(elaboration, replay, code == Code::PixelClock)?;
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
