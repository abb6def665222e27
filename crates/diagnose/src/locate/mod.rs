//! The line behind a finding, found by following its pin back through the design. No place is
//! given where two are as likely.

mod blanking;
mod counting;
mod course;
mod form;
mod guesses;
mod moves;
mod picture;
mod power_up;
mod samples;
mod stuck;
mod syncs;

use anyhow::Result;
pub(super) use blanking::{behind_the_blanking, place_spill};
use circuit::{Circuit, Cone, Place};
use diagnostics::{Aspect, Clue, Code, Finding, Lead, Odds};
use driver::waves::Replay;
use samples::Samples;
pub(super) use samples::behind_the_colour;
use simulation::design::Elaboration;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pin {
    /// 0 is hsync, and 1 is vsync.
    Sync(usize),
    Colour,
}

impl Pin {
    pub fn behind(found: &Finding) -> Option<Self> {
        let is_down = |aspect: &Aspect| {
            [Aspect::VsyncPulse, Aspect::FrameLength, Aspect::LineAdvance].contains(aspect)
        };
        match found.code {
            Code::HTotal | Code::HPulse | Code::HPolarity | Code::PixelClock => Some(Self::Sync(0)),
            Code::VTotal | Code::VPulse | Code::VPolarity => Some(Self::Sync(1)),
            Code::NoSync | Code::UnsteadySync | Code::Offset => Some(Self::Sync(
                found.aspects.first().is_some_and(is_down).into(),
            )),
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

/// A place that may be at fault, and how much a constant there would have to change.
#[derive(Clone, Copy)]
struct Suspect {
    place: Place,
    by: Option<i128>,
}

impl From<Place> for Suspect {
    fn from(place: Place) -> Self {
        Self { place, by: None }
    }
}

/// What was made of one finding.
#[derive(Default)]
struct Suspects {
    /// The likeliest first.
    likely: Vec<Suspect>,
    /// How many of the first are so likely that, if they share a line, it is the finding's place.
    best: usize,
    /// What else took part, before all that merely feeds the pin.
    involved: Vec<Place>,
    /// The finding's help lists likely causes, and the best is known to be the real one.
    overrules_help: bool,
}

impl Suspects {
    fn add_best(&mut self, suspects: impl IntoIterator<Item = Suspect>) {
        self.likely.extend(suspects);
        self.best = self.likely.len();
    }
}

/// Gives a finding its place, if it has one, and its leads. `all` are the check's findings.
pub(super) fn place(
    elaboration: &Elaboration,
    replay: &Replay,
    frames_checked: u64,
    all: &[Finding],
    found: &mut Finding,
) -> Result<()> {
    if found.code == Code::PowerUp {
        return power_up::name_the_register(elaboration, replay, found);
    }
    let Some(pin) = Pin::behind(found) else {
        return Ok(());
    };
    let has_wrong_counts = all.iter().any(|other| {
        other.is_error()
            && [Code::HTotal, Code::VTotal, Code::UnsteadySync, Code::NoSync].contains(&other.code)
    });
    let suspects = match (pin, &replay.mode) {
        (Pin::Sync(axis), _) => behind_a_sync(elaboration, replay, axis, found)?,
        (Pin::Colour, Some(mode)) if !has_wrong_counts => match found.clue {
            Clue::Expected | Clue::Form => {
                match Samples::take(elaboration, mode, &replay.script, frames_checked, found)? {
                    Some(samples) if found.clue == Clue::Form => form::suspects(&samples),
                    Some(samples) => picture::suspects(&samples)?,
                    None => Suspects::default(),
                }
            }
            clue => course::suspects(elaboration, &mode.timing, clue),
        },
        (Pin::Colour, _) => Suspects::default(),
    };
    let circuit = &elaboration.circuit;
    if let [first, rest @ ..] = &suspects.likely[..suspects.best]
        && rest
            .iter()
            .all(|other| line_of(other.place) == line_of(first.place))
    {
        found.location = circuit.location(first.place);
        found.help.take_if(|_| suspects.overrules_help);
        let is_alone = rest
            .iter()
            .all(|other| other.place.column.abs_diff(first.place.column) <= 3);
        found.column = circuit.column(first.place).filter(|_| is_alone);
    }
    found.leads = leads(circuit, suspects, &pin.cone(elaboration));
    Ok(())
}

/// A wrong length is put down to the constant that gives it. For a sync that is dead or unsteady,
/// slips are tried first.
fn behind_a_sync(
    elaboration: &Elaboration,
    replay: &Replay,
    axis: usize,
    found: &Finding,
) -> Result<Suspects> {
    let code = found.code;
    let Replay {
        dut, mode, script, ..
    } = replay;
    // A signal that is like no timing, or just like an unsuitable one, has no one line at fault.
    if mode.as_ref().is_some_and(|mode| {
        mode.lock.swapped || code == Code::VTotal && (mode.is_unknown || mode.is_exact())
    }) {
        return Ok(Suspects::default());
    }
    let mut plain = match mode {
        Some(mode) => syncs::suspects(elaboration, replay, mode, axis, found),
        None => stuck::suspects(elaboration, script, axis)?,
    };
    let has_no_length = [Code::NoSync, Code::UnsteadySync].contains(&code);
    if !has_no_length && plain.best > 0 || code == Code::Offset {
        return Ok(plain);
    }
    let timing = replay.timing();
    let clock = dut.source.tick_seconds.zip(dut.source.clock_ticks());
    let clocks = clock
        .map(|(seconds, ticks)| (1.0 / (seconds * ticks as f64 * timing.pixel_hz)).round() as u64);
    let pace = counting::Pace {
        clocks,
        is_at_fault: code == Code::PixelClock,
    };
    let mut tried = counting::suspects(elaboration, script, &timing, pace)?;
    if tried.best == 0 {
        plain.likely.append(&mut tried.likely);
        return Ok(plain);
    }
    // Of several slips that would do, those that the plainer reasoning also finds.
    let is_agreed = |one: &Suspect| {
        plain.likely[..plain.best]
            .iter()
            .any(|other| line_of(other.place) == line_of(one.place))
    };
    if tried.likely.iter().any(is_agreed) {
        tried.likely.sort_by_key(|one| !is_agreed(one));
        tried.best = tried.likely.partition_point(is_agreed);
    }
    tried.likely.append(&mut plain.likely);
    Ok(Suspects {
        overrules_help: has_no_length,
        ..tried
    })
}

fn line_of(place: Place) -> (usize, usize) {
    (place.file, place.line)
}

fn leads(circuit: &Circuit, suspects: Suspects, cone: &Cone) -> Vec<Lead> {
    let lead = |Suspect { place, by }, odds| {
        Some(Lead {
            location: circuit.location(place)?,
            column: circuit.column(place),
            by,
            odds,
        })
    };
    let mut lines = BTreeSet::new();
    let others = suspects.involved.into_iter().chain(cone.places(circuit));
    let others = others.filter(|place| lines.insert(line_of(*place)));
    let likely = suspects
        .likely
        .into_iter()
        .enumerate()
        .filter_map(|(rank, suspect)| {
            lead(
                suspect,
                if rank < suspects.best {
                    Odds::Best
                } else {
                    Odds::Likely
                },
            )
        });
    likely
        .chain(others.filter_map(|place| lead(place.into(), Odds::Remote)))
        .collect()
}
