//! A lab's own files: those that take the place of a design's modules, and its starter code.

use super::gather::is_source;
use super::{Project, SourceFile, UnitId};
use anyhow::Result;
use host::{cache, files};
use itertools::Itertools;
use pinout::is_constraint_file;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// A folder with copies of these files, and nothing else. So whatever lies beside the originals
/// stays out of a design's reach.
pub fn copies_of(supplied: &BTreeMap<String, Vec<u8>>) -> Result<Option<PathBuf>> {
    if supplied.is_empty() {
        return Ok(None);
    }
    let entry = cache::entry("supplied", supplied, |entry| {
        fs::create_dir(entry.join("supplied"))?;
        for (path, bytes) in supplied {
            let name = Path::new(path).file_name().unwrap_or_default();
            fs::write(entry.join("supplied").join(name), bytes)?;
        }
        Ok(())
    })?;
    Ok(Some(entry.join("supplied")))
}

impl Project {
    pub(super) fn add_supplied(&mut self, folder: &Path) {
        for path in files::entries(folder).map(|entry| entry.path()).sorted() {
            let list = match &path {
                path if is_source(path) => &mut self.files.sources,
                path if is_constraint_file(path) => &mut self.files.constraints,
                _ => &mut self.files.others,
            };
            // A source is replaced unit by unit, and any other file by its name.
            list.retain(|own| is_source(own) || own.file_name() != path.file_name());
            list.push(path);
        }
        self.supplied = Some(folder.to_owned());
    }

    pub(super) fn add_starter(&mut self, folder: &Path) -> Result<()> {
        for path in files::below(folder).filter(|path| is_source(path)) {
            let file = SourceFile::read(&path)?;
            let texts = (0..file.units.len()).map(|unit| file.normalised_text(unit));
            self.starter.extend(texts);
        }
        Ok(())
    }

    /// Whether a unit is as the lab handed it out, but for comments and layout.
    pub(super) fn is_untouched(&self, id: UnitId) -> bool {
        !self.starter.is_empty() && self.starter.contains(&self.normalised_text(id))
    }

    pub fn is_supplied(&self, path: &Path) -> bool {
        (self.supplied.as_ref()).is_some_and(|folder| path.starts_with(folder))
    }

    /// Leaves out the units that a supplied file defines too.
    pub(super) fn replace_by_supplied(&mut self) {
        self.replaced.clear();
        let is_supplied = |id: &UnitId| self.is_supplied(self.path(*id));
        let (supplied, own): (Vec<_>, Vec<_>) = self.units().partition(is_supplied);
        let is_replaced = |&id: &UnitId| {
            supplied.iter().any(|&other| {
                let (name, others) = (&self.unit(id).name, &self.unit(other).name);
                let ignores_case = self.is_vhdl(id) || self.is_vhdl(other);
                // A lab may supply an entity, and leave its architecture to the design.
                let completes_it = self.is_architecture(id) && !self.unit(other).has_body;
                !completes_it
                    && (name == others || ignores_case && name.eq_ignore_ascii_case(others))
            })
        };
        let replaced = own.into_iter().filter(is_replaced);
        let (vhdl, verilog): (Vec<_>, Vec<_>) = replaced.partition(|&id| self.is_vhdl(id));
        self.replaced.extend(verilog);
        // GHDL reads a file whole, so there the units must go from the text.
        for ids in vhdl.chunk_by(|a, b| a.0 == b.0) {
            let names = Vec::from_iter(ids.iter().map(|&id| self.unit(id).name.to_lowercase()));
            let source = &mut self.sources[ids[0].0];
            *source = SourceFile::new(&source.path, source.vhdl.text_without(&names));
        }
    }
}
