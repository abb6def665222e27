//! The objects lab: the colours are the designer's, the places are not.

use super::{Object, objects, paint_in};
use diagnostics::{Aspect, Code, Finding};
use lab::judge::{Judge, Judgement, commonest, extents};
use lab::{Exact, Figure, Scene, difference};
use signal::{Colour, Frame, Rect};
use text::words::{count, displacement, list};

const ALL: [&str; 5] = ["O1", "O2", "O3", "O4", "O5"];

pub(super) struct ObjectsJudge {
    /// For our own RTL, whose colours are fixed too.
    exact: Option<Exact>,
    /// The first picture that was right. The objects are fixed, so all others must equal it.
    approved: Option<Frame>,
}

/// Pixels of one colour that touch.
struct Patch {
    colour: Colour,
    pixels: Vec<(i32, i32)>,
    area: Rect,
}

impl ObjectsJudge {
    pub fn new(exact: Option<Exact>) -> Self {
        Self {
            exact,
            approved: None,
        }
    }
}

impl Judge for ObjectsJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        if self
            .approved
            .as_ref()
            .is_some_and(|approved| approved.same_as(picture))
        {
            return Judgement::fine(&ALL);
        }
        let mut judgement = examine(picture);
        if judgement.findings.is_empty() {
            if let Some(exact) = &mut self.exact {
                judgement = exact.look(scene, picture);
                for finding in &mut judgement.findings {
                    finding.aspects = vec![Aspect::Lab("O2".to_owned())];
                    finding.help = Some(
                        "to change a colour, change it in the RTL and in src/model/objects/mod.rs"
                            .to_owned(),
                    );
                }
            } else if let Some(approved) = &self.approved {
                let changed = difference(approved, picture)
                    .map(|found| found.summary)
                    .unwrap_or_default();
                let finding = Finding::error(
                    Code::Object,
                    format!("the colours change from frame to frame: {changed}"),
                );
                judgement = Judgement::faulty(finding.against(&["O2"]), approved.clone());
            }
        }
        if judgement.findings.is_empty() {
            self.approved = Some(picture.clone());
        }
        Judgement {
            tested: Aspect::of_labels(&ALL),
            ..judgement
        }
    }
}

fn examine(picture: &Frame) -> Judgement {
    let (objects, background) = (objects(picture.height()), commonest(picture.pixels()));
    let mut patches = patches(picture, background);
    let mut found = objects
        .each_ref()
        .map(|object| take_best(&mut patches, |patch| overlap(patch, object)));
    for (object, found) in objects
        .iter()
        .zip(&mut found)
        .filter(|(_, found)| found.is_none())
    {
        *found = take_best(&mut patches, |patch| likeness(patch, object));
    }
    let colours = [0, 1, 2].map(|index| {
        found[index]
            .as_ref()
            .map_or(objects[index].colour, |patch| patch.colour)
    });

    let mut findings: Vec<Finding> = objects
        .iter()
        .zip(&found)
        .filter_map(|(object, patch)| fault(object, patch.as_ref(), picture))
        .collect();
    if let Some(common) = common_cause(&objects, &found, background) {
        findings = vec![common];
    }
    let same =
        |a: usize, b: usize| found[a].is_some() && found[b].is_some() && colours[a] == colours[b];
    let alike: Vec<usize> = (0..3)
        .filter(|&a| (0..3).any(|b| a != b && same(a, b)))
        .collect();
    let mut shown = colours;
    if let [first, rest @ ..] = &alike[..] {
        let names: Vec<_> = alike
            .iter()
            .map(|&index| format!("the {}", objects[index].name))
            .collect();
        let message = format!("{} have the same colour, {}", list(&names), colours[*first]);
        let finding = Finding::error(Code::Object, message)
            .against(&["O2"])
            .help("each object needs a colour of its own");
        findings.push(finding.at(corner(objects[rest[0]].area)));
        for &index in rest {
            shown[index] = Colour(colours[index].0 ^ (0x808080 >> index));
        }
    }
    findings.extend(strays(picture, &patches, background));
    let expected = (!findings.is_empty()).then(|| paint_in(shown, background, picture.size()));
    Judgement {
        findings,
        expected,
        tested: Vec::new(),
    }
}

fn corner(area: Rect) -> (u32, u32) {
    (area.x.0 as u32, area.y.0 as u32)
}

fn patches(picture: &Frame, background: Colour) -> Vec<Patch> {
    let (width, height) = (picture.width() as i32, picture.height() as i32);
    let mut seen = vec![false; picture.pixels().len()];
    let mut found = Vec::new();
    for &start in Figure::of(picture, background, !0).points() {
        let colour = picture.pixel(start.0 as u32, start.1 as u32);
        let (mut pixels, mut frontier) = (Vec::new(), vec![start]);
        while let Some((x, y)) = frontier.pop() {
            let is_inside = (0..width).contains(&x) && (0..height).contains(&y);
            if is_inside
                && picture.pixel(x as u32, y as u32) == colour
                && !std::mem::replace(&mut seen[(y * width + x) as usize], true)
            {
                pixels.push((x, y));
                frontier.extend([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]);
            }
        }
        found.extend(Rect::around(pixels.iter().copied()).map(|area| Patch {
            colour,
            pixels,
            area,
        }));
    }
    found
}

fn take_best(patches: &mut Vec<Patch>, score: impl Fn(&Patch) -> usize) -> Option<Patch> {
    let (index, _) = patches
        .iter()
        .map(score)
        .enumerate()
        .filter(|(_, score)| *score > 0)
        .max_by_key(|(_, score)| *score)?;
    Some(patches.swap_remove(index))
}

