//! Gowin's `.gprj`. The top is in a JSON file beside the results.

use super::{Entries, Scope, text_beside};
use anyhow::Result;
use serde_json::Value;
use std::path::Path;
use text::xml::{self, attribute, elements};

pub(super) fn read(path: &Path, text: &str, scope: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    for file in elements(document.root(), "File") {
        let list = if attribute(file, "enable") == "0" {
            &mut entries.disabled
        } else {
            &mut entries.used
        };
        list.push(attribute(file, "path").to_owned());
    }
    let project = path.file_stem().unwrap_or_default().to_string_lossy();
    entries.top = [&*project, "project"].into_iter().find_map(|name| {
        let text = text_beside(path, &format!("impl/{name}_process_config.json"), scope)?;
        Some(
            serde_json::from_str::<Value>(&text).ok()?["TopModule"]
                .as_str()?
                .to_owned(),
        )
    });
    Ok(entries)
}
