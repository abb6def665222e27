//! All that the user has played. It is kept as moves and not as options, so that it means the same
//! to a design whose timing, or whose buttons' polarity, has been edited since.

use crate::hands::{Control, Move};
use driver::Input;
use signal::units::Frames;
use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Recording(Vec<Entry>);

#[derive(Clone)]
pub struct Entry {
    /// The frame that was next when it was made.
    frame: Frames,
    pub what: Move,
    /// What the latest run to pass it was given for it, if its design could take it.
    pub given: Option<Input>,
}

impl Recording {
    pub fn add(&mut self, frame: Frames, moves: Vec<Move>) {
        let given = |what| Entry {
            frame,
            what,
            given: None,
        };
        self.0.extend(moves.into_iter().map(given));
    }

    fn count_before(&self, frame: Frames) -> usize {
        self.0.partition_point(|it| it.frame < frame)
    }

    pub fn at(&mut self, frame: Frames) -> &mut [Entry] {
        let entries = self.count_before(frame)..self.count_before(frame + 1);
        &mut self.0[entries]
    }

    /// All that a run was given on its way to the end of this frame.
    pub fn given_through(&self, frame: Frames) -> impl Iterator<Item = Input> {
        let entries = self.0[..self.count_before(frame + 1)].iter();
        entries.filter_map(|it| it.given.clone())
    }

    /// Forgets the moves from this frame on, and gives what the others leave held down.
    pub fn cut_at(&mut self, frame: Frames) -> BTreeSet<Control> {
        self.0.truncate(self.count_before(frame));
        let mut held = BTreeSet::new();
        for entry in &self.0 {
            match &entry.what {
                Move::Of(Control::Switch(_), _) => {}
                Move::Of(control, true) => _ = held.insert(control.clone()),
                Move::Of(control, false) => _ = held.remove(control),
                _ => {}
            }
        }
        held
    }
}

#[test]
fn a_cut_leaves_buttons_to_release_but_no_switches() {
    let [up, down] = ["up", "down"].map(|name| Control::Button(name.to_owned()));
    let (mut recording, on) = (Recording::default(), |it: &Control| {
        Move::Of(it.clone(), true)
    });
    recording.add(
        1,
        vec![on(&up), on(&down), on(&Control::Switch("sw".to_owned()))],
    );
    recording.add(2, vec![Move::Of(up, false)]);
    recording.add(3, vec![Move::Of(down.clone(), false)]);
    assert_eq!(recording.cut_at(3), BTreeSet::from([down]));
    assert_eq!([2, 3].map(|frame| recording.at(frame).len()), [1, 0]);
}
