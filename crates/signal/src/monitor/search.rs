//! Finding the syncs: their periods, pulse widths and polarities, and where frames start.

use crate::levels::{Batch, Levels};
use crate::units::Ticks;
use itertools::Itertools;

/// Edges of the line sync that may still be part of power-up and reset.
const START_UP_EDGES: usize = 6;
/// Two frames of the tallest picture, even if its line counter overflows 12 bits.
const MAX_EDGES: usize = 2 * 9000;
/// Edges of the frame sync after which it is as clear as it will get.
const ENOUGH_FRAME_EDGES: usize = 14;

/// The usual pulse of one sync, in ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pulses {
    pub high: bool,
    pub period: Ticks,
    pub width: Ticks,
    /// These differ from the above when the pixel is not a whole number of clocks.
    pub mean_period: f64,
    pub mean_width: f64,
    /// Whether nearly all pulses are like this, so that it means something.
    pub typical: bool,
}

/// Both syncs, found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lock {
    pub line: Pulses,
    pub frame: Pulses,
    /// The leading edge of hsync at which frame 0 starts.
    pub start: Ticks,
    /// Ticks from there to the leading edge of vsync.
    pub vsync_delay: i64,
    /// The greatest common divisor of the times between changes.
    pub grain: Ticks,
    /// The line sync is on the vsync pin, and the other way round.
    pub swapped: bool,
    /// Ticks from `start` to the first pixel, by HDMI's data enable.
    pub enable_delay: Option<Ticks>,
}

impl Lock {
    pub fn lines(&self) -> f64 {
        self.frame.mean_period / self.line.mean_period
    }

    /// A vsync edge this long before an hsync edge belongs to the line which that edge starts.
    /// It is more than any front porch and less than any picture.
    pub(super) fn lead_in(&self) -> Ticks {
        self.line.period / 8
    }

    /// A lock for showing what can be shown when a sync is missing, assuming frames of `lines`.
    pub fn improvised(activity: &SyncActivity, lines: u32) -> Option<Self> {
        let scaled = |pulses: Pulses, factor: f64| Pulses {
            period: (pulses.mean_period * factor).round().max(1.0) as u64,
            mean_period: pulses.mean_period * factor,
            ..pulses
        };
        let (line, frame) = match activity.pulses {
            [Some(line), _] => (line, scaled(line, lines.into())),
            [None, Some(frame)] => (scaled(frame, 1.0 / f64::from(lines)), frame),
            [None, None] => return None,
        };
        Some(Self {
            line,
            frame,
            start: activity.first_pulse,
            grain: 1,
            ..Self::default()
        })
    }
}

/// What was seen when there was no lock. Arrays hold hsync, then vsync.
#[derive(Clone, Copy, Debug)]
pub struct SyncActivity {
    pub pulses: [Option<Pulses>; 2],
    pub edges: [usize; 2],
    pub final_levels: [bool; 2],
    pub unknown: [bool; 2],
    first_pulse: Ticks,
    pub ticks: Ticks,
    pub grain: Ticks,
}

#[derive(Clone, Copy)]
struct Edge {
    tick: Ticks,
    rising: bool,
}

/// Collects sync edges until it has seen a whole frame.
#[derive(Default)]
pub struct Search {
    edges: [Vec<Edge>; 2],
    enable_rises: Vec<Ticks>,
    last: Option<(Ticks, Levels)>,
    first_tick: Ticks,
    end: Ticks,
    grain: Ticks,
}

impl Search {
    pub fn feed(&mut self, batch: &Batch) {
        for (tick, levels) in batch.timed() {
            let Some((earlier_tick, earlier)) = self.last.replace((tick, levels)) else {
                self.first_tick = tick;
                continue;
            };
            let gap = tick - earlier_tick;
            // Reset is often released between clock edges, which would spoil the grain.
            if gap != self.grain && self.edges.iter().any(|e| e.len() >= START_UP_EDGES) {
                self.grain = gcd(self.grain, gap);
            }
            if levels.has(Levels::ENABLE) && !earlier.has(Levels::ENABLE) {
                self.enable_rises.push(tick);
            }
            for (edges, pin) in self.edges.iter_mut().zip([Levels::HSYNC, Levels::VSYNC]) {
                let rising = levels.has(pin);
                if rising != earlier.has(pin) {
                    edges.push(Edge { tick, rising });
                }
            }
        }
        self.end = batch.end;
    }

    /// Whether either sync keeps pulsing.
    pub fn is_alive(&self) -> bool {
        self.edges.iter().any(|edges| edges.len() >= 64)
    }

    /// Whether more of the signal could not change the answer.
    pub fn is_done(&self) -> bool {
        let (line_edges, frame_edges, _) = self.settled_edges();
        let repeats = |level| {
            let widths = lengths(frame_edges, level).collect_tuple();
            widths.is_some_and(|(first, second)| first == second)
        };
        let is_a_picture = |lock: Lock| lock.lines() > 200.0;
        let plausible = (repeats(true) || repeats(false)) && self.lock().is_some_and(is_a_picture);
        let is_clear = frame_edges.len() >= ENOUGH_FRAME_EDGES && !line_edges.is_empty();
        plausible || is_clear || line_edges.len() >= MAX_EDGES
    }

