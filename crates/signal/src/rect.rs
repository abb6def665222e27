//! Rectangles of pixels.

use std::fmt;

/// x, then y.
pub type Point = (i32, i32);

/// A rectangle of pixels, both ends included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: (i32, i32),
    pub y: (i32, i32),
}

impl Rect {
    #[inline]
    pub const fn new(x: (i32, i32), y: (i32, i32)) -> Self {
        Self { x, y }
    }

    /// One pixel.
    #[inline]
    pub fn at((x, y): Point) -> Self {
        Self::new((x, x), (y, y))
    }

    /// A whole picture.
    #[inline]
    pub fn of_size((width, height): (u32, u32)) -> Self {
        Self::new((0, width as i32 - 1), (0, height as i32 - 1))
    }

    /// With so many more pixels on every side.
    pub fn grown(self, by: i32) -> Self {
        let Self { x, y } = self;
        Self::new((x.0 - by, x.1 + by), (y.0 - by, y.1 + by))
    }

    /// The smallest that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        let span = |a: (i32, i32), b: (i32, i32)| (a.0.min(b.0), a.1.max(b.1));
        Self::new(span(self.x, other.x), span(self.y, other.y))
    }

    /// What lies in both. If nothing does, it has no points.
    pub fn cut_to(self, other: Self) -> Self {
        let both = |a: (i32, i32), b: (i32, i32)| (a.0.max(b.0), a.1.min(b.1));
        Self::new(both(self.x, other.x), both(self.y, other.y))
    }

    /// Its first and last place along x, for 0, or along y.
    pub fn along(self, axis: usize) -> (i32, i32) {
        [self.x, self.y][axis]
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(Self::at).reduce(Self::union)
    }

    #[inline]
    pub fn contains(self, x: i32, y: i32) -> bool {
        (self.x.0..=self.x.1).contains(&x) && (self.y.0..=self.y.1).contains(&y)
    }

    pub fn moved(self, (dx, dy): Point) -> Self {
        let Self { x, y } = self;
        Self::new((x.0 + dx, x.1 + dx), (y.0 + dy, y.1 + dy))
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

    pub fn points(self) -> impl Iterator<Item = Point> + Clone {
        (self.y.0..=self.y.1).flat_map(move |y| (self.x.0..=self.x.1).map(move |x| (x, y)))
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { x, y } = self;
        write!(f, "x {}..{}, y {}..{}", x.0, x.1, y.0, y.1)
    }
}
