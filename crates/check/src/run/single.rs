//! One run. The source plays on one thread, while another shows every frame to the rules, and
//! compares it with the lab's model and the golden frames.

use super::lockstep::Lockstep;
use super::{Golden, Observation, RunResult, assertions, golden};
use crate::Observer;
use crate::judge::add_by_cause;
use crate::rules::{Rules, mismatch, tmds};
use anyhow::{Result, ensure};
use diagnostics::{Aspect, Code, Finding};
use driver::{Playback, Screen};
use lab::judge::{Judge, Judgement};
use signal::Frame;
use signal::levels::{Batch, Batches};
use signal::monitor::Raster;
use std::sync::mpsc;

const BATCHES_AHEAD: usize = 16;

/// Hands `consume` the batches, which another thread keeps making meanwhile.
pub fn ahead<T>(batches: Batches, consume: impl FnOnce(mpsc::IntoIter<Result<Batch>>) -> T) -> T {
    std::thread::scope(|scope| {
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

struct Run<'a> {
    screen: Screen,
    golden: Option<&'a Golden>,
    observer: &'a dyn Observer,
    judge: Option<Box<dyn Judge>>,
    seen: Observation,
    rules: Rules,
    result: RunResult,
}

/// Plays the plan of a screen that has shown nothing yet.
pub fn execute(
    screen: Screen,
    golden: Option<&Golden>,
    observer: &dyn Observer,
) -> Result<RunResult> {
    let (dut, mode, frames) = (screen.dut.clone(), screen.mode.clone(), &screen.plan.frames);
    let script = screen.plan.script(&dut, &mode);
    // Through the next vsync pulse, so that the last frame's length is seen too. In skipped frames
    // the raster may restart, which delays the rest by up to a frame.
    let end = mode.tick_before(frames.end.saturating_add((frames.start > 0).into()));
    let end = end.saturating_add(mode.lock.frame.width + 2 * mode.lock.line.period);
    let mut run = Run {
        judge: screen.judge(),
        screen,
        golden,
        observer,
        seen: Observation::default(),
        rules: Rules::default(),
        result: RunResult::default(),
    };
    if let Err(error) = run.rehearse() {
        run.result.take_stop(error, None)?;
    }
    let (mut lockstep, mut reached, mut failing) = (Lockstep::new(&dut, &script), 0, None);
    let (judged, mut faults) = (
        mode.tick_before(run.screen.plan.frames.start)..end,
        Vec::new(),
    );
    let watch = |mut batches: mpsc::IntoIter<Result<Batch>>| {
        run.watch(|| {
            let batch = if reached < end { batches.next() } else { None };
            if let Some(Ok(batch)) = &batch {
                reached = batch.end;
                if batch.has_failed_assertion {
                    failing.get_or_insert(batch.start..batch.end);
                }
                faults.extend(batch.faults.iter().filter(|it| judged.contains(&it.0)));
                lockstep.iter_mut().for_each(|model| model.feed(batch));
            }
            batch
        })
    };
    let batches = dut.source.play(&script, end);
    if let Err(error) = batches.and_then(|batches| ahead(batches, watch)) {
        run.result.take_stop(error, Some(reached))?;
    }
    if let (Some(simulator), Some(ticks)) = (dut.source.simulator(), failing) {
        let failure = assertions::first_failure(simulator, &script, &mode, ticks)?;
        run.result.findings.extend(failure);
    }
    // An input that restarts the raster may reset the serialisers too.
    if script.events.is_empty() || !run.seen.is_disturbed {
        run.result.findings.extend(tmds::findings(&faults));
    }
    run.result.unexplained = Vec::from_iter(lockstep.and_then(|model| model.first_difference));
    (run.result.plan, run.result.script) = (run.screen.plan.clone(), script);
    Ok(run.finish())
}

impl Run<'_> {
    /// Shows the judge what clean presses do, if it is to compare bouncing ones with them.
    fn rehearse(&mut self) -> Result<()> {
        let (dut, mut plan) = (&self.screen.dut, self.screen.plan.clone());
        let cases = Vec::from_iter(
            plan.cases
                .iter()
                .copied()
                .filter(|&at| dut.cases()[at].needs_a_rehearsal()),
        );
        let ends = cases.iter().map(|&at| dut.cases()[at].frames.end);
        let (Some(judge), Some(end)) = (&mut self.judge, ends.max()) else {
            return Ok(());
        };
        plan.chatter = None;
        let mut playback = Playback::in_mode(dut, &self.screen.mode, &plan)?;
        for frame in 0..end {
            let picture = playback.picture()?;
            if picture.unknown_pixels() > 0 {
                self.judge = None;
                break;
            }
            judge.rehearse(&cases, frame, &picture);
        }
        Ok(())
    }

    fn watch(&mut self, mut more: impl FnMut() -> Option<Result<Batch>>) -> Result<()> {
        while let Some(raster) = self.screen.next(&mut more)? {
            let (plan, frame) = (&self.screen.plan, self.screen.scene.frame);
            // A judge needs all of every picture. What it has found wrong so far stands.
            if self.judge.take_if(|_| !self.screen.knows_picture).is_some() {
                self.result.tested.clear();
            }
            let is_open = plan.open_from.is_some_and(|first| frame >= first);
            if plan.frames.contains(&frame) {
                if self.seen.look(&self.screen, &raster) {
                    self.rules.look(&self.screen, &raster, &self.seen);
                }
                if !self.seen.is_disturbed {
                    self.look(&raster)?;
                }
            }
            self.screen.scanner.recycle(raster);
            self.observer.advance();
            ensure!(!self.is_lost(), "the check was given up");
            let judge = self.judge.as_mut().filter(|_| !self.seen.is_disturbed);
            let is_over = is_open && judge.is_none_or(|judge| judge.has_seen_enough());
            if is_over || self.screen.scanner.has_lost_signal() {
                break;
            }
        }
        Ok(())
    }

    /// Whether the observer has seen enough.
    fn is_lost(&self) -> bool {
        let mut certain = Vec::new();
        if self.observer.is_a_recheck() && (self.screen.scene.frame + 1).is_power_of_two() {
            certain = self.rules.findings(&self.screen, &self.seen);
            // The picture may yet light up.
            certain.retain(|found| found.code != Code::BlankScreen);
        }
        if self.observer.is_a_recheck() {
            let lab = self.screen.dut.file_model();
            let for_certain = |found: &Finding| {
                lab.map_or(Some(found.clone()), |lab| lab.file.for_certain(found))
            };
            certain.extend(self.result.findings.iter().filter_map(for_certain));
        }
        self.observer.gives_up(&certain)
    }

    /// Shows a picture to the judge, compares it with its golden frame, and keeps it if that is wanted.
    fn look(&mut self, raster: &Raster) -> Result<()> {
        let (screen, plan, frame) = (&self.screen, &self.screen.plan, self.screen.scene.frame);
        let file = self.golden.and_then(|golden| golden.file_for(screen));
        let plain_name = || (!plan.is_stimulus).then(|| format!("frame-{frame}"));
        let kept = self.result.frames.len();
        let is_wanted = self.observer.wants_frame(kept, plan.is_stimulus);
        let name = golden::name(screen)
            .or_else(plain_name)
            .filter(|_| is_wanted);
        let judge = self.judge.as_mut().filter(|_| screen.is_settled());
        if judge.is_none() && file.is_none() && name.is_none() {
            return Ok(());
        }
        let (picture, mut judgement) = (screen.picture(raster), Judgement::default());
        if let Some(judge) = judge {
            judgement = judge.look(&screen.scene, &picture);
            if !judgement.findings.iter().any(Finding::is_error) {
                judgement.findings.extend(flash(screen, raster, &picture));
            }
        }
        // The golden frame's light may have put it elsewhere, unless known light shows the place.
        let is_placed = !screen.has_unknown_pixels || screen.framing.pinned() == [true; 2];
        if let Some(file) = file.filter(|_| is_placed) {
            judgement = golden::added_to(judgement, golden::compare(&file, &picture)?);
        }
        self.result.tested.extend(judgement.tested);
        let (findings, mut pictures) = (&mut self.result.findings, None);
        for mut found in judgement.findings {
            if !findings.iter().any(|it| it.has_same_cause(&found)) {
                if let Some(expected) = judgement.expected.take() {
                    let name = format!("{}frame-{frame}", plan.prefix);
                    pictures = mismatch(name, expected, picture.clone());
                }
                (found.mismatch, found.circumstances) = (pictures.clone(), circumstances(screen));
                found.tick = Some(screen.tick_of(raster, found.pixel.unwrap_or_default()));
            }
            add_by_cause(findings, found);
        }
        self.result.frames.extend(name.zip(Some(picture)));
        Ok(())
    }

    fn finish(self) -> RunResult {
        let (screen, mut seen, mut result) = (&self.screen, self.seen, self.result);
        let conclusion = self.judge.map(|mut judge| judge.conclude());
        let (conclusion, findings) = (conclusion.unwrap_or_default(), &mut result.findings);
        for mut found in conclusion.findings {
            // It takes the place of an earlier finding that it explains, and keeps that one's pictures.
            if let Some(earlier) = findings.iter_mut().find(|it| it.has_same_cause(&found)) {
                found.mismatch = earlier.mismatch.take();
                (found.pixel, found.tick) = (earlier.pixel, earlier.tick);
                *earlier = found.about(&earlier.aspects);
            } else {
                findings.push(found);
            }
        }
        seen.has_a_wrong_frame = findings.iter().any(|found| found.mismatch.is_some());
        findings.splice(..0, self.rules.findings(screen, &seen));
        result.tested.extend(conclusion.tested);
        let has_stopped = result.has_stopped();
        result.tested.extend(seen.tested(screen, has_stopped));
        if screen.has_unknown_pixels {
            result.tested.remove(&Aspect::Golden);
        }
        RunResult {
            may_spill: seen.may_spill,
            placement: seen.placement(screen),
            has_colour: seen.is_lit || seen.is_pulsed || screen.has_unknown_pixels,
            exchanges_colours: screen.exchanges_colours,
            frames_checked: seen.frames,
            ..result
        }
    }
}

/// A colour that lasts less than a pixel is in no picture, but it is on the pins.
fn flash(screen: &Screen, raster: &Raster, picture: &Frame) -> Option<Finding> {
    raster.flashes.iter().find_map(|flash| {
        let (x, y) = raster.place(screen.framing.origin, flash.index);
        let (colour, expected) = (flash.colour, picture.get((x as i32, y as i32))?);
        let statement = format!(
            "the colour glitches to {colour} for part of a pixel at ({x}, {y}), expected {expected}"
        );
        let found = Finding::error(Code::Pixel, statement).against(screen.requirement().as_slice());
        let help = "the colour must change only when the pixel does";
        Some(found.at((x, y)).help(help))
    })
}

/// Which frame it is and what the inputs were, where that could matter.
fn circumstances(Screen { dut, scene, .. }: &Screen) -> Vec<String> {
    let mut words = Vec::from_iter((scene.frame > 0).then(|| format!("frame {}", scene.frame)));
    for lab::Input { name, width, .. } in dut.inputs() {
        words.push(match (width, scene.input(name)) {
            (1, 0) => continue,
            (_, 0) if dut.file_model().is_some() && !dut.wiring.has(name) => continue,
            (1, _) => format!("{name} held"),
            (2, value) => format!("{name}={value}"),
            (..=4, value) => format!("{name}=0b{value:04b}"),
            (_, value) => format!("{name}=0x{value:03X}"),
        });
    }
    words
}
