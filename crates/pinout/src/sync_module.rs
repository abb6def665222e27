//! The outputs of a module that only makes the syncs.

use super::words::{self, has_any};
use ports::{Bit, Direction, Port};

/// The pin that tells the picture from the blanking, and whether it is high for the picture, if
/// its name says so.
pub fn video_on(ports: &[Port]) -> Option<(Bit, Option<bool>)> {
    const SHOWN: [&str; 16] = [
        "videoon",
        "vidon",
        "vid",
        "video",
        "active",
        "visible",
        "display",
        "disp",
        "de",
        "valid",
        "bright",
        "activevideo",
        "displayarea",
        "draw",
        "on",
        "dena",
    ];
    let read = |(port, Port { name, .. }): (usize, &Port)| {
        let (words, bit) = (words::split(name), Bit { port, position: 0 });
        if has_any(
            &words,
            &[
                "h",
                "v",
                "x",
                "y",
                "hblank",
                "vblank",
                "horizontal",
                "vertical",
                "clk",
                "clock",
                "tick",
            ],
        ) {
            None
        } else if name.to_lowercase().contains("blank") {
            Some((bit, None))
        } else {
            has_any(&words, &SHOWN).then(|| (bit, Some(!has_any(&words, &["n"]))))
        }
    };
    let outputs = ports
        .iter()
        .enumerate()
        .filter(|(_, port)| port.direction == Direction::Output && port.width == 1);
    outputs
        .filter_map(read)
        .max_by_key(|(_, level)| level.is_some())
}

pub fn is_a_coordinate(name: &str) -> bool {
    let words = words::split(name);
    let has_part = |part: &&str| words.iter().any(|word| word.contains(part));
    has_any(
        &words,
        &[
            "x", "y", "h", "v", "hc", "vc", "px", "py", "sx", "sy", "col", "drawx", "drawy",
        ],
    ) || [
        "count", "cnt", "pos", "row", "column", "line", "coord", "addr",
    ]
    .iter()
    .any(has_part)
}
