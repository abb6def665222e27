//! The frames of a run as a monitor shows them, each with the scene that the lab expects.

use super::dut::Dut;
use super::framing::{Framing, Placement};
use super::mode::Mode;
use super::plan::Plan;
use anyhow::Result;
use lab::judge::Judge;
use lab::{Figure, Scene};
use signal::levels::Batch;
use signal::monitor::{Raster, Scanner};
use signal::units::{Frames, Ticks};
use signal::{Frame, Rect};
use simulation::sim::Drive;
use std::sync::Arc;

pub struct Screen {
    pub dut: Arc<Dut>,
    pub mode: Mode,
    pub scanner: Scanner,
    pub framing: Framing,
    /// The number of the frame that `next` gave last.
    pub number: Frames,
    pub scene: Scene,
    /// Whether the design has had time to act on its inputs.
    pub is_settled: bool,
    /// Red and blue turned out to be the other way round from the guess.
    pub exchanges_colours: bool,
    may_exchange: bool,
    /// Whether the lab's picture is known, and has fixed the framing.
    pub knows_picture: bool,
    /// Whether the rasters hold a picture that is worth judging.
    pub shows_a_picture: bool,
    /// Nothing is lit outside the picture in the raster that `next` gave last.
    is_known_clean: bool,
    is_calibrated: bool,
    frames_seen: Frames,
    /// The frames before it are not judged.
    first_frame: Frames,
    last_frame: Frames,
    settles_at: Frames,
    values: Vec<u64>,
    changes: std::iter::Peekable<std::vec::IntoIter<(Frames, Drive)>>,
    batch: Option<(Batch, usize)>,
}

impl Screen {
    pub fn new(dut: Arc<Dut>, mode: Mode, plan: &Plan) -> Self {
        let values = plan.initial_values(&dut);
        let mut scene = Scene {
            requirements: plan.requirements.clone(),
            ..Scene::default()
        };
        let first_judged = dut.file_model().map(|lab| {
            plan.requirements
                .iter()
                .map(|&index| lab.file.requirements[index].frames.start)
                .min()
        });
        if let Some(lab) = &dut.lab {
            lab.reset(&mut scene);
        }
        // A trace shows nothing of its inputs, so there only `--set` can tell them.
        let knows_inputs = match dut.source.simulator() {
            Some(_) => !dut.may_have_unknown_setting(),
            None => dut.wiring.ports.is_empty() || plan.initial.len() + plan.changes.len() > 0,
        };
        if !plan.is_stimulus {
            scene.inputs = dut.wiring.inputs(&values);
        }
        Self {
            scanner: Scanner::new(mode.lock, mode.grid),
            framing: Framing::new(&mode),
            number: 0,
            scene,
            is_settled: false,
            exchanges_colours: plan.exchanges_colours.unwrap_or(false),
            may_exchange: dut.source.order_is_guessed && plan.exchanges_colours.is_none(),
            knows_picture: knows_inputs && first_judged != Some(None) && dut.judge().is_some(),
            shows_a_picture: mode.shows_a_picture(),
            is_known_clean: false,
            is_calibrated: false,
            frames_seen: 0,
            first_frame: plan.frames.start,
            last_frame: plan.frames.end - 1,
            settles_at: first_judged.flatten().unwrap_or(0),
            values,
            changes: plan.changes.clone().into_iter().peekable(),
            batch: None,
            dut,
            mode,
        }
    }

    pub fn judge(&self) -> Option<Box<dyn Judge>> {
        if self.knows_picture {
            self.dut.judge()
        } else {
            None
        }
    }

    /// The lab's requirement that a wrong pixel in this frame breaks.
    pub fn requirement(&self) -> Option<&str> {
        Some(self.dut.lab.as_ref()?.model.requirement_of(&self.scene))
    }

    pub fn frames_seen(&self) -> Frames {
        self.frames_seen
    }

    pub fn value_of(&self, port: usize) -> u64 {
        self.values[port]
    }

    /// Tells the model of an input that was driven outside the plan.
    pub fn note_drive(&mut self, drive: &Drive) {
        drive.apply(&mut self.values);
    }

    /// The next raster, or `None` once `more` has no further batch.
    pub fn next(
        &mut self,
        mut more: impl FnMut() -> Option<Result<Batch>>,
    ) -> Result<Option<Raster>> {
        let raster = loop {
            if let Some(raster) = self.scanner.pop() {
                break raster;
            }
            let (batch, from) = match self.batch.take() {
                Some(rest) => rest,
                None => match more() {
                    Some(batch) => (batch?, 0),
                    None => return Ok(None),
                },
            };
            self.batch = self.scanner.feed(&batch, from).map(|next| (batch, next));
        };
        self.number = self.frames_seen;
        if self.number + 1 == self.first_frame {
            self.scanner.forget_faults();
        }
        self.frames_seen += 1;
        self.scene.frame = self.number;
        self.advance_scene();
        if !self.knows_picture {
            self.is_known_clean = self.framing.is_fixed() && self.framing.spill(&raster).is_none();
            if !self.is_known_clean {
                self.framing.follow(&raster);
            }
        } else if !self.is_calibrated && self.is_settled {
            if raster.disturbed {
                self.framing.follow(&raster);
            } else {
                self.calibrate(&raster);
            }
        }
        Ok(Some(raster))
    }

