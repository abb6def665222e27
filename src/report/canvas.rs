//! Drawing on frames. Whatever falls outside a frame is left out.

use crate::{Colour, Frame};
use std::ops::Range;

pub(super) fn fill(frame: &mut Frame, xs: Range<i32>, ys: Range<i32>, colour: Colour) {
    let clip = |range: Range<i32>, size: u32| {
        let start = range.start.clamp(0, size as i32);
        start as usize..range.end.clamp(start, size as i32) as usize
    };
    let (xs, width) = (clip(xs, frame.width()), frame.width() as usize);
    for y in clip(ys, frame.height()) {
        frame.pixels_mut()[y * width..][xs.clone()].fill(colour);
    }
}
