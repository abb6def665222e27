//! The switches lab: twelve switches choose the colour of the whole picture.

use lab::{Build, Model, Scenario, Scene, Step};
use signal::{Colour, Frame};

pub(super) struct Switches;

impl Model for Switches {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        let sw = scene.input("sw");
        Frame::filled(size, Colour::from_pins([sw, sw >> 4, sw >> 8], [4, 4, 4]))
    }

    fn requirement_of(&self, _: &Scene) -> &str {
        "W1"
    }

    fn stimulus(&self, _: &Build) -> Vec<Scenario> {
        let set = |sw| Step::set(&[("sw", sw)]);
        let mut alone = vec![set(0x00F).golden("red")];
        alone.extend((0..12).map(|switch| set(1 << switch)));
        let mut mixed = vec![set(0x18F).golden("orange"), set(0xFFF).golden("white")];
        mixed.extend([0x000, 0x0F0, 0xF00].map(set));
        mixed.extend([0x555, 0xAAA, 0x333, 0xCCC, 0x5A3, 0x7BE].map(set));
        vec![alone, mixed]
    }
}
