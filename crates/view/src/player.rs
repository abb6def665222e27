//! The thread that runs the design: at no more than its own speed while it plays, and as fast as it
//! can up to a frame that is wanted.

use crate::builder::Wish;
use crate::checker::Checker;
use crate::command::Command;
use crate::display::Display;
use crate::pace::Pace;
use crate::panels;
use crate::run::Run;
use crate::saving::Saver;
use crate::timeline::Timeline;
use crate::trouble::Trouble;
use crate::why::Explainer;
use anyhow::Result;
use serde_json::json;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

/// A replay that takes longer than this shows how far it has come, so often.
const BETWEEN_GLIMPSES: Duration = Duration::from_millis(250);
/// Between two frames, so that a flood of them does not stop the design.
const MOST_EVENTS: usize = 256;

pub enum Event {
    /// A tab has connected.
    Opened,
    Asked(Command),
    Building,
    Built(Box<Result<Run>>),
    /// It ends the program.
    Failed(anyhow::Error),
}

pub struct Player {
    display: Display,
    wishes: Sender<Wish>,
    saver: Saver,
    checker: Checker,
    explainer: Explainer,
    /// `None` until a build has had a picture.
    timeline: Option<Timeline>,
    /// `None` until the first tab has come.
    is_playing: Option<bool>,
    is_building: bool,
    /// Why the latest save gave no picture, and whether the last one still stands for that.
    refusal: Option<(Trouble, bool)>,
    pace: Pace,
    /// In a replay, when it began or last showed a frame, and whether the page is to say so.
    glimpsed: Option<(Instant, bool)>,
}

impl Player {
    pub fn new(display: Display, wishes: Sender<Wish>, saver: Saver, checker: Checker) -> Self {
        Self {
            display,
            wishes,
            saver,
            checker,
            explainer: Explainer::default(),
            timeline: None,
            is_playing: None,
            is_building: true,
            refusal: None,
            pace: Pace::default(),
            glimpsed: None,
        }
    }

    pub fn run(mut self, inbox: &Receiver<Event>) -> Result<()> {
        loop {
            let has_a_picture = self.until_a_frame() == Some(Duration::ZERO) && self.run_a_frame();
            self.show(has_a_picture);
            self.checker.start_if_due(self.glimpsed.is_some());
            if self.plays() {
                // The same frame may come again, with other inputs.
                if self.explainer.pixel.take().is_some() {
                    self.explainer.outdate(&self.display);
                }
            } else if let Some(timeline) = &self.timeline {
                self.pace = Pace::default();
                self.explainer.start_if_due(timeline, &self.display);
            }
            let first = inbox.recv_timeout(self.until_a_frame().unwrap_or(Duration::MAX));
            for event in first.into_iter().chain(inbox.try_iter().take(MOST_EVENTS)) {
                match event {
                    Event::Opened => _ = self.is_playing.get_or_insert(true),
                    Event::Asked(Command::Quit) => return Ok(()),
                    Event::Asked(command) => self.obey(command),
                    Event::Building => (self.is_building, self.pace) = (true, Pace::default()),
                    Event::Built(built) => match *built {
                        Ok(run) => self.accept(run),
                        Err(error) => self.refuse(&error),
                    },
                    Event::Failed(error) => return Err(error),
                }
            }
        }
    }

    fn plays(&self) -> bool {
        let stands = self.refusal.as_ref().is_some_and(|(_, stands)| *stands);
        let can_go_on = self.timeline.as_ref().is_some_and(|it| it.end.is_none());
        self.is_playing == Some(true) && !stands && can_go_on
    }

    /// A build has the processor to itself.
    fn until_a_frame(&self) -> Option<Duration> {
        let timeline = self.timeline.as_ref();
        if !timeline
            .filter(|it| it.end.is_none() && !self.is_building)?
            .is_there()
        {
            return Some(Duration::ZERO);
        }
        self.plays().then(|| self.pace.until_due())
    }

    fn obey(&mut self, command: Command) {
        let Some(timeline) = &mut self.timeline else {
            if !matches!(command, Command::ByHand(_) | Command::Pause) {
                self.display
                    .notice("Nothing was done, since there was no picture.", true);
            }
            return;
        };
        let pause_at = match command {
            Command::StopHere => Some(timeline.run.position.saturating_sub(1)),
            Command::Step(frames) => Some(timeline.frame().saturating_add_signed(frames)),
            Command::GoTo(frame) | Command::Why { frame, .. } => Some(frame),
            _ => None,
        };
        if let Some(frame) = pause_at {
            timeline.go_to(frame);
            self.is_playing = Some(false);
        }
        match command {
            Command::Pause => self.is_playing = Some(false),
            Command::Play | Command::Restart => {
                if matches!(command, Command::Restart) {
                    timeline.restart();
                }
                self.refusal
                    .iter_mut()
                    .for_each(|(_, stands)| *stands = false);
                self.is_playing = Some(true);
            }
            Command::Why { x, y, .. } => {
                (self.explainer.pixel, self.explainer.is_asked) = (Some((x, y)), false);
            }
            Command::Pin(name) => _ = self.wishes.send(Wish::Pin(name)),
            Command::Unpin(name) => _ = self.wishes.send(Wish::Unpin(name)),
            Command::Png => self.saver.png(),
            Command::Gif { from } => self
                .saver
                .gif(timeline.rerun(from), from..=timeline.frame()),
            Command::Settings if !timeline.is_there() && timeline.end.is_none() => self
                .display
                .notice("Not saved. Wait for the replay to end, or stop it.", true),
            Command::Settings => self.saver.settings(&timeline.rerun(0), timeline.frame()),
            Command::ByHand(action) => timeline.act(action),
            Command::StopHere | Command::Step(_) | Command::GoTo(_) | Command::Quit => {}
        }
    }

