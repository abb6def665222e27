//! Where in the raster the picture is, and what is lit outside it.

use super::mode::Mode;
use signal::monitor::{Raster, Scanner};
use signal::{Axis, Colour, Rect, has_colour};

/// Columns, and lines, by which a picture may overhang before a monitor's black level suffers.
const HARMLESS_SPILL: [usize; 2] = [2, 1];

/// One direction of the raster, which is a ring.
struct Span {
    expected: Axis,
    /// The places for the picture that need no offset to explain them, the likeliest first.
    anchors: Vec<i32>,
    /// Which columns or rows have ever been lit.
    lit: Vec<bool>,
}

impl Span {
    fn is_lit(&self, place: i32) -> bool {
        self.lit[place.rem_euclid(self.lit.len() as i32) as usize]
    }

    fn outside(&self, origin: i32) -> usize {
        (self.expected.visible as i32..self.lit.len() as i32)
            .filter(|along| self.is_lit(origin + along))
            .count()
    }

    /// Whether light at both ends leaves the picture no other place.
    fn is_pinned(&self, origin: i32) -> bool {
        self.is_lit(origin) && self.is_lit(origin + self.expected.visible as i32 - 1)
    }

    fn offset(&self, origin: f64) -> f64 {
        let offsets = self
            .anchors
            .iter()
            .map(|&anchor| origin - f64::from(anchor));
        offsets
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0)
    }

    /// The place that holds the most light and is nearest to an anchor.
    fn locate(&self, harmless: usize) -> i32 {
        let mut anchors = self.anchors.iter().copied();
        if let Some(anchor) = anchors.find(|&anchor| self.outside(anchor) == 0) {
            return anchor;
        }
        let total = self.lit.len() as i32;
        let between_pulses = self.expected.pulse as i32..=total - self.expected.visible as i32;
        let around = self.anchors[0] - total / 2..self.anchors[0] + total / 2;
        let places =
            around.filter(|origin| between_pulses.contains(origin) || self.is_pinned(*origin));
        let shifted = places.filter(|&origin| self.outside(origin) <= harmless);
        let cost = |&origin: &i32| {
            (
                self.outside(origin),
                self.offset(origin.into()).abs() as u32,
            )
        };
        self.anchors
            .iter()
            .copied()
            .chain(shifted)
            .min_by_key(cost)
            .unwrap_or(self.anchors[0])
    }
}

/// Colour outside the picture, counted from its top-left pixel.
pub struct Spill {
    /// Beside the picture's lines, and in the lines outside it.
    pub beside: Option<Rect>,
    pub below: Option<Rect>,
    pub first: (u32, u32),
    /// It never lasts a whole pixel.
    pub is_flash: bool,
}

/// Where a run's picture was, across and down, counted from the syncs' leading edges.
#[derive(Clone, Copy)]
pub struct Placement {
    pub start: [i32; 2],
    /// Both of its ends were lit.
    pub is_pinned: [bool; 2],
    /// What the lab has in the picture showed where it is.
    pub is_by_content: bool,
}

impl Placement {
    pub fn known_start(&self, axis: usize) -> Option<i32> {
        (self.is_pinned[axis] || self.is_by_content).then_some(self.start[axis])
    }
}

pub struct Framing {
    spans: [Span; 2],
    pub origin: (i32, i32),
    lag: f64,
    /// Pixels by which jitter blurs an edge.
    blur: f64,
    /// The light so far is from a disturbed raster, and serves only until there is a steady one.
    is_provisional: bool,
}

impl Framing {
    pub fn new(mode: &Mode) -> Self {
        let size = Scanner::size(&mode.lock, &mode.grid);
        let [across, down] = mode.axes();
        let mut spans = [(across, size.0), (down, size.1)].map(|((measured, expected), total)| {
            // A wrong total or pulse also moves the picture, by how much depending on where the
            // design's count starts. That is the same cause, and not an offset.
            let nominal = (expected.pulse + expected.back_porch) as i32;
            let longer = total as i32 - expected.total() as i32;
            let wider = measured.pulse.round() as i32 - expected.pulse as i32;
            let mut anchors = vec![nominal + longer, nominal, nominal + wider];
            if mode.counts_from_pulse() {
                anchors.swap(0, 1);
            }
            if measured.fills_the_blanking() {
                anchors.insert(0, measured.pulse.round() as i32);
            }
            Span {
                expected,
                anchors,
                lit: vec![false; total as usize],
            }
        });
        // A design that moves vsync with hsync may do so just before a line, or near its end.
        if mode.lock.vsync_delay.unsigned_abs() as f64 <= mode.leeway() && !mode.counts_from_pulse()
        {
            let late: Vec<i32> = spans[1].anchors.iter().map(|anchor| anchor - 1).collect();
            spans[1].anchors.extend(late);
        }
        Self {
            origin: (spans[0].anchors[0], spans[1].anchors[0]),
            spans,
            lag: 0.0,
            is_provisional: false,
            blur: mode.grid.jitter as f64 / mode.grid.pixel,
        }
    }

    fn size(&self) -> (u32, u32) {
        (
            self.spans[0].expected.visible,
            self.spans[1].expected.visible,
        )
    }

    pub fn is_lit(&self) -> bool {
        self.spans[0].lit.contains(&true)
    }

    /// Whether the picture's edges have shown, across and down.
    pub fn pinned(&self) -> [bool; 2] {
        [
            self.spans[0].is_pinned(self.origin.0),
            self.spans[1].is_pinned(self.origin.1),
        ]
    }

