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
            frame: 0,
            previous: Figure::default(),
            moved_at: 0,
            whole_at: 0,
            bitmap: Figure::default(),
            course: None,
            has_failed: false,
            is_given_up: false,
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
        let mut tested = Vec::new();
        if let Some(course) = &self.course {
            tested.extend(course.has_moved_diagonally.then_some("P11"));
            tested.extend(course.edges(false).is_empty().then_some("P12"));
        }
        let mut judgement = Judgement::fine(&tested);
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
            judgement.expected = Some(wanted.painted(Colour::RED, picture.size()));
            judgement.findings.push(finding.at((x as u32, y as u32)));
        }
        judgement
    }

    fn follow(&mut self, figure: &Figure, picture: &Frame) -> Followed {
        let area = self.check_looks(figure, picture)?;
        if *figure != self.previous {
            self.moved_at = self.frame;
        }
        let edge = self.course.as_ref().and_then(Course::edge_reached);
        if self.frame - self.moved_at >= STILL_FRAMES {
            return Err(match edge {
                Some(edge) => no_bounce(edge, format!("the ball stops at the {edge} edge")),
                None => fault(
                    Clue::Pace,
                    format!(
                        "the ball stands still: it did not move from {area} in {STILL_FRAMES} frames"
                    ),
                    "it must step each time the divider wraps",
                ),
            });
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
        match &mut self.course {
            Some(course) => course.follow(place, self.frame),
            None => {
                let pair = |(width, height)| [width, height];
                self.course = Some(Course::new(
                    pair(self.screen.size()),
                    pair(area.size()),
                    place,
                    self.frame,
                ));
                Ok(())
            }
        }
    }

    /// Where the figure is, unless it cannot be the ball at all.
    fn check_looks(&self, figure: &Figure, picture: &Frame) -> Result<Rect, Box<Finding>> {
        let edge = self.course.as_ref().and_then(Course::edge_reached);
        let Some(area) = figure.bounds() else {
            return Err(match edge {
                Some(edge) => leaves(edge),
                None => fault(
                    Clue::Form,
                    "the ball is missing: the picture is black".to_owned(),
                    "it must start on the screen, and stay there",
                ),
            });
        };
        // A torn ball is drawn in two places, so it comes out a little larger.
        let (longest, is_whole) = (
            area.size().0.max(area.size().1),
            self.previous
                .bounds()
                .is_some_and(|before| before.size() == area.size()),
        );
        if longest > 2 * BALL_SIDE || longest > BALL_SIDE && is_whole {
            return Err(match edge {
                Some(edge) => no_bounce(edge, format!("the ball wraps round at the {edge} edge")),
                None => fault(
                    Clue::Form,
                    format!("the ball covers {area}, which is more than {BALL_SIDE}x{BALL_SIDE}"),
                    "everything but the ball must be black",
                ),
            });
        }
        let mut colours = figure
            .points()
            .iter()
            .map(|&(x, y)| picture.pixel(x as u32, y as u32));
        match colours.find(|colour| colour.0 & self.mask & !Colour::RED.0 != 0) {
            Some(colour) => Err(fault(
                Clue::Expected,
                format!("the ball is not red, but {colour}"),
                "its green and blue must be 0",
            )),
            None => Ok(area),
        }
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
            return fault(
                Clue::Pace,
                format!("the ball has not had its shape in {STILL_FRAMES} frames"),
                help,
            );
        }
        let mut tear = fault(
            Clue::Pace,
            format!("the ball tears: its shape at {area} is not its usual one"),
            help,
        );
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
        let bounces = self
            .course
            .as_ref()
            .map_or(0, |course| course.edges(true).len());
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
        let (course, (_, last)) = (self.course.as_ref()?, self.forecast()?);
        let seen = match &course.edges(true)[..] {
            [] => "reached no edge".to_owned(),
            edges => format!("bounced only at the {}", list(edges)),
        };
        let statement = format!(
            "the ball {seen} in {}, and needs about {last} to meet all four edges",
            count(self.frame as f64, "frame")
        );
        let enough = (last + last / 10).next_multiple_of(100);
        let warning = Finding::warning(Code::NotChecked, statement).against(&["P12"]);
        self.is_given_up
            .then(|| warning.help(format!("`--set sw={BALL} --frames {enough}` checks it")))
    }
}
