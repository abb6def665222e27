//! Who handed in what: one submission for each student of an export.

use super::export::{Entry, Export, Form};
use super::loose;
use super::outline::{LARGEST_SOURCE, Outline, is_a_source};
use super::schemes::{self, Reading};
use super::submission::{Order, Part, Student, Submission};
use crate::base::pattern::regex;
use crate::base::words::list;
use crate::project::{is_output_folder, is_spare};
use anyhow::{Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const DEEPEST_ZIP: usize = 3;
/// A zip that could be a whole class has no submission's limit.
const LARGEST_EXPORT: u64 = 64 << 30;

pub(super) struct Roster {
    pub export: Export,
    /// In order of their names.
    pub submissions: Vec<Submission>,
    /// The paths that belong to nobody.
    pub strays: Vec<String>,
}

impl Roster {
    pub fn read(class: &Path) -> Result<Self> {
        let mut export = Export::open(class)?;
        let (mut entries, mut strays) = (export.children(Path::new(""))?, Vec::new());
        // Folders and zips that only wrap the class.
        while let [sole] = candidates(&entries)[..]
            && !is_an_export(&entries)
            && let Some((children, zip)) = inside(&export, sole, DEEPEST_ZIP)
        {
            strays.extend(
                entries
                    .iter()
                    .filter(|entry| entry.path != sole.path)
                    .cloned(),
            );
            (export, entries) = (zip.unwrap_or(export), children);
        }
        let mut submissions = of_folder(&export, entries, &mut strays)?;
        ensure!(
            !submissions.is_empty(),
            "{} holds no submissions; give the folder or zip that has a folder or a zip for each student",
            class.display()
        );
        submissions.sort_by_key(|submission| submission.student.place_in_the_list());
        let strays = Vec::from_iter(strays.iter().map(|entry| entry.path.display().to_string()));
        Ok(Self {
            export,
            submissions,
            strays,
        })
    }
}

/// The entries that may be, or hold, somebody's work.
fn candidates(entries: &[Entry]) -> Vec<&Entry> {
    let is_work = |entry: &&Entry| {
        let has_the_form =
            entry.form == Form::Folder || entry.is_a_zip() || is_a_source(&entry.path);
        !entry.name.starts_with('.') && (has_the_form || schemes::read(entry, entries).is_some())
    };
    entries.iter().filter(is_work).collect()
}

fn is_an_export(entries: &[Entry]) -> bool {
    entries
        .iter()
        .any(|entry| schemes::read(entry, entries).is_some())
}

/// Whether a folder holds a class, and not one project.
fn is_a_class(export: &Export, folder: &Path, zips_left: usize) -> bool {
    let entries = export.children(folder).unwrap_or_default();
    match candidates(&entries)[..] {
        _ if is_an_export(&entries) => true,
        [sole] => inside(export, sole, zips_left).is_some(),
        _ => separate_designs(export, &entries).len() > 1,
    }
}

/// If a folder or a zip holds a class, its entries and, for a zip, the export that they are in.
fn inside(
    export: &Export,
    entry: &Entry,
    zips_left: usize,
) -> Option<(Vec<Entry>, Option<Export>)> {
    if entry.form == Form::Folder {
        let entries = export.children(&entry.path).ok()?;
        return is_a_class(export, &entry.path, zips_left).then_some((entries, None));
    }
    let zips_left = zips_left.checked_sub(1).filter(|_| entry.is_a_zip())?;
    // The copy stays open, and so outlives its name.
    let mut copy = tempfile::NamedTempFile::new().ok()?;
    export
        .copy(entry, &mut copy, &mut { LARGEST_EXPORT })
        .ok()?;
    let inner = Export::open(copy.path()).ok()?;
    let entries = inner.children(Path::new("")).ok()?;
    is_a_class(&inner, Path::new(""), zips_left).then_some((entries, Some(inner)))
}

/// The names of the entries that are each a design of their own.
fn separate_designs(export: &Export, entries: &[Entry]) -> Vec<String> {
    let mut designs = Vec::new();
    let mut entries = candidates(entries);
    entries.retain(|entry| {
        let name = &entry.name;
        !is_spare(name) && !is_output_folder(name) && !name.ends_with(".ip_user_files")
    });
    for entry in entries {
        let files = export.below(entry).unwrap_or_default();
        let outlines = Vec::from_iter(files.iter().map(|file| outline_of(export, file)));
        let whole = Outline::joined(&outlines);
        let is_zipped = whole.defines.is_empty() && files.iter().any(Entry::is_a_zip);
        if is_zipped || !whole.tops.is_empty() {
            designs.push((entry.name.clone(), whole));
        }
    }
    let is_a_part = |part: &Outline| {
        let mut users = designs.iter().map(|(_, whole)| whole);
        users.any(|whole| {
            whole
                .uses
                .difference(&whole.defines)
                .any(|name| part.tops.contains(name))
        })
    };
    let wholes = designs.iter().filter(|(_, whole)| !is_a_part(whole));
    wholes.map(|(name, _)| name.clone()).collect()
}

pub(super) fn outline_of(export: &Export, file: &Entry) -> Outline {
    if file.form != Form::File || !is_a_source(&file.path) {
        return Outline::default();
    }
    Outline::of(
        &file.path,
        export.text(file, LARGEST_SOURCE).unwrap_or_default(),
    )
}

fn of_folder(
    export: &Export,
    entries: Vec<Entry>,
    strays: &mut Vec<Entry>,
) -> Result<Vec<Submission>> {
    let (mut named, mut plain) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    let (mut pending, mut rosters) = (vec![entries], BTreeMap::new());
    while let Some(entries) = pending.pop() {
        let mut roster_file = None;
        for entry in &entries {
            let Some(reading) = schemes::read(entry, &entries) else {
                // Several exports may lie side by side, as for the sections of a course.
                let inner = export.children(&entry.path).unwrap_or_default();
                if entry.form == Form::Folder && has_several_students(&inner) {
                    pending.push(inner);
                } else {
                    plain.push(entry.clone());
                }
                continue;
            };
            if roster_file.is_none() && reading.scheme.roster.is_some() {
                roster_file = entries
                    .iter()
                    .find(|file| Some(&file.name) == reading.scheme.roster.as_ref());
                if let Some(file) = roster_file {
                    rosters.extend(schemes::roster(export, file)?);
                }
            }
            let own = [[reading.name.clone(), reading.id.clone()]];
            let submitters = rosters.get(&entry.name).filter(|all| !all.is_empty());
            for [name, id] in submitters.map_or(&own[..], Vec::as_slice) {
                // Namesakes whom the roster gives no id must not become one.
                let apart = (id.is_empty() && submitters.is_some()).then(|| entry.name.clone());
                let key = (&reading.scheme.system, name.clone(), id.clone(), apart);
                named
                    .entry(key)
                    .or_default()
                    .push((entry.clone(), reading.clone()));
            }
        }
        plain.retain(|entry| roster_file.is_none_or(|file| file.path != entry.path));
    }
    let titles = Vec::from_iter(
        named
            .iter()
            .filter(|(_, all)| all[0].1.scheme.starts_with_title)
            .map(|(key, _)| key.1.clone()),
    );
    let mut submissions = Vec::new();
    for ((system, name, id, apart), files) in named {
        // Each upload has a number of its own, so names such as `vga_640_480_ann.zip` only look the part.
        let uploads = Vec::from_iter(files.iter().filter_map(|(_, reading)| reading.upload));
        if BTreeSet::from_iter(&uploads).len() < uploads.len() {
            plain.extend(files.into_iter().map(|(entry, _)| entry));
            continue;
        }
        let mut student = Student {
            key: format!("{system} {name} {id} {}", apart.unwrap_or_default()),
            is_late: files.iter().any(|(_, reading)| reading.is_late),
            name,
            id,
        };
        if files[0].1.scheme.starts_with_title {
            [student.name, student.id] = from_receipt(export, &files)
                .unwrap_or_else(|| [0; 2].map(|_| without_title(&student.name, &titles)));
        }
        submissions.push(Submission::new(
            student,
            files.into_iter().map(part).collect(),
        ));
    }
    plain.sort_by(|a, b| a.path.cmp(&b.path));
    refuse_groups_of_students(export, &plain)?;
    submissions.extend(loose::submissions(export, plain, strays)?);
    Ok(submissions)
}

fn has_several_students(entries: &[Entry]) -> bool {
    let readings = entries
        .iter()
        .filter_map(|entry| schemes::read(entry, entries));
    let students = BTreeSet::from_iter(readings.map(|reading| (reading.name, reading.id)));
    let is_all = candidates(entries)
        .iter()
        .all(|entry| schemes::read(entry, entries).is_some());
    students.len() > 1 && is_all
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

/// A student's parts are named as the others' are. If no two names repeat, they are students.
fn refuse_groups_of_students(export: &Export, entries: &[Entry]) -> Result<()> {
    let (mut names, mut groups) = (BTreeSet::new(), Vec::new());
    for folder in candidates(entries) {
        let inner = export.children(&folder.path).unwrap_or_default();
        let designs = separate_designs(export, &inner);
        if designs.len() < 2 || !designs.iter().all(|name| names.insert(name.clone())) {
            return Ok(());
        }
        groups.push(format!("{} holds {}", folder.name, list(&designs[..2])));
    }
    if let [first, second, ..] = &groups[..] {
        bail!(
            "the students cannot be told apart, since every folder has several designs ({first}, and {second}); \
             if each folder is a section, mark one after another into the same --out; if each is a student's, zip each"
        );
    }
    Ok(())
}
