//! Whether a picture is like the reference's, given what a requirement leaves free.

use super::Demand;
use super::edges::{self, Point, pixel};
use serde::Deserialize;
use signal::{Colour, Frame, Rect};
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Colours {
    #[default]
    Exact,
    /// Any, if the same pixels are alike and the same unlike.
    Free,
}

/// What is learned of a design's colours, which must then hold from frame to frame.
#[derive(Clone)]
pub(super) struct Likeness {
    demand: Demand,
    /// Bits of each channel, in the reference and in the design.
    depths: [[u32; 3]; 2],
    /// The design's colour for each of the reference's.
    chosen: HashMap<Colour, Colour>,
    /// The design gives this colour to two of the reference's.
    pub shared: Option<Colour>,
}

impl Likeness {
    pub fn new(demand: &Demand, depths: [[u32; 3]; 2]) -> Self {
        Self {
            demand: demand.clone(),
            depths,
            chosen: HashMap::new(),
            shared: None,
        }
    }

    /// The reference's picture in the design's own colours, as far as those are right.
    pub fn translate(&mut self, reference: &Frame, actual: &Frame) -> Frame {
        self.learn(reference, actual);
        let mut translated = reference.clone();
        for run in translated.pixels_mut().chunk_by_mut(|a, b| a == b) {
            run.fill(self.chosen.get(&run[0]).copied().unwrap_or(run[0]));
        }
        translated
    }

    /// `actual` with its wrong pixels put right, or `None` if it has none.
    pub fn corrected(&self, expected: &Frame, actual: &Frame) -> Option<Frame> {
        let (mut corrected, shift) = (None, OnceCell::new());
        for (y, (wanted, shown)) in rows(expected, self.demand.region)
            .zip(rows(actual, self.demand.region))
            .enumerate()
        {
            if wanted == shown {
                continue;
            }
            for (x, (&wanted, &shown)) in wanted.iter().zip(shown).enumerate() {
                let (x, y) = (
                    self.demand.region.x.0 + x as i32,
                    self.demand.region.y.0 + y as i32,
                );
                let is_right = self.is_alike(wanted, shown)
                    || self.demand.tolerance > 0
                        && self.is_tolerated([expected, actual], (x, y), &shift);
                if !is_right {
                    corrected.get_or_insert_with(|| actual.clone()).pixels_mut()
                        [(y * actual.width() as i32 + x) as usize] = wanted;
                }
            }
        }
        corrected
    }

    /// Whether a picture is like one of the reference's, but for an area.
    pub fn fits(mut self, reference: &Frame, actual: &Frame, excused: Option<Rect>) -> bool {
        let expected = self.translate(reference, actual);
        let Some(corrected) = self.corrected(&expected, actual) else {
            return true;
        };
        self.demand.region.points().all(|point @ (x, y)| {
            excused.is_some_and(|area| area.contains(x, y))
                || pixel(&corrected, point) == pixel(actual, point)
        })
    }

    /// Whether a pixel differs only because an edge has moved. `shift` is that of the whole region.
    fn is_tolerated(
        &self,
        [expected, actual]: [&Frame; 2],
        place @ (x, y): Point,
        shift: &OnceCell<Point>,
    ) -> bool {
        let (region, tolerance) = (self.demand.region, self.demand.tolerance);
        let [wanted, shown] = [expected, actual].map(|frame| frame.pixel(x as u32, y as u32));
        // Beyond the border is black, and whatever a shifted picture brings in.
        let is_from_outside = || {
            let screen = actual.bounds();
            let (dx, dy) = match shown {
                _ if screen.grown(-tolerance).contains(x, y) => return false,
                Colour::BLACK => return true,
                _ => *shift.get_or_init(|| edges::shift([expected, actual], region, tolerance).0),
            };
            !screen.contains(x - dx, y - dy)
        };
        // Both ways round, so that a thin line can move but not vanish.
        self.nearby(actual, place)
            .any(|other| self.is_alike(wanted, other))
            && (self
                .nearby(expected, place)
                .any(|other| self.is_alike(other, shown))
                || is_from_outside())
            && !edges::is_a_break([expected, actual], place, tolerance, |a, b| {
                self.is_alike(a, b)
            })
            && !edges::is_a_break([actual, expected], place, tolerance, |a, b| {
                self.is_alike(b, a)
            })
    }

