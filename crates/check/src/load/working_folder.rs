//! Which design a command with no PATH means.

use super::settings_file;
use crate::lab_file;
use crate::load;
use anyhow::Result;
use driver::settings::Settings;
use hdl::Language;
use host::files::is_hidden;
use project::is_project_file;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// How many files below the working folder are looked at for a note.
const MOST_FILES: usize = 2000;

/// As [`load`], for the working folder if there is no PATH and it holds a design.
pub fn load_for_a_command(mut settings: Settings) -> Result<Settings> {
    if settings.design.paths.is_empty() && settings.design.rtl.is_none() {
        if files(1).any(|path| marks_a_design(&path)) {
            settings.design.paths.push(".".into());
        } else if let Some(source) = files(3)
            .take(MOST_FILES)
            .find(|path| Language::of(path).is_some())
            && !settings.built_in.rtl.is_in(Path::new("rtl"))
            && settings
                .test
                .lab
                .as_deref()
                .and_then(|name| lab_file::path_of(name, &settings.built_in))
                .is_none()
        {
            let source = source.strip_prefix(".").unwrap_or(&source).display();
            settings.notes.push(format!("this is vgabench's own RTL, and not {source}; to check this folder, give `.` as the PATH"));
        }
    }
    load(settings)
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
            || path.ends_with(settings_file::FILE_NAME))
}
