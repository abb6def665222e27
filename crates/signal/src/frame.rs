//! Pictures, and their PNG files.

use super::{Colour, Rect};
use anyhow::{Context, Result, ensure};
use host::output::Kind;
use std::fmt;
use std::io::Cursor;
use std::path::Path;

/// A corrupt header must not exhaust the memory.
const MAX_PNG_BYTES: usize = 512 << 20;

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

    #[inline]
    pub fn row(&self, y: u32) -> &[Colour] {
        &self.pixels[y as usize * self.width as usize..][..self.width as usize]
    }

    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    pub fn bounds(&self) -> Rect {
        Rect {
            x: (0, self.width as i32 - 1),
            y: (0, self.height as i32 - 1),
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

    /// Saves the picture as a PNG file, creating its folder if need be. It replaces only a PNG file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Kind::Png.write(path.as_ref(), self.to_png()?)
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let bytes: Vec<u8> = self.pixels.iter().flat_map(|c| c.channels()).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes)?;
        writer.finish()?;
        Ok(file)
    }

    /// Reads a PNG file of any colour type.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        std::fs::read(path)
            .map_err(Into::into)
            .and_then(|png| Self::from_png(&png))
            .with_context(|| format!("cannot read {} as a PNG", path.display()))
    }

    pub fn from_png(png: &[u8]) -> Result<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(png));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info()?;
        let size = reader.output_buffer_size().unwrap_or(usize::MAX);
        ensure!(size <= MAX_PNG_BYTES, "the picture is too large");
        let mut levels = vec![0; size];
        let info = reader.next_frame(&mut levels)?;
        levels.truncate(info.buffer_size());
        if info.bit_depth == png::BitDepth::Sixteen {
            let nearest = |pair: &[u8]| (u32::from_be_bytes([0, 0, pair[0], pair[1]]) + 128) / 257;
            levels = levels.chunks(2).map(|pair| nearest(pair) as u8).collect();
        }
        let colour = |pixel: &[u8]| match *pixel {
            [red, green, blue, ..] => Colour::rgb(red, green, blue),
            _ => Colour::rgb(pixel[0], pixel[0], pixel[0]),
        };
        let pixels = levels.chunks(info.color_type.samples()).map(colour);
        Ok(Self::from_pixels(info.width, info.height, pixels.collect()))
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Frame({}x{})", self.width, self.height)
    }
}
