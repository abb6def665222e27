//! The settings that the lab leaves for solid blue, the disc and the ROM picture.

use super::{FREE_SETTINGS, PICTURE_SIDE};
use diagnostics::{Clue, Finding, Mismatch};
use lab::judge::{Judgement, commonest, wrong_object, wrong_pixels};
use lab::{Figure, geometry};
use signal::{Colour, Frame};
use std::collections::BTreeSet;
use std::sync::Arc;
use text::words::list;

/// It follows red and green, and the lab does not say what it shows.
const USUALLY_BLUE: u32 = FREE_SETTINGS[0];

/// What one of them shows.
pub(super) struct Sight {
    setting: u32,
    look: usize,
    picture: Frame,
    background: Colour,
    figure: Figure,
    is_disc: bool,
    is_rom_picture: bool,
}

impl Sight {
    pub fn new(setting: u32, picture: &Frame, look: usize, mask: u32) -> Self {
        // A large disc outweighs its background, but not in the corners.
        let (right, bottom) = (picture.bounds().x.1, picture.bounds().y.1);
        let corners = [(0, 0), (right, 0), (0, bottom), (right, bottom)];
        let background = commonest(&corners.map(|corner| picture[corner]));
        let figure = Figure::of(picture, background, mask);
        let is_small = (1..=PICTURE_SIDE).contains(&figure.longest_side());
        Self {
            setting,
            look,
            picture: picture.clone(),
            background,
            is_disc: geometry::is_disc(&figure, picture.bounds()),
            is_rom_picture: is_small && BTreeSet::from_iter(figure.colours(picture)).len() <= 2,
            figure,
        }
    }

    fn is_solid(&self, colour: Colour, mask: u32) -> bool {
        self.figure.is_empty() && self.background.matches(colour, mask)
    }

    /// Gives a finding this picture, against a black one.
    fn illustrate(&self, mut finding: Finding) -> Finding {
        finding.look = Some(self.look);
        finding.mismatch = Some(Arc::new(Mismatch {
            name: format!("sw-{:04b}", self.setting),
            expected: Frame::filled(self.picture.size(), Colour::BLACK),
            actual: self.picture.clone(),
        }));
        finding
    }
}

/// One must show the disc and one the ROM picture, one may be blue, and the rest must be black.
pub(super) fn judge(sights: &[Sight], mask: u32) -> Judgement {
    let mut rest = Vec::from_iter(sights);
    rest.retain(|sight| !sight.is_solid(Colour::BLACK, mask));
    let mut take = |fits: &dyn Fn(&Sight) -> bool| {
        let index = rest.iter().rposition(|sight| fits(sight));
        index.map(|index| rest.remove(index)).is_some()
    };
    // A small disc could be either.
    let has_disc = take(&|sight| sight.is_disc && !sight.is_rom_picture);
    let has_picture = take(&|sight| sight.is_rom_picture && !sight.is_disc);
    let has_disc = has_disc || take(&|sight| sight.is_disc);
    let has_picture = has_picture || take(&|sight| sight.is_rom_picture);
    if !take(&|sight| sight.setting == USUALLY_BLUE && sight.is_solid(Colour::BLUE, mask)) {
        take(&|sight| sight.is_solid(Colour::BLUE, mask));
    }

    let is_whole = sights.len() == FREE_SETTINGS.len();
    let judgement =
        Judgement::testing(&[("P9", has_disc), ("P10", has_picture), ("P13", is_whole)]);
    if !is_whole {
        return judgement;
    }
    // What is left over may be a failed attempt at what is missing, the larger at the disc.
    rest.sort_by_key(|sight| sight.figure.len());
    let mut missing = |label, what, form: &str| {
        let settings = list(&FREE_SETTINGS.map(|setting| format!("{setting:04b}")));
        let message = format!("none of sw {settings} shows {what}");
        let mut finding = wrong_object(&[label], message).help(form).clue(Clue::Form);
        let Some(attempt) = rest.pop_if(|sight| !sight.figure.is_empty()) else {
            return finding;
        };
        let lit = attempt.figure.description();
        finding.message += &format!("; {:04b} shows {lit}", attempt.setting);
        attempt.illustrate(finding)
    };
    let round = "a disc is one filled, round blob";
    let small = "the picture fits in 28x28 pixels, and has two colours";
    let no_disc = (!has_disc).then(|| missing("P9", "a disc", round));
    let no_picture = (!has_picture).then(|| missing("P10", "a picture from a ROM", small));
    rest.retain(|sight| sight.setting != USUALLY_BLUE);
    judgement.and(no_disc).and(no_picture).and(not_black(&rest))
}

fn not_black(extras: &[&Sight]) -> Option<Finding> {
    let settings = extras.iter().map(|sight| format!("{:04b}", sight.setting));
    let settings = list(&Vec::from_iter(settings));
    let rule = "only solid blue, one disc and one ROM picture may show";
    let message = format!("there is colour for sw {settings}, expected black: {rule}");
    let finding = wrong_pixels(&["P13"], message).help("give the `case` a default of black");
    Some(extras.last()?.illustrate(finding))
}
