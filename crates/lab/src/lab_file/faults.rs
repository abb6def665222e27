//! Saying how a region differs from the reference's: what is missing, how far off, how fast it moves.

use super::object::WIDEST_BORDER;
use super::{Case, LabFile};
use crate::judge::{Judgement, extents, wrong_object};
use crate::{Figure, difference};
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use picture::{areas, edges, rows};
use signal::{Colour, Frame, Point, Rect};
use std::borrow::Cow;
use std::rc::Rc;
use text::words::{count, displacement};

const FURTHEST_SHIFT: i32 = 10;

/// A frame that is unlike the reference's.
pub(super) struct Wrong<'a> {
    pub case: &'a Case,
    pub actual: Cow<'a, Frame>,
    pub original: Rc<Frame>,
    /// The original, in the design's colours.
    pub expected: Frame,
    /// The actual frame, with its wrong pixels put right.
    pub corrected: Frame,
    /// The design gives this colour to two of the reference's.
    pub shared: Option<Colour>,
}

impl Wrong<'_> {
    /// Adds the finding. If that is about a misplaced area, this gives its colour in the design and
    /// in the reference. Without `may_have_objects`, only its wrong pixels are told.
    pub fn tell(
        &self,
        picture: &Frame,
        may_have_objects: bool,
        judgement: &mut Judgement,
    ) -> Option<[Colour; 2]> {
        let (finding, misplaced) = describe(self, may_have_objects)?;
        let (actual, label) = (&self.actual, &self.case.name);
        judgement.findings.push(finding.against(&[label]));
        // Other requirements may have corrected other regions.
        let so_far = judgement.expected.get_or_insert_with(|| picture.clone());
        picture::take_changes(so_far, [actual, &self.corrected]);
        let colour = misplaced?;
        let place = self.expected.pixels().iter().position(|&c| c == colour)?;
        Some([colour, self.original.pixels()[place]])
    }
}

/// The finding, and the colour of the area that it is about.
fn describe(frame: &Wrong, may_have_objects: bool) -> Option<(Finding, Option<Colour>)> {
    let (expected, corrected, actual) = (&frame.expected, &frame.corrected, &*frame.actual);
    if frame.case.is_plotted {
        let wrong = picture::cells::difference(corrected, actual)?;
        return Some((wrong.error(Code::Pixel, ""), None));
    }
    let mut wrong = difference(corrected, actual)?;
    if !may_have_objects {
        wrong.help.take_if(|_| frame.case.leeway.has_free_colours);
        return Some((wrong.error(Code::Pixel, ""), None));
    }
    let (region, tolerance) = (frame.case.leeway.region, frame.case.leeway.tolerance);
    let (x, y) = wrong.pixel;
    let (wanted, shown) = (corrected.pixel(x, y), actual.pixel(x, y));
    let (ought, is) = (areas(expected, region), areas(actual, region));
    let size = |colour: &Colour| ought.get(colour).map_or(usize::MAX, |(_, pixels)| *pixels);
    // Of the two colours that meet at a wrong pixel, the rarer is the object.
    let colour = std::cmp::min_by_key(wanted, shown, size);
    let pixels = |frame| rows(frame, region).flatten().copied();
    let exchanged = pixels(expected).map(Colour::with_red_and_blue_exchanged);
    if exchanged.eq(pixels(actual)) {
        let finding = wrong.error(Code::Pixel, "");
        return Some((finding.help("red and blue are exchanged"), None));
    }
    let allowed = match tolerance {
        0 => String::new(),
        _ => format!(", and {tolerance} is allowed"),
    };
    let is_plain = is.len() == 1 && !ought.is_empty();
    let mut misplaced = None;
    let message = match (ought.get(&colour), is.get(&colour)) {
        (Some((place, _)), None) if frame.shared == Some(shown) => {
            format!("{place} is {shown} like its surroundings, but must have a colour of its own")
        }
        _ if is_plain && (!ought.contains_key(&shown) || ought.len() > 2) => match ought.len() {
            1 => format!("all of {region} is {shown}, expected {wanted}"),
            colours => format!("all of {region} is {shown}, expected {colours} colours"),
        },
        (Some((place, _)), None) if colour == wanted && !is.is_empty() => {
            format!("the {colour} area at {place} is missing: ({x}, {y}) is {shown}")
        }
        (Some(&(place, _)), Some(&(found, _)))
            if place.off_by(found) > tolerance
                && is_told_by_bounds([expected, actual], region, colour) =>
        {
            misplaced = Some(colour);
            let how_far = match step(place, found) {
                Some(by) => displacement(by),
                None => format!("{} off", count(place.off_by(found).into(), "pixel")),
            };
            let extents = extents(found, place);
            format!("the {colour} area covers {extents}; that is {how_far}{allowed}")
        }
        _ => {
            let ((dx, dy), unlike) = edges::shift([expected, actual], region, FURTHEST_SHIFT);
            if unlike > 0 || dx.abs().max(dy.abs()) <= tolerance {
                return Some((wrong.error(Code::Pixel, ""), None));
            }
            let how = displacement((dx, dy)) + &allowed;
            let example = format!("({x}, {y}) is {shown}, expected {wanted}");
            format!("all that is drawn in {region} is shifted {how}: {example}")
        }
    };
    Some((Finding::error(Code::Object, message).at((x, y)), misplaced))
}

