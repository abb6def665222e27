//! What a tolerance admits: edges that have moved a little, and nothing else.

use signal::{Colour, Frame, Point, Rect};
use std::iter::zip;

/// A line that is shortened between two others has two breaks, and one with more is dotted.
const MOST_BREAKS: usize = 2;
const DIRECTIONS: [Point; 4] = [(1, 0), (0, 1), (1, 1), (1, -1)];

/// The shift of `expected`, by at most `reach`, that leaves fewest pixels of a region unlike those
/// of `actual`, and how many it leaves. The region's rim is left out.
pub fn shift([expected, actual]: [&Frame; 2], region: Rect, reach: i32) -> (Point, usize) {
    let inner = region.grown(-reach);
    let columns = |dx: i32| (inner.x.0 - dx) as usize..(inner.x.1 + 1 - dx).max(0) as usize;
    let unlike = |(dx, dy): Point| {
        let in_row = |y: i32| {
            let wanted = expected.row((y - dy) as u32).get(columns(dx));
            let shown = actual.row(y as u32).get(columns(0));
            let pairs = zip(wanted.unwrap_or_default(), shown.unwrap_or_default());
            pairs.filter(|(a, b)| a != b).count()
        };
        (inner.y.0..=inner.y.1).map(in_row).sum::<usize>()
    };
    let shifts = Rect::at((0, 0)).grown(reach).points();
    let best = shifts
        .map(|by| (by, unlike(by)))
        .min_by_key(|&((dx, dy), unlike)| (unlike, dx.abs() + dy.abs()));
    best.unwrap_or_default()
}

/// Whether `place` is a break in a line of one picture that is dotted in the other. `is_alike` takes
/// a colour of each, in that order.
pub fn is_a_break(
    [solid, dotted]: [&Frame; 2],
    place: Point,
    tolerance: i32,
    is_alike: impl Fn(Colour, Colour) -> bool,
) -> bool {
    let Some(colour) = solid.get(place) else {
        return false;
    };
    let is_a_break_along = |(dx, dy): Point| {
        let along = |steps: i32| (place.0 + steps * dx, place.1 + steps * dy);
        let is_on_the_line = |steps: &i32| solid.get(along(*steps)) == Some(colour);
        // The line may have moved sideways too.
        let is_drawn = |steps: i32| {
            let (x, y) = along(steps);
            let beside = |by| if dx == 0 { (x + by, y) } else { (x, y + by) };
            let mut colours = (-tolerance..=tolerance).filter_map(|by| dotted.get(beside(by)));
            colours.any(|other| is_alike(colour, other))
        };
        let side = |sign: i32| (1..).map(move |n| sign * n).take_while(is_on_the_line);
        let goes_on = |sign| side(sign).take(2 * tolerance as usize).any(is_drawn);
        if is_drawn(0) || !goes_on(-1) || !goes_on(1) {
            return false;
        }
        let line = side(-1).last().unwrap_or(0)..=side(1).last().unwrap_or(0);
        let drawn = Vec::from_iter(line.map(is_drawn));
        let pieces = drawn.chunk_by(|a, b| a == b).filter(|piece| piece[0]);
        pieces.count() > MOST_BREAKS + 1
    };
    DIRECTIONS.into_iter().any(is_a_break_along)
}
