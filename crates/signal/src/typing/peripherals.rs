//! All that is on a design's lines in one run. What it does depends only on what is typed, and on the
//! wires at ticks of its own choosing, so it is the same however the run is cut into batches.

use super::device::{Device, SECONDS_AT_REST};
use super::ps2::Wires;
use super::uart::{Receiver, Transmitter};
use super::{Line, Lines, Typing, connector};
use crate::levels::Batch;
use crate::units::{Frames, NO_END, Ticks};
use ports::Bit;

#[derive(Clone, Debug, Default)]
pub struct Peripherals {
    pub devices: Vec<Device>,
    /// The tick of the last frame for which something is typed.
    pub last_input: Option<Ticks>,
    lines: Lines,
    transmitter: Transmitter,
    /// For the serial line.
    bit_ticks: f64,
    receiver: Receiver,
}

/// A simulation stops only at even ticks.
fn tick_of(time: f64) -> Ticks {
    time.round() as Ticks & !1
}

impl Peripherals {
    pub fn new(devices: Vec<Device>, lines: &Lines, baud: u32, ticks_a_second: f64) -> Self {
        let mut transmitter = Transmitter::default();
        transmitter.free_from = SECONDS_AT_REST * ticks_a_second;
        Self {
            devices,
            lines: lines.clone(),
            transmitter,
            bit_ticks: ticks_a_second / f64::from(baud),
            ..Self::default()
        }
    }

    /// Becomes `other`, once reset is over. It goes on from the level that the serial line has then.
    pub fn plug_in(&mut self, other: &Self) {
        let receiver = self.receiver.at_its_level();
        *self = Self {
            receiver,
            ..other.clone()
        };
    }

    /// A move arrives by its frame's tick, and a text starts with it.
    pub fn add(&mut self, typing: &Typing, tick_before: impl Fn(Frames) -> Ticks) {
        let frames = typing
            .moves
            .iter()
            .map(|it| it.frame)
            .chain(typing.texts.iter().map(|it| it.1));
        self.last_input = self.last_input.max(frames.max().map(&tick_before));
        for &one in &typing.moves {
            let roles = if one.action.is_the_mouses() {
                Line::MOUSE
            } else {
                Line::KEYBOARD
            };
            let wires = connector(&self.lines, roles);
            if let Some(device) = self
                .devices
                .iter_mut()
                .find(|it| Some(it.connector) == wires)
            {
                device.add(one, &tick_before);
            }
        }
        for (text, frame) in &typing.texts {
            self.transmitter.add(tick_before(*frame), text);
        }
    }

    /// The tick of the next `step`.
    pub fn due(&self) -> Ticks {
        let times = self
            .devices
            .iter()
            .map(Device::due)
            .chain([self.transmitter.due()]);
        times.flatten().map(tick_of).min().unwrap_or(NO_END)
    }

    /// Given each wire's level, what they now put on the wires.
    pub fn step(&mut self, now: Ticks, is_high: impl Fn(Bit) -> bool) -> Vec<(Bit, bool)> {
        let (mut levels, has_come) = (Vec::new(), |time: &f64| tick_of(*time) <= now);
        for device in &mut self.devices {
            if let Some(time) = device.due().filter(has_come) {
                let [clock, data] = device.connector;
                device.step(
                    time,
                    Wires {
                        clock: is_high(clock),
                        data: is_high(data),
                    },
                );
                levels.extend([(clock, device.own.clock), (data, device.own.data)]);
            }
        }
        if self.transmitter.due().as_ref().is_some_and(has_come) {
            let line = self.lines.get(&Line::Uart).copied();
            levels.extend(line.zip(self.transmitter.step(self.bit_ticks)));
        }
        levels
    }

    /// Whether a text that has started has yet to arrive.
    pub fn is_sending(&self, now: Ticks) -> bool {
        self.transmitter.is_sending(now)
    }

    /// For a build that reports the design's own serial line.
    pub fn listen(&mut self, batch: &mut Batch) {
        self.receiver.listen(batch, self.bit_ticks);
    }

    pub fn take_received(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.receiver.received)
    }

    /// What has gone wrong so far.
    pub fn notes(&self) -> Vec<String> {
        let framing = "the design's serial line had a framing error; give its speed with --baud";
        let framing = self.receiver.has_framing_error.then(|| framing.to_owned());
        let unheard = self.devices.iter().filter_map(|it| it.unheard.clone());
        unheard.chain(framing).collect()
    }
}
