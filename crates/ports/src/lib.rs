//! The terms in which the other crates speak of a design's ports, or a trace's signals. In: a
//! port's declaration. Out: its bits by index and by name, and which of those carry the video.

use anyhow::{Context, Result};

/// Which way a port carries data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    /// An `inout` port, or a signal of a trace that does not record directions.
    Either,
}

/// A port, named as in the user's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub width: u32,
    /// The index that the source gives the least significant bit: 1 for `[2:1]`, 3 for `[0:3]`.
    pub lsb_index: i32,
    /// Whether indices grow towards the least significant bit, as in `[0:3]` or `(0 to 3)`.
    pub ascending: bool,
}

impl Port {
    /// A port declared as `[width-1:0]`.
    pub fn new(name: &str, direction: Direction, width: u32) -> Self {
        Self {
            name: name.to_owned(),
            direction,
            width,
            lsb_index: 0,
            ascending: false,
        }
    }

    /// The position, counted from the least significant bit, of what the source calls `index`.
    pub fn position_of(&self, index: i32) -> Option<u32> {
        let distance = i64::from(index) - i64::from(self.lsb_index);
        let position = if self.ascending { -distance } else { distance };
        u32::try_from(position).ok().filter(|&p| p < self.width)
    }

    /// What the source calls the bit at `position`.
    pub fn index_at(&self, position: u32) -> i32 {
        let step = if self.ascending { -1 } else { 1 };
        self.lsb_index + step * position as i32
    }
}

/// One bit of one port in a list of ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit {
    pub port: usize,
    /// Counted from the least significant bit.
    pub position: u32,
}

impl Bit {
    /// The least significant bit of a port.
    pub fn lowest(port: usize) -> Self {
        Self { port, position: 0 }
    }

    /// That of each port which has this direction, with the port.
    pub fn lowest_of(ports: &[Port], way: Direction) -> impl Iterator<Item = (Self, &Port)> {
        let all = (0..).map(Self::lowest).zip(ports);
        all.filter(move |(_, port)| port.direction == way)
    }

    /// Every bit of a port, the most significant first.
    pub fn all_of(port: usize, ports: &[Port]) -> Vec<Self> {
        let positions = (0..ports[port].width).rev();
        positions.map(|position| Self { port, position }).collect()
    }

    /// As the user would write it: `hsync` or `KEY[0]`.
    pub fn name(self, ports: &[Port]) -> String {
        let port = &ports[self.port];
        match port.width {
            1 => port.name.clone(),
            _ => format!("{}[{}]", port.name, port.index_at(self.position)),
        }
    }
}

/// A bit that is active at one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ActiveBit {
    pub bit: Bit,
    pub active_high: bool,
}

impl ActiveBit {
    pub fn new(bit: Bit, active_high: bool) -> Self {
        Self { bit, active_high }
    }
}

/// The pins of TMDS lanes: blue, green, red and the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lanes {
    pub positive: [Bit; 4],
    pub negative: Option<[Bit; 4]>,
}

impl Lanes {
    /// In the order that a receiver takes them in, the most significant first.
    pub fn bits(&self) -> Vec<Bit> {
        let negative = self.negative.into_iter().flatten();
        self.positive.into_iter().chain(negative).rev().collect()
    }
}

/// The bits that reach the monitor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VideoPins {
    pub hsync: Option<Bit>,
    pub vsync: Option<Bit>,
    /// Red, green and blue, each from its most significant bit down. A channel may be empty.
    pub colour: [Vec<Bit>; 3],
    /// The board's DAC outputs black while this is active.
    pub blank: Option<ActiveBit>,
    /// That pin is an HDMI transmitter's data enable.
    pub has_an_enable: bool,
    /// The syncs and the colour are encoded on these, and each is the pin of its lane.
    pub lanes: Option<Lanes>,
    /// A sync module has no colour. This pin is then all three, and the picture is white while it is active.
    pub video_on: Option<ActiveBit>,
    /// One packed port was split with nothing but its name to say at which end red is.
    pub order_is_guessed: bool,
}

impl VideoPins {
    /// Further bits of a channel are too faint to change an 8-bit level.
    pub const WATCHED_CHANNEL_BITS: usize = 10;

    pub fn on_lanes(lanes: Lanes) -> Self {
        let [blue, green, red, _] = lanes.positive;
        Self {
            hsync: Some(blue),
            vsync: Some(blue),
            colour: [red, green, blue].map(|bit| vec![bit]),
            lanes: Some(lanes),
            ..Self::default()
        }
    }

