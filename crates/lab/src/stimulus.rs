//! What a lab does to a design's inputs.

/// Whose design a stimulus is for. Someone else's may debounce its buttons, and does what it
/// likes at the screen's edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    OurRtl,
    AnyDesign,
}

/// A run from reset. Its first picture should be lit, and unlike itself with red and blue
/// exchanged: that is how the picture's place and the colour order of a design are learned.
pub type Scenario = Vec<Step>;

/// Changes some inputs, then holds them.
#[derive(Clone, Debug)]
pub struct Step {
    pub inputs: Vec<(&'static str, u32)>,
    pub frames: u32,
    /// It ends the run as soon as the judge has seen enough, so `frames` is only a limit.
    pub lasts_until_judged: bool,
    /// The name of the golden frame that its last frame is.
    pub golden: Option<String>,
}

impl Step {
    pub fn set(inputs: &[(&'static str, u32)]) -> Self {
        Self {
            inputs: inputs.to_vec(),
            frames: 1,
            lasts_until_judged: false,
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

    pub fn until_judged(self, most_frames: u32) -> Self {
        Self {
            frames: most_frames,
            lasts_until_judged: true,
            ..self
        }
    }

    pub fn golden(self, name: &str) -> Self {
        let golden = Some(name.to_owned());
        Self { golden, ..self }
    }
}
