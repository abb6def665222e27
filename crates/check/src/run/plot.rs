//! The runs of a plot interface. There is no monitor: the cells go straight to the lab's judge.

use super::{RunResult, assertions};
use crate::Observer;
use crate::judge::add_by_cause;
use crate::rules::mismatch;
use anyhow::{Context, Result};
use diagnostics::{Aspect, Finding};
use driver::{Dut, Plan, Plotter};
use host::threads::side_by_side;
use lab::judge::Judgement;
use lab::{Case, Drawing, FileModel, Scene};

/// A run, and the breaches of the handshake that it showed, each with its case.
struct Run<'a> {
    result: RunResult,
    breaches: Vec<(&'a Case, Finding)>,
}

pub fn run_all(dut: &Dut, plans: &[Plan], observer: &dyn Observer) -> Result<Vec<RunResult>> {
    let lab = dut
        .file_model()
        .context("only a lab file has a plot interface")?;
    observer.stage(
        "checking frames",
        Some(plans.iter().map(|it| it.frames.end).sum()),
    );
    let jobs = plans
        .iter()
        .map(|plan| move || execute(dut, lab, plan, observer));
    let runs = side_by_side(jobs.collect())
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    // A breach that costs the points for `clocks` does not cost those for the picture too.
    let mut breaches = runs.iter().flat_map(|run| &run.breaches);
    let is_charged = breaches.any(|(case, _)| lab.charges_for_clocks(case));
    let finish = |mut run: Run| {
        for (case, found) in run.breaches {
            if !is_charged || case.clocks.is_some() {
                add_by_cause(&mut run.result.findings, found);
            }
        }
        run.result
    };
    Ok(runs.into_iter().map(finish).collect())
}

fn execute<'a>(
    dut: &Dut,
    lab: &'a FileModel,
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<Run<'a>> {
    let mut run = Run {
        result: RunResult::default(),
        breaches: Vec::new(),
    };
    let mut plotter = Plotter::new(dut, plan)?;
    if let Err(error) = run.watch(dut, lab, plan, &mut plotter, observer) {
        run.result.take_stop(error, None)?;
    }
    let (result, failure) = (&mut run.result, plotter.failed_assertion);
    result
        .findings
        .extend(failure.map(|it| assertions::finding(it, "while it plotted")));
    // No search for what lights a black screen applies.
    (result.script, result.has_colour) = (plotter.script, true);
    Ok(run)
}

impl<'a> Run<'a> {
    fn watch(
        &mut self,
        dut: &Dut,
        lab: &'a FileModel,
        plan: &Plan,
        plotter: &mut Plotter,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut judge = dut.judge().context("a lab file has a judge")?;
        let mut scene = Scene {
            cases: plan.cases.clone(),
            ..Scene::default()
        };
        for frame in 0..plan.frames.end {
            plotter.advance()?;
            observer.advance();
            if !plan.frames.contains(&frame) {
                continue;
            }
            let drawing = plotter.drawing()?;
            (scene.frame, scene.inputs) = (frame, plotter.inputs(dut));
            let mut circumstances = Vec::from_iter((frame > 0).then(|| format!("frame {frame}")));
            circumstances.extend(scene.inputs.iter().map(|(name, it)| format!("{name}={it}")));
            let mut judgements = vec![judge.look(&scene, &drawing.cells)];
            for (_, case) in lab.cases_in(&scene) {
                judgements.push(lab.judge_clipping(case, &drawing));
                if let Some(breach) = drawing.breach {
                    let mut found = breach.finding(case);
                    found.circumstances.clone_from(&circumstances);
                    self.breaches.push((case, found));
                } else if frame == case.recorded().start {
                    judgements.push(lab.judge_clocks(case, &drawing));
                }
            }
            let name = format!("{}frame-{frame}", plan.prefix);
            for judgement in judgements {
                self.take(judgement, &name, &drawing, &circumstances);
            }
            let result = &mut self.result;
            result.frames_checked += 1;
            result.tested.extend([Aspect::Signal, Aspect::Blanking]);
            let own_name = plan.goldens.get(&frame).cloned();
            let name = own_name.or((!plan.is_stimulus).then_some(name));
            if observer.wants_frame(result.frames.len(), plan.is_stimulus) {
                result.frames.extend(name.zip(Some(drawing.cells)));
            }
        }
        Ok(())
    }

    fn take(&mut self, judgement: Judgement, name: &str, drawing: &Drawing, words: &[String]) {
        let of_the_frame = |expected| mismatch(name.to_owned(), expected, drawing.cells.clone());
        let pictures = judgement.expected.and_then(of_the_frame);
        self.result.tested.extend(judgement.tested);
        for mut found in judgement.findings {
            found.message = found.message.replace(" pixel", " cell");
            found.mismatch = pictures.clone().filter(|_| found.pixel.is_some());
            found.circumstances = words.to_vec();
            add_by_cause(&mut self.result.findings, found);
        }
    }
}
