//! Reading a lab file. Every mistake in it is named at its line.

use super::likeness::Colours;
use crate::Input;
use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use ports::parse_set;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use signal::typing::Typing;
use signal::units::Frames;
use signal::{Rect, Timing};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use text::frequency::parse_frequency;
use text::words::list;
use toml::Spanned;

const VERSION: i64 = 1;
const MOST_FRAMES: Frames = 1200;
const MOST_SKIPPED: Frames = 50_000;
const MOST_TOLERANCE: i32 = 8;
const MOST_LAG: Frames = 10;
/// The other columns of `marks.csv`, the rows that every check may have, and the roles of `--pin`.
const TAKEN_LABELS: &str = "submission verdict score max_score finding timing blanking reset \
    power-up golden S1 S2 S3 S4 S5 S6 S7 S8 S9 S10";
const TAKEN_INPUTS: &str =
    "clock reset hsync vsync red green blue rgb bgr blank ps2_clock ps2_clk ps2_data uart";

/// Read first, since a later version may have other keys.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<i64>,
}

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
    pub(super) inputs: Vec<Input>,
    /// For the timing, and for the blanking.
    pub points: [f64; 2],
    pub requirements: Vec<FileRequirement>,
}

/// An input, its value, and the frame before which it changes, if not from the start.
pub type Setting = (String, u64, Option<Frames>);

/// A requirement on the picture.
#[derive(Clone, Debug)]
pub struct FileRequirement {
    pub label: String,
    pub text: String,
    pub points: f64,
    pub location: Location,
    pub set: Vec<Setting>,
    pub typing: Typing,
    /// Those that are compared, and as many more as the lag may need.
    pub frames: Range<Frames>,
    pub lag: Frames,
    pub(super) region: Rect,
    pub(super) colours: Colours,
    pub(super) tolerance: i32,
}

impl FileRequirement {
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

    fn parse<T: DeserializeOwned>(&self) -> Result<T, BuildError> {
        toml::from_str(self.text).map_err(|error| {
            let what = error.message().trim();
            let message = format!("{what}; docs/classes.md describes a lab file");
            self.mistake(error.span().unwrap_or_default(), message)
        })
    }

    fn lab(&self) -> Result<LabFile> {
        let Versioned { version } = self.parse()?;
        if *version.get_ref() != VERSION {
            let message =
                format!("this vgabench reads only `version = {VERSION}`; install a newer one");
            bail!(self.mistake(version.span(), message));
        }
        let written: Written = self.parse()?;
        let name = written.name.get_ref().trim();
        let is_barred = |c: char| c.is_control() || "/\\".contains(c);
        if name.is_empty() || name.contains(is_barred) || name.starts_with('.') {
            let message = "a lab's name is a few words, with no slash and no dot first";
            bail!(self.mistake(written.name.span(), message));
        }
        let timing = Timing::from_str(written.timing.get_ref())
            .map_err(|error| self.mistake(written.timing.span(), format!("{error:#}")))?;
        let clock = written.clock.map(|clock| {
            parse_frequency(clock.get_ref()).map_err(|error| self.mistake(clock.span(), error))
        });
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let inputs = written
            .inputs
            .iter()
            .map(|(name, input)| self.input(name, input));
        let points = written.points;
        let mut lab = LabFile {
            path: self.path.to_owned(),
            name: name.to_owned(),
            states_a_clock: clock.is_some(),
            clock_hz: clock.transpose()?.unwrap_or(timing.pixel_hz),
            timing,
            reference: written.reference.map(|path| folder.join(path)),
            inputs: inputs.collect::<Result<_>>()?,
            points: [self.points(points.timing)?, self.points(points.blanking)?],
            requirements: Vec::new(),
        };
        let baud = written.baud.as_ref();
        let silence = Typing::at_baud(baud.map(|baud| *baud.get_ref()))
            .map_err(|error| self.mistake(baud.map_or(0..0, Spanned::span), error))?;
        for written in written.requirement {
            let requirement = self.requirement(&lab, written, silence.clone())?;
            lab.requirements.push(requirement);
        }
        let typed =
            BTreeSet::from_iter(lab.requirements.iter().flat_map(|each| each.typing.lines()));
        // These are found as they are without a lab, and not by spellings of its own.
        lab.inputs.extend(typed.into_iter().map(|line| Input {
            spellings: Vec::new(),
            ..Input::new(line.role(), 1, "rests high")
        }));
        Ok(lab)
    }

