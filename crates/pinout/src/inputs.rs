//! What an input's name says: that it is a clock, a reset or a button, and where it rests.

use super::words::{NAMES, is_number, meaningful, says, split, which};
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port};
use regex_lite::Regex;
use std::sync::LazyLock;
use text::pattern::regex;

static RESET: LazyLock<Regex> = LazyLock::new(|| regex(NAMES.get("reset_pattern")[0]));

/// The inputs named as clocks, the likeliest first.
pub(super) fn clocks(ports: &[Port]) -> Vec<Bit> {
    let mut clocks = inputs(ports, |it| is_clock(it) && !is_negative_leg(it, ports));
    clocks.sort_by_cached_key(|bit| clock_rank(&ports[bit.port]));
    if clocks.is_empty() && !ports.iter().any(|port| says(&port.name, "spi")) {
        let whole = |port: &Port| meaningful(&port.name).join(" ");
        return inputs(ports, |port| NAMES.has("system_clock", &whole(port)));
    }
    clocks
}

fn inputs(ports: &[Port], is_wanted: impl Fn(&Port) -> bool) -> Vec<Bit> {
    let wanted = Bit::lowest_of(ports, Direction::Input).filter(|(_, port)| is_wanted(port));
    wanted.map(|(bit, _)| bit).collect()
}

fn is_clock(port: &Port) -> bool {
    // The DE1 has `CLOCK_24[1:0]`: one oscillator on two pins.
    let is_narrow = port.width == 1 || port.width == 2 && hz_in_name(&port.name).is_some();
    is_narrow && says(&port.name, "clock") && !says(&port.name, "not_the_clock")
}

fn is_negative_leg(port: &Port, ports: &[Port]) -> bool {
    let stem = port.name.strip_suffix(['n', 'N']);
    let is_partner = |other: &Port| other.name.strip_suffix(['p', 'P']) == stem;
    stem.is_some() && ports.iter().any(is_partner)
}

/// Lower is likelier.
fn clock_rank(port: &Port) -> impl Ord + use<> {
    let words = meaningful(&port.name);
    let hz = hz_in_name(&port.name);
    let is_slow = hz.is_some_and(|hz| hz < 1e6);
    let is_unusual = hz.is_some_and(|hz| hz != 50e6 && hz != 100e6);
    let is_for_pixels = NAMES.has_any("pixel", &words);
    (is_slow, !is_for_pixels, is_unusual, words.len())
}

/// The frequency in `CLOCK_50`, `CLK100MHZ`, `MAX10_CLK1_50` or `clk_25m175`.
pub(super) fn hz_in_name(name: &str) -> Option<f64> {
    let words = split(name);
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let clock_word = words.iter().position(|word| NAMES.has("clock", word))?;
    let mut numbers = (0..words.len()).filter(|&at| is_number(word(at)));
    numbers.find_map(|at| {
        let whole: f64 = word(at).parse().ok()?;
        let (fraction, unit) = match (word(at + 1), word(at + 2)) {
            ("m", digits) if is_number(digits) => (digits, "m"),
            ("p", digits) if is_number(digits) => (digits, word(at + 3)),
            (digits, unit) if is_number(digits) && whole >= 10.0 => (digits, unit),
            (unit, _) => ("0", unit),
        };
        let value: f64 = format!("{whole}.{fraction}").parse().ok()?;
        let scale = match unit {
            "mhz" | "m" => 1e6,
            "khz" | "k" => 1e3,
            "hz" => 1.0,
            "ns" | "us" | "ms" | "s" | "x" => return None,
            // Without a unit, a small number counts clocks and a large one names a video mode.
            _ if at > clock_word && (10.0..=300.0).contains(&value) => 1e6,
            _ => return None,
        };
        Some((value * scale).round()).filter(|hz| (1.0..=1e9).contains(hz))
    })
}

/// The inputs named as resets, the likeliest first.
pub(super) fn resets(ports: &[Port]) -> Vec<ActiveBit> {
    let mut resets = inputs(ports, is_reset);
    resets.sort_by_cached_key(|bit| {
        let words = meaningful(&ports[bit.port].name);
        let others = words.iter().filter(|word| word.len() > 2).count();
        (NAMES.has_any("clear", &words), others)
    });
    let active = |bit: Bit| ActiveBit::new(bit, !is_active_low(&ports[bit.port]));
    resets.into_iter().map(active).collect()
}

fn is_reset(port: &Port) -> bool {
    let words = meaningful(&port.name);
    let has_the_word = words.iter().any(|word| RESET.is_match(word));
    port.width == 1 && (has_the_word || NAMES.has("whole_reset", &words.concat()))
}

pub(super) fn is_active_low(port: &Port) -> bool {
    let words = meaningful(&port.name);
    let is_key = NAMES.has_any("key", &words);
    if is_reset(port) {
        let mut resets = words.iter().filter_map(|word| RESET.captures(word));
        return is_key
            || NAMES.has_any("low_reset", &words)
            || resets.any(|parts| parts.get(1).or(parts.get(2)).is_some())
            || NAMES.has("whole_low_reset", &words.concat());
    }
    let name = port.name.to_ascii_lowercase();
    let is_marked = NAMES.has("marked_low", &name) || name.starts_with("n_") && port.width == 1;
    // Intel's boards have at most four buttons. A wider `key` is a key code.
    let is_button = words.iter().filter(|word| !is_number(word)).count() == 1 && port.width <= 4;
    is_marked || is_key && is_button
}

/// The value of an input that nobody touches.
pub(super) fn idle(port: &Port) -> u64 {
    let words = meaningful(&port.name);
    let belongs = |word: &String| which(&["enable", "enabled_thing", "pixel"], word).is_some();
    let is_enable = NAMES.has_any("enable", &words) && words.iter().all(belongs);
    // An enable rests active, and everything else inactive.
    if port.direction != Direction::Input || is_enable == is_active_low(port) {
        return 0;
    }
    u64::MAX.unbounded_shr(64 - port.width.min(64))
}

/// Whether an input is pressed and released, and not switched.
pub fn is_a_button(name: &str) -> bool {
    NAMES.has("pressed", &name.to_lowercase())
}

/// 0 to 3 for up, down, left and right, from a name such as `up`, `i_left_button` or `BTNL`.
pub fn arrow(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let mut bare = name.clone();
    for word in NAMES.get("button") {
        bare = bare.replace(word, "_");
    }
    let is_telling = |word: &&str| !word.is_empty() && !NAMES.has("around_an_arrow", word);
    let word = bare.split('_').filter(is_telling).exactly_one().ok()?;
    which(&["up", "down", "left", "right"], word).filter(|_| word.len() > 1 || bare != name)
}

/// Whether `name` is `word` with nothing around it but what designs add to an input's name.
pub fn is_spelled(name: &str, word: &str) -> bool {
    name.match_indices(word)
        .any(|(at, _)| is_added(&name[..at]) && is_added(&name[at + word.len()..]))
}

fn is_added(text: &str) -> bool {
    let words = NAMES.get("around_a_control").iter();
    let mut rests = words.filter_map(|word| text.strip_prefix(word));
    text.is_empty() || rests.any(is_added)
}
