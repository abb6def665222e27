//! Frames for looking at rather than judging. They show whatever can be shown, even of a design
//! that fails.

use crate::lamps::{Eye, Lamps};
use crate::{Dut, Input, Mode, Plan, Screen, no_signal, read};
use anyhow::{Context, Result, bail, ensure};
use diagnostics::Shown;
use hdl::signals::Value;
use itertools::Itertools;
use ports::Bit;
use signal::levels::Batches;
use signal::monitor::{Lock, Scanner};
use signal::typing::Line;
use signal::units::{Frames, NO_END, Ticks};
use signal::{Frame, Timing};
use simulation::sim::{Drive, Printed, Saved, Simulation, Stopped};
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

/// `None` in place of such a failure, where the design's ordinary run will report it.
pub fn unless_dark<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if is_the_designs_fault(&error) => Ok(None),
        result => result.map(Some),
    }
}

pub enum Feed {
    /// Stops after each frame, so that inputs can change in time for the next.
    Simulation(Box<Simulation>),
    Trace(Batches),
}

impl Feed {
    fn simulation(&mut self) -> Result<&mut Simulation> {
        match self {
            Self::Simulation(simulation) => Ok(simulation),
            Self::Trace(_) => bail!("a trace's inputs cannot be changed"),
        }
    }
}

/// What a design has on its lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Devices {
    pub keyboard: bool,
    /// One is named, or the design has enabled it.
    pub mouse: bool,
    /// Those two have one connector, so only the one that is given an input first can be used.
    pub shares_a_connector: bool,
    pub rx: bool,
    /// Only if the settings ask to receive.
    pub tx: bool,
}

/// A playback that has been put by between two frames.
pub type Checkpoint = Playback<Simulation<Saved>>;

pub struct Playback<F = Feed> {
    screen: Screen,
    feed: F,
    /// The lines of each device that has been given an input.
    used: Vec<&'static [Line]>,
    is_improvised: bool,
    /// Those of the raster that `next` gave last.
    samples: Vec<f64>,
    /// Whether the syncs kept their places in the frame that `next` gave last.
    pub(crate) is_steady: bool,
    values: Option<Vec<Value>>,
    eye: Eye,
}

impl<F> Playback<F> {
    fn with<Other>(&self, feed: Other) -> Playback<Other> {
        Playback {
            feed,
            screen: self.screen.clone(),
            used: self.used.clone(),
            is_improvised: self.is_improvised,
            samples: self.samples.clone(),
            is_steady: self.is_steady,
            values: self.values.clone(),
            eye: self.eye.clone(),
        }
    }
}

impl Checkpoint {
    pub fn resume(&self) -> Result<Playback> {
        Ok(self.with(Feed::Simulation(Box::new(self.feed.resume()?))))
    }

    pub fn bytes(&self) -> usize {
        self.feed.bytes()
    }
}

impl Playback {
    pub fn start(dut: Arc<Dut>, plan: &Plan) -> Result<Self> {
        if dut.plots() {
            bail!("a plot interface has no video signal; `vgabench dump` saves its cells");
        }
        let found = Mode::find(&dut, &plan.opening())?;
        let is_improvised = found.is_err();
        let mode = found.or_else(|activity| {
            let why = NoPicture(no_signal::finding(&dut, &activity)?.message);
            let lock = Lock::improvised(&activity, dut.presumed_timing().vertical.total());
            anyhow::Ok(Mode::new(&dut, lock.ok_or(why)?))
        })?;
        if !mode.can_be_scanned() {
            let why = "its frames are far larger than any timing's; `vgabench check` says more";
            bail!(NoPicture(why.to_owned()));
        }
        let mut playback = Self::in_mode(&dut, &mode, plan)?;
        playback.is_improvised = is_improvised;
        // Where the picture starts is known only once a frame has been seen.
        if !playback.signal_names().is_empty() {
            let mut scout = Self::in_mode(&dut, &mode, plan)?;
            unless_dark(scout.next(false))?;
            playback.screen.framing.origin = scout.screen.framing.origin;
        }
        Ok(playback)
    }

    /// For a plan that opens like the one in which this mode was found.
    pub fn in_mode(dut: &Arc<Dut>, mode: &Mode, plan: &Plan) -> Result<Self> {
        let mut script = plan.script(dut, mode);
        script.listens = dut.source.design().is_some_and(|it| it.0.prints());
        let screen = Screen::new(dut, mode, plan);
        let feed = match dut.source.simulator() {
            Some(simulator) => Feed::Simulation(Box::new(Simulation::start(simulator, &script)?)),
            None => Feed::Trace(dut.source.play(&script, NO_END)?),
        };
        Ok(Self {
            screen,
            feed,
            used: plan.typing.lines(),
            is_improvised: false,
            samples: Vec::new(),
            is_steady: true,
            values: None,
            eye: Eye::new(dut, mode),
        })
    }

