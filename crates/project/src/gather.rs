//! Finding the files of a project, in a plain folder or a vendor tool's tree.

use super::listing::{Listing, file_set, is_project_file, same_file, settings_of};
use super::schematic::is_schematic;
use super::{NAMES, Scope};
use anyhow::{Context, Result, bail, ensure};
use hdl::Language;
use host::files::{extension, folder_of, is_hidden, parts_shared, stem};
use pinout::is_constraint_file;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

const MAX_ENTRIES: usize = 100_000;
const MAX_SOURCES: usize = 5_000;
const MAX_SOURCE_BYTES: u64 = 128 << 20;

#[derive(Debug, Default)]
pub struct Files {
    pub sources: Vec<PathBuf>,
    pub constraints: Vec<PathBuf>,
    /// Everything else nearby: includes, ROM contents, IP descriptions, project files.
    pub others: Vec<PathBuf>,
    /// To be used only where nothing else will do.
    pub copies: Vec<PathBuf>,
    /// The folders that were named, or that hold the files that were.
    pub roots: Vec<PathBuf>,
    /// The vendor tools' project files that apply.
    pub projects: Vec<PathBuf>,
    pub constraints_are_named: bool,
}

pub(super) fn gather(paths: &[PathBuf], scope: &Scope) -> Result<Files> {
    let mut files = Files::default();
    let (mut named_constraints, mut named_projects) = (Vec::new(), Vec::new());
    for path in paths {
        let metadata =
            fs::metadata(path).with_context(|| format!("cannot open {}", path.display()))?;
        if metadata.is_dir() {
            files.add_folder(path, true, scope)?;
            continue;
        }
        let folder = folder_of(path);
        // Beside sources, a `.qsf` is named for its pins.
        if is_project_file(path) && (paths.len() == 1 || !is_constraint_file(path)) {
            named_projects.push(settings_of(path, scope)?);
            files.add_folder(folder, true, scope)?;
            continue;
        }
        if is_source(path) {
            files.sources.push(path.clone());
        } else if is_constraint_file(path) {
            named_constraints.push(path.clone());
        } else if paths.len() == 1 {
            bail!(
                "{} is not a design or a trace; give the project's folder, zip or project file, its .v, .sv or .vhd files, \
                 or a .vcd, .fst or text log",
                path.display()
            );
        } else {
            files.others.push(path.clone());
        }
        files.add_folder(folder, false, scope)?;
    }
    if !named_constraints.is_empty() {
        (files.constraints, files.constraints_are_named) = (named_constraints, true);
    }
    if !named_projects.is_empty() {
        files.projects = named_projects;
    }
    for list in [
        &mut files.sources,
        &mut files.constraints,
        &mut files.others,
    ] {
        let mut seen = BTreeSet::new();
        list.retain(|path| seen.insert(same_file(path)));
    }
    Ok(files)
}

impl Files {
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
        for path in listed.filter(|path| known.insert(same_file(path))) {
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
        let place = place.display();
        ensure!(
            !self.sources.is_empty(),
            "{place} holds no Verilog, SystemVerilog or VHDL file (.v, .sv, .vhd, .vhdl); \
             to check a trace, name the file itself"
        );
        let size = |path: &PathBuf| path.metadata().map_or(0, |facts| facts.len());
        let bytes: u64 = self.sources.iter().map(size).sum();
        ensure!(
            self.sources.len() <= MAX_SOURCES && bytes <= MAX_SOURCE_BYTES,
            "{place} is too large: {} sources of {} MB, and the limits are {MAX_SOURCES} and {} MB; \
             name the design's own folder or files",
            self.sources.len(),
            bytes >> 20,
            MAX_SOURCE_BYTES >> 20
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
    let own = same_file(folder);
    sources.sort_by_cached_key(|path| Reverse(parts_shared(&same_file(path), &own)));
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
