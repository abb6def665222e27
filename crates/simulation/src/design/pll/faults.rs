//! Findings on PLLs: one that gives no clock, and one that is set beyond its range.

use super::inputs::{behind, cone_through_plls, has_storage, reaches};
use super::{Feedback, INPUT_PIN, Pll};
use crate::design::clocks::label;
use crate::design::reset::A_WHILE;
use crate::design::{Connected, Design};
use crate::sim::Simulation;
use anyhow::Result;
use circuit::Circuit;
use diagnostics::{Code, Finding, Location};
use ports::Bit;
use text::words::{decimals, list, megahertz};
use vendor::parts;
use vendor::ranges::{RANGES, Range};

/// Why a PLL gives no clock, and what to do.
type Reason = (String, &'static str);

struct Examination<'a> {
    design: &'a Design,
    connected: &'a Connected,
    simulation: Simulation,
}

pub fn faults(design: &Design, connected: &Connected) -> Result<Vec<Finding>> {
    let (plls, mut faults) = (&connected.plls, Vec::new());
    if plls.all.is_empty() {
        return Ok(faults);
    }
    let mut examination = Examination {
        design,
        connected,
        simulation: connected.simulator.start()?,
    };
    for (number, pll) in plls.all.iter().enumerate() {
        if !plls.needed_outputs(number).is_empty() {
            faults.extend(examination.beyond_its_range(pll)?);
            let reason = examination.why_stopped(number)?;
            faults.extend(reason.and_then(|reason| examination.without_clock(number, reason)));
        }
    }
    Ok(faults)
}

impl Examination<'_> {
    /// The first range that it misses.
    fn beyond_its_range(&mut self, pll: &Pll) -> Result<Option<Finding>> {
        let Connected { plls, pinout, .. } = self.connected;
        let board = (pinout.layout.as_ref()).and_then(|it| Some(&it.fit.as_ref()?.board.name));
        let input = plls.input_of(pll).filter(|rate| rate.is_known);
        for (number, range) in RANGES.iter().enumerate() {
            let member = format!("{}vgabench_range{number}", pll.scope);
            let board = board.filter(|own| range.boards.contains(own));
            let holds = range.boards.is_empty() || board.is_some();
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
                let mut finding = out_of_range(&name, range, value, board);
                finding.location = location;
                return Ok(Some(finding));
            }
        }
        Ok(None)
    }

    /// `None` if it runs, or if another that feeds it is at fault.
    fn why_stopped(&mut self, number: usize) -> Result<Option<Reason>> {
        let (plls, pll) = (&self.connected.plls, &self.connected.plls.all[number]);
        let Some(feed) = pll.feed else {
            return Ok(Some(without_input(pll, self.design.circuit())));
        };
        if !plls.runs(feed.clock) {
            return Ok(None);
        }
        if !plls.locks(number) {
            return Ok(Some(without_feedback(pll)));
        }
        // A design may count for a while before it lets its PLL go.
        let (simulation, mut clocks) = (&mut self.simulation, 1 << 10);
        loop {
            simulation.run_to(clocks * simulation.clock_ticks)?;
            let (reason, help) = if pll.read(simulation, "watch__DOT__vgabench_lost")? != 0 {
                let help = "look at what gates that clock, or resets its divider";
                ("its input is still", help)
            } else if pll.read(simulation, "vgabench_reset")? != 0 {
                let help = "look at the level and the polarity of what drives those pins";
                ("it stays in reset, or powered down", help)
            } else {
                return Ok(None);
            };
            if clocks > A_WHILE {
                return Ok(match plls.maker_of(feed.clock) {
                    Some(maker) if self.why_stopped(maker)?.is_some() => None,
                    _ => Some((reason.to_owned(), help)),
                });
            }
            clocks *= 2;
        }
    }

    fn without_clock(&self, number: usize, (reason, help): Reason) -> Option<Finding> {
        let (design, Connected { plls, video, .. }) = (self.design, self.connected);
        let feeds = |bits: Vec<Bit>| {
            design.circuit().is_none_or(|circuit| {
                let pins = bits.iter().filter_map(|bit| design.signal_of(bit.port));
                let cone = cone_through_plls(circuit, pins.map(|id| circuit.whole(id)).collect());
                reaches(circuit, &cone, &plls.all[number].scope)
            })
        };
        let (name, location) = name_and_line(design, &plls.all[number], "");
        let message = format!("{name} gives no clock: {reason}");
        let is_miswired = !plls.locks(number) && design.verilated.missing.is_empty();
        let is_cause = feeds(video.hsync.into_iter().chain(video.vsync).collect());
        let mut finding = if is_cause {
            Finding::error(Code::NoSync, message)
        } else if is_miswired || feeds(video.bits()) {
            Finding::warning(Code::Undriven, message)
        } else {
            // A PLL that nothing on the screen needs may well be switched off, or fed by a missing module.
            return None;
        };
        (finding.is_cause, finding.location) = (is_cause, location);
        Some(finding.help(help))
    }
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
    let part = board.map_or("part".to_owned(), |board| format!("chip of the {board}"));
    let value = shown(&value);
    let message = format!("{name} {what} {value}, but the {part} takes {allowed}");
    Finding::error(Code::Synthesis, message).help(help)
}

fn without_feedback(pll: &Pll) -> Reason {
    let (what, help) = if pll.feedback == Feedback::Unfit {
        let help = "connect CLK0 to CLKFB, and set no CLK_FEEDBACK of \"NONE\"";
        ("neither CLK0 nor CLK2X", help)
    } else {
        let help = "connect its feedback input to the output that is meant for that";
        ("none of its outputs", help)
    };
    (format!("{what} is fed back, so it never locks"), help)
}

fn without_input(pll: &Pll, circuit: Option<&Circuit>) -> Reason {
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
        let name = &port.name;
        (format!("no clock comes to its input from `{name}`"), help)
    } else {
        (still, help)
    }
}
