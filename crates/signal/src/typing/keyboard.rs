//! A PS/2 keyboard: its keys, and its answers to the design's commands.

use super::ps2::{ACKNOWLEDGE, RESEND, SELF_TEST_PASSED};
use anyhow::{Context, Result};

const EXTENDED: u8 = 0xE0;
const RELEASED: u8 = 0xF0;
pub const SET_LEDS: u8 = 0xED;
/// Half a second, and then 10.9 times a second.
const USUAL_TYPEMATIC: u8 = 0x2B;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub name: &'static str,
    code: u16,
}

impl Key {
    pub fn named(name: &str) -> Result<Self> {
        let bare = match name.trim() {
            sign @ "-" => sign.to_owned(),
            words => words.replace(['-', '_', ' '], "").to_lowercase(),
        };
        let hint = "give a letter, a digit, a sign, or a name such as space, enter, escape, up, shift, f1 or kp8";
        let found = Self::find(|_, names| names.split(' ').any(|name| name == bare));
        found.with_context(|| format!("there is no key `{name}`; {hint}"))
    }

    /// The one that has this `KeyboardEvent.code`.
    pub fn of_browser_code(code: &str) -> Option<Self> {
        Self::find(|own, _| own == code)
    }

    fn find(is_it: impl Fn(&str, &str) -> bool) -> Option<Self> {
        include_str!("keys.txt").lines().find_map(|row| {
            let (code, rest) = row.split_once(' ')?;
            let (_, names) = rest.split_once(' ').filter(|it| is_it(it.0, it.1))?;
            Some(Self {
                name: names.split(' ').next()?,
                code: u16::from_str_radix(code, 16).ok()?,
            })
        })
    }

    pub(super) fn bytes(self, is_down: bool) -> Vec<u8> {
        let [prefix, code] = self.code.to_be_bytes();
        let mut bytes = Vec::from_iter((prefix == EXTENDED).then_some(EXTENDED));
        if !is_down {
            bytes.push(RELEASED);
        }
        bytes.push(code);
        bytes
    }
}

#[derive(Clone, Debug)]
pub(super) struct Keyboard {
    pub is_enabled: bool,
    typematic: u8,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            is_enabled: true,
            typematic: USUAL_TYPEMATIC,
        }
    }
}

impl Keyboard {
    pub fn takes_an_argument(command: u8) -> bool {
        matches!(command, SET_LEDS | 0xF0 | 0xF3)
    }

    pub fn answer(&mut self, command: u8, argument: Option<u8>) -> Vec<u8> {
        match (command, argument) {
            // Echo.
            (0xEE, _) => return vec![0xEE],
            // Which scan code set is in use. There is no other to change to.
            (0xF0, Some(0)) => return vec![ACKNOWLEDGE, 2],
            (0xF0, Some(2)) | (SET_LEDS, _) => {}
            // Its ID.
            (0xF2, _) => return vec![ACKNOWLEDGE, 0xAB, 0x83],
            (0xF3, Some(typematic)) => self.typematic = typematic,
            (0xF4, _) => self.is_enabled = true,
            // Disable, and set defaults.
            (0xF5, _) => (self.is_enabled, self.typematic) = (false, USUAL_TYPEMATIC),
            (0xF6, _) => *self = Self::default(),
            // These matter only to scan code set 3.
            (0xF7..=0xFA, _) => {}
            // Reset.
            (0xFF, _) => {
                *self = Self::default();
                return vec![ACKNOWLEDGE, SELF_TEST_PASSED];
            }
            _ => return vec![RESEND],
        }
        vec![ACKNOWLEDGE]
    }

    /// Until a key that is held first repeats.
    pub fn delay_seconds(&self) -> f64 {
        0.25 * f64::from(1 + (self.typematic >> 5 & 3))
    }

    pub fn repeat_seconds(&self) -> f64 {
        let (mantissa, exponent) = (8 + (self.typematic & 7), self.typematic >> 3 & 3);
        f64::from(mantissa << exponent) / 240.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extended_key_has_its_prefix_before_the_mark_of_a_release() {
        let up = Key::named("Up").unwrap();
        assert_eq!(up.bytes(true), [0xE0, 0x75]);
        assert_eq!(up.bytes(false), [0xE0, 0xF0, 0x75]);
    }

    #[test]
    fn every_name_finds_its_own_row_and_no_two_rows_share_a_code() {
        let mut codes = std::collections::BTreeSet::new();
        for row in include_str!("keys.txt").lines().skip(1) {
            let words = Vec::from_iter(row.split(' '));
            for name in &words[2..] {
                assert_eq!(Key::named(name).unwrap().name, words[2]);
            }
            assert_eq!(Key::of_browser_code(words[1]).unwrap().name, words[2]);
            assert!(codes.insert(words[0]), "{row}");
        }
        assert!(Key::named("What").is_err() && Key::named("").is_err());
    }
}
