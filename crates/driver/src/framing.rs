//! Where in the raster the picture is, and what is lit outside it.

use crate::Mode;
use itertools::{Itertools, chain};
use signal::monitor::{Raster, Scanner};
use signal::{Axis, Colour, Point, Rect, has_colour};

/// Columns, and lines, by which a picture may overhang before a monitor's black level suffers.
const HARMLESS_SPILL: [usize; 2] = [2, 1];

/// One direction of the raster, which is a ring.
#[derive(Clone)]
struct Span {
    expected: Axis,
    /// The places for the picture that need no offset to explain them, the likeliest first.
    anchors: Vec<i32>,
    /// Where HDMI's data enable puts it.
    enabled_from: Option<i32>,
    /// Which columns or rows have ever been lit.
    lit: Vec<bool>,
}

impl Span {
    fn new(mode: &Mode, axis: usize, total: u32) -> Self {
        // A wrong total or pulse also moves the picture, by how much depending on where the
        // design's count starts. That is the same cause, and not an offset.
        let (measured, expected) = mode.axes()[axis];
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
        // A design that moves vsync with hsync may do so just before a line, or near its end.
        let moves_with_hsync = mode.lock.vsync_delay.unsigned_abs() as f64 <= mode.leeway();
        if axis == 1 && moves_with_hsync && !mode.counts_from_pulse() {
            anchors.extend(anchors.clone().iter().map(|anchor| anchor - 1));
        }
        let place_of = |delay: u64| {
            let line = mode.lock.line.period;
            let column = ((delay % line) as f64 / mode.grid.pixel - 0.5).ceil();
            [column as i32, (delay / line) as i32][axis]
        };
        let has_room = |from: &i32| (1..=total as i32 - expected.visible as i32).contains(from);
        Self {
            expected,
            anchors,
            enabled_from: mode.lock.enable_delay.map(place_of).filter(has_room),
            lit: vec![false; total as usize],
        }
    }

    fn is_lit(&self, place: i32) -> bool {
        self.lit[place.rem_euclid(self.lit.len() as i32) as usize]
    }

    fn outside(&self, origin: i32) -> usize {
        let blanking = self.expected.visible as i32..self.lit.len() as i32;
        blanking.filter(|along| self.is_lit(origin + along)).count()
    }

    /// Whether light at both ends leaves the picture no other place.
    fn is_pinned(&self, origin: i32) -> bool {
        self.is_lit(origin) && self.is_lit(origin + self.expected.visible as i32 - 1)
    }

    /// From the nearest anchor.
    fn offset(&self, origin: f64) -> f64 {
        let offsets = self.anchors.iter().map(|&at| origin - f64::from(at));
        let least = offsets.min_by(|a, b| a.abs().total_cmp(&b.abs()));
        least.unwrap_or(0.0)
    }

    /// The place that holds the most light and is nearest to an anchor.
    fn locate(&self, harmless: usize) -> i32 {
        if let Some(from) = self.enabled_from {
            return from;
        }
        let anchors = || self.anchors.iter().copied();
        if let Some(anchor) = anchors().find(|&anchor| self.outside(anchor) == 0) {
            return anchor;
        }
        let (first, total) = (self.anchors[0], self.lit.len() as i32);
        let between_pulses = self.expected.pulse as i32..=total - self.expected.visible as i32;
        let shifted = (first - total / 2..first + total / 2)
            .filter(|origin| between_pulses.contains(origin) || self.is_pinned(*origin))
            .filter(|&origin| self.outside(origin) <= harmless);
        let cost = |&at: &i32| (self.outside(at), self.offset(at.into()).abs() as u32);
        anchors().chain(shifted).min_by_key(cost).unwrap_or(first)
    }

    /// The places that are worth trying, if the picture should be lit just from one place to another.
    fn candidates(&self, origin: i32, content: Option<(i32, i32)>) -> Vec<i32> {
        if self.is_pinned(origin) || self.enabled_from.is_some() {
            return vec![origin];
        }
        let mut places = [&self.anchors[..], &[origin]].concat();
        let mut lit = (origin..origin + self.expected.visible as i32).filter(|&at| self.is_lit(at));
        if let (Some(first), Some((from, to))) = (lit.next(), content) {
            places.extend([first - from, lit.next_back().unwrap_or(first) - to]);
        }
        places.into_iter().unique().collect()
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
    pub(crate) is_by_content: bool,
}

impl Placement {
    pub fn known_start(&self, axis: usize) -> Option<i32> {
        (self.is_pinned[axis] || self.is_by_content).then_some(self.start[axis])
    }
}

#[derive(Clone)]
pub struct Framing {
    across: Span,
    down: Span,
    pub origin: Point,
    lag: f64,
    /// Pixels by which jitter blurs an edge.
    blur: f64,
    /// The light so far is from a disturbed raster, and serves only until there is a steady one.
    is_provisional: bool,
}

impl Framing {
    pub(crate) fn new(mode: &Mode) -> Self {
        let (width, height) = Scanner::size(&mode.lock, &mode.grid);
        let (across, down) = (Span::new(mode, 0, width), Span::new(mode, 1, height));
        Self {
            origin: (across.anchors[0], down.anchors[0]),
            across,
            down,
            lag: 0.0,
            blur: mode.grid.jitter as f64 / mode.grid.pixel,
            is_provisional: false,
        }
    }

