//! The edits to try for a finding, the likeliest first.

use super::small_edits::{self, EditKind, SmallEdit};
use diagnostics::{Fix, Lead, Odds};
use hdl::{Language, excerpt};
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

const DEFINING: [&str; 5] = ["parameter", "localparam", "constant", "define", "generic"];
/// In columns.
const NEAR: usize = 4;

/// The design's lines by file and number, with the fixes that were found so far.
type Lines<'a> = BTreeMap<(&'a Path, usize), String>;

pub(super) struct Candidate {
    /// Its summary is the new text, in its surroundings.
    pub fix: Fix,
    pub column: usize,
}

pub(super) fn candidates(files: &[&Path], fixes: &[Fix], leads: &[Lead]) -> Vec<Candidate> {
    let mut lines = Lines::new();
    for &file in files {
        for (line, number) in text::read(file).unwrap_or_default().lines().zip(1..) {
            lines.insert((file, number), line.to_owned());
        }
    }
    for fix in fixes {
        lines.insert((&fix.file, fix.line), fix.new.clone());
    }
    let (definitions, mut ranked) = (definitions(&lines), Vec::new());
    for (index, lead) in leads.iter().enumerate() {
        // The lead's own line, and then those of the constants that are used.
        let mut places = vec![(lead.location.file.as_path(), lead.location.line)];
        for depth in 0.. {
            let Some(&at) = places.get(depth) else {
                break;
            };
            let (Some(line), Some(language)) = (lines.get(&at), Language::of(at.0)) else {
                continue;
            };
            for edit in small_edits::of_line(line, language, lead.by) {
                let (tier, distance) = rank(lead, depth == 0, &edit);
                let can_wait = lead.odds != Odds::Best || (tier, distance) > (2, NEAR);
                let rank = (can_wait, tier, index, depth, distance);
                ranked.push((rank, candidate(at, line, &edit)));
            }
            let used = small_edits::names(line, language).into_iter();
            for definition in used.filter_map(|name| definitions.get(&name)).flatten() {
                if !places.contains(definition) {
                    places.push(*definition);
                }
            }
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    let all = ranked.into_iter().map(|(_, candidate)| candidate);
    all.unique_by(|Candidate { fix, .. }| (fix.file.clone(), fix.line, fix.new.clone()))
        .collect()
}

/// The lines that give each named constant its value. A list of them may run over many lines.
fn definitions<'a>(lines: &Lines<'a>) -> HashMap<String, Vec<(&'a Path, usize)>> {
    let (mut found, mut is_in_list) = (Vec::new(), false);
    for (&at @ (file, number), line) in lines {
        let names = small_edits::names(line, Language::of(file).unwrap_or(Language::Verilog));
        let has = |words: &[&str]| names.iter().any(|name| words.contains(&name.as_str()));
        let is_a_port = has(&["input", "output", "port"]) && !line.contains('=');
        is_in_list = (is_in_list && number > 1 || has(&DEFINING)) && !is_a_port;
        let listed = names.into_iter().filter(|_| is_in_list);
        found.extend(
            listed
                .filter(|name| defines(line, name))
                .map(|name| (name, at)),
        );
        is_in_list &= !line.contains(';') && !line.contains("`define");
    }
    found.into_iter().into_group_map()
}

/// Whether `name`, in lower case, is given a value on a line that declares constants.
fn defines(line: &str, name: &str) -> bool {
    let line = line.to_lowercase();
    line.match_indices(name).any(|(at, _)| {
        let (before, after) = (&line[..at], line[at + name.len()..].trim_start());
        !before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && (after.starts_with(['=', ':']) || before.trim_end().ends_with("`define"))
    })
}

/// An edit's tier, and how far it is from the lead's column. Lower is likelier.
fn rank(lead: &Lead, is_on_its_line: bool, edit: &SmallEdit) -> (u8, usize) {
    let column = lead.column.filter(|_| is_on_its_line);
    let distance = column.map(|column| (edit.span.start + 1).abs_diff(column));
    let tier = match (edit.kind, distance) {
        (EditKind::Rare, _) if lead.odds == Odds::Remote => 6,
        _ if lead.odds == Odds::Remote => 5,
        (EditKind::Number(by), Some(..=NEAR)) if lead.by == Some(by) => 0,
        (EditKind::Operator, Some(0)) => 0,
        (EditKind::Rare, Some(0)) if lead.by.is_none() && !edit.span.is_empty() => 0,
        (EditKind::Number(by), _) if lead.by == Some(by) => 1,
        _ if !is_on_its_line => 4,
        (EditKind::Rare, _) => 3,
        _ => 2,
    };
    (tier, distance.unwrap_or(0))
}

fn candidate((file, line): (&Path, usize), old: &str, edit: &SmallEdit) -> Candidate {
    let (new, start) = (edit.apply(old), edit.span.start);
    let shown = excerpt::phrase(&new, start..start + edit.new.len());
    let fix = Fix {
        file: file.to_owned(),
        line,
        old: old.to_owned(),
        summary: new[shown].trim().to_owned(),
        new,
    };
    let column = start + 1;
    Candidate { fix, column }
}
