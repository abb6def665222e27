//! Chooses the syncs, the colour and the blanking gate among a list of ports, by their names.

use super::video_names::{Meaning, Reading};
use crate::{best, hdmi, list};
use anyhow::{Result, bail};
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// `Colour::from_pins` takes no more.
pub const MAX_CHANNEL_BITS: usize = 16;
pub const SYNC_ROLES: [&str; 2] = ["hsync", "vsync"];
pub const CHANNEL_ROLES: [&str; 3] = ["red", "green", "blue"];

/// Red, green and blue, each from its most significant bit down.
type Channels = [Vec<Bit>; 3];
/// The ports of each channel, which carry all of it or one bit each.
type Family<'a> = [Vec<&'a Reading>; 3];

/// The ports whose names mean something for the video.
pub(super) struct Named<'a> {
    ports: &'a [Port],
    readings: Vec<Reading>,
}

/// One way to read the colour from the ports.
struct Candidate {
    channels: Channels,
    is_packed: bool,
    strength: i32,
    /// Two ports claim the same bits of a channel.
    has_rivals: bool,
    ports: Vec<usize>,
}

impl<'a> Named<'a> {
    pub fn new(ports: &'a [Port]) -> Self {
        let is_output = |port: &Port| port.direction != Direction::Input;
        let outputs = ports.iter().enumerate().filter(|(_, port)| is_output(port));
        let others = outputs.clone().filter(|(_, port)| !is_segment(port, ports));
        let readings = Vec::from_iter(others.filter_map(|(at, port)| Reading::new(at, port)));
        let mut named = Self { ports, readings };
        // Beside the syncs, a lone `data` can only be the colour.
        if let Ok((at, bus)) = outputs.filter(|(_, port)| port.width > 1).exactly_one()
            && named.mentions_syncs()
            && !named.mentions_colour()
        {
            let pixel = Port::new(&format!("pixel_{}", bus.name), Direction::Either, bus.width);
            named.readings.extend(Reading::new(at, &pixel));
        }
        named
    }

    /// Whatever the names tell beyond doubt.
    pub fn video(&self) -> VideoPins {
        VideoPins {
            hsync: self.sync(0).unwrap_or_default(),
            vsync: self.sync(1).unwrap_or_default(),
            blank: self.blank().unwrap_or_default(),
            ..self.colour().unwrap_or_default()
        }
    }

    /// `axis` is 0 for hsync and 1 for vsync.
    pub fn sync(&self, axis: usize) -> Result<Option<Bit>> {
        self.single_bit(SYNC_ROLES[axis], Meaning::Sync(axis))
    }

    /// A DAC's blanking pin is active low, even where the board's manual calls it `VGA_BLANK`.
    pub fn blank(&self) -> Result<Option<ActiveBit>> {
        let bit = self.single_bit("blank", Meaning::Blank)?;
        Ok(bit.map(|bit| ActiveBit::new(bit, false)))
    }

    fn meaning(&self, meaning: Meaning) -> impl Iterator<Item = &Reading> {
        self.readings.iter().filter(move |it| it.meaning == meaning)
    }

    fn single_bit(&self, role: &str, meaning: Meaning) -> Result<Option<Bit>> {
        let fitting = self.meaning(meaning).filter(|it| it.width == 1);
        let likeliest = fitting.max_set_by_key(|it| it.strength);
        if let [first, _, ..] = likeliest[..] {
            let rivals = list(likeliest.iter().map(|it| &self.ports[it.port]));
            let name = &self.ports[first.port].name;
            bail!("cannot tell which port is {role}: {rivals}; choose with `--pin {role}={name}`");
        }
        Ok(likeliest.first().map(|it| Bit::lowest(it.port)))
    }

    /// The colour's bits, and whether their order is a guess.
    pub fn colour(&self) -> Result<VideoPins> {
        let packed = self.meaning(Meaning::Packed);
        let mut likeliest = self.families();
        likeliest.extend(packed.filter_map(|it| self.packed(it)));
        likeliest = best(likeliest, |it| (is_whole(&it.channels), it.strength));
        likeliest = best(likeliest, |it| (it.channels.concat().len(), !it.is_packed));
        if likeliest.len() > 1 || likeliest.iter().any(|candidate| candidate.has_rivals) {
            let rivals = likeliest.iter().flat_map(|candidate| &candidate.ports);
            bail!(
                "cannot tell which ports carry the colour: {}; choose with `--pin rgb=PORT`, \
                 or with `--pin red=PORT` and the same for green and blue",
                list(rivals.map(|&at| &self.ports[at]))
            );
        }
        let mut video = VideoPins::default();
        if let Some(chosen) = likeliest.pop() {
            let is_guessed = chosen.is_packed && !hdmi::is_a_bus(&self.ports[chosen.ports[0]].name);
            (video.colour, video.order_is_guessed) = (chosen.channels, is_guessed);
        }
        Ok(video)
    }

    pub fn mentions_syncs(&self) -> bool {
        (0..2).all(|axis| !matches!(self.sync(axis), Ok(None)))
    }

