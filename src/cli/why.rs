use super::dump::Pictures;
use super::{say, warn};
use crate::run::play;
use anyhow::{Context, Result, ensure};
use diagnose::{Inquiry, Question};
use driver::settings::Settings;
use host::output::Kind;
use host::threads::with_a_deep_stack;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  vgabench why my-project 320,240
  vgabench why my-project 10,210 --key space@1 --skip 8 --json why.json
  vgabench why --lab objects 584,242";

/// Say why a pixel of the first frame after --skip has its colour
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "vgabench why [OPTIONS] [PATH] X,Y")]
#[command(mut_arg("rtl", |rtl| rtl.conflicts_with(clap::builder::Resettable::Reset)))]
#[command(mut_arg("paths", |words| words.value_name("PATH X,Y").help(
    "The design, as for `dump`, and then the pixel, counted from 0,0 at the top left"
)))]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// Also write every step as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,

    #[command(flatten)]
    pictures: Pictures,
}

pub(super) fn run(
    Arguments {
        mut settings,
        json,
        pictures,
    }: Arguments,
) -> Result<()> {
    let design = &mut settings.design;
    let pixel = design.paths.pop().and_then(|word| {
        let (x, y) = word.to_str()?.split_once(',')?;
        x.parse::<u32>().ok().zip(y.parse::<u32>().ok())
    });
    let (x, y) = pixel.context(
        "name a pixel after the design's PATH, counted from 0,0, as in `vgabench why . 320,240`",
    )?;
    ensure!(
        design.rtl.is_none() || design.paths.is_empty(),
        "--rtl takes the place of a PATH; give only one of them"
    );
    design.is_followed = true;
    json.iter()
        .try_for_each(|path| Kind::Explanation.may_replace(path))?;
    let settings = super::load(settings)?.shown_part();
    let progress = super::progress("building");
    let (dut, plan, mut playback) = play(&settings, Some(1))?;
    let (mode, frame) = (playback.mode().clone(), plan.frames.start);
    let (width, height) = if pictures.raster {
        playback.raster_size()
    } else {
        mode.timing.size()
    };
    ensure!(
        x < width && y < height,
        "the picture is {width}x{height}, so it has no pixel {x},{y}; with --raster, the blanking has pixels too"
    );
    let film = pictures
        .are_asked_for()
        .then(|| pictures.film(&plan, playback.timing()));
    let (mut film, mut measured, script) = (film.transpose()?, None, plan.script(&dut, &mode));
    let end = film.as_ref().map_or(frame + 1, |_| plan.frames.end);
    progress.stage("simulating", Some(end));
    let why = std::thread::scope(|scope| {
        // Where in time the pixel lies is known only once its frame is over, so a second run follows.
        let (inquiry, mut question) = (
            scope.spawn(|| Inquiry::new(&dut, &mode, &script, frame)),
            None,
        );
        for number in 0..end {
            let shown = playback
                .next(pictures.raster && number >= frame)?
                .context("a simulation has no end")?;
            if number == frame {
                let colour = shown.raster.as_ref().unwrap_or(&shown.picture).pixel(x, y);
                question = playback.tick_after((x, y)).map(|tick| Question {
                    frame,
                    pixel: (x, y),
                    colour,
                    tick,
                });
            }
            if let Some(film) = film.as_mut().filter(|_| number >= frame) {
                film.add(number, &shown)?;
                measured = Some(shown.measured);
            }
            progress.advance();
        }
        let question = question.context(
            "a vsync pulse ended the frame before that pixel; `vgabench check` says more",
        )?;
        inquiry
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?
            .why(question)
    })?;
    drop(progress);
    super::say_notes(&dut);
    super::say_each(playback.notes());
    if playback.is_improvised() {
        warn(
            "note: a sync is missing, so the pixel's place is a guess; `vgabench check` says more\n",
        );
    }
    say(with_a_deep_stack(|| report::explanation(&why))?);
    if let Some(film) = film {
        warn(&pictures.finish(film, measured)?);
    }
    json.map_or(Ok(()), |path| {
        Kind::Explanation.write(&path, report::explanation_json(&why))
    })
}
