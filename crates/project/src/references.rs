//! Finding the files that the sources refer to, outside those that were given.

use super::gather::in_the_repository;
use super::listing::same_file;
use super::source_file::SourceFile;
use super::{Project, UnitId, is_spare};
use anyhow::Result;
use hdl::Language;
use std::collections::BTreeSet;
use std::path::PathBuf;
use vendor::parts;

impl Project {
    /// Adds included files, and files named after a missing module: beside or just above its
    /// user, or among the vendor tool's copies.
    pub(super) fn add_referenced_files(&mut self) -> Result<()> {
        let mut known: BTreeSet<_> = self
            .sources
            .iter()
            .map(|file| same_file(&file.path))
            .collect();
        let mut next = 0;
        while let Some(file) = self.sources.get(next) {
            let mut wanted: Vec<PathBuf> = (file.scan.includes.iter())
                .filter_map(|(name, _)| self.data.find(name, Some(&file.path)))
                .collect();
            let (mut beside, mut lookups) = (Vec::new(), Vec::new());
            let used = file
                .units
                .iter()
                .flat_map(|unit| unit.instances.iter().map(|i| &i.of).chain(&unit.imports));
            for name in used
                .collect::<BTreeSet<_>>()
                .into_iter()
                .filter(|name| !self.named(name).any(|id| self.has_body(id)))
            {
                let places = ["", "../"]
                    .into_iter()
                    .flat_map(|up| ["sv", "v", "vhd"].map(|kind| format!("{up}{name}.{kind}")));
                let is_its_copy = |path: &&PathBuf| {
                    Language::of(path).is_some()
                        && path.file_stem().is_some_and(|stem| stem == &name[..])
                };
                let places = Vec::from_iter(places.map(|place| file.path.with_file_name(place)));
                // A source with the very name of a missing module belongs to the project.
                beside.extend(
                    places
                        .iter()
                        .filter(|path| path.is_file() && !path.is_symlink())
                        .cloned(),
                );
                lookups.push(Vec::from_iter(
                    places
                        .into_iter()
                        .chain(self.files.copies.iter().filter(is_its_copy).cloned()),
                ));
            }
            beside.iter().for_each(|path| self.data.scope.widen(path));
            let is_there = |path: &PathBuf| self.data.scope.admits(path) && path.is_file();
            wanted.extend(
                lookups
                    .into_iter()
                    .filter_map(|places| places.into_iter().find(is_there)),
            );
            for path in wanted {
                if known.insert(same_file(&path)) {
                    self.sources.push(SourceFile::read(&path)?);
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Adds the files elsewhere in the repository that define what the top lacks, as a library of
    /// modules that several projects share. A name that they define in different ways is left missing.
    pub(super) fn add_from_the_repository(&mut self, top: UnitId) -> Result<()> {
        if self.missing(top).is_empty() {
            return Ok(());
        }
        let known = BTreeSet::from_iter(self.sources.iter().map(|source| same_file(&source.path)));
        let mut paths = in_the_repository(&self.files.roots[0], &self.data.scope, |path| {
            Language::of(path).is_some()
        });
        paths.retain(|path| {
            !known.contains(&same_file(path))
                && !is_spare(&path.file_name().unwrap_or_default().to_string_lossy())
        });
        let mut others =
            Vec::from_iter(paths.iter().filter_map(|path| SourceFile::read(path).ok()));
        while let Some(index) = self
            .missing(top)
            .iter()
            .find_map(|name| sole_definer(&others, name))
        {
            self.sources.push(others.remove(index));
            self.add_referenced_files()?;
        }
        Ok(())
    }

    /// What the top instantiates or imports, at any depth, and neither a source nor a stand-in defines.
    pub fn missing(&self, top: UnitId) -> BTreeSet<String> {
        let needed = self
            .needed_by(top)
            .unwrap_or_default()
            .into_iter()
            .map(|id| (self.is_vhdl(id), self.unit(id)));
        let names = needed.flat_map(|(is_vhdl, unit)| {
            unit.instances
                .iter()
                .map(|instance| &instance.of)
                .chain(unit.imports.iter().filter(move |_| is_vhdl))
        });
        names
            .filter(|name| self.named(name).next().is_none() && parts::find(name).is_none())
            .cloned()
            .collect()
    }
}

/// The first of the files that define `name`, if they all have the same text.
fn sole_definer(files: &[SourceFile], name: &str) -> Option<usize> {
    let defines = |file: &SourceFile| {
        file.units
            .iter()
            .any(|unit| (unit.has_body || unit.is_package) && unit.name.eq_ignore_ascii_case(name))
    };
    let first = files.iter().position(defines)?;
    let is_alike = |file: &SourceFile| {
        file.text
            .split_whitespace()
            .eq(files[first].text.split_whitespace())
    };
    files
        .iter()
        .filter(|file| defines(file))
        .all(is_alike)
        .then_some(first)
}
