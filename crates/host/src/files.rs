//! Paths, walks and checksums.

use anyhow::Result;
use sha2::{Digest, Sha256};
use std::borrow::Cow;
use std::fs;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// In lower case, and empty if there is none.
pub fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// The name without its extension.
pub fn stem(path: &Path) -> Cow<'_, str> {
    path.file_stem().unwrap_or_default().to_string_lossy()
}

/// The one that holds a file, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|p| !p.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

pub fn cache_folder() -> PathBuf {
    let chosen = std::env::var_os("VGABENCH_CACHE").filter(|path| !path.is_empty());
    let usual = || Some(dirs::cache_dir()?.join("vgabench"));
    let folder = chosen.map(PathBuf::from).or_else(usual);
    let folder = folder.unwrap_or_else(|| std::env::temp_dir().join("vgabench"));
    std::path::absolute(&folder).unwrap_or(folder)
}

/// A zip is unpacked in the cache, as `zip-DIGEST/NAME.zip/`, and a lab's files are copied to
/// `supplied-DIGEST/supplied/`. Their files are shown from that last name on.
pub fn as_shown(text: &str) -> String {
    let mut shown = text.to_owned();
    for kind in ["zip", "supplied"] {
        let (entry, text) = (format!("{}/{kind}-", cache_folder().display()), shown);
        let mut parts = text.split(&entry);
        shown = parts.next().unwrap_or_default().to_owned();
        shown.extend(parts.map(|part| part.split_once('/').map_or(part, |(_, rest)| rest)));
    }
    shown
}

/// Whether a walk should pass over this, as it does `.git`. Where it starts is never hidden.
pub fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// The plain files at or below a path, in order. Links, and hidden folders such as `.git`, are passed over.
pub fn below(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let walk = WalkDir::new(path).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(|entry| !is_hidden(entry)).flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(DirEntry::into_path)
}

/// What a folder holds, if it can be read.
pub fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// As `sha256sum` prints it.
pub fn sha256(path: &Path) -> Result<String> {
    let (mut file, mut hash, mut block) = (fs::File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    while let count @ 1.. = file.read(&mut block)? {
        hash.update(&block[..count]);
    }
    Ok(hex(&hash.finalize()))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// How many of their first parts two paths have in common.
pub fn parts_shared(one: &Path, other: &Path) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

/// Where a path leads through its links and each `..`, even if its last parts do not exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_default();
    if let Ok(real) = whole.canonicalize() {
        return real;
    }
    let mut so_far = PathBuf::new();
    for part in whole.components() {
        if part == Component::ParentDir {
            so_far.pop();
        } else {
            so_far.push(part);
            so_far = so_far.canonicalize().unwrap_or(so_far);
        }
    }
    so_far
}

pub fn lies_in(path: &Path, folder: &Path) -> bool {
    resolved(path).starts_with(resolved(folder))
}
