//! A class's folder or zip, read one file at a time, so that no limit applies to the whole.

use anyhow::{Context, Result, ensure};
use host::archive;
use host::files;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use zip::ZipArchive;

const DEEPEST: usize = 64;
/// What file managers and Git leave about.
const LITTER: &str = ".DS_Store .git __MACOSX Thumbs.db desktop.ini";

pub(super) struct Export {
    root: PathBuf,
    zip: Option<Zip>,
}

struct Zip {
    archive: Mutex<ZipArchive<BufReader<File>>>,
    /// What each folder holds, by name.
    folders: BTreeMap<PathBuf, BTreeMap<String, Entry>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    File,
    Folder,
    /// Or anything else that is never followed or read.
    Link,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Below the export's root.
    pub path: PathBuf,
    pub name: String,
    pub form: Form,
    pub size: u64,
    /// In seconds, to compare with others of the same export.
    pub modified: u64,
    /// Its place in the zip.
    pub index: usize,
}

impl Entry {
    pub fn is_a_zip(&self) -> bool {
        self.form == Form::File && files::extension(&self.path) == "zip"
    }

    pub fn stem(&self) -> &str {
        let split = self
            .name
            .rsplit_once('.')
            .filter(|_| self.form != Form::Folder);
        split.map_or(&self.name, |(stem, _)| stem)
    }
}

impl Export {
    pub fn open(path: &Path) -> Result<Self> {
        let cannot_open = || format!("cannot open {}", path.display());
        let root = path.to_owned();
        if !path.is_file() {
            fs::read_dir(path).with_context(cannot_open)?;
            return Ok(Self { root, zip: None });
        }
        let file = BufReader::new(File::open(path).with_context(cannot_open)?);
        let mut archive = ZipArchive::new(file).with_context(|| archive::damaged(path))?;
        let mut folders = BTreeMap::<_, BTreeMap<_, _>>::new();
        for index in 0..archive.len() {
            let file = (archive.by_index_raw(index)).with_context(|| archive::damaged(path))?;
            let name = file.name()?.replace('\\', "/");
            // No name leads out of the folder that it starts in.
            let parts = name
                .split('/')
                .filter(|part| !["", ".", ".."].contains(part));
            let (mut parts, mut folder) = (parts.take(DEEPEST).peekable(), PathBuf::new());
            while let Some(part) = parts.next() {
                let form = match (
                    parts.peek().is_some() || name.ends_with('/'),
                    file.is_symlink(),
                ) {
                    (true, _) => Form::Folder,
                    (false, true) => Form::Link,
                    (false, false) => Form::File,
                };
                let entry = Entry {
                    path: folder.join(part),
                    name: part.to_owned(),
                    form,
                    size: file.size(),
                    modified: archive::seconds(file.last_modified()),
                    index,
                };
                let siblings = folders.entry(folder.clone()).or_default();
                siblings.entry(part.to_owned()).or_insert(entry);
                folder.push(part);
            }
        }
        let archive = Mutex::new(archive);
        let zip = Some(Zip { archive, folders });
        Ok(Self { root, zip })
    }

    /// What a folder holds, in order. Only the links directly in the export are followed, since
    /// those are the instructor's own.
    pub fn children(&self, folder: &Path) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if let Some(zip) = &self.zip {
            entries.extend(
                zip.folders
                    .get(folder)
                    .into_iter()
                    .flat_map(|all| all.values().cloned()),
            );
        } else {
            let cannot_read = || format!("cannot read {}", folder.display());
            for found in fs::read_dir(self.root.join(folder)).with_context(cannot_read)? {
                let found = found.with_context(cannot_read)?;
                let target = (folder == Path::new("")).then(|| found.path().metadata().ok());
                let facts = target.flatten().map_or_else(|| found.metadata(), Ok)?;
                entries.push(Entry {
                    path: folder.join(found.file_name()),
                    name: found.file_name().to_string_lossy().into_owned(),
                    form: match (facts.is_dir(), facts.is_file()) {
                        (true, _) => Form::Folder,
                        (_, true) => Form::File,
                        _ => Form::Link,
                    },
                    size: facts.len(),
                    modified: facts.mtime().max(0) as u64,
                    index: 0,
                });
            }
        }
        entries.retain(|entry| {
            !entry.name.starts_with("._") && !LITTER.split(' ').any(|name| name == entry.name)
        });
        entries.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(entries)
    }

    pub fn is_a_repository(&self, folder: &Path) -> bool {
        match &self.zip {
            Some(zip) => zip
                .folders
                .get(folder)
                .is_some_and(|all| all.contains_key(".git")),
            None => self.root.join(folder).join(".git").exists(),
        }
    }

    /// The files and links at or below an entry, outside hidden folders.
    pub fn below(&self, entry: &Entry) -> Result<Vec<Entry>> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![entry.clone()], 0);
        while let Some(next) = pending.pop() {
            seen += 1;
            ensure!(
                seen <= archive::MOST_ENTRIES,
                archive::too_large(&entry.path)
            );
            if next.form != Form::Folder {
                found.push(next);
            } else if seen == 1 || !next.name.starts_with('.') {
                pending.extend(self.children(&next.path)?.into_iter().rev());
            }
        }
        Ok(found)
    }

    /// Writes a file's bytes, and takes them out of `room`. The size that it states may be false.
    pub fn copy(&self, entry: &Entry, to: &mut dyn Write, room: &mut u64) -> Result<()> {
        ensure!(entry.size <= *room, archive::too_large(&entry.path));
        let mut copy = |from: &mut dyn Read| io::copy(&mut from.take(*room + 1), to);
        let written = match &self.zip {
            Some(zip) => {
                let mut archive = zip
                    .archive
                    .lock()
                    .unwrap_or_else(|poisoned| poisoned.into_inner());
                let file = archive.by_index(entry.index).map_err(io::Error::from);
                file.and_then(|mut file| copy(&mut file))
            }
            None => File::open(self.root.join(&entry.path)).and_then(|mut file| copy(&mut file)),
        };
        let written = written.with_context(|| format!("cannot read {}", entry.path.display()))?;
        *room = (room.checked_sub(written)).with_context(|| archive::too_large(&entry.path))?;
        Ok(())
    }

    pub fn text(&self, entry: &Entry, mut most_bytes: u64) -> Result<String> {
        let mut bytes = Vec::new();
        self.copy(entry, &mut bytes, &mut most_bytes)?;
        Ok(text::decode(&bytes))
    }
}
