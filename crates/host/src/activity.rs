//! What is taking the time just now, for whoever shows progress.

use std::sync::{Mutex, MutexGuard, PoisonError};

static UNDER_WAY: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());

/// Lasts until it is dropped.
pub struct Activity(&'static str);

fn under_way() -> MutexGuard<'static, Vec<&'static str>> {
    UNDER_WAY.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(what: &'static str) -> Activity {
    under_way().push(what);
    Activity(what)
}

pub fn latest() -> Option<&'static str> {
    under_way().last().copied()
}

impl Drop for Activity {
    fn drop(&mut self) {
        let mut all = under_way();
        if let Some(own) = all.iter().rposition(|what| *what == self.0) {
            all.remove(own);
        }
    }
}
