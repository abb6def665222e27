//! Keeping live play to the design's own speed, and measuring how near it comes.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// How far back the frame rate looks.
const RATE_TIME: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Pace {
    /// The next frame starts no earlier than this.
    due: Option<Instant>,
    /// When the latest frames were finished.
    recent: VecDeque<Instant>,
}

impl Pace {
    pub fn until_due(&self) -> Duration {
        let left = |due: Instant| due.saturating_duration_since(Instant::now());
        self.due.map_or(Duration::ZERO, left)
    }

    /// Hears of a frame that is finished, and is to be shown for so long.
    pub fn add(&mut self, started: Instant, showing_time: Duration) {
        // A frame that was late is made up for, but many are not.
        self.due = Some(started.max(self.due.unwrap_or(started) + showing_time));
        self.recent.push_back(Instant::now());
        while self.recent.len() > 2 && self.recent[0].elapsed() > RATE_TIME {
            self.recent.pop_front();
        }
    }

    pub fn frames_a_second(&self) -> Option<f64> {
        let seconds = (*self.recent.back()? - *self.recent.front()?).as_secs_f64();
        (seconds > 0.0).then(|| (self.recent.len() - 1) as f64 / seconds)
    }
}

#[test]
fn a_frame_is_not_due_before_the_last_has_had_its_time() {
    let (mut pace, started, minute) = (Pace::default(), Instant::now(), Duration::from_secs(60));
    pace.add(started, minute);
    pace.add(started, minute);
    assert_eq!(pace.due, Some(started + 2 * minute));
    pace.add(started + 9 * minute, minute);
    assert_eq!(pace.due, Some(started + 9 * minute));
}
