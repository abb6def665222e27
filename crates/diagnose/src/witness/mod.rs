//! Faults that are told only with a witness: a moment of a run at which they do harm.
//!
//! Each rule first finds its suspects in the circuit, so a design with none is not run again.
//! Otherwise the interpreter plays a short scene from the run's state wherever something changes.

mod latency;
mod moments;
mod range;
mod scene;
mod signed;
mod step;

use crate::source::Source;
use crate::unless_stopped;
use anyhow::Result;
use circuit::{Cone, Machine, NodeId, SignalId};
use diagnostics::Finding;
use driver::waves::Replay;
use driver::{FRAMES_A_LEVEL, Placement, Plan, effort};
use host::cache;
use host::threads::{side_by_side, with_a_deep_stack};
use itertools::{Either, Itertools, chain};
use moments::Gauges;
use scene::{Beam, Scene};
use signal::units::{Frames, NO_END, Ticks};
use simulation::design::Elaboration;
use simulation::sim::{Drive, Script, Simulation};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// How many buttons are held: in the slowest design, and at most.
const BUTTONS: (u64, u64) = (2, 8);
/// Frames with a button held, for each frame of the check's own.
const HELD_FRAMES: Frames = 4;
/// Nodes that may be evaluated for one frame. The buttons share as many.
const MOST_WORK: u64 = 6_000_000;
/// The cache's entry for a search that found nothing.
const QUIET: &str = "quiet";

trait Suspect: Sync {
    /// The expressions that it rests on. Suspects with the same first one have one cause.
    fn nodes(&self) -> Vec<NodeId>;

    /// What decides whether it does harm.
    fn cone(&self, source: &Source) -> Cone {
        source.circuit.cone_of_nodes(&self.nodes(), &[])
    }

    /// Whether only a picture can show it.
    fn needs_a_pixel(&self) -> bool {
        false
    }

    /// Whether a frame that starts so looks worse than most, or `None` if it can show nothing.
    fn is_alarming(&self, _state: &mut Machine) -> Option<bool> {
        Some(false)
    }

    fn examine(&self, scene: &Scene) -> Option<Verdict>;
}

enum Verdict {
    Guilty(Box<Finding>),
    /// The design relies on it.
    Meant,
}

type Suspects<'a> = Vec<Box<dyn Suspect + 'a>>;
/// By the suspect's number.
type Verdicts = BTreeMap<usize, Verdict>;

struct Search<'a> {
    elaboration: &'a Elaboration<'a>,
    beam: Beam<'a>,
    gauges: Gauges,
    registers: Vec<SignalId>,
    suspects: Suspects<'a>,
    cones: Vec<Cone>,
    /// Of the check's own runs.
    frames: Frames,
}

struct Trial {
    script: Script,
    ticks: Range<Ticks>,
    most_work: u64,
    /// Which of the check's runs it is, or else its button's port and the option that holds it.
    origin: Either<usize, (SignalId, String)>,
}

impl Trial {
    fn marked(&self, mut verdict: Verdict) -> Verdict {
        match (&mut verdict, &self.origin) {
            (Verdict::Meant, _) => {}
            (Verdict::Guilty(found), Either::Left(run)) => found.run = *run,
            (Verdict::Guilty(found), Either::Right((_, option))) => {
                found.circumstances.push(format!("with {option}"));
                // The report has no such run to show.
                found.tick = None;
            }
        }
        verdict
    }
}

