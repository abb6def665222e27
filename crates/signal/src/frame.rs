//! Pictures, and their PNG files.

use super::{Colour, Point, Rect};
use anyhow::{Context, Result, anyhow, ensure};
use host::output::Kind;
use image::codecs::png::{CompressionType, FilterType, PngDecoder, PngEncoder};
use image::{DynamicImage, ImageDecoder, Limits, RgbImage};
use std::fmt;
use std::io::Cursor;
use std::ops::{Index, IndexMut};
use std::path::Path;

/// A corrupt header must not exhaust the memory.
const MAX_PNG_BYTES: u64 = 512 << 20;

/// A picture. (0, 0) is its top-left pixel.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Frame {
    width: u32,
    height: u32,
    pixels: Vec<Colour>,
}

impl Frame {
    /// The picture in which (x, y) has the colour that `paint` gives.
    pub fn from_fn(width: u32, height: u32, mut paint: impl FnMut(u32, u32) -> Colour) -> Self {
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| paint(x, y)));
        }
        Self::from_pixels(width, height, pixels)
    }

    pub fn filled((width, height): (u32, u32), colour: Colour) -> Self {
        Self::from_fn(width, height, |_, _| colour)
    }

    pub fn from_pixels(width: u32, height: u32, pixels: Vec<Colour>) -> Self {
        assert_eq!(pixels.len(), width as usize * height as usize);
        Self {
            width,
            height,
            pixels,
        }
    }

    /// Each pixel is the mean of `by` × `by` of these, so that a thin line still shows.
    pub fn shrunk(&self, by: u32) -> Self {
        Self::from_fn(self.width / by, self.height / by, |x, y| {
            let mut sums = [0; 3];
            for row in y * by..(y + 1) * by {
                for pixel in &self.row(row)[(x * by) as usize..][..by as usize] {
                    for (sum, level) in sums.iter_mut().zip(pixel.channels()) {
                        *sum += u32::from(level);
                    }
                }
            }
            let [red, green, blue] = sums.map(|sum| (sum / (by * by)) as u8);
            Colour::rgb(red, green, blue)
        })
    }

    /// Pixels a line.
    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Lines.
    #[inline]
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The colour at (x, y).
    ///
    /// # Panics
    /// If that is outside the picture.
    #[inline]
    pub fn pixel(&self, x: u32, y: u32) -> Colour {
        self.row(y)[x as usize]
    }

    /// The colour at a point, if that is in the picture.
    #[inline]
    pub fn get(&self, (x, y): Point) -> Option<Colour> {
        (self.bounds().contains(x, y)).then(|| self.pixel(x as u32, y as u32))
    }

    #[inline]
    pub fn row(&self, y: u32) -> &[Colour] {
        &self.pixels[y as usize * self.width as usize..][..self.width as usize]
    }

    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        Rect::of_size(self.size())
    }

    /// Whether each column has any colour.
    #[doc(hidden)]
    pub fn lit_columns(&self) -> Vec<bool> {
        let mut columns = vec![0; self.width() as usize];
        for y in 0..self.height() {
            let pairs = columns.iter_mut().zip(self.row(y));
            pairs.for_each(|(column, colour)| *column |= colour.0);
        }
        columns.into_iter().map(|bits| bits != 0).collect()
    }

    #[doc(hidden)]
    pub fn exchange_red_and_blue(&mut self) {
        for colour in self.pixels_mut() {
            *colour = colour.with_red_and_blue_exchanged();
        }
    }

    /// How many pixels differ from those of a frame of the same size.
    pub fn pixels_unlike(&self, other: &Self) -> usize {
        let pairs = self.pixels().iter().zip(other.pixels());
        pairs.filter(|(a, b)| a != b).count()
    }

    /// How many pixels may depend on a missing module.
    pub fn unknown_pixels(&self) -> usize {
        self.pixels.iter().filter(|it| it.is_unknown()).count()
    }

    /// Makes a pixel unknown wherever that of a frame of the same size is.
    #[doc(hidden)]
    pub fn take_unknown_pixels(&mut self, other: &Self) {
        let pairs = self.pixels.iter_mut().zip(&other.pixels);
        for (own, unknown) in pairs.filter(|(_, other)| other.is_unknown()) {
            *own = *unknown;
        }
    }

    /// As `==`, but comparing bytes, which is several times as fast.
    pub fn same_as(&self, other: &Self) -> bool {
        let [ours, theirs] =
            [self, other].map(|frame| bytemuck::cast_slice::<_, u8>(&frame.pixels));
        self.width == other.width && ours == theirs
    }

    #[inline]
    pub fn pixels(&self) -> &[Colour] {
        &self.pixels
    }

    #[inline]
    pub fn pixels_mut(&mut self) -> &mut [Colour] {
        &mut self.pixels
    }

    /// Its pixels as runs of one colour. Each has the bytes red, green, blue and its length.
    #[doc(hidden)]
    pub fn runs(&self) -> Vec<[u8; 4]> {
        let mut runs = Vec::new();
        for alike in self.pixels.chunk_by(|a, b| a == b) {
            let [red, green, blue] = alike[0].channels();
            let parts = alike.chunks(u8::MAX.into());
            runs.extend(parts.map(|part| [red, green, blue, part.len() as u8]));
        }
        runs
    }

    /// Saves the picture as a PNG file, creating its folder if need be. It replaces only a PNG file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Kind::Png.write(path.as_ref(), self.to_png()?)
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        // A row is mostly like the one above it, so no other filter need be tried.
        let mut file = Vec::new();
        let encoder =
            PngEncoder::new_with_quality(&mut file, CompressionType::Default, FilterType::Up);
        RgbImage::from(self).write_with_encoder(encoder)?;
        Ok(file)
    }

    /// Reads a PNG file of any colour type.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || Self::from_png(&std::fs::read(path)?);
        read().with_context(|| format!("cannot read {} as a PNG", path.display()))
    }

    pub fn from_png(png: &[u8]) -> Result<Self> {
        // The error's own text already has its cause.
        let plain = |error| anyhow!("{error}");
        let decoder =
            PngDecoder::with_limits(Cursor::new(png), Limits::default()).map_err(plain)?;
        let size = decoder.total_bytes();
        ensure!(size <= MAX_PNG_BYTES, "the picture is too large");
        let image = DynamicImage::from_decoder(decoder).map_err(plain)?;
        Ok(image.into_rgb8().into())
    }
}

