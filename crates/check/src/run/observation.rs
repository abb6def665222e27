//! What is remembered of a run's rasters, for the rules to judge.

use crate::rules::steady_axes;
use diagnostics::Aspect;
use driver::{Placement, Screen};
use signal::monitor::{Flash, Raster};
use signal::units::Frames;
use signal::{Colour, has_colour};

#[derive(Default)]
pub struct Observation {
    pub frames: Frames,
    /// The first raster with colour outside the picture as it is framed now.
    pub spill: Option<(Frames, Raster)>,
    /// A missing module may have lit some pixel outside the picture.
    pub may_spill: bool,
    pub is_lit: bool,
    /// The colour lasts only part of each pixel.
    pub is_pulsed: bool,
    /// From then on no pixel can be trusted.
    pub is_disturbed: bool,
    /// A frame differs from the model's or the golden one, and is saved under its number.
    pub has_a_wrong_frame: bool,
}

impl Observation {
    /// Takes in a raster, and says whether it is steady enough to be judged.
    pub fn look(&mut self, screen: &Screen, raster: &Raster) -> bool {
        self.is_disturbed |= raster.disturbed || self.frames == 0 && !screen.mode.shows_a_picture();
        self.frames += 1;
        if self.is_disturbed {
            return false;
        }
        self.is_pulsed = self.is_pulsed || is_pulsed(raster);
        // Against a lab, every picture would be wrong for this one cause.
        self.is_disturbed = self.is_pulsed && screen.knows_picture;
        let still_spills = |(_, raster): &(Frames, Raster)| screen.framing.spill(raster).is_some();
        if screen.spills(raster) && !self.spill.as_ref().is_some_and(still_spills) {
            self.spill = Some((screen.scene.frame, raster.clone()));
        }
        if let Some(hatched) = raster.hatched.as_ref().filter(|_| !self.may_spill) {
            self.may_spill = hatched.unknown_pixels() > screen.picture(raster).unknown_pixels();
        }
        self.is_lit = self.is_lit || has_colour(raster.frame.pixels());
        true
    }

    /// Where the picture lies, if there is one.
    pub fn placement(&self, screen: &Screen) -> Option<Placement> {
        (self.is_lit && screen.is_framed()).then(|| screen.placement())
    }

    /// The aspects that the run put to the test.
    pub fn tested(&self, screen: &Screen, has_stopped: bool) -> impl Iterator<Item = Aspect> {
        let (mode, is_ours) = (&screen.mode, screen.dut.own.is_some());
        let is_timed = self.frames > 0 && !has_stopped;
        let has_picture = self.placement(screen).is_some();
        let pinned = screen.framing.pinned();
        let [across, down] = pinned.map(|is_pinned| has_picture && (is_pinned || is_ours));
        let steady_axes = steady_axes(mode, screen.scanner.irregularities());
        let [has_lines, has_frames] = [0, 1].map(|axis| is_timed && axis < steady_axes);
        let shown = [
            is_timed.then_some(Aspect::Signal),
            has_lines.then_some(Aspect::LineLength),
            has_lines.then_some(Aspect::HsyncPulse),
            (has_lines && mode.tick_seconds.is_some()).then_some(Aspect::PixelRate),
            has_frames.then_some(Aspect::FrameLength),
            has_frames.then_some(Aspect::LineAdvance),
            has_frames.then_some(Aspect::VsyncPulse),
            (has_picture || screen.has_unknown_pixels && !self.is_disturbed)
                .then_some(Aspect::Blanking),
            across.then_some(Aspect::VideoOnAcross),
            down.then_some(Aspect::VideoOnDown),
            (across && down).then_some(Aspect::VideoOnBothWays),
        ];
        shown.into_iter().flatten()
    }
}

fn is_pulsed(Raster { flashes, frame, .. }: &Raster) -> bool {
    let is_black = |colour: Colour| colour == Colour::BLACK;
    let is_gap = |flash: &Flash| is_black(flash.colour) != is_black(frame.pixels()[flash.index]);
    let pairs = flashes.windows(2);
    let neighbours = pairs.filter(|pair| pair[1].index == pair[0].index + 1 && is_gap(&pair[0]));
    flashes.len() >= 16 && 2 * neighbours.count() >= flashes.len()
}
