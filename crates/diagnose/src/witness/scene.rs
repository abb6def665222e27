//! A few pixels of a run, played by the interpreter: as they were, or with something changed.

use super::Verdict;
use circuit::{Change, Machine, NodeId};
use diagnostics::Finding;
use driver::{Mode, Placement};
use signal::monitor::Scanner;
use signal::units::{Frames, Ticks};
use simulation::design::{Elaboration, Probe};
use simulation::sim::Script;
use std::cell::RefCell;

/// So many before its moment, and in all.
pub const PIXELS: (u32, u32) = (4, 10);

/// Which pixel is drawn when.
pub struct Beam<'a> {
    pub mode: &'a Mode,
    /// From a raster's start to its picture's, in pixels.
    origin: f64,
}

impl<'a> Beam<'a> {
    pub fn new(mode: &'a Mode, placement: Option<Placement>) -> Self {
        let usual = mode.axes().map(|(_, it)| (it.pulse + it.back_porch) as i32);
        let [x, y] = placement.map_or(usual, |it| it.start);
        let width = Scanner::size(&mode.lock, &mode.grid).0 as i32;
        let origin = (y * width + x).into();
        Self { mode, origin }
    }

    /// Early in a frame's picture, and away from its edges.
    pub fn top_of(&self, frame: Frames) -> Ticks {
        let (lock, x) = (&self.mode.lock, f64::from(self.mode.timing.size().0) * 0.45);
        let within = (self.origin + x) * self.mode.grid.pixel + lock.line.mean_period;
        lock.start + (frame as f64 * lock.frame.mean_period + within) as Ticks
    }

    /// Whether a scene that starts then has no visible pixel.
    pub fn is_blank_from(&self, tick: Ticks) -> bool {
        let last = tick + (f64::from(PIXELS.1) * self.mode.grid.pixel) as Ticks;
        self.place_of(tick).1.or(self.place_of(last).1).is_none()
    }

    /// The frame, unless it is before the first, and the pixel, if it is a visible one.
    fn place_of(&self, tick: Ticks) -> (Option<Frames>, Option<(u32, u32)>) {
        let Mode {
            lock, grid, timing, ..
        } = self.mode;
        let since = tick as f64 - lock.start as f64;
        let pixels = since.rem_euclid(lock.frame.mean_period) / grid.pixel - self.origin;
        let line = Scanner::size(lock, grid).0;
        let (x, y) = (pixels as u32 % line, pixels as u32 / line);
        let is_visible = pixels >= 0.0 && x < timing.size().0 && y < timing.size().1;
        let frame = (since / lock.frame.mean_period) as Frames;
        (
            (since >= 0.0).then_some(frame),
            is_visible.then_some((x, y)),
        )
    }
}

pub struct Scene<'a> {
    elaboration: &'a Elaboration<'a>,
    beam: &'a Beam<'a>,
    run: (&'a Probe<'a>, &'a Script),
    /// One for each period of the fastest clock. Even to evaluate changes a machine.
    states: Vec<RefCell<Machine<'a>>>,
    pub states_a_pixel: usize,
}

impl<'a> Scene<'a> {
    pub fn play(
        elaboration: &'a Elaboration<'a>,
        beam: &'a Beam<'a>,
        run: (&'a Probe<'a>, &'a Script),
        first: Machine<'a>,
    ) -> Self {
        let periods = beam.mode.grid.pixel / first.period() as f64;
        let states_a_pixel = periods.round().max(1.0) as usize;
        let states = vec![first.into()];
        let mut scene = Self {
            elaboration,
            beam,
            run,
            states,
            states_a_pixel,
        };
        scene.states = scene.replay(PIXELS.1, &[], |state| state.clone().into());
        scene
    }

    /// What `look` sees in each state of so many pixels, with changes from some states on.
    pub fn replay<T>(
        &self,
        pixels: u32,
        changes: &[(usize, NodeId, Change)],
        look: impl Fn(&mut Machine<'a>) -> T,
    ) -> Vec<T> {
        let (mut machine, (probe, script)) = (self.states[0].borrow().clone(), self.run);
        let state = |number| {
            for &(_, node, change) in changes.iter().filter(|it| it.0 == number) {
                machine.alter(node, change);
                machine.follow();
            }
            let (seen, end) = (look(&mut machine), machine.now() + machine.period());
            probe.run(&mut machine, script, end);
            seen
        };
        (0..pixels as usize * self.states_a_pixel)
            .map(state)
            .collect()
    }

    /// The same, as it was.
    pub fn each<T>(&self, look: impl Fn(&mut Machine<'a>) -> T) -> Vec<T> {
        Vec::from_iter(self.states.iter().map(|it| look(&mut it.borrow_mut())))
    }

    pub fn values(&self, node: NodeId) -> Vec<Option<u128>> {
        self.each(|state| state.evaluate(node))
    }

    /// The state of the first visible pixel, from frame 0 on, to which these changes give another colour.
    pub fn first_recoloured(&self, changes: &[(usize, NodeId, Change)]) -> Option<usize> {
        self.beam.place_of(self.tick_of(0)).0?;
        let colour = |state: &mut Machine| self.elaboration.colour(state);
        let (old, new) = (self.each(colour), self.replay(PIXELS.1, changes, colour));
        let is_unlike = |at: usize| {
            old[at].zip(new[at]).is_some_and(|(a, b)| a != b) && self.pixel_of(at).is_some()
        };
        // What lasts only part of a pixel is no more than the logic settling.
        let mut states = 0..=old.len() - self.states_a_pixel;
        let first = states.find(|&at| (at..at + self.states_a_pixel).all(is_unlike))?;
        Some(first + self.states_a_pixel / 2)
    }

    /// The pins took a state's values at the last edge before it.
    fn tick_of(&self, state: usize) -> Ticks {
        let first = self.states[0].borrow();
        (first.now() + state as Ticks * first.period()).saturating_sub(1)
    }

    pub fn pixel_of(&self, state: usize) -> Option<(u32, u32)> {
        self.beam.place_of(self.tick_of(state)).1
    }

    /// The finding, with the frame of this state and, if it `is_seen` there, its pixel.
    pub fn witness(&self, mut finding: Finding, state: usize, is_seen: bool) -> Option<Verdict> {
        let tick = self.tick_of(state);
        let (frame, pixel) = self.beam.place_of(tick);
        finding.pixel = pixel.filter(|_| is_seen);
        let frame = frame.map_or("before frame 0".to_owned(), |it| format!("frame {it}"));
        let pixel = finding.pixel.map(|(x, y)| format!("pixel {x},{y}"));
        finding.circumstances.push(frame);
        finding.circumstances.extend(pixel);
        Some(Verdict::Guilty(finding.when(tick).into()))
    }
}
