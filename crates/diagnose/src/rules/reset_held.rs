//! A reset that a button of the board holds active, in a design that runs once it is released.

use crate::board::Board;
use anyhow::Result;
use diagnostics::{Code, Finding};
use ports::ActiveBit;
use simulation::sim::{Drive, Script};
use text::words::level;

pub fn check(board: &mut Board) -> Result<Option<Finding>> {
    let (Some((layout, fit)), Some(_)) = (board.fit(), board.mode) else {
        return Ok(None);
    };
    let connected = board.connected;
    for reset @ &ActiveBit { bit, active_high } in &connected.simulator.resets {
        let Some(placed) = layout.placed.get(&bit) else {
            continue;
        };
        let button = fit.board.button(&placed.pin);
        let Some((button, _)) = button.filter(|(_, rests_high)| *rests_high == active_high) else {
            continue;
        };
        let at_rest = Script {
            initial: vec![Drive::bit(bit, active_high)],
            ..Script::default()
        };
        // A level that only the name suggests proves nothing.
        if connected.pinout.resets.contains(reset) && connected.pulses_with(&at_rest)? {
            continue;
        }
        let (name, active, inactive) = (board.name(bit), level(active_high), level(!active_high));
        let message = format!(
            "the design is in reset until the button is pressed: {name} is active {active}, and the {}'s {button} ({}) is {active} at rest",
            fit.board.name, placed.pin
        );
        let help = format!(
            "make the design reset while {name} is {inactive}; the rest was checked with the button held"
        );
        let finding = Finding::error(Code::Reset, message).help(help);
        return Ok(Some(finding.on_line(placed.location.clone())));
    }
    Ok(None)
}
