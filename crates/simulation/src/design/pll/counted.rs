//! Finding the clock behind a PLL that has logic before its input, by counting that input's rises.

use super::trace::see_past_resets;
use super::{Feed, Pll};
use crate::design::Connected;
use crate::design::clocks::{NEVER, label, stand_in_signals};
use crate::design::reset::{self, A_WHILE};
use crate::sim::{Drive, NOT_MODELLED, Script, Simulation, Simulator};
use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use ports::Bit;
use signal::units::Ticks;
use verilator::Generated;

/// All clocks run alike, and its own is the one whose slowing slows those rises.
pub(super) fn feed(pll: &Pll, connected: &Connected, model: &Generated) -> Result<Option<Feed>> {
    let (driven, mut simulator) = (&connected.glue.clocks, connected.simulator.clone());
    let watches = stand_in_signals(model, "tick");
    let is_a_watch = |clock: &Bit| watches.contains(&clock.port);
    for at in driven.iter().positions(is_a_watch) {
        simulator.waves[at].delay = NEVER;
    }
    // A reset's polarity is not yet known, and a switch may gate the clock. The PLL's watch sees to both later.
    let scripts = [Script::default()].into_iter().chain(flipped(&simulator));
    for (script, simulator) in scripts.cartesian_product(reset::either_way(simulator)) {
        let Some(usual) = input_period(pll, &simulator, &script, model)? else {
            continue;
        };
        for at in driven.iter().positions(|clock| !is_a_watch(clock)) {
            let mut slowed = simulator.clone();
            (slowed.waves[at].high, slowed.waves[at].low) = (2, 2);
            if input_period(pll, &slowed, &script, model)? == Some(2 * usual) {
                return Ok(Some(Feed {
                    clock: driven[at],
                    division: usual as f64 / 2.0,
                    is_inverted: false,
                }));
            }
        }
        let name = label(&pll.scope);
        bail!("the input of `{name}`, which follows no one clock, {NOT_MODELLED}");
    }
    Ok(None)
}

/// Flips every input but the resets, if there are any.
fn flipped(simulator: &Simulator) -> Option<Script> {
    let mut script = Script::default();
    for (port, _) in simulator.inputs() {
        let bits = Bit::all_of(port, &simulator.ports).into_iter();
        let others = bits.filter(|&bit| !simulator.is_reset(bit));
        let flip = |bit| Drive::bit(bit, !simulator.idle_level(bit));
        script.initial.extend(others.map(flip));
    }
    (!script.initial.is_empty()).then_some(script)
}

/// The ticks between two rises of a PLL's input. `None` if it is still.
fn input_period(
    pll: &Pll,
    simulator: &Simulator,
    script: &Script,
    model: &Generated,
) -> Result<Option<Ticks>> {
    let mut simulation = Simulation::start(simulator, script)?;
    see_past_resets(&mut simulation, model)?;
    let counter = Vec::from_iter(pll.signals.get("watch__DOT__vgabench_rises").copied());
    let mut total = 0;
    let mut rises_in = |ticks: Ticks| {
        let before = total;
        total = simulation.signals_at(simulation.now() + ticks, &counter)?[0];
        anyhow::Ok(total - before)
    };
    let mut span = 1 << 12;
    rises_in(span)?;
    while rises_in(span)? < 2 {
        span *= 2;
        if span > 2 * A_WHILE {
            return Ok(None);
        }
    }
    // The count may be one out, which must not move the period by half a tick.
    let mut rises = rises_in(span)?;
    while rises * rises < 4 * span && span < 2 * A_WHILE {
        span *= 2;
        rises = rises_in(span)?;
    }
    if rises == 0 {
        return Ok(None);
    }
    let period = (span + rises / 2) / rises;
    for _ in 0..32 {
        ensure!(
            rises_in(2 * period)? == 2 && (period % 2 == 1 || rises_in(period)? == 1),
            "the input of `{}`, whose periods are uneven or very long, {NOT_MODELLED}",
            label(&pll.scope)
        );
    }
    Ok(Some(period))
}