/// Looks in each of the check's runs, which have `frames` in all, and with each button held.
pub fn search(
    source: &Source,
    elaboration: &Elaboration,
    replays: &[Replay],
    (frames, placement): (Frames, Option<Placement>),
) -> Result<Vec<Finding>> {
    let Replay { dut, mode, .. } = &replays[0];
    let Some(mode) = mode.as_ref().filter(|mode| mode.shows_a_picture()) else {
        return Ok(Vec::new());
    };
    let rules = [
        signed::suspects,
        latency::suspects,
        range::suspects,
        step::suspects,
    ];
    let suspects = Vec::from_iter(rules.iter().flat_map(|rule| rule(source)));
    if suspects.is_empty() {
        return Ok(Vec::new());
    }
    let (simulator, glue) = (
        &elaboration.connected.simulator,
        &elaboration.connected.glue,
    );
    let scripts = replays.iter().map(|it| &it.script).collect_vec();
    let runs = (
        scripts,
        frames,
        dut.lab.is_some(),
        placement.map(|it| it.start),
    );
    let inputs = (&simulator.idle, &simulator.resets, dut.wiring.switches());
    let setting = format!("{:?}", (runs, inputs, &simulator.waves, mode, glue));
    let design = dut.source.design().map(|it| it.0.digest());
    let key = (cache::own_identity(), design, setting);
    if cache::path_of(QUIET, &key).is_dir() {
        return Ok(Vec::new());
    }
    let search = &Search {
        elaboration,
        beam: Beam::new(mode, placement),
        gauges: Gauges::of(source, &suspects),
        registers: source.registers().collect(),
        cones: suspects.iter().map(|it| it.cone(source)).collect(),
        suspects,
        frames,
    };

    // A lab's run may end as soon as it is judged, long before its script does.
    let longest = dut.lab.is_some().then(|| mode.tick_before(frames));
    let of_this_build = replays.iter().take_while(|it| Arc::ptr_eq(&it.dut, dut));
    let ordinary = of_this_build
        .enumerate()
        .filter_map(|(run, Replay { script, .. })| {
            let end = script.outlook.filter(|_| script.seed == 0)?.end;
            Some(Trial {
                script: script.clone(),
                ticks: 0..end.min(longest.unwrap_or(NO_END)),
                most_work: MOST_WORK,
                origin: Either::Left(run),
            })
        });
    let trials = Vec::from_iter(ordinary.chain(search.with_buttons(&replays[0])?));
    let findings = search.findings(&trials)?;
    if findings.is_empty() {
        cache::entry(QUIET, &key, |_| Ok(()))?;
    }
    Ok(findings)
}

