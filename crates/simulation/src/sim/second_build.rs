//! A faster build of a design, made beside its runs once they prove long. They then move over to it.

use super::{Executable, Program, Simulator, tuning};
use anyhow::Result;
use compile::program;
use compile::verilate::Verilated;
use signal::units::{Clocks, Ticks};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;
use verilator::Glue;

/// A shorter simulation says little of its speed, and gains nothing from moving.
const SHORT: Duration = Duration::from_millis(100);
/// Compiling twice takes about five seconds, and saves up to half from then on.
const WORTH_COMPILING: Duration = Duration::from_secs(8);
/// Two frames at 640x480, or one at 1024x768.
const PIXELS_OF_A_TRIAL: u64 = 1 << 20;

/// What is known in advance of a run.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub pixel_ticks: f64,
    pub end: Ticks,
}

pub struct SecondBuild {
    verilated: Arc<Verilated>,
    glue: Glue,
    /// The first build, and what runs it.
    first: Arc<Executable>,
    simulator: Simulator,
    /// By all runs together.
    spent: Mutex<Duration>,
    is_started: AtomicBool,
    executable: OnceLock<Arc<Executable>>,
}

impl SecondBuild {
    /// `None` for one of our linked labs.
    pub fn of(verilated: &Arc<Verilated>, glue: &Glue, simulator: &Simulator) -> Option<Arc<Self>> {
        let Program::Child(first) = &simulator.program else {
            return None;
        };
        Some(Arc::new(Self {
            verilated: verilated.clone(),
            glue: glue.clone(),
            first: first.clone(),
            simulator: simulator.clone(),
            spent: Mutex::default(),
            is_started: false.into(),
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
        let clocks_a_pixel = (pixel_ticks / self.simulator.clock_ticks() as f64).round() as Clocks;
        let mut spent = self.spent.lock().ok()?;
        *spent += took;
        let in_all = spent.as_secs_f64() + took.as_secs_f64() * batches_left;
        if *spent > SHORT
            && !self.is_started.load(Ordering::Relaxed)
            && (in_all > WORTH_COMPILING.as_secs_f64()
                || program::has_second((&self.first.path, clocks_a_pixel)))
        {
            self.is_started.store(true, Ordering::Relaxed);
            let this = self.clone();
            // Nothing waits for it, and only speed depends on it.
            let _ = thread::Builder::new().spawn(move || {
                if let Ok(executable) = this.build(clocks_a_pixel) {
                    let _ = this.executable.set(executable);
                }
            });
        }
        self.executable.get()
    }

    fn build(&self, clocks_a_pixel: Clocks) -> Result<Arc<Executable>> {
        let model = &self.verilated.model;
        // Whether a trial is over in time must not show in a report.
        let on_trial = |path: &Path, writes_in: Option<&Path>| Simulator {
            program: Program::Child(Arc::new(Executable {
                path: path.to_owned(),
                writes_in: writes_in.map(Path::to_owned),
                heard: Arc::default(),
                ..Executable::clone(&self.first)
            })),
            ..self.simulator.clone()
        };
        let glue = || {
            let first = on_trial(&self.first.path, None);
            Ok(Glue {
                is_second_build: true,
                phases: tuning::phases(model, &self.glue, &first, clocks_a_pixel)?,
                ..self.glue.clone()
            })
        };
        let try_out = |path: &Path| {
            let simulator = on_trial(path, path.parent());
            let end = PIXELS_OF_A_TRIAL * clocks_a_pixel.max(1) * simulator.clock_ticks();
            simulator.start()?.finish_at(end)
        };
        let first = (self.first.path.as_path(), clocks_a_pixel);
        Ok(Arc::new(Executable {
            path: program::build_second(&self.verilated, first, glue, try_out)?,
            ..Executable::clone(&self.first)
        }))
    }
}
