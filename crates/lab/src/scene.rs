//! The state of a lab from frame to frame.

use std::collections::BTreeMap;

/// Everything that a picture depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scene {
    pub inputs: BTreeMap<String, u32>,
    /// The inputs as they were when the last frame ended.
    pub earlier_inputs: BTreeMap<String, u32>,
    pub position: (i32, i32),
    pub frame: u64,
    /// The requirements of a lab file that the run is for.
    pub requirements: Vec<usize>,
}

impl Scene {
    pub fn input(&self, name: &str) -> u32 {
        self.inputs.get(name).copied().unwrap_or(0)
    }

    pub fn newly_pressed(&self, name: &str) -> bool {
        self.input(name) == 1 && self.earlier_inputs.get(name) != Some(&1)
    }
}
