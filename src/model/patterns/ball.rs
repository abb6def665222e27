//! Finding someone else's ball in each frame, and following it until it has met every edge.

use super::course::{Course, Followed, fault};
use super::{BALL, BALL_SIDE};
use diagnostics::{Clue, Code, Finding};
use itertools::iproduct;
use lab::Figure;
use lab::judge::Judgement;
use signal::units::Frames;
use signal::{Colour, Frame, Point, Rect};
use text::words::{count, list};

const STILL_FRAMES: Frames = 120;
/// How long an edge is waited for.
const PATIENCE: Frames = 1200;
/// Small frames are quick, so there the last edges are waited for longer.
const LONGEST_WAIT: Frames = 3600;
pub(super) const MOST_FRAMES: u32 = (LONGEST_WAIT + 2 * STILL_FRAMES) as u32;

#[derive(Default)]
pub(super) struct Ball {
    mask: u32,
    screen: Rect,
    frame: Frames,
    previous: Figure,
    /// The frame in which the picture last changed, and in which the ball was last whole.
    moved_at: Frames,
    whole_at: Frames,
    /// With its top left at (0, 0).
    bitmap: Figure,
    course: Course,
    has_failed: bool,
    is_given_up: bool,
}

impl Ball {
    pub fn new(mask: u32, screen: Rect) -> Self {
        Self {
            mask,
            screen,
            ..Self::default()
        }
    }

    pub fn look(&mut self, picture: &Frame) -> Judgement {
        if self.has_failed {
            return Judgement::default();
        }
        self.frame += 1;
        let figure = Figure::of(picture, Colour::BLACK, self.mask);
        let finding = self.follow(&figure, picture).err();
        let before = std::mem::replace(&mut self.previous, figure);
        let is_diagonal = self.course.has_moved_diagonally;
        let has_bounced = self.course.bounces().len() == 4;
        let mut judgement = Judgement::testing(&[("P11", is_diagonal), ("P12", has_bounced)]);
        if let Some(finding) = finding {
            self.has_failed = finding.is_error();
            let first = self.previous.first().or(before.first());
            let (x, y) = first.copied().unwrap_or_default();
            // Where it should be is the designer's choice, so unless only its colour is wrong, the
            // diff only shows where it is.
            let wanted = match finding.clue {
                Clue::Expected => &self.previous,
                _ => &Figure::default(),
            };
            let expected = wanted.painted(Colour::RED, picture.size());
            judgement.add(finding.at((x as u32, y as u32)), expected);
        }
        judgement
    }

    fn follow(&mut self, figure: &Figure, picture: &Frame) -> Followed {
        let area = self.check_looks(figure, picture)?;
        if *figure != self.previous {
            self.moved_at = self.frame;
        }
        if self.frame - self.moved_at >= STILL_FRAMES {
            self.course.blame_edge("stops at")?;
            let what =
                format!("stands still: it did not move from {area} in {STILL_FRAMES} frames");
            let help = "it must step each time the divider wraps";
            return fault(Clue::Pace, &what, help);
        }
        if let Some(place) = self.place_of(&self.bitmap, figure) {
            self.whole_at = self.frame;
            return self.course.follow(place.into(), self.frame);
        }
        // What was taken for its bitmap may have been clipped or torn.
        let bitmap = figure.moved((-area.x.0, -area.y.0));
        let is_in_doubt = self.whole_at == 1 || self.whole_at + 1 == self.frame;
        let is_better = is_in_doubt && self.place_of(&bitmap, &self.previous).is_some();
        if !self.bitmap.is_empty() && !is_better {
            return self.torn(area);
        }
        (self.bitmap, self.whole_at) = (bitmap, self.frame);
        self.course = Course::new(self.screen, area, self.frame);
        Ok(())
    }

