//! Vivado's `.xpr`.

use super::{Entries, Scope};
use anyhow::Result;
use roxmltree::Node;
use std::path::Path;
use text::xml::{self, attribute, elements};

pub(super) fn read(path: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    let (root, project) = (
        document.root(),
        path.file_stem().unwrap_or_default().to_string_lossy(),
    );
    // Of several sets of constraints, the synthesis run says which is in use.
    let runs = Vec::from_iter(
        elements(root, "Run").filter(|run| attribute(*run, "SrcSet") == "sources_1"),
    );
    let run = runs
        .iter()
        .find(|run| attribute(**run, "State") == "current")
        .or(runs.first());
    let is_in_use =
        |set: Node| run.is_none_or(|run| attribute(*run, "ConstrsSet") == attribute(set, "Name"));
    for set in elements(root, "FileSet") {
        let kind = attribute(set, "Type");
        if !(["DesignSrcs", "BlockSrcs"].contains(&kind) || kind == "Constrs" && is_in_use(set)) {
            continue;
        }
        for file in elements(set, "File") {
            let name = attribute(file, "Path")
                .replace("$PPRDIR/", "")
                .replace("$PSRCDIR", &format!("{project}.srcs"))
                .replace("$PGENDIR", &format!("{project}.gen"));
            let uses = values(file, "Attr", "UsedIn");
            let is_for_simulation =
                !uses.is_empty() && uses.iter().all(|stage| *stage == "simulation");
            if is_for_simulation || values(file, "Attr", "UserDisabled") == ["1"] {
                entries.disabled.push(name);
            } else if values(file, "Attr", "AutoDisabled") != ["1"] {
                entries.used.push(name);
            }
        }
        if kind == "DesignSrcs" {
            entries.top = values(set, "Option", "TopModule").pop().map(str::to_owned);
            let pair = |node| {
                (
                    attribute(node, "Name").to_owned(),
                    attribute(node, "Val").to_owned(),
                )
            };
            entries.parameters = elements(set, "Generic").map(pair).collect();
            let defines = elements(set, "Define")
                .chain(elements(set, "VerilogDefine"))
                .map(pair);
            entries.defines = defines
                .map(|(name, value)| {
                    if value.is_empty() {
                        name
                    } else {
                        format!("{name}={value}")
                    }
                })
                .collect();
        }
    }
    Ok(entries)
}

fn values<'a>(within: Node<'a, '_>, element: &'a str, name: &str) -> Vec<&'a str> {
    let named = elements(within, element).filter(|node| attribute(*node, "Name") == name);
    named.map(|node| attribute(node, "Val")).collect()
}