    fn accept(&mut self, run: Run) {
        let (old, new) = (self.timeline.as_ref().map(|it| &it.run.build), &run.build);
        let has_same_sources =
            new.digest.is_some() && old.is_some_and(|it| it.digest == new.digest);
        if self.refusal.take().is_some() || !has_same_sources || new.is_checked_by_more() {
            self.checker.outdate();
        }
        self.is_building = false;
        if has_same_sources
            && old.is_some_and(|it| new.pins.iter().all(|pin| it.pins.contains(pin)))
        {
            return;
        }
        if !has_same_sources {
            self.explainer.outdate(&self.display);
        }
        self.display.change(|contents| {
            contents.sources_of_the_picture = new.sources.clone();
            contents.set("board", panels::board(&run));
            true
        });
        // The old picture is not to pass for the new one, however short the replay.
        (self.pace, self.glimpsed) = (Pace::default(), Some((Instant::now(), true)));
        self.timeline = Some(match self.timeline.take() {
            Some(timeline) => timeline.with(run),
            None => Timeline::new(run),
        });
    }

    fn refuse(&mut self, error: &anyhow::Error) {
        let trouble = Trouble::of_a_build(error);
        let is_known = self
            .refusal
            .as_ref()
            .is_some_and(|(known, _)| *known == trouble);
        if std::mem::take(&mut self.is_building) || !is_known {
            crate::say(&host::files::as_shown(&report::failure(error)));
            self.refusal = Some((trouble, true));
        }
        self.checker.outdate();
    }

    /// Says whether its picture is to be shown.
    fn run_a_frame(&mut self) -> bool {
        let Some(timeline) = &mut self.timeline else {
            return false;
        };
        let (started, is_live) = (Instant::now(), timeline.is_there());
        timeline.wanted += u64::from(is_live);
        timeline.advance();
        self.explainer.is_asked = false;
        let run = &timeline.run;
        if let Some(shown) = run.shown.as_ref().filter(|_| is_live) {
            self.pace.add(started, shown.measured.showing_time());
        }
        if timeline.is_there()
            && run.position == run.build.plan.frames.end
            && self.is_playing != Some(false)
        {
            self.is_playing = Some(false);
            self.display
                .notice("Paused, since `--frames` ends here. Play goes on.", false);
        }
        if timeline.is_there() || timeline.end.is_some() {
            self.glimpsed = None;
            return true;
        }
        let (since, _) = *self.glimpsed.get_or_insert((started, false));
        let is_due = since.elapsed() > BETWEEN_GLIMPSES;
        if is_due {
            self.glimpsed = Some((Instant::now(), true));
        }
        is_due
    }

    fn show(&mut self, has_a_picture: bool) {
        let timeline = self.timeline.as_ref();
        // "Stop here" ends a replay with no further frame.
        let has_stopped = self
            .glimpsed
            .take_if(|_| timeline.is_some_and(Timeline::is_there))
            .is_some();
        let has_a_picture = has_a_picture || has_stopped;
        let refusal = self.refusal.as_ref().map(|(trouble, _)| trouble);
        let status = json!({
            "is_building": self.is_building,
            "is_playing": self.plays(),
            "wanted": timeline.map_or(0, Timeline::frame),
            "last": timeline.map_or(0, |it| it.unplayed.saturating_sub(1)),
            "is_replaying": self.glimpsed.is_some_and(|(_, is_said)| is_said),
            "rate": self.pace.frames_a_second(),
            "trouble": refusal.or(timeline.and_then(|it| it.end.as_ref())),
        });
        let on = timeline
            .filter(|it| has_a_picture || it.is_there())
            .map(Timeline::bits_on);
        let picture = timeline
            .filter(|_| has_a_picture)
            .and_then(|it| panels::frame(&it.run));
        self.display.change(|contents| {
            let mut is_changed = contents.set("status", status);
            is_changed |= on.is_some_and(|on| contents.set("on", on));
            if let Some((picture, panel)) = picture {
                contents.picture = Some(picture);
                contents.set("frame", panel);
                is_changed = true;
            }
            is_changed
        });
    }
}