/// The pixel at a point, which must be in the picture.
impl Index<Point> for Frame {
    type Output = Colour;

    #[inline]
    fn index(&self, (x, y): Point) -> &Colour {
        &self.row(y as u32)[x as usize]
    }
}

impl IndexMut<Point> for Frame {
    #[inline]
    fn index_mut(&mut self, (x, y): Point) -> &mut Colour {
        let width = self.width as usize;
        &mut self.pixels[y as usize * width..][..width][x as usize]
    }
}

impl From<&Frame> for RgbImage {
    fn from(frame: &Frame) -> Self {
        let levels = frame.pixels.iter().flat_map(|colour| colour.channels());
        Self::from_raw(frame.width, frame.height, levels.collect()).expect("three levels a pixel")
    }
}

impl From<Frame> for RgbImage {
    fn from(frame: Frame) -> Self {
        Self::from(&frame)
    }
}

impl From<RgbImage> for Frame {
    fn from(image: RgbImage) -> Self {
        let pixels = image.pixels().map(|it| Colour::rgb(it[0], it[1], it[2]));
        Self::from_pixels(image.width(), image.height(), pixels.collect())
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Frame({}x{})", self.width, self.height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use image::{ColorType, ImageEncoder};

    #[test]
    fn every_level_of_every_colour_type_reads_as_the_nearest() {
        use ColorType::*;
        for kind in [L8, La8, Rgb8, Rgba8, L16, La16, Rgb16, Rgba16] {
            let channels = usize::from(kind.channel_count());
            let is_wide = kind.bytes_per_pixel() > kind.channel_count();
            let nearest = |level: u32| ((level + 128) / 257) as u8;
            let (mut samples, mut png) = (Vec::new(), Vec::new());
            for level in 0..=u16::MAX {
                let (wide, narrow) = (level.to_ne_bytes(), [nearest(level.into())]);
                let sample: &[u8] = if is_wide { &wide } else { &narrow };
                samples.extend(sample.repeat(channels));
            }
            let encoder = PngEncoder::new(&mut png);
            (encoder.write_image(&samples, 256, 256, kind.into())).unwrap();
            let grey = |x, y| Colour(0x01_0101 * u32::from(nearest(256 * y + x)));
            let read = Frame::from_png(&png).unwrap();
            assert_eq!(read, Frame::from_fn(256, 256, grey), "{kind:?}");
        }
    }
}
