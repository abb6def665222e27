//! What a tolerance admits: edges that have moved a little, and nothing else.

use signal::{Colour, Frame, Rect};

pub(super) type Point = (i32, i32);

/// A line that is shortened between two others has two breaks, and one with more is dotted.
const MOST_BREAKS: usize = 2;

pub(super) fn pixel(frame: &Frame, (x, y): Point) -> Option<Colour> {
    (frame.bounds().contains(x, y)).then(|| frame.pixel(x as u32, y as u32))
}

/// The shift of `expected`, by at most `reach`, that leaves fewest pixels of a region unlike those
/// of `actual`, and how many it leaves. The region's rim is left out.
pub(super) fn shift([expected, actual]: [&Frame; 2], region: Rect, reach: i32) -> (Point, usize) {
    let inner = region.grown(-reach);
    let unlike = |(dx, dy): Point| {
        let row = |frame: &'_ Frame, y: i32, dx: i32| {
            let columns = (inner.x.0 - dx) as usize..(inner.x.1 + 1 - dx).max(0) as usize;
            frame
                .row(y as u32)
                .get(columns)
                .map(<[Colour]>::to_vec)
                .unwrap_or_default()
        };
        let in_row = |y: i32| {
            let (wanted, shown) = (row(expected, y - dy, dx), row(actual, y, 0));
            wanted.iter().zip(&shown).filter(|(a, b)| a != b).count()
        };
        (inner.y.0..=inner.y.1).map(in_row).sum::<usize>()
    };
    let shifts = Rect::at((0, 0))
        .grown(reach)
        .points()
        .map(|by| (by, unlike(by)));
    shifts
        .min_by_key(|&((dx, dy), unlike)| (unlike, dx.abs() + dy.abs()))
        .unwrap_or_default()
}

/// Whether `place` is a break in a line of one picture that is dotted in the other. `is_alike` takes
/// a colour of each, in that order.
pub(super) fn is_a_break(
    [solid, dotted]: [&Frame; 2],
    place: Point,
    tolerance: i32,
    is_alike: impl Fn(Colour, Colour) -> bool,
) -> bool {
    let Some(colour) = pixel(solid, place) else {
        return false;
    };
    [(1, 0), (0, 1), (1, 1), (1, -1)]
        .into_iter()
        .any(|(dx, dy)| {
            let along = |steps: i32| (place.0 + steps * dx, place.1 + steps * dy);
            let is_on_the_line = |steps: &i32| pixel(solid, along(*steps)) == Some(colour);
            // The line may have moved sideways too.
            let is_drawn = |steps: i32| {
                let (x, y) = along(steps);
                let mut beside = (-tolerance..=tolerance)
                    .map(|by| if dx == 0 { (x + by, y) } else { (x, y + by) });
                beside
                    .any(|point| pixel(dotted, point).is_some_and(|other| is_alike(colour, other)))
            };
            let side = |sign: i32| {
                (1..)
                    .map(move |steps| sign * steps)
                    .take_while(is_on_the_line)
            };
            let goes_on = |sign| side(sign).take(2 * tolerance as usize).any(is_drawn);
            if is_drawn(0) || !goes_on(-1) || !goes_on(1) {
                return false;
            }
            let line = side(-1).last().unwrap_or(0)..=side(1).last().unwrap_or(0);
            let drawn = Vec::from_iter(line.map(is_drawn));
            let pieces = drawn.chunk_by(|a, b| a == b).filter(|piece| piece[0]);
            pieces.count() > MOST_BREAKS + 1
        })
}
