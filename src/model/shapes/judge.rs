//! The shapes lab in someone else's design. Each shape is learned when it first shows, and from
//! then on it must keep its form, take the right colour, and move as the buttons say.

use super::motion::{has_moved_by, slip, window_has_moved_by};
use super::stimulus::PRESSES_FOR_LINES;
use super::{BUTTONS, DISC, INKS, LINES, SQUARE, START};
use diagnostics::{Aspect, Clue, Code, Finding};
use lab::figure::{Figure, Point};
use lab::judge::{Judge, Judgement, commonest, extents};
use lab::{Exact, Scene, difference, geometry};
use signal::{Colour, Frame, Rect};
use text::words::{displacement, list};

/// Each shape in a sentence.
const NOUNS: [&str; 4] = ["square", "set of lines", "disc", "triangle"];
const PRESS_HELP: &str = "a rising edge of a button moves the centre 5 pixels, once";

pub(super) struct ShapesJudge {
    exact: Exact,
    /// Each shape when it first showed, and where the centre was then.
    learned: [Option<(Figure, Point)>; 4],
    is_wrong: [bool; 4],
    last: Option<(Scene, Figure)>,
    /// After a wrong move the centre is unknown, so no further place is judged.
    is_lost: bool,
    /// A move with no press behind it, which explains the first wrong one.
    stray_move: Option<String>,
    colours_seen: [bool; 4],
    buttons_obeyed: [bool; 4],
    /// The buttons pressed while the lines showed, and whether they ever changed the picture.
    lines_tried: ([bool; 4], bool),
}

/// With the figure that would have been right, or an empty one.
type Fault = (Finding, Figure);

impl ShapesJudge {
    pub fn new(exact: Exact) -> Self {
        Self {
            exact,
            learned: Default::default(),
            is_wrong: [false; 4],
            last: None,
            is_lost: false,
            stray_move: None,
            colours_seen: [false; 4],
            buttons_obeyed: [false; 4],
            lines_tried: Default::default(),
        }
    }

    fn first_sight(
        &self,
        shape: usize,
        figure: &Figure,
        centre: Point,
        screen: Rect,
    ) -> Option<Fault> {
        let name = NOUNS[shape];
        if shape == SQUARE {
            return square_fault(figure, centre, screen);
        }
        let is_same = |learned: &Option<(Figure, Point)>| {
            learned
                .as_ref()
                .is_some_and(|(other, at)| has_moved_by(other, figure, minus(centre, *at), screen))
        };
        let (is_right, demand) = match shape {
            LINES => (
                geometry::is_lines(figure),
                "lines have background between them, or are thin",
            ),
            DISC => (
                geometry::is_disc(figure, screen),
                "a disc is one filled, round blob",
            ),
            _ => (
                geometry::is_triangle(figure, screen),
                "a triangle is one piece with three corners",
            ),
        };
        let (statement, help) = if figure.is_empty() {
            (
                format!("shape {shape} ({name}) is missing: the picture is black"),
                "its condition may never be true",
            )
        } else if let Some(twin) = self.learned.iter().position(is_same) {
            (
                format!(
                    "shape {shape} ({name}) looks the same as shape {twin} ({})",
                    NOUNS[twin]
                ),
                "each value of `shape` needs a figure of its own",
            )
        } else if !is_right {
            (
                format!(
                    "shape {shape} is no {name}: it lights {}",
                    figure.description()
                ),
                demand,
            )
        } else {
            return None;
        };
        let finding = Finding::error(Code::Object, statement)
            .against(&["H2"])
            .help(help)
            .clue(Clue::Form);
        Some((finding, Figure::default()))
    }

