//! Pictures of where a frame is wrong.

use crate::canvas::fill;
use anyhow::Result;
use diagnostics::{Finding, Mismatch};
use signal::{Colour, Frame, Point, Rect};
use std::collections::{BTreeMap, HashMap, HashSet, hash_map::Entry};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use text::words::count;

/// Unlike the greys and the markers in hue, so that nothing else passes for a wrong pixel.
pub const WRONG: Colour = Colour::rgb(255, 0, 255);
const BOX: Colour = Colour::rgb(0, 220, 200);
const GUIDE: Colour = Colour::rgb(0, 140, 130);

/// With more clusters than these, the markers would hide the picture.
const MOST_BOXES: usize = 64;
const MOST_GUIDES: usize = 4;

/// Saves each mismatching frame as three PNG files, and returns the findings with those as their pictures.
pub fn save_mismatches(findings: &[Finding], folder: &Path) -> Result<Vec<Finding>> {
    let (mut names, mut saved) = (HashSet::new(), HashMap::new());
    let mut findings = findings.to_vec();
    for finding in &mut findings {
        let Some(mismatch) = &finding.mismatch else {
            continue;
        };
        // Several findings may share a frame.
        let [expected, seen @ ..] = match saved.entry(Arc::as_ptr(mismatch)) {
            Entry::Occupied(paths) => paths.into_mut(),
            Entry::Vacant(place) => place.insert(save(mismatch, folder, &mut names)?),
        };
        finding.pictures = seen.to_vec();
        if !finding.is_open_ended {
            mismatch.expected.save(&expected)?;
            finding.pictures.insert(0, expected.clone());
        }
    }
    Ok(findings)
}

/// Saves the actual frame and the diff, and names all three, by a name that is not yet `taken`.
fn save(mismatch: &Mismatch, folder: &Path, taken: &mut HashSet<String>) -> Result<[PathBuf; 3]> {
    let (mut name, mut copy) = (mismatch.name.clone(), 1);
    while !taken.insert(name.clone()) {
        copy += 1;
        name = format!("{}-{copy}", mismatch.name);
    }
    let paths = ["expected", "actual", "diff"].map(|k| folder.join(format!("{name}.{k}.png")));
    mismatch.actual.save(&paths[1])?;
    diff(mismatch).save(&paths[2])?;
    Ok(paths)
}

/// The actual frame in dim grey, with its wrong pixels bright and boxed.
pub fn diff(mismatch: &Mismatch) -> Frame {
    let actual = &mismatch.actual;
    let (width, height) = actual.size();
    let mut diff = Frame::from_fn(width, height, |x, y| dimmed(actual.pixel(x, y)));
    // Markers grow with the frame, so that they survive its being shrunk to fit a screen.
    let stroke = (width.max(height) / 640).max(1) as i32;
    let clusters = clusters(mismatch, 32 * stroke);
    for cluster in clusters.iter().take(MOST_BOXES) {
        mark(&mut diff, *cluster, stroke, clusters.len() <= MOST_GUIDES);
    }
    for point in wrong_pixels(mismatch) {
        diff[point] = WRONG;
    }
    diff
}

pub fn wrong_pixels(mismatch: &Mismatch) -> impl Iterator<Item = Point> {
    let (expected, actual) = (&mismatch.expected, &mismatch.actual);
    (0..actual.height().min(expected.height())).flat_map(move |y| {
        let pairs = (0..).zip(expected.row(y).iter().zip(actual.row(y)));
        pairs.filter_map(move |(x, (wanted, shown))| (wanted != shown).then_some((x, y as i32)))
    })
}

/// Such as `9 wrong pixels`, or cells for a plot interface.
pub fn count_wrong(mismatch: &Mismatch) -> String {
    let is_plotted = mismatch.expected.pixels().contains(&Colour::UNWRITTEN);
    let unit = if is_plotted { "cell" } else { "pixel" };
    let many = wrong_pixels(mismatch).count();
    count(many as f64, &format!("wrong {unit}"))
}

pub fn dimmed(colour: Colour) -> Colour {
    let [red, green, blue] = colour.channels().map(u32::from);
    let grey = (16 + (3 * red + 6 * green + blue) / 32) as u8;
    Colour::rgb(grey, grey, grey)
}

