//! A design's LEDs and seven-segment digits, by a known board's pins or else by their names.

use super::Pinout;
use super::words::{NAMES, is_number, meaningful};
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
use std::collections::BTreeMap;
use text::pattern::regex;
use text::words::list;
use vendor::boards;

/// A wider port is not one number in the simulation.
const MOST_BITS: u32 = 64;

/// A lamp is lit while all of these are active, and never if it has none.
pub type Lamp = Vec<ActiveBit>;

/// Segments a to g and the point, each lit while it is low.
type Segments = [Option<Bit>; 8];

/// In each row, the leftmost is first.
#[derive(Clone, Debug, Default)]
pub struct LampPins {
    pub leds: Vec<(String, Vec<Lamp>)>,
    /// Segments a to g, and the point.
    pub digits: Vec<[Lamp; 8]>,
    pub is_multiplexed: bool,
    /// A sentence for each thing that is not known.
    pub assumed: Vec<String>,
}

impl LampPins {
    pub fn find(ports: &[Port], pinout: &Pinout, video: &VideoPins) -> Self {
        let drives =
            |at: usize| ports[at].direction != Direction::Input && ports[at].width <= MOST_BITS;
        let on = |pin: &str| pinout.bit_on(pin).filter(|bit| drives(bit.port));
        let models = pinout.board.iter().flat_map(|board| &board.lamps);
        let models = models.map(|model| Self::on_board(model, on));
        let mut found = models.max_by_key(|it| it.bits().len()).unwrap_or_default();

        let others = |found: &Self| {
            let taken = [found.bits(), video.bits_with_blank()].concat();
            let is_free = |&at: &usize| drives(at) && taken.iter().all(|bit| bit.port != at);
            let free = (0..ports.len()).filter(is_free);
            Vec::from_iter(free.map(|at| Named::new(at, ports)))
        };
        if found.digits.is_empty() {
            found.name_digits(&others(&found), ports);
        }
        found.name_leds(others(&found));
        if let Some(board) = pinout.board.filter(|_| !found.assumed.is_empty()) {
            found.assumed.push(format!(
                "The constraints do not put those on the {}'s rows of LEDs or its digits.",
                board.name
            ));
        }
        found
    }

    /// The LEDs, then the digits' segments.
    pub fn all(&self) -> impl Iterator<Item = &Lamp> {
        let leds = self.leds.iter().flat_map(|(_, row)| row);
        leds.chain(self.digits.iter().flatten())
    }

    /// Each bit that some lamp depends on.
    pub fn bits(&self) -> Vec<Bit> {
        let bits = self.all().flatten().map(|pin| pin.bit);
        bits.sorted().rev().dedup().collect()
    }

    fn on_board(board: &boards::Lamps, on: impl Fn(&str) -> Option<Bit>) -> Self {
        let bits = |pins: &str| Vec::from_iter(pins.split_whitespace().map(&on));
        let segments = |pins: &String| segments_of(&bits(pins));
        let mut found = Self::default();
        for (name, pins) in &board.leds {
            let row = Vec::from_iter(bits(pins).into_iter().map(|bit| lamp(&[bit], true)));
            if row.iter().any(|led| !led.is_empty()) {
                found.leds.push((name.clone(), row));
            }
        }
        let digits = Vec::from_iter(board.digits.iter().map(segments));
        if digits.as_flattened().iter().any(Option::is_some) {
            found.wire_digits(&digits, &bits(&board.anodes));
        }
        found
    }

    /// With anodes, all digits share the first of these segments.
    fn wire_digits(&mut self, segments: &[Segments], anodes: &[Option<Bit>]) {
        let direct = |digit: &Segments| digit.map(|segment| lamp(&[segment], false));
        let shared = |&anode| segments[0].map(|segment| lamp(&[segment, anode], false));
        self.is_multiplexed = !anodes.is_empty();
        self.digits = if self.is_multiplexed {
            anodes.iter().map(shared).collect()
        } else {
            segments.iter().map(direct).collect()
        };
    }

    fn name_digits(&mut self, named: &[Named], ports: &[Port]) {
        let anodes = named.iter().filter(|it| it.is_of_anodes());
        let anodes = anodes.sorted_by_key(|it| it.number).flat_map(|it| &it.bits);
        let anodes = Vec::from_iter(anodes.rev().copied().map(Some));

        let mut digits = BTreeMap::<Option<u32>, Segments>::new();
        let others = named.iter().filter(|it| !it.is_of_anodes());
        // Some call the segments LEDs, but a port with a better name goes first.
        for port in others.sorted_by_key(|it| is_of_leds(it.name)) {
            let number = port.number.filter(|_| anodes.is_empty());
            let digit = digits.entry(number).or_default();
            for (segment, bit) in digit.iter_mut().zip(port.segments(!anodes.is_empty())) {
                *segment = segment.or(bit);
            }
        }
        digits.retain(|_, digit| !digit[..7].contains(&None));
        let digits = Vec::from_iter(digits.into_values().rev());
        let Some(&[Some(a), .., Some(g), _]) = digits.first() else {
            return;
        };
        self.wire_digits(&digits, &anodes);
        let [a, g] = [a, g].map(|bit| bit.name(ports));
        let order = match anodes.first() {
            Some(Some(anode)) => format!("`{}`, when low, chooses the leftmost", anode.name(ports)),
            _ => "their digit is the leftmost and is not multiplexed".to_owned(),
        };
        self.assumed.push(format!(
            "The digits were found by name. It is assumed that `{a}` is segment a and `{g}` is g, \
             that they are active low, and that {order}."
        ));
    }

