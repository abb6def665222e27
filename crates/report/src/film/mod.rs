//! Saving frames as they come: one PNG, numbered PNGs, a sheet or an animated GIF.

mod animation;
mod raster;
mod sheet;

pub use animation::Animation;
pub use raster::{Band, blanking};

use crate::canvas;
use anyhow::{Result, bail};
use diagnostics::Shown;
use host::files;
use signal::{Frame, Timing};
use std::path::{self, Path, PathBuf};

/// Extensions that ask for a picture or a film of another kind, and so name no folder.
const OTHER_MEDIA: &str = "apng avif bmp dds exr ff hdr heic ico jfif jpeg jpg jxl pam pbm pdf pgm \
    pnm ppm qoi svg tga tif tiff webp avi mkv mov mp4 webm";

pub struct Film {
    scale: u32,
    timing: Timing,
    target: Target,
    /// The first file and the latest.
    written: Vec<PathBuf>,
    /// It takes one in so many of the frames that are added.
    step: u64,
    added: u64,
}

enum Target {
    Still(PathBuf),
    /// What comes before each frame's number in its path.
    Numbered(PathBuf),
    Animation(Animation),
    Sheet(PathBuf, Vec<(u64, Frame)>),
}

impl Film {
    /// Prepares to save `frames` frames to `out`: a PNG file, a GIF file or a folder.
    pub fn create(out: &Path, scale: u32, frames: u64, timing: &Timing) -> Result<Self> {
        canvas::allow(timing.size(), scale)?;
        let is_folder = out.is_dir() || out.to_string_lossy().ends_with(path::is_separator);
        let (extension, shown) = ((!is_folder).then(|| files::extension(out)), out.display());
        let choices = "give FILE.png, FILE.gif or a folder";
        let target = match extension.as_deref() {
            Some("png") if frames <= 1 => Target::Still(out.to_owned()),
            Some("png") => Target::Numbered(joined(out.with_extension(""), "-")),
            Some("gif") => Target::Animation(Animation::create(out)?),
            Some(other) if OTHER_MEDIA.split(' ').any(|known| known == other) => {
                bail!("cannot write {shown}: .{other} is not supported; {choices}")
            }
            _ if out.exists() && !out.is_dir() => {
                bail!("cannot save frames in {shown}: it is not a folder; {choices}")
            }
            _ => Target::Numbered(out.join("frame-")),
        };
        Ok(Self {
            scale,
            timing: timing.clone(),
            target,
            written: Vec::new(),
            step: 1,
            added: 0,
        })
    }

    /// The same for a sheet of them, as a PNG file or as `sheet.png` in a folder.
    pub fn sheet(out: &Path, scale: u32, frames: u64, timing: &Timing) -> Result<Self> {
        let ((columns, rows), (width, height)) = (sheet::grid(frames), timing.size());
        canvas::allow((columns * width, rows * height), scale)?;
        let mut film = Self::create(out, scale, 1, timing)?;
        let path = match film.target {
            Target::Still(path) => path,
            Target::Numbered(_) => out.join("sheet.png"),
            _ => bail!("a sheet is one picture; give FILE.png or a folder, or leave out --sheet"),
        };
        film.target = Target::Sheet(path, Vec::new());
        film.step = frames.div_ceil(sheet::MOST_FRAMES);
        Ok(film)
    }

    pub fn frames_taken(&self) -> u64 {
        self.added.div_ceil(self.step)
    }

    pub fn add(&mut self, number: u64, shown: &Shown) -> Result<()> {
        self.added += 1;
        if !(self.added - 1).is_multiple_of(self.step) {
            return Ok(());
        }
        let draw = || match &shown.raster {
            Some(raster) => raster::annotated(raster, &shown.measured, &self.timing, self.scale),
            None => Ok(canvas::enlarged(&shown.picture, self.scale)?.into_owned()),
        };
        let path = match &mut self.target {
            Target::Animation(gif) => return gif.add(shown.measured.showing_time(), draw),
            Target::Sheet(_, frames) => return draw().map(|frame| frames.push((number, frame))),
            Target::Still(path) => path.clone(),
            Target::Numbered(start) => joined(start.clone(), &format!("{number}.png")),
        };
        draw()?.save(&path)?;
        self.written.truncate(1);
        self.written.push(path);
        Ok(())
    }

