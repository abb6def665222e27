//! Picking an object out of a picture, by its colour and its place.

use super::claims::Fault;
use super::value::{Paint, Value};
use crate::Figure;
use picture::commonest;
use signal::{Colour, Frame, Rect, has_colour};

/// A black border up to so wide is a matter for the blanking, and no object.
pub(super) const WIDEST_BORDER: i32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Object {
    pub name: String,
    /// With none, it is whatever is not the background.
    pub colour: Option<Value<Paint>>,
    pub region: Rect,
    /// If it is just one patch of one colour: where that should be, and where other such objects should.
    pub near: Option<Rect>,
    pub rivals: Vec<Rect>,
}

/// An object as one picture shows it.
#[derive(Clone, Default)]
pub(super) struct Sight {
    pub figure: Figure,
    pub pieces: Vec<Figure>,
    /// The commonest first.
    pub colours: Vec<Colour>,
    pub background: Colour,
}

impl Object {
    /// Whatever in a region is not the background.
    pub fn anything(region: Rect) -> Self {
        Self {
            name: "object".to_owned(),
            colour: None,
            region,
            near: None,
            rivals: Vec::new(),
        }
    }

    pub fn figure(&self, picture: &Frame, depth: [u32; 3]) -> Figure {
        self.pick(picture, depth, self.background(picture))
    }

    fn pick(&self, picture: &Frame, depth: [u32; 3], background: Colour) -> Figure {
        let is_its = |colour| match &self.colour {
            _ if colour == Colour::UNWRITTEN => false,
            Some(wanted) => wanted.holds(|paint| paint.is(colour, depth)),
            None => colour != background,
        };
        let figure = Figure::picked(picture, self.area(picture, background), &is_its);
        match self.near {
            Some(place) => self
                .likeliest(figure.patches(picture), place)
                .unwrap_or_default(),
            None => figure,
        }
    }

    /// The patch that covers most of a place, or else one elsewhere of about its size.
    fn likeliest(&self, patches: Vec<Figure>, place: Rect) -> Option<Figure> {
        let score = |patch: &Figure| {
            let (covered, (width, height)) = (patch.within(place).len(), patch.bounds()?.size());
            let sides = [(width, place.size().0), (height, place.size().1)];
            let is_similar = sides.iter().all(|&(a, b)| a <= 2 * b && b <= 2 * a);
            let is_free = || {
                self.rivals
                    .iter()
                    .all(|&other| patch.within(other).is_empty())
            };
            let unlike: i32 = sides.iter().map(|(a, b)| (a - b).abs()).sum();
            (covered > 0 || is_similar && is_free()).then_some((covered, -unlike))
        };
        let scored = patches
            .into_iter()
            .filter_map(|patch| Some((score(&patch)?, patch)));
        Some(scored.max_by_key(|(score, _)| *score)?.1)
    }

    /// Without the pixels of those that are `ignored`.
    pub fn sight(&self, picture: &Frame, depth: [u32; 3], ignored: &[Self]) -> Sight {
        let background = self.background(picture);
        let mut figure = self.pick(picture, depth, background);
        for other in ignored {
            figure = figure.without(&other.figure(picture, depth));
        }
        Sight {
            pieces: figure.split(),
            colours: figure.colours(picture),
            figure,
            background,
        }
    }

    /// The picture's, unless the region lies on another.
    pub fn background(&self, picture: &Frame) -> Colour {
        let usual = picture::background(picture);
        let around = || {
            self.region
                .grown(1)
                .points()
                .filter_map(|at| picture.get(at))
        };
        if around().any(|colour| colour == usual) {
            return usual;
        }
        commonest(&Vec::from_iter(around()))
    }

    fn area(&self, picture: &Frame, background: Colour) -> Rect {
        let Rect { x, y } = picture.bounds();
        if background == Colour::BLACK {
            return self.region;
        }
        let lit_column = |x: &i32| (y.0..=y.1).any(|y| picture[(*x, y)] != Colour::BLACK);
        let lit_row = |y: &i32| has_colour(picture.row(*y as u32));
        let ends = |(first, last): (i32, i32), is_lit: &dyn Fn(&i32) -> bool| {
            let near = (first..=last.min(WIDEST_BORDER)).find(is_lit);
            let far = (first.max(last - WIDEST_BORDER)..=last).rfind(is_lit);
            (near.unwrap_or(first), far.unwrap_or(last))
        };
        self.region
            .cut_to(Rect::new(ends(x, &lit_column), ends(y, &lit_row)))
    }

    pub fn missing(&self, picture: &Frame) -> Fault {
        if let Some(colour) = picture::only_colour(picture).filter(|&it| it != Colour::UNWRITTEN) {
            let help = "the counts or video-on may not reach the pixel generator, or its colour not the pins";
            let fault = Fault::of(self, &format!("is missing: the picture is {colour}"));
            return fault.shared(format!("are missing: the picture is {colour}"), help);
        }
        let mut place = self.region.to_string();
        if self.region == picture.bounds() {
            "the picture".clone_into(&mut place);
        }
        let what = match (self.near, &self.colour) {
            (Some(near), _) => format!("is missing from {near}"),
            (_, Some(colour)) => format!("is missing: nothing in {place} is {colour}"),
            _ => format!(
                "is missing: {place} has only the background, {}",
                self.background(picture)
            ),
        };
        Fault::of(self, &what)
            .help("its condition may never be true, or it has the background's colour")
    }
}

impl Sight {
    /// Around the pieces that `other` lacks, so that what stands still does not count as part of what moves.
    pub fn unlike(&self, other: &Self) -> Option<Rect> {
        let moved = self
            .pieces
            .iter()
            .filter(|piece| !other.pieces.contains(piece));
        moved.filter_map(Figure::bounds).reduce(Rect::union)
    }

    /// The picture with `figure` in place of the object.
    pub fn redrawn(&self, picture: &Frame, figure: &Figure, ink: Colour) -> Frame {
        let mut frame = picture.clone();
        self.figure.paint(self.background, &mut frame);
        figure.paint(ink, &mut frame);
        frame
    }

    /// Its commonest colour.
    pub fn ink(&self) -> Colour {
        self.colours.first().copied().unwrap_or(Colour::BLACK)
    }
}
