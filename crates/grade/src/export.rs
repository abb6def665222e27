//! A class's folder or zip, read one file at a time, so that no limit applies to the whole.

use crate::WORDS;
use crate::outline::{LARGEST_SOURCE, Outline, is_a_source};
use anyhow::{Context, Result, ensure};
use host::archive::{self, MOST_ENTRIES, damaged, too_large};
use host::files::extension;
use itertools::Itertools;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use zip::ZipArchive;

const DEEPEST: usize = 64;

/// What a folder holds, by path.
type Listing = BTreeMap<PathBuf, Facts>;
type Zip = Mutex<ZipArchive<BufReader<File>>>;

enum Export {
    Folder(PathBuf),
    Zip(Zip, BTreeMap<PathBuf, Listing>),
}

/// What is neither a file nor a folder, such as a link, is never followed or read.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub is_file: bool,
    pub is_folder: bool,
    /// In seconds, to compare with others of the same export.
    pub modified: u64,
    size: u64,
    place_in_zip: usize,
}

#[derive(Clone)]
pub struct Entry {
    export: Arc<Export>,
    /// Below the export's root.
    pub path: PathBuf,
    pub name: String,
    pub facts: Facts,
}

/// What lies directly in a folder or a zip.
pub fn open(path: &Path) -> Result<Vec<Entry>> {
    let cannot_open = || format!("cannot open {}", path.display());
    let export = if path.is_file() {
        index(File::open(path).with_context(cannot_open)?, path)?
    } else {
        fs::read_dir(path).with_context(cannot_open)?;
        Export::Folder(path.to_owned())
    };
    Arc::new(export).entries(Path::new(""))
}

fn index(file: File, path: &Path) -> Result<Export> {
    let mut zip = ZipArchive::new(BufReader::new(file)).with_context(|| damaged(path))?;
    let mut folders = BTreeMap::<_, Listing>::new();
    for place in 0..zip.len() {
        let file = zip.by_index_raw(place).with_context(|| damaged(path))?;
        let name = file.name()?.replace('\\', "/");
        let mut facts = Facts {
            is_file: !name.ends_with('/') && !file.is_symlink(),
            is_folder: name.ends_with('/'),
            modified: archive::seconds(file.last_modified()),
            size: file.size(),
            place_in_zip: place,
        };
        // No name leads out of the folder that it starts in.
        let is_a_name = |part: &&str| !["", ".", ".."].contains(part);
        let whole = PathBuf::from_iter(name.split('/').filter(is_a_name).take(DEEPEST));
        for (inner, folder) in whole.ancestors().tuple_windows() {
            let listing = folders.entry(folder.to_owned()).or_default();
            listing.entry(inner.to_owned()).or_insert(facts);
            (facts.is_file, facts.is_folder) = (false, true);
        }
    }
    Ok(Export::Zip(Mutex::new(zip), folders))
}

impl Export {
    /// Only the links directly in the export are followed, since those are the instructor's own.
    fn listing(&self, folder: &Path) -> io::Result<Listing> {
        let root = match self {
            Self::Folder(root) => root,
            Self::Zip(_, folders) => return Ok(folders.get(folder).cloned().unwrap_or_default()),
        };
        let mut listing = Listing::new();
        for found in fs::read_dir(root.join(folder))? {
            let found = found?;
            let metadata = match (folder == Path::new("")).then(|| found.path().metadata()) {
                Some(Ok(target)) => target,
                _ => found.metadata()?,
            };
            let facts = Facts {
                is_file: metadata.is_file(),
                is_folder: metadata.is_dir(),
                modified: metadata.mtime().max(0) as u64,
                size: metadata.len(),
                place_in_zip: 0,
            };
            listing.insert(folder.join(found.file_name()), facts);
        }
        Ok(listing)
    }

    fn entries(self: &Arc<Self>, folder: &Path) -> Result<Vec<Entry>> {
        let listing = self.listing(folder).with_context(|| cannot_read(folder))?;
        let entries = listing.into_iter().map(|(path, facts)| Entry {
            export: self.clone(),
            name: path.file_name().unwrap_or_default().display().to_string(),
            path,
            facts,
        });
        let is_litter = |entry: &Entry| WORDS.has("litter", &entry.name);
        Ok(entries.filter(|entry| !is_litter(entry)).collect())
    }
}

impl Entry {
    pub fn is_a_zip(&self) -> bool {
        self.facts.is_file && extension(&self.path) == "zip"
    }

    pub fn is_a_source(&self) -> bool {
        self.facts.is_file && is_a_source(&self.path)
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('.')
    }

    pub fn is_a_repository(&self) -> bool {
        let listing = self.export.listing(&self.path).unwrap_or_default();
        listing.contains_key(&self.path.join(".git"))
    }

    pub fn stem(&self) -> &str {
        match self.name.rsplit_once('.') {
            Some((stem, _)) if !self.facts.is_folder => stem,
            _ => &self.name,
        }
    }

    /// What a folder holds, in order.
    pub fn children(&self) -> Result<Vec<Self>> {
        self.export.entries(&self.path)
    }

    /// What lies directly in a zip, if it is one. It could be a whole class, so it may be very large.
    pub fn unzipped(&self) -> Option<Vec<Self>> {
        // The copy stays open, and so outlives its name.
        let mut copy = self.is_a_zip().then(tempfile::NamedTempFile::new)?.ok()?;
        self.copy(&mut copy, &mut (64 << 30)).ok()?;
        open(copy.path()).ok()
    }

    /// The files and links at or below it, outside hidden folders.
    pub fn below(&self) -> Result<Vec<Self>> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![self.clone()], 0);
        while let Some(next) = pending.pop() {
            seen += 1;
            ensure!(seen <= MOST_ENTRIES, too_large(&self.path));
            if !next.facts.is_folder {
                found.push(next);
            } else if seen == 1 || !next.is_hidden() {
                pending.extend(next.children()?.into_iter().rev());
            }
        }
        Ok(found)
    }

    /// Writes a file's bytes, and takes them out of `room`. The size that it states may be false.
    pub fn copy(&self, to: &mut dyn Write, room: &mut u64) -> Result<()> {
        let path = &self.path;
        ensure!(self.facts.size <= *room, too_large(path));
        let mut copy = |from: &mut dyn Read| io::copy(&mut from.take(*room + 1), to);
        let written = match &*self.export {
            Export::Folder(root) => File::open(root.join(path)).and_then(|mut it| copy(&mut it)),
            Export::Zip(zip, _) => {
                let mut zip = zip.lock().unwrap_or_else(PoisonError::into_inner);
                let file = zip.by_index(self.facts.place_in_zip);
                file.map_or_else(|error| Err(error.into()), |mut it| copy(&mut it))
            }
        };
        let written = written.with_context(|| cannot_read(path))?;
        *room = room.checked_sub(written).with_context(|| too_large(path))?;
        Ok(())
    }

    pub fn text(&self, mut most_bytes: u64) -> Result<String> {
        let mut bytes = Vec::new();
        self.copy(&mut bytes, &mut most_bytes)?;
        Ok(text::decode(&bytes))
    }

    pub fn outline(&self) -> Outline {
        if !self.is_a_source() {
            return Outline::default();
        }
        Outline::of(&self.path, self.text(LARGEST_SOURCE).unwrap_or_default())
    }
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
