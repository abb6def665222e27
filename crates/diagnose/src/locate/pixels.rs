//! Which pixels of a frame are taken as samples.

use signal::Frame;
use std::collections::BTreeSet;

const WRONG_PIXELS: usize = 12;
const EDGE_PIXELS: usize = 24;
/// Nearer to the picture's border than this, a sample also sees video-on change.
const BORDER: u32 = 12;

pub type Pixel = (u32, u32);

/// Wrong pixels with their neighbours, and both sides of edges all over the picture. The first is
/// `own` if that is wrong. If none is wrong, they are only those of edges.
pub fn choose(expected: &Frame, actual: &Frame, own: Pixel) -> Vec<Pixel> {
    let (width, height) = actual.size();
    let (mut wrong, mut upright, mut level) = (Vec::new(), Vec::new(), Vec::new());
    for y in 0..height {
        let (row, seen) = (expected.row(y), actual.row(y));
        let above = expected.row(y.saturating_sub(1));
        for (x, at) in (0..width).zip(0usize..) {
            if row[at] != seen[at] {
                wrong.push((x, y));
            } else if row[at] != row[at.saturating_sub(1)] {
                upright.push((x, y));
            } else if row[at] != above[at] {
                level.push((x, y));
            }
        }
    }
    if wrong.is_empty() {
        let is_inside =
            |&(x, y): &Pixel| x.min(y) > BORDER && x + BORDER < width && y + BORDER < height;
        upright.retain(is_inside);
        level.retain(is_inside);
    }
    let first = wrong.iter().find(|&&pixel| pixel == own).or(wrong.first());
    let mut pixels = Vec::from_iter(first.copied());
    pixels.extend(spread(&wrong, WRONG_PIXELS));
    for (x, y) in pixels.clone() {
        let (left, up) = (x.wrapping_sub(1), y.wrapping_sub(1));
        pixels.extend([(left, y), (x + 1, y), (x, up), (x, y + 1)]);
    }
    pixels.extend(spread(&upright, EDGE_PIXELS / 2).flat_map(|(x, y)| [(x - 1, y), (x, y)]));
    pixels.extend(spread(&level, EDGE_PIXELS / 2).flat_map(|(x, y)| [(x, y - 1), (x, y)]));
    if !wrong.is_empty() {
        pixels.extend([(0, 0), (width / 2, height / 2), (width - 1, height - 1)]);
    }
    let mut seen = BTreeSet::new();
    pixels.retain(|&(x, y)| x < width && y < height && seen.insert((x, y)));
    pixels
}

/// Some of them, from all over. Steps of the golden ratio never keep to one column.
fn spread(pixels: &[Pixel], count: usize) -> impl Iterator<Item = Pixel> {
    let at = move |step: usize| ((step as f64 * 0.618_034).fract() * pixels.len() as f64) as usize;
    let last = pixels.last().into_iter();
    last.chain((1..count).filter_map(move |step| pixels.get(at(step))))
        .copied()
}
