//! The objects lab: a wall, a paddle and a ball that stand still.

use diagnostics::Aspect;
use lab::judge::{Judge, Judgement};
use lab::{Build, Exact, Lab, Model, Scenario, Scene, Step};
use signal::{Colour, Frame};
use std::sync::Arc;

// The colours are our choice.
const WALL: Colour = Colour::rgb12(0x38F);
const PADDLE: Colour = Colour::rgb12(0x4D6);
const BALL: Colour = Colour::rgb12(0xF52);
const BACKGROUND: Colour = Colour::rgb12(0x113);

pub(super) struct Objects;

impl Model for Objects {
    fn paint(&self, _: &Scene, (width, height): (u32, u32)) -> Frame {
        Frame::from_fn(width, height, |x, y| match (x, y) {
            (32..=35, _) => WALL,
            (600..=603, 204..=276) => PADDLE,
            (580..=588, 238..=246) => BALL,
            _ => BACKGROUND,
        })
    }

    fn requirement_of(&self, _: &Scene) -> &str {
        "O1"
    }

    fn stimulus(&self, _: &Build) -> Vec<Scenario> {
        vec![vec![Step::set(&[]).hold(4).golden("objects")]]
    }

    fn judge(&self, lab: Arc<Lab>, _: [u32; 3]) -> Box<dyn Judge> {
        Box::new(ByObject(Exact::new(lab)))
    }
}

/// Compares every pixel. All five requirements are about one picture, so the lab's file says which
/// of them a wrong one breaks.
struct ByObject(Exact);

impl Judge for ByObject {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let mut judgement = self.0.look(scene, picture);
        if let Some(wrong) = judgement.findings.first_mut() {
            let help = "to change a colour, change it in the RTL and in src/model/objects/mod.rs";
            (wrong.aspects, wrong.help) = (Aspect::of_labels(&["O2"]), Some(help.to_owned()));
            judgement = self
                .0
                .lab
                .faults_by_its_file(scene, picture)
                .unwrap_or(judgement);
        }
        judgement.tested = Aspect::of_labels(&["O1", "O2", "O3", "O4", "O5"]);
        judgement
    }
}
