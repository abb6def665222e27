//! A reset that the board holds active, and one that does nothing.

use super::pins::on_a_board;
use anyhow::Result;
use diagnostics::{Code, Finding};
use ports::{ActiveBit, Bit, Direction};
use simulation::design::{Connected, Elaboration};
use simulation::sim::{Drive, Script};
use text::words::level;

/// For a design that runs once its reset is released.
pub fn held_by_a_button(connected: &Connected) -> Result<Option<Finding>> {
    let Some((layout, fit)) = on_a_board(connected) else {
        return Ok(None);
    };
    for reset @ &ActiveBit { bit, active_high } in &connected.simulator.resets {
        let Some(placed) = layout.placed.get(&bit) else {
            continue;
        };
        let Some((button, _)) =
            (fit.board.button(&placed.pin)).filter(|(_, rests_high)| *rests_high == active_high)
        else {
            continue;
        };
        let at_rest = Script {
            initial: vec![Drive {
                bits: vec![bit],
                value: active_high.into(),
            }],
            ..Script::default()
        };
        // A level that only the name suggests proves nothing.
        if connected.pinout.resets.contains(reset) && connected.pulses_with(&at_rest)? {
            continue;
        }
        let name = bit.name(&connected.simulator.ports);
        let statement = format!(
            "the design is in reset until the button is pressed: `{name}` is active {0}, and the {1}'s {button} ({2}) is {0} at rest",
            level(active_high),
            fit.board.name,
            placed.pin
        );
        let help = format!(
            "make the design reset while `{name}` is {}; the rest was checked with the button held",
            level(!active_high)
        );
        return Ok(Some(
            Finding::error(Code::Reset, statement)
                .help(help)
                .on_line(placed.location.clone()),
        ));
    }
    Ok(None)
}

/// A board's template declares every input that the board has, so there an unused one means nothing.
pub fn idle(elaboration: &Elaboration) -> Option<Finding> {
    let simulator = &elaboration.connected.simulator;
    let outputs = (0..simulator.ports.len())
        .filter(|&port| simulator.ports[port].direction != Direction::Input);
    let cone = elaboration.cone(&Vec::from_iter(
        outputs.flat_map(|port| Bit::all_of(port, &simulator.ports)),
    ));
    let is_used = |port| cone.has(elaboration.slice(Bit { port, position: 0 }).signal);
    let unused = Vec::from_iter(
        simulator
            .inputs()
            .map(|(port, _)| port)
            .filter(|&port| !is_used(port)),
    );
    let reset = simulator
        .resets
        .iter()
        .find(|reset| unused == [reset.bit.port])?;
    let statement = format!(
        "the reset `{}` does nothing: it reaches no output",
        reset.bit.name(&simulator.ports)
    );
    let mut found = Finding::warning(Code::Reset, statement)
        .help("connect it to the registers that it should clear, or remove the port");
    let place = elaboration.circuit.signals[elaboration.slice(reset.bit).signal].place;
    if !elaboration.circuit.is_converted(place) {
        (found.location, found.column) = (
            elaboration.circuit.location(place),
            elaboration.circuit.column(place),
        );
    }
    Some(found)
}
