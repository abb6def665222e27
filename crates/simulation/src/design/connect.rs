//! Connecting to a design: from its ports to a simulator that is ready to run.

use super::clocks::Clocking;
use super::pll::{Plls, cone_through_plls};
use super::{Design, clocks, reset, unnamed};
use crate::sim::{Executable, Program, Script, SecondBuild, Simulator, Stopped, Wave};
use anyhow::{Result, bail, ensure};
use compile::verilate::{self, Verilated};
use compile::{missing, program};
use diagnostics::Finding;
use pinout::{Clock, Constraints, Pinout};
use ports::{Bit, Direction, VideoPins};
use std::path::Path;
use std::sync::Arc;
use text::words::list;
use vendor::hdmi::ENABLE_SWITCH;
use verilator::{Glue, Watch};

/// A design whose pins have been found.
pub struct Connected {
    pub simulator: Simulator,
    pub glue: Glue,
    pub video: VideoPins,
    pub tick_seconds: Option<f64>,
    /// The rate of each clock input in use, where that is known, and the same in words.
    pub clock_inputs: Vec<(f64, String)>,
    pub notes: Vec<String>,
    /// One that `is_cause` holds only if there are no syncs.
    pub pll_faults: Vec<Finding>,
    /// The roles of the ports before they were tried.
    pub pinout: Pinout,
}

impl Design {
    /// Finds the pins by name and confirms them by behaviour.
    pub fn connect(&self) -> Result<Connected> {
        (self.find_pins()).map_err(|error| self.project.data.scope.explain(error))
    }

    fn find_pins(&self) -> Result<Connected> {
        let pinout = self.pinout()?;
        let left_out = self.left_out(Some(&pinout.video))?;
        let mut connected = match clocks::driven(self.model(), &pinout.clocks)[..] {
            [] => self.try_each_clock(&pinout)?,
            _ => self.with_clocks(&pinout)?,
        };
        let ports = &connected.simulator.ports;
        let (name, place) = (self.top_name(), self.project.place(self.top));
        let mut top = format!("top = {name} ({place})");
        if let [listing] = &self.project.listings[..]
            && let Some(named) = &listing.top
            && !listing.has_top(name)
            && self.options.top.is_none()
        {
            let file = listing.file.display();
            top += &format!(", and not `{named}`, which {file} names");
        }
        let mut pins = pinout::describe(&connected.video, ports);
        if connected.video.order_is_guessed {
            pins +=
                " (the order of the colours is a guess, which a constraint file or --pin settles)";
        }
        let mut first_notes = vec![top, pins];
        first_notes.extend_from_slice(&self.project.notes);
        first_notes.extend_from_slice(&self.verilated.notes);
        first_notes.extend(left_out);
        connected.notes.splice(..0, first_notes);
        Ok(connected)
    }

    /// The note on the modules that are missing. Fails unless they are sure not to reach the video's
    /// pins, or any output if those are not all known.
    fn left_out(&self, video: Option<&VideoPins>) -> Result<Option<String>> {
        let (names, ports) = (&self.verilated.missing, &self.model().ports);
        if names.is_empty() {
            return Ok(None);
        }
        let mut watched = Vec::from_iter(0..ports.len());
        watched.retain(|&port| ports[port].direction != Direction::Input);
        if let Some(video) = video.filter(|video| video.is_whole()) {
            watched.retain(|&port| video.bits_with_blank().iter().any(|bit| bit.port == port));
        }
        let is_harmless = self.circuit().is_some_and(|circuit| {
            let slice = |&port: &usize| Some(circuit.whole(self.signal_of(port)?));
            let slices: Option<_> = watched.iter().map(slice).collect();
            slices.is_some_and(|all| !missing::is_needed(circuit, &cone_through_plls(circuit, all)))
        });
        ensure!(is_harmless, missing::error(&self.project, self.top, names));
        Ok(Some(format!(
            "no source defines {}; nothing of that reaches the monitor, so it was left out",
            list(names)
        )))
    }

    /// A simulator that watches any outputs, for testing a module that is not a whole design.
    pub fn watching(&self, ports: &[&str]) -> Result<(Simulator, Vec<Vec<Bit>>)> {
        let select = |port: &&str| pinout::select(port, &self.model().ports);
        let fields = ports.iter().map(select).collect::<Result<Vec<_>>>()?;
        let bits = fields.concat();
        ensure!(bits.len() <= 32, "at most 32 bits can be watched at once");
        self.left_out(None)?;
        let (simulator, ..) = self.simulator(&self.pinout()?, Watch::Bits(bits))?;
        ensure!(
            simulator.waves.len() == 1,
            "the module must have one clock, with a name such as `clk`"
        );
        Ok((simulator, fields))
    }

