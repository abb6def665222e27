//! The paths that a result depends on, so that a cache, or the workbench, can tell when it is out of date.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Changes whenever a file is written or replaced, or a folder gains or loses an entry.
/// It is `None` if there is nothing there, which a result may depend on too.
type Stamp = Option<(u64, u64, [i64; 4])>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    let it = path.metadata().ok()?;
    let times = [it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()];
    Some((it.ino(), it.len(), times))
}

/// Each path as it was when it was first looked at. Its clones write in the same journal.
#[derive(Clone, Debug, Default)]
pub struct Journal(Arc<Mutex<BTreeMap<PathBuf, Stamp>>>);

impl Journal {
    pub fn add(&self, path: &Path) {
        if let (Ok(mut stamps), Ok(path)) = (self.0.lock(), std::path::absolute(path)) {
            stamps.entry(path).or_insert_with_key(|it| stamp(it));
        }
    }

    /// The paths that have changed since they were added, or since this was last asked.
    pub fn changes(&self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        if let Ok(mut stamps) = self.0.lock() {
            for (path, known) in stamps.iter_mut() {
                let now = stamp(path);
                changed.extend((std::mem::replace(known, now) != now).then(|| path.clone()));
            }
        }
        changed
    }

    /// One that is written apart from this.
    pub fn copy(&self) -> Self {
        Self(Arc::new(Mutex::new(self.stamps())))
    }

    pub(crate) fn stamps(&self) -> BTreeMap<PathBuf, Stamp> {
        self.0.lock().map_or(BTreeMap::new(), |all| all.clone())
    }
}
