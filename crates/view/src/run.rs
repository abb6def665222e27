//! One run of a build, which is given the recorded moves frame by frame.

use crate::build::Build;
use crate::hands::{Control, Move};
use crate::inputs::Contact;
use crate::recording::Recording;
use crate::trouble::NoVideo;
use crate::worker::Turn;
use anyhow::{Context, Result, ensure};
use diagnostics::Shown;
use driver::{Input, Playback, Settings};
use hdl::signals::Value;
use host::journal::Journal;
use signal::units::Frames;
use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

const FRAMES_PLOTTED: usize = 240;
const BYTES_KEPT: usize = 4096;

pub struct Run {
    pub build: Arc<Build>,
    pub playback: Playback,
    /// The frame that comes next.
    pub position: Frames,
    /// The one before that, unless the run has only just been taken up.
    pub shown: Option<Arc<Shown>>,
    pub history: History,
}

/// What the page shows of the frames before.
#[derive(Clone, Default)]
pub struct History {
    /// The pinned signals in each of the latest. A row is empty if they could not be read.
    pub values: VecDeque<Arc<[Value]>>,
    /// The end of what came on the serial line.
    pub received: Vec<u8>,
    /// Why the first move that the design could not take was left out.
    pub refusal: Option<String>,
}

pub struct Checkpoint {
    playback: driver::Checkpoint,
    position: Frames,
    history: History,
}

impl Checkpoint {
    pub fn bytes(&self) -> usize {
        self.playback.bytes()
    }
}

impl Run {
    pub fn first(mut build: Build, journal: &Journal) -> Result<Self> {
        ensure!(!build.dut.plots(), NoVideo);
        let playback = Playback::start(build.dut.clone(), &build.plan)?;
        build.take_stock(journal);
        Ok(Self::new(Arc::new(build), playback))
    }

    fn new(build: Arc<Build>, playback: Playback) -> Self {
        let (position, shown, history) = Default::default();
        Self {
            build,
            playback,
            position,
            shown,
            history,
        }
    }

    /// From a checkpoint, or else from the start.
    pub fn resume(build: &Arc<Build>, from: Option<&Checkpoint>) -> Result<Self> {
        let Some(from) = from else {
            return Ok(Self::new(
                build.clone(),
                Playback::start(build.dut.clone(), &build.plan)?,
            ));
        };
        Ok(Self {
            position: from.position,
            history: from.history.clone(),
            ..Self::new(build.clone(), from.playback.resume()?)
        })
    }

    /// `None` if the design's state cannot be saved.
    pub fn checkpoint(&mut self) -> Result<Option<Checkpoint>> {
        Ok(self.playback.checkpoint()?.map(|playback| Checkpoint {
            playback,
            position: self.position,
            history: self.history.clone(),
        }))
    }

    /// False at the end of a trace.
    pub fn advance(&mut self, recording: &mut Recording) -> Result<bool> {
        self.give(recording);
        let Some(shown) = self.playback.next(true)? else {
            return Ok(false);
        };
        (self.position, self.shown) = (self.position + 1, Some(Arc::new(shown)));
        let History {
            values, received, ..
        } = &mut self.history;
        values.push_back(self.playback.signal_values().unwrap_or_default().into());
        values.drain(..values.len().saturating_sub(FRAMES_PLOTTED));
        received.extend(self.playback.take_received());
        received.drain(..received.len().saturating_sub(BYTES_KEPT));
        Ok(true)
    }

    /// The moves for the frame that comes next.
    pub fn give(&mut self, recording: &mut Recording) {
        for entry in recording.at(self.position) {
            let given = self
                .spelt(&entry.what)
                .and_then(|input| self.playback.give(&input).map(|()| input));
            if let Err(error) = &given {
                let refusal = || format!("an input that you played was left out: {error:#}");
                self.history.refusal.get_or_insert_with(refusal);
            }
            entry.given = given.ok();
        }
    }

    /// As an option would give it, for the first frame that can still have it.
    fn spelt(&self, what: &Move) -> Result<Input> {
        let way = |is_down: bool| if is_down { "down" } else { "up" };
        let (kind, text): (fn(String) -> Input, _) = match *what {
            Move::Of(Control::Switch(ref name) | Control::Button(ref name), is_on) => {
                let contact = self.contacts().find(|it| it.name == *name);
                let contact =
                    contact.with_context(|| format!("the design has no input `{name}`"))?;
                (
                    Input::Set,
                    format!("{name}={}", u8::from(is_on == contact.level_when_on)),
                )
            }
            Move::Of(Control::Key(name), is_down) => {
                (Input::Key, format!("{name}={}", way(is_down)))
            }
            Move::Of(Control::MouseButton(name), is_down) => {
                (Input::Mouse, format!("{name}={}", way(is_down)))
            }
            Move::Motion(x, y) => (Input::Mouse, format!("{x},{y}")),
            Move::Wheel(notches) => (Input::Mouse, format!("wheel={notches}")),
            Move::Text(ref text) => {
                return Ok(Input::text(
                    text.as_bytes(),
                    self.playback.first_open_frame(Input::Uart),
                ));
            }
        };
        Ok(kind(format!(
            "{text}@{}",
            self.playback.first_open_frame(kind)
        )))
    }

    fn contacts(&self) -> impl Iterator<Item = &Contact> {
        self.build.inputs.iter().flat_map(|input| &input.bits)
    }

    /// The switches that were up, and the buttons that were down, in the latest frame.
    pub fn bits_on(&self) -> BTreeSet<String> {
        let on = self
            .contacts()
            .filter(|it| self.playback.level_of(it.bit) == it.level_when_on);
        on.map(|it| it.name.clone()).collect()
    }
}

/// All that it takes to come to a frame again.
pub struct Rerun {
    pub build: Arc<Build>,
    pub checkpoint: Option<Arc<Checkpoint>>,
    pub recording: Recording,
}

impl Rerun {
    /// A run in which this frame comes next.
    pub fn up_to(&mut self, frame: Frames, turn: &Turn) -> Result<Run> {
        let mut run = Run::resume(&self.build, self.checkpoint.as_deref())?;
        while run.position < frame {
            ensure!(!turn.is_over(), "a later request took its place");
            ensure!(
                run.advance(&mut self.recording)?,
                "the trace ends before frame {frame}"
            );
        }
        Ok(run)
    }

    /// The design's own, with all that was played up to the end of this frame.
    pub fn settings_through(&self, frame: Frames) -> Settings {
        let mut settings = self.build.settings.clone();
        self.recording
            .given_through(frame)
            .for_each(|input| settings.test.add(input));
        settings
    }
}