    pub(crate) fn is_lit(&self) -> bool {
        self.across.lit.contains(&true)
    }

    /// Whether the picture's edges have shown, across and down.
    pub fn pinned(&self) -> [bool; 2] {
        let (x, y) = self.origin;
        [self.across.is_pinned(x), self.down.is_pinned(y)]
    }

    /// Whether further rasters can move the picture only if they spill.
    pub(crate) fn is_fixed(&self) -> bool {
        self.pinned() == [true; 2] && !self.is_provisional
    }

    /// Takes in where a raster is lit, and moves the picture to where the light so far suggests.
    pub(crate) fn follow(&mut self, raster: &Raster) {
        if raster.disturbed && self.is_lit() && !self.is_provisional {
            return;
        }
        if std::mem::replace(&mut self.is_provisional, raster.disturbed) {
            self.across.lit.fill(false);
            self.down.lit.fill(false);
        }
        let width = raster.size().0;
        for (lit, is_lit) in self.across.lit.iter_mut().zip(raster.frame.lit_columns()) {
            *lit |= is_lit;
        }
        let x = self.across.locate(HARMLESS_SPILL[0]);
        // Cut the lines in the middle of the blanking, so that spill stays with its own line.
        let cut = x - (width as i32 - self.across.expected.visible as i32) / 2;
        for (y, lit) in (0..).zip(&mut self.down.lit) {
            *lit = *lit || has_colour(&raster.row((cut, 0), y, width));
        }
        self.origin = (x, self.down.locate(HARMLESS_SPILL[1]));
        self.lag = raster.lag;
    }

    /// The places that are worth trying if the picture should be lit just within `content`.
    pub(crate) fn candidates(&self, content: Option<Rect>) -> Vec<Point> {
        let (x, y) = self.origin;
        let columns = self.across.candidates(x, content.map(|content| content.x));
        let rows = self.down.candidates(y, content.map(|content| content.y));
        let places = rows.into_iter().cartesian_product(columns);
        places.map(|(y, x)| (x, y)).collect()
    }

    /// The picture's shift against the syncs, to the nearest pixel and with a half ignored.
    pub fn offset(&self) -> Point {
        let across = self.across.offset(f64::from(self.origin.0) + self.lag);
        let down = self.down.offset(self.origin.1.into()) as i32;
        if across.abs() <= 0.5 + self.blur {
            return (0, down);
        }
        ((across.abs() - 0.5).ceil().copysign(across) as i32, down)
    }

    pub fn spill(&self, raster: &Raster) -> Option<Spill> {
        let (width, height) = (self.across.expected.visible, self.down.expected.visible);
        let mut lit = Vec::new();
        for y in 0..raster.size().1 {
            let from = if y < height { width } else { 0 };
            let start = (self.origin.0 + from as i32, self.origin.1);
            let row = raster.row(start, y, raster.size().0.saturating_sub(from));
            if has_colour(&row) {
                let mut columns = row.iter().positions(|&colour| colour != Colour::BLACK);
                let ends = chain(columns.next(), columns.next_back());
                lit.extend(ends.map(|x| (from + x as u32, y)));
            }
        }
        let is_flash = lit.is_empty();
        if is_flash {
            let flashes = raster.flashes.iter();
            let places = flashes.map(|flash| raster.place(self.origin, flash.index));
            lit.extend(places.filter(|&(x, y)| x >= width || y >= height));
        }
        let around = |is_below: bool| {
            let there = lit.iter().filter(|(_, y)| (*y >= height) == is_below);
            Rect::around(there.map(|&(x, y)| (x as i32, y as i32)))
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
        self.across.outside(self.origin.0) <= HARMLESS_SPILL[0] + self.blur.ceil() as usize
            && self.down.outside(self.origin.1) <= HARMLESS_SPILL[1]
    }

    /// How many columns or lines are lit within a sync pulse of this length, unless that is harmless.
    pub fn lit_in_pulse(&self, axis: usize, pulse: f64) -> Option<usize> {
        let span = [&self.across, &self.down][axis];
        let lit = (0..pulse as i32).filter(|&at| span.is_lit(at)).count();
        (lit > HARMLESS_SPILL[axis]).then_some(lit)
    }

    /// Where the timing puts the picture after the pulse's start, and the raster's size, on one axis.
    pub fn usual_start(&self, axis: usize) -> (i32, i32) {
        let Span { expected, lit, .. } = [&self.across, &self.down][axis];
        let start = expected.pulse + expected.back_porch;
        (start as i32, lit.len() as i32)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_picture_stays_at_its_anchor_until_light_falls_outside_it() {
        let lit_in = |columns: std::ops::Range<i32>| super::Span {
            enabled_from: None,
            expected: signal::Timing::standard().horizontal,
            anchors: vec![144],
            lit: (0..800).map(|x| columns.contains(&x)).collect(),
        };
        assert_eq!(lit_in(200..300).locate(2), 144);
        assert_eq!(lit_in(149..789).locate(2), 149);
    }
}
