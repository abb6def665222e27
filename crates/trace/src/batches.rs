//! Turns a trace's samples, which may repeat a level or a time, into batches of real changes.

use super::Sample;
use anyhow::Result;
use signal::levels::{Batch, Change, Levels};

const MAX_CHANGES: usize = 1 << 15;

/// A reader of one format. Each call gives the next sample, never earlier than the one before.
pub(super) trait Samples: FnMut() -> Result<Option<Sample>> {}
impl<F: FnMut() -> Result<Option<Sample>>> Samples for F {}

pub(super) struct Batches<S> {
    /// `None` after the end or an error.
    samples: Option<S>,
    /// The newest sample. Another at the same tick may still replace it.
    unsettled: Option<Sample>,
    levels: Option<Levels>,
    batch: Batch,
}

impl<S: Samples> Batches<S> {
    pub fn new(samples: S) -> Self {
        Self {
            samples: Some(samples),
            unsettled: None,
            levels: None,
            batch: Batch::default(),
        }
    }

    fn fill(&mut self) -> Result<Option<Batch>> {
        while let Some(samples) = &mut self.samples {
            let next = samples()?;
            if next.is_none() {
                self.samples = None;
            }
            let Some((tick, levels)) = std::mem::replace(&mut self.unsettled, next) else {
                continue;
            };
            if next.is_none_or(|(next_tick, _)| next_tick > tick)
                && let Some(full) = self.settle(tick, levels)
            {
                return Ok(Some(full));
            }
        }
        Ok(Some(std::mem::take(&mut self.batch)).filter(|last| !last.changes.is_empty()))
    }

    /// Records a sample, and returns the batch before it if that had no room.
    fn settle(&mut self, tick: u64, mut levels: Levels) -> Option<Batch> {
        for (sync, unknown) in [
            (Levels::HSYNC, Levels::HSYNC_UNKNOWN),
            (Levels::VSYNC, Levels::VSYNC_UNKNOWN),
        ] {
            if levels.has(unknown) {
                levels.0 = levels.0 & !sync | self.levels.unwrap_or_default().0 & sync;
            }
        }
        let mut full = None;
        if self.levels.replace(levels) != Some(levels) {
            if self.batch.changes.len() == MAX_CHANGES
                || !self.batch.changes.is_empty() && tick - self.batch.start > u64::from(u32::MAX)
            {
                self.batch.end = tick;
                full = Some(std::mem::take(&mut self.batch));
            }
            if self.batch.changes.is_empty() {
                self.batch.start = tick;
            }
            let offset = (tick - self.batch.start) as u32;
            self.batch.changes.push(Change { offset, levels });
        }
        self.batch.end = tick.saturating_add(1);
        full
    }
}

impl<S: Samples> Iterator for Batches<S> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        let batch = self.fill();
        if batch.is_err() {
            (self.samples, self.batch) = (None, Batch::default());
        }
        batch.transpose()
    }
}
