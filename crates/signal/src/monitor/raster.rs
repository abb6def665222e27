//! One frame as the beam scanned it, blanking included.

use crate::units::Ticks;
use crate::{Colour, Frame};
use std::borrow::Cow;

/// The two greys in which unknown pixels are drawn.
const HATCHING: [u32; 2] = [0x5F_5F5F, 0x8F_8F8F];

/// Column 0 is at the leading edge of hsync, and row 0 is the line in which vsync leads.
#[derive(Clone, Debug)]
pub struct Raster {
    /// An unknown pixel is black here, so that all its light is sure.
    pub frame: Frame,
    /// If there are any such pixels, the same with them hatched.
    pub hatched: Option<Frame>,
    /// The tick at which it starts.
    pub start: Ticks,
    /// By how much of a pixel, from −½ to ½, the colour's edges lag the columns.
    pub lag: f64,
    /// For each row, the time in ticks at which column 0 was sampled.
    pub samples: Vec<f64>,
    pub flashes: Vec<Flash>,
    /// A line or the frame had the wrong length, or a value was unknown, so pixels may be astray.
    pub disturbed: bool,
}

/// Colour that came and went between two samples.
#[derive(Clone, Copy, Debug)]
pub struct Flash {
    pub index: usize,
    pub colour: Colour,
    pub ticks: Ticks,
}

impl Raster {
    /// The index of (x, y) counted from `origin`. The scan is a ring, so any place has one.
    pub fn index(&self, origin: (i32, i32), x: u32, y: u32) -> usize {
        let column = i64::from(origin.0) + i64::from(x);
        let row = i64::from(origin.1) + i64::from(y);
        let index = row * i64::from(self.frame.width()) + column;
        index.rem_euclid(self.frame.pixels().len() as i64) as usize
    }

    /// The place of `index`, counted from `origin`.
    pub fn place(&self, origin: (i32, i32), index: usize) -> (u32, u32) {
        let length = self.frame.pixels().len();
        let from_origin = (index + length - self.index(origin, 0, 0)) % length;
        let width = self.frame.width() as usize;
        ((from_origin % width) as u32, (from_origin / width) as u32)
    }

    /// `length` pixels of row `y`, counted from `origin`.
    pub fn row(&self, origin: (i32, i32), y: u32, length: u32) -> Cow<'_, [Colour]> {
        self.row_of(&self.frame, origin, y, length)
    }

    fn row_of<'a>(
        &self,
        frame: &'a Frame,
        origin: (i32, i32),
        y: u32,
        length: u32,
    ) -> Cow<'a, [Colour]> {
        let pixels = frame.pixels();
        let start = self.index(origin, 0, y);
        match pixels.get(start..start + length as usize) {
            Some(row) => row.into(),
            None => {
                let ring = pixels[start..].iter().chain(pixels.iter().cycle());
                ring.take(length as usize).copied().collect()
            }
        }
    }

    /// The picture of this size whose top-left pixel is at `origin`.
    pub fn crop(&self, origin: (i32, i32), (width, height): (u32, u32)) -> Frame {
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        let frame = self.hatched.as_ref().unwrap_or(&self.frame);
        for y in 0..height {
            pixels.extend_from_slice(&self.row_of(frame, origin, y, width));
        }
        Frame::from_pixels(width, height, pixels)
    }

    /// Moves the unknown pixels from `frame` to `hatched`.
    pub(super) fn hatch(&mut self) {
        let (width, height) = self.size();
        let hatched = Frame::from_fn(width, height, |x, y| match self.frame.pixel(x, y) {
            Colour::UNKNOWN => Colour(Colour::UNKNOWN.0 | HATCHING[(x + y) as usize / 4 % 2]),
            known => known,
        });
        let is_known =
            |it: &Flash| !it.colour.is_unknown() && !hatched.pixels()[it.index].is_unknown();
        self.flashes.retain(is_known);
        for pixel in self.frame.pixels_mut() {
            pixel.0 &= !Colour::UNKNOWN.0;
        }
        self.hatched = Some(hatched).filter(|it| it.unknown_pixels() > 0);
    }

    pub fn size(&self) -> (u32, u32) {
        self.frame.size()
    }
}
