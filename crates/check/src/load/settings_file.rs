//! `vgabench.toml`: settings that are kept beside a design.

use crate::lab_file;
use anyhow::{Context, Result, bail, ensure};
use driver::settings::Settings;
use host::cache;
use host::files::{extension, lies_in};
use lab::Lab;
use serde::{Deserialize, Deserializer};
use signal::Timing;
use signal::units::Frames;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const FILE_NAME: &str = "vgabench.toml";
/// A file that does not say is version 1.
const VERSION: u32 = 1;

/// It cannot allow host access, or a design could grant that to itself.
#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct SettingsFile {
    lab: Option<String>,
    timing: Option<String>,
    #[serde(deserialize_with = "assignments")]
    set: Vec<String>,
    #[serde(deserialize_with = "assignments")]
    key: Vec<String>,
    #[serde(deserialize_with = "assignments")]
    uart: Vec<String>,
    baud: Option<u32>,
    frames: Option<Frames>,
    skip: Option<Frames>,
    top: Option<String>,
    #[serde(deserialize_with = "text_or_number")]
    clock: Option<String>,
    #[serde(deserialize_with = "assignments")]
    pin: Vec<String>,
    #[serde(deserialize_with = "assignments")]
    param: Vec<String>,
    #[serde(deserialize_with = "assignments")]
    define: Vec<String>,
    timeout: Option<f64>,
    golden: Option<PathBuf>,
    strict: bool,
    power_up: bool,
    out: Option<PathBuf>,
    #[serde(rename = "version")]
    _version: Option<u32>,
}

impl SettingsFile {
    fn parse(text: &str) -> Result<Self> {
        let table = text.parse::<toml::Table>()?;
        let version = table.get("version").and_then(toml::Value::as_integer);
        ensure!(
            version.is_none_or(|version| version == i64::from(VERSION)),
            "this vgabench reads only `version = {VERSION}`; install a newer one"
        );
        Ok(toml::from_str(text)?)
    }
}

/// These settings on top of those in the file beside the design, if there is one.
pub fn load(mut settings: Settings) -> Result<Settings> {
    load_lab(&mut settings)?;
    let file_model = settings
        .loaded_lab
        .as_ref()
        .and_then(|lab| lab.model.file_model());
    if let Some(file_model) = file_model.filter(|_| settings.design.paths.is_empty()) {
        let reference = file_model
            .file
            .reference_at_hand()
            .filter(|_| settings.design.rtl.is_none());
        let reference = reference.with_context(|| {
            format!(
                "{} has no RTL of its own; give the PATH of your design",
                file_model.file.path.display()
            )
        })?;
        settings.notes.push(
            "this is the lab's reference; to check your own design, give its PATH".to_owned(),
        );
        settings.design.paths.push(reference.to_owned());
    }
    add_file(&mut settings)?;
    Ok(settings)
}

pub fn load_lab(settings: &mut Settings) -> Result<()> {
    if let (None, Some(name)) = (&settings.loaded_lab, &settings.test.lab) {
        settings.loaded_lab = Some(Arc::new(lab_file::open(name, &settings.built_in)?));
    }
    Ok(())
}

