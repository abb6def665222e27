//! The command line. It is thin: options in, reports out.

mod approve;
mod autograder;
mod check;
mod dump;
mod grade;
mod list;
mod share;
mod view;
mod watch;
mod why;

use crate::run::BUILT_IN;
use ::check::Observer;
use clap::Parser;
use diagnostics::Verdict;
use driver::settings::Settings;
use driver::{Dut, is_the_designs_fault};
use host::files::as_shown;
use lab::Lab;
use report::Progress;
use simulation::sim::Simulator;
use std::io::Write;
use std::process::ExitCode;
use text::words::{one_line, quoted};

const FAILED: u8 = 1;
const COULD_NOT_CHECK: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  vgabench check                            the design in this folder, or else our own RTL
  vgabench check my-project                 will a monitor show it?
  vgabench check my-project --lab objects   does it meet the lab?
  vgabench dump my-project --out frame.png
  vgabench watch my-project ball_x --frames 60
  vgabench why my-project 320,240           what gave that pixel its colour?
  vgabench view --lab shapes
  vgabench grade submissions.zip --lab lab.toml --out marks

Exit status: 0 passed, 1 the design failed, 2 it could not be checked, or not all of it.";

/// Checks a VGA design on every sync edge and every pixel, and says what is wrong
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100)]
enum Command {
    Check(check::Arguments),
    Dump(dump::Arguments),
    View(view::Arguments),
    Watch(watch::Arguments),
    Why(why::Arguments),
    Approve(approve::Arguments),
    Grade(grade::Arguments),
    Autograder(autograder::Arguments),
    List(list::Arguments),
    #[command(hide = true)]
    Share(share::Arguments),
    #[command(hide = true)]
    GradeOne(::grade::Job),
}

/// Runs the command with this process's arguments.
pub fn main() -> ExitCode {
    let command = Command::try_parse().unwrap_or_else(|error| {
        if let [_, first, words @ ..] = &Vec::from_iter(std::env::args_os())[..]
            && first == "check"
            && error.use_stderr()
        {
            check::report_bad_usage(words, &error);
        }
        error.exit()
    });
    let verdict = match command {
        Command::Check(arguments) => check::run(arguments),
        Command::Dump(arguments) => dump::run(arguments).map(|()| Verdict::Pass),
        Command::Why(arguments) => why::run(arguments).map(|()| Verdict::Pass),
        Command::View(arguments) => view::run(arguments).map(|()| Verdict::Pass),
        Command::Watch(arguments) => watch::run(arguments).map(|()| Verdict::Pass),
        Command::Approve(arguments) => approve::run(arguments),
        Command::Grade(arguments) => grade::run(arguments).map(|()| Verdict::Pass),
        Command::GradeOne(job) => job.run(&BUILT_IN).map(|()| Verdict::Pass),
        Command::Autograder(arguments) => autograder::run(arguments).map(|()| Verdict::Pass),
        Command::Share(arguments) => share::run(arguments).map(|()| Verdict::Pass),
        Command::List(arguments) => list::run(arguments).map(|()| Verdict::Pass),
    };
    if let Err(error) = &verdict {
        warn(&as_shown(&report::failure(error)));
    }
    ExitCode::from(match &verdict {
        Ok(Verdict::Pass) => 0,
        Ok(Verdict::Fail) => FAILED,
        Err(error) if is_the_designs_fault(error) => FAILED,
        Ok(Verdict::Incomplete | Verdict::Error) | Err(_) => COULD_NOT_CHECK,
    })
}

/// A command's settings, with those of the design's own file.
fn load(mut settings: Settings) -> anyhow::Result<Settings> {
    settings.built_in = BUILT_IN;
    ::check::load_for_a_command(settings)
}

/// As it could be typed again.
fn command_line() -> String {
    let words = std::env::args_os().skip(1);
    let words = words.map(|word| format!(" {}", quoted(&word.to_string_lossy())));
    format!("vgabench{}", String::from_iter(words))
}

/// Unlike `print!`, this does not panic when a pipe's reader has gone.
fn say(text: impl AsRef<str>) {
    let _ = anstream::stdout().write_all(text.as_ref().as_bytes());
}

fn warn(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Tells a lab file's author what is amiss in it.
fn warn_of(lab: &Lab) {
    lab.parts.iter().for_each(|part| warn_of(part));
    for warning in lab.model.file_model().iter().flat_map(|lab| lab.warnings()) {
        warn(&report::finding(&warning.unlabelled()));
    }
}

/// What a command with no report must still say.
fn say_notes(dut: &Dut) {
    let slow = dut.source.simulator().and_then(Simulator::why_slow);
    let mut notes = dut.notes_on_files();
    notes.extend(dut.note_on_unknown_pixels());
    say_each(notes.iter().map(String::as_str).chain(slow));
}

fn say_each(notes: impl IntoIterator<Item = impl AsRef<str>>) {
    for note in notes {
        warn(&format!("note: {}\n", one_line(note.as_ref())));
    }
}

/// A progress bar at its first stage.
fn progress(stage: &str) -> Progress {
    let progress = Progress::shown();
    progress.stage(stage, None);
    progress
}

/// Shows a check's progress, and keeps its golden steps and up to `plain_frames` others.
struct Watcher {
    progress: Progress,
    plain_frames: Option<usize>,
}

impl Watcher {
    fn keeping(plain_frames: Option<usize>) -> Self {
        Self {
            progress: Progress::shown(),
            plain_frames,
        }
    }
}

impl Observer for Watcher {
    fn stage(&self, what: &str, frames: Option<u64>) {
        self.progress.stage(what, frames);
    }

    fn advance(&self) {
        self.progress.advance();
    }

    fn wants_frame(&self, kept: usize, is_golden_step: bool) -> bool {
        self.plain_frames
            .is_some_and(|most| is_golden_step || kept < most)
    }
}
