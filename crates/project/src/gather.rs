//! Finding the files of a project, in a plain folder or a vendor tool's tree.

use super::listing::{Listing, is_project_file, settings_of};
use super::schematic::is_schematic;
use super::{NAMES, Scope, file_set};
use anyhow::{Context, Result, bail, ensure};
use hdl::Language;
use host::files::{extension, folder_of, is_hidden, parts_shared, resolved, stem};
use itertools::Itertools;
use pinout::is_constraint_file;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

const MAX_ENTRIES: usize = 100_000;
const MAX_SOURCES: usize = 5_000;
const MAX_SOURCE_MB: u64 = 128;

#[derive(Debug, Default)]
pub struct Files {
    pub sources: Vec<PathBuf>,
    pub constraints: Vec<PathBuf>,
    /// Everything else nearby: includes, ROM contents, IP descriptions, project files.
    pub others: Vec<PathBuf>,
    /// To be used only where nothing else will do.
    pub(super) copies: Vec<PathBuf>,
    /// The folders that were named, or that hold the files that were.
    pub(super) roots: Vec<PathBuf>,
    /// The vendor tools' project files that apply.
    pub(super) projects: Vec<PathBuf>,
    pub(super) constraints_are_named: bool,
}

impl Files {
    pub(super) fn gather(&mut self, paths: &[PathBuf], scope: &Scope) -> Result<()> {
        let (mut constraints, mut projects) = (Vec::new(), Vec::new());
        for path in paths {
            let (shown, is_alone) = (path.display(), paths.len() == 1);
            let cannot_open = || format!("cannot open {shown}");
            // Beside sources, a `.qsf` is named for its pins.
            let is_a_project = is_project_file(path) && (is_alone || !is_constraint_file(path));
            let (mut folder, mut is_whole) = (folder_of(path), false);
            if path.metadata().with_context(cannot_open)?.is_dir() {
                (folder, is_whole) = (path, true);
            } else if is_a_project {
                projects.push(settings_of(path, scope)?);
                is_whole = true;
            } else if is_source(path) {
                self.sources.push(path.clone());
            } else if is_constraint_file(path) {
                constraints.push(path.clone());
            } else if is_alone {
                bail!(
                    "{shown} is not a design or a trace; give the project's folder, zip or project file, its .v, .sv or .vhd files, \
                     or a .vcd, .fst or text log"
                );
            } else {
                self.others.push(path.clone());
            }
            self.add_folder(folder, is_whole, scope)?;
        }
        if !constraints.is_empty() {
            (self.constraints, self.constraints_are_named) = (constraints, true);
        }
        if !projects.is_empty() {
            self.projects = projects;
        }
        for list in [&mut self.sources, &mut self.constraints, &mut self.others] {
            *list = list.drain(..).unique_by(|path| resolved(path)).collect();
        }
        Ok(())
    }

    pub fn with_extension(&self, extensions: &[&str]) -> impl Iterator<Item = &PathBuf> {
        let all = self.others.iter().chain(&self.constraints);
        all.filter(|path| extensions.contains(&extension(path).as_str()))
    }

    pub(super) fn all(&self) -> Vec<PathBuf> {
        [&self.sources[..], &self.constraints, &self.others].concat()
    }

    /// Adds what project files list outside the folders that were searched.
    pub(super) fn add_listed(&mut self, listings: &[Listing]) {
        let mut known = file_set(&self.all());
        let listed = listings.iter().flat_map(|listing| &listing.used);
        for path in listed.filter(|path| known.insert(resolved(path))) {
            if is_source(path) {
                self.sources.push(path.clone());
            } else if is_constraint_file(path) && !self.constraints_are_named {
                self.constraints.push(path.clone());
            } else {
                self.others.push(path.clone());
            }
        }
    }

