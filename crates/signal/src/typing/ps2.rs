//! A device's end of the two PS/2 wires. It makes the clock, whichever way a byte goes.

pub(super) const ACKNOWLEDGE: u8 = 0xFA;
pub(super) const RESEND: u8 = 0xFE;
pub(super) const SELF_TEST_PASSED: u8 = 0xAA;
/// The clock may run at 10 to 16.7 kHz.
const BIT_SECONDS: f64 = 1.0 / 12_500.0;
pub(super) const BYTE_SECONDS: f64 = 11.0 * BIT_SECONDS;
const STOP_BIT: u32 = 10;

/// Whether each wire is high, or let go.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wires {
    pub clock: bool,
    pub data: bool,
}

impl Wires {
    pub const AT_REST: Self = Self {
        clock: true,
        data: true,
    };
}

pub(super) enum Progress {
    /// The next step comes in so many seconds.
    Continues(f64),
    Sent,
    /// `None` if its parity or its stop bit is wrong.
    Received(Option<u8>),
    /// The design held the clock low.
    Inhibited,
}

/// One byte on its way. Each bit has three steps: data, the clock's fall and its rise.
#[derive(Clone, Debug)]
pub(super) struct Transfer {
    is_inward: bool,
    word: u16,
    steps: u32,
}

/// A start bit, the byte from its lowest bit up, odd parity and a stop bit.
fn word_of(byte: u8) -> u16 {
    let parity = u16::from(byte.count_ones().is_multiple_of(2));
    1 << STOP_BIT | parity << 9 | u16::from(byte) << 1
}

impl Transfer {
    pub fn sending(byte: u8) -> Self {
        Self {
            is_inward: false,
            word: word_of(byte),
            steps: 0,
        }
    }

    pub fn receiving() -> Self {
        Self {
            is_inward: true,
            word: 0,
            steps: 0,
        }
    }

    pub fn step(&mut self, seen: Wires, own: &mut Wires) -> Progress {
        let (bit, step) = (self.steps / 3, self.steps % 3);
        self.steps += 1;
        let byte = (self.word >> 1) as u8;
        match step {
            _ if bit > STOP_BIT && self.is_inward => {
                return Progress::Received((self.word == word_of(byte)).then_some(byte));
            }
            _ if bit > STOP_BIT => return Progress::Sent,
            0 | 1 if !seen.clock => return Progress::Inhibited,
            0 if self.is_inward => {
                self.word |= u16::from(seen.data) << bit;
                // The last clock acknowledges the stop bit.
                own.data = !(bit == STOP_BIT && seen.data);
            }
            0 => own.data = self.word >> bit & 1 == 1,
            _ => own.clock = step == 2,
        }
        Progress::Continues(BIT_SECONDS / if own.clock { 4.0 } else { 2.0 })
    }
}
