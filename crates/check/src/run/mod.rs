//! The run stage. In one run the source plays on one thread, while another shows every frame to
//! the rules, and compares it with the lab's model and the golden frames.

mod assertions;
mod golden;
pub mod lockstep;
mod observation;
mod result;
mod schedule;

pub use golden::Golden;
pub use observation::Observation;
pub use result::{RunResult, add_by_cause};
pub use schedule::run_all;

use crate::Observer;
use crate::rules::Rules;
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding, Mismatch};
use driver::dut::Dut;
use driver::mode::Mode;
use driver::plan::Plan;
use driver::screen::Screen;
use lab::judge::{Judge, Judgement};
use lockstep::Lockstep;
use signal::Frame;
use signal::levels::Batch;
use signal::levels::Batches;
use signal::monitor::Raster;
use signal::units::{Frames, Ticks};
use std::sync::{Arc, mpsc};
use std::thread;

const BATCHES_AHEAD: usize = 16;

/// Hands `consume` the batches, which another thread keeps making meanwhile.
pub fn ahead<T>(batches: Batches, consume: impl FnOnce(mpsc::IntoIter<Result<Batch>>) -> T) -> T {
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
        scope.spawn(move || {
            for batch in batches {
                let is_last = batch.is_err();
                if sender.send(batch).is_err() || is_last {
                    break;
                }
            }
        });
        consume(receiver.into_iter())
    })
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub dut: &'a Arc<Dut>,
    pub mode: &'a Mode,
    pub plan: &'a Plan,
    pub golden: Option<&'a Golden>,
    pub observer: &'a dyn Observer,
}

/// What is remembered from frame to frame.
struct SoFar {
    judge: Option<Box<dyn Judge>>,
    /// When the top left of each picture that the judge saw was drawn.
    looks: Vec<Ticks>,
    result: RunResult,
    seen: Observation,
    rules: Rules,
}

impl<'a> Run<'a> {
    /// With no golden frames, and nobody watching.
    pub fn plain(dut: &'a Arc<Dut>, mode: &'a Mode, plan: &'a Plan) -> Self {
        Self {
            dut,
            mode,
            plan,
            golden: None,
            observer: &(),
        }
    }

    pub fn execute(&self) -> Result<RunResult> {
        let Self {
            dut, mode, plan, ..
        } = *self;
        let script = plan.script(mode);
        let mut screen = Screen::new(dut.clone(), mode.clone(), plan);
        let mut lockstep = Lockstep::new(dut, &script);
        let mut so_far = SoFar {
            judge: screen.judge(),
            looks: Vec::new(),
            result: RunResult::default(),
            seen: Observation::new(&plan.prefix),
            rules: Rules::default(),
        };
        // Through the next vsync pulse, so that the last frame's length is seen too. In skipped frames
        // the raster may restart, which delays the rest by up to a frame.
        let end = mode
            .tick_before(
                plan.frames
                    .end
                    .saturating_add((plan.frames.start > 0).into()),
            )
            .saturating_add(mode.lock.frame.width + 2 * mode.lock.line.period);
        let (mut reached, mut failing_batch) = (0, None);
        let played = dut.source.play(&script, end).and_then(|batches| {
            ahead(batches, |mut batches| {
                let mut more = || {
                    let batch = if reached < end { batches.next() } else { None };
                    if let Some(Ok(batch)) = &batch {
                        reached = batch.end;
                        if batch.has_failed_assertion {
                            failing_batch.get_or_insert(batch.start..batch.end);
                        }
                        if let Some(lockstep) = &mut lockstep {
                            lockstep.feed(batch);
                        }
                    }
                    batch
                };
                while let Some(raster) = screen.next(&mut more)? {
                    if plan.frames.contains(&screen.number) {
                        self.look(&screen, &raster, &mut so_far)?;
                    }
                    screen.scanner.recycle(raster);
                    self.observer.advance();
                    ensure!(!self.is_lost(&screen, &so_far), "the check was given up");
                    let is_open = plan.open_from.is_some_and(|frame| screen.number >= frame);
                    let is_over = is_open
                        && (so_far.seen.is_disturbed
                            || so_far
                                .judge
                                .as_mut()
                                .is_none_or(|judge| judge.has_seen_enough()));
                    if is_over || screen.scanner.has_lost_signal() {
                        break;
                    }
                }
                Ok(())
            })
        });
        played.or_else(|error| so_far.result.take_stop(error, Some(reached)))?;
        if let Some((simulator, ticks)) = dut.source.simulator().zip(failing_batch) {
            let failure = assertions::first_failure(simulator, &script, mode, ticks)?;
            so_far.result.findings.extend(failure);
        }
        if let Some(divergence) = lockstep.and_then(|lockstep| lockstep.first_difference) {
            so_far.result.unexplained.push(divergence.error(""));
        }
        (so_far.result.script, so_far.result.exchanges_colours) =
            (script, screen.exchanges_colours);
        if let Some(judge) = &mut so_far.judge {
            conclude(judge.conclude(), &so_far.looks, &mut so_far.result);
        }
        let SoFar {
            mut result,
            mut seen,
            rules,
            ..
        } = so_far;
        seen.has_a_wrong_frame = result.findings.iter().any(|found| found.mismatch.is_some());
        result.findings.splice(..0, rules.findings(&screen, &seen));
        result.has_colour = seen.is_lit || seen.is_pulsed;
        result.placement = seen.placement(&screen);
        result
            .tested
            .extend(seen.tested(&screen, result.has_stopped()));
        Ok(result)
    }

