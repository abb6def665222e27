//! `vgabench.toml`: settings that are kept beside a design.

use super::lab_file;
use anyhow::{Context, Result, bail, ensure};
use driver::Settings;
use driver::mode::off;
use host::files::lies_in;
use lab::{Lab, LabFile};
use serde::{Deserialize, Deserializer, Serialize, de};
use signal::Timing;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Value;

pub const FILE_NAME: &str = "vgabench.toml";
/// A file that does not say is version 1.
const VERSION: i64 = 1;
/// In the note on what the file sets. A game that was saved has thousands.
const MOST_ENTRIES_NAMED: usize = 8;

/// It cannot allow host access, or a design could grant that to itself.
#[derive(Deserialize, Serialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct SettingsFile {
    lab: Option<String>,
    timing: Option<String>,
    set: Entries,
    key: Entries,
    mouse: Entries,
    uart: Entries,
    baud: Option<u32>,
    frames: Option<u64>,
    skip: Option<u64>,
    top: Option<String>,
    #[serde(deserialize_with = "text_or_number")]
    clock: Option<String>,
    pin: Entries,
    param: Entries,
    define: Entries,
    timeout: Option<f64>,
    golden: Option<PathBuf>,
    strict: bool,
    power_up: bool,
    out: Option<PathBuf>,
    version: Option<i64>,
}

fn parse(text: &str) -> Result<SettingsFile> {
    let table = text.parse::<toml::Table>()?;
    let version = table.get("version").and_then(Value::as_integer);
    if version.is_some_and(|version| version != VERSION) {
        bail!("this vgabench reads only `version = {VERSION}`; install a newer one");
    }
    Ok(toml::from_str(text)?)
}

/// Where the settings' file is, or would be.
pub fn path_of(settings: &Settings) -> Option<PathBuf> {
    let beside = |path: &PathBuf| {
        if path.is_dir() {
            path.join(FILE_NAME)
        } else {
            path.with_file_name(FILE_NAME)
        }
    };
    (settings.file.clone()).or(settings.design.paths.first().map(beside))
}

/// A file that gives this design and these inputs, wherever it is put.
pub fn text_of(settings: &Settings) -> Result<String> {
    let (test, design) = (&settings.test, &settings.design);
    let lab_file = settings
        .lab_file()
        .map(|lab| std::path::absolute(&lab.path))
        .transpose()?;
    let lab = match &test.lab {
        Some(name) if settings.built_in.lab_named(name).is_err() => {
            lab_file.map(|it| it.display().to_string())
        }
        name => name.clone(),
    };
    let file = SettingsFile {
        version: Some(VERSION),
        lab,
        timing: test.timing.clone(),
        set: Entries(test.set.clone()),
        key: Entries(test.key.clone()),
        mouse: Entries(test.mouse.clone()),
        uart: Entries(test.uart.clone()),
        baud: test.baud,
        frames: test.frames,
        skip: test.skip,
        top: design.top.clone(),
        clock: design.clock.clone(),
        pin: Entries(design.pin.clone()),
        param: Entries(design.param.clone()),
        define: Entries(design.define.clone()),
        timeout: design.timeout,
        strict: test.strict,
        power_up: test.power_up,
        ..SettingsFile::default()
    };
    let mut table = toml::Table::try_from(file)?;
    table.retain(|_, value| *value != Value::Boolean(false) && *value != Value::Array(Vec::new()));
    Ok(toml::to_string_pretty(&table)?)
}

