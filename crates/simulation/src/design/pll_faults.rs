//! Findings on PLLs: one that gives no clock, and one that is set beyond its range.

use super::clocks::{Clocking, label};
use super::pll_inputs::{INPUT_PIN, behind, cone_through_plls, has_storage};
use super::plls::{Feedback, Pll};
use super::reset::A_WHILE;
use super::{Design, elaboration};
use crate::sim::{Script, Simulation, Simulator};
use anyhow::Result;
use circuit::{Circuit, Signal};
use diagnostics::{Code, Finding, Location};
use pinout::Pinout;
use ports::{Bit, VideoPins};
use std::cell::LazyCell;
use text::words::{decimals, list, megahertz};
use vendor::parts;
use vendor::ranges::{RANGES, Range};

#[derive(Clone, Copy, PartialEq)]
enum Stop {
    NoInput,
    Feedback(Feedback),
    Reset,
    /// Its input could run, but with these inputs it does not.
    InputIsStill,
}

impl Design {
    pub(super) fn pll_faults(
        &self,
        simulator: &Simulator,
        clocking: &Clocking,
        pinout: &Pinout,
        video: &VideoPins,
    ) -> Result<Vec<Finding>> {
        let (model, plls) = (&self.verilated.model, &clocking.plls);
        let mut faults = Vec::new();
        if plls.all.is_empty() {
            return Ok(faults);
        }
        let circuit = LazyCell::new(|| self.verilated.read_circuit());
        let mut simulation = Simulation::start(simulator, &Script::default())?;
        let board = pinout
            .layout
            .as_ref()
            .and_then(|layout| Some(&layout.fit.as_ref()?.board.name));
        for (number, pll) in plls.all.iter().enumerate() {
            if !plls.outputs_of(number).any(|output| plls.is_needed(output)) {
                continue;
            }
            if let Some((range, value)) =
                self.beyond_its_range(pll, clocking, board, &mut simulation)?
            {
                let (name, place) = self.instance(pll, circuit.as_ref(), &range.name);
                let mut found = out_of_range(&name, range, value, board);
                found.location = place;
                faults.push(found);
            }
            let Some(stop) = self.stop(number, clocking, simulator, &mut simulation)? else {
                continue;
            };
            let reaches = |bits: Vec<Bit>| {
                let Some(circuit) = circuit.as_ref() else {
                    return true;
                };
                let pins = bits
                    .iter()
                    .filter_map(|bit| elaboration::signal_of(circuit, model, bit.port));
                let cone = cone_through_plls(circuit, pins.map(|pin| circuit.whole(pin)).collect());
                cone.signals
                    .iter()
                    .any(|&id| circuit.signals[id].member.starts_with(&pll.scope))
            };
            let (name, place) = self.instance(pll, circuit.as_ref(), "");
            let (statement, help) = explain(stop, pll, circuit.as_ref());
            let statement = format!("{name} gives no clock: {statement}");
            let mut found = if reaches(video.hsync.into_iter().chain(video.vsync).collect()) {
                Finding {
                    is_cause: true,
                    ..Finding::error(Code::NoSync, statement)
                }
            } else if matches!(stop, Stop::NoInput | Stop::Feedback(_))
                && self.verilated.missing.is_empty()
                || reaches(video.bits())
            {
                Finding::warning(Code::Undriven, statement)
            } else {
                // A PLL that nothing on the screen needs may well be switched off, or fed by a missing module.
                continue;
            };
            found.location = place;
            faults.push(found.help(help));
        }
        Ok(faults)
    }

