//! What an input's name says: that it is a clock or a reset, and where it rests.

use super::words::{NAMES, is_number, meaningful, split, which};
use ports::{ActiveBit, Bit, Direction, Port};
use regex_lite::Regex;
use std::sync::LazyLock;
use text::pattern::regex;

static RESET: LazyLock<Regex> = LazyLock::new(|| regex(NAMES.get("reset_pattern")[0]));

/// The inputs named as clocks, the likeliest first.
pub(super) fn clocks(ports: &[Port]) -> Vec<Bit> {
    let mut clocks = inputs(ports, |port| {
        is_clock(port) && !is_negative_leg(port, ports)
    });
    clocks.sort_by_cached_key(|bit| clock_rank(&ports[bit.port]));
    let is_spi = |port: &Port| NAMES.has_any("spi", &split(&port.name));
    if clocks.is_empty() && !ports.iter().any(is_spi) {
        return inputs(ports, |port| {
            NAMES.has("system_clock", &meaningful(&port.name).join(" "))
        });
    }
    clocks
}

fn inputs(ports: &[Port], is_wanted: impl Fn(&Port) -> bool) -> Vec<Bit> {
    let wanted = Bit::lowest_of(ports, Direction::Input).filter(|(_, port)| is_wanted(port));
    wanted.map(|(bit, _)| bit).collect()
}

fn is_clock(port: &Port) -> bool {
    let words = split(&port.name);
    // The DE1 has `CLOCK_24[1:0]`: one oscillator on two pins.
    (port.width == 1 || port.width == 2 && hz_in_name(&port.name).is_some())
        && NAMES.has_any("clock", &words)
        && !NAMES.has_any("not_the_clock", &words)
}

fn is_negative_leg(port: &Port, ports: &[Port]) -> bool {
    let Some(stem) = port.name.strip_suffix(['n', 'N']) else {
        return false;
    };
    let is_partner = |other: &Port| other.name.strip_suffix(['p', 'P']) == Some(stem);
    ports.iter().any(is_partner)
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

/// If `word` means a reset, whether it is marked as active low.
fn reset_word(word: &str) -> Option<bool> {
    let parts = RESET.captures(word)?;
    Some(parts.get(1).or(parts.get(2)).is_some())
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
        return is_key
            || NAMES.has_any("low_reset", &words)
            || words.iter().any(|word| reset_word(word) == Some(true))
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