    /// Whether the observer has seen enough.
    fn is_lost(&self, screen: &Screen, so_far: &SoFar) -> bool {
        let mut of_the_rules = Vec::new();
        if self.observer.is_a_recheck() && (screen.number + 1).is_power_of_two() {
            of_the_rules = so_far.rules.findings(screen, &so_far.seen);
            // The picture may yet light up.
            of_the_rules.retain(|found| found.code != Code::BlankScreen);
        }
        self.observer.gives_up(&of_the_rules) || self.observer.gives_up(&so_far.result.findings)
    }

    fn look(&self, screen: &Screen, raster: &Raster, so_far: &mut SoFar) -> Result<()> {
        so_far.result.frames_checked += 1;
        if so_far.seen.look(screen, raster) {
            so_far.rules.look(screen, raster, &so_far.seen);
        }
        if so_far.seen.is_disturbed {
            return Ok(());
        }
        let number = screen.number;
        let golden_file = self
            .golden
            .and_then(|golden| golden.file_for(self.dut, self.plan, number));
        let name = match self.plan.goldens.get(&number) {
            Some(step) if self.dut.file_model().is_some() => Some(step.clone()),
            Some(step) => Some(golden::name(self.dut, step)),
            None => (!self.plan.is_stimulus).then(|| format!("frame-{number}")),
        };
        let is_wanted = self
            .observer
            .wants_frame(so_far.result.frames.len(), self.plan.is_stimulus);
        let name = if is_wanted { name } else { None };
        let judge = if screen.is_settled {
            so_far.judge.as_mut()
        } else {
            None
        };
        if judge.is_none() && golden_file.is_none() && name.is_none() {
            return Ok(());
        }
        let picture = screen.picture(raster);
        let mut judgement = Judgement::default();
        if let Some(judge) = judge {
            judgement = judge.look(&screen.scene, &picture);
            so_far.looks.push(screen.tick_of(raster, (0, 0)));
            if judgement.findings.is_empty() {
                self.add_flash(screen, raster, &picture, &mut judgement);
            }
        }
        if let Some(file) = golden_file {
            let approved = golden::compare(&file, &picture)?;
            // A picture that the model rejects differs from the golden one for the same cause.
            match judgement.findings.first_mut() {
                Some(first) if !approved.findings.is_empty() => first.aspects.push(Aspect::Golden),
                Some(_) => judgement.tested.extend(approved.tested),
                None => {
                    judgement = Judgement {
                        tested: [judgement.tested, approved.tested].concat(),
                        ..approved
                    }
                }
            }
        }
        self.record(screen, raster, &picture, judgement, &mut so_far.result);
        so_far
            .result
            .frames
            .extend(name.map(|name| (name, picture)));
        Ok(())
    }

