//! Which folders of an export are students' work, and which only hold students.

use super::export::{Entry, Export, Form};
use super::outline::{LARGEST_SOURCE, Outline, is_a_source};
use super::schemes;
use project::{is_output_folder, is_project_file};
use std::collections::BTreeSet;
use std::path::Path;

const DEEPEST_ZIP: usize = 3;
/// A zip that could be a whole class has no submission's limit.
const LARGEST_EXPORT: u64 = 64 << 30;

/// The entries that stand for students, in sets that lie side by side.
pub(super) struct Layout {
    pub export: Export,
    pub sets: Vec<Vec<Entry>>,
    /// What lies beside the class, and is no part of it.
    pub strays: Vec<Entry>,
}

impl Layout {
    pub fn of(mut export: Export, mut entries: Vec<Entry>) -> Self {
        let mut strays = Vec::new();
        while let Some((sole, inner, zip)) = unwrapped(&export, &entries, DEEPEST_ZIP) {
            strays.extend(entries.into_iter().filter(|entry| entry.path != sole.path));
            (export, entries) = (zip.unwrap_or(export), inner);
        }
        let (mut sets, mut pending) = (Vec::new(), vec![entries]);
        while let Some(mut entries) = pending.pop() {
            let plain = Vec::from_iter(
                work(&entries)
                    .into_iter()
                    .filter(|entry| schemes::read(entry, &entries).is_none())
                    .cloned(),
            );
            let inner = Vec::from_iter(
                plain
                    .iter()
                    .map(|entry| export.children(&entry.path).unwrap_or_default()),
            );
            for (folder, own) in plain.iter().zip(&inner) {
                // The parts of a student's work are named as the others' are, and students are not.
                let is_unique = |name: &&String| {
                    inner
                        .iter()
                        .flatten()
                        .filter(|other| other.name == **name)
                        .count()
                        == 1
                };
                let is_a_section = || {
                    let mut holders = Vec::from_iter(personal(&export, folder, own));
                    holders.retain(|entry| !is_a_source(&entry.path));
                    holders.len() > 1
                        && designs(&export, &holders).iter().filter(is_unique).count() > 1
                };
                if is_an_export(own, false) || is_a_section() {
                    let named_in_it = |entry: &Entry| match schemes::read(entry, own) {
                        None if work(own).iter().any(|other| other.path == entry.path) => Entry {
                            name: format!("{}/{}", folder.name, entry.name),
                            ..entry.clone()
                        },
                        _ => entry.clone(),
                    };
                    pending.push(own.iter().map(named_in_it).collect());
                } else if opened(&export, folder)
                    .is_some_and(|(_, inner)| is_an_export(&inner, false))
                {
                    strays.push(folder.clone());
                } else {
                    continue;
                }
                entries.retain(|entry| entry.path != folder.path);
            }
            sets.push(entries);
        }
        Self {
            export,
            sets,
            strays,
        }
    }
}

/// Whether a name could be a student's, as `ann`, `lab3_ann` and `20231` could and `part2` could not.
pub(super) fn is_personal(name: &str) -> bool {
    let common = include_str!("common_words.txt")
        .lines()
        .skip(1)
        .flat_map(str::split_whitespace);
    let name = name.to_lowercase();
    let words = Vec::from_iter(
        name.split(|c: char| !c.is_alphabetic())
            .filter(|word| !word.is_empty()),
    );
    let has_a_number = name
        .split(|c: char| !c.is_ascii_digit())
        .any(|digits| digits.len() > 4);
    has_a_number
        || words.is_empty()
        || words
            .iter()
            .any(|word| common.clone().all(|known| known != *word))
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

/// The entries that may be, or hold, a design.
fn work(entries: &[Entry]) -> Vec<&Entry> {
    let has_the_form =
        |entry: &Entry| entry.form == Form::Folder || entry.is_a_zip() || is_a_source(&entry.path);
    Vec::from_iter(
        entries
            .iter()
            .filter(|entry| !entry.name.starts_with('.') && has_the_form(entry)),
    )
}

/// Those of a folder's that could be named after students. A project or a repository has none.
fn personal<'a>(export: &Export, folder: &Entry, entries: &'a [Entry]) -> Vec<&'a Entry> {
    if export.is_a_repository(&folder.path)
        || entries.iter().any(|entry| is_project_file(&entry.path))
    {
        return Vec::new();
    }
    let mut work = work(entries);
    work.retain(|entry| {
        is_personal(entry.stem())
            && !is_output_folder(&entry.name)
            && !entry.name.ends_with(".ip_user_files")
    });
    work
}

