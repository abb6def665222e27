//! What is plugged into one PS/2 connector: when it sends, and when it listens.

use super::keyboard::{Key, Keyboard};
use super::mouse::{Motion, Mouse};
use super::ps2::{ACKNOWLEDGE, BYTE_SECONDS, Progress, RESEND, Transfer, Wires};
use super::{Connector, Move};
use crate::units::{Frames, Ticks};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// Lets a receiver see its wires at rest after reset.
pub(super) const SECONDS_AT_REST: f64 = 1e-3;
/// Long enough for a receiver that finds the end of a byte, or of a packet, by the silence after it.
const LONG_GAP: f64 = 600e-6;
/// Short enough for such a receiver not to take it for the end of a mouse's packet.
const SHORT_GAP: f64 = 200e-6;
/// A device must notice a request to send within 10 ms. Each look ends a batch.
const SECONDS_A_LOOK: f64 = 2e-3;
const LEAST_TICKS_A_LOOK: f64 = 20_000.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Key(Key, bool),
    Button(u8, bool),
    Motion(Motion),
}

impl Action {
    pub fn is_the_mouses(self) -> bool {
        !matches!(self, Self::Key(..))
    }

    /// The most that it takes to send.
    pub fn seconds(self) -> f64 {
        match self {
            Self::Key(key, is_down) => key.bytes(is_down).len() as f64 * (BYTE_SECONDS + LONG_GAP),
            _ => 4.0 * BYTE_SECONDS + 3.0 * SHORT_GAP + LONG_GAP,
        }
    }
}

/// The moves for one frame. They start in time to arrive by its tick, but not before the last frame's.
#[derive(Clone, Debug)]
struct Burst {
    moves: Vec<Move>,
    earliest: Ticks,
    ideal: f64,
}

#[derive(Clone, Debug)]
pub struct Device {
    pub(super) connector: Connector,
    /// Which of the two answers. Where the connector takes either, a move plugs in its own.
    is_a_mouse: bool,
    /// Whether the design can pull a wire low.
    listens: bool,
    ticks_a_second: f64,
    keyboard: Keyboard,
    mouse: Mouse,
    bursts: BTreeMap<Frames, Burst>,
    /// The moves whose time has come.
    waiting: VecDeque<Move>,
    /// The key that went down last, and when it repeats.
    held: Option<(Key, f64)>,
    /// A key's codes, a packet or an answer, and how many of its bytes have been sent.
    message: Vec<u8>,
    sent: usize,
    /// The move that it tells of.
    subject: Option<Move>,
    /// What a request to resend is about.
    last_sent: Vec<u8>,
    /// The command whose argument is still to come.
    unfinished: Option<u8>,
    /// The data wire was low in place of a stop bit, and has been ever since.
    is_jammed: bool,
    has_been_free: bool,
    transfer: Option<Transfer>,
    pub(super) own: Wires,
    /// The time of the next step, unless it is idle.
    next_step: Option<f64>,
    next_look: f64,
    /// All that the design has given it.
    pub commands: BTreeSet<u8>,
    /// The first move that it could not tell of, in words.
    pub(super) unheard: Option<String>,
}

impl Device {
    pub fn new(connector: Connector, is_a_mouse: bool, listens: bool, ticks_a_second: f64) -> Self {
        Self {
            connector,
            is_a_mouse,
            listens,
            ticks_a_second,
            keyboard: Keyboard::default(),
            mouse: Mouse::default(),
            bursts: BTreeMap::new(),
            waiting: VecDeque::new(),
            held: None,
            message: Vec::new(),
            sent: 0,
            subject: None,
            last_sent: Vec::new(),
            unfinished: None,
            is_jammed: false,
            has_been_free: false,
            transfer: None,
            own: Wires::AT_REST,
            next_step: Some(SECONDS_AT_REST * ticks_a_second),
            next_look: 0.0,
            commands: BTreeSet::new(),
            unheard: None,
        }
    }

    pub(super) fn add(&mut self, one: Move, tick_before: impl Fn(Frames) -> Ticks) {
        let burst = self.bursts.entry(one.frame).or_insert_with(|| Burst {
            moves: Vec::new(),
            earliest: one.frame.checked_sub(1).map_or(0, &tick_before),
            ideal: tick_before(one.frame) as f64,
        });
        burst.ideal -= one.action.seconds() * self.ticks_a_second;
        burst.moves.push(one);
    }

    fn next_burst(&self) -> Option<f64> {
        let burst = self.bursts.values().next()?;
        Some(burst.ideal.max(burst.earliest as f64))
    }

    pub(super) fn due(&self) -> Option<f64> {
        let look = self.listens.then_some(self.next_look);
        let reasons = [look, self.next_burst(), self.held.map(|(_, time)| time)];
        self.next_step
            .or(reasons.into_iter().flatten().reduce(f64::min))
    }

    /// Does what is due at `time`.
    pub(super) fn step(&mut self, time: f64, seen: Wires) {
        let pause = self.transfer_step(time, seen);
        self.next_step = pause.map(|seconds| time + seconds * self.ticks_a_second);
        let interval = LEAST_TICKS_A_LOOK.max(SECONDS_A_LOOK * self.ticks_a_second);
        self.next_look = time + interval;
    }