    /// Whether further rasters can move the picture only if they spill.
    pub fn is_fixed(&self) -> bool {
        self.pinned() == [true; 2] && !self.is_provisional
    }

    /// Takes in where a raster is lit, and moves the picture to where the light so far suggests.
    pub fn follow(&mut self, raster: &Raster) {
        if raster.disturbed && self.is_lit() && !self.is_provisional {
            return;
        }
        if std::mem::replace(&mut self.is_provisional, raster.disturbed) {
            self.spans.iter_mut().for_each(|span| span.lit.fill(false));
        }
        let (width, height) = raster.size();
        let mut columns = vec![0; width as usize];
        for y in 0..height {
            columns
                .iter_mut()
                .zip(raster.frame.row(y))
                .for_each(|(column, colour)| *column |= colour.0);
        }
        self.spans[0]
            .lit
            .iter_mut()
            .zip(columns)
            .for_each(|(lit, column)| *lit |= column != 0);
        self.origin.0 = self.spans[0].locate(HARMLESS_SPILL[0]);
        // Cut the lines in the middle of the blanking, so that spill stays with its own line.
        let cut = self.origin.0 - (width as i32 - self.size().0 as i32) / 2;
        for (y, lit) in (0..).zip(&mut self.spans[1].lit) {
            *lit = *lit || has_colour(&raster.row((cut, 0), y, width));
        }
        self.origin.1 = self.spans[1].locate(HARMLESS_SPILL[1]);
        self.lag = raster.lag;
    }

    /// The places that are worth trying if the picture should be lit just within `content`.
    pub fn candidates(&self, content: Option<Rect>) -> Vec<(i32, i32)> {
        let along = |index: usize, origin: i32, content: Option<(i32, i32)>| {
            let span = &self.spans[index];
            if self.pinned()[index] {
                return vec![origin];
            }
            let mut lit =
                (origin..origin + span.expected.visible as i32).filter(|&place| span.is_lit(place));
            let ends = lit
                .next()
                .zip(content)
                .map(|(first, (from, to))| [first - from, lit.next_back().unwrap_or(first) - to]);
            let mut places: Vec<i32> = span
                .anchors
                .iter()
                .copied()
                .chain([origin])
                .chain(ends.into_iter().flatten())
                .collect();
            let mut seen = std::collections::BTreeSet::new();
            places.retain(|place| seen.insert(*place));
            places
        };
        let rows = along(1, self.origin.1, content.map(|content| content.y));
        let columns = along(0, self.origin.0, content.map(|content| content.x));
        rows.iter()
            .flat_map(|&y| columns.iter().map(move |&x| (x, y)))
            .collect()
    }

    /// The picture's shift against the syncs, to the nearest pixel and with a half ignored.
    pub fn offset(&self) -> (i32, i32) {
        let across = self.spans[0].offset(f64::from(self.origin.0) + self.lag);
        let across = if across.abs() <= 0.5 + self.blur {
            0.0
        } else {
            (across.abs() - 0.5).ceil().copysign(across)
        };
        (
            across as i32,
            self.spans[1].offset(self.origin.1.into()) as i32,
        )
    }

    pub fn spill(&self, raster: &Raster) -> Option<Spill> {
        let ((width, height), (total_width, total_height)) = (self.size(), raster.size());
        let mut lit = Vec::new();
        for y in 0..total_height {
            let from = if y < height { width } else { 0 };
            let row = raster.row(
                (self.origin.0 + from as i32, self.origin.1),
                y,
                total_width.saturating_sub(from),
            );
            if has_colour(&row) {
                let mut columns = (from..total_width)
                    .zip(row.iter())
                    .filter(|(_, colour)| **colour != Colour::BLACK);
                lit.extend(
                    [columns.next(), columns.next_back()]
                        .into_iter()
                        .flatten()
                        .map(|(x, _)| (x, y)),
                );
            }
        }
        let is_flash = lit.is_empty();
        let flashes = raster
            .flashes
            .iter()
            .map(|flash| raster.place(self.origin, flash.index));
        lit.extend(flashes.filter(|&(x, y)| is_flash && (x >= width || y >= height)));
        let around = |below: bool| {
            Rect::around(
                lit.iter()
                    .filter(|(_, y)| (*y >= height) == below)
                    .map(|&(x, y)| (x as i32, y as i32)),
            )
        };
        Some(Spill {
            first: *lit.first()?,
            beside: around(false),
            below: around(true),
            is_flash,
        })
    }

    /// Whether what has been lit outside the picture is too little to trouble a monitor.
    pub fn spill_is_harmless(&self) -> bool {
        let blurred = HARMLESS_SPILL[0] + self.blur.ceil() as usize;
        self.spans[0].outside(self.origin.0) <= blurred
            && self.spans[1].outside(self.origin.1) <= HARMLESS_SPILL[1]
    }

    /// How many columns or lines are lit within a sync pulse of this length, unless that is harmless.
    pub fn lit_in_pulse(&self, axis: usize, pulse: f64) -> Option<usize> {
        let places = 0..pulse as i32;
        let lit = places
            .filter(|&place| self.spans[axis].is_lit(place))
            .count();
        (lit > HARMLESS_SPILL[axis]).then_some(lit)
    }

    /// Where the timing puts the picture after the pulse's start, and the raster's size, on one axis.
    pub fn usual_start(&self, axis: usize) -> (i32, i32) {
        let Span { expected, lit, .. } = &self.spans[axis];
        (
            (expected.pulse + expected.back_porch) as i32,
            lit.len() as i32,
        )
    }
}
