//! The statements that set an attribute of an instance, as ISE's `INST` and Vivado's `get_cells` do.

use super::statements::Statements;
use diagnostics::Location;
use host::files::extension;
use std::path::{Path, PathBuf};
use text::pattern::regex;

#[derive(Debug)]
pub struct Attribute {
    /// From the top, with `/` between the labels. It may hold `*` and `?`.
    pub instance: String,
    /// It may be of an instance at any depth.
    pub is_hierarchical: bool,
    pub name: String,
    pub value: String,
    pub location: Location,
    /// The wizards leave files that only repeat a core's settings, and that are not meant for the top.
    pub is_beside_pins: bool,
}

/// What cannot be read is passed over.
pub fn attributes(files: &[PathBuf]) -> Vec<Attribute> {
    let may_set_one = |path: &&PathBuf| ["ucf", "xdc"].contains(&extension(path).as_str());
    let read = |path: &PathBuf| in_text(path, &text::read(path).unwrap_or_default());
    files.iter().filter(may_set_one).flat_map(read).collect()
}

fn in_text(path: &Path, text: &str) -> Vec<Attribute> {
    let lower = text.to_lowercase();
    if !lower.contains("inst") && !lower.contains("get_cells") {
        return Vec::new();
    }
    let statements = Statements::new(path, text);
    let is_beside_pins = !statements.places().is_empty();
    let (mut all, pair) = (Vec::new(), regex(statements.patterns("pair")[0]));
    for (statement, found) in statements.matching("instances") {
        let options = found.name("options").map_or("", |options| options.as_str());
        all.extend(pair.captures_iter(&found["pairs"]).map(|pair| Attribute {
            instance: found["instance"].to_owned(),
            is_hierarchical: options.contains("-hier"),
            name: pair[1].to_uppercase(),
            value: pair[2].to_owned(),
            location: statement.location.clone(),
            is_beside_pins,
        }));
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_languages_give_an_instances_attributes() {
        let ucf = "# INST x A = 9;\nINST \"u/dcm\" A = 4 | b=\"TRUE\";";
        let dict = "\nset_property -dict {A 4 B TRUE} [get_cells {u/dcm}]";
        let two = "\nset_property A 4 [get_cells u/dcm]; set_property B \"TRUE\" [get_cells u/dcm]";
        for (file, text) in [("a.ucf", ucf), ("a.xdc", dict), ("a.xdc", two)] {
            let mut all = Vec::new();
            for set in in_text(Path::new(file), text) {
                assert_eq!((set.location.line, set.instance.as_str()), (2, "u/dcm"));
                all.push(format!("{}={}", set.name, set.value));
            }
            assert_eq!(all, ["A=4", "B=TRUE"], "{text}");
        }
    }
}
