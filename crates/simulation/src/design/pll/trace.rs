//! Finding out what drives each PLL's input and feedback, by trying the design's clocks.

use super::inputs::{behind, has_storage, is_generated};
use super::{FEEDBACK_PIN, Feed, Feedback, INPUT_PIN, INSTANCE, Output, Pll, Plls, counted};
use crate::design::clocks::{self, stand_in_signals};
use crate::design::{Connected, Design};
use crate::sim::{NOT_MODELLED, Script, Simulation};
use anyhow::{Result, ensure};
use ports::Bit;
use std::collections::BTreeMap;
use verilator::Generated;

/// Of a PLL's input, between two ticks of its watch.
const RISES_A_TICK: f64 = 16.0;

impl Plls {
    /// All its waves must still be plain.
    pub fn trace(design: &Design, connected: &Connected) -> Result<Self> {
        let (model, board) = (design.model(), &connected.pinout.clocks);
        if stand_in_signals(model, "out").is_empty() {
            return Ok(Self::default());
        }
        let mut simulation = Simulation::unclocked(&connected.simulator, &Script::default())?;
        let mut plls = Self::read(&mut simulation, model)?;
        see_past_resets(&mut simulation, model)?;
        let followed = followed_clocks(&mut simulation, model, &clocks::all(model, board))?;
        for number in 0..plls.all.len() {
            let pll = &plls.all[number];
            let at = |pin| followed.get(pll.signals.get(pin)?).copied();
            let (mut feed, back) = (at(INPUT_PIN), at(FEEDBACK_PIN));
            if let Some(&tick) = pll.signals.get("watch__DOT__vgabench_tick") {
                let counted = counted::feed(pll, connected, model)?;
                let undivided = counted.filter(|it| it.division == 1.0).map(|it| it.clock);
                // Only the wire tells whether it is inverted.
                feed = feed.filter(|it| Some(it.clock) == undivided).or(counted);
                let watch = Output {
                    pll: Some(number),
                    ratio: 1.0 / RISES_A_TICK,
                    duty: 0.5,
                    ..Output::default()
                };
                plls.outputs.insert(tick, watch);
            } else if let Some(maker) = feed.and_then(|feed| plls.maker_of(feed.clock)) {
                // With no watch there is no logic before this PLL, so the other's reset is a constant.
                let maker = &mut plls.all[maker];
                maker.is_off = maker.read(&mut simulation, "vgabench_reset")? != 0;
            }
            plls.all[number].feed = feed.filter(|feed| !plls.descends_from(feed.clock, number));
            plls.all[number].feedback = plls.close_loop(number, back, &mut simulation, design)?;
        }
        Ok(plls)
    }

    /// What the parameters say.
    fn read(simulation: &mut Simulation, model: &Generated) -> Result<Self> {
        let mut plls = Self::default();
        for signal in stand_in_signals(model, "input_hz") {
            let parts = model.signals[signal].rsplit_once(INSTANCE);
            let (scope, _) = parts.unwrap_or_default();
            let instance = format!("{scope}{INSTANCE}");
            let own = |(at, name): (_, &String)| Some((name.strip_prefix(&instance)?.into(), at));
            plls.all.push(Pll {
                scope: scope.to_owned(),
                signals: model.signals.iter().enumerate().filter_map(own).collect(),
                input_hz: real(simulation.signal(signal)?),
                ..Pll::default()
            });
        }
        for signal in stand_in_signals(model, "out") {
            let stem = model.signals[signal].trim_end_matches("out");
            let mut read = |role: &str| match model.signal(&format!("{stem}{role}")) {
                Some(own) => simulation.signal(own),
                None => Ok(0),
            };
            let output = Output {
                pll: plls.all.iter().position(|pll| stem.starts_with(&pll.scope)),
                ratio: real(read("ratio")?),
                hz: real(read("hz")?),
                phase: real(read("phase")?),
                duty: real(read("duty")?),
                needs_feedback: read("needs_feedback")? != 0,
                is_used: model.is_used(signal),
            };
            plls.outputs.insert(signal, output);
        }
        Ok(plls)
    }

