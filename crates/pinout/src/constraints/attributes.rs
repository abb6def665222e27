//! The statements that set an attribute of an instance, as ISE's `INST` and Vivado's `get_cells` do.

use super::statements::{Lines, Statement, parse};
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
    let files = files
        .iter()
        .filter(|path| ["ucf", "xdc"].contains(&extension(path).as_str()));
    files
        .flat_map(|path| in_text(path, &text::read(path).unwrap_or_default()))
        .collect()
}

fn in_text(path: &Path, text: &str) -> Vec<Attribute> {
    let (kind, lower) = (extension(path), text.to_lowercase());
    if !lower.contains("inst") && !lower.contains("get_cells") {
        return Vec::new();
    }
    let (pattern, pair) = match kind.as_str() {
        "ucf" => (
            r#"inst\s+"?(?<instance>[^"\s]+)"?\s+(?<pairs>.*)"#,
            r#"(\w+)\s*=\s*"?([^"|\s]+)"#,
        ),
        _ => (
            r#"set_property\s+(?:-dict\s*|-quiet\s+)*(?<pairs>.*?)\[\s*get_cells\s+(?<options>(?:-\w+\s+)*)["{\s]*(?<instance>[^"}\s]+?)["}\s]*\]\s*$"#,
            r#"(\w+)\s+["{]?([^"}\s]+)"#,
        ),
    };
    let is_beside_pins = parse(&kind, text)
        .iter()
        .any(|statement| matches!(statement, Statement::Place { .. }));
    let (mut all, pair) = (Vec::new(), regex(pair));
    for (line, found) in Lines::new(&kind, text).numbered(pattern) {
        all.extend(pair.captures_iter(&found["pairs"]).map(|pair| {
            Attribute {
                instance: found["instance"].to_owned(),
                is_hierarchical: found
                    .name("options")
                    .is_some_and(|options| options.as_str().contains("-hier")),
                name: pair[1].to_uppercase(),
                value: pair[2].to_owned(),
                location: Location::new(path, line),
                is_beside_pins,
            }
        }));
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_languages_give_an_instances_attributes() {
        for (file, text) in [
            (
                "a.ucf",
                "# INST x A = 9;\nINST \"u/dcm\" A = 4 | b=\"TRUE\";",
            ),
            (
                "a.xdc",
                "\nset_property -dict {A 4 B TRUE} [get_cells {u/dcm}]",
            ),
            (
                "a.xdc",
                "\nset_property A 4 [get_cells u/dcm]; set_property B \"TRUE\" [get_cells u/dcm]",
            ),
        ] {
            let shown = |set: Attribute| {
                format!(
                    "{} {} {}={}",
                    set.location.line, set.instance, set.name, set.value
                )
            };
            let all = Vec::from_iter(in_text(Path::new(file), text).into_iter().map(shown));
            assert_eq!(all, ["2 u/dcm A=4", "2 u/dcm B=TRUE"], "{text}");
        }
    }
}