fn add_file(settings: &mut Settings) -> Result<()> {
    let Settings {
        built_in,
        test,
        design,
        outputs,
        notes,
        loaded_lab,
        is_a_submission,
        ..
    } = settings;
    for path in design
        .paths
        .iter_mut()
        .filter(|path| extension(path) == "zip" && !path.is_dir())
    {
        *path = cache::unpacked(path)?;
    }
    let folder = match design.paths.first() {
        None => return Ok(()),
        Some(folder) if folder.is_dir() => folder.clone(),
        Some(file) => file.parent().unwrap_or(Path::new("")).to_owned(),
    };
    let path = folder.join(FILE_NAME);
    if !path.is_file() {
        return Ok(());
    }
    ensure!(
        !*is_a_submission || lies_in(&path, &folder),
        "{} is a link out of the submission; hand in the file itself",
        path.display()
    );
    let mut file = SettingsFile::parse(&text::read(&path)?)
        .with_context(|| format!("cannot use {}", path.display()))?;
    let mut overruled = String::new();
    if *is_a_submission {
        let SettingsFile {
            top,
            clock,
            pin,
            param,
            define,
            ..
        } = file;
        file = SettingsFile {
            top,
            clock,
            pin,
            param,
            define,
            ..SettingsFile::default()
        };
        overruled += "; only top, clock, pin, param and define count here";
    }
    // A lab file is named from this file's folder.
    file.lab = file.lab.map(|lab| {
        if built_in.lab_named(&lab).is_ok() {
            lab
        } else {
            folder.join(lab).display().to_string()
        }
    });
    if let (Some(lab), None) = (&loaded_lab, &test.timing)
        && let Some(timing) = &file.timing
        && !is_timing_of(lab, timing)
    {
        overruled += &format!("; its `timing = {timing}` is not the lab's, so --lab overrules it");
        file.timing = None;
    }
    if let (None, Some(lab)) = (&loaded_lab, &file.lab) {
        *loaded_lab = Some(Arc::new(lab_file::open(lab, built_in)?));
    }
    let file_model = loaded_lab.as_ref().and_then(|lab| lab.model.file_model());
    if file_model.is_some_and(|lab| lab.file.states_a_clock)
        && let Some(clock) = file.clock.take()
    {
        overruled += &format!("; the lab's clock outranks its `clock = {clock}`");
    }
    if let Some(out) = file.out.take_if(|out| !lies_in(&folder.join(out), &folder)) {
        let out = out.display();
        overruled += &format!(
            "; its `out = {out}` lies outside its own folder, so only --out can send anything there"
        );
    }
    if let (None, Some(golden)) = (&test.golden, &file.golden) {
        test.golden_is_elsewhere = !lies_in(&folder.join(golden), &folder);
    }
    for (key, entries) in [
        ("pin", &file.pin),
        ("param", &file.param),
        ("define", &file.define),
    ] {
        design
            .own_word
            .extend(entries.iter().map(|entry| format!("{key} {entry}")));
    }
    let (sets_by_hand, frames_by_hand) = (test.set.len(), (test.frames, test.skip));
    let mut taken = Taken::default();
    taken.fill("lab", &mut test.lab, file.lab);
    taken.fill("timing", &mut test.timing, file.timing);
    taken.add("set", &mut test.set, file.set);
    taken.prepend("key", &mut test.key, file.key);
    taken.prepend("uart", &mut test.uart, file.uart);
    taken.fill("baud", &mut test.baud, file.baud);
    taken.fill("frames", &mut test.frames, file.frames);
    taken.fill("skip", &mut test.skip, file.skip);
    taken.path("golden", &mut test.golden, &folder, file.golden);
    taken.switch_on("strict", &mut test.strict, file.strict);
    taken.switch_on("power-up", &mut test.power_up, file.power_up);
    taken.fill("top", &mut design.top, file.top);
    taken.fill("clock", &mut design.clock, file.clock);
    taken.add("pin", &mut design.pin, file.pin);
    taken.add("param", &mut design.param, file.param);
    taken.add("define", &mut design.define, file.define);
    taken.fill("timeout", &mut design.timeout, file.timeout);
    taken.path("out", &mut outputs.out, &folder, file.out);
    test.sets_from_file = test.set.len() - sets_by_hand;
    test.frames_are_from_file = (test.frames, test.skip) != frames_by_hand;
    let what = if taken.0.is_empty() {
        "nothing".to_owned()
    } else {
        taken.0.join(", ")
    };
    notes.push(format!("{} sets {what}{overruled}", path.display()));
    Ok(())
}

fn is_timing_of(lab: &Lab, timing: &str) -> bool {
    let is_it = |timing: Timing| {
        let own = &lab.build_for(Some(&timing)).timing;
        own.has_counts_of(&timing) && (timing.pixel_hz / own.pixel_hz - 1.0).abs() < 0.01
    };
    timing.parse().is_ok_and(is_it)
}

/// The file's settings that the command line left room for, in words.
#[derive(Default)]
struct Taken(Vec<String>);

impl Taken {
    fn fill<T: Display>(&mut self, key: &str, setting: &mut Option<T>, from_file: Option<T>) {
        if let (None, Some(value)) = (&setting, from_file) {
            self.0.push(format!("{key} = {value}"));
            *setting = Some(value);
        }
    }

    fn path(
        &mut self,
        key: &str,
        setting: &mut Option<PathBuf>,
        folder: &Path,
        from_file: Option<PathBuf>,
    ) {
        if let (None, Some(path)) = (&setting, from_file) {
            self.0.push(format!("{key} = {}", path.display()));
            *setting = Some(folder.join(path));
        }
    }

    fn switch_on(&mut self, key: &str, setting: &mut bool, from_file: bool) {
        if from_file && !*setting {
            self.0.push(key.to_owned());
            *setting = true;
        }
    }

    /// Adds the `NAME=VALUE` entries whose names are not there yet.
    fn add(&mut self, key: &str, entries: &mut Vec<String>, mut from_file: Vec<String>) {
        let name = |entry: &String| {
            entry
                .split('=')
                .next()
                .map(|name| name.trim().to_lowercase())
        };
        from_file.retain(|entry| entries.iter().all(|own| name(own) != name(entry)));
        self.prepend(key, entries, from_file);
    }

    fn prepend(&mut self, key: &str, entries: &mut Vec<String>, from_file: Vec<String>) {
        self.0
            .extend(from_file.iter().map(|entry| format!("{key} {entry}")));
        entries.splice(..0, from_file);
    }
}

fn scalar(value: &toml::Value) -> Result<String> {
    Ok(match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Integer(number) => number.to_string(),
        toml::Value::Float(number) => number.to_string(),
        toml::Value::Boolean(truth) => u8::from(*truth).to_string(),
        other => bail!("expected a string or a number, found {}", other.type_str()),
    })
}

fn text_or_number<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    scalar(&toml::Value::deserialize(from)?)
        .map(Some)
        .map_err(serde::de::Error::custom)
}

/// A list of `"NAME=VALUE"`, one such string, or a table.
fn assignments<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let entries = match toml::Value::deserialize(from)? {
        toml::Value::Array(list) => list.iter().map(scalar).collect(),
        toml::Value::Table(table) => table
            .iter()
            .map(|(name, value)| Ok(format!("{name}={}", scalar(value)?)))
            .collect(),
        single => scalar(&single).map(|entry| vec![entry]),
    };
    entries.map_err(serde::de::Error::custom)
}