    /// Steers a PLL's outputs until the one that is fed `back` has the loop's rate, and is in step with the input.
    fn close_loop(
        &mut self,
        number: usize,
        back: Option<Feed>,
        simulation: &mut Simulation,
        design: &Design,
    ) -> Result<Feedback> {
        const AS_MEANT: Feedback = Feedback::Closed(1.0);
        let pll = &self.all[number];
        let wanted = real(pll.read(simulation, "vgabench_loop")?);
        if wanted == 0.0 {
            return Ok(AS_MEANT);
        }
        let is_a_dll = pll.read(simulation, "vgabench_is_a_dll")? != 0;
        let Some(back) = back.filter(|back| self.maker_of(back.clock) == Some(number)) else {
            return Ok(match (is_closed_by_the_board(pll, design)?, is_a_dll) {
                (true, _) => AS_MEANT,
                (false, true) => Feedback::Unfit,
                (false, false) => Feedback::Open,
            });
        };
        let Output { ratio, phase, .. } = self.outputs[&back.clock.port];
        if is_a_dll && ![wanted, 2.0 * wanted].contains(&ratio) {
            return Ok(Feedback::Unfit);
        }
        if is_a_dll || ratio == 0.0 {
            return Ok(AS_MEANT);
        }
        let phase = phase + if back.is_inverted { 180.0 } else { 0.0 };
        let steered = |output: &&mut Output| output.pll == Some(number) && output.needs_feedback;
        for output in self.outputs.values_mut().filter(steered) {
            output.phase -= phase * output.ratio / ratio;
            output.ratio *= wanted / ratio;
        }
        Ok(Feedback::Closed(wanted / ratio))
    }
}

/// A division by a parameter that is left at 0 states nothing.
fn real(bits: u64) -> f64 {
    let value = f64::from_bits(bits);
    if value.is_finite() { value } else { 0.0 }
}

/// For feedback that is no wire from one of the PLL's own outputs.
fn is_closed_by_the_board(pll: &Pll, design: &Design) -> Result<bool> {
    let Some(circuit) = design.circuit() else {
        return Ok(false);
    };
    let member = |signal: usize| circuit.signals[signal].member.as_str();
    let is_a_reset = |signal| member(signal).ends_with(&format!("{INSTANCE}held"));
    let cone = behind(circuit, &pll.member(FEEDBACK_PIN), is_a_reset);
    let is_of_another =
        |&id: &usize| is_generated(circuit, id) && !member(id).starts_with(&pll.scope);
    ensure!(
        !has_storage(circuit, &cone) && !cone.signals.iter().any(is_of_another),
        "the feedback of `{}`, which comes from a register or another PLL, {NOT_MODELLED}",
        clocks::label(&pll.scope)
    );
    // A track on the board closes the loop, as for a memory's clock.
    let input = behind(circuit, &pll.member(INPUT_PIN), is_a_reset);
    let is_a_pin = |&id: &usize| circuit.is_input(id) && !input.has(id);
    Ok(cone.signals.iter().any(is_a_pin))
}

pub fn see_past_resets(simulation: &mut Simulation, model: &Generated) -> Result<()> {
    let mut signals = stand_in_signals(model, "probing").into_iter();
    signals.try_for_each(|signal| simulation.set_signal(signal, 1))
}

/// Wiggles each clock, and gives the pins of PLLs that move with one.
fn followed_clocks(
    simulation: &mut Simulation,
    model: &Generated,
    clocks: &[Bit],
) -> Result<BTreeMap<usize, Feed>> {
    const LEVELS: [u64; 5] = [0, 1, 0, 1, 0];
    let (pins, mut followed) = (stand_in_signals(model, "in"), BTreeMap::new());
    for &clock in clocks {
        let mut seen = Vec::new();
        for level in LEVELS {
            simulation.set_signal(clock.port, level << clock.position)?;
            seen.push(simulation.signals_at(0, &pins)?);
        }
        for (at, &pin) in pins.iter().enumerate() {
            let rest = seen[0][at];
            if seen.iter().map(|levels| levels[at] ^ rest).eq(LEVELS) {
                followed.entry(pin).or_insert(Feed {
                    clock,
                    division: 1.0,
                    is_inverted: rest & 1 == 1,
                });
            }
        }
    }
    Ok(followed)
}
