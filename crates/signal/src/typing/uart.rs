//! Bytes on a serial line: 8 data bits, no parity and one stop bit.

use super::{Line, Waveform};
use anyhow::{Context, Result, bail};

/// The bytes of a text that may have `\n`, `\r`, `\t`, `\\` and `\xNN` in it.
pub(super) fn unescaped(text: &str) -> Result<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, length) = match escape.chars().next() {
            Some('n') => (b'\n', 1),
            Some('r') => (b'\r', 1),
            Some('t') => (b'\t', 1),
            Some('\\') => (b'\\', 1),
            Some('x') => {
                let digits = escape.get(1..3).filter(|digits| !digits.starts_with('+'));
                let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
                (byte.context(r"`\x` takes two hex digits, as in `\x1B`")?, 3)
            }
            _ => bail!(r"a backslash must start `\n`, `\r`, `\t`, `\\` or `\xNN`"),
        };
        bytes.push(byte);
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

pub fn waveform(bytes: &[u8], baud: u32) -> Waveform {
    let mut wave = Waveform::default();
    for &byte in bytes {
        let word = 1 << 9 | u16::from(byte) << 1;
        for bit in 0..10 {
            wave.hold(Line::Uart, word >> bit & 1 == 1, 1.0 / f64::from(baud));
        }
    }
    wave
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_give_any_byte() {
        assert_eq!(unescaped(r"a\r\n\\\xFFé").unwrap(), b"a\r\n\\\xFF\xC3\xA9");
        for bad in [r"\", r"\q", r"\x4", r"\xé", r"\x+1"] {
            assert!(unescaped(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_byte_takes_ten_bits_with_its_lowest_first() {
        let wave = waveform(b"A", 1);
        let levels = Vec::from_iter(wave.levels.iter().map(|(_, _, level)| u8::from(*level)));
        assert_eq!(levels, [0, 1, 0, 0, 0, 0, 0, 1, 0, 1]);
        assert_eq!(wave.seconds, 10.0);
    }
}
