//! Quartus's `.qsf`, and the `.qip` files that it lists for its cores.

use super::{Entries, Scope, text_beside};
use anyhow::Result;
use regex_lite::Regex;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use text::pattern::regex;

const KINDS_OF_FILE: &str = "VERILOG SYSTEMVERILOG VHDL BDF SDC QIP SOURCE_TCL_SCRIPT";
/// Not as in a shell, a `'` or a `\` is a letter like any other: `8'hFF`, `src\top.v`.
static WORD: LazyLock<Regex> = LazyLock::new(|| regex(r#""[^"]*"?|[^\s"]+"#));

pub(super) fn read(path: &Path, text: &str, scope: &Scope) -> Result<Entries> {
    let mut entries = Entries::default();
    entries.add(
        &path.file_name().unwrap_or_default().to_string_lossy(),
        true,
    );
    for line in text.lines() {
        match words(line)[..] {
            ["set_global_assignment", "-name", name, value, ..] => match name {
                "TOP_LEVEL_ENTITY" => entries.top = Some(value.to_owned()),
                "VERILOG_MACRO" => entries.defines.push(value.to_owned()),
                _ => {}
            },
            ["set_parameter", "-name", name, value] => {
                entries.parameters.push((name.to_owned(), value.to_owned()))
            }
            _ => {}
        }
    }
    for file in text.lines().filter_map(file_in) {
        if file.ends_with(".qip")
            && let Some(core) = text_beside(path, &file, scope)
        {
            for inner in core.lines().filter_map(file_in) {
                let inner = Path::new(&file).with_file_name(inner);
                entries.add(&inner.to_string_lossy(), true);
            }
        }
        entries.used.push(file);
    }
    Ok(entries)
}

/// The settings of the revision that was open last.
pub(super) fn revision(project: &Path, text: &str) -> PathBuf {
    let named = text.lines().find_map(|line| match words(line)[..] {
        ["PROJECT_REVISION", "=", name] => Some(project.with_file_name(format!("{name}.qsf"))),
        _ => None,
    });
    named.unwrap_or_else(|| project.with_extension("qsf"))
}

/// The file that a line adds to the project.
fn file_in(line: &str) -> Option<String> {
    let words = words(line);
    let at = words.iter().position(|word| *word == "-name")?;
    // A `.qip` has `[file join $::quartus(qip_path) "pll.v"]`.
    let ([kind, "[file", _, _, name, ..] | [kind, name, ..]) = words[at + 1..] else {
        return None;
    };
    let kind = kind.strip_suffix("_FILE")?;
    let is_a_source = KINDS_OF_FILE.split(' ').any(|known| known == kind);
    (words[0] == "set_global_assignment" && is_a_source)
        .then(|| name.trim_end_matches(']').replace('\\', "/"))
}

fn words(line: &str) -> Vec<&str> {
    let words = WORD.find_iter(line);
    words.map(|word| word.as_str().trim_matches('"')).collect()
}
