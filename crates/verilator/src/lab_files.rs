//! Which files of `rtl/` make up each lab.

use anyhow::{Context, Result};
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
    let in_root = sources_in(rtl)?;
    let mut labs = vec![LabFiles {
        folder: String::new(),
        top: "top".to_owned(),
        top_file: rtl.join("top.sv"),
        files: in_root.clone(),
    }];
    let is_shared = |file: &&PathBuf| !FIRST_LABS_OWN.iter().any(|own| file.ends_with(own));
    for folder in entries_of(rtl)? {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let top = format!("{name}_top");
        let top_file = folder.join(format!("{top}.sv"));
        if top_file.is_file() {
            let shared = in_root.iter().filter(is_shared).cloned();
            labs.push(LabFiles {
                folder: name.into_owned(),
                top,
                top_file,
                files: shared.chain(sources_in(&folder)?).collect(),
            });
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
    let entries =
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.sort();
    Ok(paths)
}
