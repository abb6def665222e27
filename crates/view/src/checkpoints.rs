//! Earlier states of a run, from which any frame can be reached without starting again. There are
//! only so many, and they lie the further apart the further they are from the present.

use signal::units::Frames;
use std::collections::BTreeMap;

const MOST: usize = 64;
const MOST_BYTES: usize = 128 << 20;

/// Each under the frame that comes next in it.
pub struct Checkpoints<T>(BTreeMap<Frames, T>);

impl<T> Default for Checkpoints<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Checkpoints<T> {
    pub fn add(&mut self, now: Frames, checkpoint: T, bytes: usize) {
        self.0.insert(now, checkpoint);
        while self.0.len() > MOST.min(MOST_BYTES / bytes.max(1)).max(2) {
            let frames = Vec::from_iter(self.0.keys().copied());
            let loss = |near: &&[Frames]| ((near[2] - near[0]) << 16) / (near[1].abs_diff(now) + 1);
            let least = frames.windows(3).min_by_key(loss);
            self.0.remove(&least.expect("there are three")[1]);
        }
    }

    /// The latest from which this frame can be reached.
    pub fn before(&self, frame: Frames) -> Option<(Frames, &T)> {
        let (at, checkpoint) = self.0.range(..=frame).next_back()?;
        Some((*at, checkpoint))
    }

    pub fn forget_after(&mut self, frame: Frames) {
        self.0.retain(|at, _| *at <= frame);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_stay_few_and_no_frame_is_much_further_from_one_than_from_the_present() {
        let mut checkpoints = Checkpoints::default();
        (0..=20_000)
            .step_by(10)
            .for_each(|now| checkpoints.add(now, (), 1));
        assert_eq!(checkpoints.0.len(), MOST);
        for frame in 0..20_000 {
            let (at, ()) = checkpoints.before(frame).unwrap();
            assert!(frame - at <= 10 + (20_000 - frame) / 4, "{frame} from {at}");
        }
        checkpoints.add(20_010, (), MOST_BYTES / 4);
        assert_eq!(checkpoints.0.len(), 4);
    }
}
