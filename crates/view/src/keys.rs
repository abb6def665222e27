//! Which key works which bit of which input, and what the design sees of it.

use super::Control;
use minifb::Key;

/// Switches take these in order, so that the key of a lone input's bit is its number in hex.
#[rustfmt::skip]
const SPARE: [Key; 36] = {
    use Key::*;
    [
        Key0, Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, A, B, C, D, E, F, G, H, I,
        J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
    ]
};
/// Buttons start here, which leaves the hex digits to switches.
const FIRST_BUTTON: Key = Key::J;
/// Taps beyond these are forgotten, lest a slow design go on moving long after them.
const MOST_WAITING_TAPS: u8 = 8;

/// A control and the state of its keys.
pub(super) struct KeyedInput<'a> {
    pub control: &'a Control,
    /// The least significant first.
    pub bits: Vec<KeyedBit>,
}

pub(super) struct KeyedBit {
    pub key: Option<Key>,
    /// A switch's position, or whether a button is down.
    on: bool,
    /// Presses of a button that the design has yet to see.
    waiting_taps: u8,
    /// What the design saw in the last frame.
    seen: bool,
}

pub(super) fn assign(controls: &[Control]) -> Vec<KeyedInput<'_>> {
    let mut inputs: Vec<_> = controls.iter().map(KeyedInput::new).collect();
    let mut spare = SPARE.to_vec();
    let mut arrows = vec![Key::Up, Key::Down, Key::Left, Key::Right];
    // Narrow inputs choose first, so that one wide bus does not take every key.
    let mut order: Vec<_> = inputs.iter_mut().collect();
    order.sort_by_key(|input| input.bits.len() > 16);
    for KeyedInput { control, bits } in order {
        let arrow = if bits.len() == 1 {
            arrow_for(&control.name)
        } else {
            None
        };
        if let Some(index) = arrows.iter().position(|&key| Some(key) == arrow) {
            bits[0].key = Some(arrows.remove(index));
            continue;
        }
        for bit in bits {
            let suits = |key: &Key| !control.is_button || *key >= FIRST_BUTTON;
            let index = spare.iter().position(suits).unwrap_or(0);
            bit.key = (index < spare.len()).then(|| spare.remove(index));
        }
    }
    inputs
}

/// The arrow key for a name such as `up`, `btn_up`, `i_left_button` or `BTNL`.
fn arrow_for(name: &str) -> Option<Key> {
    Some([Key::Up, Key::Down, Key::Left, Key::Right][pinout::arrow(name)?])
}

impl<'a> KeyedInput<'a> {
    fn new(control: &'a Control) -> Self {
        let bit = |index| {
            let on = control.initial >> index & 1 == 1;
            KeyedBit {
                key: None,
                on,
                waiting_taps: 0,
                seen: on,
            }
        };
        let bits = (0..control.width.min(u64::BITS)).map(bit).collect();
        Self { control, bits }
    }

    pub fn key_moved(&mut self, key: Key, down: bool) {
        for bit in self.bits.iter_mut().filter(|bit| bit.key == Some(key)) {
            if self.control.is_button {
                bit.on = down;
                bit.waiting_taps = (bit.waiting_taps + u8::from(down)).min(MOST_WAITING_TAPS);
            } else {
                bit.on ^= down;
            }
        }
    }

    /// The value for the next frame. Each tap lasts a frame, with a frame's release between two.
    pub fn advance(&mut self) -> u64 {
        let mut value = 0;
        for (index, bit) in self.bits.iter_mut().enumerate() {
            if bit.waiting_taps > 0 {
                bit.seen = !bit.seen;
                bit.waiting_taps -= u8::from(bit.seen);
            } else {
                bit.seen = bit.on;
            }
            value |= u64::from(bit.seen) << index;
        }
        value
    }
}

impl KeyedBit {
    pub fn is_lit(&self) -> bool {
        self.on || self.waiting_taps > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::control;

    #[test]
    fn directions_are_known_by_their_usual_names() {
        for name in ["left", "btnL", "BTNL", "btn_left", "i_left_button", "KEY_L"] {
            assert_eq!(arrow_for(name), Some(Key::Left), "{name}");
        }
        for name in ["r", "btnC", "update", "left_score", "btn"] {
            assert_eq!(arrow_for(name), None, "{name}");
        }
    }

    #[test]
    fn no_key_is_given_twice_and_a_wide_bus_gets_what_is_left() {
        let controls = [
            control("data", 100, false),
            control("sw", 2, false),
            control("up", 1, true),
            control("btnU", 1, true),
        ];
        let inputs = assign(&controls);
        let keys = |i: usize| Vec::from_iter(inputs[i].bits.iter().filter_map(|bit| bit.key));
        assert_eq!(keys(1), [Key::Key0, Key::Key1]);
        assert_eq!((keys(2), keys(3)), (vec![Key::Up], vec![Key::J]));
        assert_eq!(keys(0).len(), SPARE.len() - 3);
    }

    #[test]
    fn every_quick_tap_is_seen_and_a_held_button_stays_down() {
        let controls = [control("up", 1, true)];
        let up = &mut assign(&controls)[0];
        for down in [true, false, true, false] {
            up.key_moved(Key::Up, down);
        }
        assert_eq!([(); 5].map(|()| up.advance()), [1, 0, 1, 0, 0]);
        up.key_moved(Key::Up, true);
        assert_eq!([(); 3].map(|()| up.advance()), [1, 1, 1]);
        up.key_moved(Key::Up, false);
        assert_eq!(up.advance(), 0);
    }

    #[test]
    fn a_switch_toggles_from_its_initial_value() {
        let controls = [Control {
            initial: 0b101,
            ..control("sw", 3, false)
        }];
        let sw = &mut assign(&controls)[0];
        for key in [Key::Key0, Key::Key1] {
            sw.key_moved(key, true);
            sw.key_moved(key, false);
        }
        assert_eq!(sw.advance(), 0b110);
    }
}