    pub fn finish(&self) -> Result<Lock, Box<SyncActivity>> {
        self.lock().ok_or_else(|| Box::new(self.activity()))
    }

    /// The edges of the line sync and of the frame sync after start-up, and whether they are swapped.
    fn settled_edges(&self) -> (&[Edge], &[Edge], bool) {
        let [hsync, vsync] = &self.edges;
        let swapped = vsync.len() > 16 * hsync.len().max(4);
        let [line, frame] = [swapped, !swapped].map(|is_vsync| &self.edges[usize::from(is_vsync)]);
        let Some(settled) = line.get(START_UP_EDGES - 1) else {
            return (&[], frame, swapped);
        };
        let early = frame.partition_point(|edge| edge.tick <= settled.tick);
        (&line[START_UP_EDGES - 2..], &frame[early..], swapped)
    }

    fn lock(&self) -> Option<Lock> {
        let (line_edges, frame_edges, swapped) = self.settled_edges();
        let grain = self.grain.max(1);
        let (line, _) = measure(line_edges, grain, 0)?;
        let (frame, vsync) = measure(frame_edges, grain, line.period / 4)?;
        let mut lock = Lock {
            line,
            frame,
            grain,
            swapped,
            ..Lock::default()
        };
        let latest = vsync + lock.lead_in();
        let is_start = |edge: &&Edge| edge.rising == line.high && edge.tick <= latest;
        let hsync = line_edges.iter().rfind(is_start).map_or(vsync, |e| e.tick);
        // If hsync pauses around vsync, count on from its last pulse.
        lock.start = hsync + (latest - hsync) / line.period * line.period;
        lock.vsync_delay = vsync as i64 - lock.start as i64;
        // The second line is asked, since a late step of the line count can clip the first.
        let mut rises = self.enable_rises.iter().filter(|&&rise| rise > lock.start);
        lock.enable_delay = rises
            .nth(1)
            .and_then(|rise| (rise - lock.start).checked_sub(line.period));
        Some(lock)
    }

    fn activity(&self) -> SyncActivity {
        let levels = self.last.map_or(Levels::default(), |(_, levels)| levels);
        let grain = self.grain.max(1);
        // The first edge may be the one that reset makes.
        let after_reset = |edges: &Vec<Edge>| measure(edges.get(1..)?, grain, 0);
        let measured = self.edges.each_ref().map(after_reset);
        SyncActivity {
            pulses: measured.map(|found| found.map(|(pulses, _)| pulses)),
            edges: self.edges.each_ref().map(Vec::len),
            final_levels: [Levels::HSYNC, Levels::VSYNC].map(|pin| levels.has(pin)),
            unknown: [Levels::HSYNC_UNKNOWN, Levels::VSYNC_UNKNOWN].map(|pin| levels.has(pin)),
            first_pulse: measured.iter().flatten().next().map_or(0, |found| found.1),
            ticks: self.end.saturating_sub(self.first_tick),
            grain,
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if a == 0 { b } else { gcd(b % a, a) }
}

/// How long each stay at `level` lasts.
fn lengths(edges: &[Edge], level: bool) -> impl Iterator<Item = u64> {
    let stays = edges.windows(2).filter(move |pair| pair[0].rising == level);
    stays.map(|pair| pair[1].tick - pair[0].tick)
}

/// The usual pulse and the first one's leading edge. Pulses narrower than `glitch` are left out,
/// unless there are no others.
fn measure(edges: &[Edge], grain: Ticks, glitch: Ticks) -> Option<(Pulses, u64)> {
    let median = |level| {
        let stays = lengths(edges, level).sorted_unstable().collect_vec();
        stays.get(stays.len() / 2).copied()
    };
    let high = median(true)? < median(false)?;
    let has_pulses = lengths(edges, high).any(|width| width >= glitch);
    let glitch = if has_pulses { glitch } else { 0 };
    let width_at = |index: usize| Some(edges.get(index + 1)?.tick - edges[index].tick);
    let is_wide = |at: usize| width_at(at).is_none_or(|width| width >= glitch);
    let leading = (0..edges.len()).filter(|&at| edges[at].rising == high && is_wide(at));
    let starts = leading.clone().map(|at| edges[at].tick).collect_vec();
    let periods = starts.windows(2).map(|pair| pair[1] - pair[0]);
    let (period, mean_period, usual_period) = usual(periods, grain)?;
    let (width, mean_width, usual_width) = usual(leading.filter_map(width_at), grain)?;
    let pulses = Pulses {
        high,
        period,
        width,
        mean_period,
        mean_width,
        typical: usual_period && usual_width,
    };
    Some((pulses, starts[0]))
}

/// The commonest value, the mean of those within `grain` of it, and whether three in four are.
fn usual(values: impl Iterator<Item = u64>, grain: Ticks) -> Option<(u64, f64, bool)> {
    let values = values.sorted_unstable().collect_vec();
    let (_, &mode) = values.iter().dedup_with_count().max()?;
    let near = values.iter().filter(|value| value.abs_diff(mode) <= grain);
    let (sum, count) = (near.clone().sum::<u64>(), near.count());
    let is_typical = 4 * count >= 3 * values.len();
    Some((mode, sum as f64 / count as f64, is_typical))
}
