//! Reading a lab file. Every mistake in it is named at its line.

use super::likeness::Colours;
use crate::{Input, sheet};
use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use ports::parse_set;
use serde::Deserialize;
use signal::typing::{Line, Typing};
use signal::units::Frames;
use signal::{Rect, Timing};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use text::frequency::parse_frequency;
use text::words::list;
use toml::Spanned;

const VERSION: i64 = 1;
const MOST_FRAMES: Frames = 1200;
const MOST_SKIPPED: Frames = 50_000;
const MOST_TOLERANCE: i32 = 8;
const MOST_LAG: Frames = 10;
/// The other columns of `marks.csv`, the rows that every check may have, and the roles of `--pin`.
const TAKEN_LABELS: &str =
    "submission verdict score max_score finding timing blanking reset power-up golden";
const TAKEN_INPUTS: &str =
    "clock reset hsync vsync red green blue rgb bgr blank ps2_clock ps2_clk ps2_data uart";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "version")]
    _version: i64,
    name: Spanned<String>,
    timing: Spanned<String>,
    clock: Option<Spanned<String>>,
    baud: Option<Spanned<u32>>,
    reference: Option<PathBuf>,
    #[serde(default)]
    inputs: BTreeMap<String, Spanned<WrittenInput>>,
    #[serde(default)]
    points: Points,
    #[serde(default)]
    requirement: Vec<WrittenRequirement>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenInput {
    width: u32,
    #[serde(default)]
    aliases: Vec<String>,
}

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
struct Points {
    timing: Option<Spanned<f64>>,
    blanking: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenRequirement {
    label: Spanned<String>,
    text: String,
    points: Option<Spanned<f64>>,
    #[serde(default)]
    set: Vec<Spanned<String>>,
    #[serde(default)]
    key: Vec<Spanned<String>>,
    #[serde(default)]
    uart: Vec<Spanned<String>>,
    skip: Option<Spanned<Frames>>,
    frames: Option<Spanned<Frames>>,
    region: Option<Spanned<Region>>,
    #[serde(default)]
    colours: Colours,
    tolerance: Option<Spanned<i32>>,
    lag: Option<Spanned<Frames>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Region {
    x: Option<(i32, i32)>,
    y: Option<(i32, i32)>,
}

pub struct LabFile {
    pub path: PathBuf,
    pub name: String,
    pub timing: Timing,
    pub clock_hz: f64,
    pub states_a_clock: bool,
    /// It need not be there, once its frames are recorded.
    pub reference: Option<PathBuf>,
    /// Each with its width and its aliases.
    pub inputs: Vec<(String, u32, Vec<String>)>,
    /// For the timing, and for the blanking.
    pub points: [f64; 2],
    pub demands: Vec<Demand>,
}

/// A requirement on the picture.
#[derive(Clone, Debug)]
pub struct Demand {
    pub label: String,
    pub text: String,
    pub points: f64,
    pub location: Location,
    /// Each input, its value, and the frame before which it changes, if not from the start.
    pub set: Vec<(String, u64, Option<Frames>)>,
    pub typing: Typing,
    /// Those that are compared, and as many more as the lag may need.
    pub frames: Range<Frames>,
    pub lag: Frames,
    pub(super) region: Rect,
    pub(super) colours: Colours,
    pub(super) tolerance: i32,
}

impl Demand {
    pub(super) fn has_stimulus(&self) -> bool {
        !self.set.is_empty() || !self.typing.is_empty()
    }
}

impl LabFile {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path)?;
        Reader { path, text: &text }.lab()
    }

    /// The reference, if it is there.
    pub fn reference_at_hand(&self) -> Option<&Path> {
        self.reference.as_deref().filter(|folder| folder.exists())
    }

