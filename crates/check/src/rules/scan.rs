//! What a whole run's rasters say of the syncs, the picture's place and the blanking.

use super::{placement, steadiness, syncs};
use crate::result::RunResult;
use diagnostics::{Aspect, Code, Finding, Mismatch, Severity};
use driver::screen::Screen;
use signal::has_colour;
use signal::monitor::{Flash, Raster};
use signal::units::{Frames, Ticks};
use signal::{Colour, Frame};
use std::sync::Arc;
use text::words::{count, number};

/// What is remembered of the rasters that were looked at.
#[derive(Default)]
pub struct Scan {
    /// The first raster with colour outside the picture as it is framed now.
    spill: Option<(Frames, Raster)>,
    is_lit: bool,
    pulsed_colour: Option<Finding>,
    short_video_on: Option<Finding>,
    /// From then on no pixel can be trusted.
    pub is_disturbed: bool,
}

impl Scan {
    pub fn look(&mut self, screen: &Screen, raster: &Raster) {
        self.is_disturbed |= raster.disturbed || !screen.shows_a_picture;
        if self.is_disturbed {
            return;
        }
        if self.pulsed_colour.is_none() {
            self.pulsed_colour = pulsed_colour(screen, raster);
        }
        // Against a lab, every picture would be wrong for this one cause.
        self.is_disturbed = self.pulsed_colour.is_some() && screen.knows_picture;
        let still_spills = |(_, raster): &(Frames, Raster)| screen.framing.spill(raster).is_some();
        if screen.spills(raster) && !self.spill.as_ref().is_some_and(still_spills) {
            self.spill = Some((screen.number, raster.clone()));
        }
        if self.short_video_on.is_none() && self.spill.is_none() {
            self.short_video_on = placement::short_video_on(screen, raster);
        }
        self.is_lit = self.is_lit || has_colour(raster.frame.pixels());
    }

    /// Puts its findings before those about the pictures. Its frames' names start with `prefix`.
    pub fn conclude(&self, screen: &Screen, prefix: &str, result: &mut RunResult) {
        let Screen {
            dut,
            mode,
            framing,
            scanner,
            ..
        } = screen;
        let has_picture = self.is_lit && screen.is_framed();
        result.has_colour = self.is_lit || self.pulsed_colour.is_some();
        result.placement = has_picture.then(|| screen.placement());

        let mut found = Vec::new();
        if let Some((tick, levels)) = scanner.unknown() {
            found.push(steadiness::unknown_value(mode, tick, levels));
        }
        found.extend(syncs::findings(
            dut,
            mode,
            scanner.irregularities(),
            result.placement,
        ));
        let shares_frame = result.findings.iter().any(|found| found.mismatch.is_some());
        let blanking = self.blanking(screen, prefix, if shares_frame { "-blanking" } else { "" });
        if has_picture {
            let forgives = dut.own.is_none()
                && dut
                    .lab
                    .as_ref()
                    .is_some_and(|lab| lab.model.forgives_early_vsync());
            let first_line =
                mode.lock.start + framing.origin.1.max(0) as Ticks * mode.lock.line.period;
            let offset = placement::offset(
                framing,
                screen.placement(),
                dut.specified.is_some(),
                forgives,
            );
            let is_explained = found
                .iter()
                .chain(&blanking)
                .chain(&offset)
                .any(Finding::is_error);
            let in_a_pulse = placement::during_a_pulse(framing, mode).filter(|_| !is_explained);
            found.extend(in_a_pulse.or(offset).map(|offset| offset.when(first_line)));
        }
        found.extend(blanking);
        found.extend(
            self.pulsed_colour
                .iter()
                .chain(&self.short_video_on)
                .cloned(),
        );
        if !self.is_lit
            && dut.source.sync_module().is_none()
            && self.pulsed_colour.is_none()
            && !self.is_disturbed
            && !screen.knows_picture
            && result.frames_checked > 0
        {
            let black = Finding::warning(Code::BlankScreen, "every visible pixel is black");
            found.push(black.help("the syncs run, but no colour reaches the pins"));
        }
        if screen.exchanges_colours {
            found.push(Finding::assumed(
                "red and blue are taken to be the other way round, since only that fits the lab",
            ));
        }
        result.findings.splice(..0, found);
        credit(screen, has_picture, result);
    }

