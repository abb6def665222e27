//! What happens to the inputs in one run, frame by frame.

use crate::{Dut, Input, Mode, Test, chatter};
use anyhow::{Context, Result, bail, ensure};
use lab::{Case, Chatter, Scenario};
use signal::typing::Typing;
use signal::units::{Frames, NO_END};
use simulation::sim::{Drive, Outlook, Script};
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

/// Three to debounce, and one to show the effect.
pub const FRAMES_A_LEVEL: Frames = 4;
pub const MAX_FRAMES: Frames = 100_000;
const DEFAULT_FRAMES: Frames = 4;
/// Most runs that end once they are judged take no more frames, and are not worth a second build.
const USUAL_WAIT: Frames = 400;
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
    pub chatter: Option<Chatter>,
    /// The frames to look at. Earlier ones are still simulated.
    pub frames: Range<Frames>,
    /// The frames that are golden ones, with their names.
    pub goldens: BTreeMap<Frames, String>,
    /// From this frame on, it ends as soon as the judge has seen enough.
    pub open_from: Option<Frames>,
    /// Whether it is the lab's own stimulus.
    pub is_stimulus: bool,
    /// The cases of a lab file that it is for.
    pub cases: Vec<usize>,
    /// Whether red and blue are the other way round from the guess, if the run is not to find that out.
    pub exchanges_colours: Option<bool>,
    /// The frame of the last input that must come within the run, and its option.
    pub last_input: Option<(Frames, String)>,
}

impl Plan {
    /// So many frames, in which nobody touches the inputs.
    pub fn at_rest(frames: Frames) -> Self {
        Self {
            frames: 0..frames,
            ..Self::default()
        }
    }

    /// The run that the options describe. Without `--frames` it has
    /// `default_frames`, or else enough to see every change take effect.
    pub fn requested(dut: &Dut, test: &Test, default_frames: Option<Frames>) -> Result<Self> {
        let mut plan = Self::at_rest(0);
        plan.typing = Typing::at_baud(test.baud).context("--baud")?;
        // A stored script may be looked at in part, unless its own file cuts it short.
        let is_cut_short = test.frames_are_from_file && test.frames.is_some();
        let stored = HashSet::<&str>::from_iter(test.stored_inputs.iter().map(String::as_str));
        for input in test.inputs() {
            let (frame, (flag, entry)) = (plan.add(dut, &input)?, input.words());
            if is_cut_short || !stored.contains(entry) {
                let timed = frame.map(|frame| (frame, format!("{flag} {entry}")));
                plan.last_input = plan.last_input.take().max(timed);
            }
        }
        let (skip, count) = (test.skip.unwrap_or(0), test.frames.or(default_frames));
        let end = match count {
            Some(count) => skip.saturating_add(count),
            None => plan.last_change().max(skip).saturating_add(DEFAULT_FRAMES),
        };
        ensure!(count != Some(0), "--frames must be at least 1");
        ensure!(
            end <= MAX_FRAMES,
            "that is {end} frames, and the limit is {MAX_FRAMES}; lower --frames, --skip or the frame of --set, --key, --mouse or --uart"
        );
        let is_whole_trace = count.is_none() && dut.is_a_trace();
        plan.frames = skip..if is_whole_trace { NO_END } else { end };
        Ok(plan)
    }

    /// Gives its frame, unless it holds from the start.
    pub(crate) fn add(&mut self, dut: &Dut, input: &Input) -> Result<Option<Frames>> {
        let (flag, entry) = input.words();
        let option = || format!("{flag} {entry}");
        let frame = match input {
            Input::Set(_) => {
                let (name, value, frame) = ports::parse_set(entry)?;
                self.set(dut.wiring.assign(name, value).with_context(option)?, frame);
                return Ok(frame);
            }
            Input::Key(_) => self.typing.add_key(entry),
            Input::Mouse(_) => self.typing.add_mouse(entry),
            Input::Uart(_) => self.typing.add_text(entry),
        };
        let frame = frame.with_context(option)?;
        dut.wiring
            .can_take(&self.typing.lines())
            .with_context(option)?;
        Ok(Some(frame))
    }

