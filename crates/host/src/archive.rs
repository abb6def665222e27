//! Unpacking a zip that someone handed in.

use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};
use zip::{DateTime, ZipArchive};

pub const MOST_ENTRIES: usize = 100_000;
pub const MOST_BYTES: u64 = 512 << 20;
const MOST_TEXT_BYTES: u64 = 32 << 20;

pub fn damaged(zip: &Path) -> String {
    let zip = zip.display();
    format!("cannot unpack {zip}; make the zip again, with no password, or give the folder")
}

pub fn too_large(what: &Path) -> String {
    format!(
        "{} is too large: the limits are {MOST_ENTRIES} files and {} MB unpacked; leave out what the vendor's tool generated",
        what.display(),
        MOST_BYTES >> 20
    )
}

/// A zip's dates have no time zone, so this serves only to compare those of one zip.
pub fn seconds(date: Option<DateTime>) -> u64 {
    let date = date.unwrap_or_default();
    let parts = [date.month(), date.day(), date.hour(), date.minute()];
    let [month, day, hour, minute] = parts.map(u64::from);
    let days = (u64::from(date.year()) - 1970) * 372 + month * 31 + day;
    ((days * 24 + hour) * 60 + minute) * 60 + u64::from(date.second())
}

/// Writes the plain files of a zip below `folder`, and nothing anywhere else. They take their bytes
/// out of `room`. Errors call the zip `shown`.
pub fn unpack(zip: &Path, shown: &Path, folder: &Path, room: &mut u64) -> Result<()> {
    let (damaged, too_large) = (|| damaged(shown), || too_large(shown));
    let file = io::BufReader::new(File::open(zip)?);
    let mut archive = ZipArchive::new(file).with_context(damaged)?;
    ensure!(archive.len() <= MOST_ENTRIES, too_large());
    fs::create_dir_all(folder)?;

    for index in 0..archive.len() {
        let entry = archive.by_index(index).with_context(damaged)?;
        // Some programs on Windows write its own separator.
        let name = entry.name().with_context(damaged)?.replace('\\', "/");
        let is_below = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        ensure!(
            Path::new(&name).components().all(is_below),
            "{} holds `{name}`, which lies outside it; make the zip again from the design's folder",
            shown.display()
        );
        if !entry.is_file() || name.ends_with('/') {
            continue;
        }
        ensure!(entry.size() <= *room, too_large());
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder)).with_context(damaged)?;
        // The size that an entry states may be false.
        let mut copy = File::create(&path).with_context(damaged)?;
        let modified = UNIX_EPOCH + Duration::from_secs(seconds(entry.last_modified()));
        let written = io::copy(&mut entry.take(*room + 1), &mut copy).with_context(damaged)?;
        *room = room.checked_sub(written).with_context(too_large)?;
        copy.set_modified(modified)?;
    }
    Ok(())
}

/// The folder itself, or the innermost within it that holds all that it does.
pub fn innermost(folder: &Path) -> PathBuf {
    let mut inner = Vec::from_iter(crate::files::entries(folder).map(|entry| entry.path()));
    inner.retain(|path| !path.ends_with("__MACOSX") && !path.ends_with(".DS_Store"));
    match &inner[..] {
        [only] if only.is_dir() => innermost(only),
        _ => folder.to_owned(),
    }
}

/// One file of a zip, if it can be read.
pub fn text_of(zip: &Path, name: &str) -> Option<String> {
    let mut archive = open(zip)?;
    io::read_to_string(archive.by_name(name).ok()?.take(MOST_TEXT_BYTES)).ok()
}

/// Of the files in a zip, if it can be read.
pub fn names(zip: &Path) -> Vec<String> {
    let names = |all: ZipArchive<File>| all.file_names().flatten().map(String::from).collect();
    open(zip).map_or(Vec::new(), names)
}

fn open(zip: &Path) -> Option<ZipArchive<File>> {
    ZipArchive::new(File::open(zip).ok()?).ok()
}
