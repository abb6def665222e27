//! The settings that the lab leaves for solid blue, the disc and the ROM picture.

use super::{FREE_SETTINGS, PICTURE_SIDE};
use diagnostics::{Clue, Code, Finding, Mismatch};
use lab::judge::{Judgement, commonest};
use lab::{Figure, geometry};
use signal::{Colour, Frame};
use std::sync::Arc;
use text::words::list;

/// It follows red and green, and the lab does not say what it shows.
const USUALLY_BLUE: u32 = FREE_SETTINGS[0];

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
            .bounds()
            .is_some_and(|bounds| bounds.size().0.max(bounds.size().1) <= PICTURE_SIDE);
        let mut colours = Vec::new();
        if is_small {
            colours.extend(
                figure
                    .points()
                    .iter()
                    .map(|&(x, y)| picture.pixel(x as u32, y as u32).0),
            );
            colours.sort_unstable();
            colours.dedup();
        }
        self.sights.push(Sight {
            setting,
            look,
            picture: picture.clone(),
            background: Colour(background.0 & self.mask),
            is_disc: geometry::is_disc(&figure, picture.bounds()),
            is_rom_picture: is_small && colours.len() <= 2,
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

        let found = [
            ("P9", disc.is_some()),
            ("P10", picture.is_some()),
            ("P13", is_whole),
        ];
        let found = Vec::from_iter(found.iter().filter(|(_, is)| *is).map(|(label, _)| *label));
        let mut judgement = Judgement::fine(&found);
        if !is_whole {
            return judgement;
        }
        // What is left over may be a failed attempt at what is missing, the larger at the disc.
        rest.sort_by_key(|sight| sight.figure.points().len());
        for (label, what, demand) in [
            ("P9", "a disc", "a disc is one filled, round blob"),
            (
                "P10",
                "a picture from a ROM",
                "the picture fits in 28x28 pixels, and has two colours",
            ),
        ] {
            if found.contains(&label) {
                continue;
            }
            let settings = list(&FREE_SETTINGS.map(|setting| format!("{setting:04b}")));
            let mut statement = format!("none of sw {settings} shows {what}");
            let attempt = rest.pop_if(|sight| !sight.figure.is_empty());
            if let Some(attempt) = &attempt {
                statement += &format!(
                    "; {:04b} shows {}",
                    attempt.setting,
                    attempt.figure.description()
                );
            }
            let mut finding = Finding::error(Code::Object, statement)
                .against(&[label])
                .help(demand)
                .clue(Clue::Form);
            if let Some(attempt) = attempt {
                attempt.illustrate(&mut finding);
            }
            judgement.findings.push(finding);
        }
        rest.retain(|sight| sight.setting != USUALLY_BLUE);
        let extras = Vec::from_iter(rest.iter().map(|sight| format!("{:04b}", sight.setting)));
        if let Some(extra) = rest.pop() {
            let statement = format!(
                "there is colour for sw {}, expected black: only solid blue, one disc and one ROM picture may show",
                list(&extras)
            );
            let mut finding = Finding::error(Code::Pixel, statement)
                .against(&["P13"])
                .help("give the `case` a default of black");
            extra.illustrate(&mut finding);
            judgement.findings.push(finding);
        }
        judgement
    }
}

impl Sight {
    /// Gives a finding this picture, against a black one.
    fn illustrate(self, finding: &mut Finding) {
        finding.look = Some(self.look);
        finding.mismatch = Some(Arc::new(Mismatch {
            name: format!("sw-{:04b}", self.setting),
            expected: Frame::filled(self.picture.size(), Colour::BLACK),
            actual: self.picture,
        }));
    }
}
