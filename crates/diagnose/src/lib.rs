//! From what the pins showed to why. In: the findings of a check's runs, and the design. Out: the
//! same with their lines, and with the faults that the rules find in its source and on its board.

mod blame;
mod board;
mod locate;
mod rules;
mod source;

use anyhow::Result;
use board::Board;
use diagnostics::{Code, Finding};
use driver::waves::Replay;
use locate::Evidence;
use rules::{RULES, Rule};
use simulation::design::Elaboration;
use simulation::sim::Stopped;
use source::Source;

/// `findings`, each with its line, and with the faults that need no picture.
pub fn diagnose(
    replays: &[Replay],
    frames_checked: u64,
    findings: Vec<Finding>,
) -> Result<Vec<Finding>> {
    let replay = &replays[0];
    let Some((design, connected)) = replay.dut.source.design() else {
        return Ok(findings);
    };
    let elaboration = design.elaboration(connected);
    let elaboration = elaboration.as_ref();
    let source = elaboration.map(|elaboration| Source::of(elaboration, &replay.timing()));
    let mut board = Board {
        design,
        connected,
        elaboration,
        mode: replay.mode.as_ref(),
        script: &replay.script,
        symptoms: findings,
    };
    let (mut in_the_source, mut on_the_board) = (Vec::new(), Vec::new());
    for rule in RULES {
        match rule {
            Rule::Source(check) => in_the_source.extend(source.iter().flat_map(check)),
            Rule::Board(check) => on_the_board.extend(unless_stopped(check(&board))?),
            Rule::Cause(check, explains) => {
                for cause in unless_stopped(check(&board))? {
                    on_the_board.push(board.absorb_symptoms(cause, *explains));
                }
            }
        }
    }
    let (mut faults, mut symptoms) = (source::distinct(in_the_source), board.symptoms);
    if let Some(elaboration) = elaboration {
        let evidence = Evidence::of(&symptoms, frames_checked);
        trace_back(elaboration, replays, evidence, &mut symptoms, &mut faults)?;
    }
    Ok([source::worth_showing(faults), symptoms, on_the_board].concat())
}

/// Gives each symptom its line, or else puts it down to the faults in the source.
fn trace_back(
    elaboration: &Elaboration,
    replays: &[Replay],
    evidence: Evidence,
    symptoms: &mut [Finding],
    faults: &mut [Finding],
) -> Result<()> {
    let mut of_this_build = Vec::new();
    for symptom in symptoms {
        if symptom.location.is_some() || symptom.lit_by.is_some() {
            continue;
        }
        let replay = &replays[symptom.run];
        // Our own RTL has several builds.
        if let Some((design, connected)) = replay.dut.source.design()
            && !std::ptr::eq(connected, elaboration.connected)
        {
            if let Some(other) = design.elaboration(connected) {
                unless_stopped(locate::place(&other, replay, evidence, symptom))?;
            }
        } else {
            unless_stopped(locate::place(elaboration, replay, evidence, symptom))?;
            of_this_build.push(symptom);
        }
    }
    of_this_build.sort_by_key(|symptom| symptom.location.is_some());
    for symptom in of_this_build {
        let replay = &replays[symptom.run];
        let is_blamed = unless_stopped(blame::on_faults(elaboration, replay, faults, symptom))?;
        if symptom.code == Code::Blanking && symptom.location.is_none() && !is_blamed {
            unless_stopped(locate::place_spill(elaboration, replay, symptom))?;
        }
    }
    Ok(())
}

/// A run that stops has a finding of its own already.
fn unless_stopped<T: Default>(result: Result<T>) -> Result<T> {
    result.or_else(|error| error.downcast::<Stopped>().map(|_| T::default()))
}

/// "`a`, `b` and `c`"
fn quoted_list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    text::words::list(&Vec::from_iter(names.map(|name| format!("`{name}`"))))
}
