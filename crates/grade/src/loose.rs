//! Submissions that no course system has named: folders, zips, and files that start with a name.

use super::export::{Entry, Export, Form};
use super::layout::{is_personal, outline_of};
use super::outline::{Outline, is_a_source};
use super::submission::{Order, Part, Student, Submission};
use anyhow::{Result, bail};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
struct Source {
    entry: Entry,
    outline: Outline,
}

/// The sources that start with one name.
struct Group {
    name: String,
    sources: Vec<Source>,
    whole: Outline,
    /// A shorter name that it shares with some of the others, and which may be the student's.
    shared: Option<String>,
}

pub(super) fn submissions(
    export: &Export,
    entries: Vec<Entry>,
    strays: &mut Vec<Entry>,
) -> Result<Vec<Submission>> {
    let (sources, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(|entry| {
        entry.form == Form::File && is_a_source(&entry.path) && !entry.name.starts_with('.')
    });
    let source = |entry| Source {
        outline: outline_of(export, &entry),
        entry,
    };
    let sources = Vec::from_iter(sources.into_iter().map(source));
    let groups = split(sources.clone(), 1, sources.len(), None);
    refuse_parts_of_designs(&groups)?;

    let mut students = BTreeMap::<String, Vec<Part>>::new();
    let mut add = |student: &str, entry: Entry, name: String, order| {
        students
            .entry(student.to_owned())
            .or_default()
            .push(Part { entry, name, order });
    };
    for group in &groups {
        for source in &group.sources {
            add(
                &group.name,
                source.entry.clone(),
                group.own_name(&source.entry),
                Order::ByDate,
            );
        }
    }
    for entry in others {
        let owners = groups.iter().filter(|group| group.owns(&entry));
        let owner = owners.max_by_key(|group| group.name.len());
        match (entry.form, owner) {
            _ if entry.name.starts_with('.') => strays.push(entry),
            (Form::Folder, _) => add(&entry.name.clone(), entry, String::new(), Order::Together),
            // A zip beside a whole design may be anybody's.
            (Form::File, Some(group)) if !entry.is_a_zip() || group.whole.tops.is_empty() => {
                add(
                    &group.name,
                    entry.clone(),
                    group.own_name(&entry),
                    Order::ByDate,
                );
            }
            _ if entry.is_a_zip() => add(
                entry.stem(),
                entry.clone(),
                entry.name.clone(),
                Order::Together,
            ),
            _ => strays.push(entry),
        }
    }
    let submission = |(name, parts): (String, _)| {
        let shared = groups
            .iter()
            .find(|group| group.name == name)
            .and_then(|group| group.shared.as_ref());
        let student = Student {
            key: name.clone(),
            name,
            ..Student::default()
        };
        let mut submission = Submission::new(student, parts);
        submission.review.extend(shared.map(|shared| {
            format!("the files that start with `{shared}` are several designs, each with a row; they may be one student's")
        }));
        submission
    };
    Ok(students.into_iter().map(submission).collect())
}

/// Groups sources by their first `words`, or by more where that would put two designs in a group.
fn split(sources: Vec<Source>, words: usize, in_all: usize, shared: Option<&str>) -> Vec<Group> {
    let mut by_name = BTreeMap::<String, Vec<Source>>::new();
    for source in sources {
        let name = Vec::from_iter(source.entry.stem().split('_').take(words)).join("_");
        by_name.entry(name).or_default().push(source);
    }
    let mut groups = Vec::new();
    for (name, sources) in by_name {
        let group = Group {
            whole: Outline::joined(sources.iter().map(|source| &source.outline)),
            shared: shared.map(str::to_owned),
            name,
            sources,
        };
        // What every file starts with is most likely the lab's name, and takes less to doubt.
        let is_everybodys = group.sources.len() == in_all;
        let has_more_words = group
            .sources
            .iter()
            .any(|source| source.entry.stem() != group.name);
        let is_nobodys = !is_personal(&group.name) || is_everybodys && !group.hangs_together();
        if has_more_words && (is_nobodys || group.has_two_designs()) {
            let shared = shared.or((!is_nobodys && !is_everybodys).then_some(&group.name));
            groups.extend(split(group.sources, words + 1, in_all, shared));
        } else {
            groups.push(group);
        }
    }
    groups
}

impl Group {
    fn has_two_designs(&self) -> bool {
        let definitions = self
            .sources
            .iter()
            .map(|source| source.outline.defines.len());
        self.whole.designs() > 1 || definitions.sum::<usize>() > self.whole.defines.len()
    }

    /// Whether all of its files but the top's are used by another, or test one.
    fn hangs_together(&self) -> bool {
        let is_tied = |source: &&Source| {
            let Outline { defines, tests, .. } = &source.outline;
            let mut users = self
                .sources
                .iter()
                .filter(|user| user.entry.path != source.entry.path);
            users.any(|user| !user.outline.uses.is_disjoint(defines))
                || defines.is_empty() && !tests.is_disjoint(&self.whole.defines)
                || [&source.entry.name, &self.own_name(&source.entry)]
                    .iter()
                    .any(|name| self.whole.mentions.contains(&name.to_lowercase()))
        };
        self.sources
            .iter()
            .filter(|source| !is_tied(source))
            .count()
            <= 1
    }

    fn owns(&self, entry: &Entry) -> bool {
        let rest = entry.name.strip_prefix(&self.name);
        rest.is_some_and(|rest| rest.starts_with(['_', '.']))
    }

    /// Without the student's name, unless the sources call it by that.
    fn own_name(&self, entry: &Entry) -> String {
        let own = entry.name.strip_prefix(&format!("{}_", self.name));
        let own = own.filter(|_| !self.whole.mentions.contains(&entry.name.to_lowercase()));
        own.unwrap_or(&entry.name).to_owned()
    }
}

/// Fails if most designs lack a part that is a group of its own: the names are then not students'.
fn refuse_parts_of_designs(groups: &[Group]) -> Result<()> {
    let mut torn = Vec::new();
    for group in groups {
        let lacking = BTreeSet::from_iter(group.whole.uses.difference(&group.whole.defines));
        let is_its_part = |other: &&Group| {
            let mut outermost = other.whole.defines.difference(&other.whole.uses);
            outermost.any(|name| lacking.contains(name))
        };
        torn.extend(groups.iter().find(is_its_part).map(|part| (group, part)));
    }
    let designs = groups.iter().filter(|group| !group.whole.tops.is_empty());
    if 2 * torn.len() > designs.count() {
        let (group, part) = torn[0];
        bail!(
            "the students cannot be told apart: {} needs {}, whose name starts otherwise; \
             put each student's files in a folder, or start them with one name and `_`",
            group.sources[0].entry.name,
            part.sources[0].entry.name
        );
    }
    Ok(())
}
