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
use std::path::{Path, PathBuf};
use text::words::count;

/// One second at 60 Hz.
const FRAMES_IN_A_GIF: u64 = 60;
const FRAMES_IN_A_SHEET: u64 = 12;

const EXAMPLES: &str = "\
Examples:
  vgabench dump --lab switches --set sw=0x18F --out orange.png
  vgabench dump --lab stripes --set right=1@10 --frames 60 --out box.gif
  vgabench dump my-project --sheet --frames 120 --out motion.png
  vgabench dump my-project --raster --diagrams figures --out figures/raster.png";

/// Save frames as PNG files or an animated GIF
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    #[command(flatten)]
    pictures: Pictures,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Pictures {
    /// FILE.png, FILE.gif, or a folder for frame-N.png [default for dump: vgabench-out]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Put the frames in one picture, each under its number; of more than 16, take every Nth
    #[arg(long)]
    sheet: bool,
    /// Make each pixel N by N
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=16))]
    scale: u32,
    /// Show the whole raster, with the porches and sync pulses shaded and labelled
    #[arg(long)]
    pub raster: bool,
    /// Also write the timing diagrams, line.svg and frame.svg, into this folder
    #[arg(long, value_name = "DIR")]
    diagrams: Option<PathBuf>,
}

impl Pictures {
    pub fn are_asked_for(&self) -> bool {
        self.out.is_some() || self.sheet || self.raster || self.diagrams.is_some()
    }

    fn out(&self) -> &Path {
        self.out.as_deref().unwrap_or(Path::new("vgabench-out"))
    }

    pub fn film(&self, plan: &Plan, timing: &Timing) -> Result<Film> {
        let frames = plan.frames.end - plan.frames.start;
        if self.sheet {
            return Film::sheet(self.out(), self.scale, frames, timing);
        }
        Film::create(self.out(), self.scale, frames, timing)
    }

    /// Saves what is left to save, and says what was.
    pub fn finish(&self, film: Film, measured: Option<Measured>) -> Result<String> {
        let frames = count(film.frames_taken() as f64, "frame");
        let paths = film.finish()?;
        let names = paths.iter().map(|path| path.display()).join(" to ");
        let mut said = format!("saved {frames}: {names}\n");
        if let Some((folder, measured)) = self.diagrams.as_ref().zip(measured) {
            for (name, svg) in report::timing_diagrams(&measured) {
                let path = folder.join(format!("{name}.svg"));
                Kind::Diagram.write(&path, svg)?;
                said += &format!("saved {}\n", path.display());
            }
        }
        Ok(said)
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let settings = super::load(arguments.settings)?.shown_part();
    let pictures = arguments.pictures;
    if let Some(file) = settings.lab_file().filter(|it| it.timing.is_of_cells()) {
        return save_cells(&pictures, &settings, &file.timing);
    }
    let progress = super::progress("building");
    let usual = match &*files::extension(pictures.out()) {
        _ if pictures.sheet => FRAMES_IN_A_SHEET,
        "gif" => FRAMES_IN_A_GIF,
        _ => 1,
    };
    let (dut, plan, mut playback) = play(&settings, Some(usual))?;
    let mut film = pictures.film(&plan, playback.timing())?;
    progress.stage("saving frames", Some(plan.frames.end));
    let (mut measured, mut is_lit) = (None, false);
    // A design that stops still leaves the frames that it drew.
    let mut ended = Ok(());
    for number in 0..plan.frames.end {
        let shown = match playback.next(pictures.raster) {
            Ok(Some(shown)) => shown,
            Ok(None) if measured.is_none() => bail!(
                "the trace has only {number} whole frames; lower --skip, or simulate for longer"
            ),
            Err(error) if measured.is_none() => return Err(error),
            end => {
                ended = end.map(drop);
                break;
            }
        };
        if plan.frames.contains(&number) {
            film.add(number, &shown)?;
            is_lit = is_lit || has_colour(shown.picture.pixels());
            measured = Some(shown.measured);
        }
        progress.advance();
    }
    let saved = pictures.finish(film, measured)?;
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
    super::say_each(playback.notes());
    say(saved);
    if let Some(advice) = advice {
        say(format!("the picture is black: {advice}\n"));
    }
    if playback.is_improvised() {
        say("a sync is missing, so no monitor would show this; `vgabench check` says more\n");
    }
    ended
}

/// The frames of a plot interface.
fn save_cells(pictures: &Pictures, settings: &Settings, screen: &Timing) -> Result<()> {
    if pictures.raster || pictures.diagrams.is_some() {
        bail!("a plot interface has no raster and no timing; leave out --raster and --diagrams");
    }
    let progress = super::progress("building");
    let dut = Dut::first(settings)?;
    let plan = Plan::requested(&dut, &settings.test, Some(1))?;
    plan.require_its_inputs()?;
    let (mut plotter, mut film) = (Plotter::new(&dut, &plan)?, pictures.film(&plan, screen)?);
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
    let saved = pictures.finish(film, None)?;
    drop(progress);
    super::say_notes(&dut);
    say(saved.replacen(':', ", with unwritten cells in dark grey:", 1));
    Ok(())
}
