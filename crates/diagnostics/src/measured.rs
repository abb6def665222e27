//! What was seen on the pins.

use signal::{Axis, Frame, Timing};
use std::time::Duration;

/// The timing on the pins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    /// Pixels a second.
    pub pixel_hz: f64,
    /// The clock's frequency is unknown, so `pixel_hz` is only what it ought to be.
    pub pixel_hz_is_assumed: bool,
    /// In pixels.
    pub horizontal: MeasuredAxis,
    /// In lines.
    pub vertical: MeasuredAxis,
}

/// One direction of a measured timing. Lengths are whole numbers unless the design is faulty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasuredAxis {
    /// From one sync pulse to the next.
    pub total: f64,
    /// The sync pulse.
    pub pulse: f64,
    /// The level of the sync during its pulse.
    pub pulse_high: bool,
    /// The picture's size, which is the expected timing's.
    pub visible: u32,
    /// From the pulse's leading edge to the first visible pixel or line, if the picture was found.
    pub picture_start: Option<f64>,
    /// Both ends of the picture were lit. Otherwise its start is only where it ought to be.
    pub edges_were_seen: bool,
}

impl MeasuredAxis {
    fn seen_start(&self) -> Option<f64> {
        self.picture_start.filter(|_| self.edges_were_seen)
    }

    /// Whether the pulse leaves no room for porches.
    pub fn fills_the_blanking(&self) -> bool {
        (self.total - self.pulse - f64::from(self.visible)).abs() <= 1.0
    }

    /// From the sync pulse to the picture, if that was seen.
    pub fn back_porch(&self) -> Option<f64> {
        Some(self.seen_start()? - self.pulse)
    }

    /// From the picture to the sync pulse, if that was seen.
    pub fn front_porch(&self) -> Option<f64> {
        Some(self.total - self.seen_start()? - f64::from(self.visible))
    }
}

/// A frame as a monitor shows it.
#[derive(Clone, Debug)]
pub struct Shown {
    /// The visible picture.
    pub picture: Frame,
    /// The whole scan, if asked for. The picture is at its top left, and each axis runs on
    /// through the front porch, the pulse and the back porch.
    pub raster: Option<Frame>,
    pub measured: Measured,
}

impl Measured {
    /// What a design that keeps to `timing` measures.
    pub fn ideal(timing: &Timing) -> Self {
        let ideal = |axis: &Axis| MeasuredAxis {
            total: axis.total().into(),
            pulse: axis.pulse.into(),
            pulse_high: axis.pulse_high,
            visible: axis.visible,
            edges_were_seen: true,
            picture_start: Some((axis.pulse + axis.back_porch).into()),
        };
        Self {
            pixel_hz: timing.pixel_hz,
            pixel_hz_is_assumed: false,
            horizontal: ideal(&timing.horizontal),
            vertical: ideal(&timing.vertical),
        }
    }

    pub fn line_seconds(&self) -> f64 {
        self.horizontal.total / self.pixel_hz
    }

    pub fn frame_seconds(&self) -> f64 {
        self.line_seconds() * self.vertical.total
    }

    /// How long to show a frame for, whatever was measured.
    pub fn showing_time(&self) -> Duration {
        let seconds = Some(self.frame_seconds()).filter(|it| it.is_finite() && *it > 0.0);
        Duration::from_secs_f64(seconds.unwrap_or(1.0 / 60.0).min(600.0))
    }
}