    /// The first file and the last, the only one, or none if no frame was added.
    pub fn finish(self) -> Result<Vec<PathBuf>> {
        match self.target {
            Target::Animation(gif) => Ok(Vec::from_iter(gif.finish()?)),
            Target::Sheet(path, frames) => match sheet::draw(&frames) {
                Some(sheet) => sheet.save(&path).map(|()| vec![path]),
                None => Ok(Vec::new()),
            },
            Target::Still(_) | Target::Numbered(_) => Ok(self.written),
        }
    }
}

fn joined(mut start: PathBuf, end: &str) -> PathBuf {
    start.as_mut_os_string().push(end);
    start
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{shown, timing};
    use signal::Colour;

    fn numbered(number: u64) -> Frame {
        Frame::from_fn(16, 16, |x, y| Colour::rgb(x as u8, y as u8, number as u8))
    }

    fn shoot(out: &Path, scale: u32, frames: u64) -> Result<Vec<PathBuf>> {
        let mut film = Film::create(out, scale, frames, &timing())?;
        for number in 5..5 + frames {
            film.add(number, &shown(numbered(number)))?;
        }
        film.finish()
    }

    #[test]
    fn the_name_decides_which_files_are_written() {
        let folder = tempfile::tempdir().unwrap();
        for (out, frames, files) in [
            ("one.PNG", 1, &["one.PNG"][..]),
            ("a.b.png", 3, &["a.b-5.png", "a.b-7.png"]),
            ("n/v1.2", 3, &["n/v1.2/frame-5.png", "n/v1.2/frame-7.png"]),
            ("odd.jpg/", 1, &["odd.jpg/frame-5.png"]),
        ] {
            let written = shoot(&folder.path().join(out), 1, frames).unwrap();
            let files: Vec<_> = files.iter().map(|f| folder.path().join(f)).collect();
            assert_eq!(written, files);
            assert_eq!(Frame::open(&files[0]).unwrap(), numbered(5));
        }
    }

    #[test]
    fn scaling_repeats_pixels() {
        let folder = tempfile::tempdir().unwrap();
        let written = shoot(&folder.path().join("big.png"), 3, 1).unwrap();
        let expected = Frame::from_fn(48, 48, |x, y| numbered(5).pixel(x / 3, y / 3));
        assert_eq!(Frame::open(&written[0]).unwrap(), expected);
    }

    #[test]
    fn a_bad_request_is_refused_before_anything_is_written() {
        let folder = tempfile::tempdir().unwrap();
        for (out, scale, frames, fault) in [
            ("a.JPG", 1, 1, ".jpg is not supported"),
            ("a.gif", u32::MAX, 1, "give a smaller scale"),
        ] {
            let error = shoot(&folder.path().join(out), scale, frames).unwrap_err();
            assert!(error.to_string().contains(fault), "{error}");
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_gif_has_exact_colours_and_lasts_as_long_as_its_frames() {
        let folder = tempfile::tempdir().unwrap();
        let written = shoot(&folder.path().join("film.GIF"), 1, 125).unwrap();
        let decoder = || gift::Decoder::new(std::fs::File::open(&written[0]).unwrap());
        let mut centiseconds = 0;
        for (step, frame) in decoder().into_steps().zip(decoder().into_frames()) {
            let step = step.unwrap();
            let rgba = step.raster().as_u8_slice().chunks(4);
            let pixels: Vec<_> = rgba.map(|p| Colour::rgb(p[0], p[1], p[2])).collect();
            let number = pixels[0].channels()[2];
            assert_eq!(pixels, numbered(number.into()).pixels());
            let due = f64::from(number - 5) * 1.68;
            assert!((f64::from(centiseconds) - due).abs() <= 1.0, "{number}");
            let delay = frame.unwrap().graphic_control_ext.unwrap().delay_time_cs();
            assert!(delay >= 2);
            centiseconds += delay;
        }
        assert!(centiseconds.abs_diff(210) <= 1, "{centiseconds}");
    }

    #[test]
    fn a_gif_takes_many_colours_and_changing_sizes_and_appears_only_when_finished() {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("film.gif");
        let mut film = Film::create(&out, 1, 2, &timing()).unwrap();
        for side in [64, 80] {
            let ramps = Frame::from_fn(side, side, |x, y| Colour::rgb(x as u8, y as u8, 0));
            film.add(0, &shown(ramps)).unwrap();
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        film.finish().unwrap();
        let steps = gift::Decoder::new(std::fs::File::open(&out).unwrap()).into_steps();
        let widths: Vec<_> = steps.map(|step| step.unwrap().raster().width()).collect();
        assert_eq!(widths, [64, 64]);
    }
}