    /// Fails if an input comes after the last frame, where it would do nothing.
    pub fn require_its_inputs(&self) -> Result<()> {
        let Range { start, end } = self.frames;
        if let Some((frame, option)) = self.last_input.as_ref().filter(|it| it.0 >= end) {
            let (last, enough) = (end - 1, (frame - start).saturating_add(FRAMES_A_LEVEL));
            bail!(
                "{option} comes after the last frame, which is frame {last}; \
                 give --frames {enough} or --skip {frame}, or an earlier frame after the @"
            );
        }
        Ok(())
    }

    /// One scenario of our RTL's stimulus.
    pub fn of_scenario(dut: &Dut, scenario: &Scenario) -> Self {
        let (mut plan, mut frame) = (Self::at_rest(0), 0);
        let drive = |&(name, value): &(&str, u32)| dut.wiring.drive(name, value.into());
        for step in scenario {
            let drives = Vec::from_iter(step.inputs.iter().filter_map(drive));
            if frame == 0 {
                plan.initial = drives;
            } else {
                plan.changes.extend(std::iter::repeat(frame).zip(drives));
            }
            frame += u64::from(step.frames);
            if let Some(name) = &step.golden {
                plan.goldens.insert(frame - 1, name.clone());
            }
        }
        (plan.frames, plan.is_stimulus) = (0..frame, true);
        plan
    }

    /// The run of one case of a lab file.
    pub fn of_case(dut: &Dut, case: &Case) -> Self {
        let mut plan = Self {
            frames: case.frames.clone(),
            typing: case.stimulus.typing.clone(),
            chatter: case.stimulus.chatter,
            open_from: case.is_open().then_some(case.frames.start),
            is_stimulus: true,
            ..Self::default()
        };
        for (name, value, frame) in &case.stimulus.set {
            if let Some(drive) = dut.wiring.drive(name, *value) {
                plan.set(drive, *frame);
            }
        }
        plan
    }

    fn set(&mut self, drive: Drive, frame: Option<Frames>) {
        match frame {
            Some(frame) => {
                let place = self.changes.partition_point(|(other, _)| *other <= frame);
                self.changes.insert(place, (frame, drive));
            }
            None => self.initial.push(drive),
        }
    }

    /// The frame by which the inputs have all come to rest.
    pub(crate) fn last_change(&self) -> Frames {
        let last_set = self.changes.last().map_or(0, |(frame, _)| *frame);
        last_set.max(self.typing.end(FAST_REFRESH))
    }

    /// Each port's value as the run starts.
    pub(crate) fn initial_values(&self, dut: &Dut) -> Vec<u64> {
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
            && self.chatter == other.chatter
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

    pub fn script(&self, dut: &Dut, mode: &Mode) -> Script {
        let timed = |(frame, drive): &(Frames, Drive)| (mode.tick_before(*frame), drive.clone());
        let mut script = self.opening();
        script.events = self.changes.iter().map(timed).collect();
        if let Some(Chatter { seconds, from }) = self.chatter {
            let contacts = script
                .events
                .iter()
                .filter(|(tick, drive)| *tick >= mode.tick_before(from) && drive.bits.len() == 1);
            let bounces = chatter::bounces(contacts, seconds * mode.ticks_a_second());
            script.events.extend(bounces);
        }
        if let Some(simulator) = dut.source.simulator() {
            script.peripherals = simulator.peripherals(self.typing.baud(), mode.ticks_a_second());
            script
                .peripherals
                .add(&self.typing, |frame| mode.tick_before(frame));
        }
        script.events.sort_by_key(|(tick, _)| *tick);
        let likely_end = self.open_from.map_or(NO_END, |frame| frame + USUAL_WAIT);
        let end = mode.tick_before(self.frames.end.min(likely_end));
        let pixel_ticks = mode.grid.pixel;
        script.outlook = Some(Outlook { pixel_ticks, end });
        script
    }
}
