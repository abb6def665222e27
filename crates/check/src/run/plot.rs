//! The runs of a plot interface. There is no monitor: the cells go straight to the lab's judge.

use super::{RunResult, assertions};
use crate::Observer;
use crate::judge::add_by_cause;
use crate::rules::mismatch;
use anyhow::{Context, Result};
use diagnostics::{Aspect, Code, Finding};
use driver::{Dut, Plan, Plotter};
use host::threads::side_by_side;
use lab::Scene;
use lab::judge::Judgement;
use signal::Frame;

pub fn run_all(dut: &Dut, plans: &[Plan], observer: &dyn Observer) -> Result<Vec<RunResult>> {
    let frames = plans.iter().map(|it| it.frames.end - it.frames.start);
    observer.stage("checking frames", Some(frames.sum()));
    let jobs = plans.iter().map(|it| move || execute(dut, it, observer));
    let runs = side_by_side(jobs.collect()).into_iter();
    let (mut results, charges): (Vec<_>, Vec<_>) = runs.collect::<Result<_>>()?;
    // A breach that costs the points for `clocks` does not cost those for the picture too.
    if charges.contains(&true) {
        let timed = dut.cases().iter().filter(|case| case.clocks.is_some());
        let is_timed = |found: &Finding| timed.clone().any(|case| found.is_about(&case.aspect()));
        for RunResult { findings, .. } in &mut results {
            findings.retain(|found| found.code != Code::Clocks || is_timed(found));
        }
    }
    Ok(results)
}

/// Also says whether a breach of the handshake costs the points for `clocks`.
fn execute(dut: &Dut, plan: &Plan, observer: &dyn Observer) -> Result<(RunResult, bool)> {
    let both = dut.file_model().zip(dut.judge());
    let (lab, mut judge) = both.context("only a lab file has a plot interface")?;
    let (mut result, mut is_charged) = (RunResult::default(), false);
    let (mut plotter, mut scene) = (Plotter::new(dut, plan)?, Scene::default());
    scene.cases.clone_from(&plan.cases);
    for frame in plan.frames.clone() {
        let drawing = match plotter.draw(frame) {
            Ok(drawing) => drawing,
            Err(error) => {
                result.take_stop(error, None)?;
                break;
            }
        };
        observer.advance();
        (scene.frame, scene.inputs) = (frame, plotter.inputs(dut));
        let mut judgements = vec![judge.look(&scene, &drawing.cells)];
        for (_, case) in lab.cases_in(&scene) {
            judgements.push(lab.judge_drawing(case, frame, &drawing));
            is_charged |= drawing.breach.is_some() && lab.charges_for_clocks(case);
        }
        let name = format!("{}frame-{frame}", plan.prefix);
        for judgement in judgements {
            take(&mut result, judgement, &scene, &name, &drawing.cells);
        }
        result.frames_checked += 1;
        result.tested.extend([Aspect::Signal, Aspect::Blanking]);
        let own_name = plan.goldens.get(&frame).cloned();
        let name = own_name.or((!plan.is_stimulus).then_some(name));
        if observer.wants_frame(result.frames.len(), plan.is_stimulus) {
            result.frames.extend(name.zip(Some(drawing.cells)));
        }
    }
    if let Some(failure) = plotter.failed_assertion {
        (result.findings).push(assertions::finding(failure, "while it plotted"));
    }
    // No search for what lights a black screen applies.
    (result.script, result.has_colour) = (plotter.script, true);
    Ok((result, is_charged))
}

fn take(result: &mut RunResult, judgement: Judgement, scene: &Scene, name: &str, cells: &Frame) {
    let mut words = Vec::from_iter((scene.frame > 0).then(|| format!("frame {}", scene.frame)));
    words.extend(scene.inputs.iter().map(|(name, it)| format!("{name}={it}")));
    let of_the_frame = |expected| mismatch(name.to_owned(), expected, cells.clone());
    let pictures = judgement.expected.and_then(of_the_frame);
    result.tested.extend(judgement.tested);
    for mut found in judgement.findings {
        found.message = found.message.replace(" pixel", " cell");
        found.mismatch = pictures.clone().filter(|_| found.pixel.is_some());
        found.circumstances.clone_from(&words);
        add_by_cause(&mut result.findings, found);
    }
}
