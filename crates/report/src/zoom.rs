//! How large frames are shown.

use anyhow::{Result, ensure};
use signal::Frame;

const MOST_PIXELS: u64 = 64 << 20;
const LONGEST_SIDE: u64 = 16384;

#[derive(Clone, Copy, Debug)]
pub struct Zoom {
    /// Each pixel becomes a square with this side.
    pub scale: u32,
}

impl Zoom {
    /// Refuses a scale at which a frame of this size would exhaust the memory or its viewer.
    pub(super) fn allow(self, (width, height): (u32, u32)) -> Result<()> {
        let scale = self.scale;
        let [wide, high] = [width, height].map(|side| u64::from(side) * u64::from(scale));
        ensure!(
            wide.max(high) <= LONGEST_SIDE && wide * high <= MOST_PIXELS,
            "{width}x{height} at --scale {scale} is {wide}x{high} pixels, and the limit is \
             {LONGEST_SIDE} a side and {} million in all; give a smaller scale",
            MOST_PIXELS / 1_000_000
        );
        Ok(())
    }

    pub fn enlarge(self, frame: &Frame) -> Result<Frame> {
        self.allow(frame.size())?;
        let scale = self.scale;
        if scale == 1 {
            return Ok(frame.clone());
        }
        let (width, height) = (frame.width() * scale, frame.height() * scale);
        let source = |x, y| frame.pixel(x / scale, y / scale);
        Ok(Frame::from_fn(width, height, source))
    }
}
