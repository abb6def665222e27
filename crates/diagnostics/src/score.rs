//! Points.

/// What a design earned in a lab.
#[derive(Clone, Debug, Default)]
pub struct Score(pub Vec<Mark>);

/// Points that are earned together or not at all.
#[derive(Clone, Debug)]
pub struct Mark {
    pub name: String,
    pub text: String,
    /// The requirements that must all be met.
    pub labels: Vec<String>,
    pub points: f64,
    pub is_earned: bool,
}

impl Mark {
    pub fn earned(&self) -> f64 {
        if self.is_earned { self.points } else { 0.0 }
    }
}

impl Score {
    pub fn earned(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, mark| sum + mark.earned())
    }

    pub fn most(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, mark| sum + mark.points)
    }
}
