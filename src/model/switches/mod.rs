//! The switches lab: twelve switches choose the colour of the whole picture.

mod judge;

use lab::judge::Judge;
use lab::{Audience, Build, Exact, Model, Scenario, Scene, Step};
use signal::{Colour, Frame};

fn colour_of(sw: u32) -> Colour {
    Colour::from_pins([sw, sw >> 4, sw >> 8], [4, 4, 4])
}

pub(super) struct Switches;

impl Model for Switches {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        Frame::filled(size, colour_of(scene.input("sw")))
    }

    fn requirement_of(&self, _: &Scene) -> &str {
        "W1"
    }

    fn stimulus(&self, _: &Build, audience: Audience) -> Vec<Scenario> {
        let set = |sw| Step::set(&[("sw", sw)]);
        let mut alone = vec![set(0x00F).golden("red")];
        alone.extend((0..12).map(|switch| set(1 << switch)));
        let mut mixed = vec![set(0x18F).golden("orange"), set(0xFFF).golden("white")];
        mixed.extend([0x000, 0x0F0, 0xF00].map(set));
        mixed.extend([0x555, 0xAAA, 0x333, 0xCCC, 0x5A3, 0x7BE].map(set));
        // Someone else's judge explains a fault from all the settings together.
        match audience {
            Audience::OurRtl => vec![alone, mixed],
            Audience::AnyDesign => vec![[alone, mixed].concat()],
        }
    }

    fn judge(&self, exact: Exact, audience: Audience) -> Option<Box<dyn Judge>> {
        Some(match audience {
            Audience::OurRtl => Box::new(exact),
            Audience::AnyDesign => Box::new(judge::SwitchesJudge::new(exact)),
        })
    }
}
