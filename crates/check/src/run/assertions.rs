//! The design's own assertions.

use anyhow::Result;
use diagnostics::{Code, Finding};
use driver::Mode;
use signal::units::Ticks;
use simulation::sim::{Script, Simulation, Simulator};
use std::ops::Range;

/// Clocks between two looks, in one repetition of the run after another.
const STEPS: [u64; 2] = [512, 1];

/// The first failure in a run, which is known to come in these ticks.
pub fn first_failure(
    simulator: &Simulator,
    script: &Script,
    mode: &Mode,
    ticks: Range<Ticks>,
) -> Result<Option<Finding>> {
    let (mut failure, mut tick) = (None, ticks.start);
    for clocks in STEPS {
        let mut simulation = Simulation::start(simulator, script)?;
        simulation.run_to(tick)?;
        while simulation.failed_assertion().is_none() && simulation.now() < ticks.end {
            tick = simulation.now();
            simulation.advance(tick + clocks * simulator.clock_ticks())?;
        }
        failure = simulation.failed_assertion().cloned();
    }
    Ok(failure.map(|failure| {
        let when = match mode.place_of(tick) {
            _ if failure.is_at_power_up => "at power-up".to_owned(),
            _ if tick < mode.lock.start => "between reset and frame 0".to_owned(),
            (frame, ..) => format!("in frame {frame}"),
        };
        let mut statement = format!("the design's own assertion failed {when}");
        if !failure.text.is_empty() {
            statement += &format!(": {}", failure.text);
        }
        let found = Finding::error(Code::Assertion, statement);
        found.on_line(failure.location).when(tick)
    }))
}