/// Whether a course system named most of the work here. One name that could be chance counts only
/// where there `is_nothing_else`.
fn is_an_export(entries: &[Entry], is_nothing_else: bool) -> bool {
    let work = work(entries);
    let readings = Vec::from_iter(
        work.iter()
            .filter_map(|entry| schemes::read(entry, entries)),
    );
    let names = BTreeSet::from_iter(readings.iter().map(|reading| &reading.name));
    let ids = BTreeSet::from_iter(readings.iter().map(|reading| &reading.id));
    let is_certain = readings
        .iter()
        .any(|reading| reading.is_late || !reading.scheme.could_be_chance);
    !readings.is_empty()
        && 2 * readings.len() >= work.len()
        && (is_nothing_else || is_certain || names.len() > 1 && ids.len() > 1)
}

/// If all the work is one folder or zip that only wraps the class: that, its entries, and the zip's export.
fn unwrapped(
    export: &Export,
    entries: &[Entry],
    zips_left: usize,
) -> Option<(Entry, Vec<Entry>, Option<Export>)> {
    let [sole] = work(entries)[..] else {
        return None;
    };
    if entries
        .iter()
        .any(|entry| schemes::read(entry, entries).is_some())
    {
        return None;
    }
    let (zip, inner, zips_left) = if sole.is_a_zip() {
        let (zips_left, (zip, inner)) = (zips_left.checked_sub(1)?, opened(export, sole)?);
        (Some(zip), inner, zips_left)
    } else {
        (None, export.children(&sole.path).ok()?, zips_left)
    };
    let holder = zip.as_ref().unwrap_or(export);
    let personal = personal(export, sole, &inner);
    let holders = personal
        .iter()
        .filter(|entry| !is_a_source(&entry.path))
        .count();
    let is_a_wrapper = is_an_export(&inner, true)
        || holders > 0 && !is_personal(sole.stem()) && holders == work(&inner).len()
        || holders > 1 && 2 * holders > work(&inner).len()
        || designs(holder, &personal).len() > 1
        || unwrapped(holder, &inner, zips_left).is_some();
    is_a_wrapper.then(|| (sole.clone(), inner, zip))
}

/// A zip as an export, and what lies directly in it.
fn opened(export: &Export, zip: &Entry) -> Option<(Export, Vec<Entry>)> {
    // The copy stays open, and so outlives its name.
    let mut copy = zip.is_a_zip().then(tempfile::NamedTempFile::new)?.ok()?;
    export.copy(zip, &mut copy, &mut { LARGEST_EXPORT }).ok()?;
    let inner = Export::open(copy.path()).ok()?;
    let entries = inner.children(Path::new("")).ok()?;
    Some((inner, entries))
}

/// The names of the entries that are each a design of their own.
fn designs(export: &Export, entries: &[&Entry]) -> Vec<String> {
    let mut designs = Vec::new();
    for entry in entries {
        let files = export.below(entry).unwrap_or_default();
        let whole = Outline::joined(&Vec::from_iter(
            files.iter().map(|file| outline_of(export, file)),
        ));
        let is_zipped = whole.defines.is_empty() && files.iter().any(Entry::is_a_zip);
        if is_zipped || !whole.tops.is_empty() {
            designs.push((entry.name.clone(), whole));
        }
    }
    let lacking = designs
        .iter()
        .flat_map(|(_, whole)| whole.uses.difference(&whole.defines));
    let lacking = BTreeSet::from_iter(lacking.cloned());
    designs.retain(|(_, whole)| whole.tops.is_disjoint(&lacking));
    designs.into_iter().map(|(name, _)| name).collect()
}
