//! Finding a file that a design names, for `` `include `` or `$readmem`.
//!
//! Vendor tools search the whole project, ignore case on Windows, and leave absolute paths of the
//! author's machine in the sources. So a name matches by its last parts.

use crate::source::text;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub(crate) struct DataFiles {
    /// Where a relative name is tried first.
    pub(super) folders: Vec<PathBuf>,
    pub(super) files: Vec<PathBuf>,
}

impl DataFiles {
    pub(super) fn find(&self, name: &str, beside: Option<&Path>) -> Option<PathBuf> {
        let name = name.trim().replace('\\', "/");
        let folders = beside
            .and_then(Path::parent)
            .into_iter()
            .chain(self.folders.iter().map(PathBuf::as_path));
        let direct = folders
            .map(|folder| folder.join(&name))
            .find(|path| path.is_file());
        let shared_parts = |path: &&PathBuf| {
            let pairs = path
                .iter()
                .rev()
                .zip(name.rsplit('/').filter(|part| !part.is_empty()));
            pairs
                .take_while(|(part, wanted)| part.eq_ignore_ascii_case(wanted))
                .count()
        };
        let similar = self
            .files
            .iter()
            .rev()
            .filter(|path| shared_parts(path) > 0);
        direct.or_else(|| similar.max_by_key(shared_parts).cloned())
    }

    /// The file and its text.
    pub fn read(&self, name: &str) -> Result<(PathBuf, String)> {
        let path = self.find(name, None).with_context(|| {
            format!("the design reads `{name}`, but the project has no such file; put it beside the sources")
        })?;
        // Verilator drops a last word that no line end follows.
        let contents = text::read(&path)? + "\n";
        Ok((path, contents))
    }
}
