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

/// The requirements that a free setting must meet, what it must show, and what that is like.
const WANTED: [(&str, &str, &str); 2] = [
    ("P9", "a disc", "a disc is one filled, round blob"),
    (
        "P10",
        "a picture from a ROM",
        "the picture fits in 28x28 pixels, and has two colours",
    ),
];

struct Sight {
    setting: u32,
    look: usize,
    picture: Frame,
    background: Colour,
    figure: Figure,
    is_disc: bool,
    is_rom_picture: bool,
}

pub(super) struct FreeSettings {
    mask: u32,
    sights: Vec<Sight>,
}

impl FreeSettings {
    pub fn new(mask: u32) -> Self {
        Self {
            mask,
            sights: Vec::new(),
        }
    }

    pub fn look(&mut self, setting: u32, picture: &Frame, look: usize) {
        if self.sights.iter().any(|sight| sight.setting == setting) {
            return;
        }
        // A large disc outweighs its background, but not in the corners.
        let (right, bottom) = (picture.width() - 1, picture.height() - 1);
        let corners =
            [(0, 0), (right, 0), (0, bottom), (right, bottom)].map(|(x, y)| picture.pixel(x, y));
        let background = commonest(&corners);
        let figure = Figure::of(picture, background, self.mask);
        let is_small = figure
            .longest_side()
            .is_some_and(|side| side <= PICTURE_SIDE);
        self.sights.push(Sight {
            setting,
            look,
            picture: picture.clone(),
            background: Colour(background.0 & self.mask),
            is_disc: geometry::is_disc(&figure, picture.bounds()),
            is_rom_picture: is_small && BTreeSet::from_iter(figure.colours(picture)).len() <= 2,
            figure,
        });
    }

    pub fn conclude(&mut self) -> Judgement {
        let is_whole = self.sights.len() == FREE_SETTINGS.len();
        let mut rest = std::mem::take(&mut self.sights);
        let mut take = |fits: &dyn Fn(&Sight) -> bool| {
            rest.iter().rposition(fits).map(|index| rest.remove(index))
        };
        // A small disc could be either.
        let disc = take(&|sight| sight.is_disc && !sight.is_rom_picture);
        let picture = take(&|sight| sight.is_rom_picture && !sight.is_disc);
        let disc = disc.or_else(|| take(&|sight| sight.is_disc));
        let picture = picture.or_else(|| take(&|sight| sight.is_rom_picture));
        let blue = Colour(Colour::BLUE.0 & self.mask);
        let is_blue = |sight: &Sight| sight.figure.is_empty() && sight.background == blue;
        if take(&|sight| sight.setting == USUALLY_BLUE && is_blue(sight)).is_none() {
            take(&is_blue);
        }
        rest.retain(|sight| !sight.figure.is_empty() || sight.background != Colour::BLACK);

        let is_found = [disc.is_some(), picture.is_some()];
        let mut judgement =
            Judgement::testing(&[("P9", is_found[0]), ("P10", is_found[1]), ("P13", is_whole)]);
        if !is_whole {
            return judgement;
        }
        // What is left over may be a failed attempt at what is missing, the larger at the disc.
        rest.sort_by_key(|sight| sight.figure.points().len());
        let settings = list(&FREE_SETTINGS.map(|setting| format!("{setting:04b}")));
        for ((label, what, form), _) in WANTED.iter().zip(is_found).filter(|(_, is)| !is) {
            let message = format!("none of sw {settings} shows {what}");
            let mut finding = wrong_object(&[label], message).help(*form).clue(Clue::Form);
            if let Some(attempt) = rest.pop_if(|sight| !sight.figure.is_empty()) {
                let lit = attempt.figure.description();
                finding.message += &format!("; {:04b} shows {lit}", attempt.setting);
                finding = attempt.illustrate(finding);
            }
            judgement.findings.push(finding);
        }
        rest.retain(|sight| sight.setting != USUALLY_BLUE);
        let extras = Vec::from_iter(rest.iter().map(|sight| format!("{:04b}", sight.setting)));
        if let Some(extra) = rest.pop() {
            let message = format!(
                "there is colour for sw {}, expected black: only solid blue, one disc and one ROM picture may show",
                list(&extras)
            );
            let finding =
                wrong_pixels(&["P13"], message).help("give the `case` a default of black");
            judgement.findings.push(extra.illustrate(finding));
        }
        judgement
    }
}

impl Sight {
    /// Gives a finding this picture, against a black one.
    fn illustrate(self, mut finding: Finding) -> Finding {
        finding.look = Some(self.look);
        finding.mismatch = Some(Arc::new(Mismatch {
            name: format!("sw-{:04b}", self.setting),
            expected: Frame::filled(self.picture.size(), Colour::BLACK),
            actual: self.picture,
        }));
        finding
    }
}
