//! The shapes lab in someone else's design. Each shape is learned when it first shows, and from
//! then on it must keep its form, take the right colour, and move as the buttons say.

use super::motion::{has_moved_by, has_window_moved, slip};
use super::stimulus::PRESSES_FOR_LINES;
use super::{BUTTONS, DISC, INKS, LINES, SQUARE, START};
use diagnostics::{Clue, Finding};
use lab::judge::{Judge, Judgement, commonest, extents, wrong_object, wrong_pixels};
use lab::{Figure, Scene, difference, geometry};
use signal::{Colour, Frame, Point, Rect};
use text::words::{displacement, list};

/// Each shape in a sentence.
const NOUNS: [&str; 4] = ["square", "set of lines", "disc", "triangle"];
/// What each must be like.
const FORMS: [&str; 4] = [
    "it is the pixels less than 50 from the centre: 99 wide and 99 high",
    "lines have background between them, or are thin",
    "a disc is one filled, round blob",
    "a triangle is one piece with three corners",
];
const PRESS_HELP: &str = "a rising edge of a button moves the centre 5 pixels, once";

/// A button's level in one scene, and in the next.
const PRESSED: (u32, u32) = (0, 1);
const HELD: (u32, u32) = (1, 1);
const RELEASED: (u32, u32) = (1, 0);

#[derive(Default)]
pub(super) struct ShapesJudge {
    /// The bits of a colour that the lab prescribes.
    mask: u32,
    screen: Rect,
    /// Each shape when it first showed, and where the centre was then.
    learned: [Option<(Figure, Point)>; 4],
    is_wrong: [bool; 4],
    last_scene: Scene,
    last_figure: Figure,
    /// After a wrong move the centre is unknown, so no further place is judged.
    is_lost: bool,
    /// A move with no press behind it, which explains the first wrong one.
    stray_move: Option<String>,
    colours_seen: [bool; 4],
    buttons_obeyed: [bool; 4],
    /// The buttons pressed while the lines showed.
    tried_on_lines: [bool; 4],
    have_lines_moved: bool,
}

type Pixel = (u32, u32);
/// With the figure that would have been right, or an empty one.
type Fault = (Finding, Figure);

impl Judge for ShapesJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let (shape, colour) = (shape_of(scene), scene.input("colour") as usize);
        self.screen = picture.bounds();
        // How far a shape may go, and what happens at the screen's edges, is the designer's choice.
        let (across, down) = minus(scene.position, START);
        if across.abs().max(down.abs()) > 5 * PRESSES_FOR_LINES {
            self.is_lost = true;
            return Judgement::default();
        }
        let background = match shape {
            SQUARE => commonest(picture.pixels()),
            _ => Colour::BLACK,
        };
        let figure = Figure::of(picture, background, self.mask);
        let mut fault = None;
        if self.learned[shape].is_some() {
            fault = self.later_sight(scene, &figure);
        } else if !self.is_lost {
            fault = self.first_sight(scene, &figure);
            self.learned[shape] = (!figure.is_empty()).then(|| (figure.clone(), scene.position));
            // A wrong figure might also be found to move wrongly, for the same cause.
            self.is_wrong[shape] = fault.is_some() && shape != SQUARE;
        }
        self.colours_seen[colour] |= !figure.is_empty();

        let is_at_start = shape == SQUARE && scene.position == START;
        let mut judgement = Judgement::testing(&[("H1", is_at_start)]);
        let (ink, mask) = (INKS[colour], self.mask);
        let is_on_black = background.matches(Colour::BLACK, mask);
        if !is_on_black || figure.colours(picture).any(|own| !own.matches(ink, mask)) {
            let (inked, pixel) = self.expected(&figure, ink, picture);
            let (x, y) = pixel.unwrap_or((0, 0));
            let (noun, shown) = (NOUNS[shape], picture.pixel(x, y));
            let finding = if is_on_black {
                wrong_object(&["H3"], format!("the {noun} is {shown}, expected {ink}"))
            } else {
                let message = format!("the background is {background}, expected black");
                wrong_pixels(&["H1"], message)
            };
            judgement.add(finding.at((x, y)), inked);
        }
        if let Some((finding, wanted)) = fault {
            let (expected, pixel) = self.expected(&wanted, ink, picture);
            judgement.add(Finding { pixel, ..finding }, expected);
        }
        (self.last_scene, self.last_figure) = (scene.clone(), figure);
        judgement
    }

    fn conclude(&mut self) -> Judgement {
        if self.tried_on_lines == [true; 4] && !self.have_lines_moved {
            self.stray_move = Some("the lines did not move on a press of any button".to_owned());
        }
        let stray_move = self.stray_move.take();
        Judgement::testing(&[
            ("H2", self.learned.iter().all(Option::is_some)),
            ("H3", self.colours_seen == [true; 4]),
            ("H4", self.buttons_obeyed == [true; 4]),
        ])
        .and(stray_move.map(|message| wrong_object(&["H4"], message).help(PRESS_HELP)))
    }
}

