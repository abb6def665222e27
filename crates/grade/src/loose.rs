//! Submissions that no course system has named: folders, zips, and files that start with a name.

use crate::export::Entry;
use crate::layout::is_personal;
use crate::outline::Outline;
use crate::submission::{Order, Part, Student, Submission};
use anyhow::{Result, bail};
use itertools::Itertools;
use std::collections::BTreeMap;

type Source = (Entry, Outline);

/// The sources that start with one name.
struct Group {
    name: String,
    sources: Vec<Source>,
    whole: Outline,
    /// A shorter name that it shares with some of the others, and which may be the student's.
    shared: Option<String>,
}

pub fn submissions(mut entries: Vec<Entry>, strays: &mut Vec<Entry>) -> Result<Vec<Submission>> {
    let sources = entries.extract_if(.., |entry| entry.is_a_source() && !entry.is_hidden());
    let sources = Vec::from_iter(sources.map(|entry| (entry.clone(), entry.outline())));
    let in_all = sources.len();
    let groups = split(sources, 1, in_all, None);
    refuse_parts_of_designs(&groups)?;

    let mut all = BTreeMap::<&str, Submission>::new();
    for group in &groups {
        let submission = all.entry(&group.name).or_default();
        if let Some(shared) = &group.shared {
            submission.review.push(format!(
                "the files that start with `{shared}` are several designs, each with a row; they may be one student's"
            ));
        }
        let parts = group.sources.iter().map(|(entry, _)| group.part(entry));
        submission.parts.extend(parts);
    }
    for entry in &entries {
        match owner(entry, &groups) {
            Some((name, part)) => all.entry(name).or_default().parts.push(part),
            None => strays.push(entry.clone()),
        }
    }
    for (name, submission) in &mut all {
        submission.student = Student::called(name);
    }
    Ok(all.into_values().collect())
}

/// Whose an entry is that is no source, and what part it is of their submission.
fn owner<'a>(entry: &'a Entry, groups: &'a [Group]) -> Option<(&'a str, Part)> {
    let is_its_group = |group: &&Group| {
        let rest = entry.name.strip_prefix(&group.name);
        rest.is_some_and(|rest| rest.starts_with(['_', '.']))
    };
    let groups = groups.iter().filter(is_its_group);
    let whole = |name| Some((entry.stem(), Part::new(entry, name, Order::Together)));
    match groups.max_by_key(|group| group.name.len()) {
        _ if entry.is_hidden() => None,
        _ if entry.facts.is_folder => whole(""),
        // A zip beside a whole design may be anybody's.
        Some(group)
            if entry.facts.is_file && (!entry.is_a_zip() || group.whole.tops.is_empty()) =>
        {
            Some((&group.name, group.part(entry)))
        }
        _ if entry.is_a_zip() => whole(&entry.name),
        _ => None,
    }
}

/// Groups sources by their first `words`, or by more where that would put two designs in a group.
fn split(sources: Vec<Source>, words: usize, in_all: usize, shared: Option<&str>) -> Vec<Group> {
    let mut by_name = BTreeMap::<String, Vec<Source>>::new();
    for source in sources {
        let name = source.0.stem().split('_').take(words).join("_");
        by_name.entry(name).or_default().push(source);
    }
    let mut groups = Vec::new();
    for (name, sources) in by_name {
        // What every file starts with is most likely the lab's name, and takes less to doubt.
        let is_everybodys = sources.len() == in_all;
        let has_more_words = sources.iter().any(|(entry, _)| entry.stem() != name);
        let group = Group {
            whole: Outline::joined(sources.iter().map(|(_, outline)| outline)),
            shared: shared.map(str::to_owned),
            name,
            sources,
        };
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
    /// Whether it has two tops that nothing here is built around, or defines a unit twice.
    fn has_two_designs(&self) -> bool {
        let mut definitions = self.sources.iter().flat_map(|(_, it)| &it.defines);
        self.whole.tops.difference(&self.whole.uses).count() > 1 || !definitions.all_unique()
    }

    /// Whether all of its files but the top's are used by another, or test one.
    fn hangs_together(&self) -> bool {
        let is_tied = |(entry, outline): &Source| {
            let mut others = self.sources.iter().filter(|it| it.0.path != entry.path);
            others.any(|(_, user)| !user.uses.is_disjoint(&outline.defines))
                || outline.defines.is_empty() && !outline.tests.is_disjoint(&self.whole.defines)
                || self.mentions(self.own_name(entry))
        };
        self.sources.iter().filter(|it| !is_tied(it)).count() <= 1
    }

    fn mentions(&self, file: &str) -> bool {
        self.whole.mentions.contains(&file.to_lowercase())
    }

    /// Without the student's name, unless the sources call it by that.
    fn own_name<'a>(&self, entry: &'a Entry) -> &'a str {
        match entry.name.strip_prefix(&format!("{}_", self.name)) {
            Some(own) if !self.mentions(&entry.name) => own,
            _ => &entry.name,
        }
    }

    fn part(&self, entry: &Entry) -> Part {
        Part::new(entry, self.own_name(entry), Order::ByDate)
    }
}

/// Fails if most designs lack a part that is a group of its own: the names are then not students'.
fn refuse_parts_of_designs(groups: &[Group]) -> Result<()> {
    let mut torn = Vec::new();
    for group in groups {
        let lacking = group.whole.lacking();
        let is_its_part = |other: &&Group| {
            let mut outermost = other.whole.defines.difference(&other.whole.uses);
            outermost.any(|name| lacking.contains(name))
        };
        torn.extend(groups.iter().find(is_its_part).map(|part| [group, part]));
    }
    let designs = groups.iter().filter(|group| !group.whole.tops.is_empty());
    if 2 * torn.len() > designs.count() {
        let [design, part] = torn[0].map(|group| &group.sources[0].0.name);
        bail!(
            "the students cannot be told apart: {design} needs {part}, whose name starts otherwise; \
             put each student's files in a folder, or start them with one name and `_`"
        );
    }
    Ok(())
}
