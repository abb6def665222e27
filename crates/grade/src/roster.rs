//! Who handed in what: one submission for each student of an export.

use super::export::{Entry, Export, Form};
use super::layout::{Layout, is_personal, outline_of};
use super::loose;
use super::outline::{LARGEST_SOURCE, is_a_source};
use super::schemes::{self, Reading};
use super::submission::{Order, Part, Student, Submission};
use anyhow::{Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use text::pattern::regex;
use text::words::list;

/// By the students' keys, what a course system has named.
type Named = BTreeMap<String, Vec<(Entry, Reading)>>;

pub(super) struct Roster {
    pub export: Export,
    /// In order of their names.
    pub submissions: Vec<Submission>,
    /// The paths that belong to nobody.
    pub strays: Vec<String>,
}

impl Roster {
    pub fn read(class: &Path) -> Result<Self> {
        let export = Export::open(class)?;
        let entries = export.children(Path::new(""))?;
        let Layout {
            export,
            sets,
            mut strays,
        } = Layout::of(export, entries);
        let (mut named, mut plain) = (Named::new(), Vec::new());
        for entries in sets {
            sort_out(&export, entries, &mut named, &mut plain)?;
        }
        let by_chance = Vec::from_iter(
            named
                .iter()
                .filter(|(_, files)| is_chance(files, &plain))
                .map(|(key, _)| key.clone()),
        );
        plain.extend(
            by_chance
                .iter()
                .filter_map(|key| named.remove(key))
                .flatten()
                .map(|(entry, _)| entry),
        );
        if let [only] = Vec::from_iter(named.values())[..] {
            refuse_a_class_in_disguise(&export, only)?;
        }
        let mut submissions = of_named(&export, named);
        submissions.extend(loose::submissions(&export, plain, &mut strays)?);
        let strays = Vec::from_iter(strays.iter().map(|entry| entry.path.display().to_string()));
        let held = if strays.is_empty() {
            "nothing".to_owned()
        } else {
            format!("only {}", list(&strays[..strays.len().min(5)]))
        };
        ensure!(
            !submissions.is_empty(),
            "{} holds no submissions, but {held}; give one export at a time, or the folder or zip that has a folder or a zip for each student",
            class.display()
        );
        submissions.sort_by_key(|submission| submission.student.place_in_the_list());
        flag_doubles(&mut submissions);
        Ok(Self {
            export,
            submissions,
            strays,
        })
    }
}

fn sort_out(
    export: &Export,
    entries: Vec<Entry>,
    named: &mut Named,
    plain: &mut Vec<Entry>,
) -> Result<()> {
    let readings = Vec::from_iter(entries.iter().map(|entry| schemes::read(entry, &entries)));
    let roster_name = readings
        .iter()
        .flatten()
        .find_map(|reading| reading.scheme.roster.as_ref());
    let roster_file = entries.iter().find(|file| Some(&file.name) == roster_name);
    let roster = roster_file.map_or(Ok(BTreeMap::new()), |file| schemes::roster(export, file))?;
    for (entry, reading) in entries.iter().zip(readings) {
        let Some(reading) = reading else {
            plain.extend((Some(&entry.name) != roster_name).then(|| entry.clone()));
            continue;
        };
        let own = [Student {
            key: format!("{} {}", reading.name, reading.id),
            name: reading.name.clone(),
            id: reading.id.clone(),
            is_late: false,
        }];
        let submitters = roster.get(&entry.name).filter(|all| !all.is_empty());
        for Student { key, name, id, .. } in submitters.map_or(own.to_vec(), Vec::clone) {
            let files = named
                .entry(format!("{} {key}", reading.scheme.system))
                .or_default();
            files.push((
                entry.clone(),
                Reading {
                    name,
                    id,
                    ..reading.clone()
                },
            ));
        }
    }
    Ok(())
}

/// Whether names such as `vga_640_480_ann.zip` only look like a course system's: two have one
/// upload's number, or the student has other sources with no number.
fn is_chance(files: &[(Entry, Reading)], plain: &[Entry]) -> bool {
    let (first, uploads) = (
        &files[0].1,
        Vec::from_iter(files.iter().filter_map(|(_, reading)| reading.upload)),
    );
    let is_theirs = |entry: &Entry| {
        entry.form == Form::File
            && is_a_source(&entry.path)
            && entry.name.starts_with(&format!("{}_", first.name))
    };
    first.scheme.could_be_chance
        && (BTreeSet::from_iter(&uploads).len() < uploads.len() || plain.iter().any(is_theirs))
}

/// `lab_3_2041_ann.zip` and `lab_3_2042_bo.zip` would be two uploads by one student, called `lab`.
fn refuse_a_class_in_disguise(export: &Export, files: &[(Entry, Reading)]) -> Result<()> {
    let is_a_design =
        |entry: &Entry| entry.is_a_zip() || !outline_of(export, entry).tops.is_empty();
    let designs = Vec::from_iter(files.iter().filter(|(entry, _)| is_a_design(entry)));
    if let [(first, reading), (second, _), ..] = designs[..]
        && reading.scheme.could_be_chance
        && !is_personal(&reading.name)
    {
        bail!(
            "the students cannot be told apart: {} and {} are named as {} names one student's uploads; put each student's files in a folder",
            first.name,
            second.name,
            reading.scheme.system
        );
    }
    Ok(())
}

fn of_named(export: &Export, named: Named) -> Vec<Submission> {
    let firsts = named.values().map(|files| &files[0].1);
    let titled = Vec::from_iter(
        firsts
            .filter(|first| first.scheme.starts_with_title)
            .map(|first| first.name.clone()),
    );
    let submission = |(key, files): (String, Vec<(Entry, Reading)>)| {
        let first = &files[0].1;
        let [name, id] = if first.scheme.starts_with_title {
            from_receipt(export, &files)
                .unwrap_or_else(|| [0; 2].map(|_| without_title(&first.name, &titled)))
        } else {
            [first.name.clone(), first.id.clone()]
        };
        let is_late = files.iter().any(|(_, reading)| reading.is_late);
        Submission::new(
            Student {
                key,
                name,
                id,
                is_late,
            },
            files.into_iter().map(part).collect(),
        )
    };
    named.into_iter().map(submission).collect()
}

fn part((entry, reading): (Entry, Reading)) -> Part {
    let number = reading.upload.or(reading.attempt);
    Part {
        name: if reading.is_text {
            entry.name.clone()
        } else {
            reading.own
        },
        order: number.map_or(Order::ByDate, Order::Number),
        entry,
    }
}

fn from_receipt(export: &Export, files: &[(Entry, Reading)]) -> Option<[String; 2]> {
    let (receipt, reading) = files.iter().find(|(_, reading)| reading.is_text)?;
    let text = export.text(receipt, LARGEST_SOURCE).ok()?;
    let parts = regex(reading.scheme.receipt.as_ref()?).captures(&text)?;
    Some(["name", "id"].map(|part| parts[part].to_owned()))
}

/// Both a title and a user's name may hold `_`, so the title is the words that all share.
fn without_title(name: &str, all: &[String]) -> String {
    let mut ends = name.rmatch_indices('_').map(|(at, _)| at + 1);
    let shared = ends.find(|&end| all.iter().all(|other| other.starts_with(&name[..end])));
    name[shared.unwrap_or(0)..].to_owned()
}

/// `pong (1).zip` may be a second upload or a second student's, so it keeps its row, and says so.
fn flag_doubles(submissions: &mut [Submission]) {
    let students = Vec::from_iter(
        submissions
            .iter()
            .map(|submission| submission.student.clone()),
    );
    for submission in submissions
        .iter_mut()
        .filter(|submission| submission.student.id.is_empty())
    {
        let name = &submission.student.name;
        let is_its_double = |other: &&Student| {
            let rest = name
                .strip_prefix(&other.name)
                .unwrap_or_default()
                .replace("_LATE", "");
            rest.trim_start().starts_with('(')
                || !other.id.is_empty() && rest.starts_with(&format!("_{}_", other.id))
        };
        let double = students.iter().find(is_its_double);
        submission.review.extend(
            double.map(|other| format!("it may be the same student's as {}", other.label())),
        );
        if let Some((folder, _)) = name.rsplit_once('/') {
            submission.review.push(format!(
                "{folder} was taken to hold several students' work, and not one's"
            ));
        }
    }
}
