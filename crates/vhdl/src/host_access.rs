//! GHDL runs a design's functions to find its constants, and those functions can open files. They
//! may read the copies in GHDL's own folder, and nothing else.

use super::library::ParsedFile;
use crate::source::edits::Edits;
use crate::source::syntax::{Object, Syntax};
use anyhow::{Result, bail};
use diagnostics::BuildError;
use std::ops::Range;

/// The parameters of `file_open`. The first and the last may be left out.
const FORMALS: [&str; 4] = ["status", "f", "external_name", "open_kind"];

pub(super) fn refuse(source: &ParsedFile, has_files: bool) -> Result<()> {
    let syntax = &source.syntax;
    for at in 0..syntax.tokens.len() {
        let ability = match syntax.key(at) {
            // Xilinx's RAMs have a generic of this name.
            "write_mode" if ["=>", ":"].contains(&syntax.key(at + 1)) => continue,
            "write_mode" | "append_mode" if has_files => "write to a file",
            "out" if syntax.before(at) == "is" => "write to a file",
            "foreign" if syntax.before(at) == "attribute" => "call foreign code",
            // These would get round `confine_reads`.
            "file_open" if arguments(syntax, at).is_none() => "open any file",
            "vgabench_helpers" => "open any file",
            _ => continue,
        };
        let word = syntax.tokens[at].spelling;
        let message = format!(
            "the design can {ability} (`{word}`); if you trust it, pass --allow-host-access"
        );
        bail!(BuildError::at(Some(source.locate(at)), message));
    }
    Ok(())
}

/// Takes the mode from whatever opens a file, which leaves it to read, and takes the folders from
/// the file's name. Without `drops_folders`, a name that has any is made one that no file has.
pub(super) fn confine_reads(syntax: &Syntax, drops_folders: bool, edits: &mut Edits) {
    let local = format!("work.vgabench_helpers.local_name({drops_folders},");
    for at in 0..syntax.tokens.len() {
        if syntax.key(at) == "file" && !["is", ":"].contains(&syntax.before(at)) {
            let end = syntax.end_of(at);
            let is = syntax.find(at..end, &["is", ")"]);
            if syntax.key(is) == "is" {
                edits.replace_all(syntax.find(at..is, &["open"])..is, "");
                let name = is + 1 + usize::from(syntax.key(is + 1) == "in");
                edits.wrap(name..syntax.find(name..end, &[")"]), &local, ")");
            }
        } else if syntax.key(at) == "file_open"
            && let Some([status, Some(file), Some(name), _]) = arguments(syntax, at)
        {
            let close = syntax.skip(at + 1) - 1;
            let before = format!("({}, {local}", syntax.spell(file));
            // GHDL's synthesis lacks the form with a status. A file that is not there is an error.
            let after = status.map_or("))".to_owned(), |status| {
                format!(")); {} := open_ok", syntax.spell(status))
            });
            edits.omit(at + 1..name.start, before);
            edits.omit(name.end..close + 1, after);
        }
    }
}

/// What a call of `file_open` gives to each of [`FORMALS`].
fn arguments(syntax: &Syntax, at: usize) -> Option<[Option<Range<usize>>; 4]> {
    if syntax.key(at + 1) != "(" {
        return None;
    }
    let given = syntax.split(at + 2..syntax.skip(at + 1) - 1, ",");
    let first = given.first()?;
    // A wrong guess only makes a call that does not compile.
    let is_a_status = |object: &Object| {
        syntax.key(object.name) == syntax.key(first.start)
            && object
                .subtype
                .clone()
                .any(|at| syntax.key(at) == "file_open_status")
    };
    let has_status = given.len() == 4 || syntax.declarations().iter().any(is_a_status);
    let mut arguments = [const { None }; 4];
    for (place, range) in (usize::from(!has_status)..).zip(given) {
        if syntax.key(range.start + 1) == "=>" {
            let place = FORMALS
                .iter()
                .position(|formal| *formal == syntax.key(range.start))?;
            arguments[place] = Some(range.start + 2..range.end);
        } else {
            *arguments.get_mut(place)? = Some(range);
        }
    }
    arguments[1..3]
        .iter()
        .all(Option::is_some)
        .then_some(arguments)
}