/// The bounds of each group of wrong pixels that lie in touching tiles.
fn clusters(mismatch: &Mismatch, tile: i32) -> Vec<Rect> {
    let mut tiles = BTreeMap::new();
    for (x, y) in wrong_pixels(mismatch) {
        let dot = Rect::at((x, y));
        let bounds = tiles.entry((y / tile, x / tile)).or_insert(dot);
        *bounds = bounds.union(dot);
    }
    let mut clusters = Vec::new();
    while let Some((first, mut bounds)) = tiles.pop_first() {
        let mut reached = vec![first];
        while let Some((row, column)) = reached.pop() {
            for near in (0..9).map(|i| (row + i / 3 - 1, column + i % 3 - 1)) {
                if let Some(more) = tiles.remove(&near) {
                    bounds = bounds.union(more);
                    reached.push(near);
                }
            }
        }
        clusters.push(bounds);
    }
    clusters
}

/// A box that keeps its distance from `cluster`, and lines to it from the frame's edges.
fn mark(diff: &mut Frame, cluster: Rect, stroke: i32, with_guides: bool) {
    let (margin, thick) = (12 * stroke, 2 * stroke);
    let (left, right) = (cluster.x.0 - margin, cluster.x.1 + 1 + margin);
    let (top, bottom) = (cluster.y.0 - margin, cluster.y.1 + 1 + margin);
    if with_guides {
        let (x, y) = ((left + right - stroke) / 2, (top + bottom - stroke) / 2);
        fill(diff, 0..left, y..y + stroke, GUIDE);
        fill(diff, right..i32::MAX, y..y + stroke, GUIDE);
        fill(diff, x..x + stroke, 0..top, GUIDE);
        fill(diff, x..x + stroke, bottom..i32::MAX, GUIDE);
    }
    fill(diff, left..right, top..top + thick, BOX);
    fill(diff, left..right, bottom - thick..bottom, BOX);
    fill(diff, left..left + thick, top..bottom, BOX);
    fill(diff, right - thick..right, top..bottom, BOX);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn with_wrong(size: (u32, u32), wrong: &[Point]) -> Mismatch {
        // A picture in the diff's own colours, which must not pass for markers.
        let paint = |x, y| [WRONG, BOX][(x + y) as usize % 2];
        let expected = Frame::from_fn(size.0, size.1, paint);
        let mut actual = expected.clone();
        for &point in wrong {
            actual[point] = Colour::BLACK;
        }
        Mismatch {
            name: "frame-0".to_owned(),
            expected,
            actual,
        }
    }

    #[test]
    fn exactly_the_wrong_pixels_are_bright() {
        // The second lies on the first one's guide line, and the others in corners.
        let wrong = [(0, 0), (100, 50), (300, 50), (639, 479)];
        let diff = diff(&with_wrong((640, 480), &wrong));
        let bright = Vec::from_iter(diff.bounds().points().filter(|&at| diff[at] == WRONG));
        assert_eq!(bright, wrong);
    }

    #[test]
    fn one_pixel_is_boxed_and_pointed_at_from_every_edge() {
        let diff = diff(&with_wrong((1920, 1080), &[(1000, 700)]));
        assert_eq!((diff.width(), diff.height()), (1920, 1080));
        for (x, y) in [(0, 700), (1919, 700), (1000, 0), (1000, 1079)] {
            assert_eq!(diff.pixel(x, y), GUIDE);
        }
        assert_eq!(diff.pixel(1000 - 33, 690), BOX);
        assert_eq!(diff.pixel(1002, 700), dimmed(WRONG));
    }

    #[test]
    fn findings_share_files_only_if_they_share_a_frame() {
        let folder = tempfile::tempdir().unwrap();
        let ball = samples::failing().findings.remove(1);
        let mut namesake = ball.clone();
        namesake.mismatch = Some(Arc::new(with_wrong((4, 4), &[(1, 1)])));
        let findings = [ball.clone(), ball.clone(), namesake];
        let pictured = save_mismatches(&findings, folder.path()).unwrap();

        let [first, second, third] = [0, 1, 2].map(|i| &pictured[i].pictures);
        assert_eq!(first, second);
        assert!(first[2].ends_with("frame-0.diff.png"));
        assert!(third[0].ends_with("frame-0-2.expected.png"));
        let mismatch = ball.mismatch.unwrap();
        assert_eq!(Frame::open(&first[0]).unwrap(), mismatch.expected);
        assert_eq!(Frame::open(&first[1]).unwrap(), mismatch.actual);
        assert_eq!(folder.path().read_dir().unwrap().count(), 6);

        let out = folder.path().join("of a pass");
        save_mismatches(&samples::passing().findings, &out).unwrap();
        assert!(!out.exists());
    }
}
