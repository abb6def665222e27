//! The stripes lab: red stripes that the switches place, and a box that the buttons move.

use lab::{Build, Model, Scenario, Scene, Step};
use signal::{Colour, Frame, Rect};

const BOX_SIDE: i32 = 48;
const PIXELS_A_FRAME: i32 = 8;
const STRIPE_WIDTH: u32 = 32;
const STRIPE_SPACING: u32 = 512;

pub(super) struct Stripes;

impl Model for Stripes {
    fn paint(&self, scene: &Scene, (width, height): (u32, u32)) -> Frame {
        let (left, top) = scene.position;
        let the_box = Rect::new((left, left + BOX_SIDE - 1), (top, top + BOX_SIDE - 1));
        let stripe = scene.input("sw");
        Frame::from_fn(width, height, |x, y| {
            if the_box.contains(x as i32, y as i32) {
                Colour::WHITE
            } else if x % STRIPE_SPACING / STRIPE_WIDTH == stripe {
                Colour::RED
            } else {
                Colour::from_pins([y / 64, x / 64, y / 16], [3, 3, 2])
            }
        })
    }

    fn requirement_of(&self, _: &Scene) -> &str {
        "T1"
    }

    fn stimulus(&self, _: &Build) -> Vec<Scenario> {
        let stripe = |sw| Step::set(&[("sw", sw)]);
        let mut tour = vec![stripe(3).golden("start")];
        tour.extend((0..16).map(stripe));
        for button in ["up", "left", "down", "right"] {
            tour.extend([Step::press(&[button]).hold(2), Step::press(&[])]);
        }
        tour.push(Step::press(&["up", "down"]));
        tour.push(Step::press(&["left", "right", "up"]));
        tour.push(Step::press(&["up", "down", "left", "right"]));
        // Long enough to reach the corner, push against it, and come away again.
        let corner = |there: &[&str], back: &[&str], name| {
            let push = Step::press(there).hold(40).golden(name);
            vec![stripe(9), push, Step::press(back).hold(2)]
        };
        vec![
            corner(&["up", "left"], &["down", "right"], "top-left"),
            corner(&["down", "right"], &["up", "left"], "bottom-right"),
            tour,
        ]
    }

    fn start(&self) -> (i32, i32) {
        (296, 216)
    }

    fn next_position(&self, scene: &Scene, _: &Build, _: u64) -> (i32, i32) {
        let along = |from: i32, back, forward, screen: i32| {
            let direction = scene.input(forward) as i32 - scene.input(back) as i32;
            (from + direction * PIXELS_A_FRAME).clamp(0, screen - BOX_SIDE)
        };
        let (x, y) = scene.position;
        (along(x, "left", "right", 640), along(y, "up", "down", 480))
    }
}
