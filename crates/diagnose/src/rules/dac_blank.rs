//! The blank pin of a video DAC, as the cause of a wrong or black picture.

use crate::board::Board;
use crate::locate::Pin;
use anyhow::Result;
use diagnostics::{Code, Finding};
use text::words::level;

/// At which the blank pin is read.
const MOMENTS: u64 = 211;

pub fn check(board: &mut Board) -> Result<Option<Finding>> {
    let looks_wrong = board.symptoms.iter().any(|symptom| {
        let is_serious = symptom.is_error() || symptom.code == Code::BlankScreen;
        is_of_the_picture(symptom) && symptom.lit_by.is_none() && is_serious
    });
    let is_known = board.design.lack().modules.is_empty();
    let video = &board.connected.video;
    let blank = video
        .blank
        .filter(|_| looks_wrong && is_known && !video.has_an_enable);
    let (Some(blank), Some(elaboration), Some(mode)) = (blank, board.elaboration, board.mode)
    else {
        return Ok(None);
    };
    let probe = elaboration.probe(&[elaboration.slice(blank.bit)]);
    let states = probe.states(board.script, &mode.moments(MOMENTS))?;
    let (pin, position) = (elaboration.signal(blank.bit.port), blank.bit.position);
    let levels = states.iter().filter_map(|state| state.bit(pin, position));
    let is_shown = Vec::from_iter(levels.map(|level| level != blank.active_high));
    let shown = is_shown.iter().filter(|&&is_shown| is_shown).count();
    let (cone, simulator) = (elaboration.cone(&[blank.bit]), &board.connected.simulator);
    let may_wait_for_an_input = simulator.inputs().any(|(port, _)| {
        cone.has(elaboration.signal(port))
            && simulator.resets.iter().all(|reset| reset.bit.port != port)
    });
    let (name, active) = (board.name(blank.bit), level(blank.active_high));
    // The second moment is in the vertical blanking, which like the horizontal takes the lesser part.
    let message = match is_shown.get(1) {
        Some(false) if shown == 0 && !may_wait_for_an_input => {
            format!("{name} is always {active}, so the video DAC shows only black")
        }
        Some(true) if 2 * shown < is_shown.len() => format!(
            "{name} is inverted: it is {active} during the picture, which the video DAC therefore blanks"
        ),
        _ => return Ok(None),
    };
    let inactive = level(!blank.active_high);
    let help = format!("it must be {inactive} for every visible pixel");
    let mut finding = Finding::error(Code::Dac, message).help(help);
    finding.location = board.driver_of(blank.bit);
    Ok(Some(board.absorb(finding, is_of_the_picture)))
}

fn is_of_the_picture(symptom: &Finding) -> bool {
    Pin::behind(symptom) == Some(Pin::Colour) || symptom.code == Code::Offset
}