    /// The first range that it misses, and its value, in megahertz if that is a rate.
    fn beyond_its_range(
        &self,
        pll: &Pll,
        clocking: &Clocking,
        board: Option<&String>,
        simulation: &mut Simulation,
    ) -> Result<Option<(&'static Range, f64)>> {
        let signals = &self.verilated.model.signals;
        let input = clocking.input_of(pll).filter(|rate| rate.is_known);
        for (number, range) in RANGES.iter().enumerate() {
            let member = format!("{}vgabench_range{number}", pll.scope);
            let holds =
                range.boards.is_empty() || board.is_some_and(|board| range.boards.contains(board));
            let Some(signal) = signals.iter().position(|signal| holds && *signal == member) else {
                continue;
            };
            let mut value = f64::from_bits(simulation.signal(signal)?);
            if range.is_a_rate {
                value *= match (input, range.name.as_str(), pll.feedback) {
                    _ if value == 0.0 => continue,
                    (Some(input), "VCO", Feedback::Closed(faster)) => faster * input.hz / 1e6,
                    (None, ..) | (_, "VCO", _) => continue,
                    (Some(input), ..) => input.hz / 1e6,
                };
            }
            if !range.allows(value) {
                return Ok(Some((range, value)));
            }
        }
        Ok(None)
    }

    /// Why a PLL gives no clock, unless that is the fault of another that feeds it.
    fn stop(
        &self,
        number: usize,
        clocking: &Clocking,
        simulator: &Simulator,
        simulation: &mut Simulation,
    ) -> Result<Option<Stop>> {
        let (model, plls) = (&self.verilated.model, &clocking.plls);
        let pll = &plls.all[number];
        let Some(feed) = pll.feed else {
            return Ok(Some(Stop::NoInput));
        };
        if !plls.runs(feed.clock) {
            return Ok(None);
        }
        if !plls.locks(number) {
            return Ok(Some(Stop::Feedback(pll.feedback)));
        }
        // A design may count for a while before it lets its PLL go.
        let mut clocks = 1 << 10;
        loop {
            simulation.signals_at(clocks * simulator.clock_ticks(), &[])?;
            let stop = if pll.read(simulation, model, "watch__DOT__vgabench_lost")? != 0 {
                Stop::InputIsStill
            } else if pll.read(simulation, model, "vgabench_reset")? != 0 {
                Stop::Reset
            } else {
                return Ok(None);
            };
            if clocks > A_WHILE {
                let maker = plls
                    .outputs
                    .get(&feed.clock.port)
                    .and_then(|output| output.pll);
                let is_its_fault = match maker {
                    Some(maker) => self.stop(maker, clocking, simulator, simulation)?.is_none(),
                    None => true,
                };
                return Ok(is_its_fault.then_some(stop));
            }
            clocks *= 2;
        }
    }

    /// What to call a PLL, and the line of its instance or, if the instance has it, of a `setting`.
    fn instance(
        &self,
        pll: &Pll,
        circuit: Option<&Circuit>,
        setting: &str,
    ) -> (String, Option<Location>) {
        let found = circuit.and_then(|circuit| {
            let own = circuit
                .signals
                .iter()
                .filter(|signal| signal.member.starts_with(&pll.scope));
            let connections = own.flat_map(|signal| {
                let writers = signal
                    .writers
                    .iter()
                    .map(|&id| circuit.assignments[id].place);
                writers.chain(signal.left_open_by.as_ref().map(|instance| instance.place))
            });
            let pin = connections
                .filter_map(|place| circuit.location(place))
                .min_by_key(|at| at.line)?;
            let source = self
                .project
                .sources
                .iter()
                .find(|source| source.path == pin.file)?;
            let instances = source.units.iter().flat_map(|unit| &unit.instances);
            let instance = instances
                .filter(|instance| instance.line <= pin.line)
                .max_by_key(|instance| instance.line)?;
            let lines = source
                .text
                .lines()
                .zip(1..=pin.line)
                .skip(instance.line.saturating_sub(1));
            let mut sets = lines.filter(|(text, _)| !setting.is_empty() && text.contains(setting));
            let line = sets.next().map_or(instance.line, |(_, line)| line);
            let part = parts::find(&instance.of).map_or(instance.of.as_str(), |part| part.name);
            Some((part, Location::new(pin.file, line)))
        });
        let (part, place) = found.unzip();
        (
            format!("the {} `{}`", part.unwrap_or("PLL"), label(&pll.scope)),
            place,
        )
    }
}

