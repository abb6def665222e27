//! The check that follows each build, for the findings and the marking sheet.

use crate::display::{Display, read_sources};
use crate::worker::{Turn, Worker};
use check::Observer;
use diagnostics::Finding;
use driver::Settings;
use report::Panels;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A check would slow a replay, so it waits for the picture, but for no longer than this.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

pub struct Checker {
    /// As the command line gave them.
    given: Settings,
    display: Display,
    worker: Worker,
    /// Since when a check has been waiting to start.
    waiting: Option<Instant>,
}

impl Checker {
    pub fn new(given: Settings, display: Display) -> Self {
        let (worker, waiting) = Default::default();
        Self {
            given,
            display,
            worker,
            waiting,
        }
    }

    /// The sources have changed.
    pub fn outdate(&mut self) {
        self.worker.cancel();
        self.display.set("is_checking", true);
        self.waiting = Some(Instant::now());
    }

    pub fn start_if_due(&mut self, is_replaying: bool) {
        let is_due = |since: &mut Instant| !is_replaying || since.elapsed() > LONGEST_WAIT;
        if self.waiting.take_if(is_due).is_some() {
            let (given, display) = (self.given.clone(), self.display.clone());
            self.worker.start(move |turn| check(given, &display, turn));
        }
    }
}

impl Observer for Turn {
    fn gives_up(&self, _: &[Finding]) -> bool {
        self.is_over()
    }
}

/// Does what `vgabench check` would with the same options.
fn check(given: Settings, display: &Display, turn: &Turn) {
    let mut settings = given.clone();
    let checked = check::load_for_a_command(given).and_then(|loaded| {
        settings = loaded;
        check::approved::recall(&mut settings)?;
        Ok(check::check(&settings, turn)?.0)
    });
    let report = checked.unwrap_or_else(|error| check::error_report(&settings, &error));
    let places = report.findings.iter().filter_map(|it| it.location.as_ref());
    let sources = Arc::new(read_sources(places.map(|it| it.file.clone())));
    match Panels::of(&report) {
        Err(error) => display.complain(&error),
        Ok(panels) => display.change(|contents| {
            if turn.is_over() {
                return false;
            }
            contents.sources_of_the_report = sources;
            contents.set("report", panels) | contents.set("is_checking", false)
        }),
    }
}
