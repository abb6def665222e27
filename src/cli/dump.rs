use super::say;
use crate::run::play;
use anyhow::{Result, bail};
use diagnostics::{Measured, Shown};
use driver::settings::Settings;
use driver::{Dut, Plan, Plotter, black_screen};
use host::files;
use host::output::Kind;
use itertools::Itertools;
use report::Film;
use signal::{Timing, has_colour};
use std::path::PathBuf;
use text::words::count;

/// One second at 60 Hz.
const FRAMES_IN_A_GIF: u64 = 60;

const EXAMPLES: &str = "\
Examples:
  vgabench dump --lab switches --set sw=0x18F --out orange.png
  vgabench dump --lab stripes --set right=1@10 --frames 60 --out box.gif
  vgabench dump my-project --raster --diagrams figures --out figures/raster.png";

/// Save frames as PNG files or an animated GIF
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// FILE.png, FILE.gif, or a folder for frame-N.png
    #[arg(long, value_name = "PATH", default_value = "vgabench-out")]
    #[arg(help_heading = "Pictures")]
    out: PathBuf,
    /// Make each pixel N by N
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Pictures")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=16))]
    scale: u32,
    /// Show the whole raster, with the porches and sync pulses shaded and labelled
    #[arg(long, help_heading = "Pictures")]
    raster: bool,
    /// Also write the timing diagrams, line.svg and frame.svg, into this folder
    #[arg(long, value_name = "DIR", help_heading = "Pictures")]
    diagrams: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let settings = super::load(arguments.settings.clone())?.shown_part();
    if let Some(file) = settings.lab_file().filter(|it| it.timing.is_of_cells()) {
        return save_cells(&arguments, &settings, &file.timing);
    }
    let (out, scale) = (&arguments.out, arguments.scale);
    let progress = super::progress("building");
    let is_animation = files::extension(out) == "gif";
    let usual = if is_animation { FRAMES_IN_A_GIF } else { 1 };
    let (dut, plan, mut playback) = play(&settings, Some(usual))?;
    let frames = plan.frames.end - plan.frames.start;
    let mut film = Film::create(out, scale, frames, playback.timing())?;
    progress.stage("saving frames", Some(plan.frames.end));
    let (mut saved, mut measured, mut is_lit) = (0_u32, None, false);
    // A design that stops still leaves the frames that it drew.
    let mut ended = Ok(());
    for number in 0..plan.frames.end {
        let shown = match playback.next(arguments.raster) {
            Ok(Some(shown)) => shown,
            Ok(None) if saved == 0 => bail!(
                "the trace has only {number} whole frames; lower --skip, or simulate for longer"
            ),
            Err(error) if saved == 0 => return Err(error),
            end => {
                ended = end.map(drop);
                break;
            }
        };
        if plan.frames.contains(&number) {
            film.add(number, &shown)?;
            is_lit = is_lit || has_colour(shown.picture.pixels());
            (saved, measured) = (saved + 1, Some(shown.measured));
        }
        progress.advance();
    }
    let files = film.finish()?;
    let names = files.iter().map(|path| path.display()).join(" to ");
    let advice = if is_lit || ended.is_err() || dut.source.sync_module().is_some() {
        None
    } else if playback.is_improvised() || dut.source.simulator().is_none() {
        Some("`vgabench check` may say why".to_owned())
    } else {
        let lit_by = black_screen::find(&dut, &settings.test)?;
        Some(lit_by.map_or(black_screen::IN_VAIN.to_owned(), |lit_by| lit_by.advice))
    };
    drop(progress);
    super::say_notes(&dut);
    say(format!("saved {}: {names}\n", count(saved.into(), "frame")));
    if let Some(advice) = advice {
        say(format!("the picture is black: {advice}\n"));
    }
    if playback.is_improvised() {
        say("a sync is missing, so no monitor would show this; `vgabench check` says more\n");
    }
    if let Some((folder, measured)) = arguments.diagrams.zip(measured) {
        for (name, svg) in report::timing_diagrams(&measured) {
            let path = folder.join(format!("{name}.svg"));
            Kind::Diagram.write(&path, svg)?;
            say(format!("saved {}\n", path.display()));
        }
    }
    ended
}

/// The frames of a plot interface.
fn save_cells(arguments: &Arguments, settings: &Settings, screen: &Timing) -> Result<()> {
    if arguments.raster || arguments.diagrams.is_some() {
        bail!("a plot interface has no raster and no timing; leave out --raster and --diagrams");
    }
    let progress = super::progress("building");
    let dut = Dut::first(settings)?;
    let plan = Plan::requested(&dut, &settings.test, Some(1))?;
    let mut plotter = Plotter::new(&dut, &plan)?;
    let frames = plan.frames.end - plan.frames.start;
    let mut film = Film::create(&arguments.out, arguments.scale, frames, screen)?;
    // A GIF then shows each for a second.
    let mut measured = Measured::ideal(screen);
    measured.pixel_hz = screen.pixels_a_frame() as f64;
    for number in plan.frames.clone() {
        let shown = Shown {
            picture: plotter.draw(number)?.cells,
            raster: None,
            measured,
        };
        film.add(number, &shown)?;
    }
    let files = film.finish()?;
    let names = files.iter().map(|path| path.display()).join(" to ");
    drop(progress);
    super::say_notes(&dut);
    let saved = count(frames as f64, "frame") + ", with unwritten cells in dark grey";
    say(format!("saved {saved}: {names}\n"));
    Ok(())
}
