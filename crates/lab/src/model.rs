//! A lab's model: the picture for each state, and the stimulus that takes a design through them.

use crate::judge::Judge;
use crate::{Build, Exact, FileModel, Lab};
use signal::{Frame, Point};
use std::collections::BTreeMap;
use std::sync::Arc;

pub trait Model: Send + Sync + std::panic::RefUnwindSafe {
    /// The picture, given its width and height.
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame;

    /// The label of the requirement that a wrong pixel in this scene breaks.
    fn requirement_of(&self, scene: &Scene) -> &str;

    /// The one that is nearest to someone else's, where several are right.
    fn paint_like(&self, scene: &Scene, picture: &Frame) -> Frame {
        self.paint(scene, picture.size())
    }

    fn stimulus(&self, build: &Build) -> Vec<Scenario>;

    /// What judges a design's pictures, given the bits of its red, green and blue.
    fn judge(&self, lab: Arc<Lab>, _depth: [u32; 3]) -> Box<dyn Judge> {
        Box::new(Exact::new(lab))
    }

    /// Where the moving object is after reset.
    fn start(&self) -> Point {
        (0, 0)
    }

    /// Where it is next frame, given the scene on a frame's last clock and the clocks since reset.
    fn next_position(&self, scene: &Scene, _build: &Build, _clocks: u64) -> Point {
        scene.position
    }

    /// Whether this scene shows it.
    fn shows_motion(&self, _scene: &Scene) -> bool {
        true
    }

    /// The file and the frames, if the lab has those in place of code.
    fn file_model(&self) -> Option<&Arc<FileModel>> {
        None
    }
}

/// Everything that a picture depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scene {
    pub inputs: BTreeMap<String, u32>,
    /// The inputs as they were when the last frame ended.
    pub earlier_inputs: BTreeMap<String, u32>,
    pub position: Point,
    pub frame: u64,
    /// The cases of a lab file that the run is for.
    pub cases: Vec<usize>,
}

impl Scene {
    pub fn input(&self, name: &str) -> u32 {
        self.inputs.get(name).copied().unwrap_or(0)
    }

    pub fn newly_pressed(&self, name: &str) -> bool {
        self.input(name) == 1 && self.earlier_inputs.get(name) != Some(&1)
    }
}

/// A run of our RTL from reset. Its first picture should be lit, to show where the picture is.
pub type Scenario = Vec<Step>;

/// Changes some inputs, then holds them.
#[derive(Clone, Debug)]
pub struct Step {
    pub inputs: Vec<(&'static str, u32)>,
    pub frames: u32,
    /// The name of the golden frame that its last frame is.
    pub golden: Option<String>,
}

impl Step {
    pub fn set(inputs: &[(&'static str, u32)]) -> Self {
        Self {
            inputs: inputs.to_vec(),
            frames: 1,
            golden: None,
        }
    }

    /// Holds these of the four direction buttons, and releases the others.
    pub fn press(buttons: &[&str]) -> Self {
        Self::set(&["up", "down", "left", "right"].map(|b| (b, u32::from(buttons.contains(&b)))))
    }

    pub fn hold(self, frames: u32) -> Self {
        Self { frames, ..self }
    }

    pub fn golden(self, name: &str) -> Self {
        let golden = Some(name.to_owned());
        Self { golden, ..self }
    }
}
