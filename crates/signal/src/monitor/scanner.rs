//! Turning pin changes into rasters. Like a real monitor it coasts through a missing sync pulse
//! and ignores a stray one, so that a fault in the syncs does not also ruin the picture.

use super::steadiness::Steadiness;
use super::{Flash, Grid, Irregularity, Lock, Raster};
use crate::levels::{Batch, Change, Levels};
use crate::units::Ticks;
use crate::{Colour, Frame};
use itertools::Itertools;
use std::collections::VecDeque;
use std::mem;

const MAX_FLASHES: usize = 256;
/// Pulses that keep coming at another place in the line are no strays: the raster has restarted.
const LINES_BEFORE_RELOCKING: u32 = 2;
const UNKNOWN: u32 = Levels::HSYNC_UNKNOWN | Levels::VSYNC_UNKNOWN | Levels::COLOUR_UNKNOWN;

#[derive(Clone)]
pub struct Scanner {
    lock: Lock,
    grid: Grid,
    size: (u32, u32),
    /// Of the line sync and of the frame sync.
    steadiness: [Steadiness; 2],
    levels: Option<Levels>,
    now: Ticks,
    /// The first unknown value since frame 0 began.
    unknown: Option<(Ticks, Levels)>,
    /// Some colour has depended on a missing module.
    has_missed_colour: bool,
    /// Ticks from a line's start to the sample of column 0, like an ADC's phase on a real monitor.
    phase: Option<f64>,
    line_start: Ticks,
    /// The colour at the line's start, and its changes since then.
    line_colour: Colour,
    line: Vec<(i64, Colour)>,
    vsync_edges: Vec<Ticks>,
    raster: Raster,
    row: u32,
    coasting: bool,
    /// Lines in a row that no hsync pulse ended.
    lines_coasted: u32,
    finished: VecDeque<Raster>,
    spare: Option<Frame>,
}

impl Scanner {
    /// The size of the rasters that this lock and grid give.
    pub fn size(lock: &Lock, grid: &Grid) -> (u32, u32) {
        let count = |measured: f64| (measured.round() as u32).max(1);
        (count(grid.line(&lock.line).0), count(lock.lines()))
    }

    pub fn new(lock: Lock, grid: Grid) -> Self {
        let size = Self::size(&lock, &grid);
        let steadiness = |usual| Steadiness::new(usual, grid.jitter, lock.start);
        Self {
            lock,
            grid,
            size,
            steadiness: [lock.line, lock.frame].map(steadiness),
            levels: None,
            now: 0,
            unknown: None,
            has_missed_colour: false,
            phase: None,
            line_start: lock.start,
            line_colour: Colour::BLACK,
            line: Vec::new(),
            vsync_edges: Vec::new(),
            raster: blank(size, None, lock.start),
            row: 0,
            coasting: false,
            lines_coasted: 0,
            finished: VecDeque::new(),
            spare: None,
        }
    }

    /// Takes in the batch from change `from` on, stopping early once a raster is ready so that
    /// few are held at a time. Returns where to go on, or `None` if the batch is used up.
    pub fn feed(&mut self, batch: &Batch, from: usize) -> Option<usize> {
        let mut next = from;
        while self.finished.is_empty() {
            next += self.take_colours(batch.start, &batch.changes[next..]);
            let change = batch.changes.get(next);
            let tick = change.map_or(batch.end, |change| batch.start + u64::from(change.offset));
            if tick > self.line_deadline() {
                self.now = self.line_deadline();
                self.lines_coasted = self.lines_coasted.saturating_add(1);
                self.end_line(self.line_start + self.lock.line.period);
            } else if let Some(change) = change {
                self.now = tick;
                self.take_change(tick, change.levels);
                next += 1;
            } else {
                self.now = tick;
                return None;
            }
        }
        Some(next)
    }

    /// The tick at which the raster that is being scanned began.
    pub fn start(&self) -> Ticks {
        self.raster.start
    }

    pub fn pop(&mut self) -> Option<Raster> {
        self.finished.pop_front()
    }

    /// Hands back a raster's memory for the next one.
    pub fn recycle(&mut self, raster: Raster) {
        self.spare = Some(raster.frame);
    }

