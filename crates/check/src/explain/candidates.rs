//! The edits to try for a finding, the likeliest first.

use crate::explain::small_edits::{self, EditKind, SmallEdit};
use diagnostics::{Fix, Lead, Location, Odds};
use hdl::{Language, excerpt};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const DEFINING: [&str; 5] = ["parameter", "localparam", "constant", "define", "generic"];

/// In columns.
const NEAR: usize = 4;

/// The design's files as lines, with the fixes that were found so far.
pub(super) struct Lines(BTreeMap<PathBuf, Vec<String>>);

pub(super) struct Candidate {
    /// Its summary is the new text, in its surroundings.
    pub fix: Fix,
    pub column: usize,
}

impl Lines {
    pub fn read<'a>(files: impl Iterator<Item = &'a Path>, fixes: &[Fix]) -> Self {
        let read = |file: &Path| {
            Some((
                file.to_owned(),
                text::read(file).ok()?.lines().map(str::to_owned).collect(),
            ))
        };
        let mut files: BTreeMap<PathBuf, Vec<String>> = files.filter_map(read).collect();
        for fix in fixes {
            if let Some(line) = files
                .get_mut(&fix.file)
                .and_then(|lines| lines.get_mut(fix.line - 1))
            {
                line.clone_from(&fix.new);
            }
        }
        Self(files)
    }

    fn get(&self, at: &Location) -> Option<(&str, Language)> {
        let line = self.0.get(&at.file)?.get(at.line.checked_sub(1)?)?;
        Some((line, Language::of(&at.file)?))
    }

    /// The line that gives each named constant its value. A list of them may run over many lines.
    fn definitions(&self) -> BTreeMap<String, Vec<Location>> {
        let mut found = BTreeMap::<_, Vec<_>>::new();
        for (file, lines) in &self.0 {
            let (language, mut is_in_list) =
                (Language::of(file).unwrap_or(Language::Verilog), false);
            for (line, number) in lines.iter().zip(1..) {
                let names = small_edits::names(line, language);
                is_in_list |= names.iter().any(|name| DEFINING.contains(&name.as_str()));
                is_in_list &= !names
                    .iter()
                    .any(|name| ["input", "output", "port"].contains(&name.as_str()))
                    || line.contains('=');
                for name in names
                    .iter()
                    .filter(|name| is_in_list && defines(line, name))
                {
                    found
                        .entry(name.clone())
                        .or_default()
                        .push(Location::new(file, number));
                }
                is_in_list &= !line.contains(';') && !line.contains("`define");
            }
        }
        found
    }

    pub fn candidates(&self, leads: &[Lead]) -> Vec<Candidate> {
        let definitions = self.definitions();
        let mut ranked = Vec::new();
        for (index, lead) in leads.iter().enumerate() {
            let (mut lines, mut next) = (vec![lead.location.clone()], 0);
            while let Some(at) = lines.get(next).cloned() {
                if let Some((line, language)) = self.get(&at) {
                    for edit in small_edits::of_line(line, language, lead.by.as_slice()) {
                        let (tier, distance) = rank(lead, next == 0, &edit);
                        let can_wait =
                            lead.odds != Odds::Best || tier > 2 || tier == 2 && distance > NEAR;
                        ranked.push((
                            (can_wait, tier, index, next, distance),
                            candidate(&at, line, &edit),
                        ));
                    }
                    let used = small_edits::names(line, language).into_iter();
                    for definition in used.filter_map(|name| definitions.get(&name)).flatten() {
                        if !lines.contains(definition) {
                            lines.push(definition.clone());
                        }
                    }
                }
                next += 1;
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        let mut seen = BTreeSet::new();
        let candidates = ranked.into_iter().map(|(_, candidate)| candidate);
        candidates
            .filter(|Candidate { fix, .. }| {
                seen.insert((fix.file.clone(), fix.line, fix.new.clone()))
            })
            .collect()
    }
}

/// Whether `name`, in lower case, is given a value on a line that declares constants.
fn defines(line: &str, name: &str) -> bool {
    let line = line.to_lowercase();
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    line.match_indices(name).any(|(at, _)| {
        let (before, after) = (&line[..at], &line[at + name.len()..]);
        !before.ends_with(is_in_word)
            && (after.trim_start().starts_with(['=', ':'])
                || before.trim_end().ends_with("`define"))
    })
}

/// An edit's tier, and how far it is from the lead's column. Lower is likelier.
fn rank(lead: &Lead, is_on_its_line: bool, edit: &SmallEdit) -> (u8, usize) {
    let column = lead.column.filter(|_| is_on_its_line);
    let distance = column.map_or(0, |column| (edit.span.start + 1).abs_diff(column));
    let is_there = column.is_some() && distance == 0;
    let is_measured = matches!(edit.kind, EditKind::Number(by) if lead.by == Some(by));
    let tier = match edit.kind {
        EditKind::Rare if lead.odds == Odds::Remote => 6,
        _ if lead.odds == Odds::Remote => 5,
        EditKind::Number(_)
            if is_measured && (is_there || column.is_some() && distance <= NEAR) =>
        {
            0
        }
        EditKind::Operator if is_there => 0,
        EditKind::Rare if is_there && lead.by.is_none() && !edit.span.is_empty() => 0,
        EditKind::Number(_) if is_measured => 1,
        EditKind::Operator | EditKind::Number(_) if is_on_its_line => 2,
        EditKind::Rare if is_on_its_line => 3,
        _ => 4,
    };
    (tier, distance)
}

fn candidate(at: &Location, line: &str, edit: &SmallEdit) -> Candidate {
    let rest = &line[edit.span.end..];
    let rest = if edit.new.is_empty() {
        rest.trim_start()
    } else {
        rest
    };
    let new = [&line[..edit.span.start], &edit.new, rest].concat();
    let shown = excerpt::phrase(&new, edit.span.start..edit.span.start + edit.new.len());
    Candidate {
        fix: Fix {
            file: at.file.clone(),
            line: at.line,
            old: line.to_owned(),
            summary: new[shown].trim().to_owned(),
            new,
        },
        column: edit.span.start + 1,
    }
}
