//! The small films of the class page.

use anyhow::{Context, Result, ensure};
use driver::settings::{BuiltIn, Settings};
use driver::{Dut, Plan, Playback, Plotter};
use itertools::Itertools;
use lab::{Case, Lab, Scene};
use report::Animation;
use signal::Frame;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

const WIDTH: u32 = 160;
const MOST_FRAMES: u64 = 60;
/// For a lab that has no cases to tell how long anything takes.
const USUAL_FRAMES: u64 = 20;
/// Every other frame is shown.
const STEP: u32 = 2;

/// Each with the time for which it is shown.
type Stills = Vec<(Frame, Duration)>;

pub fn thumbnail(frame: &Frame) -> Frame {
    frame.shrunk(frame.width().div_ceil(WIDTH).min(frame.height()))
}

/// Films the start of the case in which the inputs change most often.
pub fn shoot(dut: Arc<Dut>, path: &Path) -> Result<()> {
    let changes = |case: &&Case| case.stimulus.set.iter().filter(|it| it.2.is_some()).count();
    // Our own RTL, which is filmed beside it, has no cases.
    let cases = dut
        .cases()
        .iter()
        .rev()
        .filter(|_| dut.built_in_file().is_none());
    let is_drivable = |case: &&Case| dut.can_drive(&case.stimulus.inputs());
    let busiest = cases.clone().filter(is_drivable).max_by_key(changes);
    let mut plan = busiest.map_or_else(Plan::default, |case| Plan::of_case(&dut, case));
    let frames = cases.map(|case| case.frames.end).max();
    let frames = frames.unwrap_or(USUAL_FRAMES).min(MOST_FRAMES);
    let mut stills = if dut.plots() {
        drawings(&dut, &plan)?
    } else {
        (plan.frames, plan.open_from) = (0..frames, None);
        video(dut, &plan)?
    };
    if stills.iter().map(|(picture, _)| picture).all_equal() {
        stills.truncate(1);
    }
    save(stills, path)
}

fn video(dut: Arc<Dut>, plan: &Plan) -> Result<Stills> {
    let (mut playback, mut stills) = (Playback::start(dut, plan)?, Vec::new());
    ensure!(!playback.is_improvised(), "no monitor would show it");
    for number in plan.frames.clone() {
        let shown = playback.next(false)?.context("it has ended")?;
        if number.is_multiple_of(STEP.into()) {
            let time = shown.measured.showing_time() * STEP;
            stills.push((thumbnail(&shown.picture), time));
        }
    }
    Ok(stills)
}

fn drawings(dut: &Dut, plan: &Plan) -> Result<Stills> {
    let mut plotter = Plotter::new(dut, plan)?;
    let still = |it| Ok((thumbnail(&plotter.draw(it)?.cells), Duration::from_secs(1)));
    let frames = plan.frames.end.clamp(1, MOST_FRAMES);
    (0..frames).map(still).collect()
}

fn save(stills: Stills, path: &Path) -> Result<()> {
    let mut film = Animation::create(path)?;
    for (picture, time) in stills {
        film.add(time, || Ok(picture))?;
    }
    film.finish().map(drop)
}

/// Films the solution or, if it is not at hand, saves the first of its recorded frames.
pub fn of_the_solution(lab: &Arc<Lab>, built_in: BuiltIn, path: &Path) -> Result<()> {
    let mut settings = Settings {
        loaded_lab: Some(lab.clone()),
        built_in,
        ..Settings::default()
    };
    let lab = settings.shown_part().loaded_lab.unwrap_or(lab.clone());
    if let Some(model) = lab.model.file_model() {
        if model.file.reference_at_hand().is_none() {
            let first = model.file.cases.first().context("no frame was recorded")?;
            let scene = Scene {
                frame: first.frames.start,
                cases: vec![0],
                ..Scene::default()
            };
            let picture = lab.model.paint(&scene, lab.builds[0].timing.size());
            return save(vec![(thumbnail(&picture), Duration::ZERO)], path);
        }
        settings.is_a_submission = true;
        settings = check::load(settings)?;
    }
    shoot(Arc::new(Dut::first(&settings)?), path)
}