/// If all that is wrong is black in place of the background, along the picture's edges. With a
/// lag that may be another frame's picture, and where it would cost nothing the case must pay.
pub(super) fn short_video_on(
    lab: &LabFile,
    case: &Case,
    corrected: &Frame,
    actual: &Frame,
) -> Option<Finding> {
    let wrong = Figure::where_unlike(corrected, actual);
    let ends = |axis: usize| {
        let (first, last) = actual.bounds().grown(-WIDEST_BORDER).along(axis);
        wrong
            .iter()
            .all(|&(x, y)| !(first..=last).contains(&[x, y][axis]))
    };
    let axis = (0..2)
        .find(|&axis| wrong.len() > 100 && !case.is_plotted && case.lag == 0 && ends(axis))?;
    if wrong.colours(actual) != [Colour::BLACK]
        || wrong.colours(corrected) != [picture::background(corrected)]
    {
        return None;
    }
    let points = lab
        .points
        .get(["S5", "S9"][axis])
        .or(lab.points.get("blanking"));
    if points == Some(&0.0) {
        return None;
    }
    let (aspect, help) = [
        (
            Aspect::VideoOnAcross,
            "video-on covers too few pixels of each line",
        ),
        (Aspect::VideoOnDown, "video-on covers too few lines"),
    ][axis]
        .clone();
    let found = difference(corrected, actual)?.error(Code::Pixel, "");
    Some(found.about(&[aspect]).help(help))
}

/// How far a rectangle has moved, if it has kept its size.
fn step(from: Rect, to: Rect) -> Option<Point> {
    (from.size() == to.size()).then(|| (to.x.0 - from.x.0, to.y.0 - from.y.0))
}

/// Whether the rectangles around a colour show how it differs: it has moved as a whole, or is one
/// piece in both pictures. One stray pixel can stretch the rectangle around several.
fn is_told_by_bounds(pictures: [&Frame; 2], region: Rect, colour: Colour) -> bool {
    let figure = |of: &Frame| Figure::from_iter(region.points().filter(|&at| of[at] == colour));
    let [ought, is] = pictures.map(figure);
    let Some((from, to)) = ought.bounds().zip(is.bounds()) else {
        return false;
    };
    ought.moved((to.x.0 - from.x.0, to.y.0 - from.y.0)) == is
        || ought.pieces() == 1 && is.pieces() == 1
}

/// If an area keeps its size and moves otherwise than it should, given its places in frame after frame.
pub(super) fn wrong_speed(colour: Colour, expected: &[Rect], actual: &[Rect]) -> Option<Finding> {
    let steps = |places: &[Rect]| -> Option<Vec<_>> {
        places.windows(2).map(|two| step(two[0], two[1])).collect()
    };
    let (ought, is) = (steps(expected)?, steps(actual)?);
    let what = if ought.iter().all_equal() && is.iter().all_equal() {
        let (ought, is) = (*ought.first()?, *is.first()?);
        let (wanted, shown) = (displacement(ought), displacement(is));
        match (is, ought) {
            _ if is == ought => return None,
            ((0, 0), _) => format!("stands still, but should move {wanted} a frame"),
            (_, (0, 0)) => format!("moves {shown} a frame, but should stand still"),
            _ => format!("moves {shown} a frame, expected {wanted}"),
        }
    } else {
        let total = |places: &[Rect]| step(*places.first()?, *places.last()?);
        let (frames, ought, is) = (is.len(), total(expected)?, total(actual)?);
        if is == ought || is == (0, 0) || ought == (0, 0) {
            return None;
        }
        let (wanted, shown) = (displacement(ought), displacement(is));
        format!("moves {shown} in {frames} frames, expected {wanted}")
    };
    Some(wrong_object(&[], format!("the {colour} area {what}")))
}
