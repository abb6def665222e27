//! What one name says about an output's part in the video.

use super::hdmi;
use super::words::{NAMES, is_number, meaningful, says, split, which};
use ports::{Bit, Direction, Port};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Meaning {
    /// 0 is horizontal, 1 vertical.
    Sync(usize),
    /// 0 is red, 1 green, 2 blue.
    Channel(usize),
    Packed,
    #[default]
    Blank,
}

#[derive(Default)]
pub(super) struct Reading {
    pub port: usize,
    pub width: u32,
    pub meaning: Meaning,
    /// Those that are left over, which the ports of one connector share.
    pub words: Vec<String>,
    /// Among ports of one meaning, the highest is the pin.
    pub strength: i32,
    /// That in `vga_r2`, `rgb565` or `rgb12`.
    pub number: Option<u32>,
    pub says_vga: bool,
    /// `red`, and not `r`.
    pub is_spelt_out: bool,
    pub blue_first: bool,
}

impl Reading {
    pub fn new(at: usize, port: &Port) -> Option<Self> {
        let all = split(&port.name);
        let says = |list| NAMES.has_any(list, &all);
        if says("not_video") || says("input") {
            return None;
        }
        let mut words = meaningful(&port.name);
        words.retain(|word| which(&["vga", "data"], word).is_none());
        let mut it = Self {
            port: at,
            width: port.width,
            words,
            says_vga: says("vga"),
            strength: 8 * i32::from(says("vga")) + i32::from(says("output")),
            ..Self::default()
        };
        let takers = [Self::blank, Self::sync, Self::channel, Self::packed];
        // A transmitter with fewer pins takes YCbCr, or both edges. A width of 1 may be an unknown one.
        let is_a_bus = matches!(port.width, 1 | 24) && hdmi::is_a_bus(&port.name);
        let meaning = takers.iter().find_map(|take| take(&mut it));
        it.meaning = meaning.or(is_a_bus.then_some(Meaning::Packed))?;
        it.strength -= 4 * i32::from(!it.words.is_empty());
        // Where a trace records directions, a port beats a signal inside the module.
        it.strength += 2 * i32::from(port.direction == Direction::Output);
        Some(it)
    }

    // Each of these removes the words that it understands, and weakens a doubtful reading.

    /// Only a DAC's own pin gates the colour: a bare `blank` is as often a status output.
    fn blank(&mut self) -> Option<Meaning> {
        let joined = self.words.concat();
        let (before, after) = joined.split_once("blank")?;
        // The number in `vga2_blank` is the connector's.
        let is_digit = |c: char| self.says_vga && c.is_ascii_digit();
        let (before, after) = (before.trim_matches(is_digit), after.trim_matches(is_digit));
        let before = before.trim_start_matches("dac");
        let is_marked_low = before == "n" || NAMES.has("low", after);
        let is_whole = before.len() + after.len() == 0 || is_marked_low && before.len() <= 1;
        if !is_whole || matches!(before, "h" | "v") || !(self.says_vga || is_marked_low) {
            return None;
        }
        self.words.clear();
        Some(Meaning::Blank)
    }

    fn sync(&mut self) -> Option<Meaning> {
        // The axis is looked for in front first, or `v_synch` would end in a horizontal `h`.
        for (is_in_front, length) in [(true, 2), (true, 1), (false, 2), (false, 1)] {
            for at in 0..(self.words.len() + 1).saturating_sub(length) {
                let joined = self.words[at..at + length].concat();
                if let Some(axis) = axis_of_sync(&joined, is_in_front) {
                    self.words.drain(at..at + length);
                    self.words.retain(|word| !NAMES.has("low", word));
                    self.strength -= 2 * i32::from(NAMES.has("doubtful_sync", &joined));
                    return Some(Meaning::Sync(axis));
                }
            }
        }
        let axis = ["h", "v"].iter().position(|axis| self.words == [*axis])?;
        self.words.clear();
        self.strength -= if self.says_vga { 10 } else { 6 };
        Some(Meaning::Sync(axis))
    }

    fn channel(&mut self) -> Option<Meaning> {
        let find = |lists: [&str; 3]| {
            let mut from_the_end = self.words.iter().enumerate().rev();
            from_the_end.find_map(|(at, word)| Some((at, which(&lists, word)?)))
        };
        let spelt_out = find(["red", "green", "blue"]);
        let (at, channel) = spelt_out.or_else(|| find(["r", "g", "b"]))?;
        self.words.remove(at);
        (self.number, self.is_spelt_out) = (self.take_number(at), spelt_out.is_some());
        // `RGB1_Red` is the first of a board's colour LEDs.
        if NAMES.has_any("packed", &self.words) && self.words.iter().any(|word| is_number(word)) {
            return None;
        }
        self.words.retain(|word| !NAMES.has("loosely_packed", word));
        Some(Meaning::Channel(channel))
    }

