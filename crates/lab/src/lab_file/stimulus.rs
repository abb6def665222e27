//! A case's stimulus, laid out in frames: what comes `before`, then settings, typing and presses.

use super::read::{LabFile, Reader};
use crate::Input;
use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use itertools::Itertools;
use ports::parse_set;
use serde::Deserialize;
use signal::typing::Typing;
use signal::units::Frames;
use std::collections::BTreeMap;
use text::words::{duration, list};
use toml::Spanned;

/// Three to debounce, and one to show the effect.
const SETTLING: Frames = 4;
const MOST_HELD: Frames = 1200;
const MOST_PRESSES: usize = 1000;
pub(super) const MOST_SKIPPED: Frames = 50_000;
/// Room for the most that may be skipped, and for what is then compared.
pub(super) const LONGEST: Frames = 52_000;
/// In seconds. Real contacts settle within 20 ms.
const LONGEST_CHATTER: f64 = 0.03;
const USUAL_REFRESH: f64 = 60.0;

/// An input, its value, and the frame before which it changes, if not from the start.
pub type Setting = (String, u64, Option<Frames>);

/// The contacts of the buttons bounce for so long, from a frame on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chatter {
    pub seconds: f64,
    pub from: Frames,
}

#[derive(Clone, Debug, Default)]
pub struct Stimulus {
    pub set: Vec<Setting>,
    /// The value at which the case's own `set` leaves each input that it names.
    pub(super) settings: BTreeMap<String, u64>,
    /// Those that the case itself sets or presses. In a run that it shares, `set` has others too.
    raised: Vec<String>,
    pub typing: Typing,
    pub chatter: Option<Chatter>,
    /// The presses that are measured, with the frame of each one's release.
    presses: Vec<(String, Frames)>,
    /// As the lab's file has it, a part for each key.
    words: Vec<String>,
}

/// The keys of `before`, which a requirement has too.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Phase {
    pub set: Vec<Spanned<String>>,
    pub key: Vec<Spanned<String>>,
    pub mouse: Vec<Spanned<String>>,
    pub uart: Vec<Spanned<String>>,
    pub press: Vec<Spanned<String>>,
    pub hold: Option<Spanned<Frames>>,
    pub skip: Option<Spanned<Frames>>,
}

impl Phase {
    pub fn typed(&self) -> impl Iterator<Item = &Spanned<String>> + Clone {
        self.key.iter().chain(&self.mouse).chain(&self.uart)
    }
}

/// Where a phase lies.
#[derive(Default)]
pub(super) struct Timeline {
    /// The last frame before it has any effect.
    pub baseline: Frames,
    /// The frame from which `skip` counts.
    pub origin: Frames,
    /// By this frame the design has had time to show its effect.
    pub settled: Frames,
    /// Its last timed entry, and the frame of that.
    pub latest: Option<Spanned<Frames>>,
}

impl Stimulus {
    /// Adds a phase, whose frames count from `start`.
    pub(super) fn add(
        &mut self,
        reader: &Reader,
        lab: &LabFile,
        phase: &Phase,
        start: Frames,
    ) -> Result<Timeline> {
        let mut timed = Vec::new();
        for entry in &phase.set {
            let (name, value, frame) = reader.at(entry, |text| setting(lab, text))?;
            let frame = frame.or((start > 0).then_some(0));
            let frame = frame.map(|frame| start.saturating_add(frame));
            timed.extend(frame.map(|frame| Spanned::new(entry.span(), frame)));
            self.set.push((name, value, frame));
        }
        let in_turn = self.set.iter().sorted_by_key(|(.., frame)| *frame);
        self.settings = in_turn
            .map(|(name, value, _)| (name.clone(), *value))
            .collect();
        for entry in &phase.key {
            let frame = reader.at(entry, |key| self.typing.add_key(&later(key, start)))?;
            timed.push(Spanned::new(entry.span(), frame));
        }
        for entry in &phase.mouse {
            let frame = reader.at(entry, |text| self.typing.add_mouse(&later(text, start)))?;
            timed.push(Spanned::new(entry.span(), frame));
        }
        for entry in &phase.uart {
            let frame = reader.at(entry, |text| self.typing.add_text(&later(text, start)))?;
            timed.push(Spanned::new(entry.span(), frame));
        }
        let hold = reader.within("hold", phase.hold.clone(), 1..=MOST_HELD)?;
        let hold = phase.hold.as_ref().map_or(SETTLING, |_| hold);
        let (first_press, mut presses) = (start.max(SETTLING), Vec::new());
        for entry in &phase.press {
            presses.extend(reader.at(entry, |text| chords(lab, text, presses.len()))?);
        }
        self.presses.clear();
        for (chord, frame) in presses
            .iter()
            .zip((first_press..).step_by((hold + SETTLING) as usize))
        {
            for (level, frame) in [(1, frame), (0, frame + hold)] {
                self.set
                    .extend(chord.iter().map(|name| (name.clone(), level, Some(frame))));
            }
            self.presses.push((chord.join("+"), frame + hold));
        }
        let raised = self.set.iter().filter(|(_, value, _)| *value != 0);
        self.raised = raised.map(|(name, ..)| name.clone()).collect();
        self.put_in_words(phase);
        let frames = timed.iter().map(|frame| *frame.get_ref());
        let released = self.presses.last().map(|(_, frame)| *frame);
        let is_typed = phase.typed().next().is_some();
        let changes = [
            released,
            frames.clone().max(),
            is_typed.then(|| self.typing.end(USUAL_REFRESH)),
            phase.set.first().map(|_| 0),
        ];
        let settled = |frame: Frames| frame.saturating_add(SETTLING - 1);
        let end = changes.into_iter().flatten().map(settled).max();
        let last_entry = phase
            .press
            .last()
            .map(Spanned::span)
            .or(timed.iter().max().map(Spanned::span));
        if let Some(span) = last_entry.filter(|_| end > Some(LONGEST)) {
            return Err(reader.mistake(
                span,
                format!("a stimulus must be over within {LONGEST} frames"),
            ));
        }
        let first = frames.chain(released.map(|_| first_press)).min();
        Ok(Timeline {
            baseline: first.unwrap_or(start).saturating_sub(1),
            origin: released.map_or(start, settled),
            settled: end.unwrap_or(0).max(start),
            latest: timed.into_iter().max(),
        })
    }

