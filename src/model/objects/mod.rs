//! The objects lab: a wall, a paddle and a ball that stand still.

mod judge;

use lab::judge::Judge;
use lab::{Audience, Build, Exact, Model, Scenario, Scene, Step};
use signal::{Colour, Frame, Rect};

struct Object {
    name: &'static str,
    requirement: &'static str,
    area: Rect,
    /// Our choice.
    colour: Colour,
}

/// In a picture of so many lines.
#[rustfmt::skip]
fn objects(height: u32) -> [Object; 3] {
    let last = height as i32 - 1;
    [
        Object { name: "wall",   requirement: "O3", area: Rect { x: (32, 35),   y: (0, last) },  colour: Colour::rgb12(0x38F) },
        Object { name: "paddle", requirement: "O4", area: Rect { x: (600, 603), y: (204, 276) }, colour: Colour::rgb12(0x4D6) },
        Object { name: "ball",   requirement: "O5", area: Rect { x: (580, 588), y: (238, 246) }, colour: Colour::rgb12(0xF52) },
    ]
}

const BACKGROUND: Colour = Colour::rgb12(0x113);

pub(super) struct Objects;

impl Model for Objects {
    fn paint(&self, _: &Scene, size: (u32, u32)) -> Frame {
        let colours = objects(size.1).map(|object| object.colour);
        paint_in(colours, BACKGROUND, size)
    }

    fn requirement_of(&self, _: &Scene) -> &str {
        "O1"
    }

    fn stimulus(&self, _: &Build, _: Audience) -> Vec<Scenario> {
        vec![vec![Step::set(&[]).hold(4).golden("objects")]]
    }

    fn judge(&self, exact: Exact, audience: Audience) -> Option<Box<dyn Judge>> {
        let fixed_colours = (audience == Audience::OurRtl).then_some(exact);
        Some(Box::new(judge::ObjectsJudge::new(fixed_colours)))
    }
}

/// The picture in a designer's own colours.
fn paint_in(colours: [Colour; 3], background: Colour, size: (u32, u32)) -> Frame {
    let objects = objects(size.1);
    Frame::from_fn(size.0, size.1, |x, y| {
        let covers = |object: &Object| object.area.contains(x as i32, y as i32);
        let object = objects.iter().position(covers);
        object.map_or(background, |index| colours[index])
    })
}