    fn packed(&mut self) -> Option<Meaning> {
        let says_colour = NAMES.has_any("colour", &self.words);
        let may_be_one = self.says_vga || NAMES.has_any("loosely_packed", &self.words);
        self.words.retain(|word| !NAMES.has("loosely_packed", word));
        self.blue_first = NAMES.has_any("blue_first", &self.words);
        let (number, doubt) = match self.words.iter().position(|word| NAMES.has("packed", word)) {
            Some(at) => {
                self.words.remove(at);
                (self.take_number(at), 0)
            }
            None if says_colour => (self.take_number(0), 2),
            // `pixel_x` and `vga_state` are not colours, so these words must stand alone.
            None if may_be_one && self.words.is_empty() => {
                (None, if self.says_vga { 9 } else { 3 })
            }
            None => return None,
        };
        (self.number, self.strength) = (number, self.strength - doubt);
        Some(Meaning::Packed)
    }

    fn take_number(&mut self, at: usize) -> Option<u32> {
        let number = self.words.get(at)?.parse().ok()?;
        self.words.remove(at);
        Some(number)
    }
}

/// Reads `hsync` if the axis `is_in_front`, and otherwise `synch`.
fn axis_of_sync(word: &str, is_in_front: bool) -> Option<usize> {
    let is_sync = |axis: &&str| {
        // Only `h` and `v` take a short form, as in `hs`.
        let (rest, may_be_short) = if is_in_front {
            (word.strip_prefix(axis), matches!(*axis, "h" | "v"))
        } else {
            (word.strip_suffix(axis), false)
        };
        rest.is_some_and(|rest| NAMES.has("sync", rest) && (may_be_short || rest.len() > 2))
    };
    let has_sync = |axis: &&str| NAMES.get(axis).iter().any(is_sync);
    ["horizontal", "vertical"].iter().position(has_sync)
}

pub fn is_named_as_video(name: &str) -> bool {
    Reading::new(0, &Port::new(name, Direction::Output, 1)).is_some()
}

/// 0 if a signal is named as hsync, and 1 if as vsync, whichever way it goes.
pub fn sync_axis(name: &str) -> Option<usize> {
    let mut words = split(name);
    words.retain(|word| !NAMES.has("input", word));
    match Reading::new(0, &Port::new(&words.join("_"), Direction::Output, 1))?.meaning {
        Meaning::Sync(axis) if words.concat().len() > 1 => Some(axis),
        _ => None,
    }
}

/// The inputs that are named as syncs.
pub fn sync_inputs(ports: &[Port]) -> Vec<&Port> {
    let inputs = single_bits(ports, Direction::Input).map(|(_, port)| port);
    inputs.filter(|it| sync_axis(&it.name).is_some()).collect()
}

fn single_bits(ports: &[Port], way: Direction) -> impl Iterator<Item = (Bit, &Port)> {
    Bit::lowest_of(ports, way).filter(|(_, port)| port.width == 1)
}

/// The output that is named as a video DAC's clock.
pub fn dac_clock(ports: &[Port]) -> Option<Bit> {
    let is_it = |name| says(name, "dac") && says(name, "dac_clock") && !says(name, "not_dac_clock");
    let (bit, _) = single_bits(ports, Direction::Output).find(|(_, port)| is_it(&port.name))?;
    Some(bit)
}

/// The pin of a sync module that tells the picture from the blanking, and whether it is high for
/// the picture, if its name says so.
pub fn video_on(ports: &[Port]) -> Option<(Bit, Option<bool>)> {
    let read = |(bit, Port { name, .. }): (Bit, &Port)| {
        let is_blank = name.to_lowercase().contains("blank");
        let is_it = !says(name, "not_video_on") && (is_blank || says(name, "video_on"));
        let is_high = split(name).iter().all(|word| word != "n");
        is_it.then_some((bit, (!is_blank).then_some(is_high)))
    };
    let candidates = single_bits(ports, Direction::Output).filter_map(read);
    candidates.max_by_key(|(_, level)| level.is_some())
}

pub fn is_a_coordinate(name: &str) -> bool {
    says(name, "coordinate")
}
