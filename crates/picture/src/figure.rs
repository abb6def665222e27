//! A set of pixels, such as those of a shape.

use signal::{Colour, Frame, Point, Rect};
use std::ops::Deref;

/// Its points come line by line, from the top left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Figure(Vec<Point>);

impl FromIterator<Point> for Figure {
    fn from_iter<T: IntoIterator<Item = Point>>(points: T) -> Self {
        Self(Vec::from_iter(points))
    }
}

impl Deref for Figure {
    type Target = [Point];

    fn deref(&self) -> &[Point] {
        &self.0
    }
}

impl Figure {
    /// The pixels that differ from the background in the bits of `mask`.
    pub fn of(picture: &Frame, background: Colour, mask: u32) -> Self {
        let unlike = |colour: &Colour| (colour.0 ^ background.0) & mask;
        let mut points = Vec::new();
        for y in 0..picture.height() {
            let row = picture.row(y);
            if row.iter().fold(0, |any, colour| any | unlike(colour)) != 0 {
                let lit = (0..).zip(row).filter(|(_, colour)| unlike(colour) != 0);
                points.extend(lit.map(|(x, _)| (x, y as i32)));
            }
        }
        Self(points)
    }

    pub fn bounds(&self) -> Option<Rect> {
        Rect::around(self.iter().copied())
    }

    /// Of its bounds, or 0 if it is empty.
    pub fn longest_side(&self) -> i32 {
        let (width, height) = self.bounds().map_or((0, 0), Rect::size);
        width.max(height)
    }

    /// The colour of each of its pixels in a picture.
    pub fn colours(&self, picture: &Frame) -> impl Iterator<Item = Colour> {
        self.iter().map(|&point| picture[point])
    }

    pub fn contains(&self, point: Point) -> bool {
        self.index_of(point).is_some()
    }

    fn index_of(&self, (x, y): Point) -> Option<usize> {
        self.binary_search_by_key(&(y, x), |&(x, y)| (y, x)).ok()
    }

    pub fn moved(&self, (dx, dy): Point) -> Self {
        self.iter().map(|(x, y)| (x + dx, y + dy)).collect()
    }

    pub fn within(&self, area: Rect) -> Self {
        let inside = self.iter().filter(|(x, y)| area.contains(*x, *y));
        inside.copied().collect()
    }

    /// How many groups its pixels make, where those that touch even at a corner are one.
    pub fn pieces(&self) -> usize {
        let (mut seen, mut count) = (vec![false; self.len()], 0);
        for first in 0..self.len() {
            count += usize::from(!seen[first]);
            let mut frontier = vec![first];
            while let Some(index) = frontier.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    let around = Rect::at(self[index]).grown(1).points();
                    let touching = around.filter_map(|point| self.index_of(point));
                    frontier.extend(touching.filter(|&next| !seen[next]));
                }
            }
        }
        count
    }

    /// Its size and place, in words.
    pub fn description(&self) -> String {
        match (self.bounds(), self.pieces()) {
            (None, _) => "nothing".to_owned(),
            (Some(bounds), 1) => format!("{} pixels within {bounds}", self.len()),
            (Some(bounds), pieces) => format!("{pieces} separate pieces within {bounds}"),
        }
    }

    /// In `ink` on black.
    pub fn painted(&self, ink: Colour, size: (u32, u32)) -> Frame {
        let mut frame = Frame::filled(size, Colour::BLACK);
        for point in self.within(frame.bounds()).0 {
            frame[point] = ink;
        }
        frame
    }
}
