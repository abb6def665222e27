//! Drawing on frames. Whatever falls outside a frame is left out.

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};
use signal::{Colour, Frame};
use std::ops::Range;

/// The size of a character. The font's rows are doubled, which reads better than a square.
pub const GLYPH: (i32, i32) = (8, 16);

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

/// Copies `part` to the top left of `frame`.
pub fn paste(frame: &mut Frame, part: &Frame) {
    let stride = frame.width() as usize;
    let width = stride.min(part.width() as usize);
    for y in 0..frame.height().min(part.height()) {
        frame.pixels_mut()[y as usize * stride..][..width].copy_from_slice(&part.row(y)[..width]);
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
