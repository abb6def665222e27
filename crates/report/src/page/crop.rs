//! The pixels around a fault, magnified, with a grid and their coordinates.

use crate::diff::{WRONG, dimmed, wrong_pixels};
use diagnostics::Mismatch;
use maud::{Markup, html};
use signal::Colour;
use std::ops::Range;

const COLUMNS: u32 = 19;
const ROWS: u32 = 13;
const CELL: u32 = 10;
/// Room for the coordinates, left of the pixels and above them.
const MARGIN: (u32, u32) = (26, 14);

/// Expected, actual and diff around `place`, or else the first wrong pixel, if that is in the frame.
pub fn crops(mismatch: &Mismatch, place: Option<(u32, u32)>) -> Option<Markup> {
    let (expected, actual) = (&mismatch.expected, &mismatch.actual);
    let mut wrong = wrong_pixels(mismatch).map(|(x, y)| (x as u32, y as u32));
    let (place, size) = (place.or_else(|| wrong.next()), actual.size());
    let (x, y) = place.filter(|&(x, y)| x < size.0 && y < size.1)?;
    let diff = |x, y| match actual.pixel(x, y) {
        colour if colour == expected.pixel(x, y) => dimmed(colour),
        _ => WRONG,
    };
    Some(html! {
        .trio {
            @for (name, frame) in [("Expected", expected), ("Actual", actual)] {
                figure {
                    (magnified((x, y), size, |x, y| frame.pixel(x, y)))
                    figcaption { (name) " at (" (x) ", " (y) "): " (frame.pixel(x, y)) }
                }
            }
            figure { (magnified((x, y), size, diff)) figcaption { "Diff, magnified" } }
        }
    })
}

/// Up to `length` of the counts below `size`, with `centre` as near their middle as it can be.
fn around(centre: u32, length: u32, size: u32) -> Range<u32> {
    let length = length.min(size);
    let start = centre.saturating_sub(length / 2).min(size - length);
    start..start + length
}

fn magnified(place: (u32, u32), size: (u32, u32), colour: impl Fn(u32, u32) -> Colour) -> Markup {
    let xs = around(place.0, COLUMNS, size.0);
    let ys = around(place.1, ROWS, size.1);
    let left = |x: u32| MARGIN.0 + (x - xs.start) * CELL;
    let top = |y: u32| MARGIN.1 + (y - ys.start) * CELL;
    let (right, bottom) = (left(xs.end), top(ys.end));
    let upright = (xs.start..=xs.end).map(|x| format!("M{} {}V{bottom}", left(x), MARGIN.1));
    let level = (ys.start..=ys.end).map(|y| format!("M{} {}H{right}", MARGIN.0, top(y)));
    let grid: String = upright.chain(level).collect();
    let fill = |x, y| {
        let [red, green, blue] = colour(x, y).channels();
        Colour::rgb(red, green, blue)
    };
    let weight = |is_fault| if is_fault { "bold" } else { "normal" };
    html! {
        svg viewBox={ "0 0 " (right + 6) " " (bottom + 2) } font-size="9" role="img" {
            g shape-rendering="crispEdges" {
                @for y in ys.clone() { @for x in xs.clone() {
                    rect x=(left(x)) y=(top(y)) width=(CELL) height=(CELL) fill=(fill(x, y)) {}
                } }
            }
            path d=(grid) stroke="#888" stroke-opacity=".6" stroke-width=".5" {}
            // White inside black shows on any colour.
            @for (stroke, width) in [("#000", 3.0), ("#fff", 1.5)] {
                rect x=(left(place.0)) y=(top(place.1)) width=(CELL) height=(CELL) fill="none"
                    stroke=(stroke) stroke-width=(width) {}
            }
            @for x in xs.clone().filter(|x| x % 4 == place.0 % 4) {
                text x=(left(x) + CELL / 2) y=(MARGIN.1 - 4) text-anchor="middle"
                    font-weight=(weight(x == place.0)) { (x) }
            }
            @for y in ys.clone().filter(|y| y % 2 == place.1 % 2) {
                text x=(MARGIN.0 - 3) y=(top(y) + CELL - 2) text-anchor="end"
                    font-weight=(weight(y == place.1)) { (y) }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::around;

    #[test]
    fn a_crop_stays_inside_the_frame() {
        assert_eq!(around(100, 19, 640), 91..110);
        assert_eq!(around(0, 19, 640), 0..19);
        assert_eq!(around(639, 19, 640), 621..640);
        assert_eq!(around(2, 19, 4), 0..4);
    }
}