impl Search<'_> {
    fn findings(&self, trials: &[Trial]) -> Result<Vec<Finding>> {
        let verdicts_of = |trial| {
            let mut verdicts = Verdicts::new();
            unless_stopped(self.follow(trial, &mut verdicts)).map(|()| verdicts)
        };
        let jobs = trials
            .iter()
            .map(|it| move || with_a_deep_stack(|| verdicts_of(it)));
        let mut verdicts = Verdicts::new();
        for own in side_by_side(jobs.collect()) {
            for (number, verdict) in own?? {
                add(&mut verdicts, number, verdict);
            }
        }
        let guilty = |(number, verdict): (usize, Verdict)| match verdict {
            Verdict::Guilty(found) => Some((self.suspects[number].nodes()[0], *found)),
            Verdict::Meant => None,
        };
        let guilty = verdicts.into_iter().filter_map(guilty);
        let causes = guilty.unique_by(|it| it.0).map(|it| it.1);
        let line = |found: &Finding| (found.code.name(), found.location.clone());
        Ok(causes.unique_by(line).collect())
    }

    /// A trial for each input bit that reaches a suspect, for at most a second of simulation in all.
    fn with_buttons(&self, Replay { dut, script, .. }: &Replay) -> Result<Vec<Trial>> {
        let (mode, simulator) = (self.beam.mode, &self.elaboration.connected.simulator);
        let signal = |port| self.elaboration.signal(port);
        let mut buttons = dut.wiring.switches();
        buttons.retain(|bit| self.cones.iter().any(|it| it.has(signal(bit.port))));
        buttons.sort_by_key(|bit| simulator.ports[bit.port].width);
        let frames =
            effort::clocks_a_second(dut)? * simulator.clock_ticks() / mode.lock.frame.period;
        let frames = frames.min(HELD_FRAMES * self.frames);
        buttons.truncate((frames / 2).clamp(BUTTONS.0, BUTTONS.1) as usize);
        let count = buttons.len().max(1) as u64;
        // A position needs time to get somewhere.
        let levels = 1 + u64::from(self.suspects.iter().any(|it| !it.needs_a_pixel()));
        let ticks = mode.tick_before(0)
            ..mode.tick_before((frames / count).clamp(2, levels * FRAMES_A_LEVEL));
        let at_rest = simulator.initial_values(script);
        let trial = |bit| {
            let (mut script, level) = (script.clone(), driver::read(&[bit], &at_rest) == 0);
            script.events = vec![(ticks.start, Drive::bit(bit, level))];
            script.peripherals = Plan::default().script(dut, mode).peripherals;
            let option = format!("--set {}={}@0", bit.name(&simulator.ports), u8::from(level));
            Trial {
                script,
                ticks: ticks.clone(),
                most_work: MOST_WORK / count,
                origin: Either::Right((signal(bit.port), option)),
            }
        };
        Ok(buttons.into_iter().map(trial).collect())
    }

    fn follow(&self, trial: &Trial, verdicts: &mut Verdicts) -> Result<()> {
        let (elaboration, Trial { script, ticks, .. }) = (self.elaboration, trial);
        let probe = elaboration.probe(&elaboration.slices(&elaboration.video_bits()));
        let run = Simulation::start(&elaboration.connected.simulator, script)?;
        let run = Rc::new(RefCell::new(run));
        let (lock, is_held) = (&self.beam.mode.lock, trial.origin.is_right());
        // A run that the user has shaped may uncover a suspect that itself stays as it was.
        let is_shaped = !is_held && (self.frames > FRAMES_A_LEVEL || script.last_input().is_some());
        let button = trial.origin.as_ref().right();
        let tops = (is_held.into()..).map(|frame| self.beam.top_of(frame));
        let starts = chain([ticks.start], tops).take_while(|&at| at < ticks.end);
        let (mut looks, mut last) = (HashMap::new(), Vec::new());
        for (start, end) in starts.chain([ticks.end]).tuple_windows() {
            let mut state = probe.attached(&run, start)?;
            let values = self.registers.iter().map(|&id| state.get(id)).collect_vec();
            let is_past = |tick: Ticks| tick + lock.frame.period < start;
            let is_still = values == last && script.last_input().is_none_or(is_past);
            let is_last = is_still || end == ticks.end;
            // A picture is looked at from frame 0 on, or once a button has had its effect.
            let is_shown = if is_held { is_last } else { start > lock.start };
            let mut due = Vec::new();
            for (number, (suspect, cone)) in self.suspects.iter().zip(&self.cones).enumerate() {
                if !verdicts.contains_key(&number)
                    && button.is_none_or(|it| cone.has(it.0))
                    && (is_shown || !suspect.needs_a_pixel())
                    && let Some(is_alarming) = suspect.is_alarming(&mut state)
                {
                    // Scenes cost more than a frame, so only the 1st, 16th, 256th... like it has them.
                    let (count, seen): &mut (u32, _) =
                        looks.entry((number, is_alarming)).or_default();
                    *count += 1;
                    let own = self
                        .registers
                        .iter()
                        .filter(|&&id| is_shaped || cone.has(id));
                    let own = Some(own.map(|&id| state.get(id)).collect_vec());
                    if (is_last || *count == 16u32.pow(count.ilog(16))) && *seen != own {
                        *seen = own;
                        due.push(number);
                    }
                }
            }
            let moments = (!due.is_empty()).then(|| {
                self.gauges
                    .moments(&state, &self.beam, (end, trial.most_work), &due)
            });
            for (tick, numbers) in moments.into_iter().flatten() {
                let needs_a_pixel = numbers.iter().all(|&it| self.suspects[it].needs_a_pixel());
                if needs_a_pixel && self.beam.is_blank_from(tick) {
                    continue;
                }
                let first = probe.attached(&run, tick)?;
                let scene = Scene::play(elaboration, &self.beam, (&probe, script), first);
                for number in numbers {
                    if let Some(verdict) = self.suspects[number].examine(&scene) {
                        add(verdicts, number, trial.marked(verdict));
                    }
                }
            }
            if is_still || verdicts.len() == self.suspects.len() {
                break;
            }
            last = values;
        }
        Ok(())
    }
}

/// The first witness stands, unless the design turns out to mean it.
fn add(verdicts: &mut Verdicts, number: usize, verdict: Verdict) {
    if matches!(verdict, Verdict::Meant) || !verdicts.contains_key(&number) {
        verdicts.insert(number, verdict);
    }
}
