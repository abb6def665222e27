//! Quartus's attribute `ram_init_file`, as the initial value that it stands for.

use super::library::ParsedFile;
use super::{Request, data_files};
use crate::source::edits::Edits;
use anyhow::{Context, Result, bail};
use diagnostics::BuildError;
use host::files;
use std::fmt::Write;
use vendor::memory_file;

pub(super) fn insert(source: &ParsedFile, request: &Request, edits: &mut Edits) -> Result<()> {
    let syntax = &source.syntax;
    for at in (0..syntax.tokens.len())
        .filter(|&at| syntax.reads(at, &["attribute", "ram_init_file", "of"]))
    {
        let fault = |message: String| BuildError::at(Some(source.locate(at)), message);
        let name = syntax.tokens[syntax.end_of(at) - 1]
            .spelling
            .trim_matches('"');
        let copy = data_files::copy(name, source.path, request)?;
        let copy = copy.ok_or_else(|| fault(format!("the design reads `{name}`, but the project has no such file; put it beside the sources")))?;
        let path = request.work.join(copy);
        let contents = text::read(&path)?;
        let width = memory_file::stated_width(&contents)
            .ok_or_else(|| fault(format!("`{name}` states no WIDTH")))?;
        let (words, too_wide) = memory_file::convert(&files::extension(&path), &contents, width)
            .with_context(|| format!("cannot fill a memory from {name}"))?;
        if let Some(word) = too_wide {
            bail!(fault(format!(
                "`{word}` does not fit the WIDTH that `{name}` states"
            )));
        }
        let mut declared = syntax.declarations().into_iter();
        let Some(memory) = declared
            .rfind(|object| object.name < at && syntax.key(object.name) == syntax.key(at + 3))
        else {
            continue;
        };
        let (mut value, mut address) = (":= (".to_owned(), 0);
        for word in words.lines() {
            if let Some(next) = word.strip_prefix('@') {
                address = usize::from_str_radix(next, 16)?;
            } else {
                write!(value, "{address} => \"{word:0>width$}\", ")?;
                address += 1;
            }
        }
        let end = syntax.end_of(memory.name);
        edits.replace_all(
            memory.subtype.end..end + 1,
            &format!("{value}others => (others => '0'));"),
        );
    }
    Ok(())
}
