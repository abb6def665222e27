//! Findings on PLLs: one that gives no clock, and one that is set beyond its range.

use super::inputs::{behind, cone_through_plls, has_storage, reaches};
use super::{Feedback, INPUT_PIN, Pll};
use crate::design::Design;
use crate::design::clocks::{Clocking, label};
use crate::design::reset::A_WHILE;
use crate::sim::{Simulation, Simulator};
use anyhow::Result;
use circuit::Circuit;
use diagnostics::{Code, Finding, Location};
use pinout::Pinout;
use ports::{Bit, VideoPins};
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

struct Examination<'a> {
    design: &'a Design,
    clocking: &'a Clocking,
    board: Option<&'a String>,
    simulation: Simulation,
    clock_ticks: u64,
}

impl Design {
    /// One that `is_cause` holds only if there are no syncs.
    pub(in crate::design) fn pll_faults(
        &self,
        simulator: &Simulator,
        clocking: &Clocking,
        pinout: &Pinout,
        video: &VideoPins,
    ) -> Result<Vec<Finding>> {
        let (plls, mut faults) = (&clocking.plls, Vec::new());
        if plls.all.is_empty() {
            return Ok(faults);
        }
        let fit = pinout
            .layout
            .as_ref()
            .and_then(|layout| layout.fit.as_ref());
        let mut examination = Examination {
            design: self,
            clocking,
            board: fit.map(|fit| &fit.board.name),
            simulation: simulator.start()?,
            clock_ticks: simulator.clock_ticks(),
        };
        for (number, pll) in plls.all.iter().enumerate() {
            if !plls.needed_outputs(number).is_empty() {
                faults.extend(examination.beyond_its_range(pll)?);
                let stop = examination.stop(number)?;
                faults.extend(stop.and_then(|stop| without_clock(self, pll, stop, video)));
            }
        }
        Ok(faults)
    }
}

impl Examination<'_> {
    /// The first range that it misses.
    fn beyond_its_range(&mut self, pll: &Pll) -> Result<Option<Finding>> {
        let input = self.clocking.input_of(pll).filter(|rate| rate.is_known);
        for (number, range) in RANGES.iter().enumerate() {
            let member = format!("{}vgabench_range{number}", pll.scope);
            let holds =
                range.boards.is_empty() || self.board.is_some_and(|own| range.boards.contains(own));
            let Some(signal) = self.design.model().signal(&member).filter(|_| holds) else {
                continue;
            };
            let mut value = f64::from_bits(self.simulation.signal(signal)?);
            if range.is_a_rate {
                value *= match (input, range.name.as_str(), pll.feedback) {
                    _ if value == 0.0 => continue,
                    (Some(input), "VCO", Feedback::Closed(faster)) => faster * input.hz / 1e6,
                    (None, ..) | (_, "VCO", _) => continue,
                    (Some(input), ..) => input.hz / 1e6,
                };
            }
            if !range.allows(value) {
                let (name, location) = name_and_line(self.design, pll, &range.name);
                let finding = out_of_range(&name, range, value, self.board);
                return Ok(Some(Finding {
                    location,
                    ..finding
                }));
            }
        }
        Ok(None)
    }

    /// Why a PLL gives no clock, unless that is the fault of another that feeds it.
    fn stop(&mut self, number: usize) -> Result<Option<Stop>> {
        let (plls, pll) = (&self.clocking.plls, &self.clocking.plls.all[number]);
        let feed = match pll.feed {
            None => return Ok(Some(Stop::NoInput)),
            Some(feed) if !plls.runs(feed.clock) => return Ok(None),
            Some(_) if !plls.locks(number) => return Ok(Some(Stop::Feedback(pll.feedback))),
            Some(feed) => feed,
        };
        // A design may count for a while before it lets its PLL go.
        let mut clocks = 1 << 10;
        loop {
            self.simulation.run_to(clocks * self.clock_ticks)?;
            let stop = if pll.read(&mut self.simulation, "watch__DOT__vgabench_lost")? != 0 {
                Stop::InputIsStill
            } else if pll.read(&mut self.simulation, "vgabench_reset")? != 0 {
                Stop::Reset
            } else {
                return Ok(None);
            };
            if clocks > A_WHILE {
                return Ok(match plls.maker_of(feed.clock) {
                    Some(maker) if self.stop(maker)?.is_some() => None,
                    _ => Some(stop),
                });
            }
            clocks *= 2;
        }
    }
}

