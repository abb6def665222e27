//! Saving what was played: a picture, a film, or settings that replay it.

use crate::display::Display;
use crate::run::Rerun;
use crate::worker::{Turn, Worker};
use anyhow::{Context, Result, ensure};
use driver::{FRAMES_A_LEVEL, MAX_FRAMES, Settings};
use host::output::cannot_write;
use itertools::Itertools;
use report::Film;
use signal::units::Frames;
use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use text::words::quoted;

pub struct Saver {
    folder: PathBuf,
    /// As the command line gave them.
    given: Settings,
    display: Display,
    filmer: Worker,
}

impl Saver {
    pub fn new(folder: PathBuf, given: Settings, display: Display) -> Self {
        let filmer = Worker::default();
        Self {
            folder,
            given,
            display,
            filmer,
        }
    }

    /// The picture that is on the screen.
    pub fn png(&self) {
        let picture = self.display.watch().borrow().picture.clone();
        let saved = picture
            .context("there is no picture yet")
            .and_then(|(shown, _)| {
                save(&self.folder, ("screenshot", "png"), |path| {
                    shown.picture.save(path)
                })
            });
        tell(
            &self.display,
            saved.map(|path| format!("Saved `{}`.", path.display())),
        );
    }

    pub fn gif(&self, rerun: Rerun, frames: RangeInclusive<Frames>) {
        let (folder, display) = (self.folder.clone(), self.display.clone());
        let which = format!("frames {} to {}", frames.start(), frames.end());
        display.notice(&format!("Making a film of {which}…"), false);
        self.filmer.start(move |turn| {
            let saved = save(&folder, ("film", "gif"), |path| {
                film(rerun, frames, path, turn)
            });
            tell(
                &display,
                saved.map(|path| format!("Saved {which} as `{}`.", path.display())),
            );
        });
    }

    /// Those that make this frame the one to look at.
    pub fn settings(&self, rerun: &Rerun, frame: Frames) {
        let saved = save(&self.folder, ("play", "toml"), |path| {
            ensure!(
                frame + 2 * FRAMES_A_LEVEL < MAX_FRAMES,
                "a run from settings ends within {MAX_FRAMES} frames; go back to an earlier one"
            );
            let mut settings = rerun.settings_through(frame);
            (settings.test.skip, settings.test.frames) = (Some(frame), None);
            Ok(fs::write(path, check::settings_text(&settings)?)?)
        });
        let advice = |path: PathBuf| {
            let words = self
                .words_to_replay(rerun, &path)
                .iter()
                .map(|it| quoted(it))
                .join(" ");
            let path = path.display();
            format!(
                "Saved `{path}`. To replay it up to frame {frame}, with `dump`, `check`, `approve` or `view`:\n`vgabench dump {words}`"
            )
        };
        tell(&self.display, saved.map(advice));
    }

    /// With the options that a file cannot give, or that a lab would outrank there.
    fn words_to_replay(&self, rerun: &Rerun, file: &Path) -> Vec<String> {
        let (given, loaded) = (&self.given, &rerun.build.settings);
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let has_paths = !given.design.paths.is_empty();
        let paths = if has_paths {
            &given.design.paths
        } else {
            &loaded.design.paths
        };
        let mut words = Vec::from_iter(paths.iter().map(|it| text(it)));
        let beside_a_lab =
            |value: &Option<String>| value.clone().filter(|_| loaded.lab_file().is_some());
        let options = [
            ("--rtl", given.design.rtl.as_deref().map(text)),
            ("--top", beside_a_lab(&given.design.top)),
            ("--clock", beside_a_lab(&given.design.clock)),
            ("--settings", Some(text(file))),
        ];
        for (option, value) in options {
            words.extend(
                value
                    .into_iter()
                    .flat_map(|value| [option.to_owned(), value]),
            );
        }
        words.extend(
            given
                .design
                .allow_host_access
                .then(|| "--allow-host-access".to_owned()),
        );
        words
    }
}

fn film(mut rerun: Rerun, frames: RangeInclusive<Frames>, path: &Path, turn: &Turn) -> Result<()> {
    ensure!(
        !frames.is_empty(),
        "a film must start at or before the frame on the screen"
    );
    let mut run = rerun.up_to(*frames.start(), turn)?;
    let mut film = Film::create(path, 1, 0, run.playback.timing())?;
    for number in frames {
        ensure!(!turn.is_over(), "a later film took its place");
        run.advance(&mut rerun.recording)?;
        let mut shown =
            diagnostics::Shown::clone(run.shown.as_ref().context("there is no picture")?);
        shown.raster = None;
        film.add(number, &shown)?;
    }
    film.finish().map(drop)
}

/// A failure is told, but does not end what may be a long game.
fn tell(display: &Display, said: Result<String>) {
    match said {
        Ok(text) => {
            crate::say(&(text::words::printable(&text).replace('`', "") + "\n"));
            display.notice(&text, false);
        }
        Err(error) => display.complain(&error.context("not saved")),
    }
}

/// Has `write` fill a file, which then takes the first free name of the form `STEM-N.EXTENSION`.
fn save(
    folder: &Path,
    (stem, extension): (&str, &str),
    write: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let failed = || format!("{}; give another --out", cannot_write(folder));
    fs::create_dir_all(folder).with_context(failed)?;
    let (mut builder, suffix) = (tempfile::Builder::new(), format!(".{extension}"));
    let draft = builder
        .suffix(&suffix)
        .make_in(folder, |name| fs::File::create_new(name));
    let mut draft = draft
        .map(NamedTempFile::into_temp_path)
        .with_context(failed)?;
    // Only its name is kept, so that quitting during a long film leaves nothing.
    fs::remove_file(&draft)?;
    write(&draft)?;
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(format!("{stem}-{number}{suffix}"));
        match draft.persist_noclobber(&path) {
            Ok(()) => return Ok(path),
            Err(refused) if refused.error.kind() == std::io::ErrorKind::AlreadyExists => {
                draft = refused.path
            }
            Err(refused) => return Err(refused.error).with_context(failed),
        }
    }
}
