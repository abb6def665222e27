//! The video DAC of Terasic's larger boards, which needs a clock and a blank pin.

use super::pins::on_a_board;
use anyhow::Result;
use circuit::SignalId;
use diagnostics::{Code, Finding};
use driver::mode::Mode;
use pinout::dac_clock;
use ports::Bit;
use simulation::design::Elaboration;
use simulation::sim::Script;
use text::words::level;

/// At which the blank pin is read.
const MOMENTS: u64 = 211;

fn at_its_driver(elaboration: &Elaboration, bit: Bit, mut found: Finding) -> Finding {
    let (circuit, signal) = (
        &elaboration.circuit,
        &elaboration.circuit.signals[elaboration.slice(bit).signal],
    );
    let place = signal
        .writers
        .first()
        .map_or(signal.place, |&id| circuit.assignments[id].place);
    if !(signal.writers.is_empty() && circuit.is_converted(place)) {
        found.location = circuit.location(place);
    }
    found
}

pub fn without_clock(elaboration: &Elaboration) -> Option<Finding> {
    let ports = &elaboration.connected.simulator.ports;
    let help = "the DAC takes a colour on each rise of its clock, so without one the screen is black; give it the pixel clock";
    let pin = match on_a_board(elaboration.connected) {
        Some((layout, fit)) => {
            let pin = &fit.connector.dac.as_ref()?.clock;
            let Some(bit) = layout.on(pin) else {
                let statement = format!(
                    "the {}'s video DAC has no clock: no port is on {pin}",
                    fit.board.name
                );
                let mut found = Finding::error(Code::Dac, statement).help(help);
                let meant = layout
                    .strangers
                    .iter()
                    .find(|stranger| stranger.pin == *pin);
                found.location = meant.map(|stranger| stranger.location.clone());
                return layout.is_whole.then_some(found);
            };
            bit
        }
        None => dac_clock(ports).filter(|_| elaboration.video().blank.is_some())?,
    };
    // A PLL's output that feeds only this pin is not driven, since it can change nothing else.
    let (circuit, cone) = (&elaboration.circuit, elaboration.cone(&[pin]));
    let may_be_a_clock = |&signal: &SignalId| {
        circuit.is_input(signal)
            || circuit.signals[signal].is_obscure
            || circuit.location(circuit.signals[signal].place).is_none()
                && circuit.signals[signal].member.contains("vgabench_")
    };
    let statement = format!(
        "the video DAC has no clock: `{}` never changes",
        pin.name(ports)
    );
    let found = Finding::error(Code::Dac, statement).help(help);
    (!cone.signals.iter().any(may_be_a_clock)).then(|| at_its_driver(elaboration, pin, found))
}

/// For a design whose picture is wrong or black.
pub fn wrong_blank(
    elaboration: &Elaboration,
    mode: &Mode,
    script: &Script,
) -> Result<Option<Finding>> {
    let Some(blank) = elaboration.video().blank else {
        return Ok(None);
    };
    let (cone, ticks) = (elaboration.cone(&[blank.bit]), mode.moments(MOMENTS));
    let signal = elaboration.slice(blank.bit).signal;
    let states = elaboration
        .probe(&[elaboration.slice(blank.bit)])
        .states(script, &ticks)?;
    let levels = states
        .iter()
        .filter_map(|state| Some(state.get(signal)? >> blank.bit.position & 1 == 1));
    let is_shown = Vec::from_iter(levels.map(|level| level != blank.active_high));
    let shown = is_shown.iter().filter(|&&is_shown| is_shown).count();
    let simulator = &elaboration.connected.simulator;
    let may_wait_for_an_input = simulator.inputs().any(|(port, _)| {
        cone.has(elaboration.slice(Bit { port, position: 0 }).signal)
            && simulator.resets.iter().all(|reset| reset.bit.port != port)
    });
    let (name, active) = (blank.bit.name(&simulator.ports), level(blank.active_high));
    // The second moment is in the vertical blanking, which like the horizontal takes the lesser part.
    let statement = match is_shown.get(1) {
        Some(false) if shown == 0 && !may_wait_for_an_input => {
            format!("`{name}` is always {active}, so the video DAC shows only black")
        }
        Some(true) if 2 * shown < is_shown.len() => {
            format!(
                "`{name}` is inverted: it is {active} during the picture, which the video DAC therefore blanks"
            )
        }
        _ => return Ok(None),
    };
    let help = format!(
        "it must be {} for every visible pixel",
        level(!blank.active_high)
    );
    Ok(Some(at_its_driver(
        elaboration,
        blank.bit,
        Finding::error(Code::Dac, statement).help(help),
    )))
}

/// The two most significant bits of all three colours are never set.
pub fn dim(elaboration: &Elaboration) -> Option<Finding> {
    let video = elaboration.video();
    let is_zero = |bit: &Bit| {
        elaboration
            .circuit
            .is_always_zero(&[elaboration.slice(*bit)])
    };
    let channels: [Vec<Option<Bit>>; 3] = match on_a_board(elaboration.connected) {
        Some((layout, fit)) => fit
            .connector
            .colour()
            .map(|pins| pins.iter().map(|pin| layout.on(pin)).collect()),
        None => video
            .colour
            .each_ref()
            .map(|bits| bits.iter().copied().map(Some).collect()),
    };
    let unused = |bits: &Vec<Option<Bit>>| {
        bits.iter()
            .take_while(|bit| bit.as_ref().is_none_or(is_zero))
            .count()
    };
    let depth = channels
        .iter()
        .map(Vec::len)
        .min()
        .filter(|&depth| depth >= 8)?;
    let unused = channels
        .iter()
        .map(unused)
        .min()
        .filter(|unused| (2..depth).contains(unused))?;
    let statement = format!(
        "the colour uses only the low {} of the video DAC's {depth} bits, so the picture has at most 1/{} of its brightness",
        depth - unused,
        1 << unused
    );
    let found =
        Finding::warning(Code::Dac, statement).help("put the colour on the most significant bits");
    Some(at_its_driver(
        elaboration,
        *video.colour.concat().first()?,
        found,
    ))
}
