//! What one name says about a port's part in the video.

use super::words::{self, INPUT_WORDS, OUTPUT_WORDS, has_any, is_filler, is_number, is_one_of};

const AXES: [&[&str]; 2] = [
    &[
        "h",
        "hor",
        "hori",
        "horz",
        "horiz",
        "horizontal",
        "line",
        "x",
    ],
    &[
        "v", "ver", "vert", "verti", "vertical", "frame", "field", "y",
    ],
];
const SYNCS: &[&str] = &[
    "sync", "synch", "synq", "synk", "sink", "sinc", "syn", "snc", "sy", "s", "scan", "pulse",
    "syncn", "syncb", "synco",
];
const CHANNEL_WORDS: [&[&str]; 3] = [
    &["red", "ored", "rojo", "rouge", "rot"],
    &["green", "grn", "gre", "ogreen", "verde", "vert", "gruen"],
    &["blue", "blu", "oblue", "azul", "bleu", "blau"],
];
const CHANNEL_LETTERS: [&[&str]; 3] = [&["r", "ro"], &["g", "go"], &["b", "bo"]];
const PACKED: &[&str] = &["rgb", "bgr", "orgb", "rrggbb", "rrrgggbb"];
const LOOSELY_PACKED: &[&str] = &[
    "colour", "color", "colours", "colors", "pixel", "pix", "video",
];
const DATA_WORDS: &[&str] = &["data", "dat", "value", "val", "bus", "bit", "bits"];
const LOW_WORDS: &[&str] = &["n", "b", "l", "bar"];

/// A name with one of these belongs to something else, whatever its other words.
const NOT_VIDEO: &[&str] = &[
    "led", "leds", "ld", "seg", "segment", "ssd", "hex", "btn", "button", "sw", "switch", "key",
    "count", "counter", "cnt", "addr", "address", "pos", "en", "enable", "sel", "select", "pol",
    "polarity", "tick", "start", "end", "done", "on", "active", "valid", "next", "clk", "clock",
    "cam", "camera", "pwm", "tmds", "index", "col", "row", "num",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// 0 is horizontal, 1 vertical.
    Sync(usize),
    Channel {
        /// 0 is red, 1 green, 2 blue.
        channel: usize,
        /// The number in `vga_r2`.
        index: Option<u32>,
        is_spelt_out: bool,
    },
    Packed {
        blue_first: bool,
        /// The number in `rgb565` or `rgb12`.
        number: Option<u32>,
    },
    Blank,
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub meaning: Meaning,
    /// The other words, which the ports of one connector share.
    pub context: Vec<String>,
    /// Among ports of one meaning, the highest is the pin.
    pub strength: i32,
    pub says_vga: bool,
}

pub(super) fn read(name: &str) -> Option<Reading> {
    let mut words = words::split(name);
    if has_any(&words, NOT_VIDEO) || has_any(&words, INPUT_WORDS) {
        return None;
    }
    let says_vga = has_any(&words, &["vga"]);
    let says_output = has_any(&words, OUTPUT_WORDS);
    words.retain(|word| word != "vga" && !is_filler(word) && !is_one_of(word, DATA_WORDS));
    let (meaning, doubt) = take_blank(&mut words, says_vga)
        .or_else(|| take_sync(&mut words, says_vga))
        .or_else(|| take_channel(&mut words))
        .or_else(|| take_packed(&mut words, says_vga))?;
    let strength =
        8 * i32::from(says_vga) + i32::from(says_output) - 4 * i32::from(!words.is_empty()) - doubt;
    Some(Reading {
        meaning,
        context: words,
        strength,
        says_vga,
    })
}

// Each of these removes the words that it understands, and says how doubtful its reading is.

