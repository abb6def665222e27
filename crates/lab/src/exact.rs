//! Comparing a picture with the model's, pixel for pixel.

use super::judge::{Judge, Judgement};
use super::{Lab, Scene, difference};
use diagnostics::{Aspect, Code};
use signal::Frame;
use std::sync::Arc;

pub struct Exact {
    pub lab: Arc<Lab>,
    painted: Option<(Scene, Frame)>,
}

impl Exact {
    pub fn new(lab: Arc<Lab>) -> Self {
        Self { lab, painted: None }
    }
}

impl Judge for Exact {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let (lab, mut judgement) = (&self.lab, Judgement::default());
        let is_stale = |(painted, _): &mut (Scene, Frame)| !lab.look_alike(painted, scene);
        self.painted.take_if(is_stale);
        let paint = || (scene.clone(), lab.model.paint(scene, picture.size()));
        let (_, model) = self.painted.get_or_insert_with(paint);
        let aspects = Aspect::of_labels(&[lab.model.requirement_of(scene)]);
        if model.same_as(picture) {
            judgement.tested = aspects;
        } else if let Some(wrong) = difference(model, picture) {
            judgement.add(wrong.error(Code::Pixel, "").about(&aspects), model.clone());
        }
        judgement
    }
}
