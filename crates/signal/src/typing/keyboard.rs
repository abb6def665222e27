//! The keys of a PS/2 keyboard, and what it puts on its two wires.

use super::{Line, Waveform};
use anyhow::{Context, Result};

const EXTENDED: u8 = 0xE0;
const RELEASED: u8 = 0xF0;
/// A keyboard's clock runs at 10 to 16.7 kHz.
const BIT_SECONDS: f64 = 1.0 / 12_500.0;
/// Long enough for a receiver that finds the end of a byte by the silence after it.
const SECONDS_AFTER_A_BYTE: f64 = 600e-6;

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
        let key = |row: &'static str| {
            let (code, names) = row.split_once(' ')?;
            let key = Self {
                name: names.split(' ').next()?,
                code: u16::from_str_radix(code, 16).ok()?,
            };
            names.split(' ').any(|name| name == bare).then_some(key)
        };
        let hint = "give a letter, a digit, a sign, or a name such as space, enter, escape, up, shift, f1 or kp8";
        let found = include_str!("keys.txt").lines().find_map(key);
        found.with_context(|| format!("there is no key `{name}`; {hint}"))
    }

    fn bytes(self, is_down: bool) -> Vec<u8> {
        let [prefix, code] = self.code.to_be_bytes();
        let mut bytes = Vec::from_iter((prefix == EXTENDED).then_some(EXTENDED));
        if !is_down {
            bytes.push(RELEASED);
        }
        bytes.push(code);
        bytes
    }
}

/// Keys that go down, or up, one after the other.
pub fn waveform(moves: &[(Key, bool)]) -> Waveform {
    let mut wave = Waveform::default();
    for byte in moves.iter().flat_map(|(key, is_down)| key.bytes(*is_down)) {
        let odd_parity = u16::from(byte.count_ones() % 2 == 0);
        let word = 1 << 10 | odd_parity << 9 | u16::from(byte) << 1;
        for bit in 0..11 {
            wave.hold(Line::KeyboardData, word >> bit & 1 == 1, BIT_SECONDS / 4.0);
            wave.hold(Line::KeyboardClock, false, BIT_SECONDS / 2.0);
            wave.hold(Line::KeyboardClock, true, BIT_SECONDS / 4.0);
        }
        wave.seconds += SECONDS_AFTER_A_BYTE;
    }
    wave
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The data at each falling edge of the clock.
    fn heard(name: &str, is_down: bool) -> String {
        let (mut data, mut bits) = (true, String::new());
        for (_, line, level) in waveform(&[(Key::named(name).unwrap(), is_down)]).levels {
            match line {
                Line::KeyboardData => data = level,
                _ if !level => bits.push(if data { '1' } else { '0' }),
                _ => {}
            }
        }
        bits
    }

    #[test]
    fn a_byte_has_a_start_bit_its_lowest_bit_first_odd_parity_and_a_stop_bit() {
        assert_eq!(heard("A", true), "00011100001");
        assert_eq!(heard("w", false), ["00000111111", "01011100011"].concat());
    }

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
            for name in &words[1..] {
                assert_eq!(Key::named(name).unwrap().name, words[1]);
            }
            assert!(codes.insert(words[0]), "{row}");
        }
        assert!(Key::named("What").is_err() && Key::named("").is_err());
    }
}
