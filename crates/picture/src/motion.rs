//! Whether a figure is an earlier one in another place.

use crate::Figure;
use itertools::{Itertools, iproduct};
use signal::{Point, Rect};

/// Compares only where the screen showed it then and shows it now.
pub fn has_moved_by(before: &Figure, after: &Figure, by: Point, screen: Rect) -> bool {
    let moved = before.moved(by).within(screen);
    !moved.is_empty() && moved == after.within(screen.moved(by))
}

/// How far it moved, if it kept its form.
pub fn slip(before: &Figure, after: &Figure, screen: Rect) -> Option<Point> {
    let (from, to) = (before.bounds()?, after.bounds()?);
    // Either side may be clipped, or both.
    let across = [0, to.x.0 - from.x.0, to.x.1 - from.x.1];
    let down = [0, to.y.0 - from.y.0, to.y.1 - from.y.1];
    iproduct!(across, down).find(|&by| has_moved_by(before, after, by, screen))
}

/// Where a bitmap lies, if `figure` is what the screen shows of it. Its own top left is (0, 0).
pub fn place_of(bitmap: &Figure, figure: &Figure, screen: Rect) -> Option<Rect> {
    let (own, seen) = (bitmap.bounds()?, figure.bounds()?);
    // Clipping takes rows or columns off one side, and with them the ends of others.
    let mut places = iproduct!(seen.x.1 - own.x.1..=seen.x.0, seen.y.1 - own.y.1..=seen.y.0);
    let place = places.find(|&place| bitmap.moved(place).within(screen) == *figure)?;
    Some(own.moved(place))
}

/// Whether both are one fixed grating, seen through a window that moved `by` so much.
pub fn has_window_moved(before: &Figure, after: &Figure, by: Point, screen: Rect) -> bool {
    let (Some(from), Some(to)) = (before.bounds(), after.bounds()) else {
        return false;
    };
    // An edge of the window does not show while it is in a gap, or off the screen.
    let follows = |axis: usize, by: i32| {
        let ((a, b), (c, d), (first, last)) =
            (from.along(axis), to.along(axis), screen.along(axis));
        let gap = grating_gap(before, axis).filter(|&gap| gap < by.abs());
        let slack = gap.unwrap_or(0);
        ((c - a - by).abs() <= slack || a == first && c == first)
            && ((d - b - by).abs() <= slack || b == last && d == last)
    };
    let is_cut = from != screen;
    is_cut && before.within(to) == after.within(from) && follows(0, by.0) && follows(1, by.1)
}

/// The width of the empty columns or rows between its lines, if they are enough for a grating.
fn grating_gap(figure: &Figure, axis: usize) -> Option<i32> {
    let lit = figure.iter().map(|&(x, y)| [x, y][axis]).sorted_unstable();
    let gaps = lit.tuple_windows().map(|(a, b)| b - a - 1);
    let gaps = gaps.filter(|&gap| gap > 0).collect_vec();
    gaps.iter().copied().max().filter(|_| gaps.len() >= 2)
}
