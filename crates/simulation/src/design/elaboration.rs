//! Looking inside a design: its circuit, and the values that a run gives its registers.

use super::{Connected, Design};
use crate::sim::{Script, Simulation};
use anyhow::Result;
use circuit::{Circuit, Cone, Follow, Machine, Signal, SignalId, Slice};
use hdl::lints::Lint;
use ports::{Bit, VideoPins};
use signal::Colour;
use signal::units::Ticks;
use std::collections::HashMap;
use std::ops::Range;
use verilator::Generated;

pub struct Elaboration<'a> {
    pub circuit: Circuit,
    pub lints: &'a [Lint],
    pub connected: &'a Connected,
    /// The signal of each port.
    ports: Vec<SignalId>,
    dead_ends: Vec<usize>,
}

impl Design {
    /// `None` if the design is too large to be followed.
    pub fn elaboration<'a>(&'a self, connected: &'a Connected) -> Option<Elaboration<'a>> {
        let circuit = self.verilated.read_circuit()?;
        let model = &self.verilated.model;
        Some(Elaboration {
            ports: (0..model.ports.len())
                .map(|port| signal_of(&circuit, model, port))
                .collect::<Option<_>>()?,
            dead_ends: connected.glue.dead_ends(model),
            circuit,
            lints: &self.verilated.lints,
            connected,
        })
    }
}

pub(super) fn signal_of(circuit: &Circuit, model: &Generated, port: usize) -> Option<SignalId> {
    if model.is_inner_pin(port) {
        return circuit
            .signals
            .iter()
            .position(|signal| signal.member == model.signals[port]);
    }
    circuit.port(&model.ports[port].name)
}

impl Elaboration<'_> {
    pub fn video(&self) -> &VideoPins {
        &self.connected.video
    }

    pub fn slice(&self, bit: Bit) -> Slice {
        Slice {
            signal: self.ports[bit.port],
            bits: bit.position..bit.position + 1,
        }
    }

    /// Neighbouring bits make one slice, so that what feeds them is walked once.
    pub fn slices(&self, bits: &[Bit]) -> Vec<Slice> {
        let runs = bits.chunk_by(|a, b| a.port == b.port && a.position == b.position + 1);
        let slice = |run: &[Bit]| Slice {
            signal: self.ports[run[0].port],
            bits: run[run.len() - 1].position..run[0].position + 1,
        };
        runs.map(slice).collect()
    }

    pub fn cone(&self, bits: &[Bit]) -> Cone {
        self.circuit.cone(&self.slices(bits), Follow::Everything)
    }

    /// hsync for 0, and vsync for 1.
    pub fn sync(&self, axis: usize) -> Bit {
        [self.video().hsync, self.video().vsync][axis].expect("a connected design has both syncs")
    }

    /// The colour, and the pin that blanks it.
    pub fn colour_bits(&self) -> Vec<Bit> {
        let blank = self.video().blank.map(|blank| blank.bit);
        self.video()
            .colour
            .concat()
            .into_iter()
            .chain(blank)
            .collect()
    }

    pub fn video_bits(&self) -> Vec<Bit> {
        [self.colour_bits(), vec![self.sync(0), self.sync(1)]].concat()
    }

    /// All that reaches the monitor.
    pub fn video_cone(&self) -> Cone {
        self.cone(&self.video_bits())
    }

    /// The counters behind hsync and vsync.
    pub fn counters(&self) -> [Option<SignalId>; 2] {
        let behind = |axis, other| {
            self.circuit
                .counter_behind(self.slice(self.sync(axis)), other)
        };
        let across = behind(0, None);
        [across, behind(1, across)]
    }

    /// The signals that the simulation drives as clocks.
    fn clocks(&self) -> Vec<SignalId> {
        let glue = &self.connected.glue;
        let signal = |clock: &Bit| {
            let is_it = |signal: &Signal| signal.member == glue.signals[clock.port];
            (self.ports.get(clock.port).copied())
                .or_else(|| self.circuit.signals.iter().position(is_it))
        };
        glue.clocks.iter().filter_map(signal).collect()
    }

    /// The colour on a machine's pins.
    pub fn colour(&self, machine: &Machine) -> Option<Colour> {
        let level =
            |bit: &Bit| Some((machine.get(self.ports[bit.port])? >> bit.position & 1) as u32);
        if let Some(blank) = self.video().blank
            && level(&blank.bit)? == u32::from(blank.active_high)
        {
            return Some(Colour::BLACK);
        }
        let (mut values, mut depth) = ([0; 3], [0; 3]);
        for (channel, bits) in self.video().colour.iter().enumerate() {
            for bit in bits.iter().take(VideoPins::WATCHED_CHANNEL_BITS) {
                let is_inverted = self.video().video_on.is_some_and(|pin| !pin.active_high);
                values[channel] = values[channel] << 1 | level(bit)? ^ u32::from(is_inverted);
                depth[channel] += 1;
            }
        }
        Some(Colour::from_pins(values, depth))
    }

    /// Gives a machine the inputs that a script has after so many of its events.
    pub fn set_inputs(&self, machine: &mut Machine, script: &Script, events: usize) {
        let mut values = self.connected.simulator.initial_values(script);
        for (_, drive) in &script.events[..events] {
            drive.apply(&mut values);
        }
        for bit in script.events.iter().flat_map(|(_, drive)| &drive.bits) {
            machine.set(self.ports[bit.port], Some(values[bit.port].into()));
        }
    }

    /// For watching all that these bits depend on.
    pub fn probe(&self, slices: &[Slice]) -> Probe<'_> {
        let circuit = &self.circuit;
        let words = Vec::from_iter(slices.iter().map(|slice| circuit.whole(slice.signal)));
        let cone = circuit.cone(&words, Follow::WholeWords);
        let members = self.connected.glue.signals.iter().map(String::as_str);
        let members: HashMap<&str, usize> = members.zip(0..).collect();
        let mut kept = HashMap::new();
        for (id, signal) in circuit.signals.iter().enumerate() {
            let port = self.ports.iter().position(|&port| port == id);
            if let Some(index) = port.or(members.get(signal.member.as_str()).copied())
                && !self.dead_ends.contains(&index)
            {
                kept.insert(id, index);
                // Verilator may keep a register under the name of a wire that it drives.
                let copied = circuit
                    .sole_value(id)
                    .map_or(Vec::new(), |value| circuit.copies_behind(value));
                for source in copied
                    .into_iter()
                    .take_while(|&s| circuit.signals[s].width == signal.width)
                {
                    kept.entry(source).or_insert(index);
                }
            }
        }
        let mut blank = Machine::new(circuit, &cone.assignments);
        for &signal in cone
            .signals
            .iter()
            .filter(|&&id| circuit.signals[id].writers.is_empty())
        {
            blank.set(signal, Some(0));
        }
        let watched = cone
            .signals
            .iter()
            .filter(|&&id| circuit.sole_value(id).is_none() || circuit.signals[id].is_of_the_top);
        Probe {
            elaboration: self,
            watched: watched
                .filter_map(|id| Some((*id, *kept.get(id)?)))
                .collect(),
            blank,
            clocks: self.clocks(),
        }
    }
}