    /// Whether some port could be the colour, if nothing is known of the widths.
    pub fn mentions_colour(&self) -> bool {
        self.meaning(Meaning::Packed).next().is_some() || !self.families().is_empty()
    }

    fn packed(&self, reading: &Reading) -> Option<Candidate> {
        let Reading { width, number, .. } = *reading;
        // `RGB1[2:0]` is the first of a board's colour LEDs.
        if width == 3 && number.is_some_and(|n| n != 3 && n != 111) && !reading.says_vga {
            return None;
        }
        let stated = number.map(|n| [n / 100, n / 10 % 10, n % 10]);
        let stated = stated.filter(|d| d.iter().sum::<u32>() == width && !d.contains(&0));
        let depth = stated.or_else(|| usual_depth(width as usize))?;
        let bits = fits_a_channel(depth[0]).then(|| Bit::all_of(reading.port, self.ports))?;
        Some(Candidate {
            channels: unpack(&bits, depth, reading.blue_first),
            is_packed: true,
            strength: reading.strength,
            has_rivals: false,
            ports: vec![reading.port],
        })
    }

    /// Ports named for one channel each, grouped by the rest of their names.
    fn families(&self) -> Vec<Candidate> {
        let (mut families, mut plain) = (BTreeMap::<_, Family>::new(), Family::default());
        let members = |channel| self.meaning(Meaning::Channel(channel));
        let some_say_vga = (0..3).flat_map(members).any(|it| it.says_vga);
        for (channel, plain) in plain.iter_mut().enumerate() {
            for it in members(channel).filter(|it| fits_a_channel(it.width)) {
                let key = (it.strength, it.says_vga, &it.words);
                families.entry(key).or_default()[channel].push(it);
                // A lone `b` beside `vga_r` and `vga_g` is something else.
                let is_stray = some_say_vga && !it.says_vga && !it.is_spelt_out && it.width == 1;
                if it.words.is_empty() && !is_stray {
                    plain.push(it);
                }
            }
        }
        let mut candidates = Vec::new();
        let has_a_whole_family = families.values().any(is_whole);
        for ((_, says_vga, words), family) in families {
            let is_spelt_out = family.iter().flatten().all(|member| member.is_spelt_out);
            // A stray `b` or `red_alert` is no colour.
            if is_whole(&family) || words.is_empty() && (says_vga || is_spelt_out) {
                candidates.push(self.join(family));
            }
        }
        // Channels may be declared unlike each other: `red_out` beside `green`, or one as `inout`.
        if !has_a_whole_family && is_whole(&plain) {
            candidates.push(self.join(plain.map(|members| best(members, |it| it.strength))));
        }
        candidates
    }

    fn join(&self, family: Family) -> Candidate {
        let strength = family.iter().flatten().map(|member| member.strength).min();
        let index = |member: &Reading| member.number.filter(|_| member.width == 1);
        let mut family = family.map(|members| best(members, |it| (it.is_spelt_out, it.width)));
        let (mut channels, mut has_rivals) = (Channels::default(), false);
        for (channel, members) in channels.iter_mut().zip(&mut family) {
            members.sort_by_key(|member| Reverse(index(member)));
            let mut pairs = members.iter().map(|member| index(member)).tuple_windows();
            has_rivals |= pairs.any(|(high, low)| low.is_none() || high == low);
            let bits = members.iter().flat_map(|m| Bit::all_of(m.port, self.ports));
            channel.extend(bits.take(MAX_CHANNEL_BITS));
        }
        Candidate {
            channels,
            is_packed: false,
            strength: strength.unwrap_or_default(),
            has_rivals,
            ports: family.iter().flatten().map(|member| member.port).collect(),
        }
    }
}

/// How much a module with these ports looks like the top of a VGA design: 2 with both syncs and
/// colour, 1 with only one of the two or with TMDS lanes, else 0.
pub fn looks_like_vga(port_names: &[&str]) -> u32 {
    if port_names.iter().any(|n| n.eq_ignore_ascii_case("uo_out")) {
        return 2;
    }
    let port = |name: &&str| Port::new(name, Direction::Output, 1);
    let ports = Vec::from_iter(port_names.iter().map(port));
    let named = Named::new(&ports);
    let score = u32::from(named.mentions_syncs()) + u32::from(named.mentions_colour());
    score.max(hdmi::mentions_lanes(port_names).into())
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

fn fits_a_channel(bits: u32) -> bool {
    (1..=MAX_CHANNEL_BITS as u32).contains(&bits)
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
    let is_it = |it: &Port| it.name.eq_ignore_ascii_case("uo_out") && it.width == 8;
    let port = (ports.iter()).position(|it| is_it(it) && it.direction != Direction::Input)?;
    let bit = |position| Bit { port, position };
    Some(VideoPins {
        hsync: Some(bit(7)),
        vsync: Some(bit(3)),
        colour: [0, 1, 2].map(|channel| vec![bit(channel), bit(channel + 4)]),
        ..VideoPins::default()
    })
}
