//! Every shape in every colour, and every button.

use super::{BUTTONS, NAMES};
use itertools::{Itertools, iproduct};
use lab::{Scenario, Step};

fn show(shape: usize, colour: usize) -> Step {
    Step::set(&[("shape", shape as u32), ("colour", colour as u32)])
}

fn press(buttons: &[&str]) -> [Step; 2] {
    [Step::press(buttons), Step::press(&[])]
}

fn every_shape_and_colour() -> Scenario {
    let step = |(shape, colour)| match show(shape, colour) {
        step if shape == colour => step.golden(NAMES[shape]),
        step => step,
    };
    iproduct!(0..4, 0..4).map(step).collect()
}

fn every_pair_of_buttons() -> Scenario {
    let pairs = BUTTONS.iter().map(|(name, _)| *name).combinations(2);
    pairs.flat_map(|pair| press(&pair)).collect()
}

pub(super) fn scenarios() -> Vec<Scenario> {
    let buttons = BUTTONS.map(|(name, _)| name);
    let mut tour = every_shape_and_colour();
    tour.push(show(0, 0));
    tour.extend(buttons.iter().flat_map(|button| press(&[button])));
    tour.extend([Step::press(&["right"]).hold(8), Step::press(&[])]);
    tour.extend(every_pair_of_buttons());
    tour.extend((1..4).map(|shape| show(shape, 3)));
    tour.extend(press(&buttons));
    // A second button while the first is still held is a press of its own.
    tour.extend([Step::press(&["up"]), Step::press(&["up", "left"])]);

    let corner = |there: [&str; 2], back: [&str; 2], name| {
        let mut steps = vec![show(0, 0)];
        // Taking the two buttons in turn makes every frame a press.
        steps.extend((0..2 * 66).map(|turn| Step::press(&[there[turn % 2]])));
        steps.extend([show(1, 1), show(3, 2), show(2, 3).golden(name)]);
        steps.extend(back.map(|button| Step::press(&[button])));
        steps
    };
    vec![
        corner(["up", "left"], ["down", "right"], "top-left"),
        corner(["down", "right"], ["up", "left"], "bottom-right"),
        tour,
    ]
}
