//! From what the pins showed to why. In: a run's findings, and the design. Out: the faults in its
//! source and its constraints, and each finding's line.

mod board;
mod locate;
mod source;

use crate::board::{dac, enable, pins, reset_input};
use anyhow::Result;
use circuit::Cone;
use diagnostics::{Code, Finding};
use driver::mode::Mode;
use driver::waves::Replay;
use locate::Pin;
use simulation::design::{Connected, Elaboration};
use simulation::sim::Stopped;

/// `findings`, each with its line, and with the faults that need no picture.
pub fn diagnose(
    replays: &[Replay],
    frames_checked: u64,
    mut findings: Vec<Finding>,
) -> Result<Vec<Finding>> {
    add(replays, frames_checked, &mut findings)?;
    Ok(findings)
}

fn add(replays: &[Replay], frames_checked: u64, findings: &mut Vec<Finding>) -> Result<()> {
    let Replay { dut, mode, .. } = &replays[0];
    let Some((design, connected)) = dut.source.design() else {
        return Ok(());
    };
    findings.extend(
        design
            .tool_warning()
            .map(|tool_warning| Finding::warning(Code::Setup, tool_warning)),
    );
    for statement in design.unchecked_assertions() {
        let help = "write it as a plain condition under a clock's edge, or put it between `translate_off` and `translate_on`";
        findings.push(Finding::gap(statement).help(help));
    }
    let mut of_the_board = pins::findings(design, connected);
    for cause in connected.faults.iter().cloned() {
        let is_no_sync = |found: &Finding| found.code == Code::NoSync;
        if !cause.is_cause {
            of_the_board.push(cause);
        } else if mode.is_none() {
            of_the_board.push(absorb(cause, findings, is_no_sync));
        }
    }
    if mode.as_ref().is_some_and(|mode| mode.lock.swapped) {
        let swapped = pins::swapped_syncs(design, connected);
        of_the_board.extend(
            swapped.map(|cause| absorb(cause, findings, |found| found.code == Code::NoSync)),
        );
    }
    if mode.is_some() {
        of_the_board.extend(reset_input::held_by_a_button(connected).or_else(none_if_stopped)?);
    }
    let elaboration = design.elaboration(connected);
    if let Some(mode) = mode {
        of_the_board.extend(wrong_enable(
            &replays[0],
            connected,
            mode,
            elaboration.as_ref(),
            findings,
        )?);
    }
    let Some(elaboration) = elaboration else {
        let statement = "the source's own faults, such as two drivers, were not looked for: the design is too large for that";
        findings.push(
            Finding::gap(statement).help(
                "if it spells out a picture or a table, let `$readmemh` load that from a file",
            ),
        );
        findings.extend(of_the_board);
        return Ok(());
    };
    let is_of_the_picture =
        |found: &Finding| Pin::behind(found) == Some(Pin::Colour) || found.code == Code::Offset;
    let looks_wrong = findings.iter().any(|found| {
        is_of_the_picture(found)
            && found.lit_by.is_none()
            && (found.is_error() || found.code == Code::BlankScreen)
    });
    if looks_wrong && let Some(mode) = mode {
        let blank =
            dac::wrong_blank(&elaboration, mode, &replays[0].script).or_else(none_if_stopped)?;
        of_the_board.extend(blank.map(|cause| absorb(cause, findings, is_of_the_picture)));
    }
    of_the_board.extend(dac::without_clock(&elaboration));
    of_the_board.extend(dac::dim(&elaboration));
    of_the_board.extend(reset_input::idle(&elaboration));

    let mut faults = source::faults(&elaboration, &replays[0].timing());
    let all = findings.clone();
    let mut of_this_build = Vec::new();
    for found in findings
        .iter_mut()
        .filter(|found| found.location.is_none() && found.lit_by.is_none())
    {
        let replay = &replays[found.run];
        let mut place = |elaboration: &Elaboration| {
            locate::place(elaboration, replay, frames_checked, &all, found).or_else(none_if_stopped)
        };
        // Our own RTL has several builds.
        match replay.dut.source.design() {
            Some((other, connected)) if !std::ptr::eq(other, design) => other
                .elaboration(connected)
                .as_ref()
                .map_or(Ok(()), place)?,
            _ => {
                place(&elaboration)?;
                of_this_build.push(found);
            }
        }
    }
    of_this_build.sort_by_key(|found| found.location.is_some());
    for found in of_this_build {
        let replay = &replays[found.run];
        let is_blamed = blame(&elaboration, replay, &mut faults, found).or_else(none_if_stopped)?;
        if found.code == Code::Blanking && found.location.is_none() && !is_blamed {
            locate::place_spill(&elaboration, replay, found).or_else(none_if_stopped)?;
        }
    }
    findings.splice(..0, source::worth_showing(faults));
    findings.extend(of_the_board);
    Ok(())
}

