//! A set of pixels, such as those of a shape.

use signal::{Colour, Frame, Point, Rect};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Figure {
    /// Line by line, from the top left.
    points: Vec<Point>,
}

/// The points must come line by line, from the top left.
impl FromIterator<Point> for Figure {
    fn from_iter<T: IntoIterator<Item = Point>>(points: T) -> Self {
        let points = Vec::from_iter(points);
        Self { points }
    }
}

impl Figure {
    /// The pixels that differ from the background in the bits of `mask`.
    pub fn of(picture: &Frame, background: Colour, mask: u32) -> Self {
        let differences = |colour: &Colour| (colour.0 ^ background.0) & mask;
        let mut points = Vec::new();
        for y in 0..picture.height() {
            let row = picture.row(y);
            if row.iter().fold(0, |any, colour| any | differences(colour)) != 0 {
                let lit = (0..)
                    .zip(row)
                    .filter(|(_, colour)| differences(colour) != 0);
                points.extend(lit.map(|(x, _)| (x, y as i32)));
            }
        }
        Self { points }
    }

    /// The pixels of a region that have this colour.
    pub fn coloured(picture: &Frame, region: Rect, colour: Colour) -> Self {
        region
            .points()
            .filter(|&at| picture[at] == colour)
            .collect()
    }

    pub fn filling(area: Rect) -> Self {
        area.points().collect()
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn bounds(&self) -> Option<Rect> {
        Rect::around(self.points.iter().copied())
    }

    /// Of its bounds.
    pub fn longest_side(&self) -> Option<i32> {
        let (width, height) = self.bounds()?.size();
        Some(width.max(height))
    }

    /// The colour of each of its pixels in a picture.
    pub fn colours(&self, picture: &Frame) -> impl Iterator<Item = Colour> {
        self.points.iter().map(|&point| picture[point])
    }

    pub fn contains(&self, point: Point) -> bool {
        self.index_of(point).is_some()
    }

    fn index_of(&self, (x, y): Point) -> Option<usize> {
        self.points
            .binary_search_by_key(&(y, x), |&(x, y)| (y, x))
            .ok()
    }

    pub fn moved(&self, (dx, dy): Point) -> Self {
        self.points.iter().map(|(x, y)| (x + dx, y + dy)).collect()
    }

    pub fn within(&self, area: Rect) -> Self {
        let inside = self.points.iter().filter(|(x, y)| area.contains(*x, *y));
        inside.copied().collect()
    }

    /// How many groups its pixels make, where those that touch even at a corner are one.
    pub fn pieces(&self) -> usize {
        let (mut seen, mut count) = (vec![false; self.points.len()], 0);
        for first in 0..self.points.len() {
            count += usize::from(!seen[first]);
            let mut frontier = vec![first];
            while let Some(index) = frontier.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    let (x, y) = self.points[index];
                    let around =
                        (0..9).filter_map(|n| self.index_of((x + n % 3 - 1, y + n / 3 - 1)));
                    frontier.extend(around.filter(|&next| !seen[next]));
                }
            }
        }
        count
    }

    /// Its size and place, in words.
    pub fn description(&self) -> String {
        match (self.bounds(), self.pieces()) {
            (None, _) => "nothing".to_owned(),
            (Some(bounds), 1) => format!("{} pixels within {bounds}", self.points.len()),
            (Some(bounds), pieces) => format!("{pieces} separate pieces within {bounds}"),
        }
    }

    /// In `ink` on black.
    pub fn painted(&self, ink: Colour, size: (u32, u32)) -> Frame {
        let mut frame = Frame::filled(size, Colour::BLACK);
        for &point in self.within(frame.bounds()).points() {
            frame[point] = ink;
        }
        frame
    }
}
