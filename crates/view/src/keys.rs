//! Which key works which bit of which input, and what the design sees of it.

use crate::Control;

/// In the order of [`pinout::arrow`].
const ARROWS: [&str; 4] = ["Up", "Down", "Left", "Right"];
/// Buttons start here, which leaves the hex digits to switches.
const FIRST_BUTTON: &str = "J";
/// Taps beyond these are forgotten, lest a slow design go on moving long after them.
const MOST_WAITING_TAPS: u8 = 8;

/// A control and the state of its keys.
pub struct Input<'a> {
    pub control: &'a Control,
    /// The least significant first.
    pub bits: Vec<Bit>,
    /// What the design saw in the last frame, if there was one.
    seen: Option<u64>,
}

#[derive(Default)]
pub struct Bit {
    /// Such as `7`, `J` or `Up`.
    pub key: Option<String>,
    /// A switch's position, or whether a button is down.
    on: bool,
    /// Presses of a button that the design has yet to see.
    waiting_taps: u8,
}

pub fn assign(controls: &[Control]) -> Vec<Input<'_>> {
    let mut inputs = Vec::from_iter(controls.iter().map(Input::new));
    // Switches take these in order, so that the key of a lone input's bit is its number in hex.
    let mut spare = Vec::from_iter(('0'..='9').chain('A'..='Z').map(String::from));
    let mut arrows = ARROWS.map(Some);
    // Narrow inputs choose first, so that one wide bus does not take every key.
    let mut order = Vec::from_iter(&mut inputs);
    order.sort_by_key(|input| input.bits.len() > 16);
    for Input { control, bits, .. } in order {
        if let [bit] = &mut bits[..]
            && let Some(arrow) = pinout::arrow(&control.name).and_then(|way| arrows[way].take())
        {
            bit.key = Some(arrow.to_owned());
            continue;
        }
        for bit in bits {
            let suits = |key: &String| !control.is_button || key.as_str() >= FIRST_BUTTON;
            let index = spare.iter().position(suits).unwrap_or(0);
            bit.key = (index < spare.len()).then(|| spare.remove(index));
        }
    }
    inputs
}

impl<'a> Input<'a> {
    fn new(control: &'a Control) -> Self {
        let bit = |index| Bit {
            on: control.initial >> index & 1 == 1,
            ..Bit::default()
        };
        Self {
            control,
            bits: (0..control.width.min(u64::BITS)).map(bit).collect(),
            seen: None,
        }
    }

    pub fn key_moved(&mut self, key: &str, down: bool) {
        for bit in (self.bits.iter_mut()).filter(|bit| bit.key.as_deref() == Some(key)) {
            if self.control.is_button {
                bit.on = down;
                bit.waiting_taps = (bit.waiting_taps + u8::from(down)).min(MOST_WAITING_TAPS);
            } else {
                bit.on ^= down;
            }
        }
    }

    /// The value for the next frame, if it is new. Each tap lasts a frame, with a frame's release between two.
    pub fn advance(&mut self) -> Option<u64> {
        let (last, mut value) = (self.seen.unwrap_or(self.control.initial), 0);
        for (index, bit) in self.bits.iter_mut().enumerate() {
            let mut is_set = bit.on;
            if bit.waiting_taps > 0 {
                is_set = last >> index & 1 == 0;
                bit.waiting_taps -= u8::from(is_set);
            }
            value |= u64::from(is_set) << index;
        }
        (self.seen.replace(value) != Some(value)).then_some(value)
    }
}

impl Bit {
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
        let key = |name| assign(&[control(name, 1, true)])[0].bits[0].key.clone();
        for name in ["left", "btnL", "BTNL", "btn_left", "i_left_button", "KEY_L"] {
            assert_eq!(key(name).unwrap(), "Left", "{name}");
        }
        for name in ["r", "btnC", "update", "left_score", "btn"] {
            assert_eq!(key(name).unwrap(), FIRST_BUTTON, "{name}");
        }
    }

    #[test]
    fn no_key_is_given_twice_and_a_wide_bus_gets_what_is_left() {
        let controls = [("data", 100), ("sw", 2), ("up", 1), ("btnU", 1)];
        let controls = controls.map(|(name, width)| control(name, width, width == 1));
        let keys = |input: Input| String::from_iter(input.bits.into_iter().flat_map(|it| it.key));
        let keys = Vec::from_iter(assign(&controls).into_iter().map(keys));
        assert_eq!(keys, ["23456789ABCDEFGHIKLMNOPQRSTUVWXYZ", "01", "Up", "J"]);
    }

    #[test]
    fn every_quick_tap_is_seen_and_a_held_button_stays_down() {
        let controls = [control("up", 1, true)];
        let up = &mut assign(&controls)[0];
        for down in [true, false, true, false] {
            up.key_moved("Up", down);
        }
        assert_eq!([(); 4].map(|()| up.advance()), [1, 0, 1, 0].map(Some));
        assert_eq!(up.advance(), None);
        up.key_moved("Up", true);
        assert_eq!([(); 3].map(|()| up.advance()), [Some(1), None, None]);
        up.key_moved("Up", false);
        assert_eq!(up.advance(), Some(0));
    }

    #[test]
    fn a_switch_toggles_from_its_initial_value() {
        let mut controls = [control("sw", 3, false)];
        controls[0].initial = 0b101;
        let sw = &mut assign(&controls)[0];
        for (key, down) in [("0", true), ("0", false), ("1", true), ("1", false)] {
            sw.key_moved(key, down);
        }
        assert_eq!(sw.advance(), Some(0b110));
    }
}
