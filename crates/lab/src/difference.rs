//! How a picture differs from the one that was expected.

use diagnostics::{Code, Finding};
use signal::{Colour, Frame, Rect};

pub struct Difference {
    pub summary: String,
    /// What the pattern of wrong pixels suggests.
    pub help: Option<String>,
    /// The first wrong one.
    pub pixel: (u32, u32),
}

impl Difference {
    /// As an error whose statement starts with `lead`.
    pub fn error(self, code: Code, lead: &str) -> Finding {
        let mut finding = Finding::error(code, format!("{lead}{}", self.summary));
        finding.help = self.help;
        finding.at(self.pixel)
    }
}

/// `None` if two pictures of one size are the same.
pub fn difference(expected: &Frame, actual: &Frame) -> Option<Difference> {
    let pairs = || expected.pixels().iter().zip(actual.pixels());
    let width = actual.width() as usize;
    let wrong = || {
        pairs()
            .enumerate()
            .filter(|(_, (a, b))| a != b)
            .map(|(at, _)| ((at % width) as i32, (at / width) as i32))
    };
    let (x, y) = wrong().next().map(|(x, y)| (x as u32, y as u32))?;
    let first = format!(
        "({x}, {y}) is {}, expected {}",
        actual.pixel(x, y),
        expected.pixel(x, y)
    );
    let summary = match wrong().count() {
        1 => format!("pixel {first}"),
        count => {
            let around = Rect::around(wrong())?;
            let (width, height) = around.size();
            let is_a_strip = count == around.area() && width.max(height) >= 8 * width.min(height);
            let place = if is_a_strip {
                "in a strip at"
            } else {
                "within"
            };
            format!("{count} pixels differ, {place} {around}: {first}")
        }
    };
    let changed = Colour(pairs().fold(0, |bits, (a, b)| bits | (a.0 ^ b.0))).channels();
    let channels: Vec<_> = ["red", "green", "blue"]
        .into_iter()
        .zip(changed)
        .filter(|(_, bits)| *bits != 0)
        .map(|(name, _)| name)
        .collect();
    let help = if pairs().all(|(a, b)| a.with_red_and_blue_exchanged() == *b) {
        Some("red and blue are exchanged".to_owned())
    } else if channels.len() > 1
        && actual
            .pixels()
            .iter()
            .all(|colour| *colour == Colour::BLACK)
    {
        Some("the whole picture is black".to_owned())
    } else if let Some(by) = [1, -1, 2, -2]
        .into_iter()
        .find(|&by| is_shifted(expected, actual, by))
    {
        let when = if by > 0 { "later" } else { "earlier" };
        Some(format!(
            "the pattern is {} px {when} than video-on: it passes through a different number of registers",
            by.abs()
        ))
    } else if let [channel] = channels[..] {
        Some(format!(
            "only {channel} is wrong; look at what drives its bits"
        ))
    } else {
        None
    };
    Some(Difference {
        summary,
        help,
        pixel: (x, y),
    })
}

/// Whether the lines match when moved `by` pixels, ends aside, and did not match before.
fn is_shifted(expected: &Frame, actual: &Frame, by: i32) -> bool {
    let inner = |frame: &'_ Frame, y, by: i32| {
        let row = frame.row(y);
        row.get((2 + by) as usize..(row.len() as i32 - 2 + by).max(0) as usize)
            .map(<[Colour]>::to_vec)
    };
    let matches = |by| (0..actual.height()).all(|y| inner(expected, y, 0) == inner(actual, y, by));
    matches(by) && !matches(0)
}
