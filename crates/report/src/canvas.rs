//! Drawing on frames. Whatever falls outside a frame is left out.

use anyhow::{Result, ensure};
use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};
use signal::{Colour, Frame};
use std::borrow::Cow;
use std::ops::Range;

/// The size of a character. The font's rows are doubled, which reads better than a square.
pub const GLYPH: (i32, i32) = (8, 16);
const MOST_PIXELS: u64 = 64 << 20;
const LONGEST_SIDE: u64 = 16384;

pub fn fill(frame: &mut Frame, xs: Range<i32>, ys: Range<i32>, colour: Colour) {
    let clip = |range: Range<i32>, size: u32| {
        let start = range.start.clamp(0, size as i32);
        start as usize..range.end.clamp(start, size as i32) as usize
    };
    let (xs, width) = (clip(xs, frame.width()), frame.width() as usize);
    for y in clip(ys, frame.height()) {
        frame.pixels_mut()[y * width..][xs.clone()].fill(colour);
    }
}

/// Copies `part` to `frame`, with its top-left corner at a place within that.
pub fn paste(frame: &mut Frame, (left, top): (u32, u32), part: &Frame) {
    let width = (frame.width() - left).min(part.width()) as usize;
    for y in 0..(frame.height() - top).min(part.height()) {
        let start = ((top + y) * frame.width() + left) as usize;
        frame.pixels_mut()[start..][..width].copy_from_slice(&part.row(y)[..width]);
    }
}

/// Writes `text` from its top-left corner, `zoom` times the size of [`GLYPH`].
pub fn write(frame: &mut Frame, corner: (i32, i32), zoom: i32, text: &str, colour: Colour) {
    for (index, c) in (0..).zip(text.chars()) {
        let glyph = BASIC_FONTS.get(c).or_else(|| LATIN_FONTS.get(c));
        let glyph = glyph.or_else(|| BASIC_FONTS.get('?')).unwrap_or_default();
        for (row, dots) in (0..).zip(glyph) {
            for column in (0..8).filter(|column| dots >> column & 1 == 1) {
                let x = corner.0 + (index * GLYPH.0 + column) * zoom;
                let y = corner.1 + row * 2 * zoom;
                fill(frame, x..x + zoom, y..y + 2 * zoom, colour);
            }
        }
    }
}

/// Refuses a scale at which a frame of this size would exhaust the memory or its viewer.
pub(crate) fn allow((width, height): (u32, u32), scale: u32) -> Result<()> {
    let [wide, high] = [width, height].map(|side| u64::from(side) * u64::from(scale));
    ensure!(
        wide.max(high) <= LONGEST_SIDE && wide * high <= MOST_PIXELS,
        "{width}x{height} at --scale {scale} is {wide}x{high} pixels, and the limit is \
         {LONGEST_SIDE} a side and {} million in all; give a smaller scale",
        MOST_PIXELS / 1_000_000
    );
    Ok(())
}

/// Each pixel becomes a square with the side `scale`.
pub fn enlarged(frame: &Frame, scale: u32) -> Result<Cow<'_, Frame>> {
    allow(frame.size(), scale)?;
    if scale == 1 {
        return Ok(Cow::Borrowed(frame));
    }
    let (width, height) = (frame.width() * scale, frame.height() * scale);
    let source = |x, y| frame.pixel(x / scale, y / scale);
    Ok(Cow::Owned(Frame::from_fn(width, height, source)))
}
