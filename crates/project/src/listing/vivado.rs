//! Vivado's `.xpr`.

use super::{Entries, Scope};
use anyhow::Result;
use host::files::stem;
use roxmltree::Node;
use std::path::Path;
use text::xml::{self, attribute, elements, elements_with};

pub(super) fn read(path: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    let (root, project) = (document.root(), stem(path));
    // Of several sets of constraints, the synthesis run says which is in use.
    let runs = elements_with(root, "Run", ("SrcSet", "sources_1"));
    let run = runs.min_by_key(|run| attribute(*run, "State") != "current");
    let is_in_use =
        |set| run.is_none_or(|run| attribute(run, "ConstrsSet") == attribute(set, "Name"));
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
            for generic in elements(set, "Generic") {
                let pair = ["Name", "Val"].map(|key| attribute(generic, key).to_owned());
                entries.parameters.push(pair.into());
            }
            for define in elements(set, "Define").chain(elements(set, "VerilogDefine")) {
                let [name, value] = ["Name", "Val"].map(|key| attribute(define, key));
                let sign = if value.is_empty() { "" } else { "=" };
                entries.defines.push(format!("{name}{sign}{value}"));
            }
        }
    }
    Ok(entries)
}

fn values<'a>(within: Node<'a, '_>, element: &'a str, name: &'a str) -> Vec<&'a str> {
    let named = elements_with(within, element, ("Name", name));
    named.map(|node| attribute(node, "Val")).collect()
}