    fn input(&self, name: &String, written: &Spanned<WrittenInput>) -> Result<Input> {
        let WrittenInput { width, aliases } = written.get_ref();
        let mut spellings = Vec::new();
        for name in [name].into_iter().chain(aliases) {
            if name.len() < 2 || !is_a_word(name, "_") || is_in(TAKEN_INPUTS, name) {
                let message = format!(
                    "`{name}` cannot name an input; use two or more letters, digits and underscores, and none of: {TAKEN_INPUTS}"
                );
                bail!(self.mistake(written.span(), message));
            }
            // Ports are matched in lower case, and without their underscores.
            spellings.extend([name.to_lowercase().replace('_', ""), name.to_lowercase()]);
        }
        if !(1..=32).contains(width) {
            bail!(self.mistake(written.span(), "an input's `width` is from 1 to 32"));
        }
        let meaning = match aliases[..] {
            [] => String::new(),
            _ => format!("or {}", aliases.join(", ")),
        };
        Ok(Input {
            spellings,
            ..Input::new(name, *width, &meaning)
        })
    }

    fn points(&self, points: Option<Spanned<f64>>) -> Result<f64> {
        if points.is_none() {
            return Ok(1.0);
        }
        self.within("points", points, 0.0, 1e6)
    }

    /// A value that is left out is the least.
    fn within<T>(&self, key: &str, value: Option<Spanned<T>>, least: T, most: T) -> Result<T>
    where
        T: PartialOrd + Display,
    {
        match value {
            Some(value) if !(&least..=&most).contains(&value.get_ref()) => {
                bail!(self.mistake(value.span(), format!("`{key}` is from {least} to {most}")))
            }
            value => Ok(value.map_or(least, Spanned::into_inner)),
        }
    }

    fn requirement(
        &self,
        lab: &LabFile,
        written: WrittenRequirement,
        mut typing: Typing,
    ) -> Result<FileRequirement> {
        let label = self.label(lab, &written.label)?;
        let skip = self.within("skip", written.skip, 0, MOST_SKIPPED)?;
        let end = skip + self.within("frames", written.frames, 1, MOST_FRAMES)?;
        let lag = self.within("lag", written.lag, 0, MOST_LAG)?;
        for entry in &written.key {
            self.within_the_run(entry, typing.add_key(entry.get_ref()), end)?;
        }
        for entry in &written.uart {
            self.within_the_run(entry, typing.add_text(entry.get_ref()), end)?;
        }
        let set = written.set.iter().map(|set| self.setting(lab, set, end));
        Ok(FileRequirement {
            typing,
            label,
            text: written.text,
            points: self.points(written.points)?,
            location: self.locate(written.label.span()),
            set: set.collect::<Result<_>>()?,
            frames: skip..end + lag,
            lag,
            region: self.region(&lab.timing, written.region)?,
            colours: written.colours,
            tolerance: self.within("tolerance", written.tolerance, 0, MOST_TOLERANCE)?,
        })
    }

    fn label(&self, lab: &LabFile, written: &Spanned<String>) -> Result<String> {
        let label = written.get_ref();
        let starts_well = label.starts_with(|c: char| c.is_ascii_alphanumeric());
        if !starts_well || label.len() > 32 || !is_a_word(label, "-_.") {
            let message = "a label is a short word of letters and digits, such as `F1`";
            bail!(self.mistake(written.span(), message));
        }
        let is_same = |other: &FileRequirement| other.label.eq_ignore_ascii_case(label);
        if is_in(TAKEN_LABELS, label) || lab.requirements.iter().any(is_same) {
            let message =
                format!("the label `{label}` is taken; choose another, and not one of S1 to S10");
            bail!(self.mistake(written.span(), message));
        }
        Ok(label.clone())
    }

    fn setting(&self, lab: &LabFile, entry: &Spanned<String>, end: Frames) -> Result<Setting> {
        let mistake = |message: String| self.mistake(entry.span(), message);
        let (name, value, frame) = parse_set(entry.get_ref())
            .map_err(|error| mistake(error.to_string().replace("--set", "`set`")))?;
        let Some(Input { width, .. }) = lab.inputs.iter().find(|input| input.name == name) else {
            let mut message = format!("there is no input `{name}`; add it under [inputs]");
            let names = Vec::from_iter(lab.inputs.iter().map(|input| &input.name));
            if !names.is_empty() {
                message += &format!(", which has {}", list(&names));
            }
            bail!(mistake(message));
        };
        if value >> width != 0 {
            let message = format!("{value} is too wide for `{name}`, whose `width` is {width}");
            bail!(mistake(message));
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
        let whole = Rect::of_size(timing.size());
        let Some(written) = region else {
            return Ok(whole);
        };
        let x = written.get_ref().x.unwrap_or(whole.x);
        let y = written.get_ref().y.unwrap_or(whole.y);
        if x.0 > x.1 || y.0 > y.1 || !whole.contains(x.0, y.0) || !whole.contains(x.1, y.1) {
            let message = format!(
                "a region lies within {whole}, with both ends included and the lower first"
            );
            bail!(self.mistake(written.span(), message));
        }
        Ok(Rect { x, y })
    }
}

/// Whether it has only letters, digits and these signs.
fn is_a_word(text: &str, signs: &str) -> bool {
    text.chars()
        .all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}