    /// Sets what the design prints before that frame apart from what it prints in it.
    pub fn run_up_to_frame_zero(&mut self) -> Result<()> {
        let first = self.mode().tick_before(0);
        if let Feed::Simulation(simulation) = &mut self.feed {
            self.screen
                .next(|| (simulation.now() < first).then(|| simulation.advance(first)))?;
        }
        Ok(())
    }

    /// `None` for a trace, and if the design's state cannot be saved.
    pub fn checkpoint(&mut self) -> Result<Option<Checkpoint>> {
        let Feed::Simulation(simulation) = &mut self.feed else {
            return Ok(None);
        };
        let mut checkpoint = simulation.checkpoint()?.map(|saved| self.with(saved));
        checkpoint
            .iter_mut()
            .for_each(|it| it.screen.scanner.shrink());
        Ok(checkpoint)
    }

    /// As it stands before the next frame. A trace has none.
    pub fn into_simulation(self) -> Option<Simulation> {
        match self.feed {
            Feed::Simulation(simulation) => Some(*simulation),
            Feed::Trace(_) => None,
        }
    }

    pub fn mode(&self) -> &Mode {
        &self.screen.mode
    }

    /// Whether a sync is missing, so that the picture's place is a guess.
    pub fn is_improvised(&self) -> bool {
        self.is_improvised
    }

    pub fn timing(&self) -> &Timing {
        &self.screen.mode.timing
    }

    /// An input's level in the frame that `next` gave last.
    pub fn level_of(&self, bit: Bit) -> bool {
        read(&[bit], &self.screen.values) == 1
    }

    /// What to give `set` to leave an input alone.
    pub fn value_at_rest(&self, name: &str) -> u64 {
        let wiring = &self.screen.dut.wiring;
        read(&wiring.select(name).unwrap_or_default(), &wiring.idle)
    }

    /// Changes an input just before the next frame.
    pub fn set(&mut self, name: &str, value: u64) -> Result<()> {
        self.drive(&self.screen.dut.wiring.assign(name, value)?)
    }

    pub fn drive(&mut self, drive: &Drive) -> Result<()> {
        drive.apply(&mut self.screen.values);
        let simulation = self.feed.simulation()?;
        let tick = simulation.now().max(self.screen.mode.tick_before(0));
        simulation.schedule(vec![(tick, drive.clone())]);
        Ok(())
    }

    pub fn devices(&self) -> Devices {
        let (dut, wiring) = (&self.screen.dut, &self.screen.dut.wiring);
        let reads = |line| {
            wiring
                .lines
                .get(&line)
                .is_some_and(|bit| dut.reads(bit.port))
        };
        dut.source
            .simulator()
            .map_or(Devices::default(), |simulator| Devices {
                keyboard: wiring.require(&Line::KEYBOARD).is_ok() && reads(Line::KeyboardData),
                mouse: simulator.expects_a_mouse,
                shares_a_connector: simulator.expects_a_mouse && wiring.shares_a_connector(),
                rx: reads(Line::Uart),
                tx: simulator.tx.is_some(),
            })
    }

    /// The first frame for which such an input can still be given. That is the coming one, or for a
    /// key or the mouse the one after, since those are sent before their frame. At the start it is 0.
    pub fn first_open_frame(&self, kind: fn(String) -> Input) -> Frames {
        self.first_frame_for(&kind(String::new()))
    }

    fn first_frame_for(&self, input: &Input) -> Frames {
        let now = match &self.feed {
            Feed::Simulation(simulation) if simulation.now() > 0 => simulation.now(),
            _ => return 0,
        };
        let mut frame = self.screen.frames_seen;
        while self.mode().tick_before(frame) < now {
            frame += 1;
        }
        frame + Frames::from(matches!(input, Input::Key(_) | Input::Mouse(_)))
    }

    /// Goes on as if its plan had had this input too. It changes nothing if it fails.
    pub fn give(&mut self, input: &Input) -> Result<()> {
        let (open, (flag, entry)) = (self.first_frame_for(input), input.words());
        let (screen, mut alone) = (&mut self.screen, Plan::default());
        let simulation = self.feed.simulation()?;
        ensure!(
            alone
                .add(&screen.dut, input)?
                .is_some_and(|frame| frame >= open),
            "{flag} {entry} comes too late; give it for frame {open} or a later one"
        );
        let used = Vec::from_iter(
            self.used
                .iter()
                .copied()
                .chain(alone.typing.lines())
                .sorted()
                .dedup(),
        );
        screen.dut.wiring.can_take(&used)?;
        self.used = used;
        simulation
            .peripherals
            .add(&alone.typing, |frame| screen.mode.tick_before(frame));
        for (frame, drive) in alone.changes {
            simulation.schedule(vec![(screen.mode.tick_before(frame), drive.clone())]);
            // Those that are past have had their effect on the screen's values.
            screen
                .plan
                .changes
                .retain(|(other, _)| *other >= screen.frames_seen);
            screen.plan.changes.push((frame, drive));
        }
        Ok(())
    }

