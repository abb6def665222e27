//! A design's LEDs and seven-segment digits, by a known board's pins or else by their names.

use super::Pinout;
use super::words::{NAMES, is_number, meaningful};
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
use std::collections::BTreeMap;
use text::pattern::regex;
use text::words::list;
use vendor::boards;

/// A wider port is no row of LEDs, and no display.
const MOST_BITS: u32 = 32;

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
        let mut found = Self::default();
        if let Some(fit) = pinout.layout.as_ref().and_then(|it| it.fit.as_ref()) {
            let on = |pin: &str| {
                let bit = pinout.bit_on(pin);
                bit.filter(|bit| ports[bit.port].direction != Direction::Input)
            };
            let models = fit.board.lamps.iter().map(|it| Self::on_board(it, on));
            found = models.max_by_key(|it| it.bits().len()).unwrap_or_default();
        }
        let taken = [found.bits(), video.bits_with_blank()].concat();
        let is_free = |&at: &usize| {
            (ports[at].direction == Direction::Output && ports[at].width <= MOST_BITS)
                && taken.iter().all(|bit| bit.port != at)
        };
        let mut free = Vec::from_iter((0..ports.len()).filter(is_free));
        if found.digits.is_empty() {
            found.name_digits(ports, &free);
        }
        free.retain(|&at| found.bits().iter().all(|bit| bit.port != at));
        found.name_leds(ports, &free);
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
        found.wire_digits(&digits, &bits(&board.anodes));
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
        if self.digits.iter().flatten().all(Vec::is_empty) {
            self.digits.clear();
        }
    }

    fn name_digits(&mut self, ports: &[Port], free: &[usize]) {
        let named = Vec::from_iter(free.iter().map(|&at| Named::new(at, ports)));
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
        let Some(last @ [Some(a), ..]) = digits.last() else {
            return;
        };
        self.wire_digits(&digits, &anodes);
        let first = anodes.first().unwrap_or(&digits[0][0]).unwrap_or(*a);
        let (low, leftmost) = if self.is_multiplexed {
            ("a segment and its anode are", first.name(ports))
        } else {
            ("a segment is", ports[first.port].name.clone())
        };
        let [a, g] = [*a, last[6].unwrap_or(*a)].map(|bit| bit.name(ports));
        self.assumed.push(format!(
            "The digits were found by their names. It is assumed that {low} active low, \
             that `{a}` is segment a and `{g}` is g, and that `{leftmost}` is the leftmost digit."
        ));
    }

    fn name_leds(&mut self, ports: &[Port], free: &[usize]) {
        let named = free.iter().map(|&at| Named::new(at, ports));
        let mut named = Vec::from_iter(named.filter(|it| is_of_leds(it.name)));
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
            [_] => self.name.trim_end_matches(|c: char| c.is_ascii_digit()),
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
        let is_a_bus = self.is_of_a_display && self.rest.is_empty()
            || self.is_of_a_display && NAMES.has("segment_bus", &self.rest)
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows of LEDs, and the pins of segment a in each digit.
    fn found(outputs: &str) -> String {
        let ports = crate::tests::ports(&format!("hs vs r g b {outputs}"));
        let pinout = crate::find(&ports, &crate::Constraints::default(), &[]).unwrap();
        let found = LampPins::find(&ports, &pinout, &pinout.video);
        let name = |lamp: &Lamp| lamp.iter().map(|pin| pin.bit.name(&ports)).join("&");
        let leds = found
            .leds
            .iter()
            .map(|(_, row)| row.iter().map(name).join(","));
        leds.chain(found.digits.iter().map(|it| name(&it[0])))
            .join(" ")
    }

    #[test]
    fn the_usual_names_are_known() {
        for (outputs, lamps) in [
            ("LED0 LED1 oLEDG:2", "LED1,LED0 oLEDG[1],oLEDG[0]"),
            ("seg:7 an:2 dp", "seg[0]&an[1] seg[0]&an[0]"),
            ("CA CB CC CD CE CF CG DP AN0 AN1", "CA&AN1 CA&AN0"),
            ("cathode:8 anode", "cathode[0]&anode"),
            ("sseg:8 an", "sseg[6]&an"),
            ("SSEG_CA:8 SSEG_AN", "SSEG_CA[0]&SSEG_AN"),
            ("LED_out:7 Anode_Activate", "LED_out[6]&Anode_Activate"),
            ("seg_LED:7 seg_select led", "led seg_LED[0]&seg_select"),
            ("HEX0_D:7 HEX0_DP HEX1_D:7", "HEX1_D[0] HEX0_D[0]"),
            ("digit0:7 digit1:7", "digit1[0] digit0[0]"),
            ("oled_dc enabled data:8 sel:4 a d hex_value:8 an:4", ""),
        ] {
            assert_eq!(found(outputs), lamps);
        }
    }
}