    /// Frees the pixels that hold nothing yet, for a scanner that is put by.
    pub fn shrink(&mut self) {
        self.spare = None;
        if self.row == 0 {
            self.raster.frame = Frame::from_pixels(0, 0, Vec::new());
        }
    }

    /// The first irregularity of the line sync and of the frame sync.
    pub fn irregularities(&self) -> [Option<Irregularity>; 2] {
        [0, 1].map(|sync| self.steadiness[sync].irregularity(self.now))
    }

    /// So that only what comes from now on is judged.
    pub fn forget_faults(&mut self) {
        self.steadiness.iter_mut().for_each(Steadiness::forget);
        self.unknown = None;
    }

    /// Whether hsync has been silent for so long that there is nothing more to learn.
    pub fn has_lost_signal(&self) -> bool {
        self.lines_coasted / 3 > self.size.1
    }

    pub fn unknown(&self) -> Option<(Ticks, Levels)> {
        self.unknown
    }

    fn line_deadline(&self) -> Ticks {
        self.line_start + self.lock.line.period + self.lock.lead_in()
    }

    /// The common case: the run of changes that touch only the colour. Returns how many.
    fn take_colours(&mut self, start: Ticks, changes: &[Change]) -> usize {
        let (Some(levels), true) = (self.levels, self.now >= self.lock.start) else {
            return 0;
        };
        let limit = self.line_deadline().saturating_sub(start);
        let is_special = |change: &Change| {
            (change.levels.0 ^ levels.0) & !Levels::COLOUR != 0 || u64::from(change.offset) >= limit
        };
        let run = &changes[..changes.iter().position(is_special).unwrap_or(changes.len())];
        let shift = start as i64 - self.line_start as i64;
        let timed = |change: &Change| (shift + i64::from(change.offset), change.levels.colour());
        self.line.extend(run.iter().map(timed));
        self.levels = Some(run.last().map_or(levels, |change| change.levels));
        run.len()
    }

    fn take_change(&mut self, tick: Ticks, levels: Levels) {
        let earlier = self.levels.replace(levels).unwrap_or(levels);
        let is_watched = tick + self.lock.lead_in() >= self.lock.start;
        for (sync, pulses) in [self.lock.line, self.lock.frame].iter().enumerate() {
            let pin = [Levels::HSYNC, Levels::VSYNC][sync ^ usize::from(self.lock.swapped)];
            let level = levels.has(pin);
            if !is_watched || level == earlier.has(pin) {
                continue;
            }
            self.steadiness[sync].edge(tick, level);
            if level == pulses.high && sync == 1 {
                self.vsync_edges.push(tick);
            } else if level == pulses.high
                && (tick + self.lock.lead_in() >= self.line_start + pulses.period
                    || self.lines_coasted >= LINES_BEFORE_RELOCKING && tick > self.line_start)
            {
                self.lines_coasted = 0;
                self.end_line(tick);
            }
        }
        let shown = |it: Levels| Colour(it.0 & (Levels::COLOUR | Levels::COLOUR_MISSING));
        self.has_missed_colour |= levels.has(Levels::COLOUR_MISSING);
        if tick <= self.lock.start {
            self.line_colour = shown(levels);
        } else if shown(levels) != shown(earlier) {
            self.line
                .push((tick as i64 - self.line_start as i64, shown(levels)));
        }
        if tick >= self.lock.start && levels.has(UNKNOWN) {
            self.unknown.get_or_insert((tick, levels));
            self.raster.disturbed = true;
        }
    }

    fn end_line(&mut self, end: Ticks) {
        let is_in_line = |edge: &Ticks| edge + self.lock.lead_in() < end;
        let has_vsync = self.vsync_edges.first().is_some_and(is_in_line);
        self.vsync_edges.retain(|edge| !is_in_line(edge));
        let nearly_done = self.row >= self.size.1 - self.size.1 / 8;
        if has_vsync && self.row > 0 && (self.coasting || nearly_done) {
            let done = (self.row * self.size.0) as usize;
            self.raster.frame.pixels_mut()[done..].fill(Colour::BLACK);
            self.raster.disturbed = true;
            self.end_frame(self.line_start);
        }
        if self.row == 0 {
            self.coasting = !has_vsync;
        }
        let length = end - self.line_start;
        self.raster.disturbed |=
            self.coasting || length.abs_diff(self.lock.line.period) > self.grid.jitter;

        let within = self.line.partition_point(|&(tick, _)| tick < length as i64);
        self.paint_row(within);
        if let Some((_, colour)) = self.line.drain(..within).next_back() {
            self.line_colour = colour;
        }
        for (tick, _) in &mut self.line {
            *tick -= length as i64;
        }
        self.line_start = end;
        self.row += 1;
        if self.row == self.size.1 {
            self.end_frame(end);
        }
    }

