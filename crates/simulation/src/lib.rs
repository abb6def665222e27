//! A running design. In: a user's paths or one of our labs, and a script of inputs. Out: the changes
//! on its pins. Its clocks and its reset are found by trying them.

pub mod design;
mod own;
pub mod sim;
mod waves;

pub use own::{OwnLab, Rtl};

use anyhow::{Result, ensure};
use compile::Options;
use design::{Connected, Design};
use host::threads::with_a_deep_stack;
use itertools::Itertools;
use ports::VideoPins;
use signal::levels::{Batch, Batches, Levels};
use signal::units::Ticks;
use sim::{Script, Simulation, Simulator};
use std::ops::Range;
use std::path::{Path, PathBuf};
use trace::{Trace, is_trace};

pub struct Source {
    kind: Kind,
    /// Unknown for a design that says nowhere how fast its clock is.
    pub tick_seconds: Option<f64>,
    /// Bits of red, green and blue.
    pub depth: [u32; 3],
    /// Red and blue may be the other way round.
    pub order_is_guessed: bool,
    /// What was assumed.
    pub notes: Vec<String>,
}

enum Kind {
    Linked(Simulator, OwnLab),
    Design(Box<Design>, Box<Connected>),
    Trace(Trace),
}

impl Source {
    /// Our RTL as it was built in, or a copy of it in the folder `rtl`.
    pub fn own(lab: OwnLab, rtl: Option<&Path>, options: Options) -> Result<Self> {
        let kind = match own::linked(&lab)? {
            Some(simulator) if rtl.is_none() && !options.looks_inside() => {
                Kind::Linked(simulator, lab.clone())
            }
            _ => Self::compiled(|| own::design(&lab, rtl, options))?.kind,
        };
        Ok(Self {
            kind,
            tick_seconds: Some(0.5 / lab.clock_hz),
            depth: lab.depth,
            order_is_guessed: false,
            notes: Vec::new(),
        })
    }

    /// A user's folder, source files or trace.
    pub fn open(paths: &[PathBuf], options: Options) -> Result<Self> {
        // A `.txt` among other files may be a memory's contents.
        let is_a_trace = |path: &&PathBuf| {
            is_trace(path) && (paths.len() == 1 || path.extension().is_none_or(|e| e != "txt"))
        };
        let Some(path) = paths.iter().find(is_a_trace) else {
            return Self::compiled(|| Design::read(paths, options));
        };
        ensure!(
            paths.len() == 1,
            "{} is a trace, which is checked on its own; give only that path",
            path.display()
        );
        ensure!(
            !options.looks_inside(),
            "only the pins of a trace are read; to look inside a design, give its sources"
        );
        let mut trace = Trace::open(path, &options.pins)?;
        trace.retime(options.clock_hz, options.labs_clock_hz)?;
        Ok(Self {
            tick_seconds: Some(trace.tick_seconds),
            depth: trace.depth,
            order_is_guessed: trace.order_is_guessed,
            notes: trace.notes.clone(),
            kind: Kind::Trace(trace),
        })
    }

    fn compiled(read: impl FnOnce() -> Result<Design> + Send) -> Result<Self> {
        // Both steps may read the design's circuit.
        let (connected, design) = with_a_deep_stack(|| {
            let mut design = read()?;
            anyhow::Ok((design.connect_as_it_is()?, design))
        })??;
        Ok(Self {
            tick_seconds: connected.tick_seconds,
            depth: connected.video.depth(),
            order_is_guessed: connected.video.order_is_guessed,
            notes: connected.notes.clone(),
            kind: Kind::Design(Box::new(design), Box::new(connected)),
        })
    }

    /// `None` for a trace.
    pub fn simulator(&self) -> Option<&Simulator> {
        match &self.kind {
            Kind::Linked(simulator, _) => Some(simulator),
            Kind::Design(_, connected) => Some(&connected.simulator),
            Kind::Trace(_) => None,
        }
    }

    pub fn simulator_mut(&mut self) -> Option<&mut Simulator> {
        match &mut self.kind {
            Kind::Linked(simulator, _) => Some(simulator),
            Kind::Design(_, connected) => Some(&mut connected.simulator),
            Kind::Trace(_) => None,
        }
    }

    /// `None` for a trace, and for our RTL as it was built in.
    pub fn design(&self) -> Option<(&Design, &Connected)> {
        match &self.kind {
            Kind::Design(design, connected) => Some((design, connected)),
            Kind::Linked(..) | Kind::Trace(_) => None,
        }
    }

    /// The pins of a design that has only syncs and, perhaps, video-on.
    pub fn sync_module(&self) -> Option<&VideoPins> {
        let video = &self.design()?.1.video;
        video.is_of_a_sync_module().then_some(video)
    }

    /// Ticks a clock, if there is exactly one clock.
    pub fn clock_ticks(&self) -> Option<u64> {
        let simulator = self.simulator()?;
        (simulator.waves.len() == 1).then(|| simulator.clock_ticks())
    }

    /// Whether the design runs on an input, and not on a PLL's output.
    pub fn runs_on_an_input(&self) -> bool {
        let Some((_, connected)) = self.design() else {
            return self.simulator().is_some();
        };
        let ports = connected.simulator.ports.len();
        connected.glue.clocks.iter().all(|clock| clock.port < ports)
    }

    /// The levels at the start of a stretch of a run, then each change in it, with ticks counted from there.
    pub fn watch(
        &self,
        script: &Script,
        ticks: Range<Ticks>,
    ) -> Result<impl Iterator<Item = Result<(Ticks, Levels)>> + use<>> {
        let (Range { start, end }, mut at_start) = (ticks, None);
        let within = move |batch: Batch| {
            let mut changes = Vec::new();
            for (tick, levels) in batch.timed().take_while(|(tick, _)| *tick < end) {
                if tick <= start {
                    at_start = Some((0, levels));
                } else {
                    changes.push((tick - start, levels));
                }
            }
            itertools::chain(at_start.take_if(|_| batch.end > start), changes)
        };
        let goes_on = move |batch: &Result<Batch>| batch.as_ref().is_ok_and(|it| it.end < end);
        let batches = self.play(script, end)?.take_while_inclusive(goes_on);
        Ok(batches.map_ok(within).flatten_ok())
    }

    /// The changes from the beginning. A simulation follows `script` up to tick `end`, and a trace
    /// runs until it is over.
    pub fn play(&self, script: &Script, end: Ticks) -> Result<Batches> {
        let simulator = match &self.kind {
            Kind::Linked(simulator, _) => simulator,
            Kind::Design(_, connected) => &connected.simulator,
            Kind::Trace(trace) => return trace.batches(),
        };
        let mut simulation = Simulation::start(simulator, script)?;
        Ok(Box::new(std::iter::from_fn(move || {
            (simulation.now() < end).then(|| simulation.advance(end))
        })))
    }
}