/// The settings, with what they leave open taken from the design's file, and a note on that.
pub fn add_to(mut settings: Settings) -> Result<Settings> {
    let is_there = |path: &PathBuf| settings.file.is_some() || path.is_file();
    let Some(path) = path_of(&settings).filter(is_there) else {
        return Ok(settings);
    };
    let folder = path.parent().unwrap_or(Path::new("")).to_owned();
    let (name, mut overruled) = (path.display(), String::new());
    ensure!(
        !settings.is_a_submission || lies_in(&path, &folder),
        "{name} is a link out of the submission; hand in the file itself"
    );
    let mut file = parse(&text::read(&path)?).context(format!("cannot use {name}"))?;
    if settings.is_a_submission {
        file = SettingsFile {
            top: file.top,
            clock: file.clock,
            pin: file.pin,
            param: file.param,
            define: file.define,
            ..SettingsFile::default()
        };
        overruled += "; only top, clock, pin, param and define count here";
    }
    // A lab file is named from this file's folder.
    file.lab = file.lab.map(|lab| match settings.built_in.lab_named(&lab) {
        Ok(_) => lab,
        Err(_) => folder.join(lab).display().to_string(),
    });
    if let (Some(lab), None) = (&settings.loaded_lab, &settings.test.timing)
        && let Some(timing) = file.timing.take_if(|timing| !is_timing_of(lab, timing))
    {
        overruled += &format!("; its `timing = {timing}` is not the lab's, so --lab overrules it");
    }
    if let (None, Some(lab)) = (&settings.loaded_lab, &file.lab) {
        settings.loaded_lab = Some(Arc::new(lab_file::open(lab, &settings.built_in)?));
    }
    let is_stated = settings.lab_file().is_some_and(|lab| lab.states_a_clock);
    if let Some(clock) = file.clock.take_if(|_| is_stated) {
        overruled += &format!("; the lab's clock outranks its `clock = {clock}`");
    }
    let names_a_top = |lab: &LabFile| lab.target.top.is_some() && !lab.has_own_top;
    if let Some(top) = (file.top).take_if(|_| settings.lab_file().is_some_and(names_a_top)) {
        overruled += &format!("; the lab's top outranks its `top = {top}`");
    }
    let is_elsewhere = |path: &Path| !lies_in(&folder.join(path), &folder);
    if let Some(out) = file.out.take_if(|out| is_elsewhere(out)) {
        let out = out.display();
        overruled += &format!(
            "; its `out = {out}` lies outside its own folder, so only --out can send anything there"
        );
    }
    if let (None, Some(golden)) = (&settings.test.golden, &file.golden) {
        settings.test.golden_is_elsewhere = is_elsewhere(golden);
    }
    let what = match &file.fill_in(&mut settings, &folder)[..] {
        [] => "nothing".to_owned(),
        taken => taken.join(", "),
    };
    let note = format!("{name} sets {what}{overruled}");
    settings.notes.push(note);
    Ok(settings)
}

impl SettingsFile {
    /// Gives, in words, those of its settings that the command line left room for.
    fn fill_in(self, settings: &mut Settings, folder: &Path) -> Vec<String> {
        let (test, design) = (&mut settings.test, &mut settings.design);
        design.own_word.extend(self.pin.in_words("pin"));
        design.own_word.extend(self.param.in_words("param"));
        design.own_word.extend(self.define.in_words("define"));
        let (sets_by_hand, frames_by_hand) = (test.set.len(), (test.frames, test.skip));
        let mut taken = Taken::default();
        test.stored_inputs = [&self.key.0[..], &self.mouse.0, &self.uart.0].concat();
        taken.fill("lab", &mut test.lab, self.lab);
        taken.fill("timing", &mut test.timing, self.timing);
        taken.add("set", &mut test.set, self.set);
        taken.prepend("key", &mut test.key, self.key);
        taken.prepend("mouse", &mut test.mouse, self.mouse);
        taken.prepend("uart", &mut test.uart, self.uart);
        taken.fill("baud", &mut test.baud, self.baud);
        taken.fill("frames", &mut test.frames, self.frames);
        taken.fill("skip", &mut test.skip, self.skip);
        taken.path("golden", &mut test.golden, folder, self.golden);
        taken.switch_on("strict", &mut test.strict, self.strict);
        taken.switch_on("power-up", &mut test.power_up, self.power_up);
        taken.fill("top", &mut design.top, self.top);
        taken.fill("clock", &mut design.clock, self.clock);
        taken.add("pin", &mut design.pin, self.pin);
        taken.add("param", &mut design.param, self.param);
        taken.add("define", &mut design.define, self.define);
        taken.fill("timeout", &mut design.timeout, self.timeout);
        taken.path("out", &mut settings.outputs.out, folder, self.out);
        test.sets_from_file = test.set.len() - sets_by_hand;
        test.stored_inputs
            .extend_from_slice(&test.set[..test.sets_from_file]);
        test.frames_are_from_file = (test.frames, test.skip) != frames_by_hand;
        taken.0
    }
}

