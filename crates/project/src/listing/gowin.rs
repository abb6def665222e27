//! Gowin's `.gprj`. The top is in a JSON file beside the results.

use super::{Entries, Scope, text_beside};
use anyhow::Result;
use host::files::stem;
use serde_json::Value;
use std::path::Path;
use text::xml::{self, attribute, elements};

pub(super) fn read(path: &Path, text: &str, scope: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    for file in elements(document.root(), "File") {
        entries.add(attribute(file, "path"), attribute(file, "enable") != "0");
    }
    entries.top = [&stem(path), "project"].into_iter().find_map(|name| {
        let text = text_beside(path, &format!("impl/{name}_process_config.json"), scope)?;
        let settings: Value = serde_json::from_str(&text).ok()?;
        settings["TopModule"].as_str().map(str::to_owned)
    });
    Ok(entries)
}
