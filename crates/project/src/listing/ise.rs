//! ISE's `.xise`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;
use text::xml::{self, attribute, elements, elements_with};

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    for file in elements(document.root(), "file") {
        let mut built = elements_with(file, "association", ("name", "Implementation"));
        let is_used = built.next().is_some() || elements(file, "association").next().is_none();
        entries.add(attribute(file, "name"), is_used);
    }
    let property = |name| {
        let found = elements_with(document.root(), "property", ("name", name)).next();
        found.map_or("", |property| attribute(property, "value"))
    };
    // `Module|top`, or `Architecture|top|rtl`.
    let top = property("Implementation Top").split('|').nth(1);
    entries.top = top.map(str::to_owned);
    let list = |name| property(name).split(['|', ' ']).filter(|s| !s.is_empty());
    entries.defines = list("Verilog Macros").map(str::to_owned).collect();
    for (name, value) in list("Generics, Parameters").filter_map(|entry| entry.split_once('=')) {
        entries.parameters.push((name.to_owned(), value.to_owned()));
    }
    Ok(entries)
}
