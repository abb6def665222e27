//! The stimulus that a folder's golden frames were approved with. A folder of format 1 has no record of it.

use anyhow::{Context, Result, ensure};
use driver::{Settings, Test};
use host::output::Kind;
use itertools::{Itertools, chain};
use serde::{Deserialize, Serialize};
use signal::units::Frames;
use std::collections::HashSet;
use std::fs::{self, DirEntry};
use std::path::Path;
use text::words::quoted;

const FILE_NAME: &str = "stimulus.json";
const VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
pub struct Approved {
    version: u64,
    set: Vec<String>,
    key: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    mouse: Vec<String>,
    uart: Vec<String>,
    baud: Option<u32>,
}

impl Approved {
    pub fn of(test: &Test) -> Self {
        Self {
            version: VERSION,
            set: test.set.clone(),
            key: test.key.clone(),
            mouse: test.mouse.clone(),
            uart: test.uart.clone(),
            baud: test.baud,
        }
    }

    /// A record that has outlived its frames counts for nothing.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE_NAME);
        if !path.is_file() || numbered_frames(folder).is_empty() {
            return Ok(None);
        }
        let name = path.display();
        let corrupt = || format!("{name} is corrupt; restore it, or delete it and approve again");
        let json: serde_json::Value =
            serde_json::from_str(&text::read(&path)?).with_context(corrupt)?;
        let version = json["version"].as_u64();
        ensure!(
            version.is_none_or(|version| version == VERSION),
            "this vgabench reads only version {VERSION} of {name}; install a newer one"
        );
        Ok(Some(serde_json::from_value(json).with_context(corrupt)?))
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self)? + "\n";
        Kind::Stimulus.write(&folder.join(FILE_NAME), json)
    }

    /// As on a command line, with one spelling for each number. The order of entries is kept where it
    /// matters: for one port in one frame, and for what is typed.
    fn options(&self) -> Vec<String> {
        let place = |entry| {
            let (name, _, frame) = ports::parse_set(entry).ok()?;
            Some((frame, name.split(['[', '(']).next()?.to_lowercase()))
        };
        let set = self
            .set
            .iter()
            .map(String::as_str)
            .sorted_by_key(|&it| place(it));
        let set = set.map(|entry| match ports::parse_set(entry) {
            Ok((name, value, None)) => format!("{name}={value}"),
            Ok((name, value, Some(frame))) => format!("{name}={value}@{frame}"),
            Err(_) => entry.to_owned(),
        });
        let options = chain!(
            set.map(|entry| ("set", entry)),
            self.key.iter().map(|entry| ("key", entry.clone())),
            self.mouse.iter().map(|entry| ("mouse", entry.clone())),
            self.uart.iter().map(|entry| ("uart", entry.clone())),
            self.baud.map(|baud| ("baud", baud.to_string())),
        );
        Vec::from_iter(options.map(|(name, entry)| format!("--{name} {}", quoted(&entry))))
    }

    fn includes(&self, other: &Self) -> bool {
        let own = HashSet::<_>::from_iter(self.options());
        other.options().iter().all(|option| own.contains(option))
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.options() == other.options()
    }

    pub fn in_words(&self) -> String {
        match &self.options()[..] {
            [] => "no inputs".to_owned(),
            options => format!("`{}`", options.join(" ")),
        }
    }
}

/// The number of each `frame-N.png` in a folder, in order.
pub fn numbered_frames(folder: &Path) -> Vec<Frames> {
    let number = |entry: DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let number = name.strip_prefix("frame-")?.strip_suffix(".png")?;
        number.parse().ok()
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(number).sorted().collect()
}

/// Takes up the golden frames' stimulus, unless the settings have another. Then a note says so.
pub fn recall(settings: &mut Settings) -> Result<()> {
    let test = &mut settings.test;
    let Some(mut folder) = test.golden.as_deref() else {
        return Ok(());
    };
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    if folder.is_file() && name.starts_with("frame-") {
        folder = host::files::folder_of(folder);
    }
    let (stored, own) = (Approved::read(folder)?, Approved::of(test));
    let Some(stored) = stored.filter(|stored| !stored.is_like(&own)) else {
        return Ok(());
    };
    let (folder, words) = (folder.display(), stored.in_words());
    let fact = format!("the golden frames in {folder} were approved with {words}");
    let is_by_hand =
        own.set.len() + own.key.len() + own.mouse.len() + own.uart.len() > test.stored_inputs.len();
    if is_by_hand || !stored.includes(&own) {
        let difference = format!("{fact}, but this run has {}", own.in_words());
        settings.notes.push(difference.clone());
        test.other_stimulus = Some(difference);
        return Ok(());
    }
    settings.notes.push(fact + ", so this run has that too");
    test.stored_inputs = [&stored.set[..], &stored.key, &stored.mouse, &stored.uart].concat();
    (test.sets_from_file, test.baud) = (stored.set.len(), stored.baud);
    (test.set, test.key) = (stored.set, stored.key);
    (test.mouse, test.uart) = (stored.mouse, stored.uart);
    Ok(())
}
