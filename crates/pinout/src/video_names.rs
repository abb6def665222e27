//! What one name says about a port's part in the video.

use super::words::{NAMES, is_number, meaningful, split, which};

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
    let all = split(name);
    let says = |list| NAMES.has_any(list, &all);
    if says("not_video") || says("input") {
        return None;
    }
    let (says_vga, says_output) = (says("vga"), says("output"));
    let mut words = meaningful(name);
    words.retain(|word| which(&["vga", "data"], word).is_none());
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
    let is_marked_low = before == "n" || NAMES.has("low", after);
    let is_whole = before.len() + after.len() == 0 || is_marked_low && before.len() <= 1;
    if !is_whole || matches!(before, "h" | "v") || !(says_vga || is_marked_low) {
        return None;
    }
    words.clear();
    Some((Meaning::Blank, 0))
}

fn take_sync(words: &mut Vec<String>, says_vga: bool) -> Option<(Meaning, i32)> {
    // The axis is looked for in front first, or `v_synch` would end in a horizontal `h`.
    for (is_in_front, length) in [(true, 2), (true, 1), (false, 2), (false, 1)] {
        for at in 0..(words.len() + 1).saturating_sub(length) {
            let joined = words[at..at + length].concat();
            let is_sync = |axis: &&str| {
                let rest = if is_in_front {
                    joined.strip_prefix(axis)
                } else {
                    joined.strip_suffix(axis)
                };
                // Only `h` and `v` take a short form, as in `hs`.
                let may_be_short = is_in_front && matches!(*axis, "h" | "v");
                rest.is_some_and(|rest| NAMES.has("sync", rest) && (may_be_short || rest.len() > 2))
            };
            let has_sync = |axis: &&str| NAMES.get(axis).iter().any(is_sync);
            if let Some(axis) = ["horizontal", "vertical"].iter().position(has_sync) {
                words.drain(at..at + length);
                words.retain(|word| !NAMES.has("low", word));
                let is_doubtful = NAMES.has("doubtful_sync", &joined);
                return Some((Meaning::Sync(axis), 2 * i32::from(is_doubtful)));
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
    let find = |lists: [&str; 3]| {
        let mut from_the_end = words.iter().enumerate().rev();
        from_the_end.find_map(|(at, word)| Some((at, which(&lists, word)?)))
    };
    let spelt_out = find(["red", "green", "blue"]);
    let (at, channel) = spelt_out.or_else(|| find(["r", "g", "b"]))?;
    words.remove(at);
    let index = take_number(words, at);
    // `RGB1_Red` is the first of a board's colour LEDs.
    if NAMES.has_any("packed", words) && words.iter().any(|word| is_number(word)) {
        return None;
    }
    words.retain(|word| !NAMES.has("loosely_packed", word));
    let meaning = Meaning::Channel {
        channel,
        index,
        is_spelt_out: spelt_out.is_some(),
    };
    Some((meaning, 0))
}

fn take_packed(words: &mut Vec<String>, says_vga: bool) -> Option<(Meaning, i32)> {
    let says_colour = NAMES.has_any("colour", words);
    let says_pixel = NAMES.has_any("loosely_packed", words);
    let mut rest = words.clone();
    rest.retain(|word| !NAMES.has("loosely_packed", word));
    let blue_first = NAMES.has_any("blue_first", &rest);
    let (number, doubt) = match rest.iter().position(|word| NAMES.has("packed", word)) {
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
