//! Which PS/2 connector is meant for a mouse. One is plugged into each, to hear what the design says.

use super::Connected;
use crate::sim::{Script, Simulation};
use anyhow::Result;
use signal::typing::keyboard::SET_LEDS;
use signal::typing::mouse::{ENABLE, OWN_COMMANDS};
use signal::typing::{Device, Line, Peripherals, Typing, connector};

/// The trial ends once the design has given no new command for so long.
const SECONDS_OF_SILENCE: f64 = 0.04;
/// For a clock that nothing states. Half or twice this is as good.
const USUAL_HZ: f64 = 50e6;

/// Gives a note if it finds one.
pub(super) fn find_the_mouse(connected: &mut Connected) -> Result<Option<String>> {
    let (simulator, mut open) = (
        &mut connected.simulator,
        connected.pinout.open_connectors.clone(),
    );
    let spare = open.clone();
    open.retain(|&bits| simulator.can_pull(bits));
    if open.is_empty() {
        return Ok(None);
    }
    let usual = USUAL_HZ * simulator.clock_ticks() as f64;
    let ticks_a_second = connected.tick_seconds.map_or(usual, f64::recip);
    let mice = open
        .iter()
        .map(|&bits| Device::new(bits, true, true, ticks_a_second));
    let script = Script {
        peripherals: Peripherals::new(
            mice.collect(),
            &simulator.lines,
            Typing::default().baud(),
            ticks_a_second,
        ),
        ..Script::default()
    };
    let (mut simulation, mut heard) = (Simulation::start(simulator, &script)?, Vec::new());
    loop {
        simulation.run_to(simulation.now() + (SECONDS_OF_SILENCE * ticks_a_second) as u64)?;
        let commands = simulation
            .peripherals
            .devices
            .iter()
            .map(|it| it.commands.clone());
        let before = std::mem::replace(&mut heard, commands.collect());
        if heard == before || heard.iter().all(|commands| commands.is_empty()) {
            break;
        }
    }
    // A keyboard may be enabled too, so that alone leaves the connector open to either.
    let evidence = open.into_iter().zip(heard).filter_map(|(bits, commands)| {
        let is_certain = commands.range(OWN_COMMANDS).next().is_some();
        let is_likely = commands.contains(&ENABLE) && !commands.contains(&SET_LEDS);
        (is_certain || is_likely).then_some((is_certain, bits))
    });
    let Some((is_certain, bits)) = evidence.max_by_key(|it| it.0) else {
        return Ok(None);
    };
    simulator.expects_a_mouse = true;
    let lines = &mut simulator.lines;
    lines.extend(Line::MOUSE.into_iter().zip(bits));
    if is_certain && connector(lines, Line::KEYBOARD) == Some(bits) {
        lines.retain(|line, _| !Line::KEYBOARD.contains(line));
        let others = spare.into_iter().filter(|other| *other != bits).flatten();
        lines.extend(Line::KEYBOARD.into_iter().zip(others));
    }
    let [clock, data] = bits.map(|bit| bit.name(&simulator.ports));
    let reason = if is_certain {
        "gives a mouse's commands"
    } else {
        "enables one; --key or --pin ps2_clock=PORT puts a keyboard there"
    };
    Ok(Some(format!(
        "a mouse is on {clock} and {data}, since the design {reason}"
    )))
}