    fn blanking(&self, screen: &Screen, prefix: &str, suffix: &str) -> Option<Finding> {
        let (number, raster) = self.spill.as_ref()?;
        let spill = screen.framing.spill(raster)?;
        let (width, height) = screen.mode.timing.size();
        let is_mild = screen.dut.specified.is_none() && screen.framing.spill_is_harmless();
        let severity = if is_mild {
            Severity::Warning
        } else {
            Severity::Error
        };
        let mut found = placement::blanking(&spill, severity, (width, height), *number);
        if !spill.is_flash {
            let actual = screen.whole(raster);
            let blanked = |x, y| {
                if x < width && y < height {
                    actual.pixel(x, y)
                } else {
                    Colour::BLACK
                }
            };
            let expected = Frame::from_fn(actual.width(), actual.height(), blanked);
            let name = format!("{prefix}frame-{number}{suffix}");
            found.mismatch = Some(Arc::new(Mismatch {
                name,
                expected,
                actual,
            }));
        }
        Some(found.when(screen.tick_of(raster, spill.first)))
    }
}

/// Colour that lasts only part of pixel after pixel, as when the `else` of a pixel enable clears it.
fn pulsed_colour(screen: &Screen, raster: &Raster) -> Option<Finding> {
    let (flashes, mode) = (&raster.flashes, &screen.mode);
    let is_gap = |flash: &Flash| {
        (flash.colour == Colour::BLACK) != (raster.frame.pixels()[flash.index] == Colour::BLACK)
    };
    let neighbours = flashes
        .windows(2)
        .filter(|pair| pair[1].index == pair[0].index + 1 && is_gap(&pair[0]));
    if flashes.len() < 16 || 2 * neighbours.count() < flashes.len() {
        return None;
    }
    let flash = flashes[0];
    let lit = if flash.colour == Colour::BLACK {
        mode.grid.pixel - flash.ticks as f64
    } else {
        flash.ticks as f64
    };
    let share = match mode.clock_ticks {
        Some(clock) => format!(
            "{} of each pixel's {}",
            number(lit / clock as f64),
            count(mode.grid.pixel / clock as f64, "clock")
        ),
        None => format!("{}% of each pixel", (100.0 * lit / mode.grid.pixel).round()),
    };
    let severity = screen.dut.severity_of_a_blemish();
    let statement = format!("the colour lasts only {share}, and is black for the rest");
    let help = "it must hold from one pixel to the next; look for an `else` that clears it on the clocks with no pixel enable";
    let pixel = raster.place(screen.framing.origin, flash.index);
    Some(
        Finding::new(severity, Code::Pixel, statement)
            .against(screen.requirement().as_slice())
            .help(help)
            .at(pixel)
            .when(screen.tick_of(raster, pixel)),
    )
}

/// Notes the aspects that the run put to the test.
fn credit(screen: &Screen, has_picture: bool, result: &mut RunResult) {
    use Aspect::*;
    let is_timed = result.frames_checked > 0 && !result.has_stopped();
    let [across, down] = screen
        .framing
        .pinned()
        .map(|pinned| has_picture && (pinned || screen.dut.own.is_some()));
    let steady_axes = syncs::steady_axes(&screen.mode, screen.scanner.irregularities());
    let [has_lines, has_frames] = [0, 1].map(|axis| is_timed && axis < steady_axes);
    for (aspect, was_shown) in [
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
    ] {
        if was_shown {
            result.tested.insert(aspect);
        }
    }
}
