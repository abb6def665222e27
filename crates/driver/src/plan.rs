//! What happens to the inputs in one run, frame by frame.

use super::dut::Dut;
use super::mode::Mode;
use super::sequencer::Sequencer;
use super::settings::Test;
use anyhow::{Context, Result, ensure};
use lab::{FileRequirement, Scenario};
use ports::parse_set;
use signal::typing::{Line, Lines, Typing};
use signal::units::{Frames, NO_END};
use simulation::sim::{Drive, Outlook, Script};
use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const MAX_FRAMES: Frames = 100_000;
const DEFAULT_FRAMES: Frames = 4;
/// Few timings have more frames a second, so a text takes no more frames than this gives.
const FAST_REFRESH: f64 = 85.0;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Goes before the names of its failing frames.
    pub prefix: String,
    pub seed: u32,
    pub initial: Vec<Drive>,
    /// Each just before its frame, in order.
    pub changes: Vec<(Frames, Drive)>,
    pub typing: Typing,
    /// Where that goes.
    pub lines: Lines,
    /// The frames to look at. Earlier ones are still simulated.
    pub frames: Range<Frames>,
    /// The frames that are golden ones, with their names.
    pub goldens: BTreeMap<Frames, String>,
    /// From this frame on, it ends as soon as the judge has seen enough.
    pub open_from: Option<Frames>,
    /// Whether it is the lab's own stimulus.
    pub is_stimulus: bool,
    /// The requirements of a lab file that it is for.
    pub requirements: Vec<usize>,
    /// Whether red and blue are the other way round from the guess, if the run is not to find that out.
    pub exchanges_colours: Option<bool>,
}

impl Plan {
    /// The run that the options describe. Without `--frames` it has
    /// `default_frames`, or else enough to see every change take effect.
    pub fn requested(dut: &Dut, test: &Test, default_frames: Option<Frames>) -> Result<Self> {
        let mut plan = Self {
            typing: Typing::at_baud(test.baud).context("--baud")?,
            lines: dut.wiring.lines.clone(),
            ..Self::default()
        };
        for entry in &test.key {
            let pressed = plan
                .typing
                .add_key(entry)
                .and(dut.wiring.require(&Line::KEYBOARD));
            pressed.with_context(|| format!("--key {entry}"))?;
        }
        for entry in &test.uart {
            let sent = plan
                .typing
                .add_text(entry)
                .and(dut.wiring.require(&[Line::Uart]));
            sent.with_context(|| format!("--uart {entry}"))?;
        }
        for entry in &test.set {
            let (name, value, frame) = parse_set(entry)?;
            let drive = dut
                .wiring
                .assign(name, value)
                .with_context(|| format!("--set {entry}"))?;
            match frame {
                Some(frame) => plan.changes.push((frame, drive)),
                None => plan.initial.push(drive),
            }
        }
        plan.changes.sort_by_key(|(frame, _)| *frame);
        let skip = test.skip.unwrap_or(0);
        let last_change = plan.last_change();
        let count = test.frames.or(default_frames);
        let frames = count.unwrap_or(
            last_change
                .saturating_sub(skip)
                .saturating_add(DEFAULT_FRAMES),
        );
        ensure!(frames > 0, "--frames must be at least 1");
        ensure!(
            skip.saturating_add(frames) <= MAX_FRAMES,
            "that is {} frames, and the limit is {MAX_FRAMES}; lower --frames, --skip or the frame of --set, --key or --uart",
            skip.saturating_add(frames)
        );
        let is_whole_trace = count.is_none() && dut.source.simulator().is_none();
        plan.frames = skip..if is_whole_trace {
            NO_END
        } else {
            skip + frames
        };
        Ok(plan)
    }

    /// The frame by which the inputs have all come to rest.
    pub(super) fn last_change(&self) -> Frames {
        let last_set = self.changes.last().map_or(0, |(frame, _)| *frame);
        last_set.max(self.typing.end(FAST_REFRESH))
    }

    /// One scenario of a lab's stimulus.
    pub fn of_scenario(dut: &Dut, scenario: &Scenario) -> Self {
        let inputs = dut.inputs();
        let mut plan = Self {
            is_stimulus: true,
            ..Self::default()
        };
        let mut frame = 0;
        for step in scenario {
            let drives = step
                .inputs
                .iter()
                .filter_map(|&(name, value)| dut.wiring.drive(name, value.into()));
            let drives: Vec<Drive> = drives.collect();
            if frame == 0 {
                plan.initial = drives;
            } else if drives.is_empty() && !step.inputs.is_empty() {
                continue;
            } else {
                plan.changes
                    .extend(drives.into_iter().map(|drive| (frame, drive)));
            }
            let changed = inputs
                .iter()
                .filter(|input| step.inputs.iter().any(|(name, _)| *name == input.name));
            let settling = changed.map(|input| dut.settling_frames(input.width)).max();
            if step.lasts_until_judged {
                plan.open_from = Some(frame + settling.unwrap_or(0));
            }
            frame += settling.unwrap_or(0) + u64::from(step.frames);
            plan.goldens
                .extend(step.golden.clone().map(|name| (frame - 1, name)));
        }
        plan.frames = 0..frame;
        plan
    }

    /// The run of one requirement of a lab file.
    pub fn of_requirement(dut: &Dut, requirement: &FileRequirement) -> Self {
        let mut plan = Self {
            frames: requirement.frames.clone(),
            typing: requirement.typing.clone(),
            lines: dut.wiring.lines.clone(),
            is_stimulus: true,
            ..Self::default()
        };
        for (name, value, frame) in requirement.set.iter().cloned() {
            match (dut.wiring.drive(&name, value), frame) {
                (Some(drive), Some(frame)) => plan.changes.push((frame, drive)),
                (drive, _) => plan.initial.extend(drive),
            }
        }
        plan.changes.sort_by_key(|(frame, _)| *frame);
        plan
    }

    /// Each port's value as the run starts.
    pub(super) fn initial_values(&self, dut: &Dut) -> Vec<u64> {
        let mut values = dut.wiring.idle.clone();
        for drive in &self.initial {
            drive.apply(&mut values);
        }
        values
    }

    /// Whether both drive the same inputs alike.
    pub fn has_inputs_of(&self, other: &Self, dut: &Dut) -> bool {
        let start = |plan: &Self| dut.wiring.inputs(&plan.initial_values(dut));
        start(self) == start(other)
            && self.changes == other.changes
            && self.typing.to_string() == other.typing.to_string()
    }

    /// The run without its changes, which is all that can be known before the timing is.
    pub fn opening(&self) -> Script {
        Script {
            seed: self.seed,
            initial: self.initial.clone(),
            ..Script::default()
        }
    }

    pub fn script(&self, mode: &Mode) -> Script {
        let timed = |(frame, drive): &(Frames, Drive)| (mode.tick_before(*frame), drive.clone());
        let mut events = Vec::from_iter(self.changes.iter().map(timed));
        events.extend(Sequencer::new(&self.lines, mode).send_all(&self.typing, mode));
        events.sort_by_key(|(tick, _)| *tick);
        let outlook = Some(Outlook {
            pixel_ticks: mode.grid.pixel,
            end: mode.tick_before(self.frames.end),
        });
        Script {
            events,
            outlook,
            ..self.opening()
        }
    }
}

/// Three to debounce, and one to show the effect.
pub const FRAMES_A_LEVEL: Frames = 4;
