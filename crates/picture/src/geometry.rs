//! What a figure must be like to count as a disc, a triangle or lines, whatever its size and place.

use super::Figure;
use itertools::Itertools;
use signal::{Point, Rect};

/// A disc's outline may stray from its circle by this many pixels, and this share of its radius.
const ROUGHNESS: (f64, f64) = (0.9, 0.02);

/// One filled, round blob. The screen may clip it, but its centre is on the screen.
pub fn is_disc(figure: &Figure, screen: Rect) -> bool {
    let is_filled = |bounds: Rect| bounds.area() == figure.len();
    if figure.bounds().is_none_or(is_filled) || figure.pieces() != 1 {
        return false;
    }
    // The middle of every side of a pixel that borders on the background, a hole's too.
    let mut outline = Vec::new();
    for &(x, y) in figure.iter() {
        for (dx, dy) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
            if screen.contains(x + dx, y + dy) && !figure.contains((x + dx, y + dy)) {
                outline.push((f64::from(2 * x + dx) / 2.0, f64::from(2 * y + dy) / 2.0));
            }
        }
    }
    let Some(((cx, cy), radius)) = best_circle(&outline) else {
        return false;
    };
    let is_on_circle = |(x, y): &(f64, f64)| {
        ((x - cx).hypot(y - cy) - radius).abs() <= ROUGHNESS.0 + ROUGHNESS.1 * radius
    };
    radius >= 2.0
        && figure.contains((cx.round() as i32, cy.round() as i32))
        && outline.iter().all(is_on_circle)
}

/// The centre and the radius, by least squares. `None` if the points lie on a line.
fn best_circle(points: &[(f64, f64)]) -> Option<((f64, f64), f64)> {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64
    };
    let (mx, my) = (mean(&|x, _| x), mean(&|_, y| y));
    let moment = |of: fn(f64, f64) -> f64| mean(&|x, y| of(x - mx, y - my));
    let uu = moment(|u, _| u * u);
    let uv = moment(|u, v| u * v);
    let vv = moment(|_, v| v * v);
    let ur = moment(|u, v| u * (u * u + v * v));
    let vr = moment(|u, v| v * (u * u + v * v));
    let determinant = 2.0 * (uu * vv - uv * uv);
    let u = (ur * vv - vr * uv) / determinant;
    let v = (vr * uu - ur * uv) / determinant;
    (determinant > 1e-6).then(|| ((mx + u, my + v), (u * u + v * v + uu + vv).sqrt()))
}

/// One piece with three corners, filled or in outline. The screen may clip it.
pub fn is_triangle(figure: &Figure, screen: Rect) -> bool {
    let corners = hull(figure);
    if figure.pieces() != 1 || is_thin(&corners) {
        return false;
    }
    let triangles = corners.iter().copied().array_combinations::<3>();
    let largest = triangles.map(|three| area(&three)).fold(0.0, f64::max);
    // Each corner that the screen cuts off leaves two.
    let inner = screen.grown(-1);
    let is_clipped = corners.iter().any(|&(x, y)| !inner.contains(x, y));
    let least_share = if is_clipped { 0.6 } else { 0.85 };
    // Unlike a V or a T, it runs along all of its sides.
    let is_followed = |(a, b): (Point, Point)| {
        (1..8).all(|step| {
            let (x, y) = (a.0 + (b.0 - a.0) * step / 8, a.1 + (b.1 - a.1) * step / 8);
            let near = Rect::at((x, y)).grown(4);
            near.points().any(|point| figure.contains(point))
        })
    };
    largest >= least_share * area(&corners) && sides(&corners).all(is_followed)
}

/// Strokes with background between them, or a single thin one.
pub fn is_lines(figure: &Figure) -> bool {
    let corners = hull(figure);
    let is_solid = figure.pieces() == 1 && figure.len() as f64 > 0.9 * area(&corners);
    figure.longest_side() >= 8 && (!is_solid || is_thin(&corners))
}

fn is_thin(corners: &[Point]) -> bool {
    let squared = |(a, b): (&Point, &Point)| (a.0 - b.0).pow(2) + (a.1 - b.1).pow(2);
    let distances = corners.iter().cartesian_product(corners).map(squared);
    area(corners) <= f64::from(distances.max().unwrap_or(0)) / 8.0
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let corners = corners.iter().copied();
    corners.clone().zip(corners.cycle().skip(1))
}