    /// A colour that lasts less than a pixel is in no picture, but it is on the pins.
    fn add_flash(
        &self,
        screen: &Screen,
        raster: &Raster,
        picture: &Frame,
        judgement: &mut Judgement,
    ) {
        let mut flashes = raster.flashes.iter().map(|flash| {
            (
                raster.place(screen.framing.origin, flash.index),
                flash.colour,
            )
        });
        let Some(((x, y), colour)) =
            flashes.find(|((x, y), _)| *x < picture.width() && *y < picture.height())
        else {
            return;
        };
        let message = format!(
            "the colour glitches to {colour} for part of a pixel at ({x}, {y}), expected {}",
            picture.pixel(x, y)
        );
        let finding = Finding::error(Code::Pixel, message)
            .against(screen.requirement().as_slice())
            .at((x, y));
        judgement
            .findings
            .push(finding.help("the colour must change only when the pixel does"));
    }

    fn record(
        &self,
        screen: &Screen,
        raster: &Raster,
        picture: &Frame,
        judgement: Judgement,
        result: &mut RunResult,
    ) {
        result.tested.extend(judgement.tested);
        let mut expected = judgement.expected;
        let mut mismatch = None;
        for mut finding in judgement.findings {
            if result
                .findings
                .iter()
                .any(|earlier| earlier.has_same_cause(&finding))
            {
                result.add(finding);
                continue;
            }
            mismatch = mismatch
                .or_else(|| Some(self.mismatch(screen.number, expected.take()?, picture.clone())));
            finding.circumstances = self.circumstances(screen);
            finding.mismatch = mismatch.clone();
            finding.tick = Some(screen.tick_of(raster, finding.pixel.unwrap_or_default()));
            result.findings.push(finding);
        }
    }

    /// Which frame it is and what the inputs were, where that could matter.
    fn circumstances(&self, screen: &Screen) -> Vec<String> {
        let inputs = self.dut.inputs().iter().filter_map(|input| {
            match (input.width, screen.scene.input(&input.name)) {
                (1, 0) => None,
                (1, _) => Some(format!("{} held", input.name)),
                (2, value) => Some(format!("{}={value}", input.name)),
                (..=4, value) => Some(format!("{}=0b{value:04b}", input.name)),
                (_, value) => Some(format!("{}=0x{value:03X}", input.name)),
            }
        });
        let frame = (screen.number > 0).then(|| format!("frame {}", screen.number));
        frame.into_iter().chain(inputs).collect()
    }

    fn mismatch(&self, number: Frames, expected: Frame, actual: Frame) -> Arc<Mismatch> {
        let name = format!("{}frame-{number}", self.plan.prefix);
        Arc::new(Mismatch {
            name,
            expected,
            actual,
        })
    }
}

/// Takes in what a judge says of a whole run. An earlier finding that it explains keeps its pictures.
fn conclude(judgement: Judgement, looks: &[Ticks], result: &mut RunResult) {
    result.tested.extend(judgement.tested);
    for mut finding in judgement.findings {
        finding.tick = finding.look.map(|look| looks[look]);
        match result
            .findings
            .iter_mut()
            .find(|earlier| earlier.has_same_cause(&finding))
        {
            Some(earlier) => {
                *earlier = Finding {
                    mismatch: earlier.mismatch.take(),
                    pixel: earlier.pixel,
                    tick: earlier.tick,
                    ..finding
                }
                .about(&earlier.aspects)
            }
            None => result.findings.push(finding),
        }
    }
}
