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

pub fn rows(frame: &Frame, region: Rect) -> impl Iterator<Item = &[Colour]> {
    (region.y.0..=region.y.1)
        .map(move |y| &frame.row(y as u32)[region.x.0 as usize..=region.x.1 as usize])
}