impl ShapesJudge {
    pub fn new(mask: u32) -> Self {
        Self {
            mask,
            ..Self::default()
        }
    }

    fn first_sight(&self, scene: &Scene, figure: &Figure) -> Option<Fault> {
        let (shape, centre, screen) = (shape_of(scene), scene.position, self.screen);
        let is_right = match shape {
            SQUARE => return square_fault(figure, centre, screen),
            LINES => geometry::is_lines(figure),
            DISC => geometry::is_disc(figure, screen),
            _ => geometry::is_triangle(figure, screen),
        };
        let is_same = |learned: &Option<(Figure, Point)>| match learned {
            Some((other, at)) => has_moved_by(other, figure, minus(centre, *at), screen),
            None => false,
        };
        let noun = NOUNS[shape];
        let (what, help) = if figure.is_empty() {
            let what = format!("({noun}) is missing: the picture is black");
            (what, "its condition may never be true")
        } else if let Some(twin) = self.learned.iter().position(is_same) {
            let what = format!("({noun}) looks the same as shape {twin} ({})", NOUNS[twin]);
            (what, "each value of `shape` needs a figure of its own")
        } else if !is_right {
            let what = format!("is no {noun}: it lights {}", figure.description());
            (what, FORMS[shape])
        } else {
            return None;
        };
        let finding = wrong_object(&["H2"], format!("shape {shape} {what}"));
        Some((finding.help(help).clue(Clue::Form), Figure::default()))
    }

    fn later_sight(&mut self, scene: &Scene, figure: &Figure) -> Option<Fault> {
        let (shape, screen) = (shape_of(scene), self.screen);
        if self.is_wrong[shape] {
            return None;
        }
        let has_changed = *figure != self.last_figure;
        if self.stray_move.is_none() && has_changed && shape == shape_of(&self.last_scene) {
            self.stray_move = self.move_without_a_press(scene);
        }
        if self.is_lost {
            return None;
        }
        let (learned, at) = self.learned[shape].as_ref()?;
        let by = minus(scene.position, *at);
        let has_followed = has_moved_by(learned, figure, by, screen)
            || shape == LINES && has_window_moved(learned, figure, by, screen);
        if !has_followed {
            self.is_lost = true;
            let wanted = learned.moved(by);
            return Some((self.wrong_move(scene, figure, &wanted, by), wanted));
        }
        let pressed = self.buttons(scene, PRESSED);
        if let Some(rank) = BUTTONS.iter().position(|(button, _)| pressed == [*button]) {
            self.buttons_obeyed[rank] = true;
            self.tried_on_lines[rank] |= shape == LINES;
            self.have_lines_moved |= shape == LINES && has_changed;
        }
        None
    }