    /// The same simulator, built so that it can record every signal, in a file in `folder`.
    pub fn recording(&self, connected: &Connected, folder: &Path) -> Result<Simulator> {
        let verilated = verilate::verilate(&self.project, self.top, &self.options, true)?;
        let glue = Glue {
            records_waves: true,
            // Verilator keeps other variables in this build.
            signals: self.model().signals.clone(),
            ..connected.glue.clone()
        };
        Ok(Simulator {
            program: self.program(&verilated, &glue, Some(folder))?,
            second_build: None,
            ..connected.simulator.clone()
        })
    }

    fn program(
        &self,
        verilated: &Verilated,
        glue: &Glue,
        writes_in: Option<&Path>,
    ) -> Result<Program> {
        let (path, why_slow) = program::build(verilated, glue)?;
        Ok(Program::Child(Arc::new(Executable {
            path,
            why_slow,
            source_map: verilated.source_map.clone(),
            data_files: self.project.data.clone(),
            model_folder: verilated.folder.clone(),
            is_confined: verilated.is_confined,
            writes_in: writes_in.map(Path::to_owned),
            timeout: self.options.timeout,
            heard: Arc::default(),
        })))
    }

    fn pinout(&self) -> Result<Pinout> {
        let ports = &self.model().ports;
        let constraints = Constraints::read(&self.project.files.constraints, ports);
        let mut pinout = pinout::find(ports, &constraints, &self.options.pins)?;
        pinout.polarity_is_given |= self.options.trusts_names;
        let hsync = pinout.video.hsync;
        let is_inside = hsync.is_some_and(|bit| self.model().is_inner_pin(bit.port));
        if is_inside || !self.project.is_placed_by_constraints(self.top) {
            pinout.layout = None;
        }
        self.add_clocks_of_plls(&mut pinout);
        if let Some(clock) = pinout.clocks.first_mut()
            && self.options.clock_hz.is_some()
        {
            (clock.hz, clock.hz_from) = (self.options.clock_hz, "--clock".to_owned());
        }
        Ok(pinout)
    }

    /// A simulator whose clocks run as they would on the board.
    pub(super) fn simulator(
        &self,
        pinout: &Pinout,
        watch: Watch,
    ) -> Result<(Simulator, Glue, Clocking)> {
        let driven = clocks::driven(self.model(), &pinout.clocks);
        let (mut simulator, mut glue) = self.driving(driven.clone(), pinout, watch.clone())?;
        // A design that stops here will stop again in the check, where that becomes a finding.
        let traced = Plls::trace(self, &simulator, &glue.clocks, &pinout.clocks);
        let Some(plls) = unless_stopped(traced)? else {
            return Ok((simulator, glue, Clocking::default()));
        };
        // The loop for one clock takes no wave, so there a clock that never comes must be left out.
        let running = Vec::from_iter(driven.iter().copied().filter(|clock| plls.runs(*clock)));
        if running.len() < driven.len().min(2) {
            (simulator, glue) = self.driving(running, pinout, watch)?;
        }
        let clocking = self.time(&mut simulator, plls, &pinout.clocks, &glue.clocks);
        Ok((simulator, glue, clocking))
    }

    fn driving(
        &self,
        mut driven: Vec<Bit>,
        pinout: &Pinout,
        watch: Watch,
    ) -> Result<(Simulator, Glue)> {
        let model = self.model();
        if driven.is_empty() {
            driven.extend(pinout.clocks.first().map(|clock| clock.bit));
        }
        ensure!(
            !driven.is_empty(),
            "no clock was found; {}",
            self.remedy("clock", Direction::Output)
        );
        let glue = Glue {
            signals: [model.signals.clone(), model.variables()].concat(),
            clocks: driven,
            watch,
            records_waves: false,
            portable: std::env::var_os("VGABENCH_PORTABLE").is_some(),
            is_second_build: false,
            phases: Vec::new(),
        };
        let program = self.program(&self.verilated, &glue, None)?;
        let mut simulator = Simulator::new(program, model.ports.clone(), pinout);
        simulator
            .clock_ports
            .retain(|&port| model.ports[port].width == 1);
        simulator.waves = vec![Wave::PLAIN; glue.clocks.len()];
        simulator.lock_signals = clocks::stand_in_signals(model, "locked");
        Ok((simulator, glue))
    }

