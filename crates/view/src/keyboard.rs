//! The real keyboard as a design's PS/2 keyboard.

use signal::typing::Key;

/// At 60 frames a second, a keyboard's usual half a second, and then ten times a second.
const FRAMES_UNTIL_REPEAT: u32 = 30;
const FRAMES_A_REPEAT: u32 = 6;

#[derive(Default)]
pub struct Keyboard {
    /// What the design has yet to be told.
    moves: Vec<(Key, bool)>,
    held: Vec<Key>,
    /// The key that went down last repeats, in so many frames.
    repeating: Option<(Key, u32)>,
}

impl Keyboard {
    pub fn key_moved(&mut self, name: &str, is_down: bool) {
        if let Ok(key) = Key::named(name)
            && is_down != self.held.contains(&key)
        {
            self.moves.push((key, is_down));
            if is_down {
                self.held.push(key);
                self.repeating = Some((key, FRAMES_UNTIL_REPEAT));
            } else {
                self.held.retain(|other| *other != key);
                self.repeating.take_if(|(other, _)| *other == key);
            }
        }
    }

    /// What goes down or up in the next frame. One a frame, so that a design which looks once a
    /// frame sees the quickest tap.
    pub fn advance(&mut self) -> Option<(Key, bool)> {
        if !self.moves.is_empty() {
            return Some(self.moves.remove(0));
        }
        let (key, frames) = self.repeating.as_mut()?;
        *frames -= 1;
        if *frames > 0 {
            return None;
        }
        *frames = FRAMES_A_REPEAT;
        Some((*key, true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_key_repeats_until_it_is_released() {
        let mut keyboard = Keyboard::default();
        keyboard.key_moved("LeftShift", false);
        keyboard.key_moved("Key7", true);
        let sent = Vec::from_iter((0..40).filter(|_| keyboard.advance().is_some()));
        assert_eq!(sent, [0, 30, 36]);
        keyboard.key_moved("Key7", false);
        let sent = Vec::from_iter((0..40).filter_map(|_| keyboard.advance()));
        assert_eq!(sent, [(Key::named("7").unwrap(), false)]);
    }
}
