//! Diamond's `.ldf` and Radiant's `.rdf`.

use super::{Entries, Scope};
use anyhow::Result;
use std::path::Path;
use text::xml::{self, attribute, elements};

pub(super) fn read(_: &Path, text: &str, _: &Scope) -> Result<Entries> {
    let (document, mut entries) = (xml::parse(text)?, Entries::default());
    let chosen = attribute(document.root_element(), "default_implementation");
    for implementation in elements(document.root(), "Implementation")
        .filter(|each| attribute(*each, "title") == chosen)
    {
        entries.top = elements(implementation, "Options")
            .find_map(|options| options.attribute("top"))
            .map(str::to_owned);
        for source in elements(implementation, "Source") {
            let is_off = attribute(source, "excluded") == "TRUE"
                || attribute(source, "syn_sim") == "SimOnly";
            let list = if is_off {
                &mut entries.disabled
            } else {
                &mut entries.used
            };
            list.push(attribute(source, "name").to_owned());
        }
    }
    Ok(entries)
}
