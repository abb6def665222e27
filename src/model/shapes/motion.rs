//! Whether a figure is an earlier one in another place.

use super::stimulus::PRESSES_FOR_LINES;
use itertools::{Itertools, iproduct};
use lab::Figure;
use signal::{Point, Rect};

/// Compares only where the screen showed it then and shows it now.
pub(super) fn has_moved_by(before: &Figure, after: &Figure, by: Point, screen: Rect) -> bool {
    let moved = before.moved(by).within(screen);
    !moved.is_empty() && moved == after.within(screen.moved(by))
}

/// How far it moved, if it kept its form.
pub(super) fn slip(before: &Figure, after: &Figure, screen: Rect) -> Option<Point> {
    let (from, to) = (before.bounds()?, after.bounds()?);
    // Either side may be clipped, or both.
    let across = [0, to.x.0 - from.x.0, to.x.1 - from.x.1];
    let down = [0, to.y.0 - from.y.0, to.y.1 - from.y.1];
    iproduct!(across, down).find(|&by| has_moved_by(before, after, by, screen))
}

/// Whether both are one fixed grating, seen through a window that moved `by` so much.
pub(super) fn has_window_moved(before: &Figure, after: &Figure, by: Point, screen: Rect) -> bool {
    let (Some(from), Some(to)) = (before.bounds(), after.bounds()) else {
        return false;
    };
    // An edge of the window does not show while it is in a gap, or off the screen.
    let follows = |ends: fn(Rect) -> (i32, i32), by: i32, gap: i32| {
        let ((a, b), (c, d), (first, last)) = (ends(from), ends(to), ends(screen));
        let slack = if by == 0 { 0 } else { gap };
        ((c - a - by).abs() <= slack || a == first && c == first)
            && ((d - b - by).abs() <= slack || b == last && d == last)
    };
    let is_cut = from != screen;
    is_cut
        && before.within(to) == after.within(from)
        && follows(|area| area.x, by.0, grating_gap(before, |point| point.0))
        && follows(|area| area.y, by.1, grating_gap(before, |point| point.1))
}

/// The width of the empty columns or rows between its lines, if they are enough for a grating.
fn grating_gap(figure: &Figure, along: fn(&Point) -> i32) -> i32 {
    let lit = figure.iter().map(along).sorted_unstable();
    let gaps = lit.tuple_windows().map(|(a, b)| b - a - 1);
    let gaps = gaps.filter(|&gap| gap > 0).collect_vec();
    match gaps.iter().max() {
        Some(&widest) if gaps.len() >= 2 && widest < 5 * PRESSES_FOR_LINES => widest,
        _ => 0,
    }
}
