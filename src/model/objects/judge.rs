//! The objects lab: the colours are the designer's, the places are not.

use super::{Object, objects, paint_in};
use diagnostics::{Aspect, Code, Finding};
use itertools::Itertools;
use lab::judge::{Judge, Judgement, commonest, extents, wrong_object};
use lab::{Exact, Figure, Scene, difference};
use signal::{Colour, Frame, Point, Rect};
use text::words::{count, displacement, list};

pub(super) struct ObjectsJudge {
    /// For our own RTL, whose colours are fixed too.
    exact: Option<Exact>,
    /// The first picture that was right. The objects are fixed, so all others must equal it.
    approved: Option<Frame>,
}

/// Pixels of one colour that touch.
struct Patch {
    colour: Colour,
    pixels: Vec<Point>,
    area: Rect,
}

/// The patch that is the wall, the paddle and the ball, where there is one.
type Found = [Option<Patch>; 3];

impl ObjectsJudge {
    pub fn new(exact: Option<Exact>) -> Self {
        Self {
            exact,
            approved: None,
        }
    }

    /// For a picture whose objects are in their places.
    fn judge_colours(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let mut judgement = Judgement::default();
        if let Some(exact) = &mut self.exact {
            judgement = exact.look(scene, picture);
            let help = "to change a colour, change it in the RTL and in src/model/objects/mod.rs";
            for finding in &mut judgement.findings {
                finding.aspects = Aspect::of_labels(&["O2"]);
                finding.help = Some(help.to_owned());
            }
        } else if let Some(approved) = &self.approved {
            let how = difference(approved, picture).map_or(String::new(), |wrong| wrong.summary);
            let message = format!("the colours change from frame to frame: {how}");
            judgement.add(wrong_object(&["O2"], message), approved.clone());
        }
        judgement
    }
}

impl Judge for ObjectsJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let mut judgement = Judgement::default();
        if !self.approved.as_ref().is_some_and(|it| it.same_as(picture)) {
            judgement = judge_objects(picture);
            if judgement.findings.is_empty() {
                judgement = self.judge_colours(scene, picture);
            }
            if judgement.findings.is_empty() {
                self.approved = Some(picture.clone());
            }
        }
        judgement.tested = Aspect::of_labels(&["O1", "O2", "O3", "O4", "O5"]);
        judgement
    }
}

fn judge_objects(picture: &Frame) -> Judgement {
    let (objects, background) = (objects(picture.height()), commonest(picture.pixels()));
    let mut patches = patches(picture, background);
    let mut found = [0, 1, 2].map(|i| take_best(&mut patches, &objects[i], overlap));
    for (object, found) in objects.iter().zip(&mut found) {
        if found.is_none() {
            *found = take_best(&mut patches, object, likeness);
        }
    }
    let mut findings = match common_cause(&objects, &found, background) {
        Some(finding) => vec![finding],
        None => Vec::from_iter((0..3).filter_map(|i| fault(&objects[i], &found[i], picture))),
    };

    let shown = found.map(|patch| Some(patch?.colour));
    let mut colours = [0, 1, 2].map(|i| shown[i].unwrap_or(objects[i].colour));
    let twin_colour = shown.into_iter().flatten().duplicates().next();
    if let Some(colour) = twin_colour {
        let twins = Vec::from_iter(shown.iter().positions(|own| *own == twin_colour));
        let names = Vec::from_iter(twins.iter().map(|&i| format!("the {}", objects[i].name)));
        let message = format!("{} have the same colour, {colour}", list(&names));
        let finding = wrong_object(&["O2"], message).help("each object needs a colour of its own");
        findings.push(finding.at(corner(objects[twins[1]].area)));
        for &i in &twins[1..] {
            colours[i].0 ^= 0x808080 >> i;
        }
    }
    findings.extend(strays(picture, &patches, background));
    Judgement {
        expected: (!findings.is_empty()).then(|| paint_in(colours, background, picture.size())),
        findings,
        tested: Vec::new(),
    }
}

fn corner(area: Rect) -> (u32, u32) {
    (area.x.0 as u32, area.y.0 as u32)
}

fn patches(picture: &Frame, background: Colour) -> Vec<Patch> {
    let (mut rest, mut patches) = (picture.clone(), Vec::new());
    for &start in Figure::of(picture, background, !0).iter() {
        let colour = picture[start];
        let (mut pixels, mut frontier) = (Vec::new(), vec![start]);
        while let Some((x, y)) = frontier.pop() {
            if rest.get((x, y)) == Some(colour) {
                rest[(x, y)] = background;
                pixels.push((x, y));
                frontier.extend([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]);
            }
        }
        patches.extend(Rect::around(pixels.iter().copied()).map(|area| Patch {
            colour,
            pixels,
            area,
        }));
    }
    patches
}

/// How well a patch passes for an object; 0 if not at all.
type Score = fn(&Patch, &Object) -> usize;

