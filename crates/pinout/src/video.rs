//! Chooses the syncs, the colour and the blanking gate among a list of ports, by their names.

use super::video_names::{self, Meaning, Reading};
use crate::best;
use anyhow::{Result, bail};
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
use std::collections::BTreeMap;

/// `Colour::from_pins` takes no more.
pub const MAX_CHANNEL_BITS: usize = 16;
pub const SYNC_ROLES: [&str; 2] = ["hsync", "vsync"];
pub const CHANNEL_ROLES: [&str; 3] = ["red", "green", "blue"];

/// Red, green and blue, each from its most significant bit down.
pub(super) type Channels = [Vec<Bit>; 3];

/// The ports whose names mean something for the video.
pub(super) struct Named<'a> {
    ports: &'a [Port],
    readings: Vec<(usize, Reading)>,
}

/// One way to read the colour from the ports.
struct Candidate {
    channels: Channels,
    order_is_guessed: bool,
    strength: i32,
    /// Two ports claim the same bits of a channel.
    has_rivals: bool,
    ports: Vec<usize>,
}

impl<'a> Named<'a> {
    pub fn new(ports: &'a [Port]) -> Self {
        let read = |(at, port): (usize, &Port)| {
            if port.direction == Direction::Input || is_segment(port, ports) {
                return None;
            }
            let mut reading = video_names::read(&port.name)?;
            // Where a trace records directions, a port beats a signal inside the module.
            reading.strength += 2 * i32::from(port.direction == Direction::Output);
            Some((at, reading))
        };
        let readings = ports.iter().enumerate().filter_map(read).collect();
        let mut named = Self { ports, readings };
        // Beside the syncs, a lone `data` can only be the colour.
        let is_a_bus =
            |(_, port): &(usize, &Port)| port.direction != Direction::Input && port.width > 1;
        if let [(at, port)] = Vec::from_iter(ports.iter().enumerate().filter(is_a_bus))[..]
            && named.mentions_syncs()
            && !named.mentions_colour()
        {
            let reading = video_names::read(&format!("pixel_{}", port.name));
            named.readings.extend(reading.map(|reading| (at, reading)));
        }
        named
    }

    /// Whatever the names tell beyond doubt.
    pub fn video(&self) -> VideoPins {
        let (colour, order_is_guessed) = self.colour().unwrap_or_default();
        VideoPins {
            hsync: self.sync(0).unwrap_or_default(),
            vsync: self.sync(1).unwrap_or_default(),
            blank: self.blank().unwrap_or_default(),
            colour,
            order_is_guessed,
            video_on: None,
        }
    }

    /// `axis` is 0 for hsync and 1 for vsync.
    pub fn sync(&self, axis: usize) -> Result<Option<Bit>> {
        self.single_bit(SYNC_ROLES[axis], |meaning| meaning == Meaning::Sync(axis))
    }

    /// A DAC's blanking pin is active low, even where the board's manual calls it `VGA_BLANK`.
    pub fn blank(&self) -> Result<Option<ActiveBit>> {
        let bit = self.single_bit("blank", |meaning| meaning == Meaning::Blank)?;
        Ok(bit.map(|bit| ActiveBit::new(bit, false)))
    }

    fn single_bit(&self, role: &str, fits: impl Fn(Meaning) -> bool) -> Result<Option<Bit>> {
        let readings = self.readings.iter();
        let fitting = readings.filter(|(at, r)| fits(r.meaning) && self.ports[*at].width == 1);
        match best(fitting.collect(), |(_, reading)| reading.strength)[..] {
            [] => Ok(None),
            [&(port, _)] => Ok(Some(Bit::lowest(port))),
            ref rivals => bail!(
                "cannot tell which port is {role}: {}; choose with `--pin {role}={}`",
                self.list(rivals.iter().map(|(at, _)| *at)),
                self.ports[rivals[0].0].name
            ),
        }
    }

