//! ISE's `.xise`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;
use text::xml::{self, attribute, elements};

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    for file in elements(document.root(), "file") {
        let mut views = elements(file, "association")
            .map(|view| attribute(view, "name"))
            .peekable();
        let is_built = views.peek().is_none() || views.any(|view| view == "Implementation");
        let list = if is_built {
            &mut entries.used
        } else {
            &mut entries.disabled
        };
        list.push(attribute(file, "name").to_owned());
    }
    let property = |name: &str| {
        let mut all = elements(document.root(), "property");
        all.find(|property| attribute(*property, "name") == name)
            .map_or("", |property| attribute(property, "value"))
    };
    // `Module|top`, or `Architecture|top|rtl`.
    entries.top = property("Implementation Top")
        .split('|')
        .nth(1)
        .map(str::to_owned);
    let list = |name| {
        property(name)
            .split(['|', ' '])
            .filter(|entry| !entry.is_empty())
    };
    entries.defines = list("Verilog Macros").map(str::to_owned).collect();
    let pairs = list("Generics, Parameters").filter_map(|entry| entry.split_once('='));
    entries.parameters = pairs
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect();
    Ok(entries)
}
