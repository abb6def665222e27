//! Tiny Tapeout's `info.yaml`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let mut entries = Entries::default();
    for (key, value) in pinout::yaml_entries(text) {
        match key.as_str() {
            "top_module" => entries.top = entries.top.or(Some(value)),
            "source_files" if !value.is_empty() => entries.used.push(format!("src/{value}")),
            _ => {}
        }
    }
    Ok(entries)
}