    fn end_frame(&mut self, end: Ticks) {
        let mut next = blank(self.size, self.spare.take(), end);
        next.lag = self.raster.lag;
        let mut raster = mem::replace(&mut self.raster, next);
        if self.has_missed_colour {
            raster.hatch();
        }
        self.finished.push_back(raster);
        self.row = 0;
    }

    /// Samples the line's first `count` changes into the current row.
    fn paint_row(&mut self, count: usize) {
        if self.raster.frame.size() != self.size {
            self.raster.frame = Frame::filled(self.size, Colour::BLACK);
        }
        let changes = &self.line[..count];
        if self.phase.is_none()
            && let Some((phase, lag)) = find_phase(changes, self.grid.pixel)
        {
            (self.phase, self.raster.lag) = (Some(phase), lag);
        }
        let sample = self.phase.unwrap_or(0.0);
        self.raster.samples.push(self.line_start as f64 + sample);
        let per_tick = 1.0 / self.grid.pixel;
        let (width, first) = (self.size.0 as usize, (self.row * self.size.0) as usize);
        let row = &mut self.raster.frame.pixels_mut()[first..first + width];
        let (mut column, mut colour, mut since) = (0, self.line_colour, 0);
        let flashes = &mut self.raster.flashes;
        let earlier_flashes = flashes.len();
        for &(tick, next_colour) in changes {
            let samples_before = ((tick as f64 - sample) * per_tick + 1.0) as i32;
            let next_column = (samples_before.max(0) as usize).min(width);
            if next_column == column + 1 {
                row[column] = colour;
            } else if next_column > column {
                row[column..next_column].fill(colour);
            } else if self.grid.jitter == 0 && flashes.len() < earlier_flashes + MAX_FLASHES {
                flashes.push(Flash {
                    index: first + column,
                    colour,
                    ticks: (tick - since) as Ticks,
                });
            }
            (column, colour, since) = (next_column, next_colour, tick);
        }
        row[column..].fill(colour);
        // Between two different colours, a third is just the pins settling.
        let unseen = flashes.split_off(earlier_flashes);
        let real = unseen.into_iter().filter(|flash| {
            let column = flash.index - first;
            (1..width).contains(&column)
                && row[column - 1] == row[column]
                && row[column] != flash.colour
        });
        flashes.extend(real.take(MAX_FLASHES.saturating_sub(earlier_flashes)));
    }
}

fn blank(size: (u32, u32), spare: Option<Frame>, start: Ticks) -> Raster {
    Raster {
        frame: spare.unwrap_or_else(|| Frame::filled(size, Colour::BLACK)),
        hatched: None,
        start,
        lag: 0.0,
        samples: Vec::new(),
        flashes: Vec::new(),
        disturbed: false,
    }
}

/// The middle of the longest part of the pixel in which the colour never changes, and the raster's lag.
fn find_phase(changes: &[(i64, Colour)], pixel: f64) -> Option<(f64, f64)> {
    let first = changes.first()?.0 as f64;
    let edge = first - (first / pixel - 0.5).ceil() * pixel;
    let after_edge = |&(tick, _): &(i64, Colour)| (tick as f64 - first) % pixel;
    let phases = changes.iter().map(after_edge).chain([pixel]);
    let gaps = phases.sorted_by(f64::total_cmp).tuple_windows();
    let (from, to) = gaps.max_by(|(a, b), (c, d)| (b - a).total_cmp(&(d - c)))?;
    // Half a tick keeps the sample off any edge, whatever the rounding.
    let sample = (edge + from + (to - from) / 2.0).floor() + 0.5;
    Some((sample, edge / pixel))
}
