//! Finding the submissions in what Canvas, Moodle or GitHub Classroom delivers.

use crate::base::files::{self, extension};
use crate::base::pattern::regex;
use crate::base::text;
use crate::compile::cache;
use crate::hdl::Language;
use crate::project::archive::{self, MOST_BYTES};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const DEEPEST_ZIP: usize = 3;

/// What stands before a file's own name, as Moodle writes it and as Canvas does. Namesakes differ in `id`.
const PREFIXES: [&str; 2] = [
    r"^(?<student>.+?_(?<id>\d+))_assignsubmission_file_(?<own>.+)$",
    r"^(?<student>.+?)(?:_(?i:late))?_(?<id>\d+)_\d+_(?<own>.+)$",
];

pub(super) struct Submission {
    pub name: String,
    /// Each folder or file, and the name that it takes in a copy. A sole folder takes none.
    parts: Vec<(PathBuf, String)>,
}

/// In order of their names, and the files that belong to nobody.
pub(super) fn find(class: &Path) -> Result<(Vec<Submission>, Vec<String>)> {
    let folder = if class.is_file() {
        cache::unpacked(class)?
    } else {
        class.to_owned()
    };
    let entries =
        fs::read_dir(&folder).with_context(|| format!("cannot open {}", class.display()))?;
    let prefixes = PREFIXES.map(regex);
    let (mut submissions, mut loose, mut strays) = (
        Vec::new(),
        BTreeMap::<[String; 2], Vec<_>>::new(),
        Vec::new(),
    );
    for path in BTreeSet::from_iter(entries.flatten().map(|entry| entry.path())) {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let stem = stem_of(&path);
        let prefixed = prefixes
            .iter()
            .find_map(|prefix| prefix.captures(&name))
            .map(|parts| ["student", "id", "own"].map(|part| parts[part].to_owned()));
        if name.starts_with('.') || name == "__MACOSX" {
            continue;
        } else if path.is_dir() {
            submissions.push(Submission {
                name,
                parts: vec![(path, String::new())],
            });
        } else if let Some([student, id, own]) = prefixed {
            loose.entry([student, id]).or_default().push((path, own));
        } else if extension(&path) == "zip" {
            submissions.push(Submission {
                name: stem,
                parts: vec![(path, name)],
            });
        } else {
            strays.push((path, name, stem));
        }
    }
    // Any other prefix ends at the first underscore, and is a student's if one of its files is a source.
    let split = |name: &str, stem: &str| {
        name.split_once('_')
            .map_or((stem.to_owned(), name.to_owned()), |(student, own)| {
                (student.to_owned(), own.to_owned())
            })
    };
    let students = BTreeSet::from_iter(
        strays
            .iter()
            .filter(|(path, ..)| Language::of(path).is_some())
            .map(|(_, name, stem)| split(name, stem).0),
    );
    let mut nobodys = Vec::new();
    for (path, name, stem) in strays {
        match split(&name, &stem) {
            (student, own) if students.contains(&student) => loose
                .entry([student, String::new()])
                .or_default()
                .push((path, own)),
            _ => nobodys.push(name),
        }
    }
    for ([student, _], parts) in loose {
        let (zips, others): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .partition(|(path, _)| extension(path) == "zip");
        if zips.is_empty() || others.iter().any(|(path, _)| Language::of(path).is_some()) {
            submissions.push(of_loose_files(student, [others, zips].concat()));
            continue;
        }
        // Two zips may be two students', whose names only look like a prefix.
        for zip in zips {
            let name = stem_of(&zip.0);
            let parts = [vec![zip], others.clone()].concat();
            let name = if parts.len() == 1 {
                name
            } else {
                student.clone()
            };
            submissions.push(of_loose_files(name, parts));
        }
    }
    ensure!(
        !submissions.is_empty(),
        "{} holds no submissions; give the folder or zip that has a folder or a zip for each student",
        class.display()
    );
    submissions.sort_by_key(|submission| submission.name.to_lowercase());
    let mut taken = BTreeSet::new();
    for submission in &mut submissions {
        let own = std::mem::take(&mut submission.name);
        let mut names = [own.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{own} ({number})")));
        submission.name = names
            .find(|name| taken.insert(name.to_lowercase()))
            .unwrap_or_default();
    }
    Ok((submissions, nobodys))
}

fn stem_of(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn of_loose_files(name: String, mut parts: Vec<(PathBuf, String)>) -> Submission {
    // Canvas numbers a file that is handed in again, as in `rom-1.mem`, but the sources keep its name.
    let again = regex(r"^(.+)-\d{1,2}(\.\w+)$");
    for at in 0..parts.len() {
        let (own, plain) = (
            &parts[at].1,
            again.replace(&parts[at].1, "$1$2").into_owned(),
        );
        let uses_the_number = |(path, _): &(PathBuf, String)| {
            Language::of(path).is_some()
                && text::read(path).is_ok_and(|text| text.contains(&format!("{own}\"")))
        };
        if parts.iter().all(|(_, other)| *other != plain) && !parts.iter().any(uses_the_number) {
            parts[at].1 = plain;
        }
    }
    Submission { name, parts }
}

impl Submission {
    /// Changes whenever anything in it does.
    pub fn digest(&self) -> Result<Vec<(&String, String)>> {
        self.parts
            .iter()
            .map(|(path, name)| Ok((name, cache::digest_of(path, &[])?)))
            .collect()
    }

    /// Copies its files, with no links, and unpacks its zips. Gives the folder that holds the design.
    pub fn copy_to(&self, folder: &Path) -> Result<PathBuf> {
        let mut room = MOST_BYTES;
        fs::create_dir_all(folder)?;
        for (part, name) in &self.parts {
            for file in files::below(part) {
                let copy = PathBuf::from_iter(
                    folder
                        .join(name)
                        .join(file.strip_prefix(part)?)
                        .components(),
                );
                room = room.checked_sub(file.metadata()?.len()).with_context(|| {
                    format!("it is larger than the limit of {} MB", MOST_BYTES >> 20)
                })?;
                fs::create_dir_all(copy.parent().unwrap_or(folder))?;
                fs::copy(&file, &copy)
                    .with_context(|| format!("cannot read {}", file.display()))?;
            }
        }
        // A zip beside sources is an old version or a tool's export, and not what is handed in.
        for _ in 0..DEEPEST_ZIP {
            if files::below(folder).any(|file| Language::of(&file).is_some()) {
                break;
            }
            for zip in Vec::from_iter(files::below(folder).filter(|file| extension(file) == "zip"))
            {
                archive::unpack(&zip, zip.parent().unwrap_or(folder), &mut room)?;
                fs::remove_file(zip)?;
            }
        }
        Ok(archive::innermost(folder))
    }
}