    /// Whether the picture's place is known well enough to say what lies outside it.
    pub fn is_framed(&self) -> bool {
        self.is_calibrated || !self.knows_picture
    }

    pub fn placement(&self) -> Placement {
        Placement {
            start: self.framing.origin.into(),
            is_pinned: self.framing.pinned(),
            is_by_content: self.is_calibrated,
        }
    }

    /// Whether the raster that `next` gave last has colour outside the picture.
    pub fn spills(&self, raster: &Raster) -> bool {
        self.is_framed() && !self.is_known_clean && self.framing.spill(raster).is_some()
    }

    fn advance_scene(&mut self) {
        while let Some((_, drive)) = self.changes.next_if(|(frame, _)| *frame <= self.number) {
            drive.apply(&mut self.values);
        }
        if let Some((lab, build)) = self.dut.lab.as_ref().zip(self.dut.build()) {
            let inputs = self.dut.wiring.inputs(&self.values);
            let changed = lab.inputs.iter().filter(|input| {
                inputs.get(&input.name).copied().unwrap_or(0) != self.scene.input(&input.name)
            });
            let settling = changed
                .map(|input| self.dut.settling_frames(input.width))
                .max();
            self.settles_at = self.settles_at.max(self.number + settling.unwrap_or(0));
            self.scene.inputs = inputs;
            lab.end_frame(
                &mut self.scene,
                build,
                self.frames_seen * build.clocks_a_frame() - 1,
            );
        }
        self.is_settled = self.number >= self.settles_at.min(self.last_frame);
    }

    /// Chooses the place, and the colour order if that was a guess, that leave least to explain.
    fn calibrate(&mut self, raster: &Raster) {
        self.framing.follow(raster);
        let (Some(lab), true) = (&self.dut.lab, self.framing.is_lit()) else {
            return;
        };
        self.is_calibrated = true;
        let may_exchange = self.may_exchange;
        if self.framing.pinned() == [true; 2] && !may_exchange {
            return;
        }
        let places = self.framing.candidates(content_of(
            &lab.model.paint(&self.scene, self.mode.timing.size()),
        ));
        let orders = if may_exchange {
            vec![false, true]
        } else {
            vec![self.exchanges_colours]
        }
        .into_iter();
        let mut tried = Vec::new();
        for (exchanged, origin) in
            orders.flat_map(|exchanged| places.iter().map(move |&origin| (exchanged, origin)))
        {
            (self.framing.origin, self.exchanges_colours) = (origin, exchanged);
            let picture = self.picture(raster);
            let judgement = self
                .judge()
                .map(|mut judge| judge.glance(&self.scene, &picture))
                .unwrap_or_default();
            let faults: usize = judgement
                .findings
                .iter()
                .map(|finding| finding.aspects.len())
                .sum();
            let pairs = judgement
                .expected
                .iter()
                .flat_map(|expected| expected.pixels().iter().zip(picture.pixels()));
            let wrong_pixels = pairs
                .filter(|(expected, actual)| expected != actual)
                .count();
            // A small offset is likelier than a misplaced object, and a large one less likely.
            let offset = match self.framing.offset() {
                (0, 0) => 0,
                (-2..=2, -1..=1) => 9,
                _ => 11,
            };
            let cost =
                10 * (faults as u32 + u32::from(self.framing.spill(raster).is_some())) + offset;
            // Between equals, the order of the colours that leaves most of the picture right.
            let is_mostly_wrong = 2 * wrong_pixels > picture.pixels().len();
            tried.push(((cost, is_mostly_wrong), origin, exchanged));
            if cost == 0 {
                break;
            }
        }
        if let Some(best) = tried.into_iter().min_by_key(|(cost, ..)| *cost) {
            (_, self.framing.origin, self.exchanges_colours) = best;
        }
    }

    pub fn tick_of(&self, raster: &Raster, (x, y): (u32, u32)) -> Ticks {
        raster.start
            + (raster.index(self.framing.origin, x, y) as f64 * self.mode.grid.pixel) as Ticks
    }

    pub fn picture(&self, raster: &Raster) -> Frame {
        self.crop(raster, self.mode.timing.size())
    }

    /// The whole raster, with the picture at its top left.
    pub fn whole(&self, raster: &Raster) -> Frame {
        self.crop(raster, raster.size())
    }

    fn crop(&self, raster: &Raster, size: (u32, u32)) -> Frame {
        let mut frame = raster.crop(self.framing.origin, size);
        if self.exchanges_colours {
            for colour in frame.pixels_mut() {
                *colour = colour.with_red_and_blue_exchanged();
            }
        }
        frame
    }
}

/// The rectangle around everything that is unlike the picture's corner.
fn content_of(picture: &Frame) -> Option<Rect> {
    Figure::of(picture, picture.pixel(0, 0), !0).bounds()
}
