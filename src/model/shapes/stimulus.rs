//! Every shape in every colour, and every button.

use super::{BUTTONS, LINES, NAMES, SQUARE};
use itertools::{Itertools, iproduct};
use lab::{Scenario, Step};

/// Lines may be a grating whose gaps hide a shorter way.
pub(super) const PRESSES_FOR_LINES: i32 = 7;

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

/// A second button while the first is still held is a press of its own.
fn overlapping_presses() -> [Step; 2] {
    [Step::press(&["up"]), Step::press(&["up", "left"])]
}

/// Only a shape that reaches past the picture shows whether the colour is blanked there.
fn into_the_blanking() -> Scenario {
    let mut steps = vec![show(SQUARE, 0)];
    // The square then ends at (644, 484).
    for turn in 0..55 {
        let down: &[&str] = if turn < 39 { &["down"] } else { &[] };
        steps.extend([Step::press(&["right"]), Step::press(down)]);
    }
    steps
}

pub(super) fn for_any_design() -> Vec<Scenario> {
    let buttons = BUTTONS.map(|(name, _)| name);
    let mut square = vec![show(SQUARE, 0)];
    for button in buttons {
        square.extend([Step::press(&[button]).hold(30), Step::press(&[])]);
    }
    square.extend(every_pair_of_buttons());
    square.extend(press(&buttons));
    square.extend(overlapping_presses());

    let mut others = every_shape_and_colour();
    for shape in 1..4 {
        others.push(show(shape, shape));
        let presses = if shape == LINES { PRESSES_FOR_LINES } else { 1 };
        for button in buttons {
            others.extend((0..presses).flat_map(|_| press(&[button])));
        }
        // All four shapes have one centre.
        others.extend([press(&["down"]), press(&["right"])].concat());
        others.extend((0..4).map(|other| show(other, shape)));
    }
    vec![square, others, into_the_blanking()]
}

pub(super) fn for_our_rtl() -> Vec<Scenario> {
    let buttons = BUTTONS.map(|(name, _)| name);
    let mut tour = every_shape_and_colour();
    tour.push(show(SQUARE, 0));
    tour.extend(buttons.iter().flat_map(|button| press(&[button])));
    tour.extend([Step::press(&["right"]).hold(8), Step::press(&[])]);
    tour.extend(every_pair_of_buttons());
    tour.extend((1..4).map(|shape| show(shape, 3)));
    tour.extend(press(&buttons));
    tour.extend(overlapping_presses());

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
