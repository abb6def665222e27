//! Finding out what drives each PLL's input and feedback, by trying the design's clocks.
//!
//! The variables that are read here are those of `vgabench_pll` and `vgabench_clock`, in `vendor/blocks`.

use super::clocks::{self, NEVER, stand_in_signals};
use super::pll_inputs::{FEEDBACK_PIN, INPUT_PIN, INSTANCE, behind, has_storage, is_generated};
use super::reset::{self, A_WHILE};
use crate::sim::{Drive, Script, Simulation, Simulator, Wave};
use anyhow::{Result, bail, ensure};
use compile::verilate::Verilated;
use pinout::Pinout;
use ports::Bit;
use signal::units::Ticks;
use std::collections::BTreeMap;
use verilator::Generated;

const REMEDY: &str = "is not modelled; check a trace from the vendor's simulator instead";
/// Of a PLL's input, between two ticks of its watch.
const RISES_A_TICK: f64 = 16.0;

/// No PLL feeds itself, directly or through others.
#[derive(Default)]
pub(super) struct Plls {
    pub all: Vec<Pll>,
    /// Every clock that a stand-in makes, by its signal.
    pub outputs: BTreeMap<usize, Output>,
}

pub(super) struct Pll {
    /// What C++ puts before the names of the part's signals.
    pub scope: String,
    /// As its parameters state it, or 0.
    pub input_hz: f64,
    pub feed: Option<Feed>,
    pub feedback: Feedback,
    /// Its reset is tied active, which a PLL that it feeds would not notice.
    is_off: bool,
}

/// The clock that a PLL's input follows.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub clock: Bit,
    pub division: f64,
    pub is_inverted: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Feedback {
    /// By how much the output that is fed back makes it run faster than its parameters mean.
    Closed(f64),
    Open,
    /// A DLL gets back nothing that it can compare with its input.
    Unfit,
}

/// 0 stands for "not stated".
#[derive(Default)]
pub(super) struct Output {
    /// `None` for an oscillator.
    pub pll: Option<usize>,
    pub ratio: f64,
    pub hz: f64,
    pub phase: f64,
    pub duty: f64,
    pub needs_feedback: bool,
    pub is_used: bool,
}

impl Pll {
    /// Its `vgabench_pll`'s variable of this name.
    pub fn signal(&self, model: &Generated, name: &str) -> Option<usize> {
        named(model, &self.member(name))
    }

    pub fn member(&self, name: &str) -> String {
        format!("{}{INSTANCE}{name}", self.scope)
    }

    /// 0 if it has no such variable.
    pub fn read(&self, simulation: &mut Simulation, model: &Generated, name: &str) -> Result<u64> {
        self.signal(model, name)
            .map_or(Ok(0), |signal| simulation.signal(signal))
    }
}

fn named(model: &Generated, member: &str) -> Option<usize> {
    model.signals.iter().position(|signal| signal == member)
}

/// A division by a parameter that is left at 0 states nothing.
fn real(bits: u64) -> f64 {
    Some(f64::from_bits(bits))
        .filter(|value| value.is_finite())
        .unwrap_or(0.0)
}

impl Plls {
    /// `driven` are the clocks of the simulator's waves.
    pub fn trace(
        verilated: &Verilated,
        simulator: &Simulator,
        driven: &[Bit],
        pinout: &Pinout,
    ) -> Result<Self> {
        let model = &verilated.model;
        if stand_in_signals(model, "out").is_empty() {
            return Ok(Self::default());
        }
        let mut simulation = Simulation::unclocked(simulator, &Script::default())?;
        let mut plls = Self::read(&mut simulation, model)?;
        see_past_resets(&mut simulation, model)?;
        let followed =
            followed_clocks(&mut simulation, model, &clocks::all(model, &pinout.clocks))?;
        for number in 0..plls.all.len() {
            let pll = &plls.all[number];
            let at = |pin| followed.get(&pll.signal(model, pin)?).copied();
            let (mut feed, back) = (at(INPUT_PIN), at(FEEDBACK_PIN));
            if let Some(tick) = pll.signal(model, "watch__DOT__vgabench_tick") {
                feed = counted_feed(pll, simulator, model, driven)?.map(|counted| {
                    let is_it =
                        |wired: &Feed| wired.clock == counted.clock && counted.division == 1.0;
                    feed.filter(is_it).unwrap_or(counted)
                });
                let watch = Output {
                    pll: Some(number),
                    ratio: 1.0 / RISES_A_TICK,
                    duty: 0.5,
                    ..Output::default()
                };
                plls.outputs.insert(tick, watch);
            } else if let Some(maker) = feed.and_then(|feed| plls.maker_of(feed.clock)) {
                // With no watch there is no logic before this PLL, so the other's reset is a constant.
                plls.all[maker].is_off =
                    plls.all[maker].read(&mut simulation, model, "vgabench_reset")? != 0;
            }
            plls.all[number].feed = feed.filter(|feed| !plls.descends_from(feed.clock, number));
            plls.all[number].feedback =
                plls.close_loop(number, back, &mut simulation, verilated)?;
        }
        Ok(plls)
    }

