//! Who handed in what: one submission for each student of an export.

use crate::export::{self, Entry};
use crate::layout::{self, is_personal};
use crate::outline::LARGEST_SOURCE;
use crate::schemes::{self, Reading};
use crate::submission::{Student, Submission};
use crate::{first_five, loose};
use anyhow::{Result, bail};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::path::Path;
use text::pattern::regex;

/// By the students' keys, what a course system has named.
type Named = BTreeMap<String, Vec<Reading>>;

/// The submissions in order of their names, and the paths that belong to nobody.
pub fn read(class: &Path) -> Result<(Vec<Submission>, Vec<String>)> {
    let (mut named, mut plain, mut strays) = (Named::new(), Vec::new(), Vec::new());
    for entries in layout::sets(export::open(class)?, &mut strays) {
        sort_out(&entries, &mut named, &mut plain)?;
    }
    let (by_chance, named): (Vec<_>, Vec<_>) =
        (named.into_values()).partition(|files| is_chance(files, &plain));
    plain.extend(by_chance.into_iter().flatten().map(|file| file.part.entry));
    if let [only] = &named[..] {
        refuse_a_class_in_disguise(only)?;
    }
    let mut submissions = Vec::from_iter(named.iter().map(|files| submission(files, &named)));
    submissions.extend(loose::submissions(plain, &mut strays)?);
    let strays = strays.into_iter().map(|entry| entry.path).collect_vec();
    if submissions.is_empty() {
        let held = match strays[..] {
            [] => "nothing".to_owned(),
            _ => format!("only {}", first_five(&strays)),
        };
        bail!(
            "{} holds no submissions, but {held}; give one export at a time, or the folder or zip that has a folder or a zip for each student",
            class.display()
        );
    }
    submissions.sort_by_key(|submission| submission.student.place_in_the_list());
    flag_doubles(&mut submissions);
    let strays = strays.iter().map(|path| path.display().to_string());
    Ok((submissions, strays.collect()))
}

fn sort_out(entries: &[Entry], named: &mut Named, plain: &mut Vec<Entry>) -> Result<()> {
    let readings = Vec::from_iter(entries.iter().map(|entry| schemes::read(entry, entries)));
    let roster_name = (readings.iter().flatten()).find_map(|file| file.scheme.roster.as_ref());
    let is_the_roster = |entry: &Entry| Some(&entry.name) == roster_name;
    let roster = entries.iter().find(|entry| is_the_roster(entry));
    let roster = roster.map(schemes::roster).transpose()?.unwrap_or_default();
    for (entry, reading) in entries.iter().zip(readings) {
        let Some(mut reading) = reading else {
            plain.extend((!is_the_roster(entry)).then(|| entry.clone()));
            continue;
        };
        let submitters = roster.get(&entry.name).cloned();
        for student in submitters.unwrap_or(vec![reading.student.clone()]) {
            let key = format!("{} {}", reading.scheme.system, student.key);
            reading.student = student;
            reading.student.key.clone_from(&key);
            named.entry(key).or_default().push(reading.clone());
        }
    }
    Ok(())
}

/// Whether names such as `vga_640_480_ann.zip` only look like a course system's: two have one
/// upload's number, or the student has other sources with no number.
fn is_chance(files: &[Reading], plain: &[Entry]) -> bool {
    let mut numbers = files.iter().filter_map(|file| file.part.number());
    let start = format!("{}_", files[0].student.name);
    let is_theirs = |entry: &Entry| entry.is_a_source() && entry.name.starts_with(&start);
    files[0].scheme.could_be_chance && (!numbers.all_unique() || plain.iter().any(is_theirs))
}

/// `lab_3_2041_ann.zip` and `lab_3_2042_bo.zip` would be two uploads by one student, called `lab`.
fn refuse_a_class_in_disguise(files: &[Reading]) -> Result<()> {
    let is_a_design = |entry: &Entry| entry.is_a_zip() || !entry.outline().tops.is_empty();
    let mut designs = files.iter().filter(|file| is_a_design(&file.part.entry));
    if let Some((first, second)) = designs.next_tuple()
        && first.scheme.could_be_chance
        && !is_personal(&first.student.name)
    {
        bail!(
            "the students cannot be told apart: {} and {} are named as {} names one student's uploads; put each student's files in a folder",
            first.part.entry.name,
            second.part.entry.name,
            first.scheme.system
        );
    }
    Ok(())
}

fn submission(files: &[Reading], class: &[Vec<Reading>]) -> Submission {
    let mut student = files[0].student.clone();
    student.is_late = files.iter().any(|file| file.student.is_late);
    if let Some(pattern) = &files[0].scheme.receipt {
        let receipt = files.iter().find(|file| file.is_text);
        let receipt = receipt.and_then(|file| file.part.entry.text(LARGEST_SOURCE).ok());
        [student.name, student.id] = match regex(pattern).captures(&receipt.unwrap_or_default()) {
            Some(parts) => [&parts["name"], &parts["id"]].map(String::from),
            None => [without_title(&student.name, class); 2].map(String::from),
        };
    }
    Submission {
        student,
        parts: files.iter().map(|file| file.part.clone()).collect(),
        review: Vec::new(),
    }
}

/// Both a title and a user's name may hold `_`, so the title is the words that all share.
fn without_title<'a>(name: &'a str, class: &[Vec<Reading>]) -> &'a str {
    let firsts = class.iter().map(|files| &files[0]);
    let titled = firsts.filter(|file| file.scheme.receipt.is_some());
    let is_shared = |start| (titled.clone()).all(|file| file.student.name.starts_with(start));
    let mut ends = name.rmatch_indices('_').map(|(at, _)| at + 1);
    &name[ends.find(|&end| is_shared(&name[..end])).unwrap_or(0)..]
}

/// `pong (1).zip` may be a second upload or a second student's, so it keeps its row, and says so.
fn flag_doubles(submissions: &mut [Submission]) {
    let students = Vec::from_iter(submissions.iter().map(|it| it.student.clone()));
    for submission in submissions.iter_mut().filter(|it| it.student.id.is_empty()) {
        let (name, review) = (&submission.student.name, &mut submission.review);
        let is_its_double = |other: &&Student| {
            let rest = name.strip_prefix(&other.name).unwrap_or_default();
            let rest = rest.replace("_LATE", "");
            rest.trim_start().starts_with('(')
                || !other.id.is_empty() && rest.starts_with(&format!("_{}_", other.id))
        };
        if let Some(other) = students.iter().find(is_its_double) {
            review.push(format!("it may be the same student's as {}", other.label()));
        }
        if let Some((folder, _)) = name.rsplit_once('/') {
            let reason =
                format!("{folder} was taken to hold several students' work, and not one's");
            review.push(reason);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_system_names_its_students_and_the_rest_is_nobodys() {
        let class = tempfile::tempdir().unwrap();
        let names = "ann_LATE_7_20_top.v ann_7_19_top.v Bo_8_assignsubmission_file_top.v \
            Lab_cy_attempt_2026-01-01-00-00-00_top.v di.zip notes.txt";
        for name in names.split(' ') {
            std::fs::write(class.path().join(name), "").unwrap();
        }
        let (all, strays) = super::read(class.path()).unwrap();
        let labels = Vec::from_iter(all.iter().map(|it| it.student.label()));
        assert_eq!(labels, ["ann (7)", "Bo (8)", "cy", "di"]);
        assert!(all[0].student.is_late && all[0].parts.len() == 2);
        assert_eq!(strays, ["notes.txt"]);
    }
}