/// Only a DAC's own pin gates the colour: a bare `blank` is as often a status output.
fn take_blank(words: &mut Vec<String>, says_vga: bool) -> Option<(Meaning, i32)> {
    let joined = words.concat();
    let (before, after) = joined.split_once("blank")?;
    // The number in `vga2_blank` is the connector's.
    let is_digit = |c: char| says_vga && c.is_ascii_digit();
    let (before, after) = (before.trim_matches(is_digit), after.trim_matches(is_digit));
    let before = before.trim_start_matches("dac");
    let is_marked_low = before == "n" || is_one_of(after, LOW_WORDS);
    let is_whole = before.len() + after.len() == 0 || is_marked_low && before.len() <= 1;
    if !is_whole || is_one_of(before, &["h", "v"]) || !(says_vga || is_marked_low) {
        return None;
    }
    words.clear();
    Some((Meaning::Blank, 0))
}

fn take_sync(words: &mut Vec<String>, says_vga: bool) -> Option<(Meaning, i32)> {
    type Strip = for<'a> fn(&'a str, &str) -> Option<&'a str>;
    // The axis is looked for in front first, or `v_synch` would end in a horizontal `h`.
    let orders: [Strip; 2] = [
        |w, axis| w.strip_prefix(axis),
        |w, axis| w.strip_suffix(axis),
    ];
    for (strip, shortest) in orders.into_iter().zip([1, 3]) {
        for length in [2, 1] {
            for at in 0..(words.len() + 1).saturating_sub(length) {
                let joined = words[at..at + length].concat();
                let is_sync = |axis: &&str| {
                    let shortest = if matches!(*axis, "h" | "v") {
                        shortest
                    } else {
                        3
                    };
                    strip(&joined, axis).is_some_and(|s| s.len() >= shortest && SYNCS.contains(&s))
                };
                if let Some(axis) = AXES.iter().position(|names| names.iter().any(is_sync)) {
                    words.drain(at..at + length);
                    words.retain(|word| !is_one_of(word, LOW_WORDS));
                    let is_loose = joined.contains("scan") || joined.contains("pulse");
                    return Some((Meaning::Sync(axis), 2 * i32::from(is_loose)));
                }
            }
        }
    }
    let [word] = words.as_slice() else {
        return None;
    };
    let axis = ["h", "v"].iter().position(|axis| axis == word)?;
    words.clear();
    Some((Meaning::Sync(axis), if says_vga { 10 } else { 6 }))
}

fn take_channel(words: &mut Vec<String>) -> Option<(Meaning, i32)> {
    let find = |names: &[&[&str]; 3]| {
        words.iter().enumerate().rev().find_map(|(at, word)| {
            let channel = names.iter().position(|list| is_one_of(word, list))?;
            Some((at, channel))
        })
    };
    let spelt_out = find(&CHANNEL_WORDS);
    let (at, channel) = spelt_out.or_else(|| find(&CHANNEL_LETTERS))?;
    words.remove(at);
    let index = take_number(words, at);
    // `RGB1_Red` is the first of a board's colour LEDs.
    if has_any(words, PACKED) && words.iter().any(|word| is_number(word)) {
        return None;
    }
    words.retain(|word| !is_one_of(word, LOOSELY_PACKED));
    let meaning = Meaning::Channel {
        channel,
        index,
        is_spelt_out: spelt_out.is_some(),
    };
    Some((meaning, 0))
}

fn take_packed(words: &mut Vec<String>, says_vga: bool) -> Option<(Meaning, i32)> {
    let says_colour = words.iter().any(|word| word.starts_with("colo"));
    let says_pixel = has_any(words, LOOSELY_PACKED);
    let mut rest = words.clone();
    rest.retain(|word| !is_one_of(word, LOOSELY_PACKED));
    let blue_first = has_any(&rest, &["bgr"]);
    let (number, doubt) = match rest.iter().position(|word| is_one_of(word, PACKED)) {
        Some(at) => {
            rest.remove(at);
            (take_number(&mut rest, at), 0)
        }
        None if says_colour => (take_number(&mut rest, 0), 2),
        // `pixel_x` and `vga_state` are not colours, so these words must stand alone.
        None if rest.is_empty() && (says_pixel || says_vga) => (None, if says_vga { 9 } else { 3 }),
        None => return None,
    };
    *words = rest;
    Some((Meaning::Packed { blue_first, number }, doubt))
}

fn take_number(words: &mut Vec<String>, at: usize) -> Option<u32> {
    let number = words.get(at)?.parse().ok()?;
    words.remove(at);
    Some(number)
}
