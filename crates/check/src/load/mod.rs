//! The load stage: from what the command line says to the whole of a check's settings.

pub mod approved;
pub mod lab_file;
mod measure;
mod settings_file;

pub use settings_file::{FILE_NAME, path_of as settings_path, text_of as settings_text};

use anyhow::{Result, bail};
use driver::Settings;
use hdl::Language;
use host::files::{extension, is_hidden};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::WalkDir;

/// How many files below the working folder are looked at for a note.
const MOST_FILES: usize = 2000;

/// These settings on top of those in the file beside the design, if there is one.
pub fn load(mut settings: Settings) -> Result<Settings> {
    load_lab(&mut settings)?;
    if let (Some(file), []) = (settings.lab_file(), &settings.design.paths[..]) {
        let (Some(reference), None) = (file.reference_at_hand(), &settings.design.rtl) else {
            let path = file.path.display();
            bail!("{path} has no RTL of its own; give the PATH of your design");
        };
        settings.design.paths = vec![reference.to_owned()];
        let note = "this is the lab's reference; to check your own design, give its PATH";
        settings.notes.push(note.to_owned());
    }
    for path in &mut settings.design.paths {
        if extension(path) == "zip" && !path.is_dir() {
            *path = host::cache::unpacked(path)?;
        }
    }
    settings_file::add_to(settings)
}

pub fn load_lab(settings: &mut Settings) -> Result<()> {
    if let (None, Some(name)) = (&settings.loaded_lab, &settings.test.lab) {
        settings.loaded_lab = Some(Arc::new(lab_file::open(name, &settings.built_in)?));
    }
    Ok(())
}

/// As [`load`], for the working folder if there is no PATH and it holds a design.
pub fn load_for_a_command(mut settings: Settings) -> Result<Settings> {
    if !settings.design.paths.is_empty() || settings.design.rtl.is_some() {
        return load(settings);
    }
    let (built_in, lab) = (&settings.built_in, settings.test.lab.as_ref());
    let is_a_source = |path: &PathBuf| Language::of(path).is_some();
    let marks_a_design = |path: PathBuf| {
        project::is_project_file(&path) || is_a_source(&path) || path.ends_with(FILE_NAME)
    };
    if files(1).filter(|path| path.is_file()).any(marks_a_design) {
        settings.design.paths.push(".".into());
    } else if let Some(source) = files(3).take(MOST_FILES).find(is_a_source)
        && !built_in.rtl.is_in(Path::new("rtl"))
        && lab.is_none_or(|name| lab_file::path_of(name, built_in).is_none())
    {
        let source = source.strip_prefix(".").unwrap_or(&source).display();
        settings.notes.push(format!(
            "this is vgabench's own RTL, and not {source}; to check this folder, give `.` as the PATH"
        ));
    }
    load(settings)
}

fn files(depth: usize) -> impl Iterator<Item = PathBuf> {
    let walk = WalkDir::new(".").max_depth(depth).sort_by_file_name();
    let shown = walk.into_iter().filter_entry(|entry| !is_hidden(entry));
    shown.flatten().map(|entry| entry.into_path())
}
