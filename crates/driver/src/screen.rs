//! The frames of a run as a monitor shows them, each with the scene that the lab expects.

use crate::framing::{Framing, Placement};
use crate::{Dut, Mode, Plan};
use anyhow::Result;
use itertools::Itertools;
use lab::judge::Judge;
use lab::{Case, Figure, Input, Scene};
use signal::Frame;
use signal::levels::Batch;
use signal::monitor::{Raster, Scanner};
use signal::units::{Frames, Ticks};
use std::sync::Arc;

#[derive(Clone)]
pub struct Screen {
    pub dut: Arc<Dut>,
    pub mode: Mode,
    pub plan: Plan,
    pub scanner: Scanner,
    pub framing: Framing,
    /// That of the frame that `next` gave last, with its number.
    pub scene: Scene,
    /// Red and blue turned out to be the other way round from the guess.
    pub exchanges_colours: bool,
    /// Whether the lab has something to say of the picture.
    pub knows_picture: bool,
    /// A raster so far has had unknown pixels.
    pub has_unknown_pixels: bool,
    /// The lab's word includes where things are, and so fixes the framing.
    knows_places: bool,
    /// Nothing is lit outside the picture in the raster that `next` gave last.
    is_known_clean: bool,
    is_calibrated: bool,
    pub(crate) frames_seen: Frames,
    settles_at: Frames,
    /// Each port's.
    pub(crate) values: Vec<u64>,
    batch: Option<(Batch, usize)>,
}

impl Screen {
    pub fn new(dut: &Arc<Dut>, mode: &Mode, plan: &Plan) -> Self {
        let (values, mut scene) = (plan.initial_values(dut), Scene::default());
        scene.cases.clone_from(&plan.cases);
        if let Some(lab) = &dut.lab {
            lab.reset(&mut scene);
        }
        if !plan.is_stimulus {
            scene.inputs = dut.wiring.inputs(&values);
        }
        // A trace shows nothing of its inputs, so there only `--set` can tell them.
        let knows_inputs = match dut.source.simulator() {
            Some(_) => !dut.may_have_unknown_setting(),
            None => dut.wiring.ports.is_empty() || plan.initial.len() + plan.changes.len() > 0,
        };
        let cases = plan.cases.iter().map(|&index| &dut.cases()[index]);
        let mut judged = cases.filter(|case| case.judges_the_picture());
        let first_judged = judged.clone().map(|case| case.frames.start).min();
        let (is_judged, has_places) = match dut.file_model() {
            Some(lab) if lab.painter.is_some() && plan.cases.is_empty() => {
                let has_claims = dut.cases().iter().any(Case::judges_the_picture);
                (has_claims, has_claims)
            }
            Some(lab) => (
                first_judged.is_some(),
                judged.any(|it| lab.fixes_a_place(it)),
            ),
            None => (dut.lab.is_some(), true),
        };
        let knows_picture = knows_inputs && is_judged;
        Self {
            dut: dut.clone(),
            mode: mode.clone(),
            plan: plan.clone(),
            scanner: Scanner::new(mode.lock, mode.grid),
            framing: Framing::new(mode),
            scene,
            exchanges_colours: plan.exchanges_colours.unwrap_or(false),
            knows_picture,
            knows_places: knows_picture && has_places,
            has_unknown_pixels: false,
            is_known_clean: false,
            is_calibrated: false,
            frames_seen: 0,
            settles_at: first_judged.unwrap_or(0),
            values,
            batch: None,
        }
    }

    pub fn judge(&self) -> Option<Box<dyn Judge>> {
        self.knows_picture.then(|| self.dut.judge())?
    }

    /// The lab's requirement that a wrong pixel in this frame breaks.
    pub fn requirement(&self) -> Option<&str> {
        Some(self.dut.lab.as_ref()?.model.requirement_of(&self.scene))
    }

    /// Whether the design has had time to act on its inputs.
    pub fn is_settled(&self) -> bool {
        self.scene.frame >= self.settles_at.min(self.plan.frames.end.saturating_sub(1))
    }

    /// The next raster, or `None` once `more` has no further batch.
    pub fn next(&mut self, more: impl FnMut() -> Option<Result<Batch>>) -> Result<Option<Raster>> {
        let Some(raster) = self.scan(more)? else {
            return Ok(None);
        };
        self.advance_scene();
        if self.frames_seen == self.plan.frames.start {
            self.scanner.forget_faults();
        }
        self.has_unknown_pixels |= raster.hatched.is_some();
        if raster.hatched.is_some() && self.is_settled() {
            (self.knows_picture, self.knows_places) = (false, false);
        }
        if !self.knows_places {
            self.is_known_clean = self.framing.is_fixed() && self.framing.spill(&raster).is_none();
            if !self.is_known_clean {
                self.framing.follow(&raster);
            }
        }
        if self.knows_picture && !self.is_calibrated && self.is_settled() {
            self.framing.follow(&raster);
            self.is_calibrated = !raster.disturbed && self.framing.is_lit();
            if self.is_calibrated
                && let Some(best) = self.best_fit(&raster)
            {
                (self.exchanges_colours, self.framing.origin) = best;
            }
        }
        Ok(Some(raster))
    }

