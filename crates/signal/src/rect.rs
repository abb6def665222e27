//! Rectangles of pixels.

use std::fmt;

/// A rectangle of pixels, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub x: (i32, i32),
    pub y: (i32, i32),
}

impl Rect {
    /// One pixel.
    pub fn at((x, y): (i32, i32)) -> Self {
        Self {
            x: (x, x),
            y: (y, y),
        }
    }

    /// With so many more pixels on every side.
    pub fn grown(self, by: i32) -> Self {
        Self {
            x: (self.x.0 - by, self.x.1 + by),
            y: (self.y.0 - by, self.y.1 + by),
        }
    }

    pub fn around(points: impl IntoIterator<Item = (i32, i32)>) -> Option<Self> {
        points.into_iter().map(Self::at).reduce(|a, b| Self {
            x: (a.x.0.min(b.x.0), a.x.1.max(b.x.1)),
            y: (a.y.0.min(b.y.0), a.y.1.max(b.y.1)),
        })
    }

    #[inline]
    pub fn contains(self, x: i32, y: i32) -> bool {
        (self.x.0..=self.x.1).contains(&x) && (self.y.0..=self.y.1).contains(&y)
    }

    pub fn moved(self, (dx, dy): (i32, i32)) -> Self {
        Self {
            x: (self.x.0 + dx, self.x.1 + dx),
            y: (self.y.0 + dy, self.y.1 + dy),
        }
    }

    pub fn size(self) -> (i32, i32) {
        (self.x.1 - self.x.0 + 1, self.y.1 - self.y.0 + 1)
    }

    pub fn area(self) -> usize {
        (self.size().0 * self.size().1) as usize
    }

    /// The most that any edge is from the same edge of the other.
    pub fn off_by(self, other: Self) -> i32 {
        let (a, b) = (self, other);
        let edges = [a.x.0 - b.x.0, a.x.1 - b.x.1, a.y.0 - b.y.0, a.y.1 - b.y.1];
        edges.map(i32::abs).into_iter().fold(0, i32::max)
    }

    pub fn points(self) -> impl Iterator<Item = (i32, i32)> + Clone {
        (self.y.0..=self.y.1).flat_map(move |y| (self.x.0..=self.x.1).map(move |x| (x, y)))
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { x, y } = self;
        write!(f, "x {}..{}, y {}..{}", x.0, x.1, y.0, y.1)
    }
}
