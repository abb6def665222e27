//! Which design a command with no PATH means.

use super::{Settings, file};
use crate::base::files::is_hidden;
use crate::check::lab_file;
use crate::hdl::Language;
use crate::project::is_project_file;
use crate::source;
use anyhow::Result;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// How many files below the working folder are looked at for a note.
const MOST_FILES: usize = 2000;

impl Settings {
    /// As [`Settings::with_file`], for the working folder if there is no PATH and it holds a design.
    pub fn for_a_command(mut self) -> Result<Self> {
        if self.design.paths.is_empty() && self.design.rtl.is_none() {
            if files(1).any(|path| marks_a_design(&path)) {
                self.design.paths.push(".".into());
            } else if let Some(source) = files(3)
                .take(MOST_FILES)
                .find(|path| Language::of(path).is_some())
                && !source::is_built_in(Path::new("rtl"))
                && self
                    .test
                    .lab
                    .as_deref()
                    .and_then(lab_file::path_of)
                    .is_none()
            {
                let source = source.strip_prefix(".").unwrap_or(&source).display();
                self.notes.push(format!("this is vgabench's own RTL, and not {source}; to check this folder, give `.` as the PATH"));
            }
        }
        self.with_file()
    }
}

fn files(depth: usize) -> impl Iterator<Item = PathBuf> {
    let walk = WalkDir::new(".")
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter();
    let shown = walk.filter_entry(|entry| !is_hidden(entry));
    shown.flatten().map(|entry| entry.into_path())
}

fn marks_a_design(path: &Path) -> bool {
    path.is_file()
        && (is_project_file(path)
            || Language::of(path).is_some()
            || path.ends_with(file::FILE_NAME))
}