pub struct Probe<'a> {
    elaboration: &'a Elaboration<'a>,
    /// Each signal, and the simulation's number for it.
    watched: Vec<(SignalId, usize)>,
    blank: Machine<'a>,
    clocks: Vec<SignalId>,
}

impl<'a> Probe<'a> {
    /// The clock, if there is only one. A machine can run only then.
    pub fn clock(&self) -> Option<SignalId> {
        match (
            &self.clocks[..],
            self.elaboration.connected.simulator.waves.len(),
        ) {
            (&[only], 1) => Some(only),
            _ => None,
        }
    }

    /// Repeats a run, and gives a machine in its state at each of these ticks, which must rise.
    pub fn states(&self, script: &Script, ticks: &[Ticks]) -> Result<Vec<Machine<'a>>> {
        let mut simulation = Simulation::start(&self.elaboration.connected.simulator, script)?;
        let numbers = Vec::from_iter(self.watched.iter().map(|(_, number)| *number));
        let state = |&tick: &Ticks| {
            let (mut machine, values) =
                (self.blank.clone(), simulation.signals_at(tick, &numbers)?);
            for ((signal, _), value) in self.watched.iter().zip(values) {
                machine.set(*signal, Some(value.into()));
            }
            for &clock in &self.clocks {
                machine.set(clock, Some(0));
            }
            Ok(machine)
        };
        ticks.iter().map(state).collect()
    }

    /// Takes a machine from the first of these ticks to their end, with a script's inputs.
    pub fn run(&self, machine: &mut Machine, script: &Script, ticks: Range<Ticks>) {
        for tick in ticks.step_by(2) {
            let events = script.events.partition_point(|(at, _)| *at <= tick);
            if script.events[..events]
                .last()
                .is_some_and(|(at, _)| *at == tick)
            {
                self.elaboration.set_inputs(machine, script, events);
                machine.follow();
            }
            machine.tick(self.clocks[0]);
        }
    }
}
