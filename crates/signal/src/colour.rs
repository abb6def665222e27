//! The colour of a pixel.

use bytemuck::{Pod, Zeroable};
use std::fmt;

/// A colour with 8 bits a channel. An n-bit value v on the pins is round(255 v / (2ⁿ − 1)).
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Colour(pub u32);

/// Whether any is not black.
pub fn has_colour(pixels: &[Colour]) -> bool {
    pixels.iter().fold(0, |any, colour| any | colour.0) != 0
}

impl Colour {
    /// All channels off.
    pub const BLACK: Self = Self(0);
    /// All channels at full strength.
    pub const WHITE: Self = Self(0xFF_FFFF);
    /// Red alone, at full strength.
    pub const RED: Self = Self(0xFF_0000);
    /// Green alone, at full strength.
    pub const GREEN: Self = Self(0x00_FF00);
    /// Blue alone, at full strength.
    pub const BLUE: Self = Self(0x00_00FF);
    /// A cell that nothing has plotted. It equals no colour, and shows as a grey that no channel of
    /// up to seven bits makes.
    #[doc(hidden)]
    pub const UNWRITTEN: Self = Self(0x013F_3F3F);

    /// Marks a pixel that may depend on a missing module, beside the grey that it is drawn in.
    pub(crate) const UNKNOWN: Self = Self(1 << 29);

    /// Whether this pixel may depend on a missing module.
    #[inline]
    pub const fn is_unknown(self) -> bool {
        self.0 & Self::UNKNOWN.0 != 0
    }

    /// From 8 bits a channel.
    #[inline]
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    /// From 4 bits a channel, as the RTL writes it: `0xF80` is orange.
    #[inline]
    pub const fn rgb12(value: u16) -> Self {
        let value = value as u32;
        Self(((value & 0xF00) << 8 | (value & 0x0F0) << 4 | value & 0x00F) * 0x11)
    }

    /// From the values on the red, green and blue pins, and how many pins (up to 16) each has.
    #[inline]
    pub const fn from_pins(values: [u32; 3], bits: [u32; 3]) -> Self {
        const fn widen(value: u32, bits: u32) -> u8 {
            let full = (1 << bits) - 1;
            match (255 * (value & full) + full / 2).checked_div(full) {
                Some(level) => level as u8,
                None => 0,
            }
        }
        Self::rgb(
            widen(values[0], bits[0]),
            widen(values[1], bits[1]),
            widen(values[2], bits[2]),
        )
    }

    /// Red, green and blue.
    #[inline]
    pub const fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// Whether the two are the same in the bits of `mask`.
    #[inline]
    pub fn matches(self, other: Self, mask: u32) -> bool {
        (self.0 ^ other.0) & mask == 0
    }

    #[inline]
    pub fn with_red_and_blue_exchanged(self) -> Self {
        let [red, green, blue] = self.channels();
        Self(Self::rgb(blue, green, red).0 | self.0 & Self::UNKNOWN.0)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::BLACK => f.write_str("black"),
            Self::UNWRITTEN => f.write_str("unwritten"),
            colour if colour.is_unknown() => f.write_str("unknown"),
            Self(rgb) => write!(f, "#{rgb:06x}"),
        }
    }
}

impl fmt::Debug for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_widen_to_the_nearest_level() {
        assert_eq!(Colour::rgb12(0xF80), Colour::rgb(255, 136, 0));
        let colour = Colour::from_pins([3, 1, 2], [3, 3, 2]);
        assert_eq!(colour, Colour::rgb(109, 36, 170));
        assert_eq!(Colour::from_pins([1, 1, 1], [1, 0, 1]), Colour(0xFF_00FF));
    }
}