    /// Those that had these levels in the last scene and in this one.
    fn buttons(&self, scene: &Scene, levels: (u32, u32)) -> Vec<&'static str> {
        let mut buttons = BUTTONS.map(|(button, _)| button).to_vec();
        buttons.retain(|button| (self.last_scene.input(button), scene.input(button)) == levels);
        buttons
    }

    /// What a shape that has changed did wrong, if a button was only held or released.
    fn move_without_a_press(&self, scene: &Scene) -> Option<String> {
        let [held, released] = [HELD, RELEASED].map(|how| list(&self.buttons(scene, how)));
        let when = if !self.buttons(scene, PRESSED).is_empty() {
            return None;
        } else if !held.is_empty() {
            format!("again while {held} is held, expected one step a press")
        } else if !released.is_empty() {
            format!("when {released} is released, expected only when it is pressed")
        } else {
            return None;
        };
        Some(format!("the {} moves {when}", NOUNS[shape_of(scene)]))
    }

    /// For a figure that is not the `wanted` one, which is the learned one moved `by` so much.
    fn wrong_move(&self, scene: &Scene, figure: &Figure, wanted: &Figure, by: Point) -> Finding {
        let (shape, screen) = (shape_of(scene), self.screen);
        let is_same_shape = shape == shape_of(&self.last_scene);
        let [pressed, held] = [PRESSED, HELD].map(|how| self.buttons(scene, how));
        let (label, what) = if is_same_shape && !pressed.is_empty() {
            let mut what = match slip(&self.last_figure, figure, screen) {
                Some((0, 0)) => "did not move".to_owned(),
                Some(moved) => format!("moved {}", distance(moved)),
                None if figure.is_empty() => "vanished".to_owned(),
                None => "changed its form".to_owned(),
            };
            what += &format!(" on a press of {}", list(&pressed));
            if !held.is_empty() {
                what += &format!(" while {} was held", list(&held));
            }
            let step = minus(scene.position, self.last_scene.position);
            ("H4", format!("{what}, expected {}", distance(step)))
        } else if figure.is_empty() {
            let label = if by == (0, 0) { "H3" } else { "H4" };
            (label, "has vanished".to_owned())
        } else if let Some(off) = slip(&wanted.within(screen), figure, screen) {
            let why = if is_same_shape {
                "although no button was pressed"
            } else {
                "so it does not share the other shapes' centre"
            };
            ("H4", format!("is {} of its place, {why}", distance(off)))
        } else {
            let has_moved = self.stray_move.is_some() || by != (0, 0);
            let label = if has_moved { "H4" } else { "H2" };
            (label, "has changed its form".to_owned())
        };
        let finding = wrong_object(&[label], format!("the {} {what}", NOUNS[shape]));
        if pressed.len() > 1 {
            finding.help("up wins over down, down over left, and left over right")
        } else if label == "H4" {
            finding.help(PRESS_HELP)
        } else {
            finding
        }
    }

    /// The figure in its ink on black, in the design's own shades where those are right, and the
    /// first pixel where they are not.
    fn expected(&self, figure: &Figure, ink: Colour, picture: &Frame) -> (Frame, Option<Pixel>) {
        let mut frame = figure.painted(ink, picture.size());
        for (wanted, actual) in frame.pixels_mut().iter_mut().zip(picture.pixels()) {
            if wanted.matches(*actual, self.mask) {
                *wanted = *actual;
            }
        }
        let pixel = difference(&frame, picture).map(|wrong| wrong.pixel);
        (frame, pixel)
    }
}

fn square_fault(figure: &Figure, centre: Point, screen: Rect) -> Option<Fault> {
    let area = Rect::at(centre).grown(49);
    let square = Figure::from_iter(area.points()).within(screen);
    let wrong_square = |what: &str| wrong_object(&["H1"], format!("the square {what}"));
    let finding = match figure.bounds() {
        _ if *figure == square => return None,
        None => wrong_square("is missing: the picture is black"),
        Some(bounds) if bounds.area() == figure.len() => {
            let extents = extents(bounds, square.bounds()?);
            wrong_square(&format!("covers {extents}")).help(FORMS[SQUARE])
        }
        Some(bounds) if figure.within(area) == square => {
            let strays = figure.len() - square.len();
            let message = format!("{strays} pixels outside the square are lit, within {bounds}");
            wrong_pixels(&["H1"], message)
        }
        Some(_) => {
            let lit = figure.description();
            wrong_square(&format!("is not a filled square: it lights {lit}"))
        }
    };
    Some((finding, square))
}

fn shape_of(scene: &Scene) -> usize {
    scene.input("shape") as usize
}

fn minus(a: Point, b: Point) -> Point {
    (a.0 - b.0, a.1 - b.1)
}

/// The lab counts in pixels both ways.
fn distance(by: Point) -> String {
    displacement(by).replace("line", "pixel")
}
