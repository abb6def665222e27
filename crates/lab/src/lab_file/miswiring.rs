//! What the wrong colours of several plain pictures have in common, such as bits in the wrong order.

use super::value::CHANNELS;
use itertools::{Itertools, iproduct};
use signal::Colour;
use text::words::list;

/// A colour's channel, and the bit in it.
type Pin = (usize, u32);

/// `pairs` are what was expected and what was shown, with so many bits of red, green and blue.
/// `None` unless they tell where each bit goes.
pub(super) fn miswiring(pairs: &[[Colour; 2]], depth: [u32; 3]) -> Option<String> {
    let of_channel = |channel: usize| (0..depth[channel]).map(move |bit| (channel, bit));
    let pins = (0..3).flat_map(of_channel).collect_vec();
    let level = |colour: Colour, (channel, bit): Pin| {
        colour.channels()[channel] >> (8 - depth[channel] + bit) & 1 == 1
    };
    let levels = |side: usize, pin| {
        pairs
            .iter()
            .map(|pair| level(pair[side], pin))
            .collect_vec()
    };
    let [wanted, shown] =
        [0, 1].map(|side| pins.iter().map(|&pin| levels(side, pin)).collect_vec());
    if !wanted.iter().all_unique() || wanted.iter().any(|it| it.iter().all_equal()) {
        return None;
    }
    if wanted
        .iter()
        .flatten()
        .zip(shown.iter().flatten())
        .all(|(a, b)| a != b)
    {
        return Some("every bit of the colour is inverted".to_owned());
    } else if shown
        .iter()
        .any(|it| it.contains(&true) && !wanted.contains(it))
    {
        return None;
    }
    let lit_by = |pin| {
        iproduct!([levels(0, pin)], &pins)
            .filter(|(it, other)| *it == levels(1, **other))
            .map(|(_, other)| *other)
            .collect_vec()
    };
    let feeds = |from: usize, to: usize, is_reversed: bool| {
        let place = |bit| {
            if is_reversed {
                depth[from] - 1 - bit
            } else {
                bit
            }
        };
        of_channel(from).all(|pin| lit_by(pin) == [(to, place(pin.1))])
    };
    let name = |(channel, bit): Pin| format!("{}[{bit}]", CHANNELS[channel]);
    let mut faults = Vec::new();
    for (channel, own) in CHANNELS.iter().enumerate() {
        if let Some(to) = (0..3).find(|&to| feeds(channel, to, false)) {
            if !feeds(to, channel, false) {
                faults.push(format!("what should be {own} is {}", CHANNELS[to]));
            } else if channel < to {
                faults.push(format!("{own} and {} are exchanged", CHANNELS[to]));
            }
        } else if feeds(channel, channel, true) {
            faults.push(format!("{own}'s bits are reversed"));
        } else if of_channel(channel).all(|pin| lit_by(pin).is_empty()) {
            faults.push(format!("what should light {own} lights nothing"));
        } else {
            for pin in of_channel(channel).filter(|&pin| lit_by(pin) != [pin]) {
                let lit = lit_by(pin).into_iter().map(name).collect_vec();
                let lit = if lit.is_empty() {
                    "nothing".to_owned()
                } else {
                    list(&lit)
                };
                faults.push(format!("what should light {} lights {lit}", name(pin)));
            }
        }
    }
    (!faults.is_empty()).then(|| faults.join("; "))
}
