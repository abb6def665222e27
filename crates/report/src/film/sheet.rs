//! Several frames in one picture, each under its number.

use crate::canvas::{self, GLYPH};
use signal::{Colour, Frame};

/// Of more frames than this, a sheet takes every second, or third, and so on.
pub const MOST_FRAMES: u64 = 16;
const GAP: u32 = 8;
const PAPER: Colour = Colour(0xd8d8d8);

/// The columns and the rows for so many frames.
pub fn grid(frames: u64) -> (u32, u32) {
    let frames = frames.clamp(1, MOST_FRAMES) as u32;
    let columns = f64::from(frames).sqrt().ceil() as u32;
    (columns, frames.div_ceil(columns))
}

/// `None` if there are no frames.
pub fn draw(frames: &[(u64, Frame)]) -> Option<Frame> {
    let ((width, height), (columns, rows)) = (frames.first()?.1.size(), grid(frames.len() as u64));
    let zoom = (width / 320).max(1);
    let heading = GAP + zoom * GLYPH.1 as u32;
    let size = (
        columns * (width + GAP) + GAP,
        rows * (height + heading) + GAP,
    );
    let mut sheet = Frame::filled(size, PAPER);
    for (at, (number, frame)) in (0..).zip(frames) {
        let x = at % columns * (width + GAP) + GAP;
        let y = at / columns * (height + heading);
        let (corner, label) = ((x as i32, (y + GAP) as i32), format!("frame {number}"));
        canvas::write(&mut sheet, corner, zoom as i32, &label, Colour::BLACK);
        canvas::paste(&mut sheet, (x, y + heading), frame);
    }
    Some(sheet)
}