    /// What the parameters say.
    fn read(simulation: &mut Simulation, model: &Generated) -> Result<Self> {
        let mut plls = Self::default();
        for signal in stand_in_signals(model, "input_hz") {
            let (scope, _) = model.signals[signal]
                .rsplit_once(INSTANCE)
                .unwrap_or_default();
            plls.all.push(Pll {
                scope: scope.to_owned(),
                input_hz: real(simulation.signal(signal)?),
                feed: None,
                feedback: Feedback::Open,
                is_off: false,
            });
        }
        for signal in stand_in_signals(model, "out") {
            let stem = model.signals[signal].trim_end_matches("out");
            let mut read = |role: &str| {
                named(model, &format!("{stem}{role}")).map_or(Ok(0), |own| simulation.signal(own))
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
        verilated: &Verilated,
    ) -> Result<Feedback> {
        let (pll, model) = (&self.all[number], &verilated.model);
        let wanted = real(pll.read(simulation, model, "vgabench_loop")?);
        if wanted == 0.0 {
            return Ok(Feedback::Closed(1.0));
        }
        let is_a_dll = pll.read(simulation, model, "vgabench_is_a_dll")? != 0;
        let own = |back: Feed| {
            let output = self
                .outputs
                .get(&back.clock.port)
                .filter(|output| output.pll == Some(number))?;
            Some((
                output.ratio,
                output.phase + if back.is_inverted { 180.0 } else { 0.0 },
            ))
        };
        let Some((ratio, phase)) = back.and_then(own) else {
            return Ok(match self.is_closed_by_the_board(number, verilated)? {
                true => Feedback::Closed(1.0),
                false if is_a_dll => Feedback::Unfit,
                false => Feedback::Open,
            });
        };
        if is_a_dll {
            let is_fit = [wanted, 2.0 * wanted].contains(&ratio);
            return Ok(if is_fit {
                Feedback::Closed(1.0)
            } else {
                Feedback::Unfit
            });
        }
        if ratio == 0.0 {
            return Ok(Feedback::Closed(1.0));
        }
        let steered = |output: &&mut Output| output.pll == Some(number) && output.needs_feedback;
        for output in self.outputs.values_mut().filter(steered) {
            output.phase -= phase * output.ratio / ratio;
            output.ratio *= wanted / ratio;
        }
        Ok(Feedback::Closed(wanted / ratio))
    }

    /// For feedback that is no wire from one of the PLL's own outputs.
    fn is_closed_by_the_board(&self, number: usize, verilated: &Verilated) -> Result<bool> {
        let pll = &self.all[number];
        let Some(circuit) = verilated.read_circuit() else {
            return Ok(false);
        };
        let member = |signal: usize| circuit.signals[signal].member.as_str();
        let is_a_reset = |signal| member(signal).ends_with(&format!("{INSTANCE}held"));
        let cone = behind(&circuit, &pll.member(FEEDBACK_PIN), is_a_reset);
        let is_of_another =
            |&id: &usize| is_generated(&circuit, id) && !member(id).starts_with(&pll.scope);
        ensure!(
            !has_storage(&circuit, &cone) && !cone.signals.iter().any(is_of_another),
            "the feedback of `{}`, which comes from a register or another PLL, {REMEDY}",
            clocks::label(&pll.scope)
        );
        // A track on the board closes the loop, as for a memory's clock.
        let input = behind(&circuit, &pll.member(INPUT_PIN), is_a_reset);
        let is_a_pin = |&id: &usize| circuit.is_input(id) && !input.has(id);
        Ok(cone.signals.iter().any(is_a_pin))
    }

    fn maker_of(&self, clock: Bit) -> Option<usize> {
        self.outputs.get(&clock.port)?.pll
    }

    fn descends_from(&self, clock: Bit, number: usize) -> bool {
        self.maker_of(clock).is_some_and(|maker| {
            maker == number
                || self.all[maker]
                    .feed
                    .is_some_and(|feed| self.descends_from(feed.clock, number))
        })
    }

    pub fn runs(&self, clock: Bit) -> bool {
        self.maker_of(clock).is_none_or(|maker| {
            let pll = &self.all[maker];
            let is_steered = matches!(pll.feedback, Feedback::Closed(_));
            self.is_fed(pll)
                && !pll.is_off
                && (is_steered || !self.outputs[&clock.port].needs_feedback)
        })
    }

    fn is_fed(&self, pll: &Pll) -> bool {
        pll.feed.is_some_and(|feed| self.runs(feed.clock))
    }

    /// A DCM locks without feedback if only its synthesiser is used.
    pub fn locks(&self, number: usize) -> bool {
        let pll = &self.all[number];
        let needs_feedback =
            |signal| self.outputs[&signal].needs_feedback && self.is_needed(signal);
        self.is_fed(pll)
            && (matches!(pll.feedback, Feedback::Closed(_))
                || !self.outputs_of(number).any(needs_feedback))
    }

    pub fn outputs_of(&self, number: usize) -> impl Iterator<Item = usize> {
        let own = self
            .outputs
            .iter()
            .filter(move |(_, output)| output.pll == Some(number));
        own.map(|(&signal, _)| signal)
    }

    /// Whether an output is used, or feeds a PLL whose output is.
    pub fn is_needed(&self, output: usize) -> bool {
        let is_fed = |&number: &usize| {
            self.all[number]
                .feed
                .is_some_and(|feed| feed.clock.port == output)
        };
        let mut further = (0..self.all.len())
            .filter(is_fed)
            .flat_map(|number| self.outputs_of(number));
        self.outputs[&output].is_used || further.any(|signal| self.is_needed(signal))
    }
}

fn see_past_resets(simulation: &mut Simulation, model: &Generated) -> Result<()> {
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

/// For a PLL that counts its input's rises. All clocks run alike, and its own is the one whose slowing slows those.
fn counted_feed(
    pll: &Pll,
    simulator: &Simulator,
    model: &Generated,
    driven: &[Bit],
) -> Result<Option<Feed>> {
    let ticks = stand_in_signals(model, "tick");
    let with_slow = |simulator: &Simulator, slow: Option<Bit>| {
        let wave = |clock: &Bit| match slow {
            _ if ticks.contains(&clock.port) => Wave {
                delay: NEVER,
                ..Wave::PLAIN
            },
            Some(slow) if slow == *clock => Wave {
                delay: 0,
                high: 2,
                low: 2,
            },
            _ => Wave::PLAIN,
        };
        Simulator {
            waves: driven.iter().map(wave).collect(),
            ..simulator.clone()
        }
    };
    for (simulator, script) in ways_to_start(simulator) {
        let period = |slow| input_period(pll, &with_slow(&simulator, slow), &script, model);
        let Some(usual) = period(None)? else {
            continue;
        };
        for &clock in driven.iter().filter(|clock| !ticks.contains(&clock.port)) {
            if period(Some(clock))? == Some(2 * usual) {
                let division = usual as f64 / 2.0;
                return Ok(Some(Feed {
                    clock,
                    division,
                    is_inverted: false,
                }));
            }
        }
        bail!(
            "the input of `{}`, which follows no one clock, {REMEDY}",
            clocks::label(&pll.scope)
        );
    }
    Ok(None)
}

/// A reset's polarity is not yet known, and a switch may gate the clock. The PLL's watch sees to both later.
fn ways_to_start(simulator: &Simulator) -> Vec<(Simulator, Script)> {
    let is_a_reset = |bit: &Bit| simulator.resets.iter().any(|reset| reset.bit == *bit);
    let bits = simulator
        .inputs()
        .flat_map(|(port, _)| Bit::all_of(port, &simulator.ports));
    let flipped = bits.filter(|bit| !is_a_reset(bit)).map(|bit| Drive {
        bits: vec![bit],
        value: !simulator.idle[bit.port] >> bit.position,
    });
    let flipped = Script {
        initial: flipped.collect(),
        ..Script::default()
    };
    let mut ways = vec![(simulator.clone(), Script::default())];
    if !simulator.resets.is_empty() {
        ways.push((
            reset::inverted(simulator, 0..simulator.resets.len()),
            Script::default(),
        ));
    }
    if !flipped.initial.is_empty() {
        ways.extend(
            ways.clone()
                .into_iter()
                .map(|(simulator, _)| (simulator, flipped.clone())),
        );
    }
    ways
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
    let counter = Vec::from_iter(pll.signal(model, "watch__DOT__vgabench_rises"));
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
            "the input of `{}`, whose periods are uneven or very long, {REMEDY}",
            clocks::label(&pll.scope)
        );
    }
    Ok(Some(period))
}