    /// The colour's bits, and whether their order is a guess.
    pub fn colour(&self) -> Result<(Channels, bool)> {
        let mut candidates = self.families();
        candidates.extend(self.packed());
        let mut likeliest = best(candidates, |candidate| {
            let size = candidate.channels.concat().len();
            let is_whole = is_whole(&candidate.channels);
            (
                is_whole,
                candidate.strength,
                size,
                !candidate.order_is_guessed,
            )
        });
        if likeliest.len() > 1 || likeliest.iter().any(|candidate| candidate.has_rivals) {
            bail!(
                "cannot tell which ports carry the colour: {}; choose with `--pin rgb=PORT`, \
                 or with `--pin red=PORT` and the same for green and blue",
                self.list(likeliest.iter().flat_map(|c| c.ports.iter().copied()))
            );
        }
        let chosen = likeliest.pop().map(|c| (c.channels, c.order_is_guessed));
        Ok(chosen.unwrap_or_default())
    }

    pub fn mentions_syncs(&self) -> bool {
        (0..2).all(|axis| !matches!(self.sync(axis), Ok(None)))
    }

    /// Whether some port could be the colour, if nothing is known of the widths.
    pub fn mentions_colour(&self) -> bool {
        let is_packed = |(_, r): &(usize, Reading)| matches!(r.meaning, Meaning::Packed { .. });
        self.readings.iter().any(is_packed) || !self.families().is_empty()
    }

    fn packed(&self) -> impl Iterator<Item = Candidate> {
        self.readings.iter().filter_map(|(at, reading)| {
            let Meaning::Packed { blue_first, number } = reading.meaning else {
                return None;
            };
            let width = self.ports[*at].width;
            // `RGB1[2:0]` is the first of a board's colour LEDs.
            if width == 3 && number.is_some_and(|n| n != 3 && n != 111) && !reading.says_vga {
                return None;
            }
            let stated = number.map(|n| [n / 100, n / 10 % 10, n % 10]);
            let stated = stated.filter(|d| d.iter().sum::<u32>() == width && !d.contains(&0));
            let depth = stated.or_else(|| usual_depth(width as usize))?;
            fits_a_channel(depth[0] as usize).then(|| Candidate {
                channels: unpack(&Bit::all_of(*at, self.ports), depth, blue_first),
                order_is_guessed: true,
                strength: reading.strength,
                has_rivals: false,
                ports: vec![*at],
            })
        })
    }

    /// Ports named for one channel each, grouped by the rest of their names.
    fn families(&self) -> Vec<Candidate> {
        let mut families: BTreeMap<_, [Vec<Member>; 3]> = BTreeMap::new();
        let mut plain: [Vec<Member>; 3] = Default::default();
        let some_say_vga = (self.readings.iter())
            .any(|(_, r)| r.says_vga && matches!(r.meaning, Meaning::Channel { .. }));
        for (port, reading) in &self.readings {
            let width = self.ports[*port].width;
            let Meaning::Channel {
                channel,
                index,
                is_spelt_out,
            } = reading.meaning
            else {
                continue;
            };
            if !fits_a_channel(width as usize) {
                continue;
            }
            let member = Member {
                port: *port,
                index: index.filter(|_| width == 1),
                is_spelt_out,
                strength: reading.strength,
            };
            let key = (reading.strength, reading.says_vga, &reading.context);
            families.entry(key).or_default()[channel].push(member);
            // A lone `b` beside `vga_r` and `vga_g` is something else.
            let is_stray = some_say_vga && !reading.says_vga && !is_spelt_out && width == 1;
            if reading.context.is_empty() && !is_stray {
                plain[channel].push(member);
            }
        }
        let mut candidates = Vec::new();
        let has_a_whole_family = families.values().any(is_whole);
        for ((_, says_vga, context), family) in families {
            let is_spelt_out = family.iter().flatten().all(|member| member.is_spelt_out);
            // A stray `b` or `red_alert` is no colour.
            if is_whole(&family) || context.is_empty() && (says_vga || is_spelt_out) {
                candidates.push(self.join(family));
            }
        }
        // Channels may be declared unlike each other: `red_out` beside `green`, or one as `inout`.
        if !has_a_whole_family && is_whole(&plain) {
            candidates.push(self.join(plain.map(|members| best(members, |m| m.strength))));
        }
        candidates
    }