fn take_best(patches: &mut Vec<Patch>, object: &Object, score: Score) -> Option<Patch> {
    let scores = patches.iter().map(|patch| score(patch, object));
    let (best, index) = scores.zip(0..).max()?;
    (best > 0).then(|| patches.swap_remove(index))
}

fn overlap(patch: &Patch, object: &Object) -> usize {
    let is_inside = |&&(x, y): &&Point| object.area.contains(x, y);
    patch.pixels.iter().filter(is_inside).count()
}

/// For a patch elsewhere that has about the object's size.
fn likeness(patch: &Patch, object: &Object) -> usize {
    let ((width, height), wanted) = (patch.area.size(), object.area.size());
    let is_similar = |a: i32, b: i32| a <= 2 * b && b <= 2 * a;
    if !is_similar(width, wanted.0) || !is_similar(height, wanted.1) {
        return 0;
    }
    10_000 - (width.abs_diff(wanted.0) + height.abs_diff(wanted.1)) as usize
}

fn fault(object: &Object, patch: &Option<Patch>, picture: &Frame) -> Option<Finding> {
    let (name, label, area) = (object.name, object.requirement, object.area);
    let Some(patch) = patch else {
        let finding = wrong_object(&[label, "O1"], format!("the {name} is missing from {area}"));
        let help = "its condition may never be true, or it has the background's colour";
        return Some(finding.help(help).at(corner(area)));
    };
    let is_a_gap = |&point: &Point| picture.get(point) != Some(patch.colour);
    let gaps = Vec::from_iter(area.points().filter(is_a_gap));
    let extras = patch.pixels.iter().filter(|(x, y)| !area.contains(*x, *y));
    let &(x, y) = gaps.first().or(extras.min_by_key(|(x, y)| (*y, *x)))?;
    let mut finding = if patch.area == area {
        let (pixels, shown) = (count(gaps.len() as f64, "pixel"), picture[(x, y)]);
        let first = format!("({x}, {y}) is {shown}, expected {}", patch.colour);
        let message = format!("the {name} has {pixels} unlike the rest of it: {first}");
        wrong_object(&[label, "O2"], message)
    } else {
        let extents = extents(patch.area, area);
        wrong_object(&[label], format!("the {name} covers {extents}"))
    };
    if patch.area.off_by(area) <= 1 && patch.area.size() != area.size() {
        finding = finding.help("the ranges include both ends, so they need `>=` and `<=`");
    }
    Some(finding.at((x as u32, y as u32)))
}

/// One finding for what happened to all three alike.
fn common_cause(objects: &[Object; 3], found: &Found, background: Colour) -> Option<Finding> {
    let (what, help) = match found {
        [None, None, None] => (
            format!("missing: the picture is {background}"),
            "the counts or video-on may not reach the pixel generator, or its colour not the pins",
        ),
        [Some(wall), Some(paddle), Some(ball)] => {
            let by = (wall.area.x.0 - objects[0].area.x.0, 0);
            let shifted = objects.each_ref().map(|object| object.area.moved(by));
            if by == (0, 0) || [wall.area, paddle.area, ball.area] != shifted {
                return None;
            }
            let help = "the colour and video-on pass through different numbers of registers";
            (format!("{} of their places", displacement(by)), help)
        }
        _ => return None,
    };
    let message = format!("the wall, the paddle and the ball are all {what}");
    let finding = wrong_object(&["O1", "O3", "O4", "O5"], message).help(help);
    Some(finding.at(corner(objects[0].area)))
}

/// What is neither background nor part of an object.
fn strays(picture: &Frame, patches: &[Patch], background: Colour) -> Option<Finding> {
    let (objects, mut cleaned) = (objects(picture.height()), picture.clone());
    let mut strays = Vec::from_iter(patches.iter().flat_map(|patch| &patch.pixels).copied());
    strays.retain(|&(x, y)| !objects.iter().any(|object| object.area.contains(x, y)));
    for &stray in &strays {
        cleaned[stray] = background;
    }
    let mut finding = difference(&cleaned, picture)?.error(Code::Pixel, "");
    finding.help = None;
    let is_dark = strays.len() > 100 && strays.iter().all(|&at| picture[at] == Colour::BLACK);
    let is_at_an_end = |count: i32, length: u32| !(8..length as i32 - 8).contains(&count);
    let (width, height) = picture.size();
    if is_dark && strays.iter().all(|&(x, _)| is_at_an_end(x, width)) {
        let help = "video-on covers too few pixels of each line";
        Some(finding.about(&[Aspect::VideoOnAcross]).help(help))
    } else if is_dark && strays.iter().all(|&(_, y)| is_at_an_end(y, height)) {
        let help = "video-on covers too few lines";
        Some(finding.about(&[Aspect::VideoOnDown]).help(help))
    } else {
        Some(finding.against(&["O1"]))
    }
}
