//! What every tab is to show. Only the latest of each thing is kept, so no tab holds up the design.

use diagnostics::Shown;
use serde::Serialize;
use serde_json::{Value, json};
use signal::Timing;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tokio::sync::watch;

/// A design's files by the names that findings give them, as they were at one moment. The page is
/// given nothing else from the disk.
pub type Sources = BTreeMap<String, String>;

pub fn read_sources(files: impl IntoIterator<Item = PathBuf>) -> Sources {
    let read = |file: PathBuf| Some((file.display().to_string(), hdl::excerpt::whole(&file)?));
    files.into_iter().filter_map(read).collect()
}

#[derive(Clone, Default)]
pub struct Contents {
    /// `Panels` in `protocol.d.ts` has their names and shapes.
    pub panels: BTreeMap<&'static str, Arc<Value>>,
    pub picture: Option<(Arc<Shown>, Timing)>,
    /// Those of the design that drew the picture, which are older after an edit that does not build.
    pub sources_of_the_picture: Arc<Sources>,
    pub sources_of_the_report: Arc<Sources>,
}

impl Contents {
    /// Says whether that is a change.
    pub fn set(&mut self, panel: &'static str, value: impl Serialize) -> bool {
        let value = json!(value);
        let is_new = self.panels.get(panel).is_none_or(|old| **old != value);
        if is_new {
            self.panels.insert(panel, Arc::new(value));
        }
        is_new
    }
}

#[derive(Clone, Default)]
pub struct Display(watch::Sender<Contents>);

impl Display {
    pub fn set(&self, panel: &'static str, value: impl Serialize) {
        self.change(|contents| contents.set(panel, value));
    }

    /// Several things at once. `change` says whether it changed any.
    pub fn change(&self, change: impl FnOnce(&mut Contents) -> bool) {
        self.0.send_if_modified(change);
    }

    pub fn notice(&self, text: &str, is_error: bool) {
        // The same words, said again, are shown again.
        static NUMBER: AtomicU64 = AtomicU64::new(0);
        let number = NUMBER.fetch_add(1, Ordering::Relaxed);
        self.set(
            "notice",
            json!({"text": text, "is_error": is_error, "number": number}),
        );
    }

    pub fn complain(&self, error: &anyhow::Error) {
        self.notice(&host::files::as_shown(&format!("{error:#}")), true);
    }

    pub fn watch(&self) -> watch::Receiver<Contents> {
        self.0.subscribe()
    }
}
