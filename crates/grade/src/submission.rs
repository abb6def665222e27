//! One student's files in an export, and a copy of them.

use super::export::{Entry, Export, Form};
use anyhow::{Context, Result};
use host::archive::MOST_BYTES;
use host::cache;
use host::files;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};
use text::words::list;

#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub(super) struct Student {
    /// The same in every export, and no other student's.
    pub key: String,
    pub name: String,
    /// Empty if the export has none.
    pub id: String,
    pub is_late: bool,
}

impl Student {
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
#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    Number(u64),
    /// Each of its files is an upload of its own.
    ByDate,
    /// Its files are one upload, whatever their dates.
    Together,
}

/// A file or a folder.
pub(super) struct Part {
    pub entry: Entry,
    /// What the student called it. Empty for a folder that only holds the work.
    pub name: String,
    pub order: Order,
}

pub(super) struct Submission {
    pub student: Student,
    parts: Vec<Part>,
    /// Why a person should look at it, as far as the export shows.
    pub review: Vec<String>,
}

/// A submission's files, on the disk.
pub(super) struct Copy {
    /// Changes whenever a file does, or their order.
    pub digest: String,
    pub review: Vec<String>,
}

impl Submission {
    pub fn new(student: Student, parts: Vec<Part>) -> Self {
        Self {
            student,
            parts,
            review: Vec::new(),
        }
    }

    /// The course system's number for its newest upload.
    pub fn newest(&self) -> Option<u64> {
        let number = |part: &Part| match part.order {
            Order::Number(number) => Some(number),
            _ => None,
        };
        self.parts.iter().filter_map(number).max()
    }

    /// Copies each upload, without links, to a folder in `folder`. Their names are in order of age.
    pub fn copy_to(&self, export: &Export, folder: &Path) -> Result<Copy> {
        let (mut uploads, mut links) = (BTreeMap::<u64, Vec<_>>::new(), Vec::new());
        for part in &self.parts {
            let files = export.below(&part.entry)?;
            let latest = files.iter().map(|file| file.modified).max().unwrap_or(0);
            for file in files {
                let inner = file.path.strip_prefix(&part.entry.path)?;
                let name = PathBuf::from_iter(Path::new(&part.name).iter().chain(inner));
                let order = match part.order {
                    Order::Number(number) => number,
                    Order::ByDate => file.modified,
                    Order::Together => latest,
                };
                if file.form == Form::Link {
                    links.push(name.display().to_string());
                } else {
                    uploads.entry(order).or_default().push((name, file));
                }
            }
        }
        let (mut room, mut contents) = (MOST_BYTES, Vec::new());
        fs::create_dir_all(folder)?;
        for (age, files) in uploads.values().enumerate() {
            let has_zips = files.iter().any(|(_, file)| file.is_a_zip());
            for (name, file) in files {
                // Two files of one name and one date are still two uploads.
                let mut places =
                    (0..).map(|twin| folder.join(format!("{age:06}-{twin:06}")).join(name));
                let path = places.find(|path| !path.exists()).unwrap_or_default();
                let cannot_copy = || format!("cannot copy {}", name.display());
                fs::create_dir_all(files::folder_of(&path)).with_context(cannot_copy)?;
                let mut copy = File::create_new(&path).with_context(cannot_copy)?;
                export.copy(file, &mut copy, &mut room)?;
                copy.set_modified(UNIX_EPOCH + Duration::from_secs(file.modified))?;
                // Within an upload, dates choose between its zips and its other files.
                let date = (has_zips && files.len() > 1).then_some(file.modified);
                contents.push((age, name, date, files::sha256(&path)?));
            }
        }
        let mut review = self.review.clone();
        if !links.is_empty() {
            review.push(format!(
                "links are not followed: {}",
                list(&links[..links.len().min(5)])
            ));
        }
        Ok(Copy {
            digest: cache::digest(&contents),
            review,
        })
    }
}