fn overlap(patch: &Patch, object: &Object) -> usize {
    patch
        .pixels
        .iter()
        .filter(|&&(x, y)| object.area.contains(x, y))
        .count()
}

/// Above 0 for a patch elsewhere that has about the object's size.
fn likeness(patch: &Patch, object: &Object) -> usize {
    let ((width, height), wanted) = (patch.area.size(), object.area.size());
    let is_similar = |a: i32, b: i32| a <= 2 * b && b <= 2 * a;
    let difference = (width - wanted.0).unsigned_abs() + (height - wanted.1).unsigned_abs();
    if is_similar(width, wanted.0) && is_similar(height, wanted.1) {
        10_000 - difference as usize
    } else {
        0
    }
}

fn fault(object: &Object, patch: Option<&Patch>, picture: &Frame) -> Option<Finding> {
    let Object {
        name,
        requirement,
        area,
        ..
    } = *object;
    let Some(patch) = patch else {
        let finding = Finding::error(Code::Object, format!("the {name} is missing from {area}"))
            .against(&[requirement, "O1"]);
        return Some(
            finding
                .help("its condition may never be true, or it has the background's colour")
                .at(corner(area)),
        );
    };
    let colour_at = |(x, y): (i32, i32)| {
        (x < picture.width() as i32 && y < picture.height() as i32)
            .then(|| picture.pixel(x as u32, y as u32))
    };
    let gaps: Vec<_> = area
        .points()
        .filter(|&place| colour_at(place) != Some(patch.colour))
        .collect();
    let extra = patch
        .pixels
        .iter()
        .filter(|&&(x, y)| !area.contains(x, y))
        .min_by_key(|(x, y)| (*y, *x));
    let (x, y) = gaps.first().or(extra).copied()?;
    let finding = if patch.area == area {
        let message = format!(
            "the {name} has {} unlike the rest of it: ({x}, {y}) is {}, expected {}",
            count(gaps.len() as f64, "pixel"),
            colour_at((x, y)).unwrap_or_default(),
            patch.colour
        );
        Finding::error(Code::Object, message).against(&[requirement, "O2"])
    } else {
        let finding = Finding::error(
            Code::Object,
            format!("the {name} covers {}", extents(patch.area, area)),
        )
        .against(&[requirement]);
        if patch.area.off_by(area) <= 1 && patch.area.size() != area.size() {
            finding.help("the ranges include both ends, so they need `>=` and `<=`")
        } else {
            finding
        }
    };
    Some(finding.at((x as u32, y as u32)))
}

/// One finding for what happened to all three alike.
fn common_cause(
    objects: &[Object; 3],
    found: &[Option<Patch>; 3],
    background: Colour,
) -> Option<Finding> {
    let (message, help) = match found {
        [None, None, None] => (
            format!(
                "the wall, the paddle and the ball are all missing: the picture is {background}"
            ),
            "the counts or video-on may not reach the pixel generator, or its colour not the pins",
        ),
        [Some(wall), Some(paddle), Some(ball)] => {
            let shift = |patch: &Patch, object: &Object| {
                (
                    patch.area.x.0 - object.area.x.0,
                    patch.area.x.1 - object.area.x.1,
                )
            };
            let (by, _) = shift(wall, &objects[0]);
            let is_shifted = |(patch, object): (&&Patch, &Object)| {
                shift(patch, object) == (by, by) && patch.area.y == object.area.y
            };
            if by == 0 || ![wall, paddle, ball].iter().zip(objects).all(is_shifted) {
                return None;
            }
            (
                format!(
                    "the wall, the paddle and the ball are all {} of their places",
                    displacement((by, 0))
                ),
                "the colour and video-on pass through different numbers of registers",
            )
        }
        _ => return None,
    };
    Some(
        Finding::error(Code::Object, message)
            .against(&["O1", "O3", "O4", "O5"])
            .help(help)
            .at(corner(objects[0].area)),
    )
}

/// What is neither background nor part of an object.
fn strays(picture: &Frame, patches: &[Patch], background: Colour) -> Option<Finding> {
    let (objects, mut cleaned) = (objects(picture.height()), picture.clone());
    let pixels = patches.iter().flat_map(|patch| &patch.pixels);
    let strays: Vec<_> = pixels
        .filter(|&&(x, y)| !objects.iter().any(|object| object.area.contains(x, y)))
        .copied()
        .collect();
    for &(x, y) in &strays {
        cleaned.pixels_mut()[y as usize * picture.width() as usize + x as usize] = background;
    }
    let finding = difference(&cleaned, picture)?.error(Code::Pixel, "");
    let is_edge = |along: fn(&(i32, i32)) -> i32, length: u32| {
        let is_dark_edge = |place: &(i32, i32)| {
            !(8..length as i32 - 8).contains(&along(place))
                && picture.pixel(place.0 as u32, place.1 as u32) == Colour::BLACK
        };
        strays.len() > 100 && strays.iter().all(is_dark_edge)
    };
    Some(if is_edge(|place| place.0, picture.width()) {
        finding
            .about(&[Aspect::VideoOnAcross])
            .help("video-on covers too few pixels of each line")
    } else if is_edge(|place| place.1, picture.height()) {
        finding
            .about(&[Aspect::VideoOnDown])
            .help("video-on covers too few lines")
    } else {
        Finding {
            help: None,
            ..finding.against(&["O1"])
        }
    })
}
