//! Builds, kept outside the user's folder. An entry is made under a temporary name and then
//! renamed, so one that exists is whole, whatever was killed and whatever runs alongside.

use crate::archive::{self, MOST_BYTES};
use crate::files::{self, hex};
use crate::journal::{Journal, stamp};
use anyhow::{Context, Result, bail};
use sha2::{Digest, Sha256};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tempfile::TempDir;

const ENTRIES_KEPT: usize = 300;
/// Anything used this recently may be in use now.
const GRACE: Duration = Duration::from_secs(3600);
/// The name and text of the file in each folder that we made. No other folder is ever removed.
/// Backup programs, and our own search for sources, pass over a folder that has it.
const TAG: (&str, &str) = (
    "CACHEDIR.TAG",
    "Signature: 8a477f597d28d172789f06886806bc55\n# vgabench made this folder, and may remove it.\n",
);

struct Fingerprint(Sha256);

impl Hasher for Fingerprint {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("the whole digest is used")
    }
}

pub fn digest(key: &impl Hash) -> String {
    let mut fingerprint = Fingerprint(Sha256::new());
    key.hash(&mut fingerprint);
    hex(&fingerprint.0.finalize()[..16])
}

/// Changes whenever this program does.
pub fn own_identity() -> Option<(u64, SystemTime)> {
    let facts = std::env::current_exe().ok()?.metadata().ok()?;
    Some((facts.len(), facts.modified().ok()?))
}

pub fn path_of(kind: &str, key: &impl Hash) -> PathBuf {
    files::cache_folder().join(format!("{kind}-{}", digest(key)))
}

/// The folder for `key`, which `fill` makes unless it is there already.
pub fn entry(
    kind: &str,
    key: &impl Hash,
    fill: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let (cache, entry) = (files::cache_folder(), path_of(kind, key));
    if !entry.is_dir() {
        let shown = cache.display();
        let unusable = format!(
            "cannot use {shown} for builds; set VGABENCH_CACHE to a folder that you can write to"
        );
        // The lock only saves doing the same work twice.
        let lock_file = entry.with_extension("lock");
        let lock = fs::create_dir_all(&cache).and_then(|()| File::create(&lock_file));
        let lock = lock.context(unusable)?;
        let _ = lock.lock();
        let made = make(&entry, fill);
        let _ = fs::remove_file(lock_file);
        made?;
        prune(&cache);
    }
    let _ = File::open(&entry).and_then(|folder| folder.set_modified(SystemTime::now()));
    Ok(entry)
}

/// As [`entry`], where only `fill` can tell which files it depends on. They go into its journal,
/// and the entry serves for as long as none of them changes.
pub fn entry_by_journal(
    kind: &str,
    key: &impl Hash,
    fill: impl FnOnce(&Path, Journal) -> Result<()>,
) -> Result<PathBuf> {
    let list = entry("inputs", key, |_| Ok(()))?.join("paths");
    let journal = Journal::default();
    let listed = fs::read(&list).unwrap_or_default();
    for path in listed.split(|&byte| byte == 0).filter(|it| !it.is_empty()) {
        journal.add(Path::new(OsStr::from_bytes(path)));
    }
    let known = (key, journal.stamps());
    if path_of(kind, &known).is_dir() {
        return entry(kind, &known, |_| {
            bail!("the cache was cleared meanwhile; try again")
        });
    }
    let (journal, made) = (Journal::default(), draft()?);
    fill(made.path(), journal.clone())?;
    let stamps = journal.stamps();
    let paths = Vec::from_iter(stamps.keys().map(|path| path.as_os_str().as_bytes()));
    crate::output::replace(&list, |file| Ok(file.write_all(&paths.join(&0))?))?;
    entry(kind, &(key, &stamps), |folder| {
        fs::remove_file(folder.join(TAG.0))?;
        Ok(fs::rename(made.path(), folder)?)
    })
}

/// The folder that holds what a zip does, or the one folder that holds it all.
pub fn unpacked(zip: &Path) -> Result<PathBuf> {
    let name = zip.file_name().unwrap_or_default();
    let path = (zip.canonicalize()).with_context(|| format!("cannot open {}", zip.display()))?;
    let unpack = |to: &Path| archive::unpack(zip, zip, &to.join(name), &mut { MOST_BYTES });
    let folder = entry("zip", &(stamp(&path), path), unpack)?;
    Ok(archive::innermost(&folder.join(name)))
}

/// A folder for work in hand. What a kill leaves of it is cleared away later.
pub fn draft() -> Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    let draft = builder.prefix("draft-").tempdir_in(files::cache_folder())?;
    fs::write(draft.path().join(TAG.0), TAG.1)?;
    Ok(draft)
}

fn make(entry: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    if entry.is_dir() {
        return Ok(());
    }
    let draft = draft()?;
    fill(draft.path())?;
    match fs::rename(draft.path(), entry) {
        Err(_) if entry.is_dir() => Ok(()),
        renamed => Ok(renamed?),
    }
}

/// Removes the least recently used entries, and drafts that a killed run left.
fn prune(cache: &Path) {
    let aged = |entry: fs::DirEntry| {
        let is_ours = fs::read(entry.path().join(TAG.0)).ok()? == TAG.1.as_bytes();
        let age = entry.metadata().ok()?.modified().ok()?.elapsed().ok()?;
        let is_draft = entry.file_name().as_bytes().starts_with(b"draft-");
        (is_ours && entry.file_type().ok()?.is_dir()).then(|| (age, is_draft, entry.path()))
    };
    let mut entries = Vec::from_iter(files::entries(cache).filter_map(aged));
    entries.sort();
    for (rank, (age, is_draft, path)) in entries.into_iter().enumerate() {
        // Moved into a draft first, so that a kill half-way leaves no broken entry.
        if age > GRACE
            && (is_draft || rank >= ENTRIES_KEPT)
            && let Ok(doomed) = draft()
        {
            let _ = fs::rename(&path, doomed.path().join("old"));
        }
    }
}
