//! Bytes on a serial line: 8 data bits, no parity and one stop bit.

use crate::levels::{Batch, Levels};
use crate::units::Ticks;
use anyhow::{Context, Result, bail};
use std::collections::VecDeque;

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

/// The text that gives these bytes.
pub fn escaped(bytes: &[u8]) -> String {
    let text = |&byte: &u8| match byte {
        b'\'' | b'"' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    bytes.iter().map(text).collect()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Transmitter {
    /// Each with the tick before which it does not start, in order.
    bytes: VecDeque<(Ticks, u8)>,
    /// The next of the first byte.
    bit: u32,
    /// When the last bit that was started ends.
    pub free_from: f64,
}

impl Transmitter {
    pub fn add(&mut self, start: Ticks, text: &[u8]) {
        let place = self.bytes.partition_point(|(tick, _)| *tick <= start);
        let mut later = self.bytes.split_off(place);
        self.bytes.extend(text.iter().map(|&byte| (start, byte)));
        self.bytes.append(&mut later);
    }

    pub fn due(&self) -> Option<f64> {
        Some(self.free_from.max(self.bytes.front()?.0 as f64))
    }

    /// Whether a text that has started has yet to arrive.
    pub fn is_sending(&self, now: Ticks) -> bool {
        (now as f64) < self.free_from || self.bytes.front().is_some_and(|it| it.0 < now)
    }

    /// The level of the bit that is due.
    pub fn step(&mut self, bit_ticks: f64) -> Option<bool> {
        let word = 1 << 9 | u16::from(self.bytes.front()?.1) << 1;
        let level = word >> self.bit & 1 == 1;
        (self.free_from, self.bit) = (self.due()? + bit_ticks, (self.bit + 1) % 10);
        if self.bit == 0 {
            self.bytes.pop_front();
        }
        Some(level)
    }
}

/// Samples each bit in its middle, as a UART does.
#[derive(Clone, Debug, Default)]
pub(super) struct Receiver {
    is_high: bool,
    /// While a byte comes in: the middle of its next bit, and its bits so far, after a leading 1.
    incoming: Option<(f64, u16)>,
    /// The other pins, at their last change.
    video: Option<Levels>,
    pub received: Vec<u8>,
    pub has_framing_error: bool,
}

impl Receiver {
    pub fn at_its_level(&self) -> Self {
        Self {
            is_high: self.is_high,
            ..Self::default()
        }
    }

    /// Takes the line's changes out of a batch.
    pub fn listen(&mut self, batch: &mut Batch, bit_ticks: f64) {
        let start = batch.start;
        batch.changes.retain_mut(|change| {
            if change.levels.has(Levels::TX) != self.is_high {
                let tick = (start + u64::from(change.offset)) as f64;
                self.sample_until(tick, bit_ticks);
                if self.is_high && self.incoming.is_none() {
                    self.incoming = Some((tick + bit_ticks / 2.0, 1));
                }
                self.is_high = !self.is_high;
            }
            change.levels.0 &= !Levels::TX;
            self.video.replace(change.levels) != Some(change.levels)
        });
        self.sample_until(batch.end as f64, bit_ticks);
    }

    fn sample_until(&mut self, end: f64, bit_ticks: f64) {
        while let Some((middle, bits)) = self.incoming.take_if(|(middle, _)| *middle < end) {
            let is_the_stop_bit = bits >> 9 == 1;
            if is_the_stop_bit && self.is_high {
                self.received.push((bits as u8).reverse_bits());
            } else if is_the_stop_bit || bits == 1 && self.is_high {
                self.has_framing_error = true;
            } else {
                self.incoming = Some((middle + bit_ticks, bits << 1 | u16::from(self.is_high)));
            }
        }
    }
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
    fn any_bytes_can_be_written_as_a_text() {
        let bytes = Vec::from_iter(0..=255);
        assert_eq!(unescaped(&escaped(&bytes)).unwrap(), bytes);
    }
}
