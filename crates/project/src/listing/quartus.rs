//! Quartus's `.qsf`, and the `.qip` files that it lists for its cores.

use super::{Entries, Scope, text_beside};
use anyhow::Result;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

const KINDS: [&str; 7] = [
    "VERILOG_FILE",
    "SYSTEMVERILOG_FILE",
    "VHDL_FILE",
    "BDF_FILE",
    "SDC_FILE",
    "QIP_FILE",
    "SOURCE_TCL_SCRIPT_FILE",
];

pub(super) fn read(path: &Path, text: &str, scope: &Scope) -> Result<Entries> {
    let name = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let mut entries = Entries {
        used: vec![name(path.file_name())],
        ..Entries::default()
    };
    for line in text.lines() {
        match words(line)[..] {
            [
                "set_global_assignment",
                "-name",
                "TOP_LEVEL_ENTITY",
                top,
                ..,
            ] => entries.top = Some(top.to_owned()),
            [
                "set_global_assignment",
                "-name",
                "VERILOG_MACRO",
                definition,
                ..,
            ] => entries.defines.push(definition.to_owned()),
            ["set_parameter", "-name", name, value] => {
                entries.parameters.push((name.to_owned(), value.to_owned()))
            }
            _ => {}
        }
    }
    for file in files(text) {
        if file.ends_with(".qip")
            && let Some(core) = text_beside(path, &file, scope)
        {
            let beside = |inner: String| {
                Path::new(&file)
                    .with_file_name(inner)
                    .to_string_lossy()
                    .into_owned()
            };
            entries.used.extend(files(&core).into_iter().map(beside));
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

fn files(text: &str) -> Vec<String> {
    let file = |line| {
        let words = words(line);
        let kind = words.iter().position(|word| *word == "-name")? + 1;
        if words[0] != "set_global_assignment" || !KINDS.contains(words.get(kind)?) {
            return None;
        }
        // A `.qip` has `[file join $::quartus(qip_path) "pll.v"]`.
        let name = words.get(
            kind + if *words.get(kind + 1)? == "[file" {
                4
            } else {
                1
            },
        )?;
        Some(name.trim_end_matches(']').replace('\\', "/"))
    };
    text.lines().filter_map(file).collect()
}

/// Spaces within quotes part nothing.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (part, is_quoted) in line.split('"').zip([false, true].into_iter().cycle()) {
        if is_quoted {
            words.push(part);
        } else {
            words.extend(part.split_whitespace());
        }
    }
    words
}