fn without_clock(design: &Design, pll: &Pll, stop: Stop, video: &VideoPins) -> Option<Finding> {
    let feeds = |bits: Vec<Bit>| {
        design.circuit().is_none_or(|circuit| {
            let pins = bits.iter().filter_map(|bit| design.signal_of(bit.port));
            let cone = cone_through_plls(circuit, pins.map(|pin| circuit.whole(pin)).collect());
            reaches(circuit, &cone, &pll.scope)
        })
    };
    let (name, location) = name_and_line(design, pll, "");
    let (reason, help) = explain(stop, pll, design.circuit());
    let message = format!("{name} gives no clock: {reason}");
    let is_miswired = matches!(stop, Stop::NoInput | Stop::Feedback(_));
    let is_cause = feeds(video.hsync.into_iter().chain(video.vsync).collect());
    let mut finding = if is_cause {
        Finding::error(Code::NoSync, message)
    } else if is_miswired && design.verilated.missing.is_empty() || feeds(video.bits()) {
        Finding::warning(Code::Undriven, message)
    } else {
        // A PLL that nothing on the screen needs may well be switched off, or fed by a missing module.
        return None;
    };
    (finding.is_cause, finding.location) = (is_cause, location);
    Some(finding.help(help))
}

/// What to call a PLL, and the line of its instance or, if the instance has it, of a `setting`.
fn name_and_line(design: &Design, pll: &Pll, setting: &str) -> (String, Option<Location>) {
    let (part, location) = instance(design, pll, setting).unzip();
    let name = format!("the {} `{}`", part.unwrap_or("PLL"), label(&pll.scope));
    (name, location)
}

fn instance<'a>(design: &'a Design, pll: &Pll, setting: &str) -> Option<(&'a str, Location)> {
    let (circuit, mut connections) = (design.circuit()?, Vec::new());
    for (id, signal) in circuit.signals.iter().enumerate() {
        if signal.member.starts_with(&pll.scope) {
            connections.extend(circuit.writers(id).map(|writer| writer.place));
            connections.extend(signal.left_open_by.as_ref().map(|instance| instance.place));
        }
    }
    let connections = connections.iter().filter_map(|&at| circuit.location(at));
    let pin = connections.min_by_key(|at| at.line)?;
    let mut sources = design.project.sources.iter();
    let source = sources.find(|source| source.path == pin.file)?;
    let instances = source.units.iter().flat_map(|unit| &unit.instances);
    let above = instances.filter(|instance| instance.line <= pin.line);
    let instance = above.max_by_key(|instance| instance.line)?;
    let lines = source.text.lines().zip(1..=pin.line);
    let mut own = lines.filter(|&(_, line)| line >= instance.line);
    let set = own.find(|(text, _)| !setting.is_empty() && text.contains(setting));
    let line = set.map_or(instance.line, |(_, line)| line);
    let part = parts::find(&instance.of).map_or(instance.of.as_str(), |part| part.name);
    Some((part, Location::new(pin.file, line)))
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
    let part = board.map_or("part".to_owned(), |board| format!("chip of the {board}"));
    let value = shown(&value);
    let message = format!("{name} {what} {value}, but the {part} takes {allowed}");
    Finding::error(Code::Synthesis, message).help(help)
}

/// Why a PLL has stopped, and what to do.
fn explain(stop: Stop, pll: &Pll, circuit: Option<&Circuit>) -> (String, &'static str) {
    let (message, help) = match stop {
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
    (message.to_owned(), help)
}

fn without_input(pll: &Pll, circuit: Option<&Circuit>) -> (String, &'static str) {
    let help = "connect its input to the board's clock";
    let still = "its input never changes".to_owned();
    let Some(circuit) = circuit else {
        return (still, help);
    };
    let cone = behind(circuit, &pll.member(INPUT_PIN), |_| false);
    let signals = || cone.signals.iter().map(|&id| (id, &circuit.signals[id]));
    let open = signals().find(|(_, signal)| {
        signal.left_open_by.is_some() && !["CLKINSEL", "CLKIN2"].contains(&signal.name.as_str())
    });
    let loose = signals().find(|&(id, signal)| {
        let is_users = signal.is_named() && circuit.location(signal.place).is_some();
        is_users && signal.writers.is_empty() && !circuit.is_input(id) && !signal.is_obscure
    });
    let inputs = Vec::from_iter(signals().filter(|&(id, _)| circuit.is_input(id)));
    if has_storage(circuit, &cone) {
        (still, "look at the logic that makes that clock")
    } else if let Some((_, pin)) = open {
        (format!("the input `{}` is not connected", pin.name), help)
    } else if let Some((_, wire)) = loose {
        (format!("nothing drives its input, `{}`", wire.name), help)
    } else if let [(_, port)] = inputs[..] {
        let help = "connect its input to the board's clock, or name that with --pin clock=PORT";
        (
            format!("no clock comes to its input from `{}`", port.name),
            help,
        )
    } else {
        (still, help)
    }
}
