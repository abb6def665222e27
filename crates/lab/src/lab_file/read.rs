//! Reading a lab file. Every mistake in it is named at its line.

use super::object::Object;
use super::parts::Part;
use super::target::{LabTiming, Picture, Target};
use super::value::{Paint, Value};
use super::{Case, Measurement, Recording};
use crate::{Input, SheetRow};
use anyhow::{Error, Result, anyhow, bail, ensure};
use diagnostics::{BuildError, Location};
use itertools::Itertools;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny, IntoDeserializer};
use signal::typing::Typing;
use signal::{Rect, Timing};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use text::frequency::parse_frequency;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const VERSION: i64 = 1;
const OF_THE_SYNCS: &str = "timing blanking S1 S2 S3 S4 S5 S6 S7 S8 S9 S10";
/// The other columns of `marks.csv`, the rows that every check may have, and the roles of `--pin`.
const TAKEN_LABELS: &str = "submission verdict score max_score finding reset power-up golden";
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
    /// These five are read as a `WrittenTarget`.
    #[serde(rename = "top")]
    _top: Option<IgnoredAny>,
    #[serde(rename = "supplied")]
    _supplied: Option<IgnoredAny>,
    #[serde(rename = "starter")]
    _starter: Option<IgnoredAny>,
    #[serde(rename = "timing")]
    _timing: Option<IgnoredAny>,
    #[serde(rename = "picture")]
    _picture: Option<IgnoredAny>,
    clock: Option<Spanned<String>>,
    baud: Option<Spanned<u32>>,
    reference: Option<PathBuf>,
    depth: Option<Spanned<[u32; 3]>>,
    #[serde(default)]
    forgive: Vec<Forgiven>,
    #[serde(default)]
    inputs: BTreeMap<String, Spanned<WrittenInput>>,
    #[serde(default)]
    points: BTreeMap<Spanned<String>, Spanned<f64>>,
    #[serde(default)]
    object: BTreeMap<String, WrittenObject>,
    /// Each is read once its cases are laid over it.
    #[serde(default, rename = "requirement")]
    _requirements: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenInput {
    width: u32,
    #[serde(default)]
    aliases: Vec<String>,
    pin: Option<toml::Value>,
    meaning: Option<String>,
    #[serde(default)]
    row: bool,
}

/// What a lab makes a mere warning.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub enum Forgiven {
    /// By one line.
    EarlyVsync,
    /// An object that does not reach its edges in time.
    Slow,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenObject {
    colour: Option<Value<Paint>>,
    region: Option<Spanned<Region>>,
    near: Option<Spanned<Region>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Region {
    x: Option<(i32, i32)>,
    y: Option<(i32, i32)>,
}

#[derive(Clone)]
pub struct LabFile {
    pub path: PathBuf,
    pub name: String,
    pub target: Target,
    /// If its requirements have several targets, a lab for each.
    pub parts: Vec<LabFile>,
    /// The label of its first requirement, unless its target is the whole lab's.
    pub part: String,
    pub is_one_of_several: bool,
    pub has_own_top: bool,
    /// It has a top of its own, and the whole lab's `picture`.
    pub borrows_its_picture: bool,
    pub measurement: Option<Measurement>,
    pub timing: Timing,
    /// One that is accepted in place of that.
    pub standard_timing: Option<Timing>,
    pub clock_hz: f64,
    pub states_a_clock: bool,
    /// It need not be there, once its frames are recorded.
    pub reference: Option<PathBuf>,
    /// The bits of red, green and blue that the lab prescribes, if it does.
    pub depth: Option<[u32; 3]>,
    pub forgiven: Vec<Forgiven>,
    pub(crate) inputs: Vec<Input>,
    /// For `timing`, `blanking` and single rows of those, as far as the file gives them.
    pub points: BTreeMap<String, f64>,
    pub(super) objects: Vec<Object>,
    pub requirements: Vec<SheetRow>,
    /// Those that have no row on the sheet, and cannot fail.
    pub(super) optional: Vec<SheetRow>,
    pub cases: Vec<Case>,
}

impl LabFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_with(path, None)
    }

    /// With what a recording knows of its reference.
    pub fn read_with(path: &Path, recording: Option<&Recording>) -> Result<Self> {
        let text = &text::read(path)?;
        let reader = Reader {
            path,
            text,
            recording,
            timing: None,
        };
        reader.whole()
    }

    /// The file of one of our own labs, whose claims hold at any timing.
    pub(crate) fn built_in(text: &str, timing: &Timing) -> Result<Self> {
        let reader = Reader {
            path: Path::new("lab.toml"),
            text,
            recording: None,
            timing: Some(timing),
        };
        let unfit = |_| {
            anyhow!(
                "this lab's picture does not fit in {}; leave out --timing",
                timing.name
            )
        };
        Ok(Self {
            reference: None,
            ..reader.whole().map_err(unfit)?
        })
    }

    /// Of its pictures.
    pub fn size(&self) -> (u32, u32) {
        self.timing.size()
    }

    /// The reference, if it is there.
    pub fn reference_at_hand(&self) -> Option<&Path> {
        self.reference.as_deref().filter(|folder| folder.exists())
    }
}

