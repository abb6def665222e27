//! The thread that builds the design: at the start, after a save, and for another pinned signal.

use crate::build::{Build, MOST_PINS, OptionsError};
use crate::display::Display;
use crate::panels;
use crate::player::Event;
use crate::run::Run;
use anyhow::Result;
use driver::Settings;
use host::journal::Journal;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

/// Files are looked at, and not waited for, since no event comes from Windows' drives under WSL.
const BETWEEN_LOOKS: Duration = Duration::from_millis(40);
/// An editor may empty a file and then fill it.
const UNTIL_SETTLED: Duration = Duration::from_millis(25);

pub enum Wish {
    Pin(String),
    Unpin(String),
}

pub struct Builder {
    /// As the command line gave them.
    given: Settings,
    events: SyncSender<Event>,
    display: Display,
    pins: Vec<String>,
    journal: Journal,
    /// Those of the latest build, unless that failed.
    files: Option<Vec<PathBuf>>,
}

impl Builder {
    pub fn new(given: Settings, events: SyncSender<Event>, display: Display) -> Self {
        Self {
            given,
            events,
            display,
            pins: Vec::new(),
            journal: Journal::default(),
            files: None,
        }
    }

    pub fn run(mut self, wishes: &Receiver<Wish>) -> Option<()> {
        let mut is_first = true;
        loop {
            let built = self.build();
            self.files = built.as_ref().ok().map(|run| run.build.files.clone());
            self.display.set("pins", &self.pins);
            let dut = built.as_ref().ok().map(|run| run.build.dut.clone());
            let event = match built {
                // No save can mend the command line.
                Err(error) if is_first && error.is::<OptionsError>() => Event::Failed(error),
                built => Event::Built(Box::new(built)),
            };
            self.events.send(event).ok()?;
            if let Some(dut) = dut {
                self.display.set("names", panels::signal_names(&dut));
            }
            is_first = false;
            if self.wait_for_a_change(wishes)? {
                self.events.send(Event::Building).ok()?;
            }
        }
    }

    /// Says whether the change is likely to matter. A new file in a folder, such as an editor's
    /// backup, seldom does, so the design plays on while that is found out.
    fn wait_for_a_change(&mut self, wishes: &Receiver<Wish>) -> Option<bool> {
        loop {
            let started = Instant::now();
            let mut changes = self.journal.changes();
            if !changes.is_empty() {
                let mut known = 0;
                while changes.len() > known && started.elapsed() < Duration::from_secs(1) {
                    known = changes.len();
                    thread::sleep(UNTIL_SETTLED);
                    changes.extend(self.journal.changes());
                }
                let is_used = |path: &PathBuf| match &self.files {
                    Some(files) => files.contains(path),
                    None => !path.is_dir(),
                };
                return Some(changes.iter().any(is_used));
            }
            // A large project on a slow disk is looked at less often.
            match wishes.recv_timeout(BETWEEN_LOOKS.max(10 * started.elapsed())) {
                Ok(Wish::Pin(name)) if !self.pins.contains(&name) => {
                    self.pins.push(name);
                    return Some(true);
                }
                Ok(Wish::Unpin(name)) => {
                    self.pins.retain(|pin| *pin != name);
                    self.display.set("pins", &self.pins);
                }
                Ok(Wish::Pin(_)) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    /// A signal that the design does not have costs its pin, and not the picture.
    fn build(&mut self) -> Result<Run> {
        self.journal = Journal::default();
        let open = |pins: &[String]| Build::open(&self.given, pins, &self.journal);
        let mut build = open(&self.pins);
        if let (Err(error), [_, ..]) = (&build, &self.pins[..]) {
            let plain = open(&[])?;
            self.display.complain(error);
            let (mut kept, mut numbers) = (Vec::new(), 0);
            for pin in &self.pins {
                if let Some(more) = plain.numbers_in(pin).filter(|it| numbers + it <= MOST_PINS) {
                    kept.push(pin.clone());
                    numbers += more;
                }
            }
            build = if kept.is_empty() {
                Ok(plain)
            } else {
                open(&kept).or(Ok(plain))
            };
        }
        let build = build?;
        self.pins.clone_from(&build.pins);
        Run::first(build, &self.journal)
    }
}
