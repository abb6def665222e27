//! What a rule is about. A marking sheet gives each aspect its label, so that no rule needs one.

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// There are syncs at all, and they frame a picture.
    Signal,
    PixelRate,
    LineLength,
    HsyncPulse,
    FrameLength,
    LineAdvance,
    VsyncPulse,
    /// There is colour, and none of it outside the picture.
    Blanking,
    VideoOnAcross,
    VideoOnDown,
    VideoOnBothWays,
    Reset,
    BlackInReset,
    PowerUp,
    Golden,
    /// A lab's own requirement on the picture, by its label.
    Lab(String),
}

impl Aspect {
    pub fn of_labels(labels: &[&str]) -> Vec<Self> {
        Vec::from_iter(labels.iter().map(|&label| Self::Lab(label.to_owned())))
    }
}