    /// Fails if there are no sources, or too many.
    pub(super) fn check_size(&self, place: &Path) -> Result<()> {
        let (place, count) = (place.display(), self.sources.len());
        ensure!(
            count > 0,
            "{place} holds no Verilog, SystemVerilog or VHDL file (.v, .sv, .vhd, .vhdl); \
             to check a trace, name the file itself"
        );
        let size = |path: &PathBuf| path.metadata().map_or(0, |facts| facts.len());
        let bytes: u64 = self.sources.iter().map(size).sum();
        ensure!(
            count <= MAX_SOURCES && bytes <= MAX_SOURCE_MB << 20,
            "{place} is too large: {count} sources of {} MB, and the limits are \
             {MAX_SOURCES} and {MAX_SOURCE_MB} MB; name the design's own folder or files",
            bytes >> 20
        );
        Ok(())
    }

    /// Beside a named file, sources are not part of the design and the search stays shallow.
    fn add_folder(&mut self, folder: &Path, was_named: bool, scope: &Scope) -> Result<()> {
        if !was_named && self.roots.iter().any(|root| root == folder) {
            return Ok(());
        }
        self.roots.push(folder.to_owned());
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let walk = walk.max_depth(if was_named { 32 } else { 2 }).into_iter();
        let is_readable = |entry: &DirEntry| {
            if was_named && entry.path_is_symlink() {
                scope.admits(entry.path())
            } else {
                scope.covers(entry.path())
            }
        };
        let walk = walk.filter_entry(|entry| is_authors(entry) && is_readable(entry));
        for (count, entry) in walk.flatten().enumerate() {
            ensure!(
                count < MAX_ENTRIES,
                "{} has more than the limit of {MAX_ENTRIES} files; name the design's own folder",
                folder.display()
            );
            let path = entry.path().to_owned();
            if was_named && is_project_file(&path) && !is_project_of_a_core(&path) {
                self.projects.push(path.clone());
            }
            let is_near = was_named || entry.depth() == 1;
            if !entry.file_type().is_file() {
                continue;
            } else if path.strip_prefix(folder).is_ok_and(is_a_copy) {
                self.copies.push(path);
            } else if was_named && is_source(&path) {
                self.sources.push(path);
            } else if is_near && is_constraint_file(&path) && !is_for_a_core(&path) {
                self.constraints.push(path);
            } else {
                self.others.push(path);
            }
        }
        Ok(())
    }
}

/// ISE makes a project of each core.
fn is_project_of_a_core(path: &Path) -> bool {
    path.iter().any(|part| part == "ipcore_dir") || path.with_extension("xco").is_file()
}

pub(super) fn is_source(path: &Path) -> bool {
    Language::of(path).is_some() || is_schematic(path)
}

/// Vivado writes constraints for the ports of each core, which may be named as the top's are.
fn is_for_a_core(constraints: &Path) -> bool {
    let stem = stem(constraints);
    let core = constraints.with_file_name(format!("{}.xci", stem.trim_end_matches("_board")));
    NAMES.has("constraints_of_a_core", &stem) || core.is_file()
}

/// The files of a kind in the Git repository that `folder` lies in, the nearest first.
pub(super) fn in_the_repository(
    folder: &Path,
    scope: &Scope,
    is_wanted: impl Fn(&Path) -> bool,
) -> Vec<PathBuf> {
    let Some(root) = scope.repository() else {
        return Vec::new();
    };
    let walk = WalkDir::new(root).sort_by_file_name().into_iter();
    let walk = walk.filter_entry(|entry| is_authors(entry) && scope.covers(entry.path()));
    let paths = walk.flatten().take(MAX_ENTRIES).map(DirEntry::into_path);
    let mut sources = Vec::from_iter(paths.filter(|path| is_wanted(path)).take(MAX_SOURCES));
    let own = resolved(folder);
    sources.sort_by_cached_key(|path| Reverse(parts_shared(&resolved(path), &own)));
    sources
}

fn is_a_copy(path: &Path) -> bool {
    path.iter()
        .any(|part| NAMES.has("folder_of_copies", &part.to_string_lossy()))
}

pub fn is_output_folder(name: &str) -> bool {
    NAMES.has("output_folder", name)
}

fn is_authors(entry: &DirEntry) -> bool {
    let is_output = || {
        is_output_folder(&entry.file_name().to_string_lossy())
            || entry.path().join("CACHEDIR.TAG").exists()
    };
    entry.depth() == 0 || !(is_hidden(entry) || entry.file_type().is_dir() && is_output())
}
