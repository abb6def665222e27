//! Our own versions of the standard packages, since GHDL synthesises some of their functions wrongly and many not at all.
//!
//! In the `.vhd.in` files, the comments that start a paragraph say where it goes:
//!
//! | | |
//! | --- | --- |
//! | `-- for A B in a,b c,d` | once for each row, with `{A}` and `{B}` replaced; `P` is the package |
//! | `-- since 2008`, `-- until 2008` | only in those revisions of VHDL |
//! | `-- let A be text` | from here on, `{A}` is that text |

use crate::WORDS;
use crate::source::{Edits, Syntax};
use std::sync::LazyLock;

/// The packages that the rewrites call on.
pub const HELPERS: &str = concat!(include_str!("helpers.vhd"), include_str!("reals.vhd"));

const CONTEXTS: [(&str, &str); 2] = [
    (
        "ieee_std_context",
        "ieee.std_logic_1164.all, work.vgabench_numeric_std.all",
    ),
    ("ieee_bit_context", "work.vgabench_numeric_bit.all"),
];

static IEEE: LazyLock<Vec<Declaration>> = LazyLock::new(|| expand(include_str!("ieee.vhd.in")));
static STANDARD: LazyLock<Vec<Declaration>> =
    LazyLock::new(|| expand(include_str!("standard.vhd.in")));

struct Declaration {
    package: String,
    /// Whether it is only for VHDL-2008, or only for VHDL-93.
    is_for_2008: Option<bool>,
    /// On one line.
    text: String,
}

fn expand(template: &str) -> Vec<Declaration> {
    let mut rest = template.replace("\n--   ", " ").replace("\n  ", " ");
    let mut declarations = Vec::new();
    while !rest.is_empty() {
        let (paragraph, after) = rest.split_once("\n\n").unwrap_or((&rest, ""));
        let (paragraph, mut after) = (paragraph.to_owned(), after.to_owned());
        let mut lets = Vec::<(String, String)>::new();
        for line in paragraph
            .lines()
            .filter_map(|it| it.strip_prefix("-- let "))
        {
            let (name, value) = line.split_once(" be ").unwrap_or_default();
            let value = lets.iter().fold(value.to_owned(), |value, (name, text)| {
                value.replace(name, text)
            });
            lets.push((format!("{{{name}}}"), value));
        }
        for (name, value) in lets {
            after = after.replace(&name, &value);
        }
        repeat(&paragraph, "", None, &mut declarations);
        rest = after;
    }
    declarations
}

fn repeat(
    paragraph: &str,
    package: &str,
    mut is_for_2008: Option<bool>,
    declarations: &mut Vec<Declaration>,
) {
    let mut lines = paragraph.split_inclusive('\n');
    while let Some(line) = lines.next().map(str::trim) {
        let heading = line.strip_prefix("-- for ");
        if let Some((names, rows)) = heading.and_then(|rest| rest.split_once(" in ")) {
            let body = String::from_iter(lines);
            for row in rows.split(' ') {
                let (mut body, mut package) = (body.clone(), package);
                for (name, value) in names.split(' ').zip(row.split(',')) {
                    body = body.replace(&format!("{{{name}}}"), value);
                    if name == "P" {
                        package = value;
                    }
                }
                repeat(&body, package, is_for_2008, declarations);
            }
            return;
        }
        match line {
            "-- since 2008" => is_for_2008 = Some(true),
            "-- until 2008" => is_for_2008 = Some(false),
            _ if line.starts_with("--") => {}
            _ => declarations.push(Declaration {
                package: package.to_owned(),
                is_for_2008,
                text: line.to_owned(),
            }),
        }
    }
}

/// Points a file at our packages. The types stay IEEE's own.
pub fn redirect(syntax: &Syntax, edits: &mut Edits) {
    for at in syntax.each(&["ieee", "."]) {
        let name = syntax.key(at + 2);
        if WORDS.has("replaced packages", name)
            && !["signed", "unsigned"].contains(&syntax.key(at + 4))
        {
            edits.replace_all(at..at + 3, &format!("work.vgabench_{name}"));
        } else if let Some((_, packages)) = CONTEXTS.iter().find(|(context, _)| *context == name)
            && syntax.before(at) == "context"
        {
            edits.replace_all(at - 1..at + 3, &format!("use {packages}"));
        }
    }
}

/// All our packages. GHDL analyses only those that are used.
pub fn source(is_2008: bool) -> String {
    let package = |name: &str| {
        let (mut heads, mut bodies) = (String::new(), String::new());
        let is_here =
            |each: &&Declaration| each.package == name && each.is_for_2008 != Some(!is_2008);
        for Declaration { text, .. } in IEEE.iter().filter(is_here) {
            match text.split_once(" is ") {
                Some((head, _)) if text.starts_with("function") => {
                    heads.extend([head, ";\n"]);
                    bodies.extend([text, "\n"]);
                }
                _ => heads.extend([text, "\n"]),
            }
        }
        let conversions = match name {
            "conversions" => "",
            _ => ", work.vgabench_conversions.all",
        };
        format!(
            "library ieee; use ieee.std_logic_1164.all, work.vgabench_helpers.all{conversions};\n\
             package vgabench_{name} is\n{heads}end;\npackage body vgabench_{name} is\n{bodies}end;\n"
        )
    };
    let replaced = WORDS.get("replaced packages").iter().copied();
    String::from_iter(["conversions"].into_iter().chain(replaced).map(package))
}

/// The functions that take the place of one which GHDL has said, in this message, that it lacks.
pub fn in_place_of(message: &str) -> Vec<&'static str> {
    let message = format!("_{}_", message.replace('"', "").replace(' ', "_")).to_lowercase();
    let functions = STANDARD
        .iter()
        .filter(|each| message.contains(&format!("_{}_", each.package.to_lowercase())));
    functions.map(|each| each.text.as_str()).collect()
}
