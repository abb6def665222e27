//! One student's files in an export, and a copy of them.

use crate::export::Entry;
use crate::first_five;
use anyhow::{Context, Result};
use host::archive::MOST_BYTES;
use host::{cache, files};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Student {
    /// The same in every export, and no other student's.
    pub key: String,
    pub name: String,
    /// Empty if the export has none.
    pub id: String,
    pub is_late: bool,
}

impl Student {
    /// One of whom nothing else is known.
    pub fn called(name: &str) -> Self {
        Self {
            key: name.to_owned(),
            name: name.to_owned(),
            ..Self::default()
        }
    }

    pub fn place_in_the_list(&self) -> (String, String) {
        (self.name.to_lowercase(), self.key.clone())
    }

    /// Such as `Ann Lee (1041)`.
    pub fn label(&self) -> String {
        if self.id.is_empty() || self.id == self.name {
            return self.name.clone();
        }
        format!("{} ({})", self.name, self.id)
    }
}

/// When a part was handed in, against the student's other parts.
#[derive(Clone, Copy)]
pub enum Order {
    Number(u64),
    /// Each of its files is an upload of its own.
    ByDate,
    /// Its files are one upload, whatever their dates.
    Together,
}

/// A file or a folder.
#[derive(Clone)]
pub struct Part {
    pub entry: Entry,
    /// What the student called it. Empty for a folder that only holds the work.
    name: PathBuf,
    order: Order,
}

impl Part {
    pub fn new(entry: &Entry, name: &str, order: Order) -> Self {
        let (entry, name) = (entry.clone(), name.into());
        Self { entry, name, order }
    }

    /// The course system's, which grows with time.
    pub fn number(&self) -> Option<u64> {
        match self.order {
            Order::Number(number) => Some(number),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Submission {
    pub student: Student,
    pub parts: Vec<Part>,
    /// Why a person should look at it, as far as the export shows.
    pub review: Vec<String>,
}

impl Submission {
    /// Copies each upload, without links, to a folder in `folder`. Their names are in order of age.
    /// Gives a digest that changes whenever a file does, or their order.
    pub fn copy_to(&self, folder: &Path, review: &mut Vec<String>) -> Result<String> {
        let (mut uploads, mut links) = (BTreeMap::<u64, Vec<_>>::new(), Vec::new());
        for part in &self.parts {
            let files = part.entry.below()?;
            let latest = files.iter().map(|file| file.facts.modified).max();
            for file in files {
                let inner = file.path.strip_prefix(&part.entry.path)?;
                let name = PathBuf::from_iter(part.name.iter().chain(inner));
                let order = match part.order {
                    Order::Number(number) => number,
                    Order::ByDate => file.facts.modified,
                    Order::Together => latest.unwrap_or(0),
                };
                if file.facts.is_file {
                    uploads.entry(order).or_default().push((name, file));
                } else {
                    links.push(name);
                }
            }
        }
        if !links.is_empty() {
            review.push(format!("links are not followed: {}", first_five(&links)));
        }
        let (mut room, mut contents) = (MOST_BYTES, Vec::new());
        fs::create_dir_all(folder)?;
        for (age, files) in uploads.values().enumerate() {
            // Within an upload, dates choose between its zips and its other files.
            let dates_matter = files.len() > 1 && files.iter().any(|(_, file)| file.is_a_zip());
            for (name, file) in files {
                // Two files of one name and one date are still two uploads.
                let place = |twin| folder.join(format!("{age:06}-{twin:06}")).join(name);
                let path = (0..).map(place).find(|path| !path.exists());
                let (path, date) = (path.unwrap_or_default(), file.facts.modified);
                let cannot_copy = || format!("cannot copy {}", name.display());
                fs::create_dir_all(files::folder_of(&path)).with_context(cannot_copy)?;
                let mut copy = File::create_new(&path).with_context(cannot_copy)?;
                file.copy(&mut copy, &mut room)?;
                copy.set_modified(UNIX_EPOCH + Duration::from_secs(date))?;
                let date = dates_matter.then_some(date);
                contents.push((age, name, date, files::sha256(&path)?));
            }
        }
        Ok(cache::digest(&contents))
    }
}
