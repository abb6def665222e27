//! Every press and release in the window. Polling the keys' levels would miss a tap between two frames.

use minifb::{InputCallback, Key};
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

/// Its clones share their keys, so that one can be given to the window.
#[derive(Clone, Default)]
pub struct Events(Rc<RefCell<Keys>>);

#[derive(Default)]
struct Keys {
    moves: Vec<(Key, bool)>,
    held: HashSet<Key>,
    had_focus: bool,
}

impl InputCallback for Events {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, down: bool) {
        let Keys { moves, held, .. } = &mut *self.0.borrow_mut();
        if down && held.insert(key) || !down && held.remove(&key) {
            moves.push((key, down));
        }
    }
}

impl Events {
    /// The keys that went down or up since the last call, without auto-repeat.
    pub fn moves(&self, has_focus: bool) -> Vec<(Key, bool)> {
        let keys = &mut *self.0.borrow_mut();
        // Their releases will go to another window.
        if keys.had_focus && !has_focus {
            keys.moves.extend(keys.held.drain().map(|key| (key, false)));
        }
        keys.had_focus = has_focus;
        std::mem::take(&mut keys.moves)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_repeat_is_ignored_and_losing_focus_releases_the_keys() {
        let mut events = Events::default();
        for _ in 0..3 {
            events.set_key_state(Key::Up, true);
        }
        assert_eq!(events.moves(true), [(Key::Up, true)]);
        assert_eq!(events.moves(false), [(Key::Up, false)]);
    }
}
