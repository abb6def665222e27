//! The pictures of a plot interface, in which a cell may be unwritten.

use crate::difference::Difference;
use signal::{Colour, Frame, Point, Rect};

/// A PNG file keeps only the grey of an unwritten cell.
pub fn restore_unwritten(frame: &mut Frame) {
    for colour in frame.pixels_mut() {
        if colour.channels() == Colour::UNWRITTEN.channels() {
            *colour = Colour::UNWRITTEN;
        }
    }
}

/// The cells that are missing, stray, or of a wrong colour.
pub fn difference(expected: &Frame, actual: &Frame) -> Option<Difference> {
    let mut kinds: [Vec<Point>; 3] = Default::default();
    for at in actual.bounds().points() {
        match (expected[at], actual[at]) {
            (wanted, shown) if wanted == shown => {}
            (_, Colour::UNWRITTEN) => kinds[0].push(at),
            (Colour::UNWRITTEN, _) => kinds[1].push(at),
            _ => kinds[2].push(at),
        }
    }
    let &(x, y) = kinds.iter().flatten().next()?;
    let words = [
        "not plotted",
        "plotted, and should not be",
        "in a wrong colour",
    ];
    let describe = |(cells, what): (&Vec<Point>, &str)| {
        let (&first @ (x, y), around) = (cells.first()?, Rect::around(cells.iter().copied())?);
        let (shown, wanted) = (actual[first], expected[first]);
        let example = format!("({x}, {y}) is {shown}, expected {wanted}");
        Some(match cells.len() {
            1 => format!("cell {example}"),
            many => format!("{many} cells within {around} are {what}: {example}"),
        })
    };
    let parts = Vec::from_iter(kinds.iter().zip(words).filter_map(describe));
    Some(Difference {
        summary: parts.join("; "),
        help: None,
        pixel: (x as u32, y as u32),
    })
}
