//! Which folders of an export are students' work, and which only hold students.

use crate::export::Entry;
use crate::outline::{Outline, is_a_source};
use crate::{WORDS, schemes};
use itertools::Itertools;
use project::{is_output_folder, is_project_file};
use std::collections::BTreeSet;

const DEEPEST_ZIP: usize = 3;

/// The entries that stand for students, in sets that lie side by side. `strays` gains what lies
/// beside the class, and is no part of it.
pub fn sets(mut entries: Vec<Entry>, strays: &mut Vec<Entry>) -> Vec<Vec<Entry>> {
    while let Some(inner) = unwrapped(&entries, DEEPEST_ZIP) {
        strays.extend(entries.into_iter().filter(|entry| !is_work(entry)));
        entries = inner;
    }
    let (mut sets, mut pending) = (Vec::new(), vec![entries]);
    while let Some(mut entries) = pending.pop() {
        let plain = Vec::from_iter(entries.iter().filter(|it| is_plain(it, &entries)).cloned());
        let inner = Vec::from_iter(plain.iter().map(|it| it.children().unwrap_or_default()));
        let times_used = inner.iter().flatten().counts_by(|entry| &entry.name);
        for (folder, own) in plain.iter().zip(&inner) {
            // The parts of a student's work are named as the others' are, and students are not.
            let is_unique = |entry: &&&Entry| times_used[&entry.name] == 1;
            let is_a_section = || {
                let mut holders = personal(folder, own);
                holders.retain(|entry| !is_a_source(&entry.path));
                holders.len() > 1 && designs(&holders).iter().filter(is_unique).count() > 1
            };
            if is_an_export(own, false) || is_a_section() {
                let mut section = own.clone();
                for entry in section.iter_mut().filter(|entry| is_plain(entry, own)) {
                    entry.name = format!("{}/{}", folder.name, entry.name);
                }
                pending.push(section);
            } else if folder.unzipped().is_some_and(|it| is_an_export(&it, false)) {
                strays.push(folder.clone());
            } else {
                continue;
            }
            entries.retain(|entry| entry.path != folder.path);
        }
        sets.push(entries);
    }
    sets
}

/// Whether a name could be a student's, as `ann`, `lab3_ann` and `20231` could and `part2` could not.
pub fn is_personal(name: &str) -> bool {
    let name = name.to_lowercase();
    let words = name.split(|c: char| !c.is_alphabetic());
    let words = words.filter(|word| !word.is_empty()).collect_vec();
    let mut numbers = name.split(|c: char| !c.is_ascii_digit());
    numbers.any(|digits| digits.len() > 4)
        || words.is_empty()
        || words.iter().any(|word| !WORDS.has("common", word))
}

/// Whether it may be, or hold, a design.
fn is_work(entry: &Entry) -> bool {
    !entry.is_hidden() && (entry.facts.is_folder || entry.is_a_zip() || is_a_source(&entry.path))
}

fn work(entries: &[Entry]) -> Vec<&Entry> {
    entries.iter().filter(|entry| is_work(entry)).collect()
}

/// Whether it is work that no course system has named.
fn is_plain(entry: &Entry, beside: &[Entry]) -> bool {
    is_work(entry) && schemes::read(entry, beside).is_none()
}

/// Those of a folder's that could be named after students. A project or a repository has none.
fn personal<'a>(folder: &Entry, entries: &'a [Entry]) -> Vec<&'a Entry> {
    if folder.is_a_repository() || entries.iter().any(|entry| is_project_file(&entry.path)) {
        return Vec::new();
    }
    let is_a_tools = |name: &str| is_output_folder(name) || name.ends_with(".ip_user_files");
    let mut work = work(entries);
    work.retain(|entry| is_personal(entry.stem()) && !is_a_tools(&entry.name));
    work
}

/// Whether a course system named most of the work here. One name that could be chance counts only
/// where there `is_nothing_else`.
fn is_an_export(entries: &[Entry], is_nothing_else: bool) -> bool {
    let work = work(entries);
    let named = Vec::from_iter(work.iter().filter_map(|it| schemes::read(it, entries)));
    let is_certain = (named.iter()).any(|it| it.student.is_late || !it.scheme.could_be_chance);
    let are_several = !named.iter().map(|it| &it.student.name).all_equal()
        && !named.iter().map(|it| &it.student.id).all_equal();
    let is_most = !named.is_empty() && 2 * named.len() >= work.len();
    is_most && (is_nothing_else || is_certain || are_several)
}

/// If all the work is one folder or zip that only wraps the class, what that holds.
fn unwrapped(entries: &[Entry], zips_left: usize) -> Option<Vec<Entry>> {
    let sole = work(entries).into_iter().exactly_one().ok()?;
    if (entries.iter()).any(|entry| schemes::read(entry, entries).is_some()) {
        return None;
    }
    let (zips_left, inner) = if sole.is_a_zip() {
        (zips_left.checked_sub(1)?, sole.unzipped()?)
    } else {
        (zips_left, sole.children().ok()?)
    };
    let (personal, in_all) = (personal(sole, &inner), work(&inner).len());
    let holders = personal.iter().filter(|it| !is_a_source(&it.path)).count();
    let is_a_wrapper = is_an_export(&inner, true)
        || holders > 0 && !is_personal(sole.stem()) && holders == in_all
        || holders > 1 && 2 * holders > in_all
        || designs(&personal).len() > 1
        || unwrapped(&inner, zips_left).is_some();
    is_a_wrapper.then_some(inner)
}

/// The entries that are each a design of their own.
fn designs<'a>(entries: &[&'a Entry]) -> Vec<&'a Entry> {
    let (mut designs, mut lacking) = (Vec::new(), BTreeSet::new());
    for &entry in entries {
        let files = entry.below().unwrap_or_default();
        let whole = Outline::joined(&files.iter().map(Entry::outline).collect_vec());
        let is_zipped = whole.defines.is_empty() && files.iter().any(Entry::is_a_zip);
        if is_zipped || !whole.tops.is_empty() {
            lacking.extend(whole.lacking());
            designs.push((entry, whole.tops));
        }
    }
    designs.retain(|(_, tops)| tops.is_disjoint(&lacking));
    designs.into_iter().map(|(entry, _)| entry).collect()
}
