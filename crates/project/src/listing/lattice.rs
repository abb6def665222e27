//! Diamond's `.ldf` and Radiant's `.rdf`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;
use text::xml::{self, attribute, elements, elements_with};

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    let chosen = attribute(document.root_element(), "default_implementation");
    for implementation in elements_with(document.root(), "Implementation", ("title", chosen)) {
        let top = elements(implementation, "Options").find_map(|options| options.attribute("top"));
        entries.top = top.map(str::to_owned);
        for source in elements(implementation, "Source") {
            let is = |key, value| attribute(source, key) == value;
            let is_off = is("excluded", "TRUE") || is("syn_sim", "SimOnly");
            entries.add(attribute(source, "name"), !is_off);
        }
    }
    Ok(entries)
}
