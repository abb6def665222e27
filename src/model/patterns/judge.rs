//! The patterns lab in someone else's design: the fixed rows exactly, and the disc, the ROM
//! picture and the ball by what they must be like.

use super::ball::Ball;
use super::free_settings::{self, Sight};
use super::{BALL, FREE_SETTINGS, SCALED, THIRDS};
use lab::judge::{Judge, Judgement, wrong_pixels};
use lab::{Exact, Scene};
use signal::{Colour, Frame};
use std::collections::BTreeSet;

pub(super) struct PatternsJudge {
    exact: Exact,
    /// The first picture of each free setting.
    sights: Vec<Sight>,
    /// Since its setting was last chosen.
    ball: Option<Ball>,
    settings_seen: BTreeSet<u32>,
    looks: usize,
    first_picture: Option<Frame>,
    has_changed: bool,
}

impl PatternsJudge {
    pub fn new(exact: Exact) -> Self {
        Self {
            exact,
            sights: Vec::new(),
            ball: None,
            settings_seen: BTreeSet::new(),
            looks: 0,
            first_picture: None,
            has_changed: false,
        }
    }

    fn fixed_row(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let setting = scene.input("sw");
        let (width, mask) = (picture.width(), self.exact.mask);
        // A width that three does not divide leaves each border of the thirds open by a pixel or two.
        let is_open =
            |border: u32, x| (border * (width / 3)..border * width.div_ceil(3)).contains(&x);
        let either_side = |x: u32, colour: Colour| {
            let is = |band| colour.matches(band, mask);
            setting == THIRDS
                && (is_open(1, x) && (is(Colour::RED) || is(Colour::GREEN))
                    || is_open(2, x) && (is(Colour::GREEN) || is(Colour::BLUE)))
        };
        let mut judgement = self.exact.compare(scene, picture, either_side);
        let mut unscaled = scene.clone();
        unscaled.inputs.insert("btn".to_owned(), 0);
        if let Some(finding) = judgement.findings.first_mut()
            && SCALED.contains(&setting)
            && scene.input("btn") != 0
            && self.exact.is_picture_of(&unscaled, picture)
        {
            let message = "the picture does not follow the buttons: it is the one for btn=0b0000";
            finding.message = message.to_owned();
            finding.help = None;
        }
        // Neither black nor the unscaled picture shows that an input has any effect.
        if setting == 0 || SCALED.contains(&setting) && scene.input("btn").count_ones() != 1 {
            judgement.tested.clear();
        }
        judgement
    }
}

impl Judge for PatternsJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let setting = scene.input("sw");
        let is_new = self.settings_seen.insert(setting);
        self.looks += 1;
        let first = self.first_picture.get_or_insert_with(|| picture.clone());
        self.has_changed = self.has_changed || !first.same_as(picture);
        if setting == BALL {
            let new_ball = || Ball::new(self.exact.mask, picture.bounds());
            return self.ball.get_or_insert_with(new_ball).look(picture);
        }
        self.ball = None;
        if !FREE_SETTINGS.contains(&setting) {
            return self.fixed_row(scene, picture);
        }
        if is_new {
            let sight = Sight::new(setting, picture, self.looks - 1, self.exact.mask);
            self.sights.push(sight);
        }
        Judgement::default()
    }

    fn has_seen_enough(&mut self) -> bool {
        self.ball.as_mut().is_some_and(Ball::has_seen_enough)
    }

    fn conclude(&mut self) -> Judgement {
        if self.settings_seen.len() == 16 && !self.has_changed {
            let message =
                "the picture does not follow the switches: it is the same for all 16 settings";
            let mut finding = wrong_pixels(&["P1"], message);
            let rows = self.exact.lab.requirements.iter();
            let other_rows = rows.filter(|row| row.label != "P1");
            finding.absorbed = other_rows.map(|row| row.aspect.clone()).collect();
            return Judgement::saying([finding]);
        }
        let too_slow = self.ball.as_ref().and_then(Ball::too_slow);
        free_settings::judge(&self.sights, self.exact.mask).and(too_slow)
    }
}