    fn with_clocks(&self, pinout: &Pinout) -> Result<Connected> {
        let mut video = pinout.video.clone();
        let name = self.top_name();
        let mut notes = Vec::new();
        if video.colour.iter().all(Vec::is_empty) {
            ensure!(
                self.is_a_sync_module(pinout),
                "`{name}` has no colour pins that could be recognised; {}",
                self.remedy("rgb", Direction::Input)
            );
            video.video_on = self.video_on(pinout)?;
            let video_on = Vec::from_iter(video.video_on.map(|pin| pin.bit));
            video.colour.fill(video_on);
            video.blank = None;
            notes.push(format!(
                "`{name}` has no colour, so it is judged as a sync module"
            ));
        }
        if video.hsync.is_none() || video.vsync.is_none() {
            let [hsync, vsync] = self.find_unnamed_syncs(pinout)?;
            (video.hsync, video.vsync) = (video.hsync.or(hsync), video.vsync.or(vsync));
            let syncs = [("hsync", video.hsync), ("vsync", video.vsync)];
            if let Some((role, _)) = syncs.iter().find(|(_, bit)| bit.is_none()) {
                bail!(
                    "no output of `{name}` is named like {role} or pulses like it; {}",
                    self.remedy(role, Direction::Input)
                );
            }
            notes.push("the syncs were found by how they pulse".to_owned());
        }
        let (mut simulator, glue, clocking) =
            self.simulator(pinout, Watch::Video(video.clone()))?;
        let mut wiring = clocking.notes.clone();
        wiring.extend(unless_stopped(reset::confirm(&mut simulator, pinout))?.unwrap_or_default());
        for (line, bit) in simulator.lines.iter() {
            wiring.push(format!("{} = {}", line.role(), bit.name(&simulator.ports)));
        }
        self.refuse_a_mere_stage(&simulator)?;
        simulator.second_build = SecondBuild::of(&self.verilated, &glue, &simulator);
        if !wiring.is_empty() {
            notes.push(wiring.join(", "));
        }
        let faults = unless_stopped(self.pll_faults(&simulator, &clocking, pinout, &video))?;
        Ok(Connected {
            simulator,
            glue,
            video,
            tick_seconds: clocking.tick_seconds,
            clock_inputs: clocking.inputs,
            notes,
            pll_faults: faults.unwrap_or_default(),
            pinout: pinout.clone(),
        })
    }

    /// A module that only passes syncs on has no fault: what would feed it is missing.
    fn refuse_a_mere_stage(&self, simulator: &Simulator) -> Result<()> {
        let inputs = pinout::sync_inputs(&simulator.ports);
        if inputs.len() < 2 {
            return Ok(());
        }
        let pulses = reset::pulses(simulator, &Script::default(), reset::A_WHILE);
        ensure!(
            unless_stopped(pulses)? != Some(false),
            "`{}` takes its syncs from the inputs {} and makes none, so it is only part of a design; \
             add the module that joins the parts (for a block design or a schematic, the HDL that \
             the vendor's tool generates), or choose another with --top",
            self.top_name(),
            pinout::list(inputs.into_iter())
        );
        Ok(())
    }

    fn find_unnamed_syncs(&self, pinout: &Pinout) -> Result<[Option<Bit>; 2]> {
        let model = self.model();
        let bits = unnamed::candidates(&model.ports, &pinout.video);
        let (simulator, ..) = self.simulator(pinout, Watch::Bits(bits.clone()))?;
        let found = unnamed::syncs(&simulator, &bits)?;
        if found[0].is_some() || simulator.resets.is_empty() {
            return Ok(found);
        }
        let inverted = reset::inverted(&simulator, 0..simulator.resets.len());
        unnamed::syncs(&inverted, &bits)
    }

    /// No input is named as a clock that matters, so tries those whose edges trigger something.
    fn try_each_clock(&self, pinout: &Pinout) -> Result<Connected> {
        let model = self.model();
        let inputs = model.ports.iter().enumerate().filter(|(index, port)| {
            let is_reset = pinout.resets.iter().any(|reset| reset.bit.port == *index);
            port.direction == Direction::Input
                && port.width == 1
                && !is_reset
                && pinout.wires.iter().all(|wire| wire.port != *index)
                && model.edge_memory(*index).is_some()
        });
        for (port, _) in inputs.take(4) {
            let clock = Clock {
                bit: Bit { port, position: 0 },
                hz: self.options.clock_hz,
                hz_from: "--clock".to_owned(),
                is_an_oscillator: false,
            };
            let mut pinout = pinout.clone();
            pinout.clocks = vec![clock];
            let attempt = self.with_clocks(&pinout)?;
            if reset::pulses(&attempt.simulator, &Script::default(), 200_000)? {
                return Ok(attempt);
            }
        }
        self.with_clocks(pinout)
    }

    fn remedy(&self, role: &str, other_than: Direction) -> String {
        let ports = self.model().ports.iter();
        let ports = pinout::list(ports.filter(|port| port.direction != other_than));
        format!("name it with --pin {role}=PORT, from {ports}, or choose another module with --top")
    }
}

impl Connected {
    /// The signal that makes the picture show an HDMI encoder's enable, if it is taken at one.
    pub fn enable_switch(&self) -> Option<usize> {
        let signals = &self.glue.signals;
        let (core, _) = signals[self.video.hsync?.port].split_once("vgabench_pin_")?;
        let switch = format!("{core}{ENABLE_SWITCH}");
        signals.iter().position(|signal| *signal == switch)
    }

    /// Whether the syncs pulse with these inputs.
    pub fn pulses_with(&self, script: &Script) -> Result<bool> {
        reset::pulses(&self.simulator, script, reset::A_WHILE)
    }
}

fn unless_stopped<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is::<Stopped>() => Ok(None),
        result => result.map(Some),
    }
}