    fn later_sight(
        &mut self,
        shape: usize,
        figure: &Figure,
        scene: &Scene,
        screen: Rect,
    ) -> Option<Fault> {
        if self.is_wrong[shape] {
            return None;
        }
        let ((learned, at), (earlier, last)) = (self.learned[shape].as_ref()?, self.last.as_ref()?);
        let (name, by) = (NOUNS[shape], minus(scene.position, *at));
        let is_same_shape = earlier.input("shape") == scene.input("shape");
        let buttons = |was: u32, is: u32| {
            let matching = BUTTONS
                .iter()
                .filter(|(button, _)| (earlier.input(button), scene.input(button)) == (was, is));
            Vec::from_iter(matching.map(|(button, _)| *button))
        };
        let (pressed, held, released) = (buttons(0, 1), buttons(1, 1), buttons(1, 0));
        if is_same_shape && pressed.is_empty() && figure != last && self.stray_move.is_none() {
            if !held.is_empty() {
                self.stray_move = Some(format!(
                    "the {name} moves again while {} is held, expected one step a press",
                    list(&held)
                ));
            } else if !released.is_empty() {
                self.stray_move = Some(format!(
                    "the {name} moves when {} is released, expected only when it is pressed",
                    list(&released)
                ));
            }
        }
        if self.is_lost {
            return None;
        }
        if has_moved_by(learned, figure, by, screen)
            || shape == LINES && window_has_moved_by(learned, figure, by, screen)
        {
            if let Some(rank) = BUTTONS.iter().position(|(button, _)| pressed == [*button]) {
                self.buttons_obeyed[rank] = true;
                self.lines_tried.0[rank] |= shape == LINES;
                self.lines_tried.1 |= shape == LINES && figure != last;
            }
            return None;
        }
        self.is_lost = true;
        let wanted = learned.moved(by);
        let step = minus(scene.position, earlier.position);
        let (statement, label) = if is_same_shape && !pressed.is_empty() {
            let what = match slip(last, figure, screen) {
                Some((0, 0)) => "did not move".to_owned(),
                Some(moved) => format!("moved {}", distance(moved)),
                None if figure.is_empty() => "vanished".to_owned(),
                None => "changed its form".to_owned(),
            };
            let meanwhile = match held[..] {
                [] => String::new(),
                _ => format!(" while {} was held", list(&held)),
            };
            (
                format!(
                    "the {name} {what} on a press of {}{meanwhile}, expected {}",
                    list(&pressed),
                    distance(step)
                ),
                "H4",
            )
        } else if figure.is_empty() {
            (
                format!("the {name} has vanished"),
                if by == (0, 0) { "H3" } else { "H4" },
            )
        } else if let Some(off) = slip(&wanted.within(screen), figure, screen) {
            let why = if is_same_shape {
                "although no button was pressed"
            } else {
                "so it does not share the other shapes' centre"
            };
            (
                format!("the {name} is {} of its place, {why}", distance(off)),
                "H4",
            )
        } else {
            (
                format!("the {name} has changed its form"),
                if self.stray_move.is_some() || by != (0, 0) {
                    "H4"
                } else {
                    "H2"
                },
            )
        };
        let mut finding = Finding::error(Code::Object, statement).against(&[label]);
        if pressed.len() > 1 {
            finding = finding.help("up wins over down, down over left, and left over right");
        } else if label == "H4" {
            finding = finding.help(PRESS_HELP);
        }
        Some((finding, wanted))
    }

    /// The figure in its ink on black, in the design's own shades where those are right.
    fn expected(&self, figure: &Figure, ink: Colour, picture: &Frame) -> Frame {
        let mut frame = figure.painted(ink, picture.size());
        for (wanted, actual) in frame.pixels_mut().iter_mut().zip(picture.pixels()) {
            if (wanted.0 ^ actual.0) & self.exact.mask == 0 {
                *wanted = *actual;
            }
        }
        frame
    }
}

fn square_fault(figure: &Figure, centre: Point, screen: Rect) -> Option<Fault> {
    let area = Rect {
        x: (-49, 49),
        y: (-49, 49),
    }
    .moved(centre);
    let square = Figure::filling(area).within(screen);
    let finding = match figure.bounds() {
        _ if *figure == square => return None,
        None => Finding::error(Code::Object, "the square is missing: the picture is black"),
        Some(bounds) if bounds.area() == figure.points().len() => Finding::error(
            Code::Object,
            format!("the square covers {}", extents(bounds, square.bounds()?)),
        )
        .help("it is the pixels less than 50 from the centre: 99 wide and 99 high"),
        Some(bounds) if figure.within(area) == square => {
            let strays = figure.points().len() - square.points().len();
            Finding::error(
                Code::Pixel,
                format!("{strays} pixels outside the square are lit, within {bounds}"),
            )
        }
        Some(_) => Finding::error(
            Code::Object,
            format!(
                "the square is not a filled square: it lights {}",
                figure.description()
            ),
        ),
    };
    Some((finding.against(&["H1"]), square))
}