    /// Where the figure is, unless it cannot be the ball at all.
    fn check_looks(&self, figure: &Figure, picture: &Frame) -> Followed<Rect> {
        let Some(area) = figure.bounds() else {
            self.course.blame_edge("leaves the screen at")?;
            let help = "it must start on the screen, and stay there";
            return fault(Clue::Form, "is missing: the picture is black", help);
        };
        // A torn ball is drawn in two places, so it comes out a little larger.
        let is_whole = self.previous.bounds().map(Rect::size) == Some(area.size());
        let most = if is_whole { BALL_SIDE } else { 2 * BALL_SIDE };
        if figure.longest_side() > most {
            self.course.blame_edge("wraps round at")?;
            let what = format!("covers {area}, which is more than {BALL_SIDE}x{BALL_SIDE}");
            return fault(Clue::Form, &what, "everything but the ball must be black");
        }
        let green_and_blue = self.mask & !Colour::RED.0;
        if let Some(colour) = figure.colours(picture).find(|c| c.0 & green_and_blue != 0) {
            let what = format!("is not red, but {colour}");
            return fault(Clue::Expected, &what, "its green and blue must be 0");
        }
        Ok(area)
    }

    /// Where the top left of `bitmap` is, if `figure` is what the screen shows of it.
    fn place_of(&self, bitmap: &Figure, figure: &Figure) -> Option<Point> {
        let (own, seen) = (bitmap.bounds()?, figure.bounds()?);
        // Clipping takes rows or columns off one side, and with them the ends of others.
        let mut places = iproduct!(seen.x.1 - own.x.1..=seen.x.0, seen.y.1 - own.y.1..=seen.y.0);
        places.find(|&place| bitmap.moved(place).within(self.screen) == *figure)
    }

    fn torn(&self, area: Rect) -> Followed {
        let help = "draw it from a copy of its position that changes only between frames";
        if self.frame - self.whole_at >= STILL_FRAMES {
            let what = format!("has not had its shape in {STILL_FRAMES} frames");
            return fault(Clue::Pace, &what, help);
        }
        let message = format!("the ball tears: its shape at {area} is not its usual one");
        let tear = Finding::warning(Code::Object, message).against(&["P11"]);
        Err(Box::new(tear.clue(Clue::Pace).help(help)))
    }

    /// The frames by which it will have met the next edge, and the last one.
    fn forecast(&self) -> Option<(Frames, Frames)> {
        let (ways, travelled) = (self.course.ways_left(), self.course.travelled);
        let frame_of = |way: &i32| {
            let wait = (i64::from(way + BALL_SIDE) * self.frame as i64).checked_div(travelled)?;
            Some(self.frame + wait as Frames)
        };
        frame_of(ways.iter().min()?).zip(frame_of(ways.iter().max()?))
    }

    pub fn has_seen_enough(&mut self) -> bool {
        let bounces = self.course.bounces().len();
        if self.has_failed || bounces == 4 {
            return true;
        }
        if let Some((next, last)) = self.forecast()
            && self.frame > STILL_FRAMES
            && self.frame == self.moved_at
        {
            let longest = PATIENCE * 1920 * 1080 / self.screen.area() as Frames;
            let longest = longest.clamp(PATIENCE, LONGEST_WAIT);
            self.is_given_up = next > PATIENCE + STILL_FRAMES && (bounces == 0 || last > longest);
        }
        self.is_given_up
    }

    /// The warning for a ball that was not followed to every edge, because that would take too long.
    pub fn too_slow(&self) -> Option<Finding> {
        let (_, last) = self.forecast().filter(|_| self.is_given_up)?;
        let seen = match &self.course.bounces()[..] {
            [] => "reached no edge".to_owned(),
            edges => format!("bounced only at the {}", list(edges)),
        };
        let frames = count(self.frame as f64, "frame");
        let message =
            format!("the ball {seen} in {frames}, and needs about {last} to meet all four edges");
        let enough = (last + last / 10).next_multiple_of(100);
        let warning = Finding::warning(Code::NotChecked, message).against(&["P12"]);
        Some(warning.help(format!("`--set sw={BALL} --frames {enough}` checks it")))
    }
}
