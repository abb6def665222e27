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

static IEEE: LazyLock<Vec<Declaration>> = LazyLock::new(|| expand(include_str!("ieee.vhd.in")));
static STANDARD: LazyLock<Vec<Declaration>> =
    LazyLock::new(|| expand(include_str!("standard.vhd.in")));

struct Declaration {
    package: String,
    /// Whether it is only for VHDL-2008, or only for VHDL-93.
    in_2008: Option<bool>,
    /// On one line.
    text: String,
}

fn expand(template: &str) -> Vec<Declaration> {
    let (mut lets, mut declarations) = (Vec::<(String, String)>::new(), Vec::new());
    let substitute = |text: &str, lets: &[(String, String)]| {
        lets.iter().fold(text.to_owned(), |text, (name, value)| {
            text.replace(name, value)
        })
    };
    let unwrapped = template.replace("\n--   ", " ").replace("\n  ", " ");
    for paragraph in unwrapped.split("\n\n") {
        for line in paragraph.lines().flat_map(|it| it.strip_prefix("-- let ")) {
            let (name, value) = line.split_once(" be ").unwrap_or_default();
            lets.push((format!("{{{name}}}"), substitute(value, &lets)));
        }
        repeat(&substitute(paragraph, &lets), "", None, &mut declarations);
    }
    declarations
}

fn repeat(paragraph: &str, package: &str, mut in_2008: Option<bool>, all: &mut Vec<Declaration>) {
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
                repeat(&body, package, in_2008, all);
            }
            return;
        }
        match line {
            "-- since 2008" => in_2008 = Some(true),
            "-- until 2008" => in_2008 = Some(false),
            _ if line.starts_with("--") => {}
            _ => all.push(Declaration {
                package: package.to_lowercase(),
                in_2008,
                text: line.to_owned(),
            }),
        }
    }
}

/// Points a file at our packages. The types stay IEEE's own.
pub fn redirect(syntax: &Syntax, edits: &mut Edits) {
    for at in syntax.each(&["ieee", "."]) {
        let name = syntax.key(at + 2);
        if WORDS.has("replaced packages", name) && !syntax.is(at + 4, &["signed", "unsigned"]) {
            edits.replace_all(at..at + 3, &format!("work.vgabench_{name}"));
        }
        let clause = match (syntax.before(at), name) {
            ("context", "ieee_std_context") => {
                "use ieee.std_logic_1164.all, work.vgabench_numeric_std.all"
            }
            ("context", "ieee_bit_context") => "use work.vgabench_numeric_bit.all",
            _ => continue,
        };
        edits.replace_all(at - 1..at + 3, clause);
    }
}

/// All our packages. GHDL analyses only those that are used.
pub fn source(is_2008: bool) -> Vec<u8> {
    let package = |name: &str| {
        let (mut heads, mut bodies) = (String::new(), String::new());
        let is_here = |it: &&Declaration| it.package == name && it.in_2008 != Some(!is_2008);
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
    String::from_iter(["conversions"].into_iter().chain(replaced).map(package)).into()
}

/// The functions that take the place of one which GHDL has said, in this message, that it lacks.
pub fn in_place_of(message: &str) -> Vec<&'static str> {
    let message = format!("_{}_", message.replace('"', "").replace(' ', "_")).to_lowercase();
    let is_named = |it: &&Declaration| message.contains(&format!("_{}_", it.package));
    Vec::from_iter(STANDARD.iter().filter(is_named).map(|it| it.text.as_str()))
}