pub(super) struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    pub recording: Option<&'a Recording>,
    /// In place of the file's.
    timing: Option<&'a Timing>,
}

impl Reader<'_> {
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn locate(&self, span: Range<usize>) -> Location {
        let before = self.text.bytes().take(span.start);
        Location::new(self.path, before.filter(|&byte| byte == b'\n').count() + 1)
    }

    pub fn mistake(&self, span: Range<usize>, message: impl ToString) -> Error {
        BuildError::at(Some(self.locate(span)), message.to_string()).into()
    }

    /// What `read` makes of a value. If it fails, that is a mistake at the value's line.
    pub fn at<V, T>(&self, value: &Spanned<V>, read: impl FnOnce(&V) -> Result<T>) -> Result<T> {
        read(value.get_ref()).map_err(|error| self.mistake(value.span(), error))
    }

    fn misread(&self, error: toml::de::Error) -> Error {
        let what = error.message().trim();
        let message = format!("{what}; docs/lab-files.md describes a lab file");
        self.mistake(error.span().unwrap_or_default(), message)
    }

    pub fn value<T: DeserializeOwned>(&self, written: Spanned<DeValue>) -> Result<T> {
        T::deserialize(written.into_deserializer()).map_err(|error| self.misread(error))
    }

    pub fn keys(&self) -> Result<Spanned<DeValue<'_>>> {
        let keys = DeTable::parse(self.text).map_err(|error| self.misread(error))?;
        let keys = Spanned::new(keys.span(), DeValue::Table(keys.into_inner()));
        let Versioned { version } = self.value(keys.clone())?;
        if *version.get_ref() != VERSION {
            let what = format!("this vgabench reads only `version = {VERSION}`");
            return Err(self.mistake(version.span(), what + "; install a newer one"));
        }
        Ok(keys)
    }

    pub fn lab(&self, keys: &Spanned<DeValue>, part: &Part) -> Result<LabFile> {
        let written: Written = self.value(keys.clone())?;
        let name = self.at(&written.name, |name| lab_name(name.trim()))?;
        let (mut target, mut standard_timing) = (part.target.clone(), None);
        let measurement = self.recording.and_then(|it| it.measured.get(&part.name));
        if measurement.is_some_and(|it| it.has_own_pins) && part.borrows_its_picture {
            target.picture = Picture::default();
        }
        let timing = match &target.timing {
            LabTiming::Named(name) => name.parse()?,
            LabTiming::Unsaid if target.picture.size.is_none() => {
                let what = "missing field `timing`; give a timing's name, or \"reference\"";
                return Err(self.mistake(0..0, what));
            }
            LabTiming::OfTheReference if target.picture.size.is_none() => {
                let mut timings = Measurement::timings_of(measurement)?;
                standard_timing = timings.get(1).cloned();
                timings.remove(0)
            }
            _ => Timing::standard(),
        };
        let timing = self.timing.cloned().unwrap_or(timing);
        let timing = target.picture.size.map_or(timing, Timing::of_cells);
        let hertz = |clock| self.at(&clock, |text: &String| parse_frequency(text));
        let bits = |depth: &[u32; 3]| {
            ensure!(
                depth.iter().all(|bits| (1..=8).contains(bits)),
                "`depth` is the bits of red, green and blue, each from 1 to 8"
            );
            Ok(*depth)
        };
        let inputs = written
            .inputs
            .iter()
            .sorted_by_key(|(_, it)| it.span().start);
        let inputs = inputs.map(|(name, written)| self.at(written, |it| input(name, it)));
        let mut lab = LabFile {
            path: self.path.to_owned(),
            name,
            states_a_clock: written.clock.is_some(),
            clock_hz: written.clock.map_or(Ok(timing.pixel_hz), hertz)?,
            target,
            parts: Vec::new(),
            part: part.name.clone(),
            is_one_of_several: false,
            has_own_top: part.has_own_top,
            borrows_its_picture: part.borrows_its_picture,
            measurement: measurement.cloned(),
            standard_timing,
            timing,
            reference: written.reference.map(|path| self.folder().join(path)),
            depth: written
                .depth
                .map(|depth| self.at(&depth, bits))
                .transpose()?,
            forgiven: written.forgive,
            inputs: inputs.try_collect()?,
            points: BTreeMap::new(),
            objects: Vec::new(),
            requirements: Vec::new(),
            optional: Vec::new(),
            cases: Vec::new(),
        };
        if let Some(hz) = measurement.and_then(|it| it.clock_hz)
            && (lab.has_own_top || !lab.states_a_clock)
        {
            lab.clock_hz = hz as f64;
        }
        for (label, points) in written.points {
            let Some(label) = OF_THE_SYNCS
                .split(' ')
                .find(|it| it.eq_ignore_ascii_case(label.get_ref()))
            else {
                let what = "[points] takes `timing`, `blanking` and S1 to S10; a requirement has its own `points`";
                return Err(self.mistake(label.span(), what));
            };
            lab.points
                .insert(label.to_owned(), self.points(Some(points))?);
        }
        let screen = Rect::of_size(lab.size());
        let area = |written: Option<Spanned<Region>>| {
            written
                .map(|it| self.at(&it, |it| it.within(screen)))
                .transpose()
        };
        for (
            name,
            WrittenObject {
                colour,
                region,
                near,
            },
        ) in written.object
        {
            lab.objects.push(Object {
                name,
                colour,
                near: area(near)?,
                ..Object::anything(area(region)?.unwrap_or(screen))
            });
        }
        let places = Vec::from_iter(lab.objects.iter().filter_map(|it| it.near));
        for object in &mut lab.objects {
            object.rivals.clone_from(&places);
        }
        let at_baud = |baud| self.at(&baud, |&baud| Typing::at_baud(Some(baud)));
        let silence = written.baud.map_or(Ok(Typing::default()), at_baud)?;
        for table in &part.requirements {
            self.add_requirement(&mut lab, table, &silence)?;
        }
        lab.join_runs();
        self.check_givens(&lab)?;
        if lab.is_of_a_sync_module() {
            lab.compare_only_the_timing();
        }
        // These are found as they are without a lab, and not by spellings of its own.
        let typed = lab
            .cases
            .iter()
            .flat_map(|case| case.stimulus.typing.lines().concat());
        lab.inputs.extend(typed.sorted().dedup().map(|line| Input {
            spellings: Vec::new(),
            ..Input::new(line.role(), 1, "rests high")
        }));
        Ok(lab)
    }

    pub fn points(&self, points: Option<Spanned<f64>>) -> Result<f64> {
        let given = |points| self.within("points", Some(points), 0.0..=1e6);
        points.map_or(Ok(1.0), given)
    }

    /// A value that is left out is the least.
    pub fn within<T>(
        &self,
        key: &str,
        value: Option<Spanned<T>>,
        range: RangeInclusive<T>,
    ) -> Result<T>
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
}

