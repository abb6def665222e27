//! A faster build of a design, made beside its runs once they prove long. They then move over to it.

use super::{Executable, Simulator};
use anyhow::{Context, Result};
use compile::program;
use signal::units::{Clocks, Ticks};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;
use verilator::{Fact, Glue};

/// A shorter simulation says little of its speed, and gains nothing from moving.
const SHORT: Duration = Duration::from_millis(100);
/// Compiling twice takes about five seconds, and saves up to half from then on.
const WORTH_COMPILING: Duration = Duration::from_secs(8);
/// Two frames at 640x480, or one at 1024x768.
const PIXELS_OF_A_TRIAL: u64 = 1 << 20;
/// So many pixels are looked at, and so far apart: a prime, which leaves no bit of a counter alike.
const SAMPLES: (u64, u64) = (40, 10_007);
const MOST_FACTS: usize = 32;

/// What is known in advance of a run.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub pixel_ticks: f64,
    pub end: Ticks,
}

pub struct SecondBuild {
    glue: Glue,
    /// The first build, and what runs it.
    first: Arc<Executable>,
    simulator: Simulator,
    /// By all runs together, until the build is started.
    spent: Mutex<Option<Duration>>,
    executable: OnceLock<Arc<Executable>>,
}

impl SecondBuild {
    /// `None` for one of our linked labs.
    pub fn of(glue: &Glue, simulator: &Simulator) -> Option<Arc<Self>> {
        Some(Arc::new(Self {
            glue: glue.clone(),
            first: simulator.executable()?.clone(),
            simulator: simulator.clone(),
            spent: Mutex::new(Some(Duration::ZERO)),
            executable: OnceLock::new(),
        }))
    }

    /// Hears that a run took so long over its latest batch, and has so many more like it to come.
    pub(super) fn hear(
        self: &Arc<Self>,
        took: Duration,
        batches_left: f64,
        pixel_ticks: f64,
    ) -> Option<&Arc<Executable>> {
        let clocks = (pixel_ticks / self.simulator.clock_ticks() as f64).round() as Clocks;
        let is_due = |spent: &mut Duration| {
            *spent += took;
            let in_all = spent.as_secs_f64() + took.as_secs_f64() * batches_left;
            let is_worth_it = in_all > WORTH_COMPILING.as_secs_f64();
            *spent > SHORT && (is_worth_it || program::has_second((&self.first.path, clocks)))
        };
        if self.spent.lock().ok()?.take_if(is_due).is_some() {
            let this = self.clone();
            // Nothing waits for it, and only speed depends on it.
            let _ = thread::Builder::new().spawn(move || this.build(clocks));
        }
        self.executable.get()
    }

    /// For a design with so many `clocks` a pixel.
    fn build(&self, clocks: Clocks) -> Result<()> {
        let glue = || {
            Ok(Glue {
                is_second_build: true,
                phases: self.phases(clocks)?,
                ..self.glue.clone()
            })
        };
        let at = |path: &Path| Executable {
            path: path.to_owned(),
            ..Executable::clone(&self.first)
        };
        // Whether a trial is over in time must not show in a report.
        let try_out = |path: &Path| {
            let mut simulation = self.simulator.running(at(path), path.parent()).start()?;
            simulation.run_to(PIXELS_OF_A_TRIAL * clocks.max(1) * simulation.clock_ticks)?;
            simulation.close()
        };
        let first = (self.first.path.as_path(), clocks);
        let path = program::build_second(&self.first.verilated, first, glue, try_out)?;
        self.executable.get_or_init(|| Arc::new(at(&path)));
        Ok(())
    }

    /// The bits that change within a pixel, and alike in every one. Resets are taken to be at rest.
    /// It is empty for a design without such a divider.
    fn phases(&self, clocks: Clocks) -> Result<Vec<Vec<Fact>>> {
        let (model, glue, simulator) = (&self.first.verilated.model, &self.glue, &self.simulator);
        let members = glue.movable_members(model).context("a run cannot move")?;
        if !(2..=8).contains(&clocks) || !glue.can_have_phases(model) {
            return Ok(Vec::new());
        }
        let is_a_member = |signal: &usize| members.contains(glue.signals[*signal].as_str());
        let signals = Vec::from_iter((0..glue.signals.len()).filter(is_a_member));
        let mut simulation = simulator.running((*self.first).clone(), None).start()?;
        let mut pixel = |sample: u64| -> Result<Vec<_>> {
            let tick = |phase: u64| (sample * SAMPLES.1 * clocks + phase) * simulator.clock_ticks();
            let values = |phase| simulation.signals_at(tick(phase), &signals);
            (0..clocks).map(values).collect()
        };
        let usual = pixel(1)?;
        let varying = |at: usize| {
            let differences = usual.iter().map(|values| values[at] ^ usual[0][at]);
            differences.fold(0, |mask, bits| mask | bits)
        };
        let mut masks = Vec::from_iter((0..signals.len()).map(varying));
        let mut ever_set = usual[0].clone();
        for sample in 2..=SAMPLES.0 {
            for (values, usual) in pixel(sample)?.iter().zip(&usual) {
                for (at, mask) in masks.iter_mut().enumerate() {
                    *mask &= !(values[at] ^ usual[at]);
                    ever_set[at] |= values[at];
                }
            }
        }
        if masks.iter().all(|&mask| mask == 0) {
            return Ok(Vec::new());
        }
        for reset in &simulator.resets {
            if let Ok(at) = signals.binary_search(&reset.bit.port) {
                masks[at] |= 1 << reset.bit.position;
            }
        }
        // The compiler does far more with a whole value than with some of its bits.
        for (mask, ever_set) in masks.iter_mut().zip(ever_set) {
            if *mask != 0 && ever_set & !*mask == 0 {
                *mask = u64::MAX;
            }
        }
        let facts = |values: &Vec<u64>| {
            let known = (0..signals.len()).filter(|&at| masks[at] != 0);
            Vec::from_iter(known.take(MOST_FACTS).map(|at| Fact {
                signal: signals[at],
                mask: masks[at],
                value: values[at] & masks[at],
            }))
        };
        Ok(usual.iter().map(facts).collect())
    }
}