/// A fault of an HDMI encoder's enable, in place of what it does to the picture.
fn wrong_enable(
    replay: &Replay,
    connected: &Connected,
    mode: &Mode,
    elaboration: Option<&Elaboration>,
    findings: &mut Vec<Finding>,
) -> Result<Option<Finding>> {
    let may_wait = findings.iter().any(|found| found.lit_by.is_some());
    let follows = |found: &Finding| matches!(found.code, Code::Blanking | Code::BlankScreen);
    let is_black = !may_wait
        && findings
            .iter()
            .any(|found| Pin::behind(found) == Some(Pin::Colour));
    let found =
        enable::finding(connected, mode, &replay.script, is_black).or_else(none_if_stopped)?;
    Ok(found.map(|mut found| {
        found.location = elaboration.and_then(enable::connection);
        absorb(found, findings, follows)
    }))
}

/// A run that stops has a finding of its own already.
fn none_if_stopped<T: Default>(error: anyhow::Error) -> Result<T> {
    error.downcast::<Stopped>().map(|_| T::default())
}

/// `cause` takes the place of the findings that follow from it, and fails what they fail.
fn absorb(
    cause: Finding,
    findings: &mut Vec<Finding>,
    follows: impl Fn(&Finding) -> bool,
) -> Finding {
    let following = findings
        .extract_if(.., |found| follows(found))
        .filter(Finding::is_error);
    following.fold(cause, |cause, found| {
        cause.about(&found.aspects).about(&found.absorbed)
    })
}

/// Puts an error down to the faults that take part in it, unless a line was found that accounts for it.
/// Says whether it did.
fn blame(
    elaboration: &Elaboration,
    replay: &Replay,
    faults: &mut [Finding],
    found: &mut Finding,
) -> Result<bool> {
    let has_a_rival = found.code == Code::NoSync
        || found.mismatch.is_some() && faults.iter().any(|fault| fault.is_cause);
    let is_accounted_for = found.location.is_some() && !has_a_rival;
    let is_serious = found.is_error() || found.code == Code::BlankScreen;
    if !is_serious || is_accounted_for {
        return Ok(false);
    }
    let Some(pin) = Pin::behind(found) else {
        return Ok(false);
    };
    let mut cone = pin.cone(elaboration);
    let spoilt = |fault: &Finding, cone: &Cone| {
        fault
            .spoils
            .iter()
            .copied()
            .find(|&signal| cone.has(signal))
    };
    if found.code == Code::Blanking && elaboration.video().video_on.is_none() {
        cone = locate::behind_the_blanking(elaboration);
    } else if pin == Pin::Colour && faults.iter().any(|fault| spoilt(fault, &cone).is_some()) {
        cone = locate::behind_the_colour(elaboration, replay, found)?;
    }
    let mut names = Vec::new();
    for fault in faults {
        if let Some(signal) = spoilt(fault, &cone) {
            fault.is_cause = true;
            found.leads.splice(..0, fault.leads.iter().cloned());
            names.push(&elaboration.circuit.signals[signal].name);
        }
    }
    if let Some(name) = names.first() {
        found.help = Some(format!(
            "mend `{name}` first, since it feeds {}",
            pin.name()
        ));
        (found.location, found.column) = (None, None);
    }
    Ok(!names.is_empty())
}
