//! A thread for one kind of slow job, of which only the latest matters.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

type Job = Box<dyn FnOnce(&Turn) + Send>;

pub struct Worker {
    jobs: mpsc::Sender<(Job, Turn)>,
    latest: Arc<AtomicU64>,
}

pub struct Turn {
    number: u64,
    latest: Arc<AtomicU64>,
}

impl Turn {
    /// Whether nobody waits for this job any more.
    pub fn is_over(&self) -> bool {
        self.latest.load(Ordering::Relaxed) != self.number
    }
}

impl Default for Worker {
    fn default() -> Self {
        let (jobs, waiting) = mpsc::channel::<(Job, Turn)>();
        thread::spawn(move || {
            for (job, turn) in waiting.iter().filter(|(_, turn)| !turn.is_over()) {
                job(&turn);
            }
        });
        let latest = Arc::default();
        Self { jobs, latest }
    }
}

impl Worker {
    /// Does this in place of any earlier job.
    pub fn start(&self, job: impl FnOnce(&Turn) + Send + 'static) {
        let turn = Turn {
            number: self.cancel(),
            latest: self.latest.clone(),
        };
        let _ = self.jobs.send((Box::new(job), turn));
    }

    pub fn cancel(&self) -> u64 {
        self.latest.fetch_add(1, Ordering::Relaxed) + 1
    }
}