fn lab_name(name: &str) -> Result<String> {
    let is_barred = |c: char| c.is_control() || "/\\".contains(c);
    if name.is_empty() || name.contains(is_barred) || name.starts_with('.') {
        bail!("a lab's name is a few words, with no slash and no dot first");
    }
    Ok(name.to_owned())
}

fn input(name: &String, written: &WrittenInput) -> Result<Input> {
    let (width, aliases) = (&written.width, &written.aliases);
    let mut input = Input::new(name, *width, "");
    input.spellings.clear();
    // One letter can be an alias, as `u` is for `btnU`.
    for (name, shortest) in [(name, 2)]
        .into_iter()
        .chain(aliases.iter().map(|alias| (alias, 1)))
    {
        if name.len() < shortest || !is_a_word(name, "_") || is_in(TAKEN_INPUTS, name) {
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
    input.is_a_row = written.row;
    if let Some(meaning) = &written.meaning {
        input.meaning.clone_from(meaning);
    } else if !aliases.is_empty() {
        input.meaning = format!("or {}", aliases.join(", "));
    }
    if let Some(pin) = &written.pin {
        let one = pin.clone().try_into().map(|pin| vec![pin]);
        input.pins = one.or_else(|_| pin.clone().try_into()).unwrap_or_default();
        let is_a_pin = |pin: &&String| !pin.is_empty() && is_a_word(pin, "_");
        let pins = input.pins.iter().filter(is_a_pin).unique().count();
        if pins != *width as usize || pins != input.pins.len() {
            bail!("`pin` is a package pin such as \"T18\", or a list of one for each bit");
        }
        let pins = format!("{} on {}", input.meaning, input.pins.join(", "));
        pins.trim().clone_into(&mut input.meaning);
    }
    Ok(input)
}

impl LabFile {
    pub(super) fn free_label(&self, label: &str) -> Result<String> {
        let starts_well = label.starts_with(|c: char| c.is_ascii_alphanumeric());
        if !starts_well || label.len() > 32 || !is_a_word(label, "-_.") {
            bail!("a label is a short word of letters and digits, such as `F1`");
        }
        let is_same = |other: &SheetRow| other.label.eq_ignore_ascii_case(label);
        if is_in(TAKEN_LABELS, label) || is_in(OF_THE_SYNCS, label) || self.all_rows().any(is_same)
        {
            bail!("the label `{label}` is taken; choose another, and not one of S1 to S10");
        }
        Ok(label.to_owned())
    }
}

impl Region {
    pub fn within(&self, whole: Rect) -> Result<Rect> {
        let (x, y) = (self.x.unwrap_or(whole.x), self.y.unwrap_or(whole.y));
        if x.0 > x.1 || y.0 > y.1 || !whole.contains(x.0, y.0) || !whole.contains(x.1, y.1) {
            bail!("a region lies within {whole}, with both ends included and the lower first");
        }
        Ok(Rect { x, y })
    }
}

impl Display for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let range = |axis, ends: Option<(i32, i32)>| match ends {
            Some((first, last)) => format!("{axis} {first}..{last}"),
            None => format!("every {axis}"),
        };
        write!(f, "{}, {}", range("x", self.x), range("y", self.y))
    }
}

/// Whether it has only letters, digits and these signs.
pub(super) fn is_a_word(text: &str, signs: &str) -> bool {
    text.chars()
        .all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}
