//! The design's own assertions.

use anyhow::Result;
use diagnostics::{Code, Finding};
use driver::Mode;
use signal::units::Ticks;
use simulation::sim::{FailedAssertion, Script, Simulation, Simulator};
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
            _ if tick < mode.lock.start => "between reset and frame 0".to_owned(),
            (frame, ..) => format!("in frame {frame}"),
        };
        finding(failure, &when).when(tick)
    }))
}

pub fn finding(failure: FailedAssertion, when: &str) -> Finding {
    let when = if failure.is_at_power_up {
        "at power-up"
    } else {
        when
    };
    let mut statement = format!("the design's own assertion failed {when}");
    if !failure.text.is_empty() {
        statement += &format!(": {}", failure.text);
    }
    Finding::error(Code::Assertion, statement).on_line(failure.location)
}
