//! Checks a VGA design on every sync edge and every pixel, and says what is wrong.
//!
//! [`Check`] does what `vgabench check` does:
//!
//! ```
//! let report = vgabench::Check::lab("switches").run()?;
//! report.assert_passed();
//! # anyhow::Ok(())
//! ```
//!
//! [`Bench`] is for a test of your own: set inputs, run frames, and say what each pixel should be.
//!
//! ```
//! use vgabench::{Bench, Colour};
//!
//! let mut bench = Bench::lab("shapes")?;
//! bench.set("colour", 1)?;
//! bench.press("right")?;
//! bench.assert_frame(|x, y| match (x, y) {
//!     (276..=374, 191..=289) => Colour::GREEN,
//!     _ => Colour::BLACK,
//! });
//! # anyhow::Ok(())
//! ```
//!
//! A [`Frame`] converts to and from the `image` crate's [`RgbImage`]:
//!
//! ```
//! use vgabench::{Colour, Frame, RgbImage};
//!
//! let frame = Frame::from_fn(4, 3, |x, y| Colour::rgb(x as u8, y as u8, 255));
//! let image = RgbImage::from(&frame);
//! assert_eq!(image.get_pixel(3, 2).0, [3, 2, 255]);
//! assert_eq!(Frame::from(image), frame);
//! ```
//!
//! [`Module`] clocks a single module and shows its ports, for signals that never reach the pins.

#![warn(missing_docs)]

mod api;
mod cli;
mod linked;
mod model;
mod run;

pub use api::{Bench, Check, Module, Report};
#[doc(hidden)]
pub use cli::main;
pub use diagnostics::{
    Code, Finding, Fix, Location, Measured, MeasuredAxis, Requirement, Severity, Status, Verdict,
};
pub use signal::{Axis, Colour, Frame, RgbImage, Timing};
