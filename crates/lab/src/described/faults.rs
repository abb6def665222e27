//! Saying how a region differs from the reference's: what is missing, how far off, how fast it moves.

use super::likeness::rows;
use super::{Demand, edges};
use crate::judge::extents;
use crate::{Figure, difference};
use diagnostics::{Code, Finding};
use signal::{Colour, Frame, Rect};
use std::collections::BTreeMap;
use text::words::{count, displacement};

/// With more colours than this, a region is a picture, and no arrangement of areas.
const MOST_AREAS: usize = 32;
const FURTHEST_SHIFT: i32 = 10;

/// The rectangle around each colour of a region, and how many pixels have it.
pub(super) type Areas = BTreeMap<Colour, (Rect, usize)>;

pub(super) fn areas(frame: &Frame, region: Rect) -> Areas {
    let mut areas = Areas::new();
    for (y, row) in (region.y.0..).zip(rows(frame, region)) {
        let mut x = region.x.0;
        for run in row.chunk_by(|a, b| a == b) {
            let last = x + run.len() as i32 - 1;
            let (around, pixels) = areas.entry(run[0]).or_insert((
                Rect {
                    x: (x, last),
                    y: (y, y),
                },
                0,
            ));
            (around.x, around.y.1) = ((around.x.0.min(x), around.x.1.max(last)), y);
            (*pixels, x) = (*pixels + run.len(), last + 1);
        }
        if areas.len() > MOST_AREAS {
            return Areas::new();
        }
    }
    areas
}

/// The finding, and the colour of the area that it is about. `corrected` differs from `actual`
/// only where that is wrong, and `shared` is a colour that stands for two of the reference's.
pub(super) fn describe(
    demand: &Demand,
    [expected, corrected, actual]: [&Frame; 3],
    shared: Option<Colour>,
) -> Option<(Finding, Option<Colour>)> {
    let wrong = difference(corrected, actual)?;
    let (region, (x, y)) = (demand.region, wrong.pixel);
    let (wanted, shown, ought, is) = (
        corrected.pixel(x, y),
        actual.pixel(x, y),
        areas(expected, region),
        areas(actual, region),
    );
    let of_an_area = |statement: String, colour| {
        Some((Finding::error(Code::Object, statement).at((x, y)), colour))
    };
    let size = |colour: &Colour| ought.get(colour).map_or(usize::MAX, |(_, pixels)| *pixels);
    // Of the two colours that meet at a wrong pixel, the rarer is the object.
    let colour = if size(&shown) < size(&wanted) {
        shown
    } else {
        wanted
    };
    let pairs = || {
        rows(expected, region)
            .flatten()
            .zip(rows(actual, region).flatten())
    };
    if pairs().all(|(wanted, shown)| wanted.with_red_and_blue_exchanged() == *shown) {
        return Some((
            wrong
                .error(Code::Pixel, "")
                .help("red and blue are exchanged"),
            None,
        ));
    }
    let allowed = if demand.tolerance > 0 {
        format!(", and {} is allowed", demand.tolerance)
    } else {
        String::new()
    };
    match (ought.get(&colour), is.get(&colour)) {
        (Some((place, _)), None) if shared == Some(shown) => of_an_area(
            format!("{place} is {shown} like its surroundings, but must have a colour of its own"),
            None,
        ),
        _ if is.len() == 1
            && !ought.is_empty()
            && (!ought.contains_key(&shown) || ought.len() > 2) =>
        {
            let expected = if ought.len() == 1 {
                wanted.to_string()
            } else {
                count(ought.len() as f64, "colour")
            };
            of_an_area(
                format!("all of {region} is {shown}, expected {expected}"),
                None,
            )
        }
        (Some((place, _)), None) if colour == wanted && !is.is_empty() => of_an_area(
            format!("the {colour} area at {place} is missing: ({x}, {y}) is {shown}"),
            None,
        ),
        (Some((place, _)), Some((found, _)))
            if place.off_by(*found) > demand.tolerance
                && is_told_by_bounds([expected, actual], region, colour) =>
        {
            let how_far = if place.size() == found.size() {
                displacement((found.x.0 - place.x.0, found.y.0 - place.y.0))
            } else {
                format!("{} off", count(place.off_by(*found).into(), "pixel"))
            };
            of_an_area(
                format!(
                    "the {colour} area covers {}; that is {how_far}{allowed}",
                    extents(*found, *place)
                ),
                Some(colour),
            )
        }
        _ => match edges::shift([expected, actual], region, FURTHEST_SHIFT) {
            (by @ (dx, dy), 0) if dx.abs().max(dy.abs()) > demand.tolerance => of_an_area(
                format!(
                    "all that is drawn in {region} is shifted {}{allowed}: ({x}, {y}) is {shown}, expected {wanted}",
                    displacement(by)
                ),
                None,
            ),
            _ => Some((wrong.error(Code::Pixel, ""), None)),
        },
    }
}

/// Whether the rectangles around a colour show how it differs: it has moved as a whole, or is one
/// piece in both pictures. One stray pixel can stretch the rectangle around several.
fn is_told_by_bounds(pictures: [&Frame; 2], region: Rect, colour: Colour) -> bool {
    let [ought, is] = pictures.map(|picture| Figure::coloured(picture, region, colour));
    let Some((from, to)) = ought.bounds().zip(is.bounds()) else {
        return false;
    };
    ought.moved((to.x.0 - from.x.0, to.y.0 - from.y.0)) == is
        || ought.pieces() == 1 && is.pieces() == 1
}

/// If an area keeps its size and moves otherwise than it should, given its places in frame after frame.
pub(super) fn wrong_speed(colour: Colour, [expected, actual]: [&[Rect]; 2]) -> Option<Finding> {
    let steps = |places: &[Rect]| {
        let step = |pair: &[Rect]| {
            (pair[0].size() == pair[1].size())
                .then(|| (pair[1].x.0 - pair[0].x.0, pair[1].y.0 - pair[0].y.0))
        };
        places.windows(2).map(step).collect::<Option<Vec<_>>>()
    };
    let (ought, is) = (steps(expected)?, steps(actual)?);
    let total = |steps: &[(i32, i32)]| {
        steps
            .iter()
            .fold((0, 0), |(x, y), step| (x + step.0, y + step.1))
    };
    let is_steady = [&ought, &is]
        .iter()
        .all(|steps| steps.windows(2).all(|pair| pair[0] == pair[1]));
    let ([ought, is], time) = if is_steady {
        ([*ought.first()?, *is.first()?], "a frame".to_owned())
    } else {
        (
            [total(&ought), total(&is)],
            format!("in {} frames", is.len()),
        )
    };
    let statement = match (is, ought) {
        _ if is == ought => return None,
        ((0, 0), _) if is_steady => format!(
            "stands still, but should move {} {time}",
            displacement(ought)
        ),
        (_, (0, 0)) if is_steady => {
            format!("moves {} {time}, but should stand still", displacement(is))
        }
        ((0, 0), _) | (_, (0, 0)) => return None,
        _ => format!(
            "moves {} {time}, expected {}",
            displacement(is),
            displacement(ought)
        ),
    };
    Some(Finding::error(
        Code::Object,
        format!("the {colour} area {statement}"),
    ))
}
