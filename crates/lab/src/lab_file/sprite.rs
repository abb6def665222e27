//! Finding a moving bitmap in frame after frame, though an edge may clip it and a step tear it.

use super::travel::STILL_FRAMES;
use crate::Figure;
use picture::motion::place_of;
use signal::Rect;
use signal::units::Frames;

#[derive(Default)]
pub(super) struct Sprite {
    /// With its top left at (0, 0).
    bitmap: Figure,
    previous: Figure,
    frames: Frames,
    /// In how many of the last of them it has not been whole.
    pub torn_for: Frames,
    whole_frames: Frames,
}

pub(super) enum Seen {
    Whole(Rect),
    /// What was taken for its bitmap so far was clipped or torn.
    Anew(Rect),
    Torn,
    NeverWhole,
    TooLarge,
}

impl Sprite {
    /// Takes in a figure with these bounds. The bitmap has at most `side` pixels each way.
    pub fn find(&mut self, figure: &Figure, bounds: Rect, side: i32, screen: Rect) -> Seen {
        let previous = std::mem::replace(&mut self.previous, figure.clone());
        self.frames += 1;
        // A torn one is drawn in two places, so it comes out a little larger.
        let keeps_its_size = previous.bounds().map(Rect::size) == Some(bounds.size());
        if figure.longest_side() > if keeps_its_size { side } else { 2 * side } {
            return Seen::TooLarge;
        }
        if let Some(place) = place_of(&self.bitmap, figure, screen) {
            (self.torn_for, self.whole_frames) = (0, self.whole_frames + 1);
            return Seen::Whole(place);
        }
        let bitmap = figure.moved((-bounds.x.0, -bounds.y.0));
        let is_in_doubt = self.whole_frames == 1 || self.torn_for == 0;
        if self.frames == 1 || is_in_doubt && place_of(&bitmap, &previous, screen).is_some() {
            (self.bitmap, self.torn_for, self.whole_frames) = (bitmap, 0, self.whole_frames + 1);
            return Seen::Anew(bounds);
        }
        self.torn_for += 1;
        if self.torn_for < STILL_FRAMES {
            Seen::Torn
        } else {
            Seen::NeverWhole
        }
    }
}
