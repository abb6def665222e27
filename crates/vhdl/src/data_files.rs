//! The files that fill a ROM. GHDL reads them while it converts, from copies beside the sources.

use super::Request;
use super::library::ParsedFile;
use crate::source::edits::Edits;
use crate::source::lexer::{Kind, Token, tokens};
use anyhow::{Context, Result};
use hdl::Language;
use std::fs;
use std::path::{Path, PathBuf};

/// The files of a project.
pub trait DataFiles {
    fn all(&self) -> &[PathBuf];

    /// Whether a file that a design names is there, and may be read.
    fn admits(&self, path: &Path) -> bool;
}

pub fn are_opened(tokens: &[Token]) -> bool {
    (tokens.iter()).any(|token| token.key == "file" || token.key == "file_open")
}

/// All that converting these sources, each a path and its text, might read. The values of
/// `generics` may name files too.
pub fn named_in(
    sources: &[(&Path, &str)],
    generics: &[&str],
    others: &dyn DataFiles,
) -> Vec<PathBuf> {
    let sources = Vec::from_iter(sources.iter().map(|(path, text)| (*path, tokens(text))));
    let reads_some = sources.iter().any(|(_, tokens)| {
        are_opened(tokens) || tokens.iter().any(|token| token.key == "ram_init_file")
    });
    let mut found = Vec::new();
    if reads_some {
        for (path, tokens) in &sources {
            let names = tokens.iter().filter_map(text_of);
            let names = names.chain(generics.iter().map(|value| value.trim_matches('"')));
            found.extend(names.filter_map(|name| find(name, path, others)));
        }
    }
    found
}

/// Points each string that names a data file at its copy.
pub(super) fn redirect(source: &ParsedFile, request: &Request, edits: &mut Edits) -> Result<()> {
    for (at, token) in source.syntax.tokens.iter().enumerate() {
        if let Some(name) = text_of(token)
            && let Some(copy) = copy(name, source.path, request)?
        {
            // As in `FOLDER & "/rom.mem"`.
            let is_an_end = source.syntax.before(at) == "&" && name.starts_with('/');
            let slash = if is_an_end { "/" } else { "" };
            edits.replace(at, &format!("\"{slash}{copy}\""));
        }
    }
    Ok(())
}

/// If `name` is one of the project's data files, copies it to where GHDL runs and names the copy.
pub(super) fn copy(name: &str, beside: &Path, request: &Request) -> Result<Option<String>> {
    let Some(found) = find(name, beside, request.data_files) else {
        return Ok(None);
    };
    // Files of one name from two folders must not overwrite each other.
    let bytes = fs::read(&found).with_context(|| format!("cannot read {}", found.display()))?;
    let mut copy = last_part(name).to_owned();
    while fs::read(request.work.join(&copy)).is_ok_and(|other| other != bytes) {
        copy.insert(0, '_');
    }
    fs::write(request.work.join(&copy), bytes)
        .with_context(|| format!("cannot copy {}", found.display()))?;
    Ok(Some(copy))
}

fn text_of<'a>(token: &Token<'a>) -> Option<&'a str> {
    if token.kind != Kind::String {
        return None;
    }
    Some(token.spelling.strip_prefix('"')?.trim_end_matches('"'))
}

fn last_part(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn find(name: &str, beside: &Path, others: &dyn DataFiles) -> Option<PathBuf> {
    if !name.contains('.') {
        return None;
    }
    let nearby = beside.with_file_name(name.replace('\\', "/"));
    if others.admits(&nearby) && nearby.is_file() {
        return Some(nearby);
    }
    let has_that_name = |path: &&PathBuf| {
        Language::of(path).is_none()
            && path
                .file_name()
                .is_some_and(|own| own.eq_ignore_ascii_case(last_part(name)))
    };
    others.all().iter().find(has_that_name).cloned()
}

/// Whether the last part of a name is enough to tell which file is meant.
pub(super) fn have_distinct_names(request: &Request) -> bool {
    let sources = Vec::from_iter(request.files.iter().map(|file| (file.path, file.text)));
    let generics = Vec::from_iter(request.generics.iter().map(|(_, value)| value.as_str()));
    named_in(&sources, &generics, request.data_files)
        .iter()
        .all(|named| {
            let mut all = request.data_files.all().iter();
            all.all(|other| {
                other.file_name() != named.file_name()
                    || fs::read(other).ok() == fs::read(named).ok()
            })
        })
}
