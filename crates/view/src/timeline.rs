//! The frames that have been played, and a run that can be taken to any of them.

use crate::checkpoints::Checkpoints;
use crate::command::Action;
use crate::hands::Hands;
use crate::recording::Recording;
use crate::run::{Checkpoint, Rerun, Run};
use crate::trouble::Trouble;
use anyhow::Result;
use driver::MAX_FRAMES;
use signal::units::Frames;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Of simulating, and so about how long it takes to go back to a recent frame.
const BETWEEN_CHECKPOINTS: Duration = Duration::from_millis(100);

pub struct Timeline {
    pub run: Run,
    /// The frame that is to be on the screen. All that moves in time changes this, and the run follows.
    pub wanted: Frames,
    /// The first frame that has never been played. Earlier ones get their inputs from the recording.
    pub unplayed: Frames,
    /// Why the run cannot go on.
    pub end: Option<Trouble>,
    /// The run has ended or has had other inputs, and must be taken up from a checkpoint.
    is_spoilt: bool,
    recording: Recording,
    hands: Hands,
    checkpoints: Checkpoints<Arc<Checkpoint>>,
    until_checkpoint: Duration,
}

impl Timeline {
    pub fn new(run: Run) -> Self {
        Self {
            wanted: run.build.plan.frames.start,
            run,
            unplayed: 0,
            end: None,
            is_spoilt: false,
            recording: Recording::default(),
            hands: Hands::default(),
            checkpoints: Checkpoints::default(),
            until_checkpoint: Duration::ZERO,
        }
    }

    /// The same inputs, and the same frame, for another build.
    pub fn with(self, run: Run) -> Self {
        Self {
            wanted: self.wanted,
            unplayed: self.unplayed,
            recording: self.recording,
            hands: self.hands,
            ..Self::new(run)
        }
    }

    /// Whether the run's latest frame is the one that is wanted.
    pub fn is_there(&self) -> bool {
        self.run.position == self.wanted + 1 && self.run.shown.is_some() && !self.is_spoilt
    }

    /// The wanted frame, or else the last that the design drew.
    pub fn frame(&self) -> Frames {
        match self.end {
            Some(_) => self.run.position.saturating_sub(1),
            None => self.wanted,
        }
    }

    pub fn go_to(&mut self, frame: Frames) {
        self.is_spoilt |= self.end.take_if(|_| frame < self.run.position).is_some();
        if self.end.is_none() {
            self.wanted = frame.min(self.unplayed.max(MAX_FRAMES - 1));
        }
    }

    /// Forgets all that was played.
    pub fn restart(&mut self) {
        (self.recording, self.hands, self.end) = Default::default();
        (self.wanted, self.unplayed, self.is_spoilt) = (0, 0, true);
        self.checkpoints.forget_after(0);
    }

    /// An input at an earlier frame starts another future, even if the run has yet to get there.
    pub fn act(&mut self, action: Action) {
        let next = self.wanted + 1;
        if next < self.unplayed && self.end.is_none() && action.starts_something() {
            self.is_spoilt |= self.run.position > next;
            self.hands = Hands::releasing(self.recording.cut_at(next));
            self.checkpoints.forget_after(next);
            self.unplayed = next;
        }
        self.hands.act(action);
    }

    /// The switches that are up and the buttons that are down, with what the user has done since.
    pub fn bits_on(&self) -> Vec<String> {
        let mut on = self.run.bits_on();
        if self.run.position >= self.unplayed {
            self.hands.apply_to(&mut on);
        }
        Vec::from_iter(on)
    }

    /// What it takes to come to a frame again, on any thread.
    pub fn rerun(&self, frame: Frames) -> Rerun {
        Rerun {
            build: self.run.build.clone(),
            checkpoint: self.checkpoints.before(frame).map(|(_, it)| it.clone()),
            recording: self.recording.clone(),
        }
    }

    /// Takes the run one frame towards the one that is wanted.
    pub fn advance(&mut self) {
        let started = Instant::now();
        self.end = match self.try_to_advance() {
            Ok(has_a_frame) => (!has_a_frame).then_some(Trouble::END_OF_A_TRACE),
            Err(error) => Some(Trouble::of_a_run(&error)),
        };
        self.until_checkpoint = self.until_checkpoint.saturating_sub(started.elapsed());
    }

    fn try_to_advance(&mut self) -> Result<bool> {
        let (run, nearest) = (&mut self.run, self.checkpoints.before(self.wanted));
        let is_nearer = nearest.is_some_and(|(at, _)| at > run.position);
        if self.is_spoilt || run.position > self.wanted || is_nearer {
            *run = Run::resume(&run.build, nearest.map(|(_, it)| &**it))?;
            self.is_spoilt = false;
        }
        if self.until_checkpoint.is_zero() {
            self.until_checkpoint = BETWEEN_CHECKPOINTS;
            if let Some(checkpoint) = run.checkpoint()? {
                let bytes = checkpoint.bytes();
                self.checkpoints
                    .add(run.position, Arc::new(checkpoint), bytes);
            }
        }
        if run.position >= self.unplayed {
            let moves = self.hands.take_moves(&run.bits_on());
            self.recording.add(run.position, moves);
            self.unplayed = run.position + 1;
        }
        run.advance(&mut self.recording)
    }
}
