//! Picking an object out of a picture, by its colour and its region.

use super::value::{Paint, Value};
use crate::Figure;
use crate::judge::commonest;
use signal::{Colour, Frame, Rect, has_colour};

/// A black border up to so wide is a matter for the blanking, and no object.
const WIDEST_BORDER: i32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Object {
    pub name: String,
    /// With none, it is whatever is not the background.
    pub colour: Option<Value<Paint>>,
    pub region: Rect,
}

/// An object as one picture shows it.
#[derive(Clone, Default)]
pub(super) struct Sight {
    pub figure: Figure,
    pub pieces: Vec<Figure>,
    pub background: Colour,
}

impl Object {
    pub fn figure(&self, picture: &Frame, depth: [u32; 3]) -> Figure {
        let background = self.background(picture);
        Figure::picked(
            picture,
            self.area(picture, background),
            &|colour| match &self.colour {
                _ if colour == Colour::UNWRITTEN => false,
                Some(wanted) => wanted.holds(|paint| paint.is(colour, depth)),
                None => colour != background,
            },
        )
    }

    /// Without the pixels of those that are `ignored`.
    pub fn sight(&self, picture: &Frame, depth: [u32; 3], ignored: &[Self]) -> Sight {
        let mut figure = self.figure(picture, depth);
        for other in ignored.iter().map(|other| other.figure(picture, depth)) {
            figure = figure
                .iter()
                .copied()
                .filter(|&at| !other.contains(at))
                .collect();
        }
        Sight {
            pieces: figure.split(),
            figure,
            background: self.background(picture),
        }
    }

    /// The picture's commonest colour, unless the region lies on another.
    fn background(&self, picture: &Frame) -> Colour {
        let usual = commonest(picture.pixels());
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

    pub fn missing(&self, picture: &Frame) -> String {
        let (name, region) = (&self.name, self.region);
        let place = if region == picture.bounds() {
            "the picture".to_owned()
        } else {
            region.to_string()
        };
        match &self.colour {
            Some(colour) => format!("the {name} is missing: nothing in {place} is {colour}"),
            None => format!(
                "the {name} is missing: {place} has only the background, {}",
                self.background(picture)
            ),
        }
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
        for &point in self.figure.iter() {
            frame[point] = self.background;
        }
        for &point in figure.within(picture.bounds()).iter() {
            frame[point] = ink;
        }
        frame
    }

    /// Its commonest colour.
    pub fn ink(&self, picture: &Frame) -> Colour {
        commonest(&Vec::from_iter(self.figure.colours(picture)))
    }
}
