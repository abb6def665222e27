//! An animated GIF that plays at the design's own speed.

use crate::canvas::paste;
use anyhow::{Context, Result};
use gif::{Encoder, Repeat};
use host::files;
use host::output::{Kind, cannot_write};
use signal::{Colour, Frame, RgbImage};
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// In centiseconds. Browsers show a frame with a shorter delay for a tenth of a second.
const SHORTEST_DELAY: f64 = 2.0;
/// From 1, the best palette for a frame with over 256 colours, to 30, the fastest.
const QUANTISER_SPEED: i32 = 10;

type Writer = Encoder<BufWriter<File>>;

pub struct Animation {
    path: PathBuf,
    /// Has no name, so an interrupted run leaves nothing behind.
    spool: File,
    /// With the size of the first frame, which is the size of all.
    started: Option<(Writer, (u16, u16))>,
    /// Centiseconds of the design's time that the delays so far do not cover.
    owed: f64,
}

impl Animation {
    pub fn create(path: &Path) -> Result<Self> {
        Kind::Gif.may_replace(path)?;
        let folder = files::folder_of(path);
        let spool = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
        Ok(Self {
            path: path.to_owned(),
            spool: spool.with_context(|| cannot_write(path))?,
            started: None,
            owed: 0.0,
        })
    }

    /// Adds a frame that lasts for `time`, or drops it undrawn if the GIF is that far ahead.
    pub fn add(&mut self, time: Duration, draw: impl FnOnce() -> Result<Frame>) -> Result<()> {
        self.owed += time.as_secs_f64() * 100.0;
        if self.started.is_some() && self.owed < SHORTEST_DELAY / 2.0 {
            return Ok(());
        }
        let delay = self.owed.floor().max(SHORTEST_DELAY);
        self.owed -= delay;
        let written = self.write(&draw()?, delay as u16);
        written.with_context(|| cannot_write(&self.path))
    }

    fn write(&mut self, frame: &Frame, delay: u16) -> Result<()> {
        let (encoder, (width, height)) = match &mut self.started {
            Some(started) => started,
            None => {
                let size = (frame.width().try_into()?, frame.height().try_into()?);
                let file = BufWriter::new(self.spool.try_clone()?);
                let mut encoder = Encoder::new(file, size.0, size.1, &[])?;
                encoder.set_repeat(Repeat::Infinite)?;
                self.started.insert((encoder, size))
            }
        };
        let mut screen = Frame::filled(((*width).into(), (*height).into()), Colour::BLACK);
        paste(&mut screen, (0, 0), frame);
        let rgb = RgbImage::from(screen);
        let mut indexed = gif::Frame::from_rgb_speed(*width, *height, &rgb, QUANTISER_SPEED);
        indexed.delay = delay;
        Ok(encoder.write_frame(&indexed)?)
    }

    /// Its path, unless it has no frames and so is not written.
    pub fn finish(self) -> Result<Option<PathBuf>> {
        let Some((encoder, _)) = self.started else {
            return Ok(None);
        };
        let copy = |file: &mut dyn Write| {
            let mut spool = encoder.into_inner()?.into_inner()?;
            spool.rewind()?;
            io::copy(&mut spool, file)?;
            anyhow::Ok(())
        };
        let failed = || cannot_write(&self.path);
        Kind::Gif.write_with(&self.path, |file| copy(file).with_context(failed))?;
        Ok(Some(self.path))
    }
}
