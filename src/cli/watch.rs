use super::dump::Pictures;
use super::warn;
use crate::run::play;
use anyhow::{Context, Result, ensure};
use driver::settings::Settings;
use simulation::sim::Printed;
use std::io::{ErrorKind, Write, stdout};
use std::path::PathBuf;
use text::words::{one_line, text_cell};

const EXAMPLES: &str = "\
Examples:
  vgabench watch my-project ball_x game.score --frames 60
  vgabench watch my-project 'bricks[3]' 'x[9:4]' --key space@1 --skip 8 --display
  vgabench watch --lab shapes x y";

/// Print signals as CSV, with a row for each frame as its picture starts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "vgabench watch [OPTIONS] [PATH] [SIGNAL]...")]
#[command(mut_arg("rtl", |rtl| rtl.conflicts_with(clap::builder::Resettable::Reset)))]
#[command(mut_arg("paths", |words| words.value_name("PATH SIGNAL").help(
    "The design, as for `dump`, and then its signals, with instance names and dots below the top"
)))]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// Also show what $display and VHDL's report print, on the standard error
    #[arg(long)]
    display: bool,

    #[command(flatten)]
    pictures: Pictures,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let (mut settings, pictures) = (arguments.settings, arguments.pictures);
    let design = &mut settings.design;
    let signals = design.paths.split_off(count_paths(&design.paths));
    design.watched = Vec::from_iter(signals.iter().map(|it| it.to_string_lossy().into_owned()));
    design.prints = arguments.display;
    ensure!(
        design.prints || !design.watched.is_empty(),
        "name a signal after the design's PATH, as in `vgabench watch . ball_x`, or add --display"
    );
    ensure!(
        design.rtl.is_none() || design.paths.is_empty(),
        "--rtl takes the place of a PATH; give only one of them"
    );
    let settings = super::load(settings)?.shown_part();
    let design = &settings.design;
    ensure!(
        !design.paths.is_empty() || design.rtl.is_some() || settings.test.lab.is_some(),
        "no design was found; give its file or folder before the signals, or --lab for our own RTL"
    );
    let progress = super::progress("building");
    let (dut, plan, mut playback) = play(&settings, None)?;
    let film = pictures
        .are_asked_for()
        .then(|| pictures.film(&plan, playback.timing()));
    let (mut film, mut measured) = (film.transpose()?, None);
    playback.run_up_to_frame_zero()?;
    progress.stage("skipping frames", Some(plan.frames.start));
    for _ in 0..plan.frames.start {
        playback.next(false)?;
        progress.advance();
    }
    drop(progress);
    super::say_notes(&dut);
    let unshown = dut.source.design().filter(|_| arguments.display);
    for note in unshown.iter().flat_map(|it| it.0.unchecked_assertions()) {
        warn(&format!("note: {}\n", one_line(note)));
    }
    let earlier = playback.take_printed();
    if plan.frames.start == 0 {
        show(&earlier, "before frame 0");
    }

    let names = Vec::from_iter(playback.signal_names().into_iter().map(text_cell));
    let mut is_read = names.is_empty() || write_row("frame".to_owned(), &names)?;
    let mut ended = Ok(());
    for frame in plan.frames.clone() {
        // A design that stops still leaves its pictures, and the row and the lines of its last frame.
        let shown = playback.next(pictures.raster);
        let mut cells = vec![String::new(); names.len()];
        for (cell, value) in cells
            .iter_mut()
            .zip(playback.signal_values().unwrap_or_default())
        {
            *cell = value
                .name
                .as_deref()
                .map_or(value.decimal.clone(), text_cell);
        }
        is_read &= names.is_empty() || write_row(frame.to_string(), &cells)?;
        show(&playback.take_printed(), &format!("frame {frame}"));
        match (shown, &mut film) {
            (Ok(Some(shown)), Some(film)) => {
                film.add(frame, &shown)?;
                measured = Some(shown.measured);
            }
            (shown, _) => ended = shown.map(drop),
        }
        if ended.is_err() || !is_read && film.is_none() {
            break;
        }
    }
    super::say_each(playback.notes());
    if let Some(film) = film.filter(|_| measured.is_some()) {
        warn(&pictures.finish(film, measured)?);
    }
    ended
}

/// The first word is a path if it looks like one. After it, a signal may share a folder's name.
fn count_paths(words: &[PathBuf]) -> usize {
    let is_a_path = |&(at, word): &(usize, &PathBuf)| {
        let is_a_file = word.is_file() && word.extension().is_some();
        let has_a_slash = word.to_string_lossy().contains('/');
        is_a_file || has_a_slash || at == 0 && word.is_dir()
    };
    words.iter().enumerate().take_while(is_a_path).count()
}

/// False once the reader of a pipe has gone.
fn write_row(first: String, cells: &[String]) -> Result<bool> {
    let mut row = csv::Writer::from_writer(Vec::new());
    row.write_record([&first].into_iter().chain(cells))?;
    match stdout().write_all(&row.into_inner()?) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write the table"),
    }
}

fn show(printed: &Printed, when: &str) {
    for line in &printed.lines {
        warn(&format!("{when}: {line}\n"));
    }
    if printed.is_cut {
        let (lines, size) = (Printed::MOST_LINES, Printed::MOST_BYTES >> 10);
        warn(&format!(
            "note: {when}: what it prints beyond {lines} lines or {size} KiB is left out\n"
        ));
    }
}
