//! The whole scan, with its porches and sync pulses shaded and labelled.

use crate::canvas::{GLYPH, enlarged, fill, paste, write};
use crate::comparison::{Part, Sweep};
use anyhow::Result;
use diagnostics::Measured;
use signal::{Colour, Frame, Timing};
use std::ops::Range;
use text::words::count;

const PAPER: Colour = Colour::WHITE;
const INK: Colour = Colour::rgb(28, 36, 48);
/// Shades are hatched in two tones, so that no colour from the design can hide in one.
const PORCH: [Colour; 2] = [Colour::rgb(118, 126, 140), Colour::rgb(134, 142, 156)];
const PULSE: [Colour; 2] = [Colour::rgb(196, 140, 60), Colour::rgb(212, 158, 80)];

/// The margins, which hold the labels so that these cover no pixel, in characters and rows.
const MARGIN: (i32, i32) = (30, 5);

/// A part of a line, or of a frame.
pub struct Band {
    part: Part,
    /// In the scaled raster.
    pub span: Range<i32>,
    pub label: String,
}

impl Band {
    pub fn is_a_pulse(&self) -> bool {
        self.part == Part::Pulse
    }
}

/// The porches and the pulse of a raster, across and then down.
pub fn blanking(raster: &Frame, measured: &Measured, timing: &Timing) -> [Vec<Band>; 2] {
    let mut axes = of_both_axes(raster, measured, timing, 1);
    for bands in &mut axes {
        bands.retain(|band| band.part != Part::Visible);
    }
    axes
}

fn of_both_axes(scan: &Frame, measured: &Measured, timing: &Timing, scale: u32) -> [Vec<Band>; 2] {
    let [line, frame] = Sweep::both(measured);
    [
        bands(
            line,
            timing.horizontal.back_porch,
            scale,
            scan.width() as i32,
        ),
        bands(
            frame,
            timing.vertical.back_porch,
            scale,
            scan.height() as i32,
        ),
    ]
}

pub fn annotated(
    raster: &Frame,
    measured: &Measured,
    timing: &Timing,
    scale: u32,
) -> Result<Frame> {
    let mut scan = enlarged(raster, scale)?.into_owned();
    let (width, height) = (scan.width() as i32, scan.height() as i32);
    let [across, down] = of_both_axes(&scan, measured, timing, scale);
    shade(&mut scan, &across, &down);

    let stroke = (width / 1000).max(1);
    let row = (GLYPH.1 + 4) * stroke;
    let floor = height.max(down.len() as i32 * row);
    let size = (width + MARGIN.0 * GLYPH.0 * stroke, floor + MARGIN.1 * row);
    let mut sheet = Frame::filled((size.0 as u32, size.1 as u32), PAPER);
    paste(&mut sheet, (0, 0), &scan);
    label_columns(&mut sheet, &across, height, floor, stroke);
    label_rows(&mut sheet, &down, width, floor, stroke);
    Ok(sheet)
}

fn bands(mut sweep: Sweep, expected_back_porch: u32, scale: u32, size: i32) -> Vec<Band> {
    let assumed_start = sweep.axis.pulse + f64::from(expected_back_porch);
    sweep.axis.picture_start.get_or_insert(assumed_start);
    let was_seen = std::mem::replace(&mut sweep.axis.edges_were_seen, true);
    let edge = |count: f64| ((count * f64::from(scale)).round() as i32).clamp(0, size);
    let mut end = 0.0;
    let band = |(part, length): (Part, f64)| {
        let (span, name) = (edge(end)..edge(end + length), sweep.name_of(part));
        end += length;
        let label = if was_seen || part == Part::Pulse {
            format!("{name}, {}", count(length, sweep.unit))
        } else {
            format!("{name} (assumed)")
        };
        Band { part, span, label }
    };
    sweep.parts().into_iter().flatten().map(band).collect()
}

/// Shades the blanking wherever it is black, as it should be.
fn shade(scan: &mut Frame, across: &[Band], down: &[Band]) {
    let part_at = |bands: &[Band], at: i32| {
        let band = bands.iter().find(|band| band.span.contains(&at));
        band.map_or(Part::BackPorch, |band| band.part)
    };
    let width = scan.width() as usize;
    let columns: Vec<_> = (0..width as i32).map(|x| part_at(across, x)).collect();
    for (y, pixels) in scan.pixels_mut().chunks_mut(width.max(1)).enumerate() {
        let row = part_at(down, y as i32);
        for (x, pixel) in pixels.iter_mut().enumerate() {
            let tones = match (columns[x], row) {
                _ if *pixel != Colour::BLACK => continue,
                (Part::Visible, Part::Visible) => continue,
                (Part::Pulse, _) | (_, Part::Pulse) => PULSE,
                _ => PORCH,
            };
            *pixel = tones[(x + y) / 4 % 2];
        }
    }
}

/// Below the scan, in steps that rise to the right, so that no leader crosses a label.
fn label_columns(sheet: &mut Frame, bands: &[Band], scan_bottom: i32, floor: i32, stroke: i32) {
    for (step, band) in (0..).zip(bands.iter().rev()) {
        let x = band.span.start.midpoint(band.span.end);
        let y = floor + (10 + step * (GLYPH.1 + 4)) * stroke;
        fill(sheet, x..x + stroke, scan_bottom..y + GLYPH.1 * stroke, INK);
        write(sheet, (x + 5 * stroke, y), stroke, &band.label, INK);
    }
}

/// Right of the scan, each level with its band or as little above it as the next one allows.
fn label_rows(sheet: &mut Frame, bands: &[Band], scan_right: i32, floor: i32, stroke: i32) {
    let (half, row) = (GLYPH.1 * stroke / 2, (GLYPH.1 + 4) * stroke);
    let end = scan_right + 28 * stroke;
    let mut lowest = floor - half;
    for (step, band) in (0..).zip(bands.iter().rev()) {
        let from = band.span.start.midpoint(band.span.end);
        let to = from.max(half + (3 - step) * row).min(lowest);
        lowest = to - row;
        let bend = scan_right + (22 - 5 * step) * stroke;
        let upright = from.min(to)..from.max(to) + stroke;
        fill(sheet, scan_right..bend, from..from + stroke, INK);
        fill(sheet, bend..bend + stroke, upright, INK);
        fill(sheet, bend..end, to..to + stroke, INK);
        let corner = (end + 4 * stroke, to - half);
        write(sheet, corner, stroke, &band.label, INK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn sheet(raster: &Frame, measured: &Measured) -> Frame {
        annotated(raster, measured, &samples::timing(), 1).unwrap()
    }

    #[test]
    fn the_shading_follows_the_measured_pulses() {
        let mut measured = samples::measured();
        measured.horizontal.pulse = 97.0;
        let sheet = sheet(&Frame::filled((800, 525), Colour::BLACK), &measured);
        let in_pulse = |x, y| PULSE.contains(&sheet.pixel(x, y));
        assert!((0..800).filter(|&x| in_pulse(x, 0)).eq(656..753));
        assert!((0..525).filter(|&y| in_pulse(0, y)).eq(490..492));
        assert_eq!(sheet.pixel(639, 479), Colour::BLACK);
        assert!(PORCH.contains(&sheet.pixel(640, 479)));
        assert!(sheet.pixels().contains(&INK));
    }

    #[test]
    fn colour_in_the_blanking_is_never_covered() {
        let raster = Frame::filled((800, 525), Colour::rgb12(0x001));
        for measured in samples::absurd_measures() {
            let sheet = sheet(&raster, &measured);
            assert!((0..525).all(|y| sheet.row(y)[..800] == *raster.row(y)));
        }
    }
}
