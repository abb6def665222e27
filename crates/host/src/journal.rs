//! The paths that a result depends on, so that a cache can tell when it is out of date.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Changes whenever a file is written or replaced, or a folder gains or loses an entry.
#[derive(Clone, Debug, Hash)]
pub struct Stamp([i64; 6]);

impl Stamp {
    /// `None` if there is nothing there, which a result may depend on too.
    pub fn of(path: &Path) -> Option<Self> {
        let facts = path.metadata().ok()?;
        Some(Self([
            facts.ino() as i64,
            facts.len() as i64,
            facts.mtime(),
            facts.mtime_nsec(),
            facts.ctime(),
            facts.ctime_nsec(),
        ]))
    }
}

/// Each path as it was when it was first looked at. Its clones write in the same journal.
#[derive(Clone, Debug, Default)]
pub struct Journal(Arc<Mutex<BTreeMap<PathBuf, Option<Stamp>>>>);

impl Journal {
    pub fn add(&self, path: &Path) {
        if let (Ok(mut stamps), Ok(path)) = (self.0.lock(), std::path::absolute(path)) {
            stamps.entry(path).or_insert_with_key(|it| Stamp::of(it));
        }
    }

    pub fn stamps(&self) -> BTreeMap<PathBuf, Option<Stamp>> {
        self.0.lock().map_or(BTreeMap::new(), |all| all.clone())
    }
}
