//! Turns a trace's samples, which may repeat a level or a time, into batches of real changes.

use super::Sample;
use anyhow::{Context, Result};
use signal::levels::{Batch, Batches, Change, Levels};
use std::sync::mpsc::{self, SyncSender};
use std::{iter, mem, thread};

const MAX_CHANGES: usize = 1 << 15;

pub struct Batcher {
    sender: SyncSender<Batch>,
    /// The newest sample. Another at the same tick may still replace it.
    unsettled: Option<Sample>,
    levels: Option<Levels>,
    batch: Batch,
}

/// Runs a reader on a thread of its own, a batch ahead. It stops once its batches are dropped.
pub fn of(read: impl FnOnce(&mut Batcher) -> Result<()> + Send + 'static) -> Result<Batches> {
    let (sender, batches) = mpsc::sync_channel(0);
    let mut batcher = Batcher {
        sender,
        unsettled: None,
        levels: None,
        batch: Batch::default(),
    };
    let reader = thread::Builder::new().spawn(move || {
        read(&mut batcher)?;
        if let Some(last) = batcher.unsettled {
            batcher.settle(last)?;
            batcher.sender.send(batcher.batch)?;
        }
        Ok(())
    });
    let reader = reader.context("cannot start a thread")?;
    let error = iter::once_with(|| reader.join().expect("a reader reports its faults"));
    let error = error.filter_map(Result::err).map(Err);
    Ok(Box::new(batches.into_iter().map(Ok).chain(error)))
}

impl Batcher {
    /// Takes a sample, which is never earlier than the one before.
    pub fn push(&mut self, sample: Sample) -> Result<()> {
        match self.unsettled.replace(sample) {
            Some(earlier) if earlier.0 < sample.0 => self.settle(earlier),
            _ => Ok(()),
        }
    }

    fn settle(&mut self, (tick, mut levels): Sample) -> Result<()> {
        let kept = (u32::from(levels.has(Levels::HSYNC_UNKNOWN)) * Levels::HSYNC)
            | (u32::from(levels.has(Levels::VSYNC_UNKNOWN)) * Levels::VSYNC);
        levels.0 |= self.levels.unwrap_or_default().0 & kept;
        let batch = &mut self.batch;
        if self.levels.replace(levels) != Some(levels) {
            let is_far = !batch.changes.is_empty() && tick - batch.start > u64::from(u32::MAX);
            if is_far || batch.changes.len() == MAX_CHANGES {
                batch.end = tick;
                self.sender.send(mem::take(batch))?;
            }
            if batch.changes.is_empty() {
                batch.start = tick;
            }
            let offset = (tick - batch.start) as u32;
            batch.changes.push(Change { offset, levels });
        }
        batch.end = tick.saturating_add(1);
        Ok(())
    }
}
