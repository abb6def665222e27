//! Reading a lab file. Every mistake in it is named at its line.

use crate::Input;
use anyhow::{Error, Result, anyhow, bail};
use diagnostics::{BuildError, Location};
use itertools::Itertools;
use ports::parse_set;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use signal::typing::Typing;
use signal::units::Frames;
use signal::{Rect, Timing};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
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

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Colours {
    #[default]
    Exact,
    /// Any, if the same pixels are alike and the same unlike.
    Free,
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

    fn mistake(&self, span: Range<usize>, message: impl ToString) -> Error {
        BuildError::at(Some(self.locate(span)), message.to_string()).into()
    }

    /// What `read` makes of a value. If it fails, that is a mistake at the value's line.
    fn at<V, T>(&self, value: &Spanned<V>, read: impl FnOnce(&V) -> Result<T>) -> Result<T> {
        read(value.get_ref()).map_err(|error| self.mistake(value.span(), error))
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            let what = error.message().trim();
            let message = format!("{what}; docs/classes.md describes a lab file");
            self.mistake(error.span().unwrap_or_default(), message)
        })
    }

    fn lab(&self) -> Result<LabFile> {
        let Versioned { version } = self.parse()?;
        if *version.get_ref() != VERSION {
            let what = format!("this vgabench reads only `version = {VERSION}`");
            return Err(self.mistake(version.span(), what + "; install a newer one"));
        }
        let written: Written = self.parse()?;
        let name = self.at(&written.name, |name| lab_name(name.trim()))?;
        let with_causes = |error| anyhow!("{error:#}");
        let timing: Timing = self.at(&written.timing, |name| name.parse().map_err(with_causes))?;
        let hertz = |clock| self.at(&clock, |text: &String| parse_frequency(text));
        let inputs = written.inputs.iter();
        let inputs = inputs.map(|(name, written)| self.at(written, |it| input(name, it)));
        let (folder, points) = (self.path.parent().unwrap_or(Path::new("")), written.points);
        let mut lab = LabFile {
            path: self.path.to_owned(),
            name,
            states_a_clock: written.clock.is_some(),
            clock_hz: written.clock.map_or(Ok(timing.pixel_hz), hertz)?,
            timing,
            reference: written.reference.map(|path| folder.join(path)),
            inputs: inputs.try_collect()?,
            points: [self.points(points.timing)?, self.points(points.blanking)?],
            requirements: Vec::new(),
        };
        let at_baud = |baud| self.at(&baud, |&baud| Typing::at_baud(Some(baud)));
        let silence = written.baud.map_or(Ok(Typing::default()), at_baud)?;
        for written in written.requirement {
            let requirement = self.requirement(&lab, written, silence.clone())?;
            lab.requirements.push(requirement);
        }
        // These are found as they are without a lab, and not by spellings of its own.
        let typed = lab.requirements.iter().flat_map(|each| each.typing.lines());
        lab.inputs.extend(typed.sorted().dedup().map(|line| Input {
            spellings: Vec::new(),
            ..Input::new(line.role(), 1, "rests high")
        }));
        Ok(lab)
    }

    fn points(&self, points: Option<Spanned<f64>>) -> Result<f64> {
        let given = |points| self.within("points", Some(points), 0.0..=1e6);
        points.map_or(Ok(1.0), given)
    }

    /// A value that is left out is the least.
    fn within<T>(&self, key: &str, value: Option<Spanned<T>>, range: RangeInclusive<T>) -> Result<T>
    where
        T: Copy + PartialOrd + Display,
    {
        let (least, most) = (*range.start(), *range.end());
        match value {
            Some(value) if !range.contains(value.get_ref()) => {
                Err(self.mistake(value.span(), format!("`{key}` is from {least} to {most}")))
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
        let label = self.at(&written.label, |label| free_label(lab, label))?;
        let skip = self.within("skip", written.skip, 0..=MOST_SKIPPED)?;
        let end = skip + self.within("frames", written.frames, 1..=MOST_FRAMES)?;
        let lag = self.within("lag", written.lag, 0..=MOST_LAG)?;
        for entry in &written.key {
            self.at(entry, |key| comes_before(typing.add_key(key)?, end))?;
        }
        for entry in &written.uart {
            self.at(entry, |text| comes_before(typing.add_text(text)?, end))?;
        }
        let set = |entry| self.at(entry, |text: &String| setting(lab, text, end));
        let whole = Rect::of_size(lab.timing.size());
        let region = |region| self.at(&region, |region: &Region| region.within(whole));
        Ok(FileRequirement {
            typing,
            label,
            text: written.text,
            points: self.points(written.points)?,
            location: self.locate(written.label.span()),
            set: written.set.iter().map(set).try_collect()?,
            frames: skip..end + lag,
            lag,
            region: written.region.map_or(Ok(whole), region)?,
            colours: written.colours,
            tolerance: self.within("tolerance", written.tolerance, 0..=MOST_TOLERANCE)?,
        })
    }
}

fn lab_name(name: &str) -> Result<String> {
    let is_barred = |c: char| c.is_control() || "/\\".contains(c);
    if name.is_empty() || name.contains(is_barred) || name.starts_with('.') {
        bail!("a lab's name is a few words, with no slash and no dot first");
    }
    Ok(name.to_owned())
}

fn input(name: &String, WrittenInput { width, aliases }: &WrittenInput) -> Result<Input> {
    let mut input = Input::new(name, *width, "");
    input.spellings.clear();
    for name in [name].into_iter().chain(aliases) {
        if name.len() < 2 || !is_a_word(name, "_") || is_in(TAKEN_INPUTS, name) {
            let rule = "use two or more letters, digits and underscores";
            bail!("`{name}` cannot name an input; {rule}, and none of: {TAKEN_INPUTS}");
        }
        // Ports are matched in lower case, and without their underscores.
        let lower = name.to_lowercase();
        input.spellings.extend([lower.replace('_', ""), lower]);
    }
    if !(1..=32).contains(width) {
        bail!("an input's `width` is from 1 to 32");
    }
    if !aliases.is_empty() {
        input.meaning = format!("or {}", aliases.join(", "));
    }
    Ok(input)
}

fn free_label(lab: &LabFile, label: &str) -> Result<String> {
    let starts_well = label.starts_with(|c: char| c.is_ascii_alphanumeric());
    if !starts_well || label.len() > 32 || !is_a_word(label, "-_.") {
        bail!("a label is a short word of letters and digits, such as `F1`");
    }
    let is_same = |other: &FileRequirement| other.label.eq_ignore_ascii_case(label);
    if is_in(TAKEN_LABELS, label) || lab.requirements.iter().any(is_same) {
        bail!("the label `{label}` is taken; choose another, and not one of S1 to S10");
    }
    Ok(label.to_owned())
}

fn setting(lab: &LabFile, entry: &str, end: Frames) -> Result<Setting> {
    let reworded = |error: Error| anyhow!(error.to_string().replace("--set", "`set`"));
    let (name, value, frame) = parse_set(entry).map_err(reworded)?;
    let Some(Input { width, .. }) = lab.inputs.iter().find(|input| input.name == name) else {
        let names = lab.inputs.iter().map(|input| &input.name).collect_vec();
        let lead = if names.is_empty() { "" } else { ", which has " };
        let names = list(&names);
        bail!("there is no input `{name}`; add it under [inputs]{lead}{names}");
    };
    if value >> width != 0 {
        bail!("{value} is too wide for `{name}`, whose `width` is {width}");
    }
    comes_before(frame.unwrap_or(0), end)?;
    Ok((name.to_owned(), value, frame))
}

fn comes_before(frame: Frames, end: Frames) -> Result<()> {
    let (last, help) = (end - 1, "raise `skip` or `frames`");
    if frame > last {
        bail!("this comes before frame {frame}, but the last that is compared is {last}; {help}");
    }
    Ok(())
}

impl Region {
    fn within(&self, whole: Rect) -> Result<Rect> {
        let (x, y) = (self.x.unwrap_or(whole.x), self.y.unwrap_or(whole.y));
        if x.0 > x.1 || y.0 > y.1 || !whole.contains(x.0, y.0) || !whole.contains(x.1, y.1) {
            bail!("a region lies within {whole}, with both ends included and the lower first");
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