    fn scan(&mut self, mut more: impl FnMut() -> Option<Result<Batch>>) -> Result<Option<Raster>> {
        loop {
            if let Some(raster) = self.scanner.pop() {
                return Ok(Some(raster));
            }
            if self.batch.is_none() {
                self.batch = more().transpose()?.map(|batch| (batch, 0));
            }
            let Some((batch, from)) = self.batch.take() else {
                return Ok(None);
            };
            self.batch = self.scanner.feed(&batch, from).map(|next| (batch, next));
        }
    }

    /// Whether the picture's place is known well enough to say what lies outside it.
    pub fn is_framed(&self) -> bool {
        self.is_calibrated || !self.knows_places
    }

    pub fn placement(&self) -> Placement {
        Placement {
            start: self.framing.origin.into(),
            is_pinned: self.framing.pinned(),
            is_by_content: self.is_calibrated && self.knows_places,
        }
    }

    /// Whether the raster that `next` gave last has colour outside the picture.
    pub fn spills(&self, raster: &Raster) -> bool {
        self.is_framed() && !self.is_known_clean && self.framing.spill(raster).is_some()
    }

    fn advance_scene(&mut self) {
        let (dut, scene) = (&self.dut, &mut self.scene);
        scene.frame = self.frames_seen;
        self.frames_seen += 1;
        for (_, drive) in self.plan.changes.iter().filter(|at| at.0 == scene.frame) {
            drive.apply(&mut self.values);
        }
        if let (Some(lab), Some(build)) = (&dut.lab, dut.build()) {
            let before = std::mem::replace(&mut scene.inputs, dut.wiring.inputs(&self.values));
            // A design may latch a switch once a frame, and debounce a button. A case allows for that itself.
            if dut.built_in_file().is_some() && scene.cases.is_empty() {
                let has_changed =
                    |it: &&Input| *before.get(&it.name).unwrap_or(&0) != scene.input(&it.name);
                for input in lab.inputs.iter().filter(has_changed) {
                    let settling = if input.width == 1 { 3 } else { 2 };
                    self.settles_at = self.settles_at.max(scene.frame + settling);
                }
            }
            lab.end_frame(scene, build, self.frames_seen * build.clocks_a_frame() - 1);
        }
    }

    /// Tries the places, and the colour orders if that was a guess, for what leaves least to explain.
    fn best_fit(&mut self, raster: &Raster) -> Option<(bool, (i32, i32))> {
        let orders = match self.plan.exchanges_colours {
            None if self.dut.source.order_is_guessed => vec![false, true],
            _ if self.framing.pinned() == [true; 2] => return None,
            _ => vec![self.exchanges_colours],
        };
        let model = &self.dut.lab.as_ref()?.model;
        let expected = model.paint(&self.scene, self.mode.timing.size());
        let content = Figure::of(&expected, expected.pixel(0, 0)).bounds();
        let mut places = vec![self.framing.origin];
        if self.knows_places {
            places = self.framing.candidates(content);
        }
        let mut tried = Vec::new();
        for choice in orders.into_iter().cartesian_product(places) {
            (self.exchanges_colours, self.framing.origin) = choice;
            let misfit = self.misfit(raster)?;
            tried.push((misfit, choice));
            if misfit.0 == 0 {
                break;
            }
        }
        Some(tried.into_iter().min_by_key(|(misfit, _)| *misfit)?.1)
    }

    /// How much there is to explain as it is framed now and, to choose between equals, whether most of
    /// the picture is wrong.
    fn misfit(&self, raster: &Raster) -> Option<(usize, bool)> {
        let picture = self.picture(raster);
        let judgement = self.judge()?.glance(&self.scene, &picture);
        let faults = judgement.findings.iter().flat_map(|found| &found.aspects);
        let faults = faults.count() + usize::from(self.framing.spill(raster).is_some());
        // A small offset is likelier than a misplaced object, and a large one less likely.
        let offset = match self.framing.offset() {
            (0, 0) => 0,
            (-2..=2, -1..=1) => 9,
            _ => 11,
        };
        let wrong = judgement
            .expected
            .map_or(0, |it| it.pixels_unlike(&picture));
        Some((10 * faults + offset, 2 * wrong > picture.pixels().len()))
    }

    pub fn tick_of(&self, raster: &Raster, (x, y): (u32, u32)) -> Ticks {
        let index = raster.index(self.framing.origin, x, y);
        raster.start + (index as f64 * self.mode.grid.pixel) as Ticks
    }

    /// The middle of the first pixel of the picture that `next` will give.
    pub fn coming_tick(&self) -> Ticks {
        let (across, down) = self.framing.origin;
        let across = (f64::from(across) + 0.5) * self.mode.grid.pixel;
        let down = f64::from(down) * self.mode.lock.line.mean_period;
        self.scanner.start() + (across + down) as Ticks
    }

    pub fn picture(&self, raster: &Raster) -> Frame {
        self.crop(raster, self.mode.timing.size())
    }

    /// So much of the raster, with the picture at its top left.
    pub fn crop(&self, raster: &Raster, size: (u32, u32)) -> Frame {
        let mut frame = raster.crop(self.framing.origin, size);
        if self.exchanges_colours {
            frame.exchange_red_and_blue();
        }
        frame
    }
}