fn area(corners: &[Point]) -> f64 {
    let cross = |(a, b): (Point, Point)| i64::from(a.0 * b.1 - a.1 * b.0);
    sides(corners).map(cross).sum::<i64>().abs() as f64 / 2.0
}

/// The corners of the convex hull, in order.
fn hull(figure: &Figure) -> Vec<Point> {
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &next in points {
            while let [.., a, b] = chain[..]
                && (b.0 - a.0) * (next.1 - a.1) <= (b.1 - a.1) * (next.0 - a.0)
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [half(&mut figure.iter()), half(&mut figure.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of disc, triangle and lines the figure is. Its (0, 0) is the screen's centre.
    fn kinds(covers: fn(i32, i32) -> bool) -> String {
        let screen = Rect::of_size((320, 240));
        let figure = Figure::from_iter(screen.points().filter(|(x, y)| covers(x - 160, y - 120)));
        let kinds = [
            ("disc", is_disc(&figure, screen)),
            ("triangle", is_triangle(&figure, screen)),
            ("lines", is_lines(&figure)),
        ];
        String::from_iter(kinds.iter().filter_map(|(kind, is)| is.then_some(*kind)))
    }

    #[test]
    fn a_disc_may_be_small_coarse_or_clipped() {
        assert_eq!(kinds(|x, y| x * x + y * y < 2500), "disc");
        assert_eq!(kinds(|x, y| x * x + y * y <= 16), "disc");
        let coarse = |x: i32, y: i32| (x >> 1).pow(2) + (y >> 1).pow(2) < 900;
        assert_eq!(kinds(coarse), "disc");
        assert_eq!(kinds(|x, y| x * x + y * y < 150 * 150), "disc");
        let in_a_corner = |x: i32, y: i32| (x + 150).pow(2) + (y + 110).pow(2) < 2500;
        assert_eq!(kinds(in_a_corner), "disc");
    }

    #[test]
    fn other_blobs_are_nothing() {
        assert_eq!(kinds(|_, _| true), "");
        assert_eq!(kinds(|x, y| (x, y) == (0, 0)), "");
        assert_eq!(kinds(|x, y| x.abs() < 20 && y.abs() < 30), "");
        assert_eq!(kinds(|x, y| x.abs() + y.abs() < 40), "");
        assert_eq!(kinds(|x, y| x * x + y * y * 5 / 4 < 2500), "");
        assert_eq!(kinds(|x, y| x * x + y * y < 2500 && x > 0), "");
        assert_eq!(kinds(|x, y| x * x + y * y < 2500 && x > 0 && y > 0), "");
        assert_eq!(kinds(|x, y| x * x + y * y < 2500 && (x, y) != (9, 9)), "");
        assert!(!kinds(|x, y| x * x + y * y > 2500).contains("disc"));
        assert!(!kinds(|x, y| (x.abs() - 60).pow(2) + y * y < 900).contains("disc"));
    }

    #[test]
    fn a_triangle_may_be_filled_outlined_or_clipped() {
        assert_eq!(kinds(|x, y| 2 * x.abs() < y + 50 && y < 50), "triangle");
        assert_eq!(kinds(|x, y| x >= 0 && x < y && y < 12), "triangle");
        assert_eq!(kinds(|x, y| x.abs() < y + 140 && y < 10), "triangle");
        assert!(
            kinds(|x, y| (0..60).contains(&y) && x.abs() <= y && (x.abs() > y - 3 || y > 56))
                .contains("triangle")
        );
    }

    #[test]
    fn lines_may_cross_stand_apart_or_be_one() {
        assert_eq!(kinds(|x, y| x.abs() < 3 || y.abs() < 3), "lines");
        assert_eq!(kinds(|_, y| y & 4 == 0), "lines");
        assert_eq!(kinds(|x, y| x == y && x.abs() < 40), "lines");
        assert_eq!(kinds(|x, y| (x.abs() - y).abs() < 2 && y < 50), "lines");
    }
}
