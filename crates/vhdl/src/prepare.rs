//! Copying the sources for GHDL: into one library, with their data files beside them.

use super::assertions::Assertions;
use super::declarations::{Declarations, PACKAGE};
use super::drivers::Contested;
use super::library::{WorkLibrary, copy_name};
use super::objections::Objection;
use super::{
    Request, data_files, host_access, initial_files, lost_bits, operators, packages, workarounds,
};
use crate::source::edits::Edits;
use crate::source::syntax::{Syntax, UnitKind};
use crate::source::{clocks, liberties, libraries};

use anyhow::{Context, Result};

use std::fs;

/// What GHDL calls the revisions of VHDL, in the order in which they are tried.
pub(super) const REVISIONS: [&str; 2] = ["08", "93c"];

/// The file that goes with the copies in one revision.
pub(super) fn packages_file(revision: &str) -> String {
    format!("packages_{revision}.vhd")
}

/// Writes the copies into the scratch folder and returns their names. `objections` and
/// `contested` are what GHDL has refused so far.
pub(super) fn write_sources(
    project: &WorkLibrary,
    request: &Request,
    assertions: &Assertions,
    objections: &[Objection],
    contested: &[Contested],
) -> Result<Vec<String>> {
    let mut files = Vec::new();
    let mut declarations = Declarations::default();
    let reals = liberties::reals_to_replace(&Vec::from_iter(project.syntaxes()));
    let has_files = project
        .syntaxes()
        .any(|syntax| data_files::are_opened(&syntax.tokens));
    let drops_folders = has_files && data_files::have_distinct_names(request);
    for (index, source) in project.sources.iter().enumerate() {
        let mut edits = Edits::default();
        if !request.allow_host_access {
            host_access::refuse(source, has_files)?;
            host_access::confine_reads(&source.syntax, drops_folders, &mut edits);
        }
        merge_libraries(project, &source.syntax, &mut edits);
        packages::redirect(&source.syntax, &mut edits);
        declarations.add(project, request, &source.syntax, &mut edits);
        liberties::slice_conversions(&source.syntax, &mut edits);
        liberties::spell_out_attributes(&source.syntax, &mut edits);
        liberties::replace_reals(&source.syntax, &reals, &mut edits);
        if !request.generics.is_empty() {
            workarounds::separate_generics(&source.syntax, request.top, &mut edits);
        }
        if has_files {
            data_files::redirect(source, request, &mut edits)?;
        }
        assertions.mark(index, &mut edits);
        for objection in objections {
            objection.answer(project, index, &mut edits);
        }
        for signal in contested {
            signal.split(source.path, &source.syntax, &mut edits);
        }
        initial_files::insert(source, request, &mut edits)?;
        operators::insert(project, &source.syntax, &mut edits);
        clocks::spell_out_waits(&source.syntax, &mut edits);
        clocks::nest_enables(&source.syntax, &mut edits);
        if request.version.has_old_faults() {
            lost_bits::save_literals(&source.syntax, &mut edits);
        }
        workarounds::insert(project, &source.syntax, request.version, &mut edits);
        files.push((copy_name(index), edits.apply(&source.syntax)));
    }
    files.push((
        "vendor.vhd".into(),
        (declarations.packages() + liberties::HELPERS + liberties::REALS).into(),
    ));
    let by_revision = REVISIONS.map(|revision| {
        (
            packages_file(revision),
            packages::source(revision == "08").into(),
        )
    });
    for (name, bytes) in files.iter().chain(&by_revision) {
        let path = request.work.join(name);
        fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(files.into_iter().map(|(name, _)| name).collect())
}

/// Files come with no word of which library they belong in, so every library becomes `work`.
fn merge_libraries(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    for at in syntax.uses(0..syntax.tokens.len()) {
        if syntax.lacks_its_library(at) && project.unit(UnitKind::Package, syntax.key(at)).is_some()
        {
            edits.replace(at, &format!("work.{}", syntax.key(at)));
        }
    }
    let mut libraries = vec!["xil_defaultlib"];
    for clause in (0..syntax.tokens.len()).filter(|&at| syntax.key(at) == "library") {
        for at in clause + 1..syntax.end_of(clause) {
            if syntax.is_word(at) && !libraries::is_standard(syntax.key(at)) {
                libraries.push(syntax.key(at));
                edits.replace(at, "work");
            }
        }
    }
    for at in 0..syntax.tokens.len() {
        let library = syntax.key(at);
        if syntax.key(at + 1) != "." || syntax.before(at) == "." || !libraries.contains(&library) {
            continue;
        }
        edits.replace(at, "work");
        let is_package = syntax.before(at) != "entity" && syntax.key(at + 2) != "all";
        let is_missing = project
            .unit(UnitKind::Package, syntax.key(at + 2))
            .is_none();
        if libraries::is_vendor(library) && is_package && is_missing {
            edits.replace(at + 2, PACKAGE);
            // It holds only what is instantiated.
            if syntax.before(at) == "use" && syntax.key(at + 3) == "." {
                edits.replace(at + 4, "all");
            }
        }
    }
}
