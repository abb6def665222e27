//! Looking inside a design: its circuit, and the values that a run gives its registers.

use super::{Connected, Design};
use crate::sim::{Script, Simulation};
use anyhow::Result;
use circuit::{Circuit, Clock, Cone, Follow, Machine, SignalId, Slice, mask};
use hdl::lints::Lint;
use ports::{Bit, VideoPins};
use signal::Colour;
use signal::units::Ticks;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use verilator::Glue;

pub struct Elaboration<'a> {
    pub circuit: &'a Circuit,
    pub lints: &'a [Lint],
    pub connected: &'a Connected,
    /// The signal of each port.
    ports: Vec<SignalId>,
    dead_ends: Vec<usize>,
}

impl Design {
    /// `None` if the design is too large to be followed.
    pub fn elaboration<'a>(&'a self, connected: &'a Connected) -> Option<Elaboration<'a>> {
        let ports = 0..self.model().ports.len();
        Some(Elaboration {
            circuit: self.circuit()?,
            lints: &self.verilated.lints,
            connected,
            ports: ports.map(|id| self.signal_of(id)).collect::<Option<_>>()?,
            dead_ends: connected.glue.dead_ends(self.model()),
        })
    }
}

impl Elaboration<'_> {
    pub fn video(&self) -> &VideoPins {
        &self.connected.video
    }

    pub fn signal(&self, port: usize) -> SignalId {
        self.ports[port]
    }

    pub fn slice(&self, bit: Bit) -> Slice {
        self.slices(&[bit]).remove(0)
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

    /// hsync for 0, and vsync for 1. The strobe of a plot interface stands for both.
    pub fn sync(&self, axis: usize) -> Bit {
        if let Some(pins) = &self.connected.plot {
            return pins.plot;
        }
        [self.video().hsync, self.video().vsync][axis].expect("a connected design has both syncs")
    }

    pub fn sync_pin(&self, axis: usize) -> Slice {
        self.slice(self.sync(axis))
    }

    /// The colour, and the pin that blanks it.
    pub fn colour_bits(&self) -> Vec<Bit> {
        let mut bits = self.video().colour.concat();
        bits.extend(self.video().blank.map(|blank| blank.bit));
        bits
    }

    pub fn colour_pins(&self) -> Vec<Slice> {
        self.slices(&self.colour_bits())
    }

    pub fn video_bits(&self) -> Vec<Bit> {
        if let Some(pins) = &self.connected.plot {
            return pins.outputs().concat();
        }
        [self.colour_bits(), vec![self.sync(0), self.sync(1)]].concat()
    }

    /// All that reaches the monitor.
    pub fn video_cone(&self) -> Cone {
        self.cone(&self.video_bits())
    }

    /// The counters behind hsync and vsync.
    pub fn counters(&self) -> [Option<SignalId>; 2] {
        let syncs = [self.sync_pin(0), self.sync_pin(1)];
        self.circuit.scan_counters(syncs)
    }

    /// The colour on a machine's pins.
    pub fn colour(&self, machine: &Machine) -> Option<Colour> {
        let level = |bit: &Bit| machine.bit(self.ports[bit.port], bit.position);
        if let Some(blank) = self.video().blank
            && level(&blank.bit)? == blank.active_high
        {
            return Some(Colour::BLACK);
        }
        let (mut values, mut depth) = ([0; 3], [0; 3]);
        for (channel, bits) in self.video().colour.iter().enumerate() {
            for bit in bits.iter().take(VideoPins::WATCHED_CHANNEL_BITS) {
                let is_inverted = self.video().video_on.is_some_and(|pin| !pin.active_high);
                values[channel] = values[channel] << 1 | u32::from(level(bit)? != is_inverted);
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

    /// Some 128 bits of a word, as a run has it now.
    fn stored(
        &self,
        run: &mut Simulation,
        signal: SignalId,
        word: usize,
        part: usize,
    ) -> Option<u128> {
        let (signal, members) = (&self.circuit.signals[signal], &self.connected.glue.members);
        let member = members.iter().position(|it| *it == signal.member)?;
        let bits = 128 * part as u32..signal.width.min(128 * (part as u32 + 1));
        // No piece of the simulation's splits 32 bits of a word.
        bits.clone().step_by(32).try_fold(0, |all, bit| {
            let at = word as u64 * u64::from(signal.width) + u64::from(bit);
            let (number, place) = Glue::place_of(member, signal.width, at)?;
            let piece =
                u128::from(run.signal(number).ok()? >> place) & mask((bits.end - bit).min(32));
            Some(all | piece << (bit - bits.start))
        })
    }

    /// The signal of a port, or of a stand-in's clock.
    fn driven(&self, bit: &Bit) -> Option<SignalId> {
        let port = self.ports.get(bit.port).copied();
        port.or_else(|| self.circuit.member(&self.connected.glue.signals[bit.port]))
    }

    /// The clocks that the simulation drives, each with its period.
    pub fn clock_periods(&self) -> Vec<(SignalId, Ticks)> {
        let clocks = self
            .connected
            .glue
            .clocks
            .iter()
            .zip(&self.connected.simulator.waves);
        Vec::from_iter(clocks.filter_map(|(bit, wave)| Some((self.driven(bit)?, wave.period()))))
    }

    /// For watching all that these bits depend on.
    pub fn probe(&self, slices: &[Slice]) -> Probe<'_> {
        let (circuit, glue) = (self.circuit, &self.connected.glue);
        let words = Vec::from_iter(slices.iter().map(|slice| circuit.whole(slice.signal)));
        let cone = circuit.cone(&words, Follow::WholeWords);
        let members: HashMap<&String, usize> = glue.signals.iter().zip(0..).collect();
        let mut kept = HashMap::new();
        for (id, signal) in circuit.signals.iter().enumerate() {
            let port = self.ports.iter().position(|&port| port == id);
            if let Some(index) = port.or(members.get(&signal.member).copied())
                && !self.dead_ends.contains(&index)
            {
                kept.insert(id, index);
                // Verilator may keep a register under the name of a wire that it drives.
                let copied = circuit.copied_by(id).into_iter();
                for source in copied.take_while(|&s| circuit.signals[s].width == signal.width) {
                    kept.entry(source).or_insert(index);
                }
            }
        }
        let (mut blank, mut watched) = (Machine::new(circuit, &cone.assignments), Vec::new());
        for &id in &cone.signals {
            if circuit.signals[id].writers.is_empty() {
                blank.set(id, Some(0));
            }
            if circuit.sole_value(id).is_none() || circuit.signals[id].is_of_the_top {
                watched.extend(kept.get(&id).map(|&index| (id, index)));
            }
        }
        let clock = |(number, bit): (usize, &Bit)| {
            let signal = self.driven(bit)?;
            cone.has(signal).then_some((number, signal, bit.position))
        };
        Probe {
            elaboration: self,
            watched,
            blank,
            clocks: glue.clocks.iter().enumerate().filter_map(clock).collect(),
        }
    }
}

pub struct Probe<'a> {
    elaboration: &'a Elaboration<'a>,
    /// Each signal, and the simulation's number for it.
    watched: Vec<(SignalId, usize)>,
    blank: Machine<'a>,
    /// Each clock that matters: the simulation's number for it, its signal and its bit.
    clocks: Vec<(usize, SignalId, u32)>,
}

impl<'a> Probe<'a> {
    /// Repeats a run, and gives a machine in its state at each of these ticks, which must rise.
    pub fn states(&self, script: &Script, ticks: &[Ticks]) -> Result<Vec<Machine<'a>>> {
        let mut simulation = Simulation::start(&self.elaboration.connected.simulator, script)?;
        let state = |&tick: &Ticks| self.state(&mut simulation, tick);
        ticks.iter().map(state).collect()
    }

    fn state(&self, simulation: &mut Simulation, tick: Ticks) -> Result<Machine<'a>> {
        let numbers = Vec::from_iter(self.watched.iter().map(|(_, number)| *number));
        let mut machine = self.blank.clone();
        let values = simulation.signals_at(tick, &numbers)?;
        for ((signal, _), value) in self.watched.iter().zip(values) {
            machine.set(*signal, Some(value.into()));
        }
        let clock = |&(number, signal, position): &(usize, SignalId, u32)| {
            let wave = self.elaboration.connected.simulator.waves[number];
            let ((level, next_edge), lasts) = (simulation.phase_of(number), [wave.low, wave.high]);
            Clock {
                signal,
                position,
                level,
                next_edge,
                lasts,
            }
        };
        machine.set_clocks(simulation.now(), self.clocks.iter().map(clock).collect());
        Ok(machine)
    }

    /// Takes a run on to a tick, and gives a machine that is ready to go on from there. It has the
    /// run's memories too, and so is true only until the run moves again.
    pub fn attached(&self, run: &Rc<RefCell<Simulation>>, tick: Ticks) -> Result<Machine<'a>> {
        let mut machine = self.state(&mut run.borrow_mut(), tick)?;
        let (elaboration, run, known) =
            (self.elaboration, run.clone(), RefCell::new(HashMap::new()));
        machine.memory = Some(Rc::new(move |signal, word, part| {
            let read = || elaboration.stored(&mut run.borrow_mut(), signal, word, part);
            *known
                .borrow_mut()
                .entry((signal, word, part))
                .or_insert_with(read)
        }));
        machine.rest();
        Ok(machine)
    }

    /// The same, each ready to run on.
    pub fn at_rest(&self, script: &Script, ticks: &[Ticks]) -> Result<Vec<Machine<'a>>> {
        let mut states = self.states(script, ticks)?;
        states.iter_mut().for_each(Machine::rest);
        Ok(states)
    }

    /// Takes a machine on to a tick, with a script's inputs.
    pub fn run(&self, machine: &mut Machine, script: &Script, end: Ticks) {
        // The simulation stops only at even ticks.
        let due = |tick: Ticks| {
            script
                .events
                .partition_point(|(at, _)| at.next_multiple_of(2) < tick)
        };
        while let Some((at, _)) = script.events.get(due(machine.now()))
            && let at = at.next_multiple_of(2)
            && at < end
        {
            machine.run_to(at);
            self.elaboration.set_inputs(machine, script, due(at + 1));
            machine.follow();
            machine.run_to(at + 1);
        }
        machine.run_to(end);
    }
}