    fn name_leds(&mut self, mut named: Vec<Named>) {
        named.retain(|it| is_of_leds(it.name));
        named.sort_by_key(|it| (it.row(), it.number));
        let mut names = [Vec::new(), Vec::new()];
        for ports in named.chunk_by(|a, b| a.row() == b.row()) {
            let (name, is_high) = (ports[0].row(), !NAMES.has("marked_low", &ports[0].lower()));
            let bits = ports.iter().flat_map(|it| &it.bits).rev();
            let row = bits.map(|&bit| lamp(&[Some(bit)], is_high)).collect();
            self.leds.push((name.to_owned(), row));
            names[usize::from(is_high)].push(format!("`{name}`"));
        }
        for (names, level) in names.iter().zip(["low", "high"]) {
            if !names.is_empty() {
                self.assumed.push(format!(
                    "The LEDs of {} were found by name, and are assumed to be active {level}.",
                    list(names)
                ));
            }
        }
    }
}

/// One that lacks a pin stays dark.
fn lamp(pins: &[Option<Bit>], active_high: bool) -> Lamp {
    let active = |pin: &Option<Bit>| Some(ActiveBit::new((*pin)?, active_high));
    Option::from_iter(pins.iter().map(active)).unwrap_or_default()
}

fn segments_of(bits: &[Option<Bit>]) -> Segments {
    std::array::from_fn(|segment| *bits.get(segment)?)
}

fn is_of_leds(name: &str) -> bool {
    regex(NAMES.get("led_pattern")[0]).is_match(name)
}

/// An output, and what its name says.
struct Named<'a> {
    name: &'a str,
    /// From the lowest index up.
    bits: Vec<Bit>,
    /// The last in its name.
    number: Option<u32>,
    is_of_a_display: bool,
    /// Its other words, run together.
    rest: String,
}

impl<'a> Named<'a> {
    fn new(at: usize, ports: &'a [Port]) -> Self {
        let (name, mut bits) = (&ports[at].name, Bit::all_of(at, ports));
        bits.sort_by_key(|bit| ports[at].index_at(bit.position));
        let words = meaningful(name).into_iter();
        let (numbers, words): (Vec<_>, Vec<_>) = words.partition(|word| is_number(word));
        let adds = |word: &&String| !NAMES.has("display", word) && *word != "n";
        Self {
            name,
            bits,
            number: numbers.last().and_then(|number| number.parse().ok()),
            is_of_a_display: NAMES.has_any("display", &words),
            rest: words.iter().filter(adds).join(""),
        }
    }

    fn lower(&self) -> String {
        self.name.to_lowercase()
    }

    /// `LED0` and `LED1` are one row.
    fn row(&self) -> &'a str {
        match self.bits[..] {
            [_] => self.name.trim_end_matches(|c: char| !c.is_alphabetic()),
            _ => self.name,
        }
    }

    fn is_of_anodes(&self) -> bool {
        let is_one_digit = self.number.is_some() && self.bits.len() >= 7;
        NAMES.has("anode", &self.rest)
            || NAMES.has("digit", &self.rest) && !is_one_digit
            || NAMES.has("display_select", &self.rest) && self.is_of_a_display
    }

    /// Those that it drives.
    fn segments(&self, has_anodes: bool) -> Segments {
        let is_a_bus = self.is_of_a_display
            && (self.rest.is_empty() || NAMES.has("segment_bus", &self.rest))
            || NAMES.has("digit", &self.rest)
            || NAMES.has("a_on_top", &self.lower()) && (has_anodes || !is_of_leds(self.name));
        let mut bits = Vec::from_iter(self.bits.iter().copied().map(Some));
        if let [bit] = bits[..] {
            let is_it = |name: &&str| [*name, &name[1..]].contains(&self.rest.as_str());
            let mut letters = NAMES.get("cathodes").iter();
            let point = NAMES.has("point", &self.rest).then_some(7);
            let place = letters.position(is_it).or(point);
            return std::array::from_fn(|segment| bit.filter(|_| place == Some(segment)));
        }
        if !is_a_bus || !(7..=8).contains(&bits.len()) {
            return Segments::default();
        }
        if NAMES.has("a_on_top", &self.lower()) {
            bits[..7].sort_by_key(|bit| std::cmp::Reverse(*bit));
        }
        segments_of(&bits)
    }
}
