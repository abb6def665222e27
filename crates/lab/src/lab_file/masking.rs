//! Leaving objects out of a comparison, or all but one, wherever either picture has them.

use super::Case;
use picture::{Figure, areas};
use signal::{Colour, Frame};
use std::borrow::Cow;
use std::rc::Rc;

/// What both pictures get where they are not compared. No DAC of up to seven bits makes it.
const MASK: Colour = Colour(0x01_02_01);

/// `depths` are those of the two pictures' colours.
pub(super) fn masked<'a>(
    case: &Case,
    original: Rc<Frame>,
    actual: &'a Frame,
    depths: [[u32; 3]; 2],
) -> (Rc<Frame>, Cow<'a, Frame>) {
    if case.object.is_none() && case.ignored.is_empty() {
        return (original, Cow::Borrowed(actual));
    }
    let mut pair = [(*original).clone(), actual.clone()];
    if let Some(object) = &case.object {
        let figures = [
            object.figure(&original, depths[0]),
            object.figure(actual, depths[1]),
        ];
        for (masked, whole) in pair.iter_mut().zip([&*original, actual]) {
            masked.pixels_mut().fill(MASK);
            for &point in figures.iter().flat_map(|figure| figure.iter()) {
                masked[point] = whole[point];
            }
        }
    }
    for object in &case.ignored {
        cover(&mut pair, &object.figure(&original, depths[0]));
    }
    for object in &case.ignored {
        let mut covered = pair.clone();
        cover(&mut covered, &object.figure(actual, depths[1]));
        // Or a design could hide what is asked for, by drawing it in the object's colour.
        let left = areas(&covered[0], case.leeway.region);
        let hides = |(colour, (_, pixels)): (Colour, (_, usize))| {
            2 * left.get(&colour).map_or(0, |it| it.1) < pixels
        };
        if !areas(&pair[0], case.leeway.region).into_iter().any(hides) {
            pair = covered;
        }
    }
    let [original, actual] = pair;
    (Rc::new(original), Cow::Owned(actual))
}

fn cover(pair: &mut [Frame; 2], figure: &Figure) {
    for &point in figure.iter() {
        (pair[0][point], pair[1][point]) = (MASK, MASK);
    }
}
