//! What an input's name says: that it is a clock or a reset, and where it rests.

use super::words::{self, has_any, is_filler, is_number, is_one_of};
use ports::{ActiveBit, Bit, Direction, Port};
use regex_lite::Regex;
use std::sync::LazyLock;
use text::pattern::regex;

const CLOCK_WORDS: &[&str] = &[
    "ck", "osc", "xtal", "crystal", "mhz", "reloj", "horloge", "takt",
];
/// Words that make a name a peripheral's clock, or something that only controls a clock.
const NOT_THE_CLOCK: &[&str] = &[
    "ps", "kb", "kbd", "keyb", "keyboard", "key", "mouse", "spi", "scl", "sck", "jtag", "aud",
    "audio", "eth", "enet", "phy", "rx", "tx", "td", "sd", "usb", "cam", "camera", "ov", "cmos",
    "hps", "en", "ena", "enable", "ce", "sel", "select", "locked", "rst", "reset", "btn", "sw",
    "sclk", "kclk", "bclk", "lrclk", "adclrck", "clken", "clkena", "clksel", "kbclk", "keyclk",
];
const SPI_WORDS: &[&str] = &[
    "mosi", "miso", "sdi", "sdo", "cs", "ss", "csn", "copi", "cipo",
];
const PIXEL_WORDS: &[&str] = &["vga", "pix", "pixel", "video", "pixclk", "pxl"];
const ENABLE_WORDS: &[&str] = &["en", "ena", "enable", "ce", "locked", "clken"];
const ENABLED_THINGS: &[&str] = &["clk", "clock", "pll", "display", "disp", "n"];

/// The inputs named as clocks, the likeliest first.
pub(super) fn clocks(ports: &[Port]) -> Vec<Bit> {
    let mut ranked: Vec<_> = inputs(ports)
        .filter(|(_, port)| is_clock(port) && !is_negative_leg(port, ports))
        .map(|(bit, port)| (clock_rank(port), bit))
        .collect();
    ranked.sort();
    let mut clocks: Vec<Bit> = ranked.into_iter().map(|(_, bit)| bit).collect();
    // Away from an SPI bus, and with no other clock, `sclk` stands for "system clock".
    let is_spi = |port: &Port| has_any(&words::split(&port.name), SPI_WORDS);
    if clocks.is_empty() && !ports.iter().any(is_spi) {
        let named = inputs(ports).filter(|(_, port)| meaningful_words(port) == ["sclk"]);
        clocks.extend(named.map(|(bit, _)| bit));
    }
    clocks
}

fn inputs(ports: &[Port]) -> impl Iterator<Item = (Bit, &Port)> {
    let bits = (0..).map(|port| Bit { port, position: 0 });
    bits.zip(ports)
        .filter(|(_, port)| port.direction == Direction::Input)
}

fn meaningful_words(port: &Port) -> Vec<String> {
    let mut words = words::split(&port.name);
    words.retain(|word| !is_filler(word));
    words
}

fn says_clock(word: &str) -> bool {
    word.contains("clk") || word.contains("clock") || is_one_of(word, CLOCK_WORDS)
}

fn is_clock(port: &Port) -> bool {
    let words = words::split(&port.name);
    // The DE1 has `CLOCK_24[1:0]`: one oscillator on two pins.
    (port.width == 1 || port.width == 2 && hz_in_name(&port.name).is_some())
        && words.iter().any(|word| says_clock(word))
        && !has_any(&words, NOT_THE_CLOCK)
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
    let words = meaningful_words(port);
    let hz = hz_in_name(&port.name);
    let is_slow = hz.is_some_and(|hz| hz < 1e6);
    let is_unusual = hz.is_some_and(|hz| hz != 50e6 && hz != 100e6);
    let is_for_pixels = has_any(&words, PIXEL_WORDS);
    (is_slow, !is_for_pixels, is_unusual, words.len())
}

/// The frequency in `CLOCK_50`, `CLK100MHZ`, `MAX10_CLK1_50` or `clk_25m175`.
pub(super) fn hz_in_name(name: &str) -> Option<f64> {
    let words = words::split(name);
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let clock_word = words.iter().position(|word| says_clock(word))?;
    (0..words.len())
        .filter(|&at| is_number(word(at)))
        .find_map(|at| {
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
    let mut ranked: Vec<_> = inputs(ports)
        .filter(|(_, port)| is_reset(port))
        .map(|(bit, port)| {
            let words = meaningful_words(port);
            let says_clear = words.iter().any(|word| word.starts_with("cl"));
            let others = words.iter().filter(|word| word.len() > 2).count();
            (says_clear, others, bit)
        })
        .collect();
    ranked.sort();
    let active = |(.., bit): (bool, usize, Bit)| ActiveBit {
        bit,
        active_high: !is_active_low(&ports[bit.port]),
    };
    ranked.into_iter().map(active).collect()
}

/// If `word` means a reset, whether it is marked as active low.
fn reset_word(word: &str) -> Option<bool> {
    static RESET: LazyLock<Regex> = LazyLock::new(|| {
        let pattern =
            "^(n)?(?:[aghims]|sys|cpu|btn|sw)?(?:rst|reset|clr|clear)(?:in|(ni?|[blx]))?$";
        regex(pattern)
    });
    let parts = RESET.captures(word)?;
    Some(parts.get(1).or(parts.get(2)).is_some())
}

fn is_reset(port: &Port) -> bool {
    let words = meaningful_words(port);
    port.width == 1
        && (words.iter().any(|word| reset_word(word).is_some())
            || is_one_of(&words.concat(), &["res", "resn", "nres"]))
}

pub(super) fn is_active_low(port: &Port) -> bool {
    let words = meaningful_words(port);
    let is_key = has_any(&words, &["key", "keys"]);
    if is_reset(port) {
        // The Nexys4's red button is low when pressed, though its name does not say so.
        return is_key
            || has_any(
                &words,
                &["n", "ni", "b", "l", "low", "bar", "neg", "resn", "nres"],
            )
            || words.iter().any(|word| reset_word(word) == Some(true))
            || words.concat() == "btncpureset";
    }
    // Only with the underscore, since `btnN` points north and `btn_l` left.
    let name = port.name.to_ascii_lowercase();
    let is_marked = ["_n", "_ni", "_n_i"].iter().any(|end| name.ends_with(end));
    // Intel's boards call their buttons KEY, and have at most four. A wider `key` is a key code.
    let is_button = words.iter().filter(|word| !is_number(word)).count() == 1 && port.width <= 4;
    is_marked || name.starts_with("n_") && port.width == 1 || is_key && is_button
}

/// The value of an input that nobody touches.
pub(super) fn idle(port: &Port) -> u64 {
    let words = meaningful_words(port);
    let lists = [ENABLE_WORDS, ENABLED_THINGS, PIXEL_WORDS];
    let is_enable = has_any(&words, ENABLE_WORDS)
        && (words.iter()).all(|word| lists.iter().any(|list| is_one_of(word, list)));
    // An enable rests active, and everything else inactive.
    let is_high = port.direction == Direction::Input && is_enable != is_active_low(port);
    if is_high {
        u64::MAX.checked_shr(64 - port.width.min(64)).unwrap_or(0)
    } else {
        0
    }
}
