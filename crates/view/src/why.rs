//! Why a pixel of the frame on the screen has its colour.

use crate::display::{Display, Sources};
use crate::run::Rerun;
use crate::timeline::Timeline;
use crate::worker::{Turn, Worker};
use anyhow::{Context, Result, ensure};
use diagnose::{Inquiry, Question};
use driver::Plan;
use host::threads::with_a_deep_stack;
use report::Row;
use serde_json::{Value, json};

#[derive(Default)]
pub struct Explainer {
    worker: Worker,
    /// It is explained in each frame at which the picture comes to rest.
    pub pixel: Option<(u32, u32)>,
    /// Whether that has been started for the frame on the screen.
    pub is_asked: bool,
}

impl Explainer {
    pub fn start_if_due(&mut self, timeline: &Timeline, display: &Display) {
        if let Some(pixel) = self.pixel
            && timeline.is_there()
            && !std::mem::replace(&mut self.is_asked, true)
            && let Err(error) = ask(timeline, pixel, display, &self.worker)
        {
            display.complain(&error);
            self.pixel = None;
        }
    }

    /// The design, or what it was given, may be another now.
    pub fn outdate(&mut self, display: &Display) {
        self.worker.cancel();
        display.set("why", ());
    }
}

fn ask(timeline: &Timeline, (x, y): (u32, u32), display: &Display, worker: &Worker) -> Result<()> {
    let (run, rerun) = (&timeline.run, timeline.rerun(timeline.wanted));
    let shown = run.shown.as_ref().context("there is no picture yet")?;
    let raster = shown.raster.as_ref().unwrap_or(&shown.picture);
    let (width, height) = raster.size();
    ensure!(
        x < width && y < height,
        "there is no pixel {x}, {y}: with its blanking, the picture is {width}x{height}"
    );
    let question = Question {
        frame: run.position - 1,
        pixel: (x, y),
        colour: raster.pixel(x, y),
        tick: (run.playback.tick_after((x, y)))
            .context("a vsync pulse ended the frame before that pixel")?,
    };
    let mut panel =
        json!({"frame": question.frame, "x": x, "y": y, "colour": question.colour.to_string()});
    let display = display.clone();
    display.set("why", &panel);
    worker.start(move |turn| {
        match answer(question, rerun, turn) {
            Ok((steps, doubts)) => (panel["steps"], panel["doubts"]) = (steps, doubts.into()),
            Err(error) => panel["error"] = format!("{error:#}").into(),
        }
        display.change(|contents| !turn.is_over() && contents.set("why", panel));
    });
    Ok(())
}

/// The steps, and what speaks against them.
fn answer(question: Question, mut rerun: Rerun, turn: &Turn) -> Result<(Value, Vec<String>)> {
    let mut run = rerun.up_to(question.frame, turn)?;
    run.give(&mut rerun.recording);
    let (build, mode) = (&rerun.build, run.playback.mode().clone());
    let test = rerun.settings_through(question.frame).test;
    let script = Plan::requested(&build.dut, &test, Some(1))?.script(&build.dut, &mode);
    let simulation = run.playback.into_simulation();
    let simulation =
        simulation.context("a trace has only pins; to look inside a design, give its sources")?;
    let why = Inquiry::of(&build.dut, &mode, &script, |_| Ok(simulation))?.why(question)?;
    let rows = with_a_deep_stack(|| report::explanation_rows(&why))?;
    let steps = rows.into_iter().map(|row| step(row, &build.sources));
    Ok((steps.collect(), why.doubts))
}

fn step(row: Row, sources: &Sources) -> Value {
    let place = (row.location).map(|it| (it.file.display().to_string(), it.line));
    let line =
        |(file, line): &(String, usize)| sources.get(file)?.lines().nth(line.checked_sub(1)?);
    json!({
        "depth": row.depth,
        "claim": row.claim,
        "signal": row.signal,
        "text": report::shortened(place.as_ref().and_then(line).unwrap_or_default()),
        "place": place.map(|(file, line)| json!({"file": file, "line": line})),
    })
}
