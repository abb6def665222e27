//! The claim `is`: what an object is like, and where.

use super::claims::Fault;
use super::object::{Object, Sight};
use super::value::{Amount, Paint, Value, names_of};
use crate::judge::extents;
use crate::{Figure, geometry};
use diagnostics::Clue;
use itertools::Itertools;
use serde::Deserialize;
use signal::{Frame, Rect};
use std::fmt::{self, Display, Formatter};
use text::words::{count, list, number};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Shape {
    Disc,
    Rectangle,
    Triangle,
    Lines,
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(["a disc", "a rectangle", "a triangle", "lines"][*self as usize])
    }
}

impl Shape {
    fn fits(self, sight: &Sight, screen: Rect) -> bool {
        let each = |fits: &dyn Fn(&Figure) -> bool| sight.pieces.iter().all(fits);
        match self {
            Self::Disc => each(&|piece| geometry::is_disc(piece, screen)),
            Self::Rectangle => each(&|piece| piece.bounds().map(Rect::area) == Some(piece.len())),
            Self::Triangle => each(&|piece| geometry::is_triangle(piece, screen)),
            Self::Lines => geometry::is_lines(&sight.figure),
        }
    }
}

type Measure = Option<Value<Amount>>;

/// Something said of each axis.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Axes {
    pub x: Measure,
    pub y: Measure,
}

impl Axes {
    /// Those that are claimed, each with its number and its name.
    pub fn claimed(&self) -> impl Iterator<Item = (usize, &'static str, &Value<Amount>)> {
        let both = [(0, "x", &self.x), (1, "y", &self.y)].into_iter();
        both.filter_map(|(axis, name, value)| Some((axis, name, value.as_ref()?)))
    }
}

impl Display for Axes {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut words = self
            .claimed()
            .map(|(_, name, value)| format!("{name} {value}"));
        f.write_str(&words.join(" and "))
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Looks {
    count: Measure,
    shape: Option<Value<Shape>>,
    colour: Option<Value<Paint>>,
    colours: Measure,
    x: Measure,
    y: Measure,
    width: Measure,
    height: Measure,
    #[serde(default)]
    centre: Axes,
}

impl Looks {
    /// Whether it says where on the screen the object is.
    pub fn gives_a_place(&self) -> bool {
        self.x.is_some() || self.y.is_some() || self.centre.claimed().next().is_some()
    }

    pub fn allows_none(&self) -> bool {
        self.count
            .as_ref()
            .is_some_and(|count| count.admits(0, 0.0))
    }

    /// For choosing the order of red and blue, which what a colour is not must not decide.
    pub fn without_denials(mut self) -> Self {
        self.colour.take_if(|colour| colour.is_negated);
        self
    }

    pub fn fault(
        &self,
        object: &Object,
        sight: &Sight,
        picture: &Frame,
        depth: [u32; 3],
    ) -> Option<Fault> {
        let (figure, bounds) = (&sight.figure, sight.figure.bounds()?);
        let (ink, lit) = (sight.ink(picture), || figure.description());
        let fault = |what: String| Fault::of(object, &what);
        if let Some(wanted) = &self.count
            && !wanted.admits(sight.pieces.len() as f64, 0.0)
        {
            let pieces = count(sight.pieces.len() as f64, "piece");
            return Some(fault(format!(
                "has {pieces}, within {bounds}, expected {wanted}"
            )));
        }
        if let Some(wanted) = &self.shape
            && !wanted.holds(|shape| shape.fits(sight, picture.bounds()))
        {
            let shapes = [Shape::Rectangle, Shape::Disc, Shape::Triangle].into_iter();
            let mut shapes = shapes.filter(|shape| shape.fits(sight, picture.bounds()));
            let what = shapes
                .next()
                .map_or_else(lit, |shape| format!("{shape} at {bounds}"));
            return Some(fault(format!("is {what}, expected {wanted}")).clue(Clue::Form));
        }
        if let Some(wanted) = &self.colour
            && !wanted.holds(|paint| paint.is(ink, depth))
        {
            let fault = fault(format!(
                "is {} ({ink}), expected {wanted}",
                names_of(ink)[0]
            ));
            return Some(match wanted.positive() {
                Some(&Paint::Exact(ink)) => fault.expecting(sight.redrawn(picture, figure, ink)),
                _ => fault,
            });
        }
        if let Some(wanted) = &self.colours {
            let shown = figure.colours(picture).dedup().unique().collect_vec();
            if !wanted.admits(shown.len() as f64, 0.0) {
                let some = list(&shown.iter().take(4).map(ToString::to_string).collect_vec());
                let (colours, lead) = (
                    count(shown.len() as f64, "colour"),
                    if shown.len() > 4 { "such as " } else { "" },
                );
                return Some(fault(format!(
                    "has {colours}, {lead}{some}, expected {wanted}"
                )));
            }
        }
        let what = self.misplacement(sight, bounds)?;
        let is_a_rectangle = bounds.area() == figure.len();
        let Some(wanted) = self.only_bounds().filter(|_| is_a_rectangle) else {
            return Some(fault(what));
        };
        let expected = sight.redrawn(
            picture,
            &wanted.cut_to(picture.bounds()).points().collect(),
            ink,
        );
        Some(fault(format!("covers {}", extents(bounds, wanted))).expecting(expected))
    }

    fn misplacement(&self, sight: &Sight, bounds: Rect) -> Option<String> {
        let mut measures = vec![
            ("its left at x", &self.x, f64::from(bounds.x.0), 0.0),
            ("its top at y", &self.y, bounds.y.0.into(), 0.0),
        ];
        // The centre of an even width lies between two pixels, and either will do.
        let middle = |(first, last): (i32, i32)| f64::from(first + last) / 2.0;
        measures.push(("its centre at x", &self.centre.x, middle(bounds.x), 0.5));
        measures.push(("its centre at y", &self.centre.y, middle(bounds.y), 0.5));
        let mut areas = vec![bounds];
        if self.count.is_some() {
            areas = sight.pieces.iter().filter_map(Figure::bounds).collect();
        }
        for (width, height) in areas.into_iter().map(Rect::size) {
            measures.push(("a width of", &self.width, width.into(), 0.0));
            measures.push(("a height of", &self.height, height.into(), 0.0));
        }
        measures
            .into_iter()
            .find_map(|(what, wanted, measure, slack)| {
                let wanted = wanted.as_ref().filter(|it| !it.admits(measure, slack))?;
                Some(format!("has {what} {}, expected {wanted}", number(measure)))
            })
    }

    /// If only one place and size is right.
    fn only_bounds(&self) -> Option<Rect> {
        let span = |first: &Measure, length: &Measure| {
            let first = first.as_ref()?.only()?;
            Some((first, first + length.as_ref()?.only()? - 1))
        };
        let bounds = Rect::new(span(&self.x, &self.width)?, span(&self.y, &self.height)?);
        self.centre.claimed().next().is_none().then_some(bounds)
    }
}

impl Display for Looks {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut words = Vec::from_iter(self.shape.as_ref().map(ToString::to_string));
        words.extend(self.colour.as_ref().map(ToString::to_string));
        let names = ["count", "colours", "x", "y", "width", "height"];
        let values = [
            &self.count,
            &self.colours,
            &self.x,
            &self.y,
            &self.width,
            &self.height,
        ];
        for (name, value) in names.into_iter().zip(values) {
            words.extend(value.as_ref().map(|value| format!("{name} {value}")));
        }
        words.extend(
            self.centre
                .claimed()
                .next()
                .map(|_| format!("centre {}", self.centre)),
        );
        f.write_str(&words.join(", "))
    }
}
