//! Tiny Tapeout's `info.yaml`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let bare = |value: &str| value.trim().trim_matches(['"', '\'']).to_owned();
    let code = text.lines().filter_map(|line| line.split('#').next());
    let lines = code.map(str::trim).filter(|line| !line.is_empty());
    let sources = lines
        .clone()
        .skip_while(|line| *line != "source_files:")
        .skip(1);
    Ok(Entries {
        top: lines
            .clone()
            .find_map(|line| line.strip_prefix("top_module:"))
            .map(bare),
        used: sources
            .map_while(|line| line.strip_prefix('-'))
            .map(|name| format!("src/{}", bare(name)))
            .collect(),
        ..Entries::default()
    })
}
