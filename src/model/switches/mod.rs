//! The switches lab: twelve switches choose the colour of the whole picture.

mod judge;

use lab::judge::Judge;
use lab::{Audience, Build, Exact, Input, Lab, Model, Scenario, Scene, SheetRow, Step};
use signal::{Colour, Frame};

const DEPTH: [u32; 3] = [4, 4, 4];

pub(super) fn lab() -> Lab {
    let picture = "the picture has one colour: sw[3:0] red, sw[7:4] green, sw[11:8] blue";
    Lab {
        name: "switches".to_owned(),
        summary: "one colour, from twelve switches (Nexys4)".to_owned(),
        rtl_folder: "switches".to_owned(),
        depth: DEPTH,
        inputs: vec![Input::switches(12, "[3:0] red, [7:4] green, [11:8] blue")],
        builds: vec![Build::new("640x480", 100e6, 4)],
        requirements: vec![SheetRow::new("W1", picture).needing(&["sw"])],
        model: Box::new(Switches),
    }
}

fn colour_of(sw: u32) -> Colour {
    Colour::from_pins([sw, sw >> 4, sw >> 8], DEPTH)
}

struct Switches;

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
