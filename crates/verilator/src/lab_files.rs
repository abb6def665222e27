//! Which files of `rtl/` make up each lab.

use anyhow::{Context, Result};
use itertools::Itertools;
use std::fs;
use std::path::{Path, PathBuf};

/// The first lab lives in `rtl/` itself. These of its files the other labs do not need.
const FIRST_LABS_OWN: [&str; 2] = ["top.sv", "pixel_gen.sv"];

pub struct LabFiles {
    /// Below `rtl/`: empty for the first lab, and `NAME` for one with the top `NAME_top`.
    pub folder: String,
    pub top: String,
    pub top_file: PathBuf,
    pub files: Vec<PathBuf>,
}

pub fn all(rtl: &Path) -> Result<Vec<LabFiles>> {
    let lab = |folder: &str, top: &str, files| LabFiles {
        folder: folder.to_owned(),
        top: top.to_owned(),
        top_file: rtl.join(folder).join(format!("{top}.sv")),
        files,
    };
    let mut shared = sources_in(rtl)?;
    let mut labs = vec![lab("", "top", shared.clone())];
    shared.retain(|file| !FIRST_LABS_OWN.iter().any(|own| file.ends_with(own)));
    for folder in entries_of(rtl)? {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let mut lab = lab(&name, &format!("{name}_top"), shared.clone());
        if lab.top_file.is_file() {
            lab.files.extend(sources_in(&folder)?);
            labs.push(lab);
        }
    }
    Ok(labs)
}

fn sources_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = entries_of(folder)?;
    files.retain(|file| file.extension().is_some_and(|e| e == "sv" || e == "v") && file.is_file());
    Ok(files)
}

fn entries_of(folder: &Path) -> Result<Vec<PathBuf>> {
    let cannot_read = || format!("cannot read {}", folder.display());
    let entries = fs::read_dir(folder).with_context(cannot_read)?.flatten();
    Ok(entries.map(|entry| entry.path()).sorted().collect())
}
