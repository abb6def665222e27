//! Which colours a picture has, and where.

use signal::{Colour, Frame, Rect};
use std::collections::{BTreeMap, HashMap};

/// With more colours than this, a region is a picture, and no arrangement of areas.
const MOST_AREAS: usize = 32;

/// The rectangle around each colour of a region, and how many pixels have it.
pub type Areas = BTreeMap<Colour, (Rect, usize)>;

pub fn areas(frame: &Frame, region: Rect) -> Areas {
    let mut areas = Areas::new();
    for (y, row) in (region.y.0..).zip(rows(frame, region)) {
        let mut x = region.x.0;
        for run in row.chunk_by(|a, b| a == b) {
            let end = x + run.len() as i32;
            let bounds = Rect::new((x, end - 1), (y, y));
            let (around, pixels) = areas.entry(run[0]).or_insert((bounds, 0));
            *around = around.union(bounds);
            *pixels += run.len();
            x = end;
        }
        if areas.len() > MOST_AREAS {
            return Areas::new();
        }
    }
    areas
}

pub fn commonest(colours: &[Colour]) -> Colour {
    let mut counts = HashMap::<Colour, usize>::new();
    for run in colours.chunk_by(|a, b| a == b) {
        *counts.entry(run[0]).or_default() += run.len();
    }
    let most = counts.iter().map(|(&colour, count)| (count, colour)).max();
    most.map_or(Colour::BLACK, |(_, colour)| colour)
}

/// The commonest colour. But a large figure may outweigh its background, so one that has the four
/// corners and a third of the picture comes first.
pub fn background(picture: &Frame) -> Colour {
    let (Rect { x, y }, pixels) = (picture.bounds(), picture.pixels());
    let corner = picture[(0, 0)];
    let others = [(x.1, 0), (0, y.1), (x.1, y.1)];
    if others.iter().all(|&other| picture[other] == corner)
        && 3 * pixels.iter().filter(|&&colour| colour == corner).count() >= pixels.len()
    {
        return corner;
    }
    commonest(pixels)
}

/// As a DAC of so many bits of red, green and blue would show it.
pub fn coarsened(picture: &Frame, depth: [u32; 3]) -> Frame {
    let mut coarse = picture.clone();
    for run in coarse.pixels_mut().chunk_by_mut(|a, b| a == b) {
        let top_bits =
            |channel: usize| u32::from(run[0].channels()[channel]) >> (8 - depth[channel]);
        let colour = Colour::from_pins([0, 1, 2].map(top_bits), depth);
        run.fill(colour);
    }
    coarse
}

/// Unless it has several.
pub fn only_colour(picture: &Frame) -> Option<Colour> {
    let first = *picture.pixels().first()?;
    let is_plain = picture.pixels().iter().all(|&colour| colour == first);
    is_plain.then_some(first)
}

pub fn rows(frame: &Frame, region: Rect) -> impl Iterator<Item = &[Colour]> {
    (region.y.0..=region.y.1)
        .map(move |y| &frame.row(y as u32)[region.x.0 as usize..=region.x.1 as usize])
}
