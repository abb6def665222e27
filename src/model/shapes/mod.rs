//! The shapes lab: four shapes in four colours, moved by the buttons.

mod stimulus;

use lab::{Build, Model, Scenario, Scene};
use signal::{Colour, Frame};

const NAMES: [&str; 4] = ["square", "lines", "disc", "triangle"];
const INKS: [Colour; 4] = [Colour::RED, Colour::GREEN, Colour::BLUE, Colour::WHITE];
const START: (i32, i32) = (320, 240);

/// In order of priority.
const BUTTONS: [(&str, (i32, i32)); 4] = [
    ("up", (0, -5)),
    ("down", (0, 5)),
    ("left", (-5, 0)),
    ("right", (5, 0)),
];

pub(super) struct Shapes;

impl Model for Shapes {
    fn paint(&self, scene: &Scene, (width, height): (u32, u32)) -> Frame {
        let ink = INKS[scene.input("colour") as usize];
        let shape = NAMES[scene.input("shape") as usize];
        let covers = |dx: i32, dy: i32| match shape {
            "square" => true,
            "lines" => dx.abs() <= 2 || dy.abs() <= 2,
            "disc" => dx * dx + dy * dy < 2500,
            _ => dx.abs() <= (dy + 49) / 2,
        };
        Frame::from_fn(width, height, |x, y| {
            let (dx, dy) = (x as i32 - scene.position.0, y as i32 - scene.position.1);
            let is_lit = dx.abs() < 50 && dy.abs() < 50 && covers(dx, dy);
            if is_lit { ink } else { Colour::BLACK }
        })
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        let (x, y) = scene.position;
        if !(50..590).contains(&x) || !(50..430).contains(&y) {
            "H5"
        } else if scene.position != START {
            "H4"
        } else if scene.input("shape") != 0 {
            "H2"
        } else if scene.input("colour") != 0 {
            "H3"
        } else {
            "H1"
        }
    }

    fn stimulus(&self, _: &Build) -> Vec<Scenario> {
        stimulus::scenarios()
    }

    fn start(&self) -> (i32, i32) {
        START
    }

    fn next_position(&self, scene: &Scene, _: &Build, _: u64) -> (i32, i32) {
        let pressed = BUTTONS.iter().find(|(name, _)| scene.newly_pressed(name));
        let (x, y) = scene.position;
        pressed
            .map(|(_, (dx, dy))| (x + dx, y + dy))
            .filter(|(x, y)| (0..640).contains(x) && (0..480).contains(y))
            .unwrap_or(scene.position)
    }
}
