//! Every press and release in the window. Polling the keys' levels would miss a tap between two frames.

use minifb::{InputCallback, Key};
use std::collections::HashSet;
use std::sync::mpsc::{self, Receiver, Sender};

pub(super) struct Events {
    events: Receiver<(Key, bool)>,
    held: HashSet<Key>,
    had_focus: bool,
}

pub(super) struct Listener(Sender<(Key, bool)>);

impl InputCallback for Listener {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, down: bool) {
        // Nobody listens while the window closes.
        self.0.send((key, down)).ok();
    }
}

impl Events {
    /// With the listener to give to the window.
    pub fn new() -> (Self, Listener) {
        let (sender, events) = mpsc::channel();
        let events = Self {
            events,
            held: HashSet::new(),
            had_focus: false,
        };
        (events, Listener(sender))
    }

    /// The keys that went down or up since the last call, without auto-repeat.
    pub fn moves(&mut self, has_focus: bool) -> Vec<(Key, bool)> {
        let is_change = |&(key, down): &(Key, bool)| {
            if down {
                self.held.insert(key)
            } else {
                self.held.remove(&key)
            }
        };
        let mut moves: Vec<_> = self.events.try_iter().filter(is_change).collect();
        // Their releases will go to another window.
        if self.had_focus && !has_focus {
            moves.extend(self.held.drain().map(|key| (key, false)));
        }
        self.had_focus = has_focus;
        moves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_repeat_is_ignored_and_losing_focus_releases_the_keys() {
        let (mut events, mut listener) = Events::new();
        for _ in 0..3 {
            listener.set_key_state(Key::Up, true);
        }
        assert_eq!(events.moves(true), [(Key::Up, true)]);
        assert_eq!(events.moves(false), [(Key::Up, false)]);
    }
}
