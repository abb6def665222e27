//! A set of pixels, such as those of a shape.

use itertools::Itertools;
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
    /// The pixels that differ from the background.
    pub fn of(picture: &Frame, background: Colour) -> Self {
        Self::picked(picture, picture.bounds(), &|colour| colour != background)
    }

    /// The pixels in which two pictures of one size differ.
    pub fn where_unlike(a: &Frame, b: &Frame) -> Self {
        a.bounds().points().filter(|&at| a[at] != b[at]).collect()
    }

    pub fn filling(area: Rect) -> Self {
        area.points().collect()
    }

    /// The pixels of an area whose colours are wanted.
    pub fn picked(picture: &Frame, area: Rect, is_wanted: &dyn Fn(Colour) -> bool) -> Self {
        let mut points = Vec::new();
        for y in area.y.0..=area.y.1 {
            let row = picture
                .row(y as u32)
                .get(area.x.0 as usize..=area.x.1 as usize);
            let mut x = area.x.0;
            for run in row.unwrap_or_default().chunk_by(|a, b| a == b) {
                let columns = x..x + run.len() as i32;
                x = columns.end;
                if is_wanted(run[0]) {
                    points.extend(columns.map(|x| (x, y)));
                }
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

    /// Its colours in a picture, the commonest first.
    pub fn colours(&self, picture: &Frame) -> Vec<Colour> {
        let runs = self.iter().map(|&point| picture[point]).dedup_with_count();
        let counts = runs
            .map(|(count, colour)| (colour, count))
            .into_grouping_map()
            .sum();
        let sorted = counts
            .into_iter()
            .sorted_by_key(|&(colour, count)| (count, colour));
        sorted.rev().map(|(colour, _)| colour).collect()
    }

    pub fn contains(&self, point: Point) -> bool {
        self.binary_search_by_key(&(point.1, point.0), |&(x, y)| (y, x))
            .is_ok()
    }

    pub fn moved(&self, (dx, dy): Point) -> Self {
        self.iter().map(|(x, y)| (x + dx, y + dy)).collect()
    }

    pub fn within(&self, area: Rect) -> Self {
        let inside = self.iter().filter(|(x, y)| area.contains(*x, *y));
        inside.copied().collect()
    }

    pub fn without(&self, other: &Self) -> Self {
        let own = self.iter().filter(|&&point| !other.contains(point));
        own.copied().collect()
    }

    pub fn pieces(&self) -> usize {
        self.split().len()
    }

    /// The groups that its pixels make, where those that touch even at a corner are one.
    pub fn split(&self) -> Vec<Self> {
        self.split_by(|_, _| true)
    }

    /// The same, where only pixels of one colour join.
    pub fn patches(&self, picture: &Frame) -> Vec<Self> {
        self.split_by(|a, b| picture[a] == picture[b])
    }

    fn split_by(&self, joins: impl Fn(Point, Point) -> bool) -> Vec<Self> {
        let runs = Vec::from_iter(self.chunk_by(|&a, &b| (a.0 + 1, a.1) == b && joins(a, b)));
        let (mut is_taken, mut pieces) = (vec![false; runs.len()], Vec::new());
        for first in 0..runs.len() {
            let (mut members, mut frontier) = (Vec::new(), vec![first]);
            while let Some(index) = frontier.pop() {
                if std::mem::replace(&mut is_taken[index], true) {
                    continue;
                }
                members.push(index);
                let ((left, y), length) = (runs[index][0], runs[index].len() as i32);
                for y in [y - 1, y + 1] {
                    let end_of = |run: &[Point]| (run[0].1, run[0].0 + run.len() as i32);
                    let from = runs.partition_point(|run| end_of(run) < (y, left));
                    let to = runs.partition_point(|run| (run[0].1, run[0].0) <= (y, left + length));
                    frontier
                        .extend((from..to).filter(|&other| joins(runs[other][0], runs[index][0])));
                }
            }
            members.sort_unstable();
            pieces.push(Self::from_iter(
                members.iter().flat_map(|&at| runs[at]).copied(),
            ));
        }
        pieces.retain(|piece| !piece.is_empty());
        pieces
    }

    /// Its size and place, in words.
    pub fn description(&self) -> String {
        match (self.bounds(), self.pieces()) {
            (None, _) => "nothing".to_owned(),
            (Some(bounds), _) if self.len() == 1 => {
                format!("the pixel ({}, {})", bounds.x.0, bounds.y.0)
            }
            (Some(bounds), 1) => format!("{} pixels within {bounds}", self.len()),
            (Some(bounds), pieces) => format!("{pieces} separate pieces within {bounds}"),
        }
    }

    pub fn paint(&self, ink: Colour, on: &mut Frame) {
        for point in self.within(on.bounds()).0 {
            on[point] = ink;
        }
    }
}