    fn join(&self, family: [Vec<Member>; 3]) -> Candidate {
        let strengths = family.iter().flatten().map(|member| member.strength);
        let strength = strengths.min().unwrap_or_default();
        let family = family.map(|members| {
            let mut members = best(members, |m| (m.is_spelt_out, self.ports[m.port].width));
            members.sort_by_key(|member| std::cmp::Reverse(member.index));
            members
        });
        let are_rivals =
            |pair: &[Member]| pair[1].index.is_none() || pair[0].index == pair[1].index;
        let bits = |members: &Vec<Member>| {
            let bits = members.iter().flat_map(|m| Bit::all_of(m.port, self.ports));
            bits.take(MAX_CHANNEL_BITS).collect()
        };
        Candidate {
            channels: family.each_ref().map(bits),
            order_is_guessed: false,
            strength,
            has_rivals: family.iter().any(|m| m.windows(2).any(are_rivals)),
            ports: family.iter().flatten().map(|member| member.port).collect(),
        }
    }

    fn list(&self, ports: impl Iterator<Item = usize>) -> String {
        super::selection::list(ports.map(|at| &self.ports[at]))
    }
}

/// A port that carries a channel, or one bit of it.
#[derive(Clone, Copy)]
struct Member {
    port: usize,
    index: Option<u32>,
    is_spelt_out: bool,
    strength: i32,
}

fn is_whole<T>(channels: &[Vec<T>; 3]) -> bool {
    channels.iter().all(|channel| !channel.is_empty())
}

/// Whether this is the `b` or `g` of a seven-segment display's `a` to `g`.
fn is_segment(port: &Port, ports: &[Port]) -> bool {
    let others = match port.name.as_str() {
        "b" | "g" if port.width == 1 => ["c", "d", "e", "f"],
        "B" | "G" if port.width == 1 => ["C", "D", "E", "F"],
        _ => return false,
    };
    others.iter().all(|n| ports.iter().any(|p| p.name == *n))
}

fn fits_a_channel(bits: usize) -> bool {
    (1..=MAX_CHANNEL_BITS).contains(&bits)
}

/// How a packed colour of this width divides into red, green and blue.
pub(super) fn usual_depth(width: usize) -> Option<[u32; 3]> {
    match width {
        8 => Some([3, 3, 2]),
        16 => Some([5, 6, 5]),
        3..=36 if width.is_multiple_of(3) => Some([width as u32 / 3; 3]),
        _ => None,
    }
}

pub(super) fn unpack(mut bits: &[Bit], depth: [u32; 3], blue_first: bool) -> Channels {
    let mut channels = Channels::default();
    for channel in if blue_first { [2, 1, 0] } else { [0, 1, 2] } {
        let (taken, rest) = bits.split_at(depth[channel] as usize);
        (channels[channel], bits) = (taken.to_vec(), rest);
    }
    channels
}

/// The Tiny VGA Pmod on `uo_out`, if the ports have it.
pub(super) fn tiny_tapeout(ports: &[Port]) -> Option<VideoPins> {
    let port = ports.iter().position(|port| {
        port.name.eq_ignore_ascii_case("uo_out")
            && port.width == 8
            && port.direction != Direction::Input
    })?;
    let bit = |position| Bit { port, position };
    Some(VideoPins {
        hsync: Some(bit(7)),
        vsync: Some(bit(3)),
        colour: [0, 1, 2].map(|channel| vec![bit(channel), bit(channel + 4)]),
        ..VideoPins::default()
    })
}