fn out_of_range(name: &str, range: &Range, value: f64, board: Option<&String>) -> Finding {
    let shown = |value: &f64| {
        if range.is_a_rate {
            megahertz(value * 1e6)
        } else {
            decimals(*value, 3)
        }
    };
    let allowed = match &range.allowed[..] {
        [least, greatest] => format!("{} to {}", decimals(*least, 3), shown(greatest)),
        all => format!("only {}", list(&Vec::from_iter(all.iter().map(shown)))),
    };
    let setting = format!("has {} =", range.name);
    let (what, help) = match range.name.as_str() {
        "INPUT" => ("is fed", "feed it another clock"),
        "DETECTOR" => (
            "divides its input to",
            "change the input's divider, and the multiplier in proportion",
        ),
        "VCO" => (
            "runs its oscillator (VCO) at",
            "choose a multiplier that brings it into range, and change the outputs' dividers in proportion",
        ),
        _ => (setting.as_str(), "choose other settings for the same rate"),
    };
    let board = board.filter(|_| !range.boards.is_empty());
    let part = board.map_or("the part".to_owned(), |board| {
        format!("the chip of the {board}")
    });
    let statement = format!(
        "{name} {what} {}, but {part} takes {allowed}",
        shown(&value)
    );
    Finding::error(Code::Synthesis, statement).help(help)
}

/// Why a PLL has stopped, and what to do.
fn explain(stop: Stop, pll: &Pll, circuit: Option<&Circuit>) -> (String, &'static str) {
    let (statement, help) = match stop {
        Stop::NoInput => return without_input(pll, circuit),
        Stop::InputIsStill => (
            "its input is still",
            "look at what gates that clock, or resets its divider",
        ),
        Stop::Reset => (
            "it stays in reset, or powered down",
            "look at the level and the polarity of what drives those pins",
        ),
        Stop::Feedback(Feedback::Unfit) => (
            "neither CLK0 nor CLK2X is fed back, so it never locks",
            "connect CLK0 to CLKFB, and set no CLK_FEEDBACK of \"NONE\"",
        ),
        Stop::Feedback(_) => (
            "none of its outputs is fed back, so it never locks",
            "connect its feedback input to the output that is meant for that",
        ),
    };
    (statement.to_owned(), help)
}

fn without_input(pll: &Pll, circuit: Option<&Circuit>) -> (String, &'static str) {
    let help = "connect its input to the board's clock";
    let still = "its input never changes".to_owned();
    let Some(circuit) = circuit else {
        return (still, help);
    };
    let cone = behind(circuit, &pll.member(INPUT_PIN), |_| false);
    let find = |is_it: &dyn Fn(usize, &Signal) -> bool| {
        let mut signals = cone.signals.iter().map(|&id| (id, &circuit.signals[id]));
        signals
            .find(|(id, signal)| is_it(*id, signal))
            .map(|(_, signal)| &signal.name)
    };
    let is_loose = |id, signal: &Signal| {
        signal.writers.is_empty() && !circuit.is_input(id) && !signal.is_obscure
    };
    let is_users = |signal: &Signal| signal.is_named() && circuit.location(signal.place).is_some();
    let sources = cone
        .signals
        .iter()
        .filter(|&&id| circuit.is_input(id))
        .count();
    if has_storage(circuit, &cone) {
        (still, "look at the logic that makes that clock")
    } else if let Some(name) = find(&|_, signal| {
        signal.left_open_by.is_some() && !["CLKINSEL", "CLKIN2"].contains(&signal.name.as_str())
    }) {
        (format!("the input `{name}` is not connected"), help)
    } else if let Some(name) = find(&|id, signal| is_loose(id, signal) && is_users(signal)) {
        (format!("nothing drives its input, `{name}`"), help)
    } else if let Some(name) = find(&|id, _| circuit.is_input(id)).filter(|_| sources == 1) {
        (
            format!("no clock comes to its input from `{name}`"),
            "connect its input to the board's clock, or name that with --pin clock=PORT",
        )
    } else {
        (still, help)
    }
}
