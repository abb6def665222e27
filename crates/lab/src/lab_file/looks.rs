//! The claim `is`: what an object is like, and where.

use super::claims::{Fault, Look};
use super::object::Sight;
use super::read::Region;
use super::value::{Amount, Paint, Value, names_of};
use crate::judge::extents;
use crate::{Figure, geometry};
use diagnostics::Clue;
use itertools::Itertools;
use serde::Deserialize;
use signal::{Colour, Rect};
use std::fmt::{self, Display, Formatter};
use text::words::{count, displacement, list, number};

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
    pub covers: Option<Region>,
    /// The background.
    on: Option<Value<Paint>>,
    /// The names of objects whose colour it must not have.
    #[serde(default)]
    pub unlike: Vec<String>,
}

impl Looks {
    /// Whether it says where on the screen the object is.
    pub fn gives_a_place(&self) -> bool {
        let has_a_centre = self.centre.claimed().next().is_some();
        self.x.is_some() || self.y.is_some() || self.covers.is_some() || has_a_centre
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

    /// `colours` are all those that it has had so far, this frame's commonest first.
    pub fn fault(&self, look: &Look, colours: &[Colour]) -> Option<Fault> {
        let (object, sight) = (&look.claims.object, look.sight);
        if let Some(wanted) = &self.on
            && !wanted.holds(|paint| paint.is(sight.background, look.depth))
        {
            let what = format!("the background is {}, expected {wanted}", sight.background);
            return Some(Fault::new(what).of_no_object());
        }
        let Some(bounds) = sight.figure.bounds() else {
            return (!self.allows_none()).then(|| look.missing());
        };
        let fault = self
            .wrong_form(look, bounds)
            .or_else(|| self.wrong_colour(look, colours));
        if fault.is_some() {
            return fault;
        }
        if let Some(area) = self
            .covers
            .as_ref()
            .and_then(|it| it.within(look.picture.bounds()).ok())
        {
            return uncovered(look, bounds, area);
        }
        let what = self.misplacement(sight, bounds)?;
        match self
            .only_bounds()
            .filter(|_| bounds.area() == sight.figure.len())
        {
            Some(area) => uncovered(look, bounds, area),
            None if self.gives_a_place() => Some(Fault::of(object, &what)),
            None => Some(Fault::of(object, &what).clue(Clue::Form)),
        }
    }

    fn wrong_form(&self, look: &Look, bounds: Rect) -> Option<Fault> {
        let (object, sight, screen) = (&look.claims.object, look.sight, look.picture.bounds());
        let pieces = sight.pieces.len() as f64;
        if let Some(wanted) = self.count.as_ref().filter(|it| !it.admits(pieces, 0.0)) {
            if wanted.only() == Some(0) {
                let (lit, ink) = (sight.figure.description(), sight.ink());
                let what =
                    format!("the picture shows {lit} in {ink}, where there should be nothing");
                let mut erased = look.picture.clone();
                let is_all_lit = sight.background == ink;
                sight.figure.paint(
                    if is_all_lit {
                        Colour::BLACK
                    } else {
                        sight.background
                    },
                    &mut erased,
                );
                return Some(Fault::new(what).of_no_object().such_as(erased));
            }
            let what = format!(
                "has {}, within {bounds}, expected {wanted}",
                count(pieces, "piece")
            );
            return Some(Fault::of(object, &what).clue(Clue::Form));
        }
        let fits = |shape: &Shape| shape.fits(sight, screen);
        let wanted = self.shape.as_ref().filter(|it| !it.holds(fits))?;
        let what = match [Shape::Rectangle, Shape::Disc, Shape::Triangle]
            .into_iter()
            .find(fits)
        {
            Some(shape) => format!("is {shape} at {bounds}"),
            None => format!("lights {}", sight.figure.description()),
        };
        Some(Fault::of(object, &format!("{what}, expected {wanted}")).clue(Clue::Form))
    }

    fn wrong_colour(&self, look: &Look, colours: &[Colour]) -> Option<Fault> {
        let (object, sight, ink) = (&look.claims.object, look.sight, look.sight.ink());
        if let Some(wanted) = &self.colour {
            let is_of_all = matches!(wanted.positive(), Some(Paint::Pure(_)));
            let judged = if is_of_all { colours } else { &[ink] };
            let is_wrong = |&&own: &&Colour| !wanted.holds(|paint| paint.is(own, look.depth));
            if let Some(&own) = judged.iter().find(is_wrong) {
                let what = format!("is {} ({own}), expected {wanted}", names_of(own)[0]);
                let right = match wanted.positive() {
                    Some(&Paint::Exact(right)) => right,
                    Some(&Paint::Pure(channel)) => {
                        [Colour::RED, Colour::GREEN, Colour::BLUE][channel]
                    }
                    _ => return Some(Fault::of(object, &what).such_as(look.recoloured())),
                };
                let expected = sight.redrawn(look.picture, &sight.figure, right);
                return Some(Fault::of(object, &what).expecting(expected));
            }
        }
        if let Some(wanted) = self
            .colours
            .as_ref()
            .filter(|it| !it.admits(colours.len() as f64, 0.0))
        {
            let some = list(
                &colours
                    .iter()
                    .take(4)
                    .map(ToString::to_string)
                    .collect_vec(),
            );
            let lead = if colours.len() > 4 { "such as " } else { "" };
            let all = count(colours.len() as f64, "colour");
            return Some(Fault::of(
                object,
                &format!("has {all}, {lead}{some}, expected {wanted}"),
            ));
        }
        let mut others = look.claims.unlike.iter();
        let twin = others
            .find(|it| it.sight(look.picture, look.depth, &[]).colours.first() == Some(&ink))?;
        let what = format!("and the {} have the same colour, {ink}", object.name);
        let fault = Fault::of(twin, &what).such_as(look.recoloured());
        Some(fault.help("each needs a colour of its own"))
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

/// How an object with these `bounds` is not just the pixels of an `area`.
fn uncovered(look: &Look, bounds: Rect, area: Rect) -> Option<Fault> {
    let (object, sight) = (&look.claims.object, look.sight);
    let (figure, wanted) = (
        &sight.figure,
        Figure::filling(area.cut_to(look.picture.bounds())),
    );
    let gaps = wanted.without(figure);
    let fault = if bounds == area {
        let (pixels, &(x, y)) = (count(gaps.len() as f64, "pixel"), gaps.first()?);
        let first = format!(
            "({x}, {y}) is {}, expected {}",
            look.picture[(x, y)],
            sight.ink()
        );
        Fault::of(
            object,
            &format!("has {pixels} unlike the rest of it: {first}"),
        )
    } else if sight.pieces.contains(&wanted) {
        let strays = figure.without(&wanted).description();
        Fault::new(format!(
            "beside the {}, the picture shows {strays}",
            object.name
        ))
        .of_no_object()
    } else {
        let fault = Fault::of(object, &format!("covers {}", extents(bounds, area)));
        if bounds.size() == area.size() {
            let by = displacement((bounds.x.0 - area.x.0, bounds.y.0 - area.y.0));
            let help = "the colour and video-on may pass through different numbers of registers";
            fault.shared(format!("are {by} of their places"), help)
        } else if bounds.off_by(area) <= 1 {
            fault.help("the ranges include both ends, so they need `>=` and `<=`")
        } else {
            fault
        }
    };
    Some(fault.expecting(sight.redrawn(look.picture, &wanted, sight.ink())))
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
        words.extend(self.covers.iter().map(|area| format!("just {area}")));
        words.extend(self.on.iter().map(|colour| format!("on {colour}")));
        words.extend(self.unlike.iter().map(|name| format!("unlike the {name}")));
        f.write_str(&words.join(", "))
    }
}
