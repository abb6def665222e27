//! Finding someone else's ball in each frame, and following it until it has met every edge.

use super::course::{Course, Followed, fault, leaves, no_bounce};
use super::{BALL, BALL_SIDE};
use diagnostics::{Clue, Code, Finding, Severity};
use lab::Figure;
use lab::judge::Judgement;
use signal::units::Frames;
use signal::{Colour, Frame, Rect};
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
    course: Option<Course>,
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
        let course = self.course.as_ref();
        let mut judgement = Judgement::testing(&[
            ("P11", course.is_some_and(|it| it.has_moved_diagonally)),
            ("P12", self.bounces().len() == 4),
        ]);
        if let Some(finding) = finding {
            self.has_failed = finding.is_error();
            let first = self.previous.points().first().or(before.points().first());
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

    /// The edges that it has bounced off.
    fn bounces(&self) -> Vec<&'static str> {
        self.course.as_ref().map_or(Vec::new(), Course::bounces)
    }

    fn follow(&mut self, figure: &Figure, picture: &Frame) -> Followed {
        let area = self.check_looks(figure, picture)?;
        if *figure != self.previous {
            self.moved_at = self.frame;
        }
        if self.frame - self.moved_at >= STILL_FRAMES {
            if let Some(edge) = self.course.as_ref().and_then(Course::edge_reached) {
                return Err(no_bounce(edge, &format!("stops at the {edge} edge")));
            }
            let what =
                format!("stands still: it did not move from {area} in {STILL_FRAMES} frames");
            let help = "it must step each time the divider wraps";
            return Err(fault(Clue::Pace, &what, help));
        }
        let mut place = self.place_of(&self.bitmap, figure);
        if place.is_none() {
            // What was taken for its bitmap may have been clipped or torn.
            let bitmap = figure.moved((-area.x.0, -area.y.0));
            let is_in_doubt = self.whole_at == 1 || self.whole_at + 1 == self.frame;
            if self.bitmap.is_empty()
                || is_in_doubt && self.place_of(&bitmap, &self.previous).is_some()
            {
                (self.bitmap, self.course, place) = (bitmap, None, Some([area.x.0, area.y.0]));
            }
        }
        let Some(place) = place else {
            return Err(self.torn(area));
        };
        self.whole_at = self.frame;
        if let Some(course) = &mut self.course {
            return course.follow(place, self.frame);
        }
        let [screen, size] = [self.screen, area].map(|rect| rect.size().into());
        self.course = Some(Course::new(screen, size, place, self.frame));
        Ok(())
    }

    /// Where the figure is, unless it cannot be the ball at all.
    fn check_looks(&self, figure: &Figure, picture: &Frame) -> Result<Rect, Box<Finding>> {
        let edge = self.course.as_ref().and_then(Course::edge_reached);
        let Some(area) = figure.bounds() else {
            let what = "is missing: the picture is black";
            let help = "it must start on the screen, and stay there";
            return Err(edge.map_or_else(|| fault(Clue::Form, what, help), leaves));
        };
        // A torn ball is drawn in two places, so it comes out a little larger.
        let longest = area.size().0.max(area.size().1);
        let is_whole = self.previous.bounds().map(Rect::size) == Some(area.size());
        if longest > 2 * BALL_SIDE || longest > BALL_SIDE && is_whole {
            if let Some(edge) = edge {
                return Err(no_bounce(edge, &format!("wraps round at the {edge} edge")));
            }
            let what = format!("covers {area}, which is more than {BALL_SIDE}x{BALL_SIDE}");
            let help = "everything but the ball must be black";
            return Err(fault(Clue::Form, &what, help));
        }
        let green_and_blue = self.mask & !Colour::RED.0;
        if let Some(colour) = figure.colours(picture).find(|c| c.0 & green_and_blue != 0) {
            let what = format!("is not red, but {colour}");
            return Err(fault(Clue::Expected, &what, "its green and blue must be 0"));
        }
        Ok(area)
    }

    /// Where the top left of `bitmap` is, if `figure` is what the screen shows of it.
    fn place_of(&self, bitmap: &Figure, figure: &Figure) -> Option<[i32; 2]> {
        let (own, seen) = (bitmap.bounds()?, figure.bounds()?);
        // Clipping takes rows or columns off one side, and with them the ends of others.
        let places = |own: (i32, i32), seen: (i32, i32)| seen.1 - own.1..=seen.0 - own.0;
        let mut corners =
            places(own.x, seen.x).flat_map(|x| places(own.y, seen.y).map(move |y| (x, y)));
        let (x, y) = corners.find(|&by| bitmap.moved(by).within(self.screen) == *figure)?;
        Some([x + own.x.0, y + own.y.0])
    }

    fn torn(&self, area: Rect) -> Box<Finding> {
        let help = "draw it from a copy of its position that changes only between frames";
        if self.frame - self.whole_at >= STILL_FRAMES {
            let what = format!("has not had its shape in {STILL_FRAMES} frames");
            return fault(Clue::Pace, &what, help);
        }
        let what = format!("tears: its shape at {area} is not its usual one");
        let mut tear = fault(Clue::Pace, &what, help);
        tear.severity = Severity::Warning;
        tear
    }

    /// The frames by which it will have met the next edge, and the last one.
    fn forecast(&self) -> Option<(Frames, Frames)> {
        let course = self.course.as_ref().filter(|course| course.travelled > 0)?;
        let ways = course.ways_left();
        let frame_of = |way: &i32| {
            self.frame
                + (i64::from(way + BALL_SIDE) * self.frame as i64 / course.travelled) as Frames
        };
        Some((frame_of(ways.iter().min()?), frame_of(ways.iter().max()?)))
    }

    pub fn has_seen_enough(&mut self) -> bool {
        let bounces = self.bounces().len();
        if self.has_failed || bounces == 4 {
            return true;
        }
        if let Some((next, last)) = self.forecast()
            && self.frame > STILL_FRAMES
            && self.frame == self.moved_at
        {
            let full_hd = 1920 * 1080;
            let longest =
                (PATIENCE * full_hd / self.screen.area() as Frames).clamp(PATIENCE, LONGEST_WAIT);
            self.is_given_up = next > PATIENCE + STILL_FRAMES && (bounces == 0 || last > longest);
        }
        self.is_given_up
    }

    /// The warning for a ball that was not followed to every edge, because that would take too long.
    pub fn too_slow(&self) -> Option<Finding> {
        let (_, last) = self.forecast()?;
        let seen = match &self.bounces()[..] {
            [] => "reached no edge".to_owned(),
            edges => format!("bounced only at the {}", list(edges)),
        };
        let message = format!(
            "the ball {seen} in {}, and needs about {last} to meet all four edges",
            count(self.frame as f64, "frame")
        );
        let enough = (last + last / 10).next_multiple_of(100);
        let warning = Finding::warning(Code::NotChecked, message).against(&["P12"]);
        self.is_given_up
            .then(|| warning.help(format!("`--set sw={BALL} --frames {enough}` checks it")))
    }
}
