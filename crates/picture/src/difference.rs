//! How a picture differs from the one that was expected.

use diagnostics::{Code, Finding};
use itertools::Itertools;
use signal::{Colour, Frame, Rect, has_colour};

pub struct Difference {
    pub summary: String,
    /// What the pattern of wrong pixels suggests.
    pub help: Option<String>,
    /// The first wrong one.
    pub pixel: (u32, u32),
}

impl Difference {
    /// As an error whose message starts with `lead`.
    pub fn error(self, code: Code, lead: &str) -> Finding {
        let mut finding = Finding::error(code, format!("{lead}{}", self.summary));
        finding.help = self.help;
        finding.at(self.pixel)
    }
}

/// `None` if two pictures of one size are the same.
pub fn difference(expected: &Frame, actual: &Frame) -> Option<Difference> {
    let width = actual.width() as usize;
    let wrong = || {
        let places = pairs(expected, actual).positions(|(a, b)| a != b);
        places.map(|at| ((at % width) as i32, (at / width) as i32))
    };
    let (x, y) = wrong().next()?;
    let (shown, wanted) = (actual[(x, y)], expected[(x, y)]);
    let first = format!("({x}, {y}) is {shown}, expected {wanted}");
    let (count, around) = (wrong().count(), Rect::around(wrong())?);
    let (width, height) = around.size();
    let summary = if count == 1 {
        format!("pixel {first}")
    } else if count == around.area() && width.max(height) >= 8 * width.min(height) {
        format!("{count} pixels differ, in a strip at {around}: {first}")
    } else {
        format!("{count} pixels differ, within {around}: {first}")
    };
    Some(Difference {
        summary,
        help: help(expected, actual),
        pixel: (x as u32, y as u32),
    })
}

fn pairs<'a>(a: &'a Frame, b: &'a Frame) -> impl Iterator<Item = (&'a Colour, &'a Colour)> {
    a.pixels().iter().zip(b.pixels())
}

fn help(expected: &Frame, actual: &Frame) -> Option<String> {
    let changed = pairs(expected, actual).fold(0, |bits, (a, b)| bits | (a.0 ^ b.0));
    let mut channels = vec![("red", 16), ("green", 8), ("blue", 0)];
    channels.retain(|(_, lowest_bit)| changed >> lowest_bit & 0xFF != 0);
    let matches = |by| lines_match(expected, actual, by);
    let is_shifted = |&by: &i32| matches(by) && !matches(0);
    let help = if pairs(expected, actual).all(|(a, b)| a.with_red_and_blue_exchanged() == *b) {
        "red and blue are exchanged".to_owned()
    } else if channels.len() > 1 && !has_colour(actual.pixels()) {
        "the whole picture is black".to_owned()
    } else if let Some(by) = [1, -1, 2, -2].into_iter().find(is_shifted) {
        let (by, when) = (by.abs(), if by > 0 { "later" } else { "earlier" });
        let why = "it passes through a different number of registers";
        format!("the pattern is {by} px {when} than video-on: {why}")
    } else {
        let (name, _) = channels.iter().exactly_one().ok()?;
        format!("only {name} is wrong; look at what drives its bits")
    };
    Some(help)
}

/// Whether the lines match when moved `by` pixels, ends aside.
fn lines_match(expected: &Frame, actual: &Frame, by: i32) -> bool {
    let inner = |by: i32| (2 + by) as usize..(actual.width() as i32 - 2 + by).max(0) as usize;
    (0..actual.height()).all(|y| expected.row(y).get(inner(0)) == actual.row(y).get(inner(by)))
}

/// Gives a picture the pixels that were changed in another.
pub fn take_changes(picture: &mut Frame, [before, after]: [&Frame; 2]) {
    for (own, (old, new)) in picture.pixels_mut().iter_mut().zip(pairs(before, after)) {
        if old != new {
            *own = *new;
        }
    }
}