    /// The syncs and the colour.
    pub fn bits(&self) -> Vec<Bit> {
        if let Some(lanes) = self.lanes {
            return lanes.bits();
        }
        let syncs = self.hsync.into_iter().chain(self.vsync);
        syncs.chain(self.colour.concat()).collect()
    }

    /// The same, and the pin that blanks the colour.
    pub fn bits_with_blank(&self) -> Vec<Bit> {
        let blank = self.blank.map(|blank| blank.bit);
        self.bits().into_iter().chain(blank).collect()
    }

    /// Whether it has both syncs, and some colour.
    pub fn is_whole(&self) -> bool {
        self.hsync.is_some() && self.vsync.is_some() && self.depth() != [0; 3]
    }

    pub fn is_of_a_sync_module(&self) -> bool {
        self.video_on.is_some() || self.depth() == [0; 3]
    }

    /// Bits of red, green and blue.
    pub fn depth(&self) -> [u32; 3] {
        if self.lanes.is_some() {
            return [8; 3];
        }
        self.colour.each_ref().map(|bits| bits.len() as u32)
    }
}

/// The names of a plot interface's ports, but for its colour.
#[derive(Clone, Debug)]
pub struct PlotPorts {
    pub x: String,
    pub y: String,
    pub plot: String,
    pub start: Option<String>,
    pub done: Option<String>,
}

/// The bits of a plot interface, each from its most significant down.
#[derive(Clone, Debug)]
pub struct PlotPins {
    pub x: Vec<Bit>,
    pub y: Vec<Bit>,
    pub colour: [Vec<Bit>; 3],
    pub plot: Bit,
    pub start: Option<Bit>,
    pub done: Option<Bit>,
}

impl PlotPins {
    /// In the order in which they are packed.
    pub fn outputs(&self) -> [&[Bit]; 7] {
        let ([red, green, blue], plot) = (&self.colour, std::slice::from_ref(&self.plot));
        let done = self.done.as_slice();
        [&self.x, &self.y, red, green, blue, plot, done]
    }

    /// The x, y and colour that are plotted, if any are, and `done`.
    pub fn unpack(&self, mut packed: u32) -> (Option<(u32, u32, [u32; 3])>, bool) {
        let mut take = |bits: usize| {
            let value = packed & ((1 << bits) - 1);
            packed >>= bits;
            value
        };
        let is_done = take(self.done.is_some().into()) == 1;
        if take(1) == 0 {
            return (None, is_done);
        }
        let [blue, green, red] = [2, 1, 0].map(|channel| take(self.colour[channel].len()));
        let (y, x) = (take(self.y.len()), take(self.x.len()));
        (Some((x, y, [red, green, blue])), is_done)
    }

    pub fn depth(&self) -> [u32; 3] {
        self.colour.each_ref().map(|bits| bits.len() as u32)
    }
}

/// The port, the value and the frame of `PORT=VALUE@FRAME`.
pub fn parse_set(entry: &str) -> Result<(&str, u64, Option<u64>)> {
    let form = format!(
        "--set takes PORT=VALUE or PORT=VALUE@FRAME, with a decimal, 0x or 0b value, not `{entry}`"
    );
    read_set(entry).context(form)
}

fn read_set(entry: &str) -> Option<(&str, u64, Option<u64>)> {
    let (name, rest) = entry.split_once('=')?;
    let (value, frame) = match rest.split_once('@') {
        Some((value, frame)) => (value, Some(frame.trim().parse().ok()?)),
        None => (rest, None),
    };
    let value = value.trim().to_lowercase().replace('_', "");
    let value = match value.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2),
        _ => value.parse(),
    };
    Some((name.trim(), value.ok()?, frame))
}

#[cfg(test)]
mod tests {
    use super::parse_set;

    #[test]
    fn a_value_has_any_base_and_may_have_a_frame() {
        assert_eq!(parse_set("sw = 0xF_0").unwrap(), ("sw", 240, None));
        assert_eq!(parse_set("sw=0b11@ 2").unwrap(), ("sw", 3, Some(2)));
        for entry in ["sw", "sw=", "sw=0b2", "sw=1@"] {
            assert!(parse_set(entry).is_err(), "{entry}");
        }
    }
}
