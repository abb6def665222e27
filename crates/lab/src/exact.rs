//! Comparing a picture with the model's, pixel for pixel.

use super::judge::{Judge, Judgement};
use super::{Lab, Scene, difference};
use diagnostics::Code;
use signal::{Colour, Frame};
use std::sync::Arc;

pub struct Exact {
    pub lab: Arc<Lab>,
    /// The bits of a colour that the lab prescribes. A board with more colour pins may put what
    /// it likes on the rest.
    pub mask: u32,
    /// The design's bits of red, green and blue.
    pub depth: [u32; 3],
    painted: Option<(Scene, Frame)>,
}

impl Exact {
    pub fn new(lab: Arc<Lab>, depth: [u32; 3]) -> Self {
        let [red, green, blue] = [0, 1, 2].map(|channel| {
            let has_more = depth[channel] > lab.depth[channel];
            !u8::MAX.unbounded_shr(if has_more { lab.depth[channel] } else { 8 })
        });
        Self {
            lab,
            depth,
            mask: Colour::rgb(red, green, blue).0,
            painted: None,
        }
    }

    /// Whether the picture is the model's for a scene.
    pub fn is_picture_of(&self, scene: &Scene, picture: &Frame) -> bool {
        let model = self.lab.model.paint(scene, picture.size());
        picture::corrected(&model, picture, self.mask, &|_, _| false).same_as(picture)
    }

    /// `also_right` may allow, in column x, a colour that is not the model's.
    pub fn compare(
        &mut self,
        scene: &Scene,
        picture: &Frame,
        also_right: impl Fn(u32, Colour) -> bool,
    ) -> Judgement {
        let (lab, mask, size) = (&self.lab, self.mask, picture.size());
        let is_stale = |(painted, _): &mut (Scene, Frame)| !lab.look_alike(painted, scene);
        self.painted.take_if(is_stale);
        let paint = || (scene.clone(), lab.model.paint(scene, size));
        let (_, model) = self.painted.get_or_insert_with(paint);
        let label = lab.model.requirement_of(scene);
        let mut judgement = Judgement::testing(&[(label, true)]);
        if model.same_as(picture) {
            return judgement;
        }
        let expected = picture::corrected(model, picture, mask, &also_right);
        if let Some(wrong) = difference(&expected, picture) {
            judgement.tested.clear();
            judgement.add(wrong.error(Code::Pixel, "").against(&[label]), expected);
        }
        judgement
    }
}

impl Judge for Exact {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        self.compare(scene, picture, |_, _| false)
    }
}
