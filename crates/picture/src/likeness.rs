//! Whether a picture is like the reference's, given what a requirement leaves free.

use crate::{edges, rows};
use itertools::Itertools;
use signal::{Colour, Frame, Point, Rect};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::iter::zip;

#[derive(Clone, Copy, Debug)]
pub struct Leeway {
    pub region: Rect,
    /// Any colours will do, if the same pixels are alike and the same unlike.
    pub has_free_colours: bool,
    /// How many pixels an edge may be off.
    pub tolerance: i32,
}

/// What is learned of a design's colours, which must then hold from frame to frame.
#[derive(Clone)]
pub struct Likeness {
    region: Rect,
    has_free_colours: bool,
    tolerance: i32,
    /// Bits of each channel, in the reference and in the design.
    depths: [[u32; 3]; 2],
    /// The design's colour for each of the reference's.
    chosen: HashMap<Colour, Colour>,
    /// The design gives this colour to two of the reference's.
    pub shared: Option<Colour>,
}

impl Likeness {
    pub fn new(leeway: Leeway, depths: [[u32; 3]; 2]) -> Self {
        Self {
            region: leeway.region,
            has_free_colours: leeway.has_free_colours,
            tolerance: leeway.tolerance,
            depths,
            chosen: HashMap::from([(Colour::UNWRITTEN, Colour::UNWRITTEN)]),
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
        let region = self.region;
        let both = zip(rows(expected, region), rows(actual, region));
        for (y, (wanted, shown)) in zip(region.y.0.., both) {
            if wanted == shown {
                continue;
            }
            for (x, (&wanted, &shown)) in zip(region.x.0.., zip(wanted, shown)) {
                let is_right = self.is_alike(wanted, shown)
                    || self.tolerance > 0 && self.is_tolerated([expected, actual], (x, y), &shift);
                if !is_right {
                    corrected.get_or_insert_with(|| actual.clone())[(x, y)] = wanted;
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
        let is_excused = |(x, y)| excused.is_some_and(|area| area.contains(x, y));
        let mut judged = self.region.points().filter(|&at| !is_excused(at));
        judged.all(|at| corrected[at] == actual[at])
    }

    /// Whether a pixel differs only because an edge has moved. `shift` is that of the whole region.
    fn is_tolerated(
        &self,
        [expected, actual]: [&Frame; 2],
        place @ (x, y): Point,
        shift: &OnceCell<Point>,
    ) -> bool {
        let (region, tolerance) = (self.region, self.tolerance);
        let [wanted, shown] = [expected[place], actual[place]];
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
        let alike = |wanted, shown| self.is_alike(wanted, shown);
        let has_moved_away = self.nearby(actual, place).any(|near| alike(wanted, near));
        let has_moved_here = || self.nearby(expected, place).any(|near| alike(near, shown));
        // Both ways round, so that a thin line can move but not vanish.
        has_moved_away
            && (has_moved_here() || is_from_outside())
            && !edges::is_a_break([expected, actual], place, tolerance, alike)
            && !edges::is_a_break([actual, expected], place, tolerance, |a, b| alike(b, a))
    }

    fn nearby(&self, frame: &Frame, place: Point) -> impl Iterator<Item = Colour> {
        let around = Rect::at(place).grown(self.tolerance);
        around.points().filter_map(|point| frame.get(point))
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
        let are_written = wanted != Colour::UNWRITTEN && shown != Colour::UNWRITTEN;
        wanted == shown || are_written && !self.has_free_colours && (0..3).all(is_channel_alike)
    }

    /// Each new colour of the reference's stands for the one that most of its pixels have.
    fn learn(&mut self, reference: &Frame, actual: &Frame) {
        if !self.has_free_colours && self.depths[0] == self.depths[1] {
            return;
        }
        let mut counts = BTreeMap::<(Colour, Colour), usize>::new();
        for (wanted, shown) in zip(rows(reference, self.region), rows(actual, self.region)) {
            for (length, (&wanted, &shown)) in zip(wanted, shown).dedup_with_count() {
                *counts.entry((wanted, shown)).or_default() += length;
            }
        }
        let mut taken = HashSet::<Colour>::from_iter(self.chosen.values().copied());
        let mut unplaced = BTreeMap::new();
        for (&(wanted, shown), _) in counts.iter().sorted_by_key(|(_, count)| Reverse(*count)) {
            if self.chosen.contains_key(&wanted) {
                continue;
            }
            let may_stand_for_it = if self.has_free_colours {
                taken.insert(shown)
            } else {
                self.is_alike(wanted, shown)
            };
            if may_stand_for_it {
                self.chosen.insert(wanted, shown);
            } else if self.has_free_colours {
                unplaced.entry(wanted).or_insert(shown);
            }
        }
        // A thin line that has moved shares no pixel with its place.
        if self.tolerance > 0 && !unplaced.is_empty() {
            for point in self.region.points() {
                if !self.chosen.contains_key(&reference[point]) {
                    let own = self.nearby(actual, point).find(|own| !taken.contains(own));
                    self.chosen.extend(own.map(|own| (reference[point], own)));
                    taken.extend(own);
                }
            }
        }
        // What has no colour of its own gets one that the design does not show.
        unplaced.retain(|wanted, _| !self.chosen.contains_key(wanted));
        for (wanted, shown) in unplaced {
            let spare = (0..)
                .map(|step| Colour((wanted.0 + 0x40_4041 * (step % 4) + step / 4) & 0xFF_FFFF))
                .find(|colour| !taken.contains(colour));
            self.chosen.extend(spare.map(|spare| (wanted, spare)));
            taken.extend(spare);
            self.shared = Some(shown);
        }
    }
}
