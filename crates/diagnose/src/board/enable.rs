//! The data enable of an HDMI encoder. A monitor takes the picture's size from it, and gets the syncs only while it is low.

use anyhow::Result;
use circuit::Follow;
use diagnostics::{Aspect, Code, Finding, Location};
use driver::mode::Mode;
use signal::levels::Levels;
use simulation::design::{Connected, Elaboration};
use simulation::sim::{Script, Simulation};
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
    /// Whether it was high during hsync's pulse, and during vsync's.
    meets_pulse: [bool; 2],
}

fn watch(connected: &Connected, switch: usize, mode: &Mode, script: &Script) -> Result<Seen> {
    let lock = &mode.lock;
    let start = lock.start + FRAME * lock.frame.period;
    let end = start + lock.frame.period;
    let mut simulation = Simulation::start(
        &connected.simulator,
        &Script {
            outlook: None,
            ..script.clone()
        },
    )?;
    simulation.set_signal(switch, 1)?;
    let (mut seen, mut rose, mut last) = (Seen::default(), None, simulation.levels_in_reset());
    let mut note = |levels: Levels| {
        let is_high = levels.has(Levels::COLOUR);
        seen.is_ever_high |= is_high;
        seen.is_ever_low |= !is_high;
        seen.meets_pulse[0] |= is_high && levels.has(Levels::HSYNC) == lock.line.high;
        seen.meets_pulse[1] |= is_high && levels.has(Levels::VSYNC) == lock.frame.high;
    };
    let mut widths = Vec::new();
    while simulation.now() < end {
        for (tick, levels) in simulation.advance(end)?.timed() {
            let is_in_the_frame = (start..end).contains(&tick);
            if is_in_the_frame {
                note(levels);
            }
            match (last.has(Levels::COLOUR), levels.has(Levels::COLOUR), rose) {
                (false, true, _) => rose = Some(tick),
                (true, false, Some(rose)) if is_in_the_frame => {
                    widths.push(((tick - rose) as f64 / mode.grid.pixel).round() as u64)
                }
                _ => {}
            }
            last = levels;
        }
    }
    Ok(Seen { widths, ..seen })
}

/// `is_black` if no input lights the picture either. Otherwise the enable may wait for one.
pub fn finding(
    connected: &Connected,
    mode: &Mode,
    script: &Script,
    is_black: bool,
) -> Result<Option<Finding>> {
    let Some(switch) = connected
        .enable_switch()
        .filter(|_| mode.shows_a_picture() && !mode.lock.swapped)
    else {
        return Ok(None);
    };
    let seen = watch(connected, switch, mode, script)?;
    let (width, height) = mode.timing.size();
    let widths = seen.widths.iter().copied();
    let (least, most) = (widths.clone().min().unwrap_or(0), widths.max().unwrap_or(0));
    let fault = match seen.meets_pulse {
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
    let found = Finding::error(Code::Blanking, format!("the HDMI encoder's enable {fault}"));
    Ok(Some(found.about(&[Aspect::Blanking]).help(
        "it must be video-on: high for every visible pixel, and for no other",
    )))
}

/// The line that connects the enable.
pub fn connection(elaboration: &Elaboration) -> Option<Location> {
    let circuit = &elaboration.circuit;
    let enable = circuit
        .signals
        .iter()
        .position(|signal| signal.member.ends_with("__DOT__vgabench_enable"));
    let slices = Vec::from_iter(enable.map(|signal| circuit.whole(signal)));
    let cone = circuit.cone(&slices, Follow::Data);
    let mut places = cone
        .assignments
        .iter()
        .map(|&id| circuit.assignments[id].place);
    places.find_map(|place| circuit.location(place))
}