    fn put_in_words(&mut self, phase: &Phase) {
        let keys = [
            ("set", &phase.set),
            ("key", &phase.key),
            ("mouse", &phase.mouse),
            ("uart", &phase.uart),
            ("press", &phase.press),
        ];
        for (key, entries) in keys.into_iter().filter(|(_, entries)| !entries.is_empty()) {
            let entries = entries.iter().map(Spanned::get_ref).join(" ");
            self.words.push(format!("{key} {entries}"));
        }
    }

    pub(super) fn set_chatter(&mut self, written: &str, from: Frames) -> Result<()> {
        let seconds = humantime::parse_duration(written).map_or(0.0, |time| time.as_secs_f64());
        ensure!(
            seconds > 0.0 && seconds <= LONGEST_CHATTER,
            "`chatter` is a time of up to {}, such as \"2ms\"",
            duration(LONGEST_CHATTER)
        );
        ensure!(
            !self.presses.is_empty(),
            "`chatter` needs a `press`, whose contacts are to bounce"
        );
        let changes = self
            .set
            .iter()
            .filter_map(|(.., frame)| *frame)
            .filter(|&frame| frame >= from);
        let shortest = changes
            .sorted()
            .dedup()
            .tuple_windows()
            .map(|(a, b)| b - a)
            .min()
            .unwrap_or(SETTLING);
        ensure!(
            seconds * USUAL_REFRESH < shortest as f64,
            "the contacts would still bounce at the next change; raise `hold`"
        );
        self.chatter = Some(Chatter { seconds, from });
        self.words.push(format!(
            "with contacts that bounce for {}",
            duration(seconds)
        ));
        Ok(())
    }

    /// The lab's inputs that it takes.
    pub fn inputs(&self) -> Vec<String> {
        let typed = self
            .typing
            .lines()
            .concat()
            .into_iter()
            .map(|line| line.role().to_owned());
        self.raised.iter().cloned().chain(typed).unique().collect()
    }

    /// Whether both set, press and type the same, whenever they do.
    pub(super) fn has_effect_of(&self, other: &Self) -> bool {
        let chords = |it: &Self| {
            it.presses
                .iter()
                .map(|(chord, _)| chord.clone())
                .collect_vec()
        };
        let effect = |it: &Self| (it.settings.clone(), chords(it), it.typing.to_string());
        effect(self) == effect(other)
    }

    pub(super) fn words(&self) -> String {
        self.words.join(", ")
    }

    /// Such as " on a press of `up`", or nothing.
    pub(super) fn occasion(&self) -> String {
        let names = self.presses.iter().map(|(chord, _)| format!("`{chord}`"));
        match (self.presses.len(), list(&names.unique().collect_vec())) {
            (0, _) => String::new(),
            (1, name) => format!(" on a press of {name}"),
            (presses, names) => format!(" on {presses} presses of {names}"),
        }
    }

    pub(super) fn only_release(&self) -> Option<Frames> {
        Some(self.presses.iter().exactly_one().ok()?.1)
    }
}

/// An entry that ends in `@FRAME`, so many frames later.
fn later(entry: &str, by: Frames) -> String {
    let parts = entry
        .rsplit_once('@')
        .and_then(|(what, frame)| Some((what, frame.trim().parse().ok()?)));
    parts.map_or(entry.to_owned(), |(what, frame)| {
        format!("{what}@{}", by.saturating_add(frame))
    })
}

fn input<'a>(lab: &'a LabFile, name: &str) -> Result<&'a Input> {
    lab.inputs
        .iter()
        .find(|input| input.name == name)
        .with_context(|| {
            let names = lab.inputs.iter().map(|input| &input.name).collect_vec();
            let lead = if names.is_empty() { "" } else { ", which has " };
            format!(
                "there is no input `{name}`; add it under [inputs]{lead}{}",
                list(&names)
            )
        })
}

fn setting(lab: &LabFile, entry: &str) -> Result<Setting> {
    let reworded = |error: Error| anyhow!(error.to_string().replace("--set", "`set`"));
    let (name, value, frame) = parse_set(entry).map_err(reworded)?;
    let width = input(lab, name)?.width;
    if value >> width != 0 {
        bail!("{value} is too wide for `{name}`, whose `width` is {width}");
    }
    Ok((name.to_owned(), value, frame))
}

/// The buttons of each press of `up`, `up+left` or `up*20`, which follows so many `earlier` ones.
fn chords(lab: &LabFile, entry: &str, earlier: usize) -> Result<Vec<Vec<String>>> {
    let (names, times) = entry.split_once('*').unwrap_or((entry, "1"));
    let times = times
        .trim()
        .parse()
        .ok()
        .filter(|times| (1..=MOST_PRESSES - earlier).contains(times));
    let times = times.context(format!(
        "a press is \"up\", \"up+left\" or \"up*20\", and there may be {MOST_PRESSES} in all"
    ))?;
    let mut chord = Vec::new();
    for name in names.split('+').map(str::trim) {
        ensure!(
            input(lab, name)?.width == 1,
            "`{name}` is no button, since its `width` is not 1; use `set`"
        );
        chord.push(name.to_owned());
    }
    Ok(vec![chord; times])
}
