//! What is taking the time just now, for whoever shows progress.

use std::sync::{Arc, Mutex, Weak};

static STARTED: Mutex<Vec<Weak<&str>>> = Mutex::new(Vec::new());

/// It lasts until the result is dropped.
pub fn start(what: &'static str) -> Arc<&'static str> {
    let activity = Arc::new(what);
    if let Ok(mut started) = STARTED.lock() {
        started.retain(|other| other.strong_count() > 0);
        started.push(Arc::downgrade(&activity));
    }
    activity
}

pub fn latest() -> Option<&'static str> {
    Some(*STARTED.lock().ok()?.iter().rev().find_map(Weak::upgrade)?)
}