    pub(super) fn lab_inputs(&self) -> Vec<Input> {
        let input = |(name, width, aliases): &(String, u32, Vec<String>)| {
            let meaning = if aliases.is_empty() {
                String::new()
            } else {
                format!("or {}", aliases.join(", "))
            };
            let mut input = Input::new(name, *width, &meaning);
            // Ports are matched in lower case, and without their underscores.
            let spellings = [name]
                .into_iter()
                .chain(aliases)
                .map(|name| name.to_lowercase());
            input.spellings = spellings
                .flat_map(|name| [name.replace('_', ""), name])
                .collect();
            input
        };
        let is_used = |line: &Line| {
            self.demands
                .iter()
                .any(|demand| demand.typing.lines().contains(line))
        };
        // These are found as they are without a lab, and not by spellings of its own.
        let line = |line: Line| Input {
            spellings: Vec::new(),
            ..Input::new(line.role(), 1, "rests high")
        };
        let lines = Line::ALL.into_iter().filter(is_used).map(line);
        self.inputs.iter().map(input).chain(lines).collect()
    }
}

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Reader<'_> {
    fn locate(&self, span: Range<usize>) -> Location {
        let before = self.text.bytes().take(span.start);
        Location::new(self.path, before.filter(|&byte| byte == b'\n').count() + 1)
    }

    fn mistake(&self, span: Range<usize>, message: impl ToString) -> BuildError {
        BuildError::at(Some(self.locate(span)), message.to_string())
    }

    fn parse<T: for<'de> Deserialize<'de>>(&self) -> Result<T, BuildError> {
        toml::from_str(self.text).map_err(|error| {
            let message = format!(
                "{}; docs/classes.md describes a lab file",
                error.message().trim()
            );
            self.mistake(error.span().unwrap_or_default(), message)
        })
    }

    fn lab(&self) -> Result<LabFile> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Spanned<i64>,
        }
        let Versioned { version } = self.parse()?;
        if *version.get_ref() != VERSION {
            bail!(self.mistake(
                version.span(),
                format!("this vgabench reads only `version = {VERSION}`; install a newer one")
            ));
        }
        let written: Written = self.parse()?;
        let name = written.name.get_ref().trim();
        if name.is_empty()
            || name.contains(|c: char| c.is_control() || "/\\".contains(c))
            || name.starts_with('.')
        {
            bail!(self.mistake(
                written.name.span(),
                "a lab's name is a few words, with no slash and no dot first"
            ));
        }
        let timing: Timing = written
            .timing
            .get_ref()
            .parse()
            .map_err(|error| self.mistake(written.timing.span(), format!("{error:#}")))?;
        let clock = written.clock.map(|clock| {
            parse_frequency(clock.get_ref()).map_err(|error| self.mistake(clock.span(), error))
        });
        let mut lab = LabFile {
            path: self.path.to_owned(),
            name: name.to_owned(),
            states_a_clock: clock.is_some(),
            clock_hz: clock.transpose()?.unwrap_or(timing.pixel_hz),
            timing,
            reference: written
                .reference
                .map(|folder| self.path.parent().unwrap_or(Path::new("")).join(folder)),
            inputs: written
                .inputs
                .into_iter()
                .map(|(name, input)| self.input(name, input))
                .collect::<Result<_>>()?,
            points: [
                self.points(written.points.timing)?,
                self.points(written.points.blanking)?,
            ],
            demands: Vec::new(),
        };
        let baud = written.baud.as_ref();
        let silence = Typing::at_baud(baud.map(|baud| *baud.get_ref()))
            .map_err(|error| self.mistake(baud.map_or(0..0, Spanned::span), error))?;
        for requirement in written.requirement {
            lab.demands
                .push(self.demand(&lab, requirement, silence.clone())?);
        }
        Ok(lab)
    }

    fn input(
        &self,
        name: String,
        input: Spanned<WrittenInput>,
    ) -> Result<(String, u32, Vec<String>)> {
        let (span, WrittenInput { width, aliases }) = (input.span(), input.into_inner());
        let is_a_name = |name: &String| {
            name.len() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        if let Some(bad) = [&name]
            .into_iter()
            .chain(&aliases)
            .find(|name| !is_a_name(name) || is_in(TAKEN_INPUTS, name))
        {
            bail!(self.mistake(span, format!("`{bad}` cannot name an input; use two or more letters, digits and underscores, and none of: {TAKEN_INPUTS}")));
        }
        if !(1..=32).contains(&width) {
            bail!(self.mistake(span, "an input's `width` is from 1 to 32"));
        }
        Ok((name, width, aliases))
    }

    fn points(&self, points: Option<Spanned<f64>>) -> Result<f64> {
        self.within("points", points, 0.0, 1e6)
            .map(|points| points.unwrap_or(1.0))
    }

    fn within<T: PartialOrd + std::fmt::Display>(
        &self,
        key: &str,
        value: Option<Spanned<T>>,
        least: T,
        most: T,
    ) -> Result<Option<T>> {
        match value {
            Some(value) if !(&least..=&most).contains(&value.get_ref()) => {
                bail!(self.mistake(value.span(), format!("`{key}` is from {least} to {most}")))
            }
            value => Ok(value.map(Spanned::into_inner)),
        }
    }

    fn demand(
        &self,
        lab: &LabFile,
        written: WrittenRequirement,
        mut typing: Typing,
    ) -> Result<Demand> {
        let (span, label) = (written.label.span(), written.label.get_ref());
        if !label.starts_with(|c: char| c.is_ascii_alphanumeric())
            || label.len() > 32
            || !label
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        {
            bail!(self.mistake(
                span,
                "a label is a short word of letters and digits, such as `F1`"
            ));
        }
        let others = sheet::of_syncs(&lab.timing, lab.clock_hz)
            .into_iter()
            .map(|row| row.label);
        if is_in(TAKEN_LABELS, label)
            || others
                .chain(lab.demands.iter().map(|demand| demand.label.clone()))
                .any(|other| other.eq_ignore_ascii_case(label))
        {
            bail!(self.mistake(
                span,
                format!("the label `{label}` is taken; choose another, and not one of S1 to S10")
            ));
        }
        let skip = self
            .within("skip", written.skip, 0, MOST_SKIPPED)?
            .unwrap_or(0);
        let end = skip
            + self
                .within("frames", written.frames, 1, MOST_FRAMES)?
                .unwrap_or(1);
        let lag = self.within("lag", written.lag, 0, MOST_LAG)?.unwrap_or(0);
        for entry in &written.key {
            self.within_the_run(entry, typing.add_key(entry.get_ref()), end)?;
        }
        for entry in &written.uart {
            self.within_the_run(entry, typing.add_text(entry.get_ref()), end)?;
        }
        Ok(Demand {
            typing,
            label: label.to_owned(),
            text: written.text,
            points: self.points(written.points)?,
            location: self.locate(span),
            set: written
                .set
                .iter()
                .map(|entry| self.setting(lab, entry, end))
                .collect::<Result<_>>()?,
            frames: skip..end + lag,
            lag,
            region: self.region(&lab.timing, written.region)?,
            colours: written.colours,
            tolerance: self
                .within("tolerance", written.tolerance, 0, MOST_TOLERANCE)?
                .unwrap_or(0),
        })
    }

    fn setting(
        &self,
        lab: &LabFile,
        entry: &Spanned<String>,
        end: Frames,
    ) -> Result<(String, u64, Option<Frames>)> {
        let mistake = |message: String| self.mistake(entry.span(), message);
        let (name, value, frame) = parse_set(entry.get_ref())
            .map_err(|error| mistake(error.to_string().replace("--set", "`set`")))?;
        let Some((_, width, _)) = lab.inputs.iter().find(|(own, ..)| own == name) else {
            let names = Vec::from_iter(lab.inputs.iter().map(|(name, ..)| name));
            let known = if names.is_empty() {
                String::new()
            } else {
                format!(", which has {}", list(&names))
            };
            bail!(mistake(format!(
                "there is no input `{name}`; add it under [inputs]{known}"
            )));
        };
        if value >> width != 0 {
            bail!(mistake(format!(
                "{value} is too wide for `{name}`, whose `width` is {width}"
            )));
        }
        self.within_the_run(entry, Ok(frame.unwrap_or(0)), end)?;
        Ok((name.to_owned(), value, frame))
    }

    /// Fails unless an entry could be read, and its frame is before `end`.
    fn within_the_run(
        &self,
        entry: &Spanned<String>,
        frame: Result<Frames>,
        end: Frames,
    ) -> Result<()> {
        let frame = frame.map_err(|error| self.mistake(entry.span(), error))?;
        if frame >= end {
            let message = format!(
                "this comes before frame {frame}, but the last that is compared is {}; raise `skip` or `frames`",
                end - 1
            );
            bail!(self.mistake(entry.span(), message));
        }
        Ok(())
    }

    fn region(&self, timing: &Timing, region: Option<Spanned<Region>>) -> Result<Rect> {
        let (width, height) = timing.size();
        let whole = Rect {
            x: (0, width as i32 - 1),
            y: (0, height as i32 - 1),
        };
        let Some(written) = region else {
            return Ok(whole);
        };
        let x = written.get_ref().x.unwrap_or(whole.x);
        let y = written.get_ref().y.unwrap_or(whole.y);
        if x.0 > x.1 || y.0 > y.1 || !whole.contains(x.0, y.0) || !whole.contains(x.1, y.1) {
            bail!(self.mistake(
                written.span(),
                format!(
                    "a region lies within {whole}, with both ends included and the lower first"
                )
            ));
        }
        Ok(Rect { x, y })
    }
}

fn is_in(words: &str, word: &str) -> bool {
    words
        .split(' ')
        .any(|other| other.eq_ignore_ascii_case(word))
}