fn is_timing_of(lab: &Lab, timing: &str) -> bool {
    timing.parse().is_ok_and(|timing: Timing| {
        let own = &lab.build_for(Some(&timing)).timing;
        own.has_counts_of(&timing) && off(timing.pixel_hz, own.pixel_hz) < 0.01
    })
}

#[derive(Default)]
struct Taken(Vec<String>);

impl Taken {
    fn fill<T: Display>(&mut self, key: &str, setting: &mut Option<T>, new: Option<T>) {
        if let (None, Some(value)) = (&setting, new) {
            self.0.push(format!("{key} = {value}"));
            *setting = Some(value);
        }
    }

    fn path(&mut self, key: &str, setting: &mut Option<PathBuf>, at: &Path, new: Option<PathBuf>) {
        if let (None, Some(path)) = (&setting, new) {
            self.0.push(format!("{key} = {}", path.display()));
            *setting = Some(at.join(path));
        }
    }

    fn switch_on(&mut self, key: &str, setting: &mut bool, new: bool) {
        self.0.extend((new && !*setting).then(|| key.to_owned()));
        *setting |= new;
    }

    /// Adds the `NAME=VALUE` entries whose names are not there yet.
    fn add(&mut self, key: &str, entries: &mut Vec<String>, mut new: Entries) {
        let name = |entry: &str| Some(entry.split('=').next()?.trim().to_lowercase());
        let is_there = |entry: &str| entries.iter().any(|own| name(own) == name(entry));
        new.0.retain(|entry| !is_there(entry));
        self.prepend(key, entries, new);
    }

    fn prepend(&mut self, key: &str, entries: &mut Vec<String>, new: Entries) {
        match new.0.len() {
            ..=MOST_ENTRIES_NAMED => self.0.extend(new.in_words(key)),
            many => self.0.push(format!("{many} entries of {key}")),
        }
        entries.splice(..0, new.0);
    }
}

/// Written as a list of `"NAME=VALUE"`, one such string, or a table.
#[derive(Deserialize, Serialize, Default)]
#[serde(try_from = "Value")]
struct Entries(Vec<String>);

impl Entries {
    fn in_words(&self, key: &str) -> impl Iterator<Item = String> {
        self.0.iter().map(move |entry| format!("{key} {entry}"))
    }
}

impl TryFrom<Value> for Entries {
    type Error = anyhow::Error;

    fn try_from(value: Value) -> Result<Self> {
        let assignment = |(name, value)| Ok(format!("{name}={}", scalar(value)?));
        Ok(Self(match value {
            Value::Array(list) => list.into_iter().map(scalar).collect::<Result<_>>()?,
            Value::Table(table) => table.into_iter().map(assignment).collect::<Result<_>>()?,
            single => vec![scalar(single)?],
        }))
    }
}

fn scalar(value: Value) -> Result<String> {
    Ok(match value {
        Value::String(text) => text,
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(truth) => u8::from(truth).to_string(),
        other => bail!("expected a string or a number, found {}", other.type_str()),
    })
}

fn text_or_number<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let text = scalar(Value::deserialize(from)?);
    text.map(Some).map_err(de::Error::custom)
}

#[cfg(test)]
mod tests {
    #[test]
    fn entries_may_be_a_table_and_a_wrong_one_is_shown_on_its_line() {
        assert_eq!(super::parse("set = { sw = 3 }").unwrap().set.0, ["sw=3"]);
        let error = super::parse("\nset = [[]]").err().unwrap().to_string();
        assert!(error.contains("line 2") && error.contains("found array"));
    }
}
