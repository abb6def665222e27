//! Follows the changes of a waveform's variables, and tells the levels of the VGA pins.

use ports::{Bit, VideoPins};
use signal::Colour;
use signal::levels::Levels;

pub(super) const MAX_CHANNEL_BITS: u32 = pinout::MAX_CHANNEL_BITS as u32;
// A probe's state has the three channels, then these.
const HSYNC: u64 = 1 << (3 * MAX_CHANNEL_BITS);
const VSYNC: u64 = HSYNC << 1;
const BLANK: u64 = HSYNC << 2;

/// What a digit of Verilog or of VHDL's `std_logic` means; the inner `None` is "unknown".
pub(super) fn logic_level(digit: u8) -> Option<Option<bool>> {
    match digit {
        b'0' | b'l' | b'L' => Some(Some(false)),
        b'1' | b'h' | b'H' => Some(Some(true)),
        b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(None),
        _ => None,
    }
}

/// A sync that is `None` is unknown, and reads as low.
pub(super) fn levels([hsync, vsync]: [Option<bool>; 2], colour: Colour, is_known: bool) -> Levels {
    let unknown = (u32::from(hsync.is_none()) * Levels::HSYNC_UNKNOWN)
        | (u32::from(vsync.is_none()) * Levels::VSYNC_UNKNOWN)
        | (u32::from(!is_known) * Levels::COLOUR_UNKNOWN);
    Levels(Levels::new(hsync == Some(true), vsync == Some(true), colour).0 | unknown)
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Probe {
    depth: [u32; 3],
    /// For each stream, the positions that are pins, each with its bit of the state.
    taps: Vec<Vec<(u32, u64)>>,
    blank_is_active_high: Option<bool>,
    high: u64,
    unknown: u64,
}

impl Probe {
    /// `source_of` gives the bit that carries a pin, with a stream of values for its port.
    pub fn new(video: &VideoPins, source_of: impl Fn(Bit) -> Bit) -> Self {
        let blank = video.blank.map(|blank| blank.bit);
        let mut pins = vec![(video.hsync, HSYNC), (video.vsync, VSYNC), (blank, BLANK)];
        for (channel, bits) in (0..).zip(&video.colour) {
            let masks = (channel * MAX_CHANNEL_BITS..).map(|place| 1 << place);
            pins.extend(bits.iter().rev().copied().map(Some).zip(masks));
        }
        let (mut taps, mut unknown) = (Vec::new(), 0);
        for (bit, mask) in pins {
            if let Some(Bit { port, position }) = bit.map(&source_of) {
                taps.resize(taps.len().max(port + 1), Vec::new());
                taps[port].push((position, mask));
                unknown |= mask;
            }
        }
        Self {
            depth: video.depth(),
            taps,
            blank_is_active_high: video.blank.map(|blank| blank.active_high),
            high: 0,
            unknown,
        }
    }

    /// The streams that carry a pin.
    pub fn streams(&self) -> impl Iterator<Item = usize> {
        (0..self.taps.len()).filter(|&stream| !self.taps[stream].is_empty())
    }

    /// Takes a stream's new value, most significant digit first.
    pub fn set(&mut self, stream: usize, digits: &[u8]) {
        let level_of = |digit: &u8| logic_level(*digit).flatten();
        for &(position, mask) in self.taps.get(stream).into_iter().flatten() {
            let level = match digits.iter().rev().nth(position as usize) {
                Some(digit) => level_of(digit),
                // A VCD leaves out leading zeros, and all but one of leading unknowns.
                None => digits.first().and_then(level_of).map(|_| false),
            };
            self.high = self.high & !mask | (u64::from(level == Some(true)) * mask);
            self.unknown = self.unknown & !mask | (u64::from(level.is_none()) * mask);
        }
    }

    pub fn levels(&self) -> Levels {
        let level = |mask| (self.unknown & mask == 0).then_some(self.high & mask != 0);
        let syncs = [HSYNC, VSYNC].map(level);
        if level(BLANK).is_some_and(|high| Some(high) == self.blank_is_active_high) {
            return levels(syncs, Colour::BLACK, true);
        }
        let channels = [0, 1, 2].map(|channel| (self.high >> (channel * MAX_CHANNEL_BITS)) as u32);
        let is_known = self.unknown & !(HSYNC | VSYNC) == 0;
        levels(syncs, Colour::from_pins(channels, self.depth), is_known)
    }
}