    /// The seconds until the next, or `None` if there is nothing to do.
    fn transfer_step(&mut self, time: f64, seen: Wires) -> Option<f64> {
        let mut transfer = self.transfer.take().or_else(|| self.start(time, seen))?;
        let progress = transfer.step(seen, &mut self.own);
        match progress {
            Progress::Continues(seconds) => {
                self.transfer = Some(transfer);
                return Some(seconds);
            }
            Progress::Sent => self.sent += 1,
            Progress::Received(byte) => {
                // It is pulling the data wire low itself, if it has acknowledged.
                self.is_jammed = self.own.data;
                self.hear(byte);
            }
            // All of a key's codes, or of a packet, are sent again.
            Progress::Inhibited if self.subject.is_some() => self.sent = 0,
            Progress::Inhibited => {}
        }
        self.own = Wires::AT_REST;
        let is_over = self.sent == self.message.len();
        if is_over {
            self.subject = None;
        }
        let Progress::Sent = progress else {
            return Some(SHORT_GAP);
        };
        self.last_sent = match &self.message[..self.sent] {
            packet if self.is_a_mouse => packet.to_vec(),
            codes => codes[self.sent - 1..].to_vec(),
        };
        Some(if self.is_a_mouse && !is_over {
            SHORT_GAP
        } else {
            LONG_GAP
        })
    }

    fn start(&mut self, time: f64, seen: Wires) -> Option<Transfer> {
        self.take_moves(time);
        while self.sent == self.message.len()
            && self.unfinished.is_none()
            && let Some(one) = self.waiting.pop_front()
        {
            (self.message, self.sent) = (self.act(one, time).unwrap_or_default(), 0);
            self.subject = Some(one).filter(|_| !self.message.is_empty());
        }
        self.is_jammed &= !seen.data;
        self.has_been_free |= seen.clock && seen.data;
        if !seen.clock || self.is_jammed {
            if let Some(Move { frame, .. }) = self.subject.filter(|_| !self.has_been_free) {
                self.unheard.get_or_insert(format!(
                    "the design held a PS/2 wire low from reset on, so nothing could be sent for frame {frame}"
                ));
            }
            return None;
        } else if !seen.data {
            return Some(Transfer::receiving());
        }
        Some(Transfer::sending(*self.message.get(self.sent)?))
    }

    fn take_moves(&mut self, time: f64) {
        while self.next_burst().is_some_and(|start| start <= time)
            && let Some((_, mut burst)) = self.bursts.pop_first()
        {
            burst.moves.sort_by_key(|it| !it.is_implied);
            self.waiting.extend(burst.moves);
        }
        if let Some((key, _)) = self.held.take_if(|(_, repeat)| *repeat <= time) {
            self.held = Some((
                key,
                time + self.keyboard.repeat_seconds() * self.ticks_a_second,
            ));
            let is_free = self.waiting.is_empty() && self.sent == self.message.len();
            if is_free && self.keyboard.is_enabled && self.unfinished.is_none() {
                (self.message, self.sent) = (key.bytes(true), 0);
            }
        }
    }

    /// What it sends for a move.
    fn act(&mut self, Move { action, frame, .. }: Move, time: f64) -> Option<Vec<u8>> {
        self.is_a_mouse = action.is_the_mouses();
        let unheard = match action {
            Action::Key(..) if self.keyboard.is_enabled => None,
            Action::Key(..) => Some("had disabled the keyboard (command F5)"),
            _ if self.mouse.is_heard() => None,
            _ => Some("had not enabled the mouse (command F4)"),
        };
        if let Some(fact) = unheard {
            let note = || {
                format!("the design {fact} in time for frame {frame}, so nothing was sent for it")
            };
            self.unheard.get_or_insert_with(note);
        }
        match action {
            Action::Key(key, is_down) => {
                self.held.take_if(|(other, _)| *other == key);
                if is_down {
                    self.held = Some((
                        key,
                        time + self.keyboard.delay_seconds() * self.ticks_a_second,
                    ));
                }
                self.keyboard.is_enabled.then(|| key.bytes(is_down))
            }
            Action::Button(button, is_down) => {
                self.mouse.buttons = self.mouse.buttons & !button | (button * u8::from(is_down));
                self.mouse.report([0; 3])
            }
            Action::Motion(motion) => self.mouse.report(motion),
        }
    }

    /// Puts its answer before all else. A move that was cut short then comes again.
    fn hear(&mut self, byte: Option<u8>) {
        let answer = match byte {
            Some(RESEND) if !self.mouse.is_wrapped => {
                [&self.last_sent[..], &self.message[self.sent..]].concat()
            }
            Some(byte) => self.answer(byte),
            None => vec![RESEND],
        };
        if let Some(one) = self.subject.take_if(|_| byte != Some(RESEND)) {
            self.waiting.push_front(one);
        }
        (self.message, self.sent) = (answer, 0);
    }

    fn answer(&mut self, byte: u8) -> Vec<u8> {
        // No argument is as high as a command, so the design may start afresh.
        let (command, argument) = match self.unfinished.take() {
            Some(command) if byte < 0xE6 => (command, Some(byte)),
            _ => (byte, None),
        };
        self.commands.insert(command);
        let takes_an_argument = if self.is_a_mouse {
            Mouse::takes_an_argument(command) && !self.mouse.is_wrapped
        } else {
            Keyboard::takes_an_argument(command)
        };
        if takes_an_argument && argument.is_none() {
            self.unfinished = Some(command);
            return vec![ACKNOWLEDGE];
        }
        // Both follow the commands, so that a move may plug in either.
        let keyboards = self.keyboard.answer(command, argument);
        let mouses = self.mouse.answer(command, argument);
        self.mouse.is_wrapped &= self.is_a_mouse;
        if self.is_a_mouse { mouses } else { keyboards }
    }
}
