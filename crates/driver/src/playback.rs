//! Frames for looking at rather than judging. They show whatever can be shown, even of a design
//! that fails.

use super::dut::Dut;
use super::mode::{self, Mode};
use super::plan::Plan;
use super::screen::Screen;
use super::sequencer::Sequencer;
use super::wiring::read;
use crate::no_signal;
use anyhow::{Result, bail};
use diagnostics::Shown;
use ports::Port;
use signal::Timing;
use signal::levels::Batches;
use signal::monitor::Lock;
use signal::typing::{Key, Line, Waveform, keyboard, uart};
use signal::units::NO_END;
use simulation::sim::{Drive, Simulation, Stopped};
use std::fmt;
use std::sync::Arc;

/// There is nothing to show, and that is the design's fault.
#[derive(Debug)]
pub struct NoPicture(String);

impl fmt::Display for NoPicture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "there is no picture to show: {}", self.0)
    }
}

impl std::error::Error for NoPicture {}

/// Whether a playback failed because the design has no picture, or stopped.
pub fn is_the_designs_fault(error: &anyhow::Error) -> bool {
    error.is::<NoPicture>() || error.is::<Stopped>()
}

enum Feed {
    /// Stops after each frame, so that inputs can change in time for the next.
    Simulation(Box<Simulation>),
    Trace(Batches),
}

pub struct Playback {
    screen: Screen,
    feed: Feed,
    is_improvised: bool,
    is_steady: bool,
    sequencer: Sequencer,
    baud: u32,
}

impl Playback {
    pub fn start(dut: Arc<Dut>, plan: &Plan) -> Result<Self> {
        let found = mode::search(&dut, &plan.opening())?;
        let lock = match &found {
            Ok(lock) => *lock,
            Err(activity) => {
                let findings = no_signal::findings(&dut, activity)?;
                let timing = dut.presumed_timing();
                Lock::improvised(activity, timing.vertical.total())
                    .ok_or_else(|| NoPicture(findings[0].message.clone()))?
            }
        };
        let mode = Mode::new(&dut, lock);
        if !mode.can_be_scanned() {
            bail!(NoPicture(
                "its frames are far larger than any timing's; `vgabench check` says more"
                    .to_owned()
            ));
        }
        Ok(Self {
            is_improvised: found.is_err(),
            ..Self::in_mode(dut, mode, plan)?
        })
    }

    /// For a plan that opens like the one in which this mode was found.
    pub(super) fn in_mode(dut: Arc<Dut>, mode: Mode, plan: &Plan) -> Result<Self> {
        let sequencer = Sequencer::beside(&plan.typing, &dut.wiring.lines, &mode);
        let (script, first) = (plan.script(&mode), mode.tick_before(0));
        let mut screen = Screen::new(dut.clone(), mode, plan);
        let feed = match dut.source.simulator() {
            Some(simulator) => {
                let mut simulation = Simulation::start(simulator, &script)?;
                screen.next(|| (simulation.now() < first).then(|| simulation.advance(first)))?;
                Feed::Simulation(Box::new(simulation))
            }
            None => Feed::Trace(dut.source.play(&script, NO_END)?),
        };
        Ok(Self {
            screen,
            feed,
            is_improvised: false,
            is_steady: true,
            sequencer,
            baud: plan.typing.baud(),
        })
    }

    pub fn mode(&self) -> &Mode {
        &self.screen.mode
    }

    /// Whether the syncs kept their places in the frame that `next` gave last.
    pub(super) fn is_steady(&self) -> bool {
        self.is_steady
    }

    /// Whether a sync is missing, so that the picture's place is a guess.
    pub fn is_improvised(&self) -> bool {
        self.is_improvised
    }

    pub fn timing(&self) -> &Timing {
        &self.screen.mode.timing
    }

    /// The inputs that can be set, each with its value while nobody touches it, and its value now.
    pub fn inputs(&self) -> Vec<(Port, u64, u64)> {
        if let Feed::Trace(_) = self.feed {
            return Vec::new();
        }
        let dut = &self.screen.dut;
        dut.wiring
            .settable()
            .iter()
            .filter(|&&port| {
                dut.wiring.ports[port].width > 1
                    || dut.wiring.wires.iter().all(|wire| wire.port != port)
            })
            .map(|&port| {
                (
                    dut.wiring.ports[port].clone(),
                    dut.wiring.idle[port],
                    self.screen.value_of(port),
                )
            })
            .collect()
    }

    /// What to give `set` to leave an input alone.
    pub fn value_at_rest(&self, name: &str) -> u64 {
        let wiring = &self.screen.dut.wiring;
        (wiring.select(name)).map_or(0, |bits| read(&bits, &wiring.idle))
    }

    /// Changes an input just before the next frame.
    pub fn set(&mut self, name: &str, value: u64) -> Result<()> {
        let drive = self.screen.dut.wiring.assign(name, value)?;
        self.drive(&drive)
    }

    pub fn drive(&mut self, drive: &Drive) -> Result<()> {
        self.screen.note_drive(drive);
        match &mut self.feed {
            Feed::Simulation(simulation) => simulation.drive(drive),
            Feed::Trace(_) => bail!("a trace's inputs cannot be changed"),
        }
    }

    pub fn has_a_keyboard(&self) -> bool {
        matches!(self.feed, Feed::Simulation(_))
            && self.screen.dut.wiring.require(&Line::KEYBOARD).is_ok()
    }

    /// Has the keyboard tell of a key, as the next frame starts.
    pub fn move_key(&mut self, key: Key, is_down: bool) -> Result<()> {
        self.screen.dut.wiring.require(&Line::KEYBOARD)?;
        self.send(&keyboard::waveform(&[(key, is_down)]))
    }

    /// Starts to send these on the serial line, as the next frame starts.
    pub fn send_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.screen.dut.wiring.require(&[Line::Uart])?;
        self.send(&uart::waveform(bytes, self.baud))
    }

    fn send(&mut self, wave: &Waveform) -> Result<()> {
        let Feed::Simulation(simulation) = &mut self.feed else {
            bail!("a trace's inputs cannot be changed");
        };
        simulation.schedule(self.sequencer.send(wave, simulation.now()));
        Ok(())
    }

    /// Whether some of that has yet to arrive.
    pub fn is_sending(&self) -> bool {
        matches!(&self.feed, Feed::Simulation(simulation) if simulation.now() < self.sequencer.end())
    }

    /// The next frame, or `None` at the end of a trace.
    pub fn next(&mut self, with_raster: bool) -> Result<Option<Shown>> {
        let screen = &mut self.screen;
        let end = screen.mode.tick_before(screen.frames_seen() + 1);
        let line = screen.mode.lock.line.period;
        let raster = screen.next(|| match &mut self.feed {
            Feed::Simulation(simulation) if simulation.now() < end => Some(simulation.advance(end)),
            Feed::Simulation(simulation) => Some(simulation.advance(simulation.now() + line)),
            Feed::Trace(batches) => batches.next(),
        })?;
        self.is_steady = raster.as_ref().is_some_and(|raster| !raster.disturbed)
            && screen.scanner.irregularities().iter().all(Option::is_none);
        screen.scanner.forget_faults();
        Ok(raster.map(|raster| {
            let shown = Shown {
                picture: screen.picture(&raster),
                raster: with_raster.then(|| screen.whole(&raster)),
                measured: screen.mode.measured(&screen.dut, Some(screen.placement())),
            };
            screen.scanner.recycle(raster);
            shown
        }))
    }
}