    /// Whether a text that has started has yet to arrive.
    pub fn is_sending(&self) -> bool {
        matches!(&self.feed, Feed::Simulation(it) if it.peripherals.is_sending(it.now()))
    }

    /// What the design has sent on its serial line since this was last asked, if the settings want that.
    pub fn take_received(&mut self) -> Vec<u8> {
        (self.feed.simulation()).map_or(Vec::new(), |it| it.peripherals.take_received())
    }

    /// What has gone wrong on the lines so far: a mouse that was not enabled, or a framing error.
    pub fn notes(&self) -> Vec<String> {
        match &self.feed {
            Feed::Simulation(simulation) => simulation.peripherals.notes(),
            Feed::Trace(_) => Vec::new(),
        }
    }

    /// The name of each number among the signals that the settings watch.
    pub fn signal_names(&self) -> Vec<&str> {
        let design = self.screen.dut.source.design();
        design.map_or(Vec::new(), |it| it.0.signal_names())
    }

    /// Their values as the picture that `next` gave last started. `None` if that moment was missed,
    /// since the syncs jumped.
    pub fn signal_values(&self) -> Option<&[Value]> {
        self.values.as_deref()
    }

    /// The LEDs and digits at the end of the frame that `next` gave last, if the settings show them.
    pub fn lamps(&self) -> Lamps {
        self.eye.lamps()
    }

    /// What the design has printed since this was last asked, if the settings want that.
    pub fn take_printed(&mut self) -> Printed {
        (self.feed.simulation()).map_or(Printed::default(), Simulation::take_printed)
    }

    /// The next frame, or `None` at the end of a trace.
    pub fn next(&mut self, with_raster: bool) -> Result<Option<Shown>> {
        let watches = !self.signal_names().is_empty();
        let screen = &mut self.screen;
        let (line, dut) = (screen.mode.lock.line.period, screen.dut.clone());
        // Just into the next raster. That is `tick_before` its frame, unless the syncs have jumped.
        let end = (screen.scanner.start() + screen.mode.lock.frame.period + line / 16) & !1;
        // Jitter must not close that frame to inputs.
        let planned = screen.mode.tick_before(screen.frames_seen + 1);
        let end = if end.abs_diff(planned) < line / 32 {
            planned
        } else {
            end
        };
        let mut due = watches.then(|| screen.coming_tick());
        self.values = None;
        let raster = screen.next(|| match &mut self.feed {
            Feed::Simulation(simulation) => {
                let now = simulation.now();
                if let Some(tick) = due.take_if(|tick| now >= *tick)
                    && let Some((design, _)) = dut.source.design().filter(|_| now < tick + 2)
                {
                    match design.signal_values(simulation) {
                        Ok(values) => self.values = Some(values),
                        Err(error) => return Some(Err(error)),
                    }
                }
                let limit = if now < end { end } else { now + line };
                let limit = due.map_or(limit, |due| due.min(limit));
                Some(self.eye.watch(simulation, limit))
            }
            Feed::Trace(batches) => batches.next(),
        })?;
        self.eye.perceive();
        self.is_steady = raster.as_ref().is_some_and(|raster| !raster.disturbed)
            && screen.scanner.irregularities().iter().all(Option::is_none);
        screen.scanner.forget_faults();
        Ok(raster.map(|mut raster| {
            self.samples = std::mem::take(&mut raster.samples);
            let shown = Shown {
                picture: screen.picture(&raster),
                raster: with_raster.then(|| screen.crop(&raster, raster.size())),
                measured: screen.mode.measured(&screen.dut, Some(screen.placement())),
            };
            screen.scanner.recycle(raster);
            shown
        }))
    }

    pub fn raster_size(&self) -> (u32, u32) {
        Scanner::size(&self.mode().lock, &self.mode().grid)
    }

    /// The first tick after the monitor took a pixel of the frame that `next` gave last. `None` if
    /// that frame ended before it.
    pub fn tick_after(&self, (x, y): (u32, u32)) -> Option<Ticks> {
        let (mode, origin) = (self.mode(), self.screen.framing.origin);
        let (width, height) = self.raster_size();
        let (width, row) = (i64::from(width), i64::from(origin.1) + i64::from(y));
        let index = (row * width + i64::from(origin.0) + i64::from(x))
            .rem_euclid(width * i64::from(height));
        let first = self.samples.get((index / width) as usize)?;
        Some((first + (index % width) as f64 * mode.grid.pixel) as Ticks + 1)
    }

    /// The next picture of a simulation.
    pub fn picture(&mut self) -> Result<Frame> {
        let shown = self.next(false)?.context("a simulation has no end")?;
        Ok(shown.picture)
    }
}
