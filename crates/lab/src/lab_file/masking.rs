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
        for (side, whole) in [&*original, actual].into_iter().enumerate() {
            // In free colours, the background in an object's place would pass for the object.
            let (shown, rest) = if case.leeway.has_free_colours {
                (&figures[side..=side], object.background(whole))
            } else {
                (&figures[..], MASK)
            };
            pair[side].pixels_mut().fill(rest);
            for &point in shown.iter().flat_map(|figure| figure.iter()) {
                pair[side][point] = whole[point];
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
    for picture in pair {
        figure.paint(MASK, picture);
    }
}
