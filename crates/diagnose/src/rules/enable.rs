//! The data enable of an HDMI encoder or transmitter. A monitor takes the picture's size from it, and gets the syncs only while it is low.

use super::tmds::is_of_the_lanes;
use crate::board::Board;
use crate::locate::Pin;
use anyhow::Result;
use circuit::Follow;
use diagnostics::{Aspect, Code, Finding, Location, Severity};
use driver::mode::Mode;
use signal::levels::Levels;
use simulation::design::Elaboration;
use simulation::sim::Simulation;
use text::words::{count, number, span};

/// A design may take a few frames to start its picture.
const FRAME: u64 = 3;

/// What the enable did in one frame.
#[derive(Default)]
struct Seen {
    /// In pixels, each time that it was high.
    widths: Vec<u64>,
    is_ever_high: bool,
    is_ever_low: bool,
    is_ever_unknown: bool,
    /// Whether it was high during hsync's pulse, and during vsync's.
    meets_pulse: [bool; 2],
}

fn watch(board: &Board, mode: &Mode) -> Result<Seen> {
    let lock = &mode.lock;
    let start = lock.start + FRAME * lock.frame.period;
    let frame = start..start + lock.frame.period;
    let mut script = board.script.clone();
    script.outlook = None;
    let mut simulation = Simulation::start(&board.connected.simulator, &script)?;
    let mut was_high = simulation.levels_in_reset().has(Levels::ENABLE);
    let (mut seen, mut rose) = (Seen::default(), None);
    simulation.for_each_change(frame.end, |tick, levels| {
        let is_high = levels.has(Levels::ENABLE);
        if is_high && !was_high {
            rose = Some(tick);
        }
        if frame.contains(&tick) {
            seen.is_ever_high |= is_high;
            seen.is_ever_unknown |= levels.has(Levels::COLOUR_MISSING);
            seen.is_ever_low |= !is_high;
            seen.meets_pulse[0] |= is_high && levels.has(Levels::HSYNC) == lock.line.high;
            seen.meets_pulse[1] |= is_high && levels.has(Levels::VSYNC) == lock.frame.high;
            if let Some(rose) = rose.filter(|_| was_high && !is_high) {
                let pixels = (tick - rose) as f64 / mode.grid.pixel;
                seen.widths.push(pixels.round() as u64);
            }
        }
        was_high = is_high;
    })?;
    Ok(seen)
}

pub fn check(board: &mut Board) -> Result<Option<Finding>> {
    let is_shown = |mode: &&Mode| mode.shows_a_picture() && !mode.lock.swapped;
    let video = &board.connected.video;
    let is_decoded = video.lanes.is_some() && !board.symptoms.iter().any(is_of_the_lanes);
    let Some(mode) = board
        .mode
        .filter(|it| (video.has_an_enable || is_decoded) && is_shown(it))
    else {
        return Ok(None);
    };
    // If an input lights the picture, the enable may wait for that.
    let is_of_the_colour = |symptom| Pin::behind(symptom) == Some(Pin::Colour);
    let is_black = board.symptoms.iter().any(is_of_the_colour)
        && board.symptoms.iter().all(|one| one.lit_by.is_none());
    let seen = watch(board, mode)?;
    let (width, height) = mode.timing.size();
    let widths = seen.widths.iter().copied();
    let (least, most) = (widths.clone().min().unwrap_or(0), widths.max().unwrap_or(0));
    let fault = match seen.meets_pulse {
        _ if seen.is_ever_unknown => return Ok(None),
        _ if !seen.is_ever_high && !is_black => return Ok(None),
        _ if !seen.is_ever_high => "is never high, so no picture is sent".to_owned(),
        _ if !seen.is_ever_low => "is always high, so the syncs are never sent".to_owned(),
        [true, _] => "is high during hsync's pulse, which is sent only while it is low".to_owned(),
        [_, true] => "is high during vsync's pulse, which is sent only while it is low".to_owned(),
        _ if [least, most] == [u64::from(width); 2] && seen.widths.len() == height as usize => {
            return Ok(None);
        }
        _ => format!(
            "is high for {} pixels, {} a frame, expected {width} pixels and {} lines",
            span((least, most)),
            count(seen.widths.len() as f64, "time"),
            number(height.into())
        ),
    };
    // A line count that steps late leaves a stray pixel or two, which make no line.
    let mut lines = seen.widths.iter().filter(|&&pixels| pixels > 2);
    let is_near = seen.widths.len().abs_diff(height as usize) <= 2
        && lines.clone().count().abs_diff(height as usize) <= 1
        && lines.all(|pixels| pixels.abs_diff(width.into()) <= 2);
    let is_mild = is_near && seen.meets_pulse == [false; 2] && !board.is_specified;
    let message = format!("the HDMI encoder's enable {fault}");
    let severity = if is_mild {
        Severity::Warning
    } else {
        Severity::Error
    };
    let mut finding = Finding::new(severity, Code::Blanking, message)
        .about(&[Aspect::Blanking])
        .help("it must be video-on: high for every visible pixel, and for no other");
    finding.location = board.elaboration.and_then(connection);
    if is_mild {
        let repeats = |it: &Finding| it.code == Code::Blanking && !it.is_error();
        return Ok(Some(board.absorb(finding, repeats)));
    }
    let explains = |symptom: &Finding| {
        matches!(
            symptom.code,
            Code::Blanking | Code::BlankScreen | Code::Offset
        )
    };
    Ok(Some(board.absorb(finding, explains)))
}

/// The line that connects the enable.
fn connection(elaboration: &Elaboration) -> Option<Location> {
    let circuit = elaboration.circuit;
    let enable = elaboration.slice(elaboration.video().blank?.bit);
    let cone = circuit.cone(&[enable], Follow::Data);
    let mut statements = cone.statements(circuit);
    statements.find_map(|statement| circuit.location(statement.place))
}
