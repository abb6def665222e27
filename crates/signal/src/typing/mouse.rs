//! A PS/2 mouse with a wheel: its packets, and its answers to the design's commands.

use super::ps2::{ACKNOWLEDGE, RESEND, SELF_TEST_PASSED};
use anyhow::{Context, Result, ensure};

pub(super) const FORMS: &str = "the mouse takes X,Y@FRAME, wheel=N@FRAME, or left, right or middle \
    as a key is given; such as 20,-5@4, left@8, left=down@8 or left=up@12";
/// The most that one entry may move it.
pub const MOST_COUNTS: i32 = 4096;
/// Scaling, resolution, status, stream mode and reading a packet. No keyboard takes these.
pub const OWN_COMMANDS: std::ops::RangeInclusive<u8> = 0xE6..=0xEB;
pub const ENABLE: u8 = 0xF4;
/// The sample rates, in this order, that make it report its wheel.
const KNOCK: [u8; 3] = [200, 100, 80];
/// A hand seldom moves further between two packets, so many designs read only eight bits.
const MOST_A_PACKET: Motion = [127, 127, 7];

/// Counts to the right and down the screen, and the wheel's notches towards the user.
pub(super) type Motion = [i32; 3];

/// Its bit in a packet.
pub(super) fn button(name: &str) -> Option<u8> {
    let bit = ["left", "right", "middle"]
        .iter()
        .position(|it| *it == name);
    Some(1 << bit?)
}

/// `X,Y` or `wheel=N`, a packet at a time.
pub(super) fn motions(text: &str) -> Result<Vec<Motion>> {
    let parse = || match text.strip_prefix("wheel=") {
        Some(notches) => Some([0, 0, notches.parse().ok()?]),
        None => {
            let (x, y) = text.split_once(',')?;
            Some([x.parse().ok()?, y.parse().ok()?, 0])
        }
    };
    let whole: Motion = parse().context(FORMS)?;
    ensure!(
        whole
            .iter()
            .all(|it| (-MOST_COUNTS..=MOST_COUNTS).contains(it)),
        "one entry moves the mouse by at most {MOST_COUNTS}; give several"
    );
    let needs = |axis: usize| 1 + (whole[axis].abs() - 1) / MOST_A_PACKET[axis];
    let packets = (0..3).map(needs).fold(1, i32::max);
    let part = |at: i32| whole.map(|counts| counts * (at + 1) / packets - counts * at / packets);
    Ok((0..packets).map(part).collect())
}

/// What a reset restores.
#[derive(Clone, Debug)]
struct Settings {
    is_enabled: bool,
    is_remote: bool,
    is_scaled: bool,
    resolution: u8,
    /// The last three sample rates, the newest last.
    rates: [u8; 3],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            is_enabled: false,
            is_remote: false,
            is_scaled: false,
            resolution: 2,
            rates: [100; 3],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Mouse {
    settings: Settings,
    has_a_wheel: bool,
    /// In wrap mode it echoes what it hears.
    pub is_wrapped: bool,
    /// It has been asked for a packet, which it gives even if it is not enabled.
    is_polled: bool,
    pub buttons: u8,
    /// Since the last packet.
    unreported: Motion,
}

impl Mouse {
    /// Whether the design will learn of a move.
    pub fn is_heard(&self) -> bool {
        self.settings.is_enabled || self.settings.is_remote || self.is_polled
    }

    /// The packet for a move, if it is to be sent unasked.
    pub fn report(&mut self, motion: Motion) -> Option<Vec<u8>> {
        if !self.settings.is_enabled || self.settings.is_remote || self.is_wrapped {
            for (sum, counts) in self.unreported.iter_mut().zip(motion) {
                *sum = sum.saturating_add(counts);
            }
            return None;
        }
        let scaled = |counts: i32| match counts.abs() {
            _ if !self.settings.is_scaled => counts,
            small @ 0..6 => counts.signum() * [0, 1, 1, 3, 6, 9][small as usize],
            _ => 2 * counts,
        };
        Some(self.packet([scaled(motion[0]), scaled(motion[1]), motion[2]]))
    }

    fn packet(&self, [x, down, wheel]: Motion) -> Vec<u8> {
        let signs = u8::from(x < 0) << 4 | u8::from(down > 0) << 5;
        let mut bytes = vec![signs | 8 | self.buttons, x as u8, -down as u8];
        bytes.extend(self.has_a_wheel.then_some(wheel as u8));
        bytes
    }

    pub fn takes_an_argument(command: u8) -> bool {
        matches!(command, 0xE8 | 0xF3)
    }

    pub fn answer(&mut self, command: u8, argument: Option<u8>) -> Vec<u8> {
        let (settings, mut answer) = (&mut self.settings, vec![ACKNOWLEDGE]);
        match (command, argument) {
            (0xFF, _) => {
                let buttons = self.buttons;
                *self = Self {
                    buttons,
                    ..Self::default()
                };
                answer.extend([SELF_TEST_PASSED, 0]);
            }
            (0xEC, _) => self.is_wrapped = false,
            _ if self.is_wrapped => return vec![command],
            (0xEE, _) => self.is_wrapped = true,
            (0xE6 | 0xE7, _) => settings.is_scaled = command == 0xE7,
            (0xE8, Some(resolution @ 0..=3)) => settings.resolution = resolution,
            (0xE9, _) => answer.extend(self.status()),
            (0xEA | 0xF0, _) => settings.is_remote = command == 0xF0,
            (0xEB, _) => answer.extend(self.read_data()),
            // Its ID.
            (0xF2, _) => answer.push(if self.has_a_wheel { 3 } else { 0 }),
            (0xF3, Some(rate)) => {
                settings.rates = [settings.rates[1], settings.rates[2], rate];
                self.has_a_wheel |= settings.rates == KNOCK;
            }
            (ENABLE | 0xF5, _) => settings.is_enabled = command == ENABLE,
            (0xF6, _) => *settings = Settings::default(),
            _ => return vec![RESEND],
        }
        answer
    }

    /// What does not fit is kept for the next packet.
    fn read_data(&mut self) -> Vec<u8> {
        let mut motion = self.unreported;
        for (axis, most) in MOST_A_PACKET.into_iter().enumerate() {
            motion[axis] = motion[axis].clamp(-most, most);
            self.unreported[axis] -= motion[axis];
        }
        self.is_polled = true;
        self.packet(motion)
    }

    fn status(&self) -> [u8; 3] {
        let Settings {
            is_remote,
            is_enabled,
            is_scaled,
            resolution,
            rates,
        } = self.settings;
        let modes = u8::from(is_remote) << 6 | u8::from(is_enabled) << 5 | u8::from(is_scaled) << 4;
        // Here the order is left, middle, right, from bit 2 down.
        [
            modes | (self.buttons & 1) << 2 | self.buttons >> 1,
            resolution,
            rates[2],
        ]
    }
}