    fn nearby(&self, frame: &Frame, place: Point) -> impl Iterator<Item = Colour> {
        let around = Rect::at(place).grown(self.demand.tolerance);
        around.points().filter_map(|point| pixel(frame, point))
    }

    /// Where one side has fewer bits, its level may be the other's top bits, or the nearest to it.
    fn is_alike(&self, wanted: Colour, shown: Colour) -> bool {
        let is_channel_alike = |channel: usize| {
            let mut sides = [
                (self.depths[0][channel].clamp(1, 8), wanted),
                (self.depths[1][channel].clamp(1, 8), shown),
            ];
            sides.sort_unstable();
            let [(bits, coarse), (more, fine)] =
                sides.map(|(bits, colour)| (bits, u32::from(colour.channels()[channel])));
            coarse == fine
                || bits < more
                    && [fine >> (8 - bits), (fine * ((1 << bits) - 1) + 127) / 255]
                        .contains(&(coarse >> (8 - bits)))
        };
        wanted == shown || self.demand.colours == Colours::Exact && (0..3).all(is_channel_alike)
    }

    /// Each new colour of the reference's stands for the one that most of its pixels have.
    fn learn(&mut self, reference: &Frame, actual: &Frame) {
        if self.demand.colours == Colours::Exact && self.depths[0] == self.depths[1] {
            return;
        }
        let mut counts = BTreeMap::<(Colour, Colour), usize>::new();
        for (wanted, shown) in
            rows(reference, self.demand.region).zip(rows(actual, self.demand.region))
        {
            let pairs = Vec::from_iter(wanted.iter().copied().zip(shown.iter().copied()));
            for run in pairs.chunk_by(|a, b| a == b) {
                *counts.entry(run[0]).or_default() += run.len();
            }
        }
        let mut pairs = Vec::from_iter(counts);
        pairs.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let mut taken = HashSet::<Colour>::from_iter(self.chosen.values().copied());
        let mut unplaced = BTreeMap::new();
        for ((wanted, shown), _) in pairs {
            if self.chosen.contains_key(&wanted) {
                continue;
            }
            if self.demand.colours == Colours::Free && taken.insert(shown)
                || self.demand.colours == Colours::Exact && self.is_alike(wanted, shown)
            {
                self.chosen.insert(wanted, shown);
            } else if self.demand.colours == Colours::Free {
                unplaced.entry(wanted).or_insert(shown);
            }
        }
        if self.demand.tolerance > 0 && !unplaced.is_empty() {
            self.learn_from_nearby(reference, actual, &mut taken);
        }
        // What has no colour of its own gets one that the design does not show.
        for (wanted, shown) in unplaced
            .into_iter()
            .filter(|(wanted, _)| !self.chosen.contains_key(wanted))
            .collect::<Vec<_>>()
        {
            let spare = (0..)
                .map(|step| Colour((wanted.0 + 0x40_4041 * (step % 4) + step / 4) & 0xFF_FFFF))
                .find(|colour| !taken.contains(colour));
            self.chosen.extend(spare.map(|spare| (wanted, spare)));
            taken.extend(spare);
            self.shared = Some(shown);
        }
    }

    /// A thin line that has moved shares no pixel with its place.
    fn learn_from_nearby(
        &mut self,
        reference: &Frame,
        actual: &Frame,
        taken: &mut HashSet<Colour>,
    ) {
        for (x, y) in self.demand.region.points() {
            let wanted = reference.pixel(x as u32, y as u32);
            if self.chosen.contains_key(&wanted) {
                continue;
            }
            let own = self.nearby(actual, (x, y)).find(|own| !taken.contains(own));
            self.chosen.extend(own.map(|own| (wanted, own)));
            taken.extend(own);
        }
    }
}

pub(super) fn rows(frame: &Frame, region: Rect) -> impl Iterator<Item = &[Colour]> {
    (region.y.0..=region.y.1)
        .map(move |y| &frame.row(y as u32)[region.x.0 as usize..=region.x.1 as usize])
}
