//! What the user has done to the board, until the design has seen it. Time is counted in frames here,
//! so a slow design feels the same taps as a fast one.

use crate::command::Action;
use signal::typing::Key;
use std::collections::{BTreeSet, VecDeque};

/// Presses beyond these are forgotten, lest a slow design go on moving long after them.
const MOST_WAITING_MOVES: usize = 32;
const MOST_WAITING_BYTES: usize = 4096;
/// What one packet of a mouse holds: across, down, and the wheel.
const MOST_MOTION: [i32; 3] = [127, 127, 7];
const MOST_WAITING_PACKETS: i32 = 8;
const MOUSE_BUTTONS: [&str; 3] = ["left", "right", "middle"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    Switch(String),
    Button(String),
    Key(&'static str),
    MouseButton(&'static str),
}

/// What the design is to see in one frame.
#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    /// It goes on or off.
    Of(Control, bool),
    Motion(i32, i32),
    Wheel(i32),
    Text(String),
}

#[derive(Default)]
pub struct Hands {
    /// Which way each switch goes is known only when the run has come to its frame.
    toggled: BTreeSet<String>,
    waiting: VecDeque<(Control, bool)>,
    held: BTreeSet<Control>,
    motion: [i32; 3],
    text: String,
}

impl Hands {
    /// For taking over from a recording in which these are held.
    pub fn releasing(held: BTreeSet<Control>) -> Self {
        let waiting = held.into_iter().map(|control| (control, false)).collect();
        Self {
            waiting,
            ..Self::default()
        }
    }

    pub fn act(&mut self, action: Action) {
        match action {
            Action::Toggle(name) => self.toggled = &self.toggled ^ &BTreeSet::from([name]),
            Action::Button { name, is_down } => self.hold(Control::Button(name), is_down),
            Action::Key { code, is_down } => {
                if let Some(key) = Key::of_browser_code(&code) {
                    self.hold(Control::Key(key.name), is_down);
                }
            }
            Action::Mouse { motion, buttons } => {
                for (axis, most) in MOST_MOTION
                    .map(|it| it * MOST_WAITING_PACKETS)
                    .into_iter()
                    .enumerate()
                {
                    self.motion[axis] = self.motion[axis]
                        .saturating_add(motion[axis])
                        .clamp(-most, most);
                }
                for (bit, name) in MOUSE_BUTTONS.into_iter().enumerate() {
                    self.hold(Control::MouseButton(name), buttons >> bit & 1 == 1);
                }
            }
            Action::Text(text) if self.text.len() < MOST_WAITING_BYTES => self.text += &text,
            Action::Text(_) => {}
            Action::LetGo => self
                .held
                .clone()
                .into_iter()
                .for_each(|it| self.hold(it, false)),
        }
    }

    fn hold(&mut self, control: Control, is_down: bool) {
        let is_full = is_down && self.waiting.len() >= MOST_WAITING_MOVES;
        if is_full || is_down == self.held.contains(&control) {
            return;
        }
        if is_down {
            self.held.insert(control.clone());
        } else {
            self.held.remove(&control);
        }
        self.waiting.push_back((control, is_down));
    }

    /// Adds to those bits what the design has yet to see.
    pub fn apply_to(&self, on: &mut BTreeSet<String>) {
        *on = &*on ^ &self.toggled;
        for (control, is_on) in &self.waiting {
            match control {
                Control::Button(name) if *is_on => _ = on.insert(name.clone()),
                Control::Button(name) => _ = on.remove(name),
                _ => {}
            }
        }
    }

    /// Those of the next frame. Each control has one at most, and so has the whole keyboard, so that a
    /// design which looks once a frame sees the quickest tap. `on` is the bits that the design last saw so.
    pub fn take_moves(&mut self, on: &BTreeSet<String>) -> Vec<Move> {
        let (mut moves, mut busy) = (Vec::new(), BTreeSet::new());
        for name in std::mem::take(&mut self.toggled) {
            let is_on = !on.contains(&name);
            moves.push(Move::Of(Control::Switch(name), is_on));
        }
        self.waiting.retain(|(control, is_on)| {
            let channel = Some(control.clone()).filter(|it| !matches!(it, Control::Key(_)));
            let is_free = busy.insert(channel);
            moves.extend(is_free.then(|| Move::Of(control.clone(), *is_on)));
            !is_free
        });
        let [x, y, wheel] = [0, 1, 2].map(|axis| {
            let part = self.motion[axis].clamp(-MOST_MOTION[axis], MOST_MOTION[axis]);
            self.motion[axis] -= part;
            part
        });
        // The pointer gets there before it clicks.
        moves.splice(..0, ((x, y) != (0, 0)).then_some(Move::Motion(x, y)));
        moves.extend((wheel != 0).then_some(Move::Wheel(wheel)));
        moves.extend((!self.text.is_empty()).then(|| Move::Text(std::mem::take(&mut self.text))));
        moves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(actions: impl IntoIterator<Item = Action>) -> Hands {
        let mut hands = Hands::default();
        actions.into_iter().for_each(|it| hands.act(it));
        hands
    }

    fn next(hands: &mut Hands) -> Vec<Move> {
        hands.take_moves(&BTreeSet::from(["on".to_owned()]))
    }

    #[test]
    fn every_quick_tap_is_seen_and_no_button_sticks_when_too_many_wait() {
        let tap = |at: u32| Action::Button {
            name: "up".to_owned(),
            is_down: at.is_multiple_of(2),
        };
        let mut hands = after((0..1000).map(tap));
        for frame in 0..MOST_WAITING_MOVES {
            assert_eq!(
                next(&mut hands),
                [Move::Of(Control::Button("up".to_owned()), frame % 2 == 0)]
            );
        }
        assert_eq!(next(&mut hands), []);
    }

    #[test]
    fn a_switch_leaves_its_position_unless_it_is_put_back_in_time() {
        let mut hands =
            after(["on", "off", "back", "back"].map(|it| Action::Toggle(it.to_owned())));
        let moved = |name: &str, is_on| Move::Of(Control::Switch(name.to_owned()), is_on);
        assert_eq!(next(&mut hands), [moved("off", true), moved("on", false)]);
    }

    #[test]
    fn keys_take_turns_and_are_let_go() {
        let down = |code: &str| Action::Key {
            code: code.to_owned(),
            is_down: true,
        };
        let mut hands = after([down("Digit7"), down("Digit7"), down("KeyA"), Action::LetGo]);
        for (key, is_down) in [("7", true), ("a", true), ("7", false), ("a", false)] {
            assert_eq!(next(&mut hands), [Move::Of(Control::Key(key), is_down)]);
        }
    }

    #[test]
    fn a_long_motion_takes_several_frames() {
        let mut hands = after([Action::Mouse {
            motion: [200, -5, 0],
            buttons: 0,
        }]);
        let sent = Vec::from_iter((0..3).flat_map(|_| next(&mut hands)));
        assert_eq!(sent, [Move::Motion(127, -5), Move::Motion(73, 0)]);
    }
}
