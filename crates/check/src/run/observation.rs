//! What is remembered of a run's rasters, for the rules to judge.

use crate::rules::{is_pulsed, steady_axes};
use diagnostics::Aspect;
use driver::framing::Placement;
use driver::screen::Screen;
use signal::has_colour;
use signal::monitor::Raster;
use signal::units::Frames;

#[derive(Default)]
pub struct Observation {
    /// Goes before the names of the run's failing frames.
    pub prefix: String,
    pub frames: Frames,
    /// The first raster with colour outside the picture as it is framed now.
    pub spill: Option<(Frames, Raster)>,
    pub is_lit: bool,
    /// The colour lasts only part of each pixel.
    pub is_pulsed: bool,
    /// From then on no pixel can be trusted.
    pub is_disturbed: bool,
    /// A frame differs from the model's or the golden one, and is saved under its number.
    pub has_a_wrong_frame: bool,
}

impl Observation {
    pub fn new(prefix: &str) -> Self {
        Self {
            prefix: prefix.to_owned(),
            ..Self::default()
        }
    }

    /// Takes in a raster, and says whether it is steady enough to be judged.
    pub fn look(&mut self, screen: &Screen, raster: &Raster) -> bool {
        self.frames += 1;
        self.is_disturbed |= raster.disturbed || !screen.shows_a_picture;
        if self.is_disturbed {
            return false;
        }
        self.is_pulsed = self.is_pulsed || is_pulsed(raster);
        // Against a lab, every picture would be wrong for this one cause.
        self.is_disturbed = self.is_pulsed && screen.knows_picture;
        let still_spills = |(_, raster): &(Frames, Raster)| screen.framing.spill(raster).is_some();
        if screen.spills(raster) && !self.spill.as_ref().is_some_and(still_spills) {
            self.spill = Some((screen.number, raster.clone()));
        }
        self.is_lit = self.is_lit || has_colour(raster.frame.pixels());
        true
    }

    /// Where the picture lies, if there is one.
    pub fn placement(&self, screen: &Screen) -> Option<Placement> {
        (self.is_lit && screen.is_framed()).then(|| screen.placement())
    }

    /// The aspects that the run put to the test.
    pub fn tested(&self, screen: &Screen, has_stopped: bool) -> Vec<Aspect> {
        use Aspect::*;
        let is_timed = self.frames > 0 && !has_stopped;
        let has_picture = self.placement(screen).is_some();
        let [across, down] = screen
            .framing
            .pinned()
            .map(|pinned| has_picture && (pinned || screen.dut.own.is_some()));
        let steady_axes = steady_axes(&screen.mode, screen.scanner.irregularities());
        let [has_lines, has_frames] = [0, 1].map(|axis| is_timed && axis < steady_axes);
        let aspects = [
            (Signal, is_timed),
            (LineLength, has_lines),
            (HsyncPulse, has_lines),
            (PixelRate, has_lines && screen.mode.tick_seconds.is_some()),
            (FrameLength, has_frames),
            (LineAdvance, has_frames),
            (VsyncPulse, has_frames),
            (Blanking, has_picture),
            (VideoOnAcross, across),
            (VideoOnDown, down),
            (VideoOnBothWays, across && down),
        ];
        Vec::from_iter(
            aspects
                .into_iter()
                .filter_map(|(aspect, was_shown)| was_shown.then_some(aspect)),
        )
    }
}