impl Judge for ShapesJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let (shape, colour) = (
            scene.input("shape") as usize,
            scene.input("colour") as usize,
        );
        let (mask, ink, screen) = (self.exact.mask, INKS[colour], picture.bounds());
        // How far a shape may go, and what happens at the screen's edges, is the designer's choice.
        let (across, down) = minus(scene.position, START);
        if across.abs().max(down.abs()) > 5 * PRESSES_FOR_LINES {
            self.is_lost = true;
            return Judgement::default();
        }
        let background = if shape == SQUARE {
            commonest(picture.pixels())
        } else {
            Colour::BLACK
        };
        let figure = Figure::of(picture, background, mask);
        let mut fault = None;
        if self.learned[shape].is_some() {
            fault = self.later_sight(shape, &figure, scene, screen);
        } else if !self.is_lost {
            fault = self.first_sight(shape, &figure, scene.position, screen);
            self.learned[shape] = (!figure.is_empty()).then(|| (figure.clone(), scene.position));
            // A wrong figure might also be found to move wrongly, for the same cause.
            self.is_wrong[shape] = fault.is_some() && shape != SQUARE;
        }
        self.colours_seen[colour] |= !figure.is_empty();

        let mut judgement = Judgement::default();
        let is_inked = background.0 & mask == 0
            && figure
                .points()
                .iter()
                .all(|&(x, y)| (picture.pixel(x as u32, y as u32).0 ^ ink.0) & mask == 0);
        if !is_inked {
            let inked = self.expected(&figure, ink, picture);
            let (x, y) = difference(&inked, picture).map_or((0, 0), |wrong| wrong.pixel);
            let finding = match background.0 & mask {
                0 => Finding::error(
                    Code::Object,
                    format!(
                        "the {} is {}, expected {ink}",
                        NOUNS[shape],
                        picture.pixel(x, y)
                    ),
                )
                .against(&["H3"]),
                _ => Finding::error(
                    Code::Pixel,
                    format!("the background is {background}, expected black"),
                )
                .against(&["H1"]),
            };
            judgement = Judgement::faulty(finding.at((x, y)), inked);
        }
        if let Some((mut finding, wanted)) = fault {
            let expected = self.expected(&wanted, ink, picture);
            finding.pixel = difference(&expected, picture).map(|wrong| wrong.pixel);
            judgement.findings.push(finding);
            judgement.expected = Some(expected);
        }
        if shape == SQUARE && scene.position == START {
            judgement.tested.push(Aspect::Lab("H1".to_owned()));
        }
        self.last = Some((scene.clone(), figure));
        judgement
    }

    fn conclude(&mut self) -> Judgement {
        let tested = [
            ("H2", self.learned.iter().all(Option::is_some)),
            ("H3", self.colours_seen == [true; 4]),
            ("H4", self.buttons_obeyed == [true; 4]),
        ];
        let tested = Vec::from_iter(tested.iter().filter(|(_, is)| *is).map(|(label, _)| *label));
        let mut judgement = Judgement::fine(&tested);
        let statement = if self.lines_tried == ([true; 4], false) {
            Some("the lines did not move on a press of any button".to_owned())
        } else {
            self.stray_move.take()
        };
        if let Some(statement) = statement {
            let finding = Finding::error(Code::Object, statement).against(&["H4"]);
            judgement.findings.push(finding.help(PRESS_HELP));
        }
        judgement
    }
}

fn minus(a: Point, b: Point) -> Point {
    (a.0 - b.0, a.1 - b.1)
}

/// The lab counts in pixels both ways.
fn distance(by: Point) -> String {
    displacement(by).replace("line", "pixel")
}
